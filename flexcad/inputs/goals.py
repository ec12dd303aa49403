"""The `[size]` table: what to vary, what to require and what to optimise."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator

from .errors import InputError, quote
from .fields import Converted, Table, default
from .names import fold_key, fold_keys
from .parameters import Parameters, to_plain
from .scope import Scope
from .units import is_expression

_REQUIREMENT = re.compile(r"\s*((?:[^<>=≥≤]+\.)?[^\W\d]\w*)\s*(>=|<=|==|=|>|<|≥|≤)\s*([^<>=≥≤]+?)\s*")
_SENSES = {">=": 1, ">": 1, "≥": 1, "<=": -1, "<": -1, "≤": -1, "==": 0, "=": 0}


@dataclass(frozen=True)
class Requirement:
    """A result, compared with a quantity. `sense` is 1 for at least, -1 for at most and 0 for equal."""

    text: str
    result: str
    sense: int
    quantity: str

    @classmethod
    def parse(cls, text: str) -> "Requirement":
        match = _REQUIREMENT.fullmatch(text) if len(text) <= 200 else None
        if not match:
            raise InputError(
                f'require: can\'t read {quote(text)}; write a result, >=, <= or ==, and a quantity: "travel >= 1 deg"'
            )
        return cls(text.strip(), match[1].lower(), _SENSES[match[2]], match[3])

    def expression(self, scope: Scope) -> str | None:
        """Its quantity as one, if that names a parameter."""
        text = f"= {self.quantity}"
        return text if scope.needed_by([text]) else None


def _flatten(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, tuple[Any, ...]]]:
    for key, entry in fold_keys(table).items():
        if isinstance(entry, Mapping):
            yield from _flatten(entry, f"{prefix}{key}.")
        elif isinstance(entry, list | tuple) and entry:
            yield prefix + key, tuple(entry)
        else:
            raise InputError(f"{prefix}{key}: give bounds, [low, high], or a list of choices")


def _vary(value: object) -> object:
    if isinstance(value, Mapping):
        return tuple(_flatten(value))
    if not isinstance(value, tuple):
        raise InputError("must be a table, such as { thickness = [0.1, 1.0] }")
    return value


def _listed(value: object) -> object:
    return [value] if isinstance(value, str) else value


def _result(name: str) -> str:
    if not (folded := fold_key(name).rstrip(".")):
        raise InputError('is empty; name a result, such as "mass", or leave the key out')
    return folded


class Size(Parameters):
    """`vary` maps a key, such as `thickness` or `hinge.radius`, to its bounds or to a list of choices."""

    vary: Annotated[Converted[tuple[tuple[str, tuple[Any, ...]], ...], Table], BeforeValidator(_vary)]
    require: Annotated[Converted[tuple[str, ...], Sequence[str]], BeforeValidator(_listed)] = default(())
    minimize: Annotated[str, AfterValidator(_result)] | None = None
    maximize: Annotated[str, AfterValidator(_result)] | None = None

    def _check(self) -> None:
        if self.minimize and self.maximize:
            raise InputError("maximize: can't stand beside minimize; make one of the two a requirement")
        if not self.vary:
            raise InputError("vary: is empty; name a key and its bounds, such as thickness = [0.1, 1.0]")
        for text in self.require:
            Requirement.parse(text)

    def check_expressions(self, scope: Scope) -> None:
        """They keep their text, and are evaluated when the sizing starts."""
        bounds = [(f"vary.{key}[{index}]", item) for key, entry in self.vary for index, item in enumerate(entry)]
        targets = [("require", Requirement.parse(text).expression(scope)) for text in self.require]
        for key, text in (each for each in [*bounds, *targets] if is_expression(each[1])):
            try:
                scope.check(str(text))
            except InputError as error:
                raise InputError(f"size.{key}: {error}") from None

    def to_spec(self, *, nulls: bool = False) -> dict[str, Any]:
        table: dict[str, Any] = super().to_spec()
        return table | {"vary": {key: to_plain(entry, nulls) for key, entry in self.vary}}

    def __hash__(self) -> int:
        return hash(self.require)  # a choice may be a table, which has no hash
