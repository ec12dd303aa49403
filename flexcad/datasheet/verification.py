"""Checks a datasheet by finite elements."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..fea.job import TIME_LIMIT, FeaError, Job
from ..fea.problem import MODES, Problem, Solution
from ..findings import LEVELS, Finding, Value
from ..parts.motion import Response
from ..parts.part import Part
from ..parts.results import SINGULAR, frequencies, stroke_findings
from . import loaded
from .report import FeaResults, Report
from .travel import within_reach

_USUAL = 0.1  # the difference that is worth a finding, for a result that has no stated accuracy
_STRAY = 0.05  # of the output's motion: a parasitic one is compared as if it were at least this large


def fea_job(part: Part, time_limit: float = TIME_LIMIT) -> Job:
    modes = MODES if part.material.density else 0
    return Job(Problem(part.body, part.ports, part.material.elasticity(), modes), time_limit)


def fea_results(part: Part, solution: Solution) -> FeaResults:
    compliance, surface = solution.compliance, solution.surface
    stress, singular = max(surface.peak(motion.loads(compliance)) for motion in part.motions)
    results = part.results(Response(compliance, part.volume, stress, singular)) | frequencies(
        part.material.density, solution.eigenvalues
    )
    deflection = None
    if part.load:
        deflection, applied, loads = part.linear_response(part.load, compliance)
        stress, singular = surface.peak(loads)
        results |= loaded.margin(part, None, SINGULAR) if singular and stress else loaded.margin(part, stress, "linear")
        results |= loaded.reactions(part.load, applied)
    return FeaResults(compliance, deflection, results, solution.error_estimate, solution.unknowns, surface)


def verified(report: Report, job: Job) -> Report:
    """The report with the job's results, or with the reason that there are none."""
    try:
        fea = fea_results(report.part, job.result())
    except FeaError as error:
        return _with(report, Finding("warning", "unverified", f"This datasheet is unverified: {error}."))
    stroke = _worse(report, stroke_findings(fea.results, report.part.safety_factor))
    # The finite elements know nothing of contact or stability.
    fea = replace(fea, results=within_reach(fea.results, report.obstacle))
    if "load_held" in report.results:
        fea = replace(fea, results=fea.results | {"margin": report.results["margin"]})
    return _with(replace(report, fea=fea), *_load_findings(report, fea), *stroke, *_disagreements(report, fea))


def unverified(report: Report, why: str) -> Report:
    return _with(report, Finding("note", "unverified", f"This datasheet is unverified: {why}."))


def stress_ratio(part: Part, fea: FeaResults) -> float:
    """The load's peak stress by finite elements over the engine's, with both linear."""
    if not part.load:
        return 1.0
    network = part.network
    exact, _ = fea.surface.peak(part.linear_response(part.load, fea.compliance).loads)
    quick = network.stresses(network.forces(part.linear_response(part.load, network.compliance).loads)).max()
    return float(exact / quick) if quick else 1.0


def _load_findings(report: Report, fea: FeaResults) -> Iterator[Finding]:
    """The margin. Only the engine follows large deflection, so its stress is scaled to the finite elements'."""
    part, ratio = report.part, stress_ratio(report.part, fea)
    if not part.load or not (stress := report.load_stress):
        return
    yield from _worse(report, loaded.yield_findings(part, stress * ratio))
    if abs(ratio - 1) > _USUAL:
        margins = f", and a margin of {report.margin / ratio:.3g}, not {report.margin:.3g}" if report.margin else ""
        message = (
            f"The finite elements give the load {ratio:.3g} times the analytic stress: {stress * ratio:.4g} MPa"
            f"{margins}. Use the finite-element value."
        )
        yield Finding("warning", "fea-difference", message, measured=abs(ratio - 1), limit=_USUAL)


def _worse(report: Report, findings: Iterator[Finding]) -> Iterator[Finding]:
    """The finite elements' findings that the engine did not make, or made more mildly."""
    for finding in findings:
        grave = LEVELS[: LEVELS.index(finding.level) + 1]
        if not any(known.rule == finding.rule and known.level in grave for known in report.findings):
            yield replace(finding, message=f"By finite elements, {finding.message[0].lower()}{finding.message[1:]}")


def _differences(part: Part, report: Report, fea: FeaResults) -> dict[str, float]:
    """For each result that both solvers give, the analytic one's relative error, with both linear."""
    size = max(part.body.size)
    quick, exact = dict(report.results), dict(fea.results)
    floors = {"parasitic_ratio": _STRAY, "output_tilt": _STRAY / size}
    if part.load:
        del exact["margin"], exact["load_stress"]  # they have a finding of their own
        linear, true = (part.linear_response(part.load, solver.compliance) for solver in (report, fea))
        quick |= loaded.reactions(part.load, linear.applied)
        # A component that is small beside the others may differ many times over, and not matter.
        arms = np.repeat([1, size], 3)
        largest = abs(true.applied / arms).max()
        floors |= {name: item.value for name, item in loaded.reactions(part.load, _STRAY * largest * arms).items()}
        axis = int(abs(true.deflection * arms).argmax())
        quick["deflection"], exact["deflection"] = (Value(each.deflection[axis], "") for each in (linear, true))
    return {
        name: float(abs(quick[name].value) - abs(item.value) if name in floors else quick[name].value - item.value)
        / scale
        for name, item in exact.items()
        if item.value is not None and name in quick and quick[name].value is not None
        if (scale := max(abs(item.value), floors[name]) if name in floors else item.value)
    }


def _disagreements(report: Report, fea: FeaResults) -> Iterator[Finding]:
    stated, differences = report.part.accuracy, _differences(report.part, report, fea)
    for name, allowed in stated.items():
        if abs(difference := differences.get(name, 0.0)) > allowed:
            message = (
                f"The analytic {name.replace('_', ' ')} differs from the finite elements by {difference:+.1%}, more "
                f"than its stated {allowed:.0%}. Use the finite-element value."
            )
            yield Finding("warning", "fea-difference", message, measured=abs(difference), limit=allowed)
    others = {name: found for name, found in differences.items() if name not in stated and abs(found) > _USUAL}
    if others:
        listed = ", ".join(f"{name.replace('_', ' ')} {found:+.0%}" for name, found in others.items())
        message = f"These analytic results differ from the finite elements: {listed}. Use the finite-element values."
        yield Finding("warning", "fea-difference", message, measured=max(map(abs, others.values())), limit=_USUAL)
    if fea.error_estimate > 0.05:
        yield Finding(
            "warning",
            "fea-error",
            f"The finite elements may be off by {fea.error_estimate:.0%}: their two solves differ by that much.",
        )


def _with(report: Report, *findings: Finding) -> Report:
    return replace(
        report, findings=sorted([*report.findings, *findings], key=lambda finding: LEVELS.index(finding.level))
    )
