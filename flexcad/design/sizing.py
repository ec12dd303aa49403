"""Solves a part's `[size]` table, and corrects the answer until it holds under finite elements too."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from ..datasheet.analysis import analytic_report
from ..datasheet.display import Display, printable
from ..datasheet.report import FeaResults
from ..datasheet.verification import fea_job, fea_results
from ..errors import InputError
from ..fea.job import FeaError
from ..keypaths import lookup
from ..parts.part import Part
from .problem import Problem, Trial, rule_margins
from .search import refine, rounded, search

_ROUNDS = 5  # of correction by finite elements
_NEAR = 0.02  # a limit with less margin than this binds


@dataclass(frozen=True)
class Sizing:
    """The best design. If it is not `ok`, it is the one that comes nearest, and `conflicts` can't all be met."""

    part: Part
    ok: bool
    binding: list[str]
    conflicts: list[str]
    fea: FeaResults | None
    summary: str

    def __str__(self) -> str:
        return self.summary


def size(part: Part, *, fea: bool = True, progress: Callable[[str], None] = lambda step: None) -> Sizing:
    """The design that best meets the part's `size`, in round dimensions. The search is seeded, so it repeats."""
    problem = Problem(part)
    trial = _within_rules(problem, lambda: search(problem, progress))
    checked, remark = None, "Not checked by finite elements."
    for attempt in range(_ROUNDS if fea else 0):
        if trial.worst < 0 and not attempt:
            break
        progress(f"checking by finite elements, round {attempt + 1}")
        try:
            with fea_job(trial.part) as job:
                checked, remark = fea_results(trial.part, job.result()), "Checked by finite elements."
        except FeaError as error:
            checked, remark = None, f"Not checked by finite elements: {error}."
            break
        if not _missed(problem, checked) or trial.worst < 0 or attempt == _ROUNDS - 1:
            break
        for requirement in problem.requirements:
            if exact := getattr(checked, requirement.result, None):
                # A little more each round, so that the next design lands inside.
                guard = 1 - 0.002 * (attempt + 1) * requirement.sense
                problem.corrections[requirement.result] = exact / trial.values[requirement.result].value * guard
        trial = _within_rules(problem, lambda last=trial: refine(problem, last))  # type: ignore[misc]
    return _conclude(problem, trial, checked, remark)


def _within_rules(problem: Problem, find: Callable[[], Trial | None]) -> Trial:
    """Measuring the outline is slow, so a rule joins the search only once a design has broken it."""
    while True:
        found = find()
        if found is None:
            raise InputError(
                f"size.vary: no part exists within these bounds; the last tried was refused: {problem.refusal}"
            )
        trial = rounded(problem, found)
        broken = {rule for rule, margin in rule_margins(trial.part).items() if margin < 0}
        if broken <= problem.rules:
            return trial
        problem.rules |= broken


def _missed(problem: Problem, fea: FeaResults) -> list[str]:
    values = {requirement: getattr(fea, requirement.result, None) for requirement in problem.requirements}
    return [
        requirement.text
        for requirement, value in values.items()
        if value is not None and problem.margin(requirement, value) < 0
    ]


def _conclude(problem: Problem, trial: Trial, fea: FeaResults | None, remark: str) -> Sizing:
    show, missed = Display.of(trial.part), _missed(problem, fea) if fea else []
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
        unit = problem.units[result]
        value = trial.settings[result] if result in trial.settings else getattr(trial.values.get(result), "value", None)
        exact = getattr(fea, result, None)
        if value is None:
            return f"none: {getattr(trial.values.get(result), 'note', '') or 'this design has no such result'}"
        stopped = ", where the slots close; vary slot_width" if not ok and value == trial.part.stop else ""
        return show.text(value, unit) + (f" (finite elements: {show.text(exact, unit)})" if exact else "") + stopped

    def setting(key: str) -> str:
        value, quantity = lookup(trial.part, key)
        return (
            f"{key} = "
            f"{f'{value:g} {quantity.unit}'.strip() if quantity else getattr(value, 'name', trial.settings[key])}"
        )

    lines = ["The best design:" if ok else "No design within the bounds meets every requirement. The nearest:"]
    lines += [f"  {setting(key)}" for key in trial.settings]
    lines += ["Its results:", *(f"  {name}: {reached(name)}" for name in [problem.objective] if name)]
    for requirement in problem.requirements:
        verdict = "missed" if not ok and requirement.text in tight else "met"
        unit = problem.units[requirement.result]
        bare = (
            f" {'deg' if unit == 'rad' else unit}".rstrip() if re.fullmatch(r"[\d.eE+-]+", requirement.quantity) else ""
        )
        lines.append(f"  {requirement.text}{bare}: {verdict}, with {reached(requirement.result)}")
    lines.append(f"{'Limits that bind' if ok else 'In conflict'}: {'; '.join(tight + bounds) or 'none'}.")
    if ok:
        findings = analytic_report(trial.part).findings
        lines += [f"{item.level} [{item.rule}] {item.message}" for item in findings if item.level != "note"]
    summary = "\n".join(f"{'  ' * line.startswith(' ')}{printable(line).strip()}" for line in [*lines, remark])
    return Sizing(trial.part.named(problem.part.name), ok, tight + bounds, [] if ok else tight, fea, summary)
