"""A dimensioned drawing as plain shapes, which are then written as SVG or DXF."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np

from ..geometry.bodies import Profile
from ..geometry.curves import Curve, heading
from ..geometry.dimensions import Dimension
from ..geometry.outline import UNIT_SQUARE, Contour, Outline, line_strings, trace, xy
from ..inputs.arrays import Array

Pen = Literal[
    "dimension",
    "extension",
    "finding",
    "wire",
    "stock",
    "mask",
    "tab",
    "neck",
    "datum",
    "view",
    "hole",
    "hidden",
    "centre",
]
DASHES = {"hidden": (0.5, 0.25), "centre": (1.6, 0.25, 0.2, 0.25)}  # drawn and left out in turn, in text heights
LETTER = 0.6  # the mean width of a letter, in text heights
_FAR = 0.3  # of the part's size
_AROUND = (180, 0, 135, 45, -45, -135, 90, -90)


@dataclass(frozen=True)
class Label:
    text: str
    at: complex  # the middle of its baseline
    pen: Pen
    upright: bool = False


def _across(profile: Profile) -> float:
    span = profile.bounds[1] - profile.bounds[0]
    return max(span.real, 1.25 * span.imag)


@dataclass
class Sheet:
    """Everything is in the part's own coordinates, in mm."""

    profile: Profile
    letters: float = 52  # how many text heights the part is across
    row: float = 75  # text heights, that a row of notes may take
    clear: float = field(init=False)  # around the part, which the dimensions keep out of
    strokes: list[tuple[Pen, Sequence[complex]]] = field(default_factory=list)
    patches: list[tuple[Pen, Sequence[complex]]] = field(default_factory=list)  # filled polygons
    rings: list[tuple[Pen, complex, float]] = field(default_factory=list)
    arcs: list[tuple[Pen, Curve]] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.low, self.high = self.profile.bounds
        # A tube's slots run out past its wall.
        self.clear = max(0, *(Outline(contour).bounds[1].real - self.high.real for contour in self.profile.contours))
        self.text = _across(self.profile) / self.letters

    @classmethod
    def with_text(cls, profile: Profile, height: float) -> "Sheet":
        return cls(profile, _across(profile) / height)

    @property
    def datum(self) -> complex:
        """The origin; or a round point by the part's corner, if that is so far off that it would shrink the part."""
        span = self.high - self.low
        size, off = max(span.real, span.imag), self.low + span / 2
        if max(abs(off.real) - span.real / 2, abs(off.imag) - span.imag / 2) < _FAR * size:
            return 0j
        step = 10.0 ** math.floor(math.log10(size / 10))
        return step * complex(math.floor(self.low.real / step), math.floor(self.low.imag / step))

    def width(self, text: str) -> float:
        return LETTER * self.text * len(text)

    def trace(self, pen: Pen, contour: Contour) -> None:
        self.strokes.append((pen, [curve.start for curve in contour] + [contour[0].start]))

    def centre_mark(self, centre: complex, reach: float) -> None:
        self.strokes += [("centre", [centre - reach * way, centre + reach * way]) for way in (1, 1j)]

    def dimension(self, dimensions: Sequence[tuple[Dimension, str]]) -> None:
        """Notes go in a row above the part, level dimensions below it, and upright ones to its right."""
        self._notes(sorted((item for item in dimensions if item[0].end is None), key=lambda item: item[0].start.real))
        spans = [(item.start, item.end, text) for item, text in dimensions if item.end is not None]
        level = [span for span in spans if abs((span[1] - span[0]).real) > 1e-9 * self.text]
        self._stack(level, 1, self.low.imag - self.clear)
        # Turned a quarter, the right side is the underside.
        self._stack(
            [(1j * -start, 1j * -end, text) for start, end, text in spans if (start, end, text) not in level],
            1j,
            -self.high.real - self.clear,
        )

    def tag(self, text: str, near: complex, pen: Pen, radius: float = 0) -> None:
        """Writes beside a point or a circle, at the nearest spot that is clear of all that is drawn so far.

        From far off, a leader points back.
        """
        import shapely

        steps = np.repeat(np.arange(0.8, 9, 0.4), 16)
        ways = np.resize([heading(turn + more) for more in (0, 22.5) for turn in _AROUND], len(steps))
        reach = ways * (steps * self.text + radius)
        middles = near + reach + ways.real * self.width(text) / 2
        spots = middles - 0.35j * self.text
        boxes = shapely.polygons(xy(spots[:, None] + self.corners(Label(text, 0j, pen))))
        led, tips, tails = steps > 1.7, near + radius * ways, near + reach - 0.75 * self.text * ways
        crossings = np.bincount(shapely.STRtree(self._drawn()).query(boxes, "intersects")[0], minlength=len(spots))
        crossings[shapely.STRtree(self._texts()).query(line_strings(tips, tails), "intersects")[0]] += 1
        best = int(crossings.argmin())
        self.labels.append(Label(text, complex(spots[best]), pen))
        if led[best]:
            self.strokes.append(("extension", [complex(tips[best]), complex(tails[best])]))

    def flag(self, letter: str, wall: Curve) -> None:
        """A datum's symbol, on a stem from the air side of this wall."""
        import shapely

        def symbol(share: float, stem: float) -> tuple[complex, complex, Array]:
            foot, out = wall.at(share), -1j * wall.velocity(share) / abs(wall.velocity(share))
            box = foot + out * (stem + 0.9) * self.text + 1.8 * self.text * UNIT_SQUARE
            return foot, out * self.text, box

        def faults(place: tuple[float, float]) -> int:
            foot, out, box = symbol(*place)
            stem = shapely.polygons(xy(foot + out * np.array([0.2 + 0.5j, 0.2 - 0.5j, place[1]])))
            around = shapely.polygons(xy(box + 0.4 * self.text * UNIT_SQUARE))
            return 2 * len(drawn.query(around, "intersects")) + len(drawn.query(stem, "intersects"))

        drawn = shapely.STRtree(self._drawn())
        shares = (0.5, 0.35, 0.65, 0.2, 0.8, 0.42, 0.58, 0.1, 0.9)
        share, stem = min(((share, stem) for stem in np.arange(1.3, 9, 0.5).tolist() for share in shares), key=faults)
        foot, out, box = symbol(share, stem)
        self.patches.append(("datum", [foot + 0.45j * out, foot + 0.75 * out, foot - 0.45j * out]))
        self.strokes += [("datum", [foot, foot + stem * out]), ("datum", [*box, box[0]])]
        self.labels.append(Label(letter, complex(box.mean()) - 0.35j * self.text, "datum"))

    @cached_property
    def _outlines(self) -> list[Any]:
        import shapely

        contours = [*self.profile.contours, *filter(None, [self.profile.stock])]
        return [shapely.LinearRing(xy(trace(contour))) for contour in contours]

    def _texts(self) -> list[Any]:
        import shapely

        corners = np.array([self.corners(label) for label in self.labels]).reshape(-1, 4)
        return list(shapely.polygons(xy(corners)))

    def _drawn(self) -> list[Any]:
        import shapely

        centres, radii = (np.array([ring[item] for ring in self.rings]) for item in (1, 2))
        return [
            *self._outlines,
            *(shapely.linestrings(xy(np.array(points))) for _, points in [*self.strokes, *self.patches]),
            *(shapely.linestrings(xy(arc.at(arc.steps(0.3)))) for _, arc in self.arcs),
            *shapely.buffer(shapely.points(xy(centres)), radii, quad_segs=4),
            *self._texts(),
        ]

    def left_of_all(self, bottom: float, top: float) -> float:
        """Of all that is drawn between these heights."""
        import shapely

        left, low, _, high = shapely.bounds(self._drawn()).T
        return float(left[(low < top) & (high > bottom)].min(initial=self.low.real))

    def corners(self, label: Label) -> Array:
        """Of the box around its text."""
        half, low, high = self.width(label.text) / 2, -0.25j * self.text, 0.95j * self.text
        box = np.array([low - half, low + half, high + half, high - half])
        return np.asarray(label.at + box * (1j if label.upright else 1))

    def _notes(self, notes: Sequence[tuple[Dimension, str]]) -> None:
        """Too many for one row go in flights of steps, down to the right, so that no leader crosses a text."""
        gap, shelf = 1.5 * self.text, self.high.imag + self.clear + 2 * self.text
        rows = math.ceil(sum(self.width(text) + gap for _, text in notes) / (self.row * self.text)) or 1
        flights = [notes[first : first + rows] for first in range(0, len(notes), rows)]
        widths = [
            max(step * self.text + self.width(text) + gap for step, (_, text) in enumerate(flight))
            for flight in flights
        ]
        left = -math.inf
        for index, flight in enumerate(flights):
            # Further right are the upright dimensions.
            room = self.high.real + self.clear + 2 * self.text - sum(widths[index:])
            left = max(left, min(flight[0][0].start.real + self.text, room))
            for step, (note, text) in enumerate(flight):
                start = complex(left + step * self.text, shelf + 2 * self.text * (len(flight) - 1 - step))
                ends = [start, start + self.width(text) + 0.3 * self.text * (rows > 1)]
                self.labels.append(Label(text, ends[1] - self.width(text) / 2 + 0.35j * self.text, "dimension"))
                if start.imag > shelf:
                    ends.insert(0, complex(start.real, shelf))
                else:
                    ends.sort(key=lambda end: abs(end - note.start))
                self.strokes.append(("dimension", [note.start, *ends]))
                self._arrow(note.start, ends[0])
            left += widths[index]

    def dimension_below(self, start: complex, end: complex, text: str) -> None:
        """A level one, under a view that stands beside the part."""
        self._stack([(start, end, text)], 1, min(start.imag, end.imag))

    def _stack(self, spans: Sequence[tuple[complex, complex, str]], turn: complex, edge: float) -> None:
        """The shortest nearest the part, so each text must miss the extension lines of the longer ones."""
        placed: list[tuple[int, float, float]] = []
        spans, slack = sorted(spans, key=lambda span: abs((span[1] - span[0]).real)), 1e-6 * self.text
        for index, (start, end, text) in enumerate(spans):
            lines = [point.real for span in spans[index:] for point in span[:2]]
            (left, right), half = sorted((start.real, end.real)), self.width(text) / 2 + 0.3 * self.text
            # A text that does not fit between two lines goes beside them.
            middle = min(
                (
                    at
                    for at in [(left + right) / 2, *(line + side * half for line in lines for side in (1, -1))]
                    if all(abs(at - line) > half - slack for line in lines)
                ),
                key=lambda at: round(abs(2 * at - left - right) / self.text, 6),
            )
            taken = min(left, middle - half) + slack, max(right, middle + half) - slack
            row = max((row + 1 for row, low, high in placed if low < taken[1] and taken[0] < high), default=0)
            placed.append((row, *taken))
            level = 1j * (edge - self.text * (2.4 + 2.1 * row))
            for point in (start, end):
                self.strokes.append(("extension", [turn * point, turn * (point.real + level - 0.4j * self.text)]))
            self.strokes.append(("dimension", [turn * (reach + level) for reach in taken]))
            self._arrow(turn * (left + level), turn * (right + level))
            self._arrow(turn * (right + level), turn * (left + level))
            self.labels.append(Label(text, turn * (middle + level + 0.45j * self.text), "dimension", upright=turn != 1))

    def _arrow(self, tip: complex, toward: complex) -> None:
        barb = (toward - tip) * min(0.7 * self.text / abs(toward - tip), 0.4)
        self.strokes.append(("dimension", [tip + barb * (1 + 0.25j), tip, tip + barb * (1 - 0.25j)]))

    def extent(self) -> tuple[complex, complex]:
        points = [self.low, self.high, *(point for _, stroke in self.strokes for point in stroke)]
        points += [corner for contour in self.profile.contours for corner in Outline(contour).bounds]
        points += [centre + way * radius * (1 + 1j) for _, centre, radius in self.rings for way in (1, -1)]
        points += [corner for label in self.labels for corner in self.corners(label)]
        xs, ys, margin = ([point.real for point in points], [point.imag for point in points], (0.6 + 0.6j) * self.text)
        return complex(min(xs), min(ys)) - margin, complex(max(xs), max(ys)) + margin
