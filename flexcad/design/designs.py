"""What a sweep or a sizing chooses from: a part with some keys changed, or whatever a function makes."""

import inspect
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from numbers import Integral, Real
from typing import Any

import numpy as np

from ..analysis.definition import RESULTS
from ..inputs.arithmetic import Term, unit_text, usual_unit
from ..inputs.errors import InputError, quote, unknown
from ..inputs.fields import Quantity
from ..inputs.keypaths import PARAMETERS, changed, full_path, lookup, remaining
from ..inputs.materials import MATERIALS
from ..inputs.names import fold_key
from ..inputs.scope import Scope, expressions_in
from ..inputs.units import KINDS, number_and_unit
from ..parts.base.part import Part, expect_part
from ..parts.base.traits import Filleted

Maker = Callable[..., Part]  # called with keywords


class Designs(ABC):
    """`keys` has, for each name that is varied, its key in the settings of a design."""

    keys: dict[str, str]
    scope: Scope  # for bounds that are expressions

    @abstractmethod
    def at(self, settings: Mapping[str, Any]) -> Part | str:
        """The part, or why there is none."""

    @abstractmethod
    def example(self, candidates: Iterable[Mapping[str, Any]]) -> Part:
        """One that stands for all, as in the names and units of their results."""

    @abstractmethod
    def describe(self, key: str, values: Sequence[Any], bounds: bool) -> tuple[Any, Quantity | None]:
        """Its present value, which is an `int` if it must be whole, and its unit if it is a number."""

    @abstractmethod
    def path(self, name: str) -> str:
        """The same for all names of one thing."""

    def follows(self, key: str) -> dict[str, Any]:
        """The paths in the spec that change with it, each with its expression if it has one."""
        return {}

    def arguments(self, settings: Mapping[str, Any]) -> dict[str, Any]:
        """By their plain names."""
        return {key.removeprefix(PARAMETERS): value for key, value in settings.items()}


def designs_of(source: Part | Maker, names: Collection[str]) -> Designs:
    designs = Made(source, names) if callable(source) else Varied(expect_part(source), names)
    paths = [designs.path(key) for key in designs.keys.values()]
    for name, path in zip(designs.keys, paths):
        if paths.count(path) > 1:
            raise InputError(f"the key {quote(name)} is given twice; keep one")
    return designs


def _apart(name: str) -> str:
    """From a result of that name."""
    return PARAMETERS + name if name.lower() in RESULTS else name


class Varied(Designs):
    """A name is that of a parameter, if a key follows from one of that name; and otherwise that of a key."""

    def __init__(self, part: Part, names: Collection[str]) -> None:
        self.part, self.scope = part, Scope(part.parameters)
        self._used = part.parameters.needed_by(expressions_in(part.parameters.expressions))
        self.keys = {}
        for name in names:
            path = self.path(key := fold_key(str(name)))
            if path.startswith(PARAMETERS):
                key = path if key.startswith(PARAMETERS) else _apart(path.removeprefix(PARAMETERS))
            self.keys[name] = key
        self._paths = {key: self.path(key) for key in self.keys.values()}

    def path(self, name: str) -> str:
        used = name in self.scope and self.scope.spelt(name) in self._used
        return full_path(self.part, PARAMETERS + name if used else name)

    def at(self, settings: Mapping[str, Any]) -> Part | str:
        try:
            part: Part = changed(self.part, {self._paths[key]: value for key, value in settings.items()})
        except InputError as error:
            return str(error)
        return part

    def example(self, candidates: Iterable[Mapping[str, Any]]) -> Part:
        return self.part

    def describe(self, key: str, values: Sequence[Any], bounds: bool) -> tuple[Any, Quantity | None]:
        value, quantity = lookup(self.part, path := self._paths[key])
        if not path.startswith(PARAMETERS):
            return value, quantity
        name, followers = path.removeprefix(PARAMETERS), self.follows(key)
        if not followers:
            cure = "those that do are varied themselves" if name in self._used else f'set one to "= {name}"'
            raise InputError(f"{key}: no key follows from it, so it would change nothing; {cure}")
        whole = value.is_integer() and any(
            isinstance(lookup(self.part, each)[0], int) and self.scope.shares_unit(name, str(text))
            for each, text in followers.items()
        )
        return int(value) if whole else value, quantity

    def is_fillet(self, key: str) -> bool:
        """Whether it is the radius of the part's inside corners, or a parameter that stands for just that."""
        own = self.part.fillet_key if isinstance(self.part, Filleted) else None
        return any(
            path == own and (text is None or text.strip("= ").lower() == key.removeprefix(PARAMETERS).lower())
            for path, text in self.follows(key).items()
        )

    def follows(self, key: str) -> dict[str, Any]:
        if not (path := self._paths[key]).startswith(PARAMETERS):
            return {path: None}
        name, paths = path.removeprefix(PARAMETERS), self._paths.values()
        others = [each.removeprefix(PARAMETERS) for each in paths if each.startswith(PARAMETERS)]
        # One that is varied no longer follows from another.
        scope = Scope(self.scope.merged({each: self.part.parameters[each] for each in others if each in self.scope}))
        expressions = remaining(self.part.parameters.expressions, paths)
        return {each: text for each, text in expressions.items() if name in scope.needed_by(expressions_in(text))}


class Made(Designs):
    """The function gets each number in the spec's usual unit."""

    def __init__(self, make: Maker, names: Collection[str]) -> None:
        self._make, self.scope, self._name = make, Scope(), getattr(make, "__name__", "the function")
        self._takes = inspect.signature(make).parameters
        named = [
            key for key, each in self._takes.items() if each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY)
        ]
        takes_any = any(each.kind is each.VAR_KEYWORD for each in self._takes.values())
        arguments = {}
        for name in names:
            spelt = [key for key in named if fold_key(key) == fold_key(str(name))]  # a Size has lost the capitals
            if not spelt and not takes_any:
                raise InputError(
                    f"{self._name}: {unknown('argument', name, named) if named else 'takes no keyword; give it some'}"
                )
            arguments[name] = name if name in named or not spelt else spelt[0]
        for key, each in self._takes.items():
            needed = each.default is each.empty and each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
            if needed and key not in arguments.values():
                raise InputError(f"{self._name}: needs the argument {key!r}; vary it, or give it a default")
        self.keys = {name: _apart(str(argument)) for name, argument in arguments.items()}
        self._whole = {key for key, each in self._takes.items() if each.annotation in (int, "int")}

    def path(self, name: str) -> str:
        return name.removeprefix(PARAMETERS)

    def arguments(self, settings: Mapping[str, Any]) -> dict[str, Any]:
        plain = {key: value.item() if isinstance(value, np.generic) else value for key, value in settings.items()}
        return {
            key: int(value) if key in self._whole and isinstance(value, float) and value.is_integer() else value
            for key, value in super().arguments(plain).items()
        }

    def at(self, settings: Mapping[str, Any]) -> Part | str:
        arguments = self.arguments(settings)
        for key in (key for key in self._whole if isinstance(arguments.get(key), float)):
            return f"{key}: must be a whole number; got {arguments[key]:g}"
        try:
            part: object = self._make(**arguments)
        except InputError as error:
            return str(error)
        if not isinstance(part, Part):
            raise InputError(
                f"{self._name}: returned {quote(part)} for {quote(arguments)}; "
                "return a part, or raise flexcad.InputError where there is none"
            )
        return part

    def example(self, candidates: Iterable[Mapping[str, Any]]) -> Part:
        found: Part | str = ""
        for settings in candidates:
            if isinstance(found := self.at(settings), Part):
                return found
        raise InputError(f"{self._name}: gives no part for any of these values; the last tried was refused: {found}")

    def describe(self, key: str, values: Sequence[Any], bounds: bool) -> tuple[Any, Quantity | None]:
        argument, units = self._takes.get(name := self.path(key)), set()
        for value in values:
            if (unit := _unit(key, value)) is None:
                return None, None
            units |= {unit} - {""}
        if len(units) > 1:
            raise InputError(f"{key}: its values are in {' and '.join(sorted(units))}; give them all one kind of unit")
        quantity = Quantity(units.pop() if units else "")
        if name in self._whole:
            return 0, quantity
        if not bounds and all(isinstance(value, Integral) for value in values):
            self._whole.add(name)  # the function gets them as they were listed
        with suppress(InputError):
            return quantity.parse(argument and argument.default), quantity
        return None, quantity


def _unit(key: str, value: object) -> str | None:
    """The usual unit of its kind, or None if it is a choice and no number."""
    if not isinstance(value, str):
        return "" if isinstance(value, Real) and not isinstance(value, bool) else None
    try:
        number, unit = number_and_unit(value, "a number")
        first, second = (Term.of(number, unit, weights).powers for weights in (False, True))
    except InputError:
        return None
    if value in MATERIALS:
        return None
    units = unit_text(first), unit_text(second)
    if usual_unit(first) is None or (first != second and (units[0] not in KINDS or units[1] in KINDS)):
        raise InputError(f"{key}: a function gets bare numbers, and {quote(value)} has no one usual unit; give it bare")
    return units[0]
