"""Quantities as people type them. Text is parsed here and never evaluated."""

import itertools
import math
import re
import unicodedata
from collections.abc import Callable
from contextvars import ContextVar
from functools import lru_cache
from numbers import Real

from .display import significant
from .errors import InputError, quote
from .unit_symbols import ONE, Unit, meanings

IN_MILLIMETRES = 'A bare number is in mm; write micrometres as "10 um"'  # for an etched part that is far too large
KINDS = {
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
    "kg*mm^2": "a moment of inertia",
    "mm/s^2": "an acceleration",
    "": "a plain number",
}
# What a flexure could have. It decides between milli and mega where the capitals do not, as in "MG/M3".
_PLAUSIBLE = {"kg/m^3": (1, 1e5), "MPa": (1e-2, 1e7), "N/mm": (1e-9, 1e7), "N*mm": (0, 1e6), "N*mm/rad": (0, 1e8)}
_MARKS = str.maketrans(
    dict.fromkeys("µμΜ", "u")
    | dict.fromkeys("°º˚", " deg ")
    | dict.fromkeys("−–⁻", "-")
    | dict.fromkeys("·⋅•∙×✕・", "*")
    | dict.fromkeys("'′’", " prime ")
    | dict.fromkeys('"″”', " double_prime ")
    | {"⁄": "/", "∕": "/", "%": " percent "}
)
_DECIMAL = r"(?:\d+\.?\d*|\.\d+)"
NUMBER = rf"[+-]?{_DECIMAL}(?:[eE][+-]?\d+)?"
_QUANTITY = re.compile(rf"({NUMBER})(?:/([1-9]\d*))?\s*(.*)", re.ASCII)
_POWER_OF_TEN = re.compile(rf"^([+-]?)(?:({_DECIMAL})\s*[*xX]\s*)?10\s*\^\s*\(?([+-]?\d+)\)?(?![\d.])", re.ASCII)
_MIXED_FRACTION = re.compile(r"([+-]?)(\d+)[ -]+([1-9]\d?)/(2|4|8|16|32|64)\s*((?:in|double_prime).*)", re.ASCII | re.I)
_DEGREES_AND_MINUTES = re.compile(
    rf"([+-]?)(\d+)\s*deg\s*({_DECIMAL})\s*prime(?:\s*({_DECIMAL})\s*double_prime)?", re.ASCII
)
_FACTOR = re.compile(r"\s*([*/.-]?)\s*([A-Za-z_]+)(?:\^?(-?\d))?\s*", re.ASCII)
_LONGEST, _MOST_SYMBOLS = 80, 6
# While a part is read, this gives the value of an expression in a unit; see `Scope`.
EVALUATOR: ContextVar[Callable[[str, str], float]] = ContextVar("evaluator")


def is_expression(value: object) -> bool:
    return isinstance(value, str) and value.lstrip().startswith(("=", "＝"))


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


def length_text(length: float) -> str:
    """For a message, in the unit that suits it.

    >>> length_text(0.008)
    '8 µm'
    """
    return f"{length * 1e3:.4g} µm" if 0 < abs(length) < 1 else f"{length + 0:.4g} mm".replace("-0 ", "0 ")


def force_text(force: float) -> str:
    return f"{force * 1e3:.4g} mN" if 0 < abs(force) < 1 else f"{force:.4g} N"


def _expected(unit: str) -> str:
    return f'{KINDS.get(unit, "a quantity")}, such as "{f"2 {unit}".strip()}"'


def plain_text(text: str) -> str:
    """In ASCII. Raised digits and fractions are set apart first, or "10⁷" would become 107 and "1½" 11/2."""
    text = re.sub("[⁺⁻]?[⁰¹²³⁴-⁹]+", r"^\g<0>", text)
    text = re.sub("[¼-¾⅐-⅞]", r" \g<0>", text).replace("''", '"')
    text = unicodedata.normalize("NFKC", text.translate(_MARKS)).translate(_MARKS)
    return text.replace("**", "^").strip()


def _as_decimal(plain: str) -> str:
    """With 5*10^8, 1 1/2 in and 1°30' each written as one number."""
    if angle := _DEGREES_AND_MINUTES.fullmatch(plain):
        return f"{angle[1]}{int(angle[2]) + float(angle[3]) / 60 + float(angle[4] or 0) / 3600} deg"
    if mixed := _MIXED_FRACTION.fullmatch(plain):
        return f"{mixed[1]}{int(mixed[2]) + int(mixed[3]) / int(mixed[4])} {mixed[5]}"
    return _POWER_OF_TEN.sub(lambda match: f"{match[1]}{match[2] or 1}e{match[3]}", plain)


def _parse(text: str, unit: str) -> float:
    if is_expression(text):
        if evaluate := EVALUATOR.get(None):
            return evaluate(text, unit)
        raise InputError(f"{quote(text)} is an expression, which only a part evaluates; give it to one in a dictionary")
    number, given = number_and_unit(text, _expected(unit))
    # Twelve digits drop the noise of conversion, so "3000 um" and 3 make the same part.
    return significant(convert(number, given, unit), 12) if given else number


def number_and_unit(text: str, expected: str) -> tuple[float, str]:
    plain = _as_decimal(plain_text(text[:_LONGEST]))
    if re.search(r"\d([, ]| prime )\d|^,\d", plain):
        raise InputError(
            f"{quote(text)} is ambiguous: a comma or space between digits may mark decimals or thousands; "
            "write a decimal point and no separators, as in 1.5 or 1500"
        )
    match = _QUANTITY.fullmatch(plain)
    if not match or len(text) > _LONGEST:
        raise InputError(f"{quote(text)} is not {expected}")
    return float(match[1]) / float(match[2] or 1), match[3]


def convert(number: float, given: str, wanted: str) -> float:
    goal = readings(wanted)[0]
    values = [number * reading.size / goal.size for reading in readings(given) if reading.powers == goal.powers]
    spelt = quote(given.replace("double_prime", '"').replace("prime", "'"))
    if not values:
        raise InputError(f"{spelt} is the wrong kind of unit; give {_expected(wanted)}")
    if given.isalpha() or len(set(values)) == 1:
        return values[0]
    low, high = _PLAUSIBLE.get(wanted, (0, math.inf))
    plausible = {value for value in values if low <= abs(value) <= high}
    if len(plausible) != 1:
        raise InputError(f"{spelt} is ambiguous; mind its capitals, as m is milli and M is mega")
    return plausible.pop()


@lru_cache(maxsize=256)
def readings(text: str) -> list[Unit]:
    """Every meaning of a product of symbols, the likeliest first."""
    factors = _factors(text)
    symbols = [symbol for symbol, _ in factors]
    choices = [meanings(symbol, symbols[:index] + symbols[index + 1 :]) for index, symbol in enumerate(symbols)]
    readings = []
    for units in itertools.product(*choices):
        product = ONE
        for unit, (_, power) in zip(units, factors):
            product = product.times(unit, power)
        readings.append(product)
    return readings


def _factors(text: str) -> list[tuple[str, int]]:
    """Each symbol, with its power."""
    plain = re.sub(r"(?i)\bper\b", "/", text).removesuffix(".").replace(".-", "-")
    plain = re.sub(r"(?i)\b(lb|oz|kg|g)-(f)\b|\b(arc)[- ](min|sec)", r"\1\2\3\4", plain)
    plain = re.sub(r"^\(([^()/]+)\)(?=\s*/)", r"\1", plain)
    for word, power in (("sq|square", 2), ("cu|cubic", 3)):
        plain = re.sub(rf"(?i)\b(?:{word})[. ]+([a-z]+)", rf"\1^{power}", plain)
    plain = re.sub(r"/\s*\(([\w^* ]+)\)", lambda below: "/" + "/".join(below[1].replace("*", " ").split()), plain)
    factors: list[tuple[str, int]] = []
    position = 0
    while position < len(plain):
        match = _FACTOR.match(plain, position)
        if not match or len(factors) == _MOST_SYMBOLS:
            raise InputError(f'can\'t read the unit {quote(text)}; write it like "mm" or "N*m/rad"')
        factors.append((match[2], int(match[3] or 1) * (-1 if match[1] == "/" else 1)))
        position = match.end()
    return factors
