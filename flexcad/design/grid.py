"""The axes of a sweep."""

import json
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..inputs.arrays import Array
from ..inputs.display import printable
from ..inputs.errors import InputError, quote
from ..inputs.gravity import STANDARD_GRAVITY, acceleration
from ..inputs.units import to_number
from .designs import Designs

MOST_POINTS = 10_000_000


@dataclass(frozen=True)
class Axis:
    key: str
    values: Array
    unit: str | None  # None where the values are choices, not numbers


def parse_axes(options: Iterable[str]) -> dict[str, str]:
    """From the command line's KEY=VALUES."""
    axes: dict[str, str] = {}
    for option in options:
        key, equals, values = option.partition("=")
        if not equals or key.strip() in axes:
            raise InputError(f"--vary {quote(option)}: give each key once, as KEY=LOW:HIGH:COUNT or KEY=A,B,C")
        axes[key.strip()] = values
    return axes


def make_axes(designs: Designs, vary: Mapping[str, Any]) -> list[Axis]:
    if not vary:
        raise InputError("there is nothing to vary; give a key and its values")
    table = {designs.keys[name]: values for name, values in vary.items()}
    points = math.prod(_count(key, values) for key, values in table.items())
    if points > MOST_POINTS:
        raise InputError(f"the grid has {points:,} points, and the limit is {MOST_POINTS:,}; lower a count")
    with designs.scope.in_force():
        return [_axis(designs, key, values) for key, values in table.items()]


def _count(key: str, values: Any) -> int:
    if isinstance(values, str) and ":" in values:
        count = values.split(":")[-1].strip()
        if values.count(":") != 2 or not count.isdecimal() or len(count) > 20 or int(count) < 1:
            raise InputError(f"{key}: {quote(values)} is not LOW:HIGH:COUNT, with a whole count of 1 or more")
        return int(count)
    if isinstance(values, str):
        return values.count(",") + 1
    if not isinstance(values, Sequence | np.ndarray) or not len(values):
        raise InputError(f'{key}: give a list of values, or "LOW:HIGH:COUNT"')
    return len(values)


def _axis(designs: Designs, key: str, values: Any) -> Axis:
    ranged = isinstance(values, str) and ":" in values
    listed = [item.strip() for item in values.split(":" if ranged else ",")] if isinstance(values, str) else values
    numeric = isinstance(listed, np.ndarray) and listed.ndim == 1 and listed.dtype.kind in "iuf"
    quantity = designs.describe(key, listed[:2] if ranged else listed[:1] if numeric else listed, bounds=ranged)[1]
    if ranged and re.search(r"\.gravity(\.\d)?$", key):  # whose entries keep their unit
        try:
            shocks = np.linspace(acceleration(listed[0]), acceleration(listed[1]), int(listed[2])) / STANDARD_GRAVITY
        except InputError as error:
            raise InputError(f"{key}: {error}") from None
        listed, ranged = [f"{shock:.6g} g" for shock in shocks], False
    if quantity is None:
        if ranged:
            raise InputError(
                f"{key}: is no single number, so it has no range; "
                "list choices as A,B,C, or name one entry, as in arms.0"
            )
        choices = np.empty(len(listed), object)
        choices[:] = list(listed)
        return Axis(key, choices, None)
    try:
        if isinstance(values, str):
            _check_units(listed[:2] if ranged else listed, quantity.unit)
        if ranged:
            low, high = (to_number(end, quantity.unit) for end in listed[:2])
            if low > high:
                raise InputError(f"the bounds are reversed; write {listed[1]}:{listed[0]}")
            return Axis(key, np.linspace(low, high, int(listed[2])), quantity.unit)
        if numeric:
            return Axis(key, np.array(listed, float), quantity.unit)
        return Axis(key, np.array([to_number(item, quantity.unit) for item in listed]), quantity.unit)
    except InputError as error:
        raise InputError(f"{key}: {error}") from None


def _check_units(items: Sequence[str], unit: str) -> None:
    """In "200,300,400um" the last unit was surely meant for all. Zero needs none."""
    bare = [item for item in items if to_number(item, unit) and re.fullmatch(r"[\d.eE+/-]+", item)]
    others = [item for item in items if to_number(item, unit) and item not in bare]
    if bare and others:
        raise InputError(f"{quote(others[0])} has a unit and {quote(bare[0])} has none; give each value its unit")


def heading(name: str, unit: str | None) -> str:
    return f"{name} [{unit}]" if unit else name


def label(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.10g}"
    value = value.to_spec() if hasattr(value, "to_spec") else value
    return printable(value if isinstance(value, str) else json.dumps(value, default=str))
