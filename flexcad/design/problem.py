"""A `[size]` table as variables, margins and an objective."""

import itertools
import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..analysis import service_checks
from ..analysis.definition import RESULTS
from ..analysis.measure import measure, result_units
from ..analysis.results.strength import TRAVELS
from ..analysis.review import share_used_at_stops
from ..analysis.study import Study, quickest_study
from ..fabrication.checks import margins
from ..fabrication.suitability import suitability
from ..inputs.arrays import Array
from ..inputs.errors import FlexcadError, InputError
from ..inputs.findings import Values
from ..inputs.goals import Requirement, Size
from ..inputs.keypaths import PARAMETERS, lookup
from ..inputs.loads import STEADY
from ..inputs.units import to_number
from ..parts.base.part import Part
from .designs import Maker, Varied, designs_of

EQUAL = (0.001, 0.003, 0.01)  # how near "==" must come: the first of these that a round design can
_MOST_CHOICES = 200
_SAMPLES = 200  # within the bounds, among which a function must give a part
_HUGE = 1e30  # stands for the infinite margin of a load that gives no stress
_RULE_SLACK = 0.01  # the nearest design is of no use unless it can be made


def rule_name(rule: str, case: str = STEADY) -> str:
    return f"the {rule} rule" + f" in case {case!r}" * (case != STEADY)


LATE_STOP = rule_name("late-stop")


@dataclass(frozen=True)
class Variable:
    """Searched as a share of its range, on a logarithmic scale where it is positive."""

    key: str
    low: float
    high: float
    unit: str

    def value(self, share: float) -> float:
        share = min(max(share, 0.0), 1.0)
        value = (
            self.low * (self.high / self.low) ** share if self.low > 0 else self.low + (self.high - self.low) * share
        )
        return float(min(value, self.high))

    def share(self, value: float) -> float:
        value = min(max(value, self.low), self.high)
        if self.low > 0:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)


@dataclass(frozen=True)
class Trial:
    """One design. A margin is the logarithm of how far it is inside a limit, so it is negative outside."""

    settings: dict[str, Any]
    part: Part
    values: Values
    cost: float
    margins: dict[str, float]
    slack: Array  # for each margin, how readily it is given up when not all can be met

    @property
    def worst(self) -> float:
        return min(self.margins.values(), default=1.0)

    @property
    def rank(self) -> tuple[float, float]:
        """Lower is better: first whether it meets everything, then the objective."""
        return float(np.max(-np.array([*self.margins.values()]) / self.slack, initial=0.0)), self.cost


class Problem:
    def __init__(self, source: Part | Maker, size: Size, names: Sequence[str] | None = None) -> None:
        """`names` are those in `size.vary`, if they had capitals."""
        self.equal_within = EQUAL[0]
        names = names or [key for key, _ in size.vary]
        self.designs = designs = designs_of(source, names)
        self.variables: list[Variable] = []
        self.choices: dict[str, tuple[Any, ...]] = {}
        self._units: dict[str, str] = {}  # of all that is varied and is a number
        self._own: dict[str, float | None] = {}  # each variable's value in the spec
        for key, (_, entry) in zip(designs.keys.values(), size.vary):
            try:
                with designs.scope.in_force():
                    self._add(key, entry)
            except InputError as error:
                raise InputError(f"size.vary.{key}: {str(error).removeprefix(f'{key}: ')}") from None
        if math.prod(map(len, self.choices.values())) > _MOST_CHOICES:
            raise InputError(f"size.vary: has more than {_MOST_CHOICES} combinations of choices; drop some")

        self.part = part = designs.example(self._samples())
        if not part.material.density and part.feels_gravity:
            raise InputError("material.density: is missing, and no design can be checked under gravity without it")
        self.requirements = [
            replace(each, result=self._named(each.result)) for each in map(Requirement.parse, size.require)
        ]
        self.objective = self._named(size.minimize or size.maximize or "")
        self._sense = -1 if size.maximize else 1
        wanted = [requirement.result for requirement in self.requirements] + [self.objective] * bool(self.objective)
        for name in (name for name in wanted if name in self.choices and name not in self._units):
            raise InputError(f"size: the choices of {name} are no numbers; require or optimise a result instead")
        wanted = [name for name in wanted if name not in designs.keys.values()]
        self._shared = {
            name: part.parameters.unit(name.removeprefix(PARAMETERS)) for name in wanted if name.startswith(PARAMETERS)
        }
        self.units = (
            result_units(part, [name for name in wanted if name not in self._shared]) | self._shared | self._units
        )
        self.targets = {requirement: self._target(requirement) for requirement in self.requirements}
        # FEA over analytic, for each result; and the rules that a design has been seen to break.
        self.corrections: dict[str, float] = {}
        self.rules: set[str] = set()
        self.rule_offsets: dict[str, float] = {}  # what the finite elements take off the margin of a load's rule
        self.obstacles = False  # whether a design's travel has been seen to end in a collision or a snap
        self.refusal = ""  # of the last design that did not exist

    def _add(self, key: str, entry: tuple[Any, ...]) -> None:
        current, quantity = self.designs.describe(key, entry, bounds=len(entry) == 2)
        if quantity:
            self._units[key] = quantity.unit
        if quantity is None or len(entry) != 2:
            self.choices[key] = tuple(dict.fromkeys(map(quantity.parse, entry))) if quantity else entry
            if quantity is None:
                self._check_choices(key, entry)
            return
        low, high = map(quantity.parse, entry)
        if low > high:
            raise InputError(f"the bounds are reversed; write [{entry[1]!r}, {entry[0]!r}]")
        if isinstance(current, int):
            self.choices[key] = tuple(range(math.ceil(low), math.floor(high) + 1)[: _MOST_CHOICES + 1])
            if not self.choices[key]:
                raise InputError("must be a whole number, and there is none within the bounds")
            return
        if isinstance(self.designs, Varied) and self.designs.is_fillet(key):
            # The tool leaves no less, and a sharp corner would win on its nominal stress.
            tool = self.designs.part.process.rules(self.designs.part.body.view.height).inside_radius
            low = min(max(low, tool or high / 100), high)
        if low == high:
            self.choices[key] = (low,)
        else:
            self.variables.append(Variable(key, low, high, quantity.unit))
            self._own[key] = current or 0 if isinstance(self.designs, Varied) else current

    def _check_choices(self, key: str, entry: tuple[Any, ...]) -> None:
        """A misspelt choice is bad input. One that only fails to fit the spec's present sizes is not."""
        for option in entry if isinstance(self.designs, Varied) else ():
            refusal = self.designs.at({key: option})
            if isinstance(refusal, str) and any(word in refusal for word in ("unknown", "is missing", "must be a ")):
                raise InputError(refusal)

    def _samples(self) -> Iterator[dict[str, Any]]:
        random, count = np.random.default_rng(0), len(self.variables)
        for shares in [np.full(count, 0.5), *random.random((_SAMPLES if count else 0, count))]:
            for values in itertools.product(*self.choices.values()):
                yield self.settings(dict(zip(self.choices, values)), shares)

    def _named(self, name: str) -> str:
        """A result keeps its name. What is varied goes by its key, and another parameter by its path."""
        if name in RESULTS or not name:
            return name
        path = self.designs.path(name)
        keys = [key for key in self.designs.keys.values() if self.designs.path(key).lower() == path.lower()]
        if keys:
            return keys[0]
        shared = name.removeprefix(PARAMETERS)
        if shared != name or name in self.part.parameters:
            return PARAMETERS + self.part.parameters.spelt(shared)
        return name

    def _target(self, requirement: Requirement) -> float:
        scope = self.designs.scope
        text = requirement.expression(scope)
        try:
            for name in scope.needed_by([text or ""]):
                if PARAMETERS + name in map(self.designs.path, self.designs.keys.values()):
                    raise InputError(f"{name} is varied, and a limit must stand still; give it a parameter of its own")
            unit = self.units[requirement.result]
            # A bare angle is in degrees, as everywhere in a spec.
            with scope.in_force():
                number = to_number(text or requirement.quantity, "deg" if unit == "rad" else unit)
        except InputError as error:
            raise InputError(f"size.require: {requirement.text!r}: {error}") from None
        return math.radians(number) if unit == "rad" else number

    def given(self, settings: Mapping[str, Any], part: Part) -> dict[str, Any]:
        """All that may be required or optimised, and is no result."""
        return {name: lookup(part, name)[0] for name in self._shared} | dict(settings)

    def settings(self, choice: Mapping[str, Any], shares: Array) -> dict[str, Any]:
        return dict(choice) | {variable.key: variable.value(share) for variable, share in zip(self.variables, shares)}

    def margin(self, requirement: Requirement, value: float | None) -> float:
        target = self.targets[requirement]
        if value is None:
            return -10.0
        excess = (
            math.log(value / target) if value > 0 < target else float(np.arcsinh((value - target) / (abs(target) or 1)))
        )
        return requirement.sense * excess if requirement.sense else self.equal_within - abs(excess)

    def trial(self, settings: dict[str, Any]) -> Trial | None:
        """None if there is no such part."""
        if isinstance(part := self.designs.at(settings), str):
            self.refusal = part
            return None
        given = self.given(settings, part)
        try:
            study = quickest_study(part, self.obstacles)
            room = self.rule_margins(study, self.rules) if self.rules else {}
            values = measure(study, self.units.keys() - given.keys())
        except FlexcadError as error:
            self.refusal = str(error)
            return None
        numbers = {
            name: given[name] if name in given else getattr(values.get(name), "value", None) for name in self.units
        }
        found = {}
        for requirement in self.requirements:
            value = numbers[requirement.result]
            if value is None and requirement.sense > 0:
                value = getattr(values.get(requirement.result), "at_least", None)
            value = value and min(value, _HUGE)
            corrected = self.margin(requirement, value and value * self.corrections.get(requirement.result, 1))
            # Both columns of the datasheet must meet a bound.
            found[requirement.text] = (
                min(corrected, self.margin(requirement, value)) if requirement.sense else corrected
            )
        found |= {rule: room.get(rule, 1.0) for rule in sorted(self.rules)}
        slack = np.array([_RULE_SLACK if name in self.rules else 1.0 for name in found])
        return Trial(settings, part, values, self._cost(settings, numbers.get(self.objective)), found, slack)

    def _cost(self, settings: Mapping[str, Any], objective: float | None) -> float:
        """With nothing to optimise, the design nearest the spec's own is best, or else the middle of the bounds."""
        if self.objective:
            return 1e3 if objective is None else self._sense * math.log(abs(objective) + 1e-300)
        own = {v.key: 0.5 if (value := self._own[v.key]) is None else v.share(value) for v in self.variables}
        return sum((v.share(settings[v.key]) - own[v.key]) ** 2 for v in self.variables)

    def rule_margins(self, study: Study, wanted: Collection[str] | None = None) -> dict[str, float]:
        """Against the process's rules, the actuators and each load. A load with no `wanted` rule is not solved."""
        part = study.part
        found = margins(part.exported_body, part.process, part.anchors())
        found |= {f.rule: -1.0 for f in suitability(part.process, part.material) if f.level == "error"}
        for stroke in (finding for each in study.inputs for finding in each.drive.findings()):
            if stroke.limit and stroke.measured:
                found[stroke.rule] = min(found.get(stroke.rule, 0.0), math.log(stroke.limit / stroke.measured))
        found = {rule_name(rule): margin for rule, margin in found.items()}
        if (wanted is None or LATE_STOP in wanted) and (used := share_used_at_stops(study)):
            found[LATE_STOP] = -math.log(used) - self.rule_offsets.get(LATE_STOP, 0.0)
        for load in (each.loaded for each in study.under_each_load if each.loaded):
            if wanted is None or any(rule_name(rule, load.name) in wanted for rule in service_checks.RULES):
                own = {rule_name(rule, load.name): margin for rule, margin in service_checks.margins(load).items()}
                found |= {name: margin - self.rule_offsets.get(name, 0.0) for name, margin in own.items()}
        return found

    def is_obstructed(self, trial: Trial, study: Study) -> bool:
        """Whether a travel that matters here is shorter than the trial took it to be. `study` is of its part."""
        wanted = [name for name in self.units if name.endswith(TRAVELS) and name in trial.values]
        values = measure(study, wanted)
        return any(values[name] != trial.values[name] for name in wanted)
