"""Checks the engine's column of a datasheet against the finite elements'."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from ..fea.accuracy import ACCURACY
from ..geometry.axes import Axis
from ..geometry.rigid import lever_arms
from ..inputs.display import words
from ..inputs.findings import LEVELS, Finding, Values
from ..inputs.loads import FORCES
from ..parts.base.part import Part
from ..parts.base.traits import BeamModel
from .definition import definitions
from .load_checks import UNSTABLE, yield_findings
from .report import FeaResults, Report
from .service import Service
from .service_checks import fatigue_findings, in_cases, load_findings, of_each_input, unloaded_fatigue
from .study import Study

_USUAL = 0.1  # the difference that is worth a finding, for a result that has no stated accuracy
_FREQUENCIES = {f"{which}_frequency": 0.05 for which in ("first", "second", "third", "installed")}  # of any part
_AMPLE = 20  # times the safety factor: under a load that leaves more, the place and size of the peak matter little
_MINOR = 0.05  # of the largest reaction or motion: one that is smaller may differ many times over, and not matter


def stress_ratios(engine: Study, exact: Study) -> dict[str, float]:
    """For each load, its peak stress by finite elements over the engine's: both linear, unless both followed it."""
    return {
        ours.name: theirs.worst.stress / ours.worst.stress
        if _both_followed(ours, theirs)
        else float(theirs.linear.stress / ours.linear.stress)
        for ours, theirs in _pairs(engine, exact)
        if ours.linear.stress
    }


def _both_followed(engine: Service, exact: Service) -> bool:
    return engine.holds and exact.holds and all(state.path or not state.case.acts for state in exact.states)


def buckling_ratios(engine: Study, exact: Study) -> dict[str, float]:
    """For each load that they find to buckle the part, their linear factor over the engine's."""
    ratios = {}
    for ours, theirs in _pairs(engine, exact):
        if (true := theirs.linear_buckling) and math.isfinite(true) and (quick := ours.linear_buckling):
            ratios[ours.name] = true / quick
    return ratios


def _of_stability(engine: Service, exact: Service) -> Iterator[Finding]:
    """Their linear buckling adds nothing where the engine's is as near, and its path has gone past that."""
    known = engine.stability
    if known and known.outgrown and known.buckling.factor < 2 * engine.part.safety_factor and not exact.worst.path:
        return
    made = [finding.level for finding in load_findings(engine) if finding.rule in UNSTABLE]
    for finding in (finding for finding in load_findings(exact) if finding.rule in UNSTABLE):
        # That they can't follow a load is no fault of the part's.
        own = replace(finding, level="warning", rule="fea-unfinished") if finding.rule == "convergence" else finding
        yield from _worse([replace(own, level=level) for level in made], [own])


def _pairs(engine: Study, exact: Study) -> Iterator[tuple[Service, Service]]:
    for ours, theirs in zip(engine.under_each_load, exact.under_each_load):
        if ours.loaded and theirs.loaded and ours.loaded.solvable:
            yield ours.loaded, theirs.loaded


def disagreements(report: Report, fea: FeaResults, engine: Study, exact: Study) -> Iterator[Finding]:
    """`report` is from the `engine`, and `fea` from the study that is `exact`."""
    differences = _differences(report.results, fea.results, exact)
    for ours, theirs in _pairs(engine, exact):
        results = report if ours.steady else report.cases[ours.name]
        found = list(_of_the_margin(report.part, results.results, fea.stress_ratios.get(ours.name, 1.0)))
        found += _worse(list(fatigue_findings(ours)), fatigue_findings(theirs))
        found += _of_stability(ours, theirs)
        yield from (in_cases(finding, [ours.name]) for finding in found)
        where = "" if ours.steady else f" in {ours.name!r}"
        differences |= {name + where: error for name, error in _load_differences(ours, theirs).items()}
        ratio, least = fea.buckling_ratios.get(ours.name), theirs.linear_buckling
        if ratio and least and least < _AMPLE * report.part.safety_factor:
            differences[f"buckling_factor{where}"] = 1 / ratio - 1
    yield from _worse(list(of_each_input(engine, _obstacles)), of_each_input(exact, _obstacles))
    yield from _worse(list(of_each_input(engine, _strokes)), of_each_input(exact, _strokes))
    yield from _worse(list(unloaded_fatigue(engine)), unloaded_fatigue(exact))
    if fea.error_estimate > ACCURACY:  # a difference within a rough solve's own error says nothing of the engine
        differences = {name: found for name, found in differences.items() if abs(found) > fea.error_estimate}
    yield from _notable(
        differences, _FREQUENCIES | (report.part.accuracy if isinstance(report.part, BeamModel) else {})
    )


def _obstacles(study: Study) -> Iterator[Finding]:
    for met in filter(None, (way.obstacle for way in study.large_deflection.in_use)):
        unfinished = met.finding.rule == "convergence"
        yield replace(met.finding, rule="fea-unfinished") if unfinished else met.finding


def _strokes(study: Study) -> Iterator[Finding]:
    return study.drive.findings()


def _of_the_margin(part: Part, results: Values, ratio: float) -> Iterator[Finding]:
    """The engine always follows large deflection, so its stress is scaled to the finite elements'."""
    if not (stress := results["load_stress"].value):
        return
    yield from _worse(list(yield_findings(part, stress)), yield_findings(part, stress * ratio))
    margin = results["margin"].value
    if abs(ratio - 1) > _USUAL and not (margin and margin / max(ratio, 1) > _AMPLE * part.safety_factor):
        margins = f", and a margin of {margin / ratio:.3g}, not {margin:.3g}" if margin else ""
        message = (
            f"The finite elements give the load {ratio:.3g} times the analytic stress: {stress * ratio:.4g} MPa"
            f"{margins}. Use the finite-element value."
        )
        yield Finding("warning", "fea-difference", message, measured=abs(ratio - 1), limit=_USUAL)


def _worse(made: Sequence[Finding], findings: Iterable[Finding]) -> Iterator[Finding]:
    """The finite elements' findings that the engine did not make, or made more mildly."""
    for finding in findings:
        grave = LEVELS[: LEVELS.index(finding.level) + 1]
        if not any(known.rule == finding.rule and known.level in grave for known in made):
            yield replace(finding, message=f"By finite elements, {finding.message[0].lower()}{finding.message[1:]}")


def _error(quick: float, exact: float, floor: float | None = None) -> float:
    """Relative. With a `floor`, magnitudes are compared as if they were at least that large."""
    difference, scale = (quick - exact, exact) if floor is None else (abs(quick) - abs(exact), max(abs(exact), floor))
    return float(difference / scale) if scale else 0.0


def _differences(quick: Values, exact: Values, study: Study) -> dict[str, float]:
    """The analytic error in each result that both solvers give. Not the load's, which they may solve unalike."""
    errors = {}
    for definition in definitions(study):
        name = definition.name
        ours, theirs = (values[name].value if name in values else None for values in (quick, exact))
        if ours is not None and theirs is not None and definition.compared and not definition.needs_load:
            errors[name] = _error(ours, theirs, definition.floor(study.part) if definition.floor else None)
    return errors


def _load_differences(engine: Service, exact: Service) -> dict[str, float]:
    """In the reactions, the sag, the tilt and the deflection's largest component; linear, unless both followed it."""
    arms, linear = lever_arms(max(exact.part.body.size)), not _both_followed(engine, exact)
    ours, theirs = ((each.linear if linear else each.worst).applied for each in (engine, exact))
    first = exact.part.moving_port().name
    floors = _MINOR * abs(theirs.values / arms).max() * arms
    errors = {
        f"{port} " * (port != first) + f"reaction_{FORCES[axis]}": _error(
            ours.on(port)[axis], theirs.on(port)[axis], floors[axis]
        )
        for port, axis in exact.case.motions
    }
    quick, true = (moved for each in (engine, exact) if (moved := each.loosest.deflection(linear)))
    sizes = abs(true.values * arms)
    largest, floors = sizes.argmax(), _MINOR * sizes.max() / arms
    errors["deflection"] = _error(quick.flat[largest], true.flat[largest])
    sags, tilts = zip(
        *((each.furthest(each.sag, linear), each.furthest(each.tilt, linear)) for each in (engine, exact))
    )
    furthest = {"sag": _error(sags[0], sags[1], floors[Axis.X]), "tilt": _error(tilts[0], tilts[1], floors[Axis.RX])}
    # Two directions may be nearly as bad, and the solvers then choose differently.
    return furthest if exact.from_any_direction else errors | furthest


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
