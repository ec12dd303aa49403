"""Tells a sheet's frame and title block from the part that is drawn on it."""

import math
import re
from collections.abc import Iterator, Sequence

import numpy as np

from ..inputs.errors import quote
from ..inputs.findings import Finding
from .regions import Regions

Texts = Sequence[tuple[complex, str]]
# A4 to A0, and ANSI A to D.
_SHEETS = [(210, 297), (297, 420), (420, 594), (594, 841), (841, 1189), (216, 279), (279, 432), (432, 559), (559, 864)]
_MARGIN = 45  # mm: the most by which a frame is smaller than its sheet
_CLEAR = 0.02  # of a frame's length, that lies between it and the part
_FULL = 0.99  # of its bounding box, that a rectangle fills in spite of any marks along it
_BORDER = 0.7  # of a frame's area, that a second frame inside it fills
_CELLS = 3  # that make a title block


class Paper:
    """`blank` has the regions that are paper. A figure goes by its rim.

    A frame is a rectangle well clear of what it holds. So is a plate with openings, so it takes one more sign. A title
    block is a sure one. Round a single contour, lesser ones are text, a sheet's size, or openings in that contour.
    """

    def __init__(self, regions: Regions, texts: Texts, scale: float) -> None:
        self._regions, self._scale = regions, scale
        self._texts = np.array([place for place, _ in texts], complex)
        self.blank: set[int] = set()
        self.titled = self.may_be_a_plate = self.may_be_a_frame = False
        waiting = list(regions.openings(regions.outside))
        while waiting:
            cells = regions.cells(rim := waiting.pop())
            if self._is_table(rim) and len(self.blank) + len(cells) < len(regions.bounded):
                self.blank |= set(cells)
            elif (held := self._held(rim)) and self._is_rectangle(rim) and self._is_frame(rim, held):
                self.blank |= set(cells)
                waiting += held
        self.may_be_a_plate &= not self.titled

    def _held(self, rim: int) -> list[int]:
        return [opening for cell in self._regions.cells(rim) for opening in self._regions.openings(cell)]

    def _is_rectangle(self, loop: int) -> bool:
        return bool(self._regions.filled(loop).area > _FULL * self._regions.filled(loop).envelope.area)

    def _is_round(self, loop: int) -> bool:
        return bool(self._regions.filled(loop).length ** 2 < 1.05 * 4 * math.pi * self._regions.filled(loop).area)

    def _has_text(self, loop: int) -> bool:
        import shapely

        return bool(shapely.contains_xy(self._regions.filled(loop), self._texts.real, self._texts.imag).any())

    def _is_table(self, rim: int) -> bool:
        """Boxes with text in them, and nothing else."""
        return self._has_text(rim) and not self._held(rim) and all(map(self._is_rectangle, self._regions.cells(rim)))

    def _is_frame(self, rim: int, held: list[int]) -> bool:
        frame, drawn = self._regions.filled(rim), [each for each in held if not self._is_table(each)] or held
        largest = max(drawn, key=lambda each: self._regions.filled(each).area)
        inner, within = self._regions.filled(largest), self._held(largest)
        if len(held) == 1 and within and self._is_rectangle(largest) and inner.area > _BORDER * frame.area:
            self.may_be_a_plate = True
            return True
        sides = np.sort(np.ptp(np.reshape(frame.bounds, (2, 2)), axis=0))
        if frame.exterior.distance(inner) < _CLEAR * sides[1]:
            return False
        if self._has_text(rim) and (len(self._regions.cells(rim)) > _CELLS or len(drawn) < len(held)):
            self.titled = True
            return True
        if len(drawn) > 1 or all(map(self._is_round, [largest, *within])):  # such as a counterbore
            return False
        margins = np.array(_SHEETS) - sides / self._scale
        is_sheet = ((margins > -1) & (margins < _MARGIN)).all(axis=1).any()
        framed = bool(within or is_sheet or self.blank or self._has_text(rim))
        self.may_be_a_plate, self.may_be_a_frame = self.may_be_a_plate or framed, not framed
        return framed


def scale_findings(texts: Texts, framed: bool) -> Iterator[Finding]:
    """For a drawing whose spec gives no `scale`."""
    number = r"(\d{1,6}(?:\.\d{1,6})?)"
    ratio = re.compile(rf"(?:^|scale\W*|\bM\s*){number}\s*:\s*{number}\W*$", re.IGNORECASE | re.MULTILINE)
    ratios = (ratio.search(text[:200]) for _, text in texts)
    stated = next((found for found in ratios if found and float(found[1]) and float(found[2])), None)
    message = "The sheet may be drawn to scale, and it was read as full size."
    if stated and float(stated[1]) != float(stated[2]):
        cure = f"If so, set scale = {float(stated[2]) / float(stated[1]):g}; if not, set scale = 1."
        yield Finding("warning", "sheet-scale", f"{message} It says {quote(stated[0].strip())}. {cure}")
    elif framed and not stated:
        yield Finding("warning", "sheet-scale", f"{message} Check the part's size, and set `scale`.")
