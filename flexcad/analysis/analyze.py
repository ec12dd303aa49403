"""Gathers a part's datasheet from its solvers and its process's rules."""

from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace

from ..fabrication.checks import check
from ..fabrication.suitability import suitability
from ..fea.job import TIME_LIMIT, FeaError, Job
from ..fea.solver import FiniteElements
from ..inputs.arrays import Array
from ..inputs.findings import LEVELS, Finding
from ..mechanics.load_case import LoadCase
from ..parts.base.part import Part, expect_part
from ..parts.base.traits import BeamModel, Caveats
from . import model_limits
from .as_made import AsMade
from .definition import evaluate
from .load_checks import LoadChecks
from .measure import published
from .report import FeaResults, Report, ShownLoad
from .study import Study, fea_job, finite_elements
from .travel import Travel
from .verification import disagreements, stress_ratio


def analyze(part: Part, fea: bool = False, *, time_limit: float = TIME_LIMIT) -> Report:
    """The datasheet. `fea` adds 3-D finite elements; if they fail or pass `time_limit` seconds, a finding says so.

    A part with no beam network is always solved by finite elements, and their failure is then an error.
    """
    with start_fea(expect_part(part), fea, time_limit) as job:
        return make_report(part, job)


def start_fea(part: Part, wanted: bool, time_limit: float) -> AbstractContextManager[Job | None]:
    """Solves in the background, from entering the `with` block."""
    return fea_job(part, time_limit) if wanted or not isinstance(part, BeamModel) else nullcontext()


def make_report(part: Part, job: Job | None, other_findings: Iterable[Finding] = ()) -> Report:
    """`job` is from `start_fea`."""
    if isinstance(part, BeamModel):
        engine = Study(part, part.engine)
        report = _verified(_report(engine, other_findings), engine, job)
    else:
        assert job is not None
        solver = finite_elements(part, job)
        exact = Study(part, solver)
        fea = _fea_results(exact, solver, exact.large_deflection.plotted)
        findings = [*other_findings, *model_limits.of_the_mesh(fea.error_estimate)]
        report = replace(_report(exact, findings), fea=fea)
    return replace(report, findings=sorted(report.findings, key=lambda finding: LEVELS.index(finding.level)))


def _report(study: Study, other_findings: Iterable[Finding]) -> Report:
    part, results, plotted = study.part, evaluate(study), study.large_deflection.plotted
    as_made = AsMade(part) if isinstance(part, BeamModel) else None
    hinges = part.network.hinges if isinstance(part, BeamModel) else {}
    return Report(
        compliance=study.compliance.matrix,
        deflection=_deflection(study),
        results=results,
        part=part,
        curves=plotted.curves,
        tolerances=as_made.bands(results) if as_made else {},
        published=published(part),
        findings=[*_findings(study, as_made), *other_findings],
        sense=plotted.sense,
        obstacle=study.obstacle,
        motion=study.motion,
        curves_are_linear=plotted.path is None,
        hinge_centres={name: hinge.centre for name, hinge in hinges.items()},
    )


def _deflection(study: Study) -> Array | None:
    return study.loaded.deflection if study.loaded and study.loaded.holds else None


def _findings(study: Study, as_made: AsMade | None) -> Iterator[Finding]:
    part = study.part
    yield from suitability(part.process, part.material)
    yield from check(part.exported_body, part.process, part.anchors())
    if study.loaded:
        yield from LoadChecks(study.loaded).findings
    yield from study.large_deflection.findings()
    if as_made:
        yield from as_made.findings()
    yield from part.material.findings()
    yield from model_limits.of_the_part(part)
    if isinstance(part, Caveats):
        yield from part.findings()
    if study.drive.actuator:
        yield from study.drive.actuator.findings()
    yield from study.drive.findings()


def _verified(report: Report, engine: Study, job: Job | None) -> Report:
    """With the job's results, or with the reason that there are none."""
    if job is None:
        note = Finding("note", "unverified", "This datasheet is unverified: finite elements were not run.")
        return replace(report, findings=[*report.findings, note])
    try:
        solver = finite_elements(report.part, job)
    except FeaError as error:
        warning = Finding("warning", "unverified", f"This datasheet is unverified: {error}.")
        return replace(report, findings=[*report.findings, warning])
    exact = Study(report.part, solver, stability=engine)
    fea = replace(
        _fea_results(exact, solver, engine.large_deflection.plotted), stress_ratio=stress_ratio(engine, exact)
    )
    findings = [*disagreements(report, fea, engine, exact), *model_limits.of_the_mesh(fea.error_estimate)]
    return replace(report, fea=fea, findings=[*report.findings, *findings])


def _fea_results(study: Study, solver: FiniteElements, plotted: Travel) -> FeaResults:
    solution = solver.solution
    return FeaResults(
        compliance=study.compliance.matrix,
        deflection=_deflection(study),
        results=evaluate(study),
        error_estimate=solution.error_estimate,
        unknowns=solution.unknowns,
        surface=solution.surface,
        shown=_shown_load(study, plotted.sense * float(plotted.driven[-1])),
    )


def _shown_load(study: Study, drive: float) -> ShownLoad | None:
    """The part's own load if it has one, or else the end of the curves."""
    if study.loaded and study.loaded.linear.loads.values.any():
        return ShownLoad(study.loaded.linear, None)
    return ShownLoad(study.solver.respond(LoadCase.driving(study.motion, drive)), drive) if drive else None
