"""Checks the engine's column of a datasheet against the finite elements'."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from ..geometry.axes import Axis
from ..inputs.display import words
from ..inputs.findings import LEVELS, Finding, Values
from ..inputs.loads import FORCES
from ..parts.base.traits import BeamModel
from .definition import RESULTS
from .load_checks import yield_findings
from .loaded import Loaded
from .report import FeaResults, Report
from .study import Study

_USUAL = 0.1  # the difference that is worth a finding, for a result that has no stated accuracy
_MINOR = 0.05  # of the largest reaction: one that is smaller may differ many times over, and not matter


def stress_ratio(engine: Study, exact: Study) -> float:
    """The load's peak stress by finite elements over the engine's, with both linear."""
    if not (engine.loaded and exact.loaded and engine.loaded.linear.stress):
        return 1.0
    return float(exact.loaded.linear.stress / engine.loaded.linear.stress)


def disagreements(report: Report, fea: FeaResults, engine: Study, exact: Study) -> Iterator[Finding]:
    """`report` is from the `engine`, and `fea` from the study that is `exact`."""
    yield from _of_the_margin(report, fea.stress_ratio)
    yield from _worse(report, exact.drive.findings())
    differences = _differences(report.results, fea.results, exact)
    if engine.loaded and exact.loaded:
        differences |= _linear_differences(engine.loaded, exact.loaded)
    yield from _notable(differences, report.part.accuracy if isinstance(report.part, BeamModel) else {})


def _of_the_margin(report: Report, ratio: float) -> Iterator[Finding]:
    """Only the engine follows large deflection, so its stress is scaled to the finite elements'."""
    if not report.part.load or not (stress := report.load_stress):
        return
    yield from _worse(report, yield_findings(report.part, stress * ratio))
    if abs(ratio - 1) > _USUAL:
        margins = f", and a margin of {report.margin / ratio:.3g}, not {report.margin:.3g}" if report.margin else ""
        message = (
            f"The finite elements give the load {ratio:.3g} times the analytic stress: {stress * ratio:.4g} MPa"
            f"{margins}. Use the finite-element value."
        )
        yield Finding("warning", "fea-difference", message, measured=abs(ratio - 1), limit=_USUAL)


def _worse(report: Report, findings: Iterable[Finding]) -> Iterator[Finding]:
    """The finite elements' findings that the engine did not make, or made more mildly."""
    for finding in findings:
        grave = LEVELS[: LEVELS.index(finding.level) + 1]
        if not any(known.rule == finding.rule and known.level in grave for known in report.findings):
            yield replace(finding, message=f"By finite elements, {finding.message[0].lower()}{finding.message[1:]}")


def _error(quick: float, exact: float, floor: float | None = None) -> float:
    """Relative. With a `floor`, magnitudes are compared as if they were at least that large."""
    difference, scale = (quick - exact, exact) if floor is None else (abs(quick) - abs(exact), max(abs(exact), floor))
    return float(difference / scale) if scale else 0.0


def _differences(quick: Values, exact: Values, study: Study) -> dict[str, float]:
    """The analytic error in each result that both solvers give. Not the load's, which only one gives linearly."""
    errors = {}
    for name, definition in RESULTS.items():
        ours, theirs = (values[name].value if name in values else None for values in (quick, exact))
        if ours is not None and theirs is not None and not definition.needs_load:
            errors[name] = _error(ours, theirs, definition.floor(study.part) if definition.floor else None)
    return errors


def _linear_differences(engine: Loaded, exact: Loaded) -> dict[str, float]:
    """In the reactions, and in the largest component of the deflection, with both solvers linear."""
    arms = np.array([max(exact.part.body.size) if axis.turns else 1 for axis in Axis])  # make a turn a length
    ours, theirs = engine.linear.applied.on(engine.port), exact.linear.applied.on(exact.port)
    floors = _MINOR * abs(theirs / arms).max() * arms
    errors = {
        f"reaction_{FORCES[axis]}": _error(ours[axis], theirs[axis], floors[axis]) for _, axis in exact.case.motions
    }
    ours, theirs = engine.linear.motion.on(engine.port), exact.linear.motion.on(exact.port)
    largest = abs(theirs * arms).argmax()
    return errors | {"deflection": _error(ours[largest], theirs[largest])}


def _notable(differences: dict[str, float], stated: dict[str, float]) -> Iterator[Finding]:
    for name, allowed in stated.items():
        if abs(difference := differences.get(name, 0.0)) > allowed:
            message = (
                f"The analytic {words(name)} differs from the finite elements by {difference:+.1%}, more "
                f"than its stated {allowed:.0%}. Use the finite-element value."
            )
            yield Finding("warning", "fea-difference", message, measured=abs(difference), limit=allowed)
    others = {name: found for name, found in differences.items() if name not in stated and abs(found) > _USUAL}
    if others:
        listed = ", ".join(f"{words(name)} {found:+.0%}" for name, found in others.items())
        message = f"These analytic results differ from the finite elements: {listed}. Use the finite-element values."
        yield Finding("warning", "fea-difference", message, measured=max(map(abs, others.values())), limit=_USUAL)
