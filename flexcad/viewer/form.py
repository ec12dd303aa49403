"""A part's numbers as the fields of a form, each with its place in the spec."""

import math
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import flexcad as fc

from ..design.editing import Edits, Keys
from ..inputs.display import Display, printable, words
from ..inputs.fields import COORDINATE, Quantity
from ..inputs.gravity import STANDARD_GRAVITY, acceleration
from ..inputs.keypaths import entries, lookup
from ..inputs.names import case_key, fold_key
from ..inputs.parameters import Parameters, to_plain
from ..inputs.units import NUMBER, is_expression, to_number
from ..readers.port_tables import nesting

MENUS: dict[str, Mapping[str, object]] = {"material": fc.MATERIALS, "process": fc.PROCESSES}
_NOT_DIMENSIONS = (*MENUS, "parameters", "size", "drawing", "ports", "pick")
_WITH_A_UNIT = re.compile(rf"\s*({NUMBER})\s*((?![eExX][-+ ]?\d)[^\W\d_]\D*\d?|°|%)\s*")
_SYMBOLS = {"um": "µm", "deg": "°", "*": "·", "^2": "²", "^3": "³"}
_IN_G = Quantity("g", -1e7, 1e7)
_LEAST, _MOST = 0.25, 2.5  # times a size, that its slider reaches


@dataclass(frozen=True)
class Field:
    """Its numbers are in `unit`, which is the one that the spec writes it in."""

    path: str
    label: str
    group: str
    text: str  # its number, or its expression
    number: float
    unit: str
    low: float  # of its slider
    high: float
    is_whole: bool
    is_default: bool
    keys: Keys
    suffix: str  # the unit that a number must be written with
    table: Edits  # that it is in, where the spec does not spell that out

    def edits(self, typed: str) -> Edits:
        """Nothing typed leaves it to its default."""
        value = as_value(typed, self.suffix) if typed.strip() or isinstance(self.keys[-1], int) else None
        return {**self.table, self.keys: value}


def as_value(typed: str, suffix: str = "") -> float | str:
    """For the spec. Whatever is no plain number is text, which the part then reads or refuses."""
    if not re.fullmatch(NUMBER, typed := typed.strip(), re.ASCII) or abs(number := float(typed)) > 1e15:
        return typed
    return f"{typed} {suffix}" if suffix else int(number) if number.is_integer() else number


class Menu(NamedTuple):
    key: str  # as the spec spells it
    chosen: str
    choices: list[str]


class _Place(NamedTuple):
    """Of one value, in the part and in the spec's table."""

    path: tuple[str, ...]
    keys: Keys
    written: Any  # None where the spec leaves it to its default
    table: Edits  # the nearest that the spec does not spell out, if any

    def inner(self, value: Any, step: str) -> "_Place":
        """Of one entry of the value that is here."""
        path, written, items = (*self.path, step), self.written, entries(value)
        if isinstance(value, tuple) and isinstance(written, list) and nesting(written) >= nesting(value):
            if len(written) == len(value):
                return _Place(path, (*self.keys, int(step)), written[int(step)], self.table)
        elif isinstance(value, tuple) and len(value) == 1 and written is not None:  # which stands for a list of one
            return self._replace(path=path)
        elif not isinstance(value, tuple) and isinstance(written, Mapping):
            key = spelling(written, step)
            return _Place(path, (*self.keys, key), written.get(key), self.table)
        key_or_index = [*items].index(step) if isinstance(value, tuple) else step
        return _Place(path, (*self.keys, key_or_index), None, self.table or {self.keys: _as_given(value)})


def spelling(table: Mapping[str, Any], key: str) -> str:
    return next((own for own in table if own == key), None) or next(
        (own for own in table if case_key(own) == case_key(key)), key
    )


def _as_given(value: Any) -> Any:
    """Without the defaults, so that those go on following the other keys."""
    if isinstance(value, Parameters):
        kind = {key: item for key, item in value if key in ("part", "kind")}
        return {key: _as_given(item) for key, item in (kind | value.given()).items() if item is not None}
    return [*map(_as_given, value)] if isinstance(value, tuple) else to_plain(value)


def menus(part: fc.Part, table: Mapping[str, Any]) -> dict[str, Menu]:
    found = {}
    for key, presets in MENUS.items():
        chosen = getattr(part, key)
        name = chosen.name if isinstance(chosen.to_spec(), str) else f"{printable(chosen.name)} (the spec's own)"
        found[key] = Menu(spelling(table, key), name, list(presets))
    return found


def fields(part: fc.Part, table: Mapping[str, Any]) -> list[Field]:
    """The parameters first, then in the spec's order, and the defaults last."""
    found, shared = [], spelling(table, "parameters")
    for name, written in part.parameters.written.items():
        place = _Place(("parameters", name), (shared, spelling(table[shared], name)), written, {})
        found.append(_field(part, place, "parameters", name))
    whole, order = _Place((), (), table, {}), {fold_key(key): index for index, key in enumerate(table)}
    for step, value in sorted(entries(part).items(), key=lambda entry: order.get(entry[0], len(order))):
        if step not in _NOT_DIMENSIONS:
            found += _within(part, value, whole.inner(part, step), "", words(step))
    return found


def _within(part: fc.Part, value: Any, place: _Place, group: str, label: str) -> Iterator[Field]:
    """Each table of the part is a group, and so is each table in a list."""
    if isinstance(value, str | int | float) and _amount(part, place.path):
        yield _field(part, place, group or ("defaults" if place.written is None else "dimensions"), label)
    if isinstance(value, Parameters) and not group:
        name = getattr(value, "name", None)
        group, label = f"{label}: {name}" if name else label, ""
    for step, item in entries(value).items():
        if step not in MENUS:
            own = _entry_label(part, place, value, step) if isinstance(value, tuple) else words(step)
            yield from _within(part, item, place.inner(value, step), group, f"{label} {own}".strip())


def _amount(part: fc.Part, path: tuple[str, ...]) -> tuple[float, Quantity] | None:
    """The number that is there, if any."""
    value, quantity = lookup(part, ".".join(path))
    is_shock = path[0] == "cases" and path[-1] == "gravity" and isinstance(value, str)
    if is_shock or path[-2:-1] == ("gravity",):  # which a part keeps as text
        return acceleration(value) / STANDARD_GRAVITY, _IN_G
    return (value, quantity) if quantity and isinstance(value, int | float) and not isinstance(value, bool) else None


def _entry_label(part: fc.Part, place: _Place, values: tuple[Any, ...], step: str) -> str:
    amount = _amount(part, (*place.path, step))
    is_a_point = amount and amount[1] in (COORDINATE, _IN_G) and len(values) in (2, 3)
    return "xyz"[int(step)] if is_a_point else str(int(step) + 1)


def _field(part: fc.Part, place: _Place, group: str, label: str) -> Field:
    path, written = ".".join(place.path), place.written
    amount = _amount(part, place.path)
    assert amount
    value, quantity = amount
    number, suffix = value, "g" * (quantity == _IN_G)
    if isinstance(written, str) and (match := _WITH_A_UNIT.fullmatch(written)):
        number, suffix = float(match[1]), match[2].strip()
    elif quantity.unit == "mm" and Display.of(part.body.size).micro and not isinstance(written, int | float):
        number, suffix = 1e3 * value, "um"
    elif isinstance(written, str) and group == "parameters" and not is_expression(written):
        suffix = quantity.unit  # or it would become a bare number
    factor = number / value if value else 1.0
    with suppress(fc.InputError):
        factor = factor if value or not suffix else 1 / to_number(f"1 {suffix}", quantity.unit)
    low, high = _reach(value, Quantity(quantity.unit, 0) if group == "parameters" and value > 0 else quantity, part)
    unit = re.sub(r"\bum\b|\bdeg\b|\*|\^[23]", lambda plain: _SYMBOLS[plain[0]], suffix or quantity.unit)
    return Field(
        path,
        printable(label),
        printable(group),
        text=written if is_expression(written) else f"{number:.10g}",
        number=number,
        unit=printable(unit),
        low=low * factor,
        high=high * factor,
        is_whole=isinstance(value, int) and group != "parameters",
        is_default=written is None,
        keys=place.keys,
        suffix=suffix,
        table=place.table,
    )


def _reach(value: float, quantity: Quantity, part: fc.Part) -> tuple[float, float]:
    """Of a slider: round a size by factors, and to both sides of a place, an angle or a load."""
    if isinstance(value, int):
        return min(value, 1), max(math.ceil(_MOST * value), 4)
    if value > 0 <= quantity.low:
        low, high = _LEAST * value, _MOST * value
    else:
        spans = {"mm": max(part.body.size) / 4, "deg": 45, "g": max(2 * abs(value), 20)}
        span = spans.get(quantity.unit, 2 * abs(value) or 1)
        low, high = value - span, value + span
    return max(low, quantity.low), min(high, quantity.high)
