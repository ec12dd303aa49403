"""What a unit's symbol means to an engineer. Pint, which reads "gr" as grains, is asked only about the rest."""

import math
from functools import cache
from typing import Any, NamedTuple

from .errors import InputError, quote

Powers = tuple[int, ...]  # of length, mass, time and angle


class Unit(NamedTuple):
    size: float  # in SI
    powers: Powers

    def times(self, other: "Unit", power: int = 1) -> "Unit":
        powers = tuple(own + power * new for own, new in zip(self.powers, other.powers))
        return Unit(self.size * other.size**power, powers)


ONE = Unit(1.0, (0, 0, 0, 0))
_GRAVITY, _POUND, _INCH, _DEGREE = 9.80665, 0.45359237, 0.0254, math.pi / 180
_POUND_FORCE = _POUND * _GRAVITY
_PSI = _POUND_FORCE / _INCH**2


def _units(powers: Powers, *sizes: tuple[str, float]) -> dict[str, Unit]:
    return {symbol: Unit(size, powers) for symbols, size in sizes for symbol in symbols.split()}


_LENGTHS = _units(
    (1, 0, 0, 0),
    *[("m", 1), ("cm", 1e-2), ("mm", 1e-3), ("um u micron", 1e-6), ("nm", 1e-9), ("pm", 1e-12)],
    *[("in inch inches", _INCH), ("mil mils thou", _INCH / 1e3), ("uin", _INCH / 1e6), ("ft", 12 * _INCH)],
)
_FORCES = _units(
    (1, 1, -2, 0),
    *[("N", 1), ("cN", 1e-2), ("mN", 1e-3), ("uN", 1e-6), ("nN", 1e-9), ("pN", 1e-12)],
    *[("daN", 10), ("kN", 1e3), ("MN", 1e6), ("GN", 1e9), ("kgf kp", _GRAVITY), ("gf grf", _GRAVITY / 1e3)],
    *[("lbf", _POUND_FORCE), ("ozf", _POUND_FORCE / 16)],
)
_MASSES = _units(
    (0, 1, 0, 0),
    *[("kg kgs", 1), ("g gm gms gr", 1e-3), ("mg", 1e-6), ("ug", 1e-9), ("Mg t MT ton tons", 1e3)],
    *[("lb lbs lbm pound pounds", _POUND), ("oz ounce ounces", _POUND / 16)],
)
_STRESSES = _units(
    (-1, 1, -2, 0),
    *[("Pa", 1), ("kPa", 1e3), ("MPa", 1e6), ("GPa", 1e9), ("TPa", 1e12)],
    *[("psi", _PSI), ("ksi kpsi", 1e3 * _PSI), ("Msi Mpsi", 1e6 * _PSI), ("Mbar", 1e11), ("mbar", 100)],
)
_ANGLES = _units(
    (0, 0, 0, 1),
    *[("rad", 1), ("mrad", 1e-3), ("urad", 1e-6), ("rev", 2 * math.pi), ("deg degrees", _DEGREE)],
    *[("mdeg", _DEGREE / 1e3), ("arcmin", _DEGREE / 60), ("arcsec", _DEGREE / 3600)],
)
# Pint takes longer to start than a whole analysis, which is a second reason for this table.
# Where two symbols differ only in their capitals, the likelier comes first.
COMMON_UNITS = {
    **_LENGTHS,
    **_FORCES,
    **_MASSES,
    **_STRESSES,
    **_ANGLES,
    **_units((0, 0, -1, 0), ("Hz cps", 1), ("kHz", 1e3), ("MHz", 1e6), ("GHz", 1e9), ("mHz", 1e-3)),
    **_units((0, 0, 1, 0), ("s sec", 1)),
    **_units((-3, 1, 0, 0), ("pci", _POUND / _INCH**3), ("pcf", _POUND / (12 * _INCH) ** 3)),
    **_units(ONE.powers, ("percent", 1e-2), ("million", 1e6), ("billion", 1e9)),
}
_WEIGHTS = {
    symbol: Unit(_MASSES[symbol].size * _GRAVITY, _FORCES["N"].powers)
    for symbol in ("lb", "lbs", "pound", "pounds", "oz", "ounce", "ounces", "kg", "g")
}
_ARMS = ("m", "cm", "mm", "um", "in", "ft")
_MOMENTS = {
    symbol: force.times(_LENGTHS[arm])
    for name, force in (_FORCES | _WEIGHTS).items()
    for arm in _ARMS
    for symbol in ([name + arm, arm + name] if arm in ("in", "ft") else [name + arm])
}
# Marks and words that the kind of quantity decides.
_BY_KIND = {
    "prime": [_LENGTHS["ft"], _ANGLES["arcmin"]],
    "double_prime": [_LENGTHS["in"], _ANGLES["arcsec"]],
    **{word: [ONE, _ANGLES["rev"]] for word in ("cycle", "cycles")},
}
_AMBIGUOUS = {
    **dict.fromkeys(("grad", "grads"), '"deg" or "gon"'),
    "tsi": '"ksi" or "MPa", since a ton may be short or long',
}
# Beside inches or feet, these need not be metric.
_METRIC_ONLY = {"gr": '"g" or "grain"', **dict.fromkeys(("ton", "tons"), '"tonne", "short_ton" or "long_ton"')}


def meanings(symbol: str, others: list[str]) -> list[Unit]:
    """All that a symbol may mean, the likeliest first. `others` are the rest of the symbols in its unit."""
    word = symbol.lower()
    imperial = any(other.lower().startswith(("in", "ft", "foot", "feet", "yd", "yard", "gal")) for other in others)
    if cure := (_AMBIGUOUS | _METRIC_ONLY if imperial else _AMBIGUOUS).get(word):
        raise InputError(f"{quote(symbol)} is ambiguous; write {cure}")
    if word in _BY_KIND:
        return _BY_KIND[word]
    # A shop's pounds are forces too. So are the kilograms of "kg cm", but a lone "kg" is more likely a slip.
    tables = [COMMON_UNITS, _MOMENTS, _WEIGHTS if others or word not in ("kg", "g") else {}]
    exact = [table[symbol] for table in tables if symbol in table]
    return exact or [unit for table in tables for key, unit in table.items() if key.lower() == word] or [_ask(symbol)]


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def _ask(symbol: str) -> Unit:
    """Pint's meaning."""
    registry = _registry()
    for spelling in (symbol, symbol.lower()):
        if registry.parse_unit_name(spelling):
            base = registry.Quantity(1.0, registry.get_name(spelling)).to_base_units()
            found = dict(base.to_tuple()[1])
            powers = tuple(found.pop(name, 0) for name in ("meter", "kilogram", "second", "radian"))
            if not found and 1e-20 < base.magnitude < 1e20:
                return Unit(base.magnitude, powers)
    raise InputError(f"unknown unit {quote(symbol)}; use one such as mm, um, in, deg, N, N*m or MPa")
