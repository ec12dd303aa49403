"""How a result is defined: once, for both solvers, the JSON, the tables, sweeps and sizing."""

import inspect
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from numbers import Real
from typing import TypeAlias, TypedDict, TypeVar, Unpack

from ..geometry.motion import Motion
from ..inputs.arrays import Numbers
from ..inputs.display import words
from ..inputs.errors import quote
from ..inputs.findings import Headline, Value, Values
from ..parts.base.part import Part
from .answer import Answer
from .result_types import REPORT_ATTRIBUTES
from .study import Study

Unit: TypeAlias = str | Callable[[Motion], str]  # one of the JSON's, which may depend on the working motion
# It gives None where the part, or the solver, has no such result.
Compute: TypeAlias = Callable[[Study], Answer | Numbers | None]
Function = TypeVar("Function", bound=Compute)


@dataclass(frozen=True)
class Result:
    name: str
    unit: Unit
    meaning: str
    compute: Compute
    note: str = ""  # beside a bare number
    label: str = ""  # in a table, if not its name in words
    per: str = ""  # the unit that a table adds under its own, where its name has that and its label does not
    headline: Headline | None = None  # makes it a key figure, in that group
    swept: bool = False  # every sweep gives it, so it is quick, and keeps a `Vectorised` part's arrays whole
    toleranced: bool = False  # it gets a tolerance band
    needs_load: bool = False  # it is of the `[load]` or the actuators, and each case has it too
    of_input: str = ""  # the port, where each input has such a result
    compared: bool = True  # False where only one solver finds it by linear theory
    floor: Callable[[Part], float] | None = None  # the two solvers are compared as if it were at least this large

    def answer(self, study: Study) -> Answer | None:
        found = self.compute(study)
        return found if found is None or isinstance(found, Answer) else Answer(found, self.note)

    def unit_of(self, motion: Motion) -> str:
        return self.unit if isinstance(self.unit, str) else self.unit(motion)

    def value(self, study: Study) -> Value | None:
        if (answer := self.answer(study)) is None:
            return None
        unit = self.unit_of(study.motion)
        if not isinstance(number := answer.value, Real | None):
            raise TypeError(f"the result {self.name!r} gave {quote(number)}; return a number, an Answer or None")
        return Value(
            None if number is None else float(number),
            unit,
            answer.note,
            answer.at_least,
            label=self.label or words(self.name),
            meaning=self.meaning,
            headline=self.headline,
            shown_in=f"{unit}/{self.per}" if self.per else unit,
            of_input=self.of_input,
        )


class _Options(TypedDict, total=False):
    note: str
    label: str
    per: str
    headline: Headline
    swept: bool
    toleranced: bool
    needs_load: bool
    compared: bool
    floor: Callable[[Part], float]


Repeated: TypeAlias = Callable[[Study], Iterable[Result]]
RESULTS: dict[str, Result] = {}
_IN_ORDER: dict[str, Result | Repeated] = {}  # as a datasheet lists them


def define(new: Result) -> None:
    """A file that is run again may define its own results again, but none of another's."""
    if new.name != new.name.lower() or new.name in REPORT_ATTRIBUTES:
        raise ValueError(f"a result can't be named {new.name!r}; choose a lower-case name that a Report does not use")
    earlier = RESULTS.get(new.name, new)
    if earlier.compute.__module__ != new.compute.__module__:
        raise ValueError(f"{earlier.compute.__module__} already defines the result {new.name!r}; choose another name")
    RESULTS[new.name] = _IN_ORDER[new.name] = new


def result(unit: Unit, **options: Unpack[_Options]) -> Callable[[Function], Function]:
    """Defines the result that a function computes. Its name is the result's, and its docstring the meaning."""

    def register(function: Function) -> Function:
        define(Result(function.__name__, unit, " ".join((inspect.getdoc(function) or "").split()), function, **options))
        return function

    return register


def repeated(function: Repeated) -> Repeated:
    """Defines results whose names depend on the part, such as those of each hinge."""
    _IN_ORDER[f"each of {function.__module__}.{function.__name__}"] = function
    return function


def definitions(study: Study, with_repeated: bool = True) -> Iterator[Result]:
    for entry in _IN_ORDER.values():
        if isinstance(entry, Result):
            yield entry
        elif with_repeated:
            yield from entry(study)


def evaluate(study: Study, names: Collection[str] | None = None) -> Values:
    """Those of these results that the part has; by default, all of them. Nothing else is computed."""
    # A hinge that is named "load" has the `load_stress` of a part with no load.
    plain = {name for name, definition in RESULTS.items() if study.loaded or not definition.needs_load}
    return {
        definition.name: value
        for definition in definitions(study, with_repeated=names is None or not plain.issuperset(names))
        if (names is None or definition.name in names) and (value := definition.value(study))
    }


def evaluate_case(study: Study, names: Collection[str] | None = None) -> Values:
    """The same for one of a study's `cases`, which has only the results of a load."""
    wanted = (each for each in definitions(study) if each.needs_load and (names is None or each.name in names))
    return {definition.name: value for definition in wanted if (value := definition.value(study))}
