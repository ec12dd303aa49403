"""Checks a datasheet by finite elements."""

from collections.abc import Iterator
from dataclasses import replace

from ..fea.job import TIME_LIMIT, FeaError, Job
from ..fea.problem import MODES, Problem, Solution
from ..findings import LEVELS, Finding
from ..parts.motion import Response
from ..parts.part import Part
from ..parts.results import SINGULAR, frequencies
from . import loaded
from .report import FeaResults, Report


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
        deflection, applied, loads = loaded.linear_response(part, part.load, compliance)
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
    return _with(replace(report, fea=fea), *_disagreements(report, fea))


def unverified(report: Report, why: str) -> Report:
    return _with(report, Finding("note", "unverified", f"This datasheet is unverified: {why}."))


def _disagreements(report: Report, fea: FeaResults) -> Iterator[Finding]:
    for name, allowed in report.part.accuracy.items():
        exact = getattr(fea, name, None)
        if exact and abs(difference := getattr(report, name) / exact - 1) > allowed:
            message = (
                f"The analytic {name.replace('_', ' ')} differs from the finite "
                f"elements by {difference:+.1%}, more than "
                f"its stated {allowed:.0%}. Use the finite-element value."
            )
            yield Finding("warning", "fea-difference", message, measured=abs(difference), limit=allowed)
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
