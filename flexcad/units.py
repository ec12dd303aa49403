"""Quantities as people type them. Text is parsed here and never evaluated."""

import math
import re
import unicodedata
from functools import cache
from numbers import Real
from typing import Any, NamedTuple

from .errors import InputError, quote


class _Unit(NamedTuple):
    size: float  # in SI
    powers: tuple[int, ...]  # of length, mass, time and angle


_POUND_FORCE = 4.4482216152605
_PSI = _POUND_FORCE / 0.0254**2
_LENGTHS = {"m": 1.0, "cm": 1e-2, "mm": 1e-3, "um": 1e-6, "micron": 1e-6, "nm": 1e-9}
_INCHES = {"in": 0.0254, "inch": 0.0254, "inches": 0.0254, "mil": 25.4e-6, "mils": 25.4e-6, "thou": 25.4e-6}
_ANGLES = {"rad": 1.0, "mrad": 1e-3, "urad": 1e-6, "deg": math.pi / 180, "degrees": math.pi / 180}
_FORCES = {"N": 1.0, "mN": 1e-3, "uN": 1e-6, "kN": 1e3, "MN": 1e6, "lbf": _POUND_FORCE}
_STRESSES = {"Pa": 1.0, "kPa": 1e3, "MPa": 1e6, "GPa": 1e9, "psi": _PSI, "ksi": 1e3 * _PSI, "Msi": 1e6 * _PSI}

# Pint takes longer to start than a whole analysis, so it is asked only for what this table lacks.
COMMON_UNITS = {
    symbol: _Unit(size, powers)
    for sizes, powers in [
        (_LENGTHS | _INCHES, (1, 0, 0, 0)),
        ({"kg": 1.0, "g": 1e-3, "mg": 1e-6, "ug": 1e-9}, (0, 1, 0, 0)),
        ({"Hz": 1.0, "kHz": 1e3, "MHz": 1e6}, (0, 0, -1, 0)),
        (_ANGLES, (0, 0, 0, 1)),
        (_FORCES, (1, 1, -2, 0)),
        (_STRESSES, (-1, 1, -2, 0)),
        ({"Nm": 1.0, "Nmm": 1e-3}, (2, 1, -2, 0)),
    ]
    for symbol, size in sizes.items()
}
_ANY_CASE = {symbol.lower(): unit for symbol, unit in COMMON_UNITS.items() if symbol not in ("MN", "Nm")}
_KINDS = {
    "mm": "a length",
    "deg": "an angle",
    "rad": "an angle",
    "N": "a force",
    "N*mm": "a moment",
    "MPa": "a stress",
    "kg": "a mass",
    "kg/m^3": "a density",
    "N/mm": "a stiffness",
    "N*mm/rad": "a rotational stiffness",
    "Hz": "a frequency",
    "": "a plain number",
}
_SPELLINGS = str.maketrans(
    {"²": "^2", "³": "^3", "µ": "u", "μ": "u", "Μ": "u", "°": " deg", "º": " deg", "−": "-", "″": " in", '"': " in"}
    | dict.fromkeys("·⋅•∙×・", "*")
)
_QUANTITY = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)(?:/([1-9]\d*))?\s*(.*)", re.ASCII)
_FACTOR = re.compile(r"\s*([*/.-]?)\s*([A-Za-z_]+)(?:\^?(-?\d))?\s*", re.ASCII)
_LONGEST = 80


def to_number(value: object, unit: str) -> float:
    """A finite number in `unit`, from a bare number (taken to be in that unit) or from text.

    >>> to_number("0.4 in", "mm")
    10.16
    """
    if isinstance(value, str):
        number = _parse(value, unit)
    elif isinstance(value, Real) and not isinstance(value, bool):
        number = math.inf if isinstance(value, int) and abs(value) > 1e300 else float(value)
    else:
        raise InputError(f"{quote(value)} is not {_expected(unit)}")
    if not math.isfinite(number):
        raise InputError(f"must be a finite number, not {quote(value)}")
    return number


def convert(unit: str, target: str) -> float:
    """How many of `target` make one `unit`."""
    source, goal = _unit(unit), _unit(target)
    if source.powers != goal.powers:  # a shop's pounds and ounces are forces
        source = _unit(re.sub(r"(?i)\b(lb|oz)s?\b", r"\1f", unit))
    if source.powers != goal.powers:
        raise InputError(f"{quote(unit)} is the wrong kind of unit; give {_expected(target)}")
    return source.size / goal.size


def length_text(length: float) -> str:
    """For a message, in the unit that suits it.

    >>> length_text(0.008)
    '8 µm'
    """
    return f"{length * 1e3:.4g} µm" if 0 < abs(length) < 1 else f"{length + 0:.4g} mm".replace("-0 ", "0 ")


def force_text(force: float) -> str:
    return f"{force * 1e3:.4g} mN" if 0 < abs(force) < 1 else f"{force:.4g} N"


def _expected(unit: str) -> str:
    return f'{_KINDS.get(unit, "a quantity")}, such as "{f"2 {unit}".strip()}"'


def _parse(text: str, unit: str) -> float:
    plain = unicodedata.normalize("NFKC", text[:_LONGEST].translate(_SPELLINGS)).translate(_SPELLINGS).strip()
    if mixed := re.fullmatch(r"(\d+)[ -]([1-9]\d?)/(2|4|8|16|32|64)\s*(in.*)", plain, re.ASCII):  # 1 1/2 in
        plain = f"{int(mixed[1]) + int(mixed[2]) / int(mixed[3])} {mixed[4]}"
    if re.search(r"\d[,' ]\d|^,\d", plain):
        raise InputError(
            f"{quote(text)} is ambiguous: a comma or space between digits may mark decimals or thousands; "
            "write a decimal point and no separators, as in 1.5 or 1500"
        )
    match = _QUANTITY.fullmatch(plain)
    if not match or len(text) > _LONGEST:
        raise InputError(f"{quote(text)} is not {_expected(unit)}")
    number = float(match[1]) / float(match[2] or 1)
    # Twelve digits drop the noise of conversion, so "3000 um" and 3 make the same part.
    return float(f"{number * convert(match[3], unit):.12g}") if match[3] else number


def _unit(text: str) -> _Unit:
    size, powers, position = 1.0, (0, 0, 0, 0), 0
    plain = text.translate(_SPELLINGS).replace("**", "^")
    plain = re.sub(r"/\s*\(([\w^* ]+)\)", lambda below: "/" + "/".join(below[1].replace("*", " ").split()), plain)
    while position < len(plain):
        match = _FACTOR.match(plain, position)
        if not match:
            raise InputError(f'can\'t read the unit {quote(text)}; write it like "mm" or "N*m/rad"')
        power = int(match[3] or 1) * (-1 if match[1] == "/" else 1)
        factor = COMMON_UNITS.get(match[2]) or _ANY_CASE.get(match[2].lower()) or _from_pint(match[2])
        size *= factor.size**power
        powers = tuple(own + power * new for own, new in zip(powers, factor.powers))  # type: ignore[assignment]
        position = match.end()
    return _Unit(size, powers)


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def _from_pint(symbol: str) -> _Unit:
    registry = _registry()
    for spelling in (symbol, symbol.lower()):
        if registry.parse_unit_name(spelling):
            base = registry.Quantity(1.0, registry.get_name(spelling)).to_base_units()
            found = dict(base.unit_items())
            powers = tuple(found.pop(name, 0) for name in ("meter", "kilogram", "second", "radian"))
            if not found and 1e-20 < base.magnitude < 1e20:
                return _Unit(base.magnitude, powers)
    raise InputError(f"unknown unit {quote(symbol)}; use one such as mm, um, in, deg, N, N*m or MPa")
