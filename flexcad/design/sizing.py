"""Solves a part's `[size]` table, and corrects the answer until it holds under finite elements too."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from threadpoolctl import threadpool_limits

from ..analysis.analyze import Fea, analyze, is_nonlinear
from ..analysis.load_checks import yield_findings
from ..analysis.report import FeaResults, Report
from ..analysis.study import quickest_study
from ..fea.accuracy import Accuracy, to_accuracy
from ..inputs.display import Display, printable
from ..inputs.errors import InputError, quote
from ..inputs.fields import Table
from ..inputs.goals import Requirement, Size
from ..inputs.keypaths import PARAMETERS, lookup
from ..inputs.loads import STEADY
from ..parts.base.part import Part, expect_part
from ..parts.base.stops import Stopped
from .designs import Maker, Varied
from .problem import EQUAL, LATE_STOP, Problem, Trial, rule_name
from .search import refine, rounded, search

_ROUNDS = 5  # of correction by finite elements
_NEAR = 0.02  # a limit with less margin than this binds
_HOPELESS = 5.0  # off a margin, which leaves none


@dataclass(frozen=True)
class Sizing:
    """The best design. If it is not `ok`, it is the one that comes nearest, and `conflicts` can't all be met.

    `parameters` has the value that was chosen for each name that was varied, in that key's unit.
    """

    part: Part
    ok: bool
    binding: list[str]
    conflicts: list[str]
    fea: FeaResults | None
    summary: str
    parameters: dict[str, Any] = field(default_factory=dict)

    def __str__(self) -> str:
        return self.summary


def size(
    part: Part | Maker,
    size: Size | Table | None = None,
    *,
    vary: Table | None = None,
    require: Sequence[str] | None = None,
    minimize: str | None = None,
    maximize: str | None = None,
    fea: Fea = True,
    accuracy: Accuracy = None,
    progress: Callable[[str], None] = lambda step: None,
) -> Sizing:
    """The design that best meets the part's `size`, in round dimensions. The search is seeded, so it repeats.

    Another `size`, or any of its keys, takes the place of the part's own. In place of a part, a function may make one
    from keyword arguments; `vary` then names those. `fea` and `accuracy` are for the check, as for `analyze`.
    """
    accuracy = to_accuracy(accuracy, bool(fea))
    keys = {"vary": vary, "require": require, "minimize": minimize, "maximize": maximize}
    goals = _goals(part, size, {key: value for key, value in keys.items() if value is not None})
    if callable(part):
        problem = Problem(part, goals, list(vary) if vary and len(vary) == len(goals.vary) else None)
    else:
        problem = Problem(part if goals is part.size else part.replace(size=goals).named(part.name), goals)
    for within in EQUAL:
        problem.equal_within = within
        found = _solved(problem, fea, accuracy, progress)
        if found.ok or all(requirement.sense for requirement in problem.requirements):
            break
    return found


def _solved(problem: Problem, fea: Fea, accuracy: float, progress: Callable[[str], None]) -> Sizing:
    check = fea if is_nonlinear(fea) else True
    trial = _within_rules(problem, lambda: search(problem, progress))
    report, remark = None, "Not checked by finite elements."
    for attempt in range(_ROUNDS if fea else 0):
        if trial.worst < 0 and not attempt:
            break
        progress(f"checking by finite elements, round {attempt + 1}")
        report = analyze(trial.part, check, accuracy=accuracy, progress=progress)
        if checked := report.fea:
            limits = [finding.message for finding in report.findings if finding.rule == "linear-check"]
            remark = " ".join([f"Checked by finite elements: {', '.join(checked.checked)}.", *limits])
        else:
            why = next(finding.message for finding in report.findings if finding.rule == "unverified")
            remark = f"Not checked by finite elements:{why.partition(':')[2]}"
            break
        if not _missed(problem, report) or trial.worst < 0 or attempt == _ROUNDS - 1:
            break
        for rule, ratio in _overloaded(report).items():
            problem.rule_offsets[rule] = min(math.log(ratio), _HOPELESS) + 0.002 * (attempt + 1)
            problem.rules.add(rule)
        for requirement in problem.requirements:
            exact, quick = _exact(report, requirement.result), trial.values.get(requirement.result)
            if exact and quick and quick.value:
                # A little more each round, so that the next design lands inside.
                guard = 1 - 0.002 * (attempt + 1) * requirement.sense
                problem.corrections[requirement.result] = exact / quick.value * guard
        trial = _within_rules(problem, lambda last=trial: refine(problem, last))  # type: ignore[misc]
    return _conclude(problem, trial, report or analyze(trial.part), remark)


def _goals(part: Part | Maker, size: Size | Table | None, keys: dict[str, Any]) -> Size:
    if size is None and not callable(part):
        size = expect_part(part).size
    if size is None and "vary" not in keys:
        raise InputError(
            'there is no [size] table; add one with vary = { thickness = [0.1, 1] } and require = ["travel >= 1 deg"]'
            if isinstance(part, Part)
            else 'give the arguments to vary, as in vary={"t": (0.2, 1)}, and what you require'
        )
    if not isinstance(size, Size | Mapping | None):
        raise InputError(f"size: must be a Size or a table, not {quote(size)}")
    if keys.keys() & {"minimize", "maximize"}:
        keys = {"minimize": None, "maximize": None} | keys
    if isinstance(size, Size):
        return size.replace(**keys) if keys else size
    table: dict[str, Any] = {**(size or {}), **keys}
    return Size(**table)


def _within_rules(problem: Problem, find: Callable[[], Trial | None]) -> Trial:
    """The outline and the path are slow to measure, so each joins the search only once a design has failed by it."""
    while True:
        with threadpool_limits(1, "blas"):  # the matrices are so small that threads only wait for each other
            found = find()
        if found is None:
            raise InputError(
                f"size.vary: no part exists within these bounds; the last tried was refused: {problem.refusal}"
            )
        trial = rounded(problem, found)
        study = quickest_study(trial.part)
        broken = {rule for rule, margin in problem.rule_margins(study).items() if margin < 0}
        obstructed = not problem.obstacles and problem.is_obstructed(trial, study)
        if broken <= problem.rules and not obstructed:
            return trial
        problem.rules |= broken
        problem.obstacles |= obstructed


def _missed(problem: Problem, report: Report) -> list[str]:
    """The limits that do not hold under finite elements."""
    values = {requirement: _exact(report, requirement.result) for requirement in problem.requirements}
    missed = [
        requirement.text
        for requirement, value in values.items()
        if value is not None and problem.margin(requirement, value) < 0
    ]
    return missed + list(_overloaded(report))


def _exact(report: Report, result: str) -> float | None:
    found = report.fea.find(result) if report.fea else None
    return found.value if found else None


def _overloaded(report: Report) -> dict[str, float]:
    """The rules of yield, buckling and stops that are broken by either solver, with how much worse the FEA has it."""
    part, fea, broken = report.part, report.fea, {}
    loads = {STEADY: report.results} | {name: case.results for name, case in report.cases.items()}
    for name, results in ((name, results) for name, results in loads.items() if "margin" in results):
        stress, ratio = results["load_stress"].value, fea.stress_ratios.get(name, 1.0) if fea else 1.0
        if stress and any(yield_findings(part, stress * max(ratio, 1.0))):
            broken[rule_name("yield", name)] = ratio
        quick, ratio = results["buckling_factor"], fea.buckling_ratios.get(name, 1.0) if fea else 1.0
        if quick.value and quick.value * min(ratio, 1.0) < part.safety_factor:
            broken[rule_name("buckling", name)] = 1 / ratio
        elif not ratio and fea:  # only they find a mode
            exact = (fea if name == STEADY else fea.cases[name]).results["buckling_factor"].value
            if exact and exact < part.safety_factor:
                broken[rule_name("buckling", name)] = math.inf
    late = next((finding.measured for finding in report.findings if finding.rule == "late-stop"), None)
    if late and fea and isinstance(part, Stopped) and part.stops:
        broken[LATE_STOP] = late / (report.stop_stress or 1.0)
    return broken


def _is_missed(problem: Problem, trial: Trial, requirement: Requirement) -> bool:
    """By the trial's own value, and not only by the allowance that the search makes for the finite elements."""
    value = getattr(trial.values.get(requirement.result), "value", None)
    return trial.margins[requirement.text] < 0 and (value is None or problem.margin(requirement, value) < 0)


def _conclude(problem: Problem, trial: Trial, report: Report, remark: str) -> Sizing:
    show, fea, missed = Display.of(trial.part.body.size), report.fea, _missed(problem, report)
    ok = trial.worst >= 0 and not missed
    tight = [
        name
        for name, margin in trial.margins.items()
        if margin < (_NEAR if ok or name in problem.rules else 0) or name in missed
    ]
    bounds = [
        f"the {end} bound of {variable.key}"
        for variable in problem.variables
        for end, share in (("lower", 0), ("upper", 1))
        if abs(variable.share(trial.settings[variable.key]) - share) < 0.004
    ]

    def reached(result: str) -> str:
        unit, given = problem.units[result], problem.given(trial.settings, trial.part)
        value = given[result] if result in given else getattr(trial.values.get(result), "value", None)
        exact = _exact(report, result)
        if value is None:
            return f"none: {getattr(trial.values.get(result), 'note', '') or 'this design has no such result'}"
        stopped = f", where its stop closes; vary {report.motion.stop_key}" * (not ok and value == report.motion.stop)
        return show.text(value, unit) + (f" (finite elements: {show.text(exact, unit)})" if exact else "") + stopped

    def setting(key: str) -> str:
        value = trial.settings[key]
        if key in problem.units:
            return f"{key} = {value:g} {problem.units[key]}".rstrip()
        read = lookup(trial.part, key)[0] if isinstance(problem.designs, Varied) else value
        return f"{key} = {getattr(read, 'name', value)}"

    lines = ["The best design:" if ok else "No design within the bounds meets every requirement. The nearest:"]
    lines += [f"  {setting(key)}" for key in trial.settings]
    lines += [
        "Its results:",
        *(f"  {name.removeprefix(PARAMETERS)}: {reached(name)}" for name in [problem.objective] if name),
    ]
    for requirement in problem.requirements:
        verdict = "missed" if requirement.text in missed or _is_missed(problem, trial, requirement) else "met"
        unit = problem.units[requirement.result]
        bare = (
            f" {'deg' if unit == 'rad' else unit}".rstrip() if re.fullmatch(r"[\d.eE+-]+", requirement.quantity) else ""
        )
        lines.append(f"  {requirement.text}{bare}: {verdict}, with {reached(requirement.result)}")
    lines.append(f"{'Limits that bind' if ok else 'In conflict'}: {'; '.join(tight + bounds) or 'none'}.")
    bounded = [requirement.result for requirement in problem.requirements if requirement.text in tight]
    if not ok and fea and len(set(bounded)) < len(bounded):
        lines.append("Both solvers must meet each bound. To aim the finite elements at one value, require it with ==.")
    if ok:
        findings = [finding for finding in report.findings if finding.rule != "unverified"]
        lines += [f"{item.level} [{item.rule}] {item.message}" for item in findings if item.level != "note"]
    summary = "\n".join(f"{'  ' * line.startswith(' ')}{printable(line).strip()}" for line in [*lines, remark])
    part = trial.part.named(problem.part.name) if isinstance(problem.designs, Varied) else trial.part
    return Sizing(
        part, ok, tight + bounds, [] if ok else tight, fea, summary, problem.designs.arguments(trial.settings)
    )
