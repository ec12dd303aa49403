"""A `[size]` table as variables, margins and an objective."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..analysis import service_checks
from ..analysis.measure import measure, result_units
from ..analysis.results.strength import TRAVELS
from ..analysis.study import Study, quickest_study
from ..fabrication.checks import margins
from ..fabrication.suitability import suitability
from ..inputs.arrays import Array
from ..inputs.errors import FlexcadError, InputError
from ..inputs.findings import Values
from ..inputs.goals import Requirement
from ..inputs.keypaths import changed, lookup
from ..inputs.loads import STEADY
from ..inputs.units import to_number
from ..parts.base.part import Part, expect_part
from ..parts.base.traits import Filleted

EQUAL = 0.01  # how near "==" must come
_MOST_CHOICES = 200
_HUGE = 1e30  # stands for the infinite margin of a load that gives no stress
_RULE_SLACK = 0.01  # the nearest design is of no use unless it can be made


def rule_name(rule: str, case: str = STEADY) -> str:
    return f"the {rule} rule" + f" in case {case!r}" * (case != STEADY)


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
    def __init__(self, part: Part) -> None:
        expect_part(part)
        if part.size is None:
            raise InputError(
                "there is no [size] table; add one with "
                'vary = { thickness = [0.1, 1] } and require = ["travel >= 1 deg"]'
            )
        self.part, size = part, part.size
        self.variables: list[Variable] = []
        self.choices: dict[str, tuple[Any, ...]] = {}
        for key, entry in size.vary:
            try:
                self._add(key, entry)
            except InputError as error:
                raise InputError(f"size.vary.{key}: {str(error).removeprefix(f'{key}: ')}") from None
        if math.prod(map(len, self.choices.values())) > _MOST_CHOICES:
            raise InputError(f"size.vary: has more than {_MOST_CHOICES} combinations of choices; drop some")

        if not part.material.density and any(given.gravity for given in filter(None, [part.load, *part.cases])):
            raise InputError("material.density: is missing, and no design can be checked under gravity without it")
        self.requirements = [Requirement.parse(text) for text in size.require]
        self.objective = size.minimize or size.maximize or ""
        self._sense = -1 if size.maximize else 1
        wanted = [requirement.result for requirement in self.requirements] + [self.objective] * bool(self.objective)
        self.units = result_units(part, [name for name in wanted if name not in dict(size.vary)]) | {
            v.key: v.unit for v in self.variables
        }
        self.targets = {requirement: self._target(requirement) for requirement in self.requirements}
        # FEA over analytic, for each result; and the rules that a design has been seen to break.
        self.corrections: dict[str, float] = {}
        self.rules: set[str] = set()
        self.rule_offsets: dict[str, float] = {}  # what the finite elements take off the margin of a load's rule
        self.obstacles = False  # whether a design's travel has been seen to end in a collision or a snap
        self.refusal = ""  # of the last design that did not exist

    def _add(self, key: str, entry: tuple[Any, ...]) -> None:
        current, quantity = lookup(self.part, key)
        if quantity is None or len(entry) != 2 or isinstance(current, int):
            self.choices[key] = tuple(dict.fromkeys(map(quantity.parse, entry))) if quantity else entry
            if quantity is None:
                self._check_choices(key, entry)
            return
        low, high = map(quantity.parse, entry)
        if low > high:
            raise InputError(f"the bounds are reversed; write [{entry[1]!r}, {entry[0]!r}]")
        if isinstance(self.part, Filleted) and key == self.part.fillet_key:
            # The tool leaves no less, and a sharp corner would win on its nominal stress.
            tool = self.part.process.rules(self.part.body.view.height).inside_radius
            low = min(max(low, tool or high / 100), high)
        if low == high:
            self.choices[key] = (low,)
        else:
            self.variables.append(Variable(key, low, high, quantity.unit))

    def _check_choices(self, key: str, entry: tuple[Any, ...]) -> None:
        """A misspelt choice is bad input. One that only fails to fit the spec's present sizes is not."""
        for option in entry:
            try:
                changed(self.part, {key: option})
            except InputError as error:
                if any(word in str(error) for word in ("unknown", "is missing", "must be a ")):
                    raise

    def _target(self, requirement: Requirement) -> float:
        unit = self.units[requirement.result]
        try:
            # A bare angle is in degrees, as everywhere in a spec.
            return (
                math.radians(to_number(requirement.quantity, "deg"))
                if unit == "rad"
                else to_number(requirement.quantity, unit)
            )
        except InputError as error:
            raise InputError(f"size.require: {requirement.text!r}: {error}") from None

    def settings(self, choice: Mapping[str, Any], shares: Array) -> dict[str, Any]:
        return dict(choice) | {variable.key: variable.value(share) for variable, share in zip(self.variables, shares)}

    def margin(self, requirement: Requirement, value: float | None) -> float:
        target = self.targets[requirement]
        if value is None:
            return -10.0
        excess = (
            math.log(value / target) if value > 0 < target else float(np.arcsinh((value - target) / (abs(target) or 1)))
        )
        return requirement.sense * excess if requirement.sense else EQUAL - abs(excess)

    def trial(self, settings: dict[str, Any]) -> Trial | None:
        """None if there is no such part."""
        try:
            part = changed(self.part, settings)
            study = quickest_study(part, self.obstacles)
            room = self.rule_margins(study, self.rules) if self.rules else {}
            values = measure(study, self.units.keys() - settings.keys())
        except FlexcadError as error:
            self.refusal = str(error)
            return None
        numbers = {
            name: settings[name] if name in settings else getattr(values.get(name), "value", None)
            for name in self.units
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
        """With nothing to optimise, the design nearest the spec's own is best."""
        if self.objective:
            return 1e3 if objective is None else self._sense * math.log(abs(objective) + 1e-300)
        return sum((v.share(settings[v.key]) - v.share(lookup(self.part, v.key)[0] or 0)) ** 2 for v in self.variables)

    def rule_margins(self, study: Study, wanted: Collection[str] | None = None) -> dict[str, float]:
        """Against the process's rules, the actuators and each load. A load with no `wanted` rule is not solved."""
        part = study.part
        found = margins(part.exported_body, part.process, part.anchors())
        found |= {f.rule: -1.0 for f in suitability(part.process, part.material) if f.level == "error"}
        for stroke in (finding for each in study.inputs for finding in each.drive.findings()):
            if stroke.limit and stroke.measured:
                found[stroke.rule] = min(found.get(stroke.rule, 0.0), math.log(stroke.limit / stroke.measured))
        found = {rule_name(rule): margin for rule, margin in found.items()}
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
