"""A dimensioned drawing as plain shapes, which are then written as SVG or DXF."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from ..geometry.bodies import Profile
from ..geometry.curves import heading
from ..geometry.dimensions import Dimension
from ..geometry.outline import Contour, Outline, trace, xy
from ..inputs.arrays import Array

Pen = Literal["dimension", "extension", "finding", "wire", "stock", "mask"]
LETTER = 0.6  # the mean width of a letter, in text heights
_FAR = 0.3  # of the part's size


@dataclass(frozen=True)
class Label:
    text: str
    at: complex  # the middle of its baseline
    pen: Pen
    upright: bool = False


@dataclass
class Sheet:
    """Everything is in the part's own coordinates, in mm."""

    profile: Profile
    letters: int = 52  # how many text heights the part is across
    clear: float = field(init=False)  # around the part, which the dimensions keep out of
    strokes: list[tuple[Pen, Sequence[complex]]] = field(default_factory=list)
    rings: list[tuple[Pen, complex, float]] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.low, self.high = self.profile.bounds
        # A tube's slots run out past its wall.
        self.clear = max(0, *(Outline(contour).bounds[1].real - self.high.real for contour in self.profile.contours))
        span = self.high - self.low
        self.text = max(span.real, 1.25 * span.imag) / self.letters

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

    def tag(self, text: str, near: complex, pen: Pen) -> None:
        """Writes beside a point, at the nearest spot that is clear of all that is drawn so far."""
        import shapely

        outlines = [*self.profile.contours, *filter(None, [self.profile.stock])]
        drawn = shapely.STRtree(
            [shapely.LinearRing(xy(trace(contour))) for contour in outlines]
            + [shapely.LineString(xy(np.array(points))) for _, points in self.strokes]
            + [shapely.Point(centre.real, centre.imag).buffer(radius) for _, centre, radius in self.rings]
            + [shapely.Polygon(xy(self.corners(label))) for label in self.labels]
        )
        spots = [
            Label(
                text, near - 0.35j * self.text + way * (steps * self.text + abs(way.real) * self.width(text) / 2), pen
            )
            for steps in np.arange(0.8, 4, 0.4).tolist()
            for way in map(heading, (180, 0, 135, 45, -45, -135, 90, -90))
        ]
        clear = (spot for spot in spots if not len(drawn.query(shapely.Polygon(xy(self.corners(spot))), "intersects")))
        self.labels.append(next(clear, spots[0]))

    def corners(self, label: Label) -> Array:
        """Of the box around its text."""
        half, low, high = self.width(label.text) / 2, -0.25j * self.text, 0.95j * self.text
        box = np.array([low - half, low + half, high + half, high - half])
        return np.asarray(label.at + box * (1j if label.upright else 1))

    def _notes(self, notes: Sequence[tuple[Dimension, str]]) -> None:
        widths = [self.width(text) + 1.5 * self.text for _, text in notes]
        left, shelf = -math.inf, self.high.imag + self.clear + 2 * self.text
        for index, ((note, text), width) in enumerate(zip(notes, widths)):
            # Further right are the upright dimensions.
            room = self.high.real + self.clear + 2 * self.text - sum(widths[index:])
            left = max(left, min(note.start.real + self.text, room))
            ends = [complex(left, shelf), complex(left + width - 1.5 * self.text, shelf)]
            ends.sort(key=lambda end: abs(end - note.start))
            self.strokes.append(("dimension", [note.start, *ends]))
            self._arrow(note.start, ends[0])
            self.labels.append(Label(text, sum(ends) / 2 + 0.35j * self.text, "dimension"))
            left += width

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
        points += [centre + way * radius * (1 + 1j) for _, centre, radius in self.rings for way in (1, -1)]
        points += [corner for label in self.labels for corner in self.corners(label)]
        xs, ys, margin = ([point.real for point in points], [point.imag for point in points], (0.6 + 0.6j) * self.text)
        return complex(min(xs), min(ys)) - margin, complex(max(xs), max(ys)) + margin
