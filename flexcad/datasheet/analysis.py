"""Gathers a part's datasheet from the analytic engine, the process's rules and finite elements."""

from collections.abc import Callable, Collection, Iterator

from ..errors import InputError, unknown
from ..fabrication.checks import check
from ..fabrication.suitability import suitability
from ..fea.job import TIME_LIMIT
from ..fea.problem import MODES
from ..findings import Finding, Values
from ..parts.part import Part, expect_part
from ..parts.results import TRAVELS, frequencies
from . import as_made, loaded
from .buckling import buckling
from .nonlinear import LargeDeflection
from .report import Report
from .verification import fea_job, unverified, verified


def analyze(part: Part, fea: bool = False, *, time_limit: float = TIME_LIMIT) -> Report:
    """The datasheet. `fea` adds 3-D finite elements; if they fail or pass `time_limit` seconds, a finding says so."""
    expect_part(part)
    if not fea:
        return unverified(analytic_report(part), "finite elements were not run")
    with fea_job(part, time_limit) as job:
        return verified(analytic_report(part), job)


def analytic_report(part: Part) -> Report:
    response = part.response()
    linear, load = part.results(response), loaded.apply(part)
    large, tolerances = LargeDeflection(part, linear), as_made.tolerance_bands(part)
    findings = [
        *suitability(part.process, part.material),
        *check(part.exported_body, part.process, part.anchors()),
        *load.findings,
        *large.findings(),
        *as_made.findings(part, tolerances),
        *part.material.findings(),
        *_out_of_range(part),
        *part.findings(),
    ]
    results = large.within_reach(linear) | _analytic_frequencies(part) | buckling(part) | large.results() | load.results
    return Report(
        response.compliance,
        load.deflection,
        results,
        part,
        large.plotted.curves,
        # The band of a travel that an obstacle ends would be the clearance's, which is not known.
        {name: band for name, band in tolerances.items() if results[name] is linear[name]},
        part.published(),
        findings,
        sense=large.plotted.sense,
        obstacle=large.obstacle,
    )


def measure(part: Part, wanted: Collection[str], obstacles: bool = True) -> Values:
    """The analytic results, stopping as soon as those `wanted` are among them. A published one is "paper.name".

    Without `obstacles` it is several times as quick, but the travel runs on through a collision or a snap.
    """
    values = part.results(part.response())
    large = LargeDeflection(part, values)
    if obstacles and set(TRAVELS) & set(wanted):
        values = large.within_reach(values)
    stages: list[Callable[[Part], Values]] = [
        lambda part: {
            f"{paper}.{name}": item for paper, items in part.published().items() for name, item in items.items()
        },
        _analytic_frequencies,
        buckling,
        lambda part: large.results(),
        lambda part: loaded.apply(part).results,
    ]
    for stage in stages:
        if not values.keys() >= set(wanted):
            values = values | stage(part)
    return values


def result_units(part: Part, names: Collection[str]) -> dict[str, str]:
    """The unit of each of these results. Refuses one that the part does not have."""
    values = measure(part, names, obstacles=False)
    for name in names:
        if name not in values and not part.load and name in loaded.RESULTS:
            raise InputError(f"the result {name!r} is that of a load; add a [load] table")
        if name not in values:
            raise unknown("result", name, values)
    return {name: values[name].unit for name in names}


def _analytic_frequencies(part: Part) -> Values:
    return frequencies(part.material.density, part.network.eigenvalues(MODES)) if part.material.density else {}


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
            "Stiffness and frequencies, by both solvers, are those of links without holes."
        )
        yield Finding("warning", "release-holes", message)
