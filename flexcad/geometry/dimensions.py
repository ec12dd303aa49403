"""Dimensions that a part asks to have drawn."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Dimension:
    """Measures from `start` to `end`, level or upright. Without an `end`, it is a note that points at `start`."""

    label: str
    value: float
    start: complex
    end: complex | None = None
    prefix: str = ""  # such as R or ⌀
    unit: str = "mm"
    count: int = 1  # of places that have this size
    critical: bool = False  # it carries the tolerance, as do those labelled with a toleranced key
    cut: str = ""  # the cut whose drawing shows it
    tolerance: float | None = None  # plus or minus, in its own unit, in place of the process's
    note: str = ""  # for the shop, such as "flat and parallel within 0.005"
