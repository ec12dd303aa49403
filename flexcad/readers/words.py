"""Wording that the readers share."""

import math
from collections.abc import Iterable, Sequence

from ..inputs.arrays import Array

LISTED = 8


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'s' * (count != 1)}"


def listed(names: Iterable[str]) -> str:
    names = list(names)
    return ", ".join(names[:LISTED]) + f" and {len(names) - LISTED} more" * (len(names) > LISTED)


def typed(point: complex | Sequence[float] | Array, fineness: float) -> list[float]:
    """Rounded to the decimal place that holds `fineness`."""
    places = (point.real, point.imag) if isinstance(point, complex) else point
    return [round(float(place), max(0, -math.floor(math.log10(fineness)))) + 0.0 for place in places]


def where(point: complex | Sequence[float] | Array, fineness: float = 1e-4) -> str:
    """As a spec would have it, in mm."""
    return f"[{', '.join(f'{place:.12g}' for place in typed(point, fineness))}]"
