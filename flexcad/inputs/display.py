"""Numbers as a reader wants them: in units that suit the part, and with the digits that their accuracy earns."""

import math
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

_DEGREE = 180 / math.pi
# For each unit of the JSON datasheet, those it may be shown in, with their factors, from large to small.
_COMMON = {
    "rad": [("°", _DEGREE)],
    "kg": [("kg", 1.0), ("g", 1e3), ("mg", 1e6), ("µg", 1e9), ("ng", 1e12)],
    "Hz": [("MHz", 1e-6), ("kHz", 1e-3), ("Hz", 1.0)],
    "rad/mm": [("mrad/mm", 1e3)],
    "rad/(N*mm)": [("rad/(N·mm)", 1.0)],
}
_MACHINE = _COMMON | {
    "mm": [("mm", 1.0), ("µm", 1e3), ("nm", 1e6)],
    "mm^2": [("mm²", 1.0)],
    "mm/(N*mm)": [("1/N", 1.0)],
    "N": [("kN", 1e-3), ("N", 1.0), ("mN", 1e3)],
    "N*mm": [("N·m", 1e-3), ("N·mm", 1.0)],
    "N/mm": [("N/µm", 1e-3), ("N/mm", 1.0)],
    "N*mm/rad": [("kN·m/rad", 1e-6), ("N·m/rad", 1e-3), ("N·mm/rad", 1.0)],
    "MPa/mm": [("MPa/mm", 1.0)],
}
_MICRO = _COMMON | {
    "mm": [("µm", 1e3), ("nm", 1e6)],
    "mm^2": [("µm²", 1e6)],
    "N": [("mN", 1e3), ("µN", 1e6)],
    "N*mm": [("mN·µm", 1e6)],
    "N/mm": [("mN/µm", 1.0)],
    "N*mm/rad": [("mN·µm/rad", 1e6)],
    "MPa/mm": [("MPa/µm", 1e-3)],
    "mm/N": [("µm/mN", 1.0)],
    "rad/N": [("rad/mN", 1e-3)],
    "mm/(N*mm)": [("1/mN", 1e-3)],
    "rad/(N*mm)": [("rad/(mN·µm)", 1e-6)],
}


def significant(value: float, count: int) -> float:
    """Rounded to so many significant digits."""
    return float(f"{value:.{count}g}")


def rounded(size: float, count: int, up: bool = False) -> float:
    """Down to so many significant digits, or else `up`."""
    step = 10.0 ** (math.floor(math.log10(size)) + 1 - count)
    return significant((math.ceil(size / step - 1e-9) if up else math.floor(size / step + 1e-9)) * step, 12)


def digits(value: float, count: int = 3) -> str:
    """
    >>> digits(2473.9), digits(0.05), digits(3e-7)
    ('2470', '0.0500', '3.00e-7')
    """
    if not math.isfinite(value):
        return "none"
    near = significant(value, count)
    if near and not 1e-3 <= abs(near) < 1e6:
        mantissa, exponent = f"{near:.{count - 1}e}".split("e")
        return f"{mantissa}e{int(exponent)}"
    return f"{near:.{max(0, count - 1 - math.floor(math.log10(abs(near))))}f}" if near else "0"


def words(key: str) -> str:
    return key.replace("_", " ")


def printable(text: str) -> str:
    """A user's text on one line, without the control characters that a terminal or a file format would obey."""
    return "".join(" " if unicodedata.category(letter)[0] in "CZ" else letter for letter in text)


@dataclass(frozen=True)
class Display:
    micro: bool

    @classmethod
    def of(cls, size: Sequence[float]) -> "Display":
        """For a part of this overall size."""
        return cls(max(size) < 3)

    def unit(self, unit: str, size: float) -> tuple[str, float]:
        """The unit in which a value of this size reads best, and the factor into it."""
        choices = (_MICRO if self.micro else _MACHINE).get(unit, [(unit.replace("*", "·"), 1.0)])
        least = 0.1 if unit == "mm" else 1
        return next((choice for choice in choices if not size or abs(size) * choice[1] >= least), choices[-1])

    def text(self, value: float, unit: str, count: int = 3) -> str:
        name, factor = self.unit(unit, value)
        return f"{digits(value * factor, count)}{'' if name in ('', '°') else ' '}{name}"

    @property
    def length_unit(self) -> str:
        return "µm" if self.micro else "mm"

    def drawn(self, length: float) -> str:
        """A dimension, which is exact, in `length_unit`."""
        return f"{round(length * (1e3 if self.micro else 1), 4) + 0.0:g}"
