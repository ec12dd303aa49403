"""A dimensioned drawing as plain shapes, which are then written as SVG or DXF."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from ..geometry.bodies import Profile
from ..geometry.dimensions import Dimension
from ..geometry.outline import Contour, Outline

Pen = Literal["dimension", "extension", "finding", "wire", "stock", "mask"]
LETTER = 0.6  # the mean width of a letter, in text heights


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
    clear: float = 0.0  # around the part, which the dimensions keep out of
    strokes: list[tuple[Pen, Sequence[complex]]] = field(default_factory=list)
    rings: list[tuple[Pen, complex, float]] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.low, self.high = Outline(self.profile.stock or self.profile.contours[0]).bounds
        span = self.high - self.low
        self.text = max(span.real, 1.25 * span.imag) / self.letters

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

    def _notes(self, notes: Sequence[tuple[Dimension, str]]) -> None:
        widths = [self.width(text) + 1.5 * self.text for _, text in notes]
        left, shelf = self.low.real - 2 * self.text, self.high.imag + self.clear + 2 * self.text
        for index, ((note, text), width) in enumerate(zip(notes, widths)):
            room = self.high.real + 4 * self.text - sum(widths[index:])
            left = (
                max(left, min(note.start.real + self.text, room)) if index else min(note.start.real + self.text, room)
            )
            ends = [complex(left, shelf), complex(left + width - 1.5 * self.text, shelf)]
            ends.sort(key=lambda end: abs(end - note.start))
            self.strokes.append(("dimension", [note.start, *ends]))
            self._arrow(note.start, ends[0])
            self.labels.append(Label(text, sum(ends) / 2 + 0.35j * self.text, "dimension"))
            left += width

    def _stack(self, spans: Sequence[tuple[complex, complex, str]], turn: complex, edge: float) -> None:
        rows: list[list[tuple[float, float]]] = []
        for start, end, text in sorted(spans, key=lambda span: abs((span[1] - span[0]).real)):
            (left, right), half = sorted((start.real, end.real)), self.width(text) / 2 + 0.3 * self.text
            # Text that is longer than its dimension goes beside it.
            middle = (left + right) / 2 if 2 * half < right - left else right + half
            taken = left + 1e-6 * self.text, max(right, middle + half) - 1e-6 * self.text
            row = next((row for row in rows if all(taken[1] < low or high < taken[0] for low, high in row)), None)
            if row is None:
                rows.append(row := [])
            row.append(taken)
            level = 1j * (edge - self.text * (2.4 + 2.1 * rows.index(row)))
            for point in (start, end):
                self.strokes.append(("extension", [turn * point, turn * (point.real + level - 0.4j * self.text)]))
            self.strokes.append(("dimension", [turn * (left + level), turn * (taken[1] + level)]))
            self._arrow(turn * (left + level), turn * (right + level))
            self._arrow(turn * (right + level), turn * (left + level))
            self.labels.append(Label(text, turn * (middle + level + 0.35j * self.text), "dimension", upright=turn != 1))

    def _arrow(self, tip: complex, toward: complex) -> None:
        barb = (toward - tip) * min(0.7 * self.text / abs(toward - tip), 0.4)
        self.strokes.append(("dimension", [tip + barb * (1 + 0.25j), tip, tip + barb * (1 - 0.25j)]))

    def extent(self) -> tuple[complex, complex]:
        points = [self.low, self.high, *(point for _, stroke in self.strokes for point in stroke)]
        points += [centre + way * radius * (1 + 1j) for _, centre, radius in self.rings for way in (1, -1)]
        for label in self.labels:
            turn, half = 1j if label.upright else 1, self.width(label.text) / 2
            points += [label.at + turn * corner for corner in (-half - 0.3j * self.text, half + 1j * self.text)]
        xs, ys, margin = ([point.real for point in points], [point.imag for point in points], (0.6 + 0.6j) * self.text)
        return complex(min(xs), min(ys)) - margin, complex(max(xs), max(ys)) + margin
