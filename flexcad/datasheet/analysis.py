"""Gathers a part's datasheet from the analytic engine, the process's rules and finite elements."""

import math
from collections.abc import Callable, Collection, Iterator
from dataclasses import replace

from ..arrays import Array
from ..errors import InputError, unknown
from ..fabrication.checks import check
from ..fabrication.tolerance import Band, Tolerance, bands
from ..fea.job import TIME_LIMIT, FeaError, Job
from ..fea.problem import MODES, Problem, Solution
from ..findings import LEVELS, Finding, Value, Values
from ..geometry.bodies import Extrusion
from ..parts.motion import Response
from ..parts.part import Part
from ..parts.results import SINGULAR
from . import loaded
from .report import FeaResults, Report
from .travel import Travel, buckling

_FREQUENCIES = ("first_frequency", "second_frequency", "third_frequency")
_TOLERANCED = ("rotational_stiffness", "stiffness", "amplification", "input_stiffness", "output_stiffness", "travel")


def analyze(part: Part, fea: bool = False, *, time_limit: float = TIME_LIMIT) -> Report:
    """The datasheet. `fea` adds 3-D finite elements; if they fail or pass `time_limit` seconds, a finding says so."""
    if not isinstance(part, Part):
        raise InputError(f"analyze takes a part, not a {type(part).__name__}; read a spec with flexcad.load first")
    if not fea:
        return unverified(analytic_report(part), "finite elements were not run")
    with fea_job(part, time_limit) as job:
        return verified(analytic_report(part), job)


def analytic_report(part: Part) -> Report:
    response = part.response()
    linear, load = part.results(response), loaded.apply(part)
    travel = Travel(part, linear)
    findings = [
        *check(part.exported_body, part.process, part.anchors()),
        *load.findings,
        *travel.findings(),
        *part.material.findings(),
        *_out_of_range(part),
        *part.findings(),
    ]
    results = linear | _analytic_frequencies(part) | buckling(part) | travel.results() | load.results
    return Report(
        response.compliance,
        load.deflection,
        results,
        part,
        travel.curves(),
        tolerance_bands(part),
        part.published(),
        findings,
    )


def measure(part: Part, wanted: Collection[str]) -> Values:
    """The analytic results, stopping as soon as those `wanted` are among them. A published one is "paper.name"."""
    values = part.results(part.response())
    stages: list[Callable[[Part], Values]] = [
        lambda part: {
            f"{paper}.{name}": item for paper, items in part.published().items() for name, item in items.items()
        },
        _analytic_frequencies,
        buckling,
        lambda part: Travel(part, values).results(),
        lambda part: loaded.apply(part).results,
    ]
    for stage in stages:
        if not values.keys() >= set(wanted):
            values = values | stage(part)
    return values


def result_units(part: Part, names: Collection[str]) -> dict[str, str]:
    """The unit of each of these results. Refuses one that the part does not have."""
    values = measure(part, names)
    for name in names:
        if name not in values:
            raise unknown("result", name, values)
    return {name: values[name].unit for name in names}


def _analytic_frequencies(part: Part) -> Values:
    return _frequencies(part, part.network.eigenvalues(MODES)) if part.material.density else {}


def _frequencies(part: Part, eigenvalues: Array) -> Values:
    density = (part.material.density or 0) * 1e-12  # in tonnes per cubic millimetre, to go with N and mm
    return {
        name: Value(math.sqrt(value / density) / (2 * math.pi), "Hz")
        for name, value in zip(_FREQUENCIES, eigenvalues)
        if density
    }


def tolerance_bands(part: Part) -> dict[str, Band]:
    body = part.body
    rules = part.process.rules(body.profiles[0].height)

    def size(keys: list[str]) -> float:
        is_depth = isinstance(body, Extrusion) and keys == [part.depth_key]
        return rules.depth_tolerance if is_depth else rules.tolerance

    def key_results(variant: Part) -> dict[str, float]:
        values = variant.results(variant.response())
        return {name: float(values[name].value) for name in _TOLERANCED if name in values and values[name].value}

    return bands(part, {name: Tolerance(keys, size(keys)) for name, keys in part.toleranced().items()}, key_results)


def _out_of_range(part: Part) -> Iterator[Finding]:
    ranges = part.ranges().items()
    outside = [
        f"{name} is {value:.3g} (measured from {low:g} to {high:g})"
        for name, (value, low, high) in ranges
        if not low * 0.999 <= value <= high * 1.001
    ]
    if outside:
        message = (
            f"The analytic engine's accuracy was not measured here: {'; '.join(outside)}. Rely on the finite elements."
        )
        yield Finding("warning", "accuracy-range", message)
    if part.exported_body is not part.body:
        lighter = 1 - part.exported_body.volume / part.body.volume
        message = (
            f"Release holes take {lighter:.0%} of the mass, and the mass shown counts them. "
            "Stiffness and frequencies, by both "
            "solvers, are those of links without holes."
        )
        yield Finding("warning", "release-holes", message)


def fea_job(part: Part, time_limit: float = TIME_LIMIT) -> Job:
    modes = MODES if part.material.density else 0
    return Job(Problem(part.body, part.ports, part.material.elasticity(), modes), time_limit)


def fea_results(part: Part, solution: Solution) -> FeaResults:
    compliance, surface = solution.compliance, solution.surface
    stress, singular = max(surface.peak(motion.loads(compliance)) for motion in part.motions)
    results = part.results(Response(compliance, part.volume, stress, singular)) | _frequencies(
        part, solution.eigenvalues
    )
    deflection = None
    if part.load:
        deflection, loads = loaded.linear_response(part, part.load, compliance)
        stress, singular = surface.peak(loads)
        results |= loaded.margin(part, None, SINGULAR) if singular and stress else loaded.margin(part, stress, "linear")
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
