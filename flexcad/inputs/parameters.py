"""Frozen, validated parameter objects whose refusals name the key and the cure."""

import copy
import math
import re
from collections.abc import Generator, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from typing import Any, Self, get_args

import numpy as np
from pydantic import BaseModel, ConfigDict, ValidationError

from .arrays import Array, Numbers
from .display import significant
from .errors import InputError, quote, unknown
from .fields import Quantity
from .names import fold_keys, pick
from .units import is_expression, to_number

NONE = "none"  # TOML has no null, so this word takes a preset's value away
_WANTED = {"tuple_type": "must be a list", "model_type": "must be a table", "dict_type": "must be a table"}
_WANTED["int_from_float"] = "must be a whole number"
_NO_NUMBER = ("int_parsing", "int_type", "float_parsing", "float_type", "literal_error")


@dataclass(frozen=True)
class Limit:
    """A bound that the other dimensions put on one, for the shape to exist. In a sweep, its numbers are arrays."""

    key: str
    value: float
    reason: str
    at_least: float = -math.inf
    at_most: float = math.inf
    snap: float = 0.0  # a value this near to its bound is drawn as if it were on it

    @property
    def holds(self) -> bool:
        slack = self.snap + 1e-10 * abs(self.value)  # a derived default is rounded, and may sit on its limit
        return (self.value + slack >= self.at_least) & (self.value - slack <= self.at_most)

    def __str__(self) -> str:
        side, bound = ("least", self.at_least) if self.value < self.at_least else ("most", self.at_most)
        shown = rounded_inward(bound, side)
        return f"{self.key}: must be at {side} {shown:g} mm, not {self.value:.10g}, or {self.reason}"


def rounded_inward(bound: float, side: str) -> float:
    """The "least" or the "most" that a value may be, as a figure that is accepted when it is typed."""
    return float(Context(5, ROUND_CEILING if side == "least" else ROUND_FLOOR).create_decimal(f"{bound:.11g}"))


class Parameters(BaseModel):
    """The base of every parameter object."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True, serialize_by_alias=True)

    def __init__(self, /, *unnamed: Any, **given: Any) -> None:
        fields = {self._key(name): field for name, field in type(self).model_fields.items()}
        if unnamed:
            needed = (f"{key}=..." for key, field in fields.items() if field.is_required())
            raise InputError(f"name each argument, as in {type(self).__name__}({', '.join(needed)})")
        table = self._complete(fold_keys(given))
        for key in sorted(table.keys() - fields.keys()):
            raise unknown("key", key, fields)
        absent = {
            key
            for key, value in table.items()
            if value is None or (isinstance(value, str) and value.lower() == NONE and fields[key].default is None)
        }
        self._validate({key: value for key, value in table.items() if key not in absent})
        self._derive()
        for limit in self._limits():
            if not limit.holds:
                raise InputError(str(limit))
        self._check()

    def _validate(self, table: dict[str, Any]) -> None:
        try:
            super().__init__(**table)
        except ValidationError as error:
            # A field that is no `Quantity`, such as a count, gets the value of its expression at a second try.
            fault = error.errors()[0]
            key, text = str(fault["loc"][0]), fault["input"]
            if fault["type"] not in _NO_NUMBER or not is_expression(text):
                raise InputError(_first_fault(error)) from None
            try:
                number = to_number(text, "")
            except InputError as cause:
                raise InputError(f"{_place(fault['loc'])}: {cause}") from None
            if (value := _swapped(table[key], text, int(number) if number.is_integer() else number)) == table[key]:
                raise InputError(_first_fault(error)) from None
            self._validate(table | {key: value})

    @classmethod
    def _key(cls, name: str) -> str:
        """A field's key, which differs from its name where a property has that."""
        return cls.model_fields[name].alias or name

    @classmethod
    def _complete(cls, table: dict[str, Any]) -> dict[str, Any]:
        """The given keys, with whatever a preset adds to them."""
        return table

    def _defaults(self) -> Iterator[tuple[str, object]]:
        """Each derived field with its default. A later one may use an earlier one."""
        yield from ()

    def _limits(self) -> Iterator[Limit]:
        yield from ()

    def _check(self) -> None:
        """Raises InputError for a fault that no `Limit` expresses."""

    def _derive(self) -> None:
        for key, value in self._defaults():
            if key not in self.model_fields_set:
                self.__dict__[key] = _tidy(value)

    def derived(self) -> list[str]:
        """The keys that were not set, and follow from others."""
        return [self._key(name) for name, _ in self._defaults() if name not in self.model_fields_set]

    @classmethod
    def quantity(cls, key: str) -> Quantity | None:
        """The unit and bounds of a field that holds numbers."""
        field = cls.model_fields[key]
        return _quantity([field.annotation, *field.metadata]) or (Quantity("") if field.annotation is int else None)

    def given(self) -> dict[str, Any]:
        """The keys that were set, without the defaults."""
        return {self._key(name): value for name, value in self.__dict__.items() if name in self.model_fields_set}

    def replace(self, **changes: Any) -> Self:
        """A validated copy with some keys changed. Defaults that follow from them are derived again."""
        return type(self)(**self._taken_away() | self.given() | fold_keys(changes))

    def _taken_away(self) -> dict[str, None]:
        """The keys that a preset fills in, and that were set to nothing instead."""
        preset = self._complete(self.given())
        return {key: None for key, value in preset.items() if value is not None and getattr(self, key) is None}

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """As `replace`. Pydantic's own would skip the checks, and keep the solid that was built for the original."""
        twin = self.replace(**update) if update else copy.copy(self)
        twin.__dict__.update({key: value for key, value in self._state().items() if key == "_name"})
        return twin

    def _state(self) -> dict[str, Any]:
        """Without what has been computed from the keys and cached beside them."""
        return {key: value for key, value in self.__dict__.items() if key in type(self).model_fields or key == "_name"}

    def __getstate__(self) -> dict[Any, Any]:
        return super().__getstate__() | {"__dict__": self._state()}

    def __deepcopy__(self, memo: dict[int, Any] | None = None) -> Self:
        return copy.copy(self)  # nothing in it can change

    def __iter__(self) -> Generator[tuple[str, Any], None, None]:
        yield from ((key, getattr(self, key)) for key in type(self).model_fields)

    def with_arrays(self, arrays: Mapping[str, Numbers]) -> Self:
        """A copy that stands for many designs at once. Its floats are arrays, and unchecked; see `refusals`."""
        for key in sorted(arrays.keys() - type(self).model_fields.keys()):
            raise unknown("key", key, type(self).model_fields)
        given = self.given() | dict(arrays)
        many = self.model_construct(set(given), **given)
        many._derive()
        return many

    def refusals(self, arrays: Mapping[str, Array], count: int) -> Array:
        """For each of the designs that `with_arrays` would stand for, why it is impossible, or else ""."""
        with np.errstate(all="ignore"):
            limits = list(self.with_arrays(arrays)._limits())
        reasons = np.full(count, "", object)
        for limit in reversed(limits):
            value, least, most, holds = (
                np.broadcast_to(x, count) for x in (limit.value, limit.at_least, limit.at_most, limit.holds)
            )
            for index in np.flatnonzero(~holds):
                reasons[index] = str(Limit(limit.key, value[index], limit.reason, least[index], most[index]))
        for key, values in arrays.items():
            if quantity := self.quantity(key):
                for index in np.flatnonzero(~((quantity.low <= values) & (values <= quantity.high))):
                    reasons[index] = f"{key}: {quantity.refusal(values[index])}"
        return reasons

    def to_spec(self, *, nulls: bool = False) -> Any:
        """Every key, defaults filled in, as plain data that builds the same object again.

        A key without a value is left out, as TOML needs. With `nulls` it is None, as in the JSON datasheet.
        """
        fields = type(self).model_fields
        table = {self._key(name): to_plain(value, nulls) for name, value in self if not fields[name].exclude}
        if nulls:
            return table
        return {key: value for key, value in table.items() if value is not None} | dict.fromkeys(
            self._taken_away(), NONE
        )

    def _identity(self) -> tuple[Any, ...]:
        return type(self), *(getattr(self, key) for key, field in type(self).model_fields.items() if not field.exclude)

    def __setattr__(self, key: str, value: Any) -> None:
        raise InputError(f"a {type(self).__name__} is frozen; .replace({key}=...) gives a changed copy")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Parameters) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())


class Kind(Parameters):
    """Parameters whose `part` key names their class."""

    part: str

    @classmethod
    def _complete(cls, table: dict[str, Any]) -> dict[str, Any]:
        own = cls.model_fields["part"].default
        if not isinstance(own, str):
            raise InputError(f'{cls.__name__} names no kind of part; give the class a field `part: str = "its_name"`')
        return table | {"part": pick(f"part for {cls.__name__}", table.get("part", own), {own: own})}


def _tidy(value: Any) -> Any:
    """Without the noise of arithmetic, which would show in a written spec."""
    if isinstance(value, tuple):
        return tuple(map(_tidy, value))
    return value if isinstance(value, Parameters) or np.ndim(value) else significant(value, 12)


def to_plain(value: Any, nulls: bool = False) -> Any:
    """A field's value as JSON and TOML can hold it."""
    if isinstance(value, Parameters):
        return value.to_spec(nulls=nulls)
    if isinstance(value, Mapping):
        return {key: to_plain(item, nulls) for key, item in value.items()}
    return [to_plain(item, nulls) for item in value] if isinstance(value, list | tuple) else value


def _swapped(value: Any, text: str, number: float) -> Any:
    if isinstance(value, Mapping):
        return {key: _swapped(item, text, number) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return type(value)(_swapped(item, text, number) for item in value)
    return number if value is text else value


def _place(steps: Sequence[int | str]) -> str:
    return "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in steps).lstrip(".")


def _first_fault(error: ValidationError) -> str:
    fault = error.errors()[0]
    key = _place(fault["loc"])
    if fault["type"] == "missing":
        return f"{key}: is missing; add it"
    if fault["type"] == "value_error":
        cause = str(fault["ctx"]["error"])
        return f"{key}.{cause}" if re.match(r"[\w.\[\]]+: ", cause) else f"{key}: {cause}"
    wanted = _WANTED.get(fault["type"])
    return f"{key}: {wanted or fault['msg'].replace('Tuple', 'the list').lower()}; got {quote(fault['input'])}"


def _quantity(annotations: Sequence[Any]) -> Quantity | None:
    for annotation in annotations:
        if found := annotation if isinstance(annotation, Quantity) else _quantity(get_args(annotation)):
            return found
    return None
