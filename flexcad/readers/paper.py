"""Tells a sheet's frame and title block from the part that is drawn on it."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from ..inputs.errors import quote
from ..inputs.findings import Finding
from .regions import Regions

Texts = Sequence[tuple[complex, str]]
_SHEETS = [(210, 297), (297, 420), (420, 594), (594, 841), (841, 1189), (216, 279), (279, 432), (432, 559), (559, 864)]
_MARGIN = 45  # mm: the most by which a frame is smaller than its sheet
_CLEAR = 0.02  # of a frame's size, that lies between it and the part
_FULL = 0.99  # of its bounding box, that a rectangle fills in spite of any marks along it
_CELLS = 3  # that make a title block


def paper(regions: Regions, texts: Texts, scale: float) -> tuple[set[int], bool]:
    """The regions that are blank paper, and whether a rectangle that was taken as material may be a frame after all.

    A frame is a rectangle well clear of what it holds. So is a plate with openings, so it takes one more sign: a title
    block, a sheet's size, or an opening that has openings of its own. With one opening, text is sign enough.
    """
    import shapely

    places = np.array([place for place, _ in texts], complex)

    def is_rectangle(loop: int) -> bool:
        return bool(regions.filled(loop).area > _FULL * regions.filled(loop).envelope.area)

    def has_text(loop: int) -> bool:
        return bool(shapely.contains_xy(regions.filled(loop), places.real, places.imag).any())

    def cells(rim: int) -> list[int]:
        return list(regions.bounded[regions.figure[regions.bounded] == regions.figure[rim]].tolist())

    def is_table(rim: int) -> bool:
        """Boxes with text in them, and nothing else."""
        return has_text(rim) and all(is_rectangle(cell) and not regions.openings(cell) for cell in cells(rim))

    blank, waiting, doubtful, framed = set[int](), list(regions.openings(regions.outside)), False, False
    while waiting:
        rim = waiting.pop()
        own = cells(rim)
        if is_table(rim):
            blank |= set(own) if len(blank) + len(own) < len(regions.bounded) else set()
            continue
        held = [opening for cell in own for opening in regions.openings(cell)]
        if not held or not is_rectangle(rim):
            continue
        drawn = [opening for opening in held if not is_table(opening)] or held
        largest = max(drawn, key=lambda opening: regions.filled(opening).area)
        left, bottom, right, top = regions.filled(rim).bounds
        sides = sorted([(right - left) / scale, (top - bottom) / scale])
        is_sheet = any(all(-1 < sheet - side < _MARGIN for sheet, side in zip(each, sides)) for each in _SHEETS)
        is_border = (
            len(held) == 1
            and is_rectangle(largest)
            and regions.filled(largest).area > 0.7 * sides[0] * sides[1] * scale**2
        )
        clear = regions.filled(rim).exterior.distance(regions.filled(largest)) > _CLEAR * sides[1] * scale
        nested = any(regions.openings(cell) for cell in cells(largest))
        titled = has_text(rim) and (len(own) > _CELLS or len(drawn) < len(held))
        alone = len(drawn) == 1 and not _is_round(regions, largest)
        if (is_border and nested) or (
            clear and (titled or nested or (alone and (framed or is_sheet or has_text(rim))))
        ):
            blank, framed = blank | set(own), True
            waiting += held
        else:
            doubtful |= clear and alone
    return blank, doubtful


def _is_round(regions: Regions, loop: int) -> bool:
    return bool(regions.filled(loop).length ** 2 < 1.05 * 4 * np.pi * regions.filled(loop).area)


def scale_findings(texts: Texts, framed: bool) -> Iterator[Finding]:
    """For a drawing whose spec gives no `scale`."""
    number = r"(\d+(?:\.\d+)?)"
    ratios = (re.search(rf"(?:^|scale\W*|\bM\s*){number}\s*:\s*{number}\s*$", text, re.IGNORECASE) for _, text in texts)
    stated = next((ratio for ratio in ratios if ratio and float(ratio[1]) and float(ratio[2])), None)
    if stated and float(stated[1]) != float(stated[2]):
        message = (
            f"The sheet may be drawn to scale, as it says {quote(stated.string.strip())}, and it was read as full size. "
            f"If so, set scale = {float(stated[2]) / float(stated[1]):g}; if not, set scale = 1."
        )
        yield Finding("warning", "sheet-scale", message)
    elif framed and not stated:
        message = (
            "The sheet may be drawn to scale, and it was read as full size. Check the part's size, and set `scale`."
        )
        yield Finding("warning", "sheet-scale", message)
