"""Gravity and shock, which a spec gives as accelerations with their units."""

import re
from collections.abc import Sequence
from typing import Annotated

from pydantic import BeforeValidator, PlainSerializer, PlainValidator, TypeAdapter

from .errors import InputError, quote
from .fields import Amounts, Converted
from .units import is_expression, to_number

STANDARD_GRAVITY = 9806.65  # mm/s²
_MOST = 1e7 * STANDARD_GRAVITY
# Everywhere else "g" is a gram.
_IN_G = re.compile(r"(.*[\d\s.])([mµμu]?)(?:[gG](?:n|0|_n|_0|ee|'?s)?)\s*")
_PREFIXES = {"": 1.0, "m": 1e-3}


def in_g(text: str) -> float | None:
    """The multiple of standard gravity, if that is the text's unit."""
    match = _IN_G.fullmatch(text[:80])
    return to_number(match[1], "") * _PREFIXES.get(match[2], 1e-6) if match else None


def acceleration(component: object) -> float:
    """In mm/s². A bare number could be in g, m/s² or mm/s², so only zero may be bare.

    >>> acceleration("-2 g"), acceleration("1.5 m/s^2")
    (-19613.3, 1500.0)
    """
    text = component if isinstance(component, str) else ""
    if is_expression(text):
        value = to_number(text, "mm/s^2")
    elif (multiple := in_g(text)) is not None:
        value = multiple * STANDARD_GRAVITY
    elif (value := to_number(component, "mm/s^2")) and not re.search(r"[^\d\s.eE+−/-]", text):
        raise InputError(f'{quote(component)} needs a unit; write it as in "-1 g" or "-9.81 m/s^2"')
    if abs(value) > _MOST:
        raise InputError(f"{quote(component)} is more than the limit of ten million g")
    return value


def _component(value: object) -> object:
    """Keeps the unit, so that a spec that is written from it reads again."""
    if not (number := acceleration(value)):
        return 0.0
    return f"{number / STANDARD_GRAVITY:.10g} g" if is_expression(value) else " ".join(str(value).split())


def _three(value: object) -> object:
    if isinstance(value, str) or not isinstance(value, Sequence) or len(value) != 3:
        raise InputError(f'give x, y and z, as in [0, 0, "-1 g"]; got {quote(value)}')
    return value


_Component = Annotated[float | str, BeforeValidator(_component)]
Gravity = Annotated[
    Converted[tuple[_Component, _Component, _Component] | None, Amounts | None], BeforeValidator(_three)
]
_GRAVITY: TypeAdapter[object] = TypeAdapter(Gravity, config={"defer_build": True})


def _one_or_three(value: object) -> object:
    if not isinstance(value, str | int | float) or isinstance(value, bool):
        return _GRAVITY.validate_python(value)
    if acceleration(value) <= 0:
        raise InputError(f'a shock from any direction must be more than zero, as in "20 g"; got {quote(value)}')
    return _component(value)


# A case may give the size alone, for a shock that comes from any direction.
Shock = Annotated[
    Converted[tuple[float | str, float | str, float | str] | str | None, Amounts | str | None],
    PlainValidator(_one_or_three),
    PlainSerializer(lambda value: value),
]
