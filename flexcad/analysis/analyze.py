"""Gathers a part's datasheet from its solvers and its process's rules."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from functools import partial
from typing import Literal, TypeAlias, TypedDict

from ..fabrication.checks import check
from ..fabrication.suitability import suitability
from ..fea.accuracy import Accuracy, to_accuracy
from ..fea.job import TIME_LIMIT, FeaError, Job
from ..fea.solver import FiniteElements
from ..geometry.ports import freedoms
from ..inputs.arrays import Array
from ..inputs.errors import InputError, quote
from ..inputs.findings import LEVELS, Finding, Values
from ..mechanics.load_case import LoadCase
from ..mechanics.solver import ModeShapes
from ..parts.base.part import Part, expect_part
from ..parts.base.traits import BeamModel, Caveats, Sourced
from . import etched, model_limits, mounting, review, scope, service_checks
from .as_made import AsMade, toleranced_results
from .definition import evaluate, evaluate_case
from .measure import published
from .modes import DRAWN, FrequencyResponse, Mode, frequency_response, named
from .offsets import Offsets
from .report import BuckledShape, CaseResults, FeaResults, Report, ShownLoad
from .service_checks import of_each_input
from .shapes import shapes
from .study import Study, fea_problem, finite_elements
from .travel import Travel
from .verification import buckling_ratios, disagreements, stress_ratios
from .working_necks import working_necks

Fea: TypeAlias = bool | Literal["nonlinear"]


def analyze(
    part: Part,
    fea: Fea = False,
    *,
    accuracy: Accuracy = None,
    time_limit: float = TIME_LIMIT,
    progress: Callable[[str], None] = lambda step: None,
) -> Report:
    """The datasheet. `fea` adds 3-D finite elements; if they fail or pass `time_limit` seconds, a finding says so.

    They refine until their error estimate is within `accuracy`, such as 0.005 or "0.5%"; it is 1% by default.
    With "nonlinear" they follow the loads and the travel at large deflection too, which may take minutes.
    A part with no beam network is always solved by finite elements, and their failure is then an error.
    """
    nonlinear = is_nonlinear(fea)
    with start_fea(expect_part(part), bool(fea), accuracy, time_limit) as job:
        return make_report(part, job, nonlinear=nonlinear, progress=progress)


def is_nonlinear(fea: Fea) -> bool:
    if isinstance(fea, str) and fea != "nonlinear":
        raise InputError(f'fea: must be True, False or "nonlinear", not {quote(fea)}')
    return fea == "nonlinear"


def start_fea(part: Part, wanted: bool, accuracy: Accuracy, time_limit: float) -> AbstractContextManager[Job | None]:
    """Solves in the background, from entering the `with` block."""
    wanted = wanted or not isinstance(part, BeamModel)
    accuracy = to_accuracy(accuracy, wanted)
    return Job(fea_problem(part, accuracy), time_limit) if wanted else nullcontext()


def make_report(
    part: Part,
    job: Job | None,
    other_findings: Iterable[Finding] = (),
    nonlinear: bool = False,
    progress: Callable[[str], None] = lambda step: None,
    meanwhile: Callable[[Report], None] = lambda report: None,
) -> Report:
    """`job` is from `start_fea`. `meanwhile` gets the report's own column, before any wait for a check of it."""
    if isinstance(part, BeamModel):
        solve = partial(finite_elements, part, job, nonlinear, progress) if job else None
        engine = Study(part, part.engine)
        meanwhile(report := _report(engine, other_findings))
        report = _verified(report, engine, solve, nonlinear)
    else:
        assert job
        report = _by_finite_elements(part, job, other_findings, nonlinear, progress)
        meanwhile(report)
    return replace(report, findings=sorted(report.findings, key=lambda finding: LEVELS.index(finding.level)))


def _by_finite_elements(
    part: Part, job: Job, other_findings: Iterable[Finding], nonlinear: bool, progress: Callable[[str], None]
) -> Report:
    solver = finite_elements(part, job, nonlinear, progress)
    exact = Study(part, solver)
    fea = _fea_results(exact, solver, exact.large_deflection.plotted)
    findings = [*model_limits.of_the_mesh(solver.solution.effort), *scope.findings(exact, solver, nonlinear)]
    findings += mounting.of_the_mesh(exact, solver)
    findings += [each.collision.finding for each in exact.inputs if each.collision]
    report = _report(exact, [*other_findings, *findings, *model_limits.of_sharp_corners(exact, fea.surface)])
    drawn = toleranced_results(Study(part, solver, obstacles=False))
    job.stop()  # which frees its memory for the next
    progress("the tolerance band, by finite elements")
    offsets = Offsets(part, drawn, job.problem, solver.solution.effort.memory, job.time_left)
    return replace(
        report,
        fea=fea,
        necks=working_necks(exact, fea.surface) if isinstance(part, Sourced) else [],
        tolerances={name: band for name, band in offsets.bands.items() if report.results[name] == drawn[name]},
        findings=[*report.findings, *offsets.findings()],
    )


class _Column(TypedDict):
    """What each solver gives."""

    compliance: Array
    deflection: Array | None
    results: Values
    cases: dict[str, CaseResults]
    governing_case: str | None
    modes: list[Mode] | None
    installed_modes: list[Mode] | None
    installed_compliance: Array | None
    mode_shapes: ModeShapes | None
    buckled: BuckledShape | None


def _column(study: Study) -> _Column:
    part, installed_modes = study.part, study.installed_modes
    shown = [freedom for port in part.ports[1:] for freedom in freedoms(port.name)]
    installed = study.compliance.sprung([stack.spring for stack in part.stacks])
    deflection = _deflection(study) if part.load else None
    return _Column(
        compliance=study.compliance.among(shown),
        deflection=None if deflection is None else deflection[part.moving_port().name],
        results=evaluate(study),
        cases={name: CaseResults(evaluate_case(case), _deflection(case)) for name, case in study.cases.items()},
        governing_case=study.governing.loaded.name if study.governing and study.governing.loaded else None,
        modes=named(part, study.modes, study.compliance) if study.modes else None,
        installed_modes=named(part, installed_modes, installed) if installed_modes and part.stacks else None,
        installed_compliance=installed.among(shown) if part.stacks else None,
        mode_shapes=installed_modes.shapes(DRAWN) if installed_modes else None,
        buckled=min(_buckled(study), key=lambda each: each.factor, default=None),
    )


def _buckled(study: Study) -> Iterator[BuckledShape]:
    for service in study.solved_services:
        found = service.stability and service.stability.buckling
        if found and found.shape and found.factor < study.part.safety_factor:
            yield BuckledShape(service.name, found.factor, found.shape())


def _deflection(study: Study) -> dict[str, Array] | None:
    moved = study.loaded.deflection if study.loaded else None
    return {port.name: moved.on(port.name) for port in study.part.ports[1:]} if moved else None


def _report(study: Study, other_findings: Iterable[Finding]) -> Report:
    part, column, plotted = study.part, _column(study), study.large_deflection.plotted
    as_made = AsMade(part) if isinstance(part, BeamModel) else None
    hinges = part.network.hinges if isinstance(part, BeamModel) else {}
    return Report(
        **column,
        part=part,
        curves=plotted.curves,
        tolerances=as_made.bands(column["results"]) if as_made else {},
        published=published(part),
        findings=[*_findings(study, as_made), *other_findings],
        sense=plotted.sense,
        obstacle=study.obstacle,
        motion=study.motion,
        curves_are_linear=plotted.path is None,
        support_curves=study.large_deflection.support.curves,
        snap_curves=study.large_deflection.snap.curves if study.large_deflection.snap else {},
        hinge_centres={name: hinge.centre for name, hinge in hinges.items()},
        frequency_response=dict(_frequency_responses(study)),
        actuation=list(model_limits.actuation(part)),
        shapes=shapes(study, column["mode_shapes"], column["installed_modes"] or column["modes"] or []),
    )


def _frequency_responses(study: Study) -> Iterator[tuple[str, FrequencyResponse]]:
    for drive in (each.drive for each in study.inputs if each.drive.is_driven):
        if study.installed_modes:
            loads, static = drive.command()
            yield drive.motion.drive.port, frequency_response(study.installed_modes, loads, drive.commanded, static)


def _findings(study: Study, as_made: AsMade | None) -> Iterator[Finding]:
    part = study.part
    yield from suitability(part.process, part.material)
    yield from check(part.exported_body, part.process, part.anchors())
    yield from service_checks.findings(study)
    yield from of_each_input(study, lambda each: each.large_deflection.findings())
    yield from review.findings(study)
    if as_made:
        yield from as_made.findings()
    yield from part.parameter_findings()
    yield from part.material.findings()
    yield from model_limits.of_the_part(part)
    yield from etched.findings(study)
    yield from mounting.of_the_engine(part)
    if isinstance(part, Caveats):
        yield from part.findings()
    for index, payload in enumerate(part.payload):
        port = part.moving_port(payload.port)
        turns = any(motion.watched.port == port.name and motion.watched.axis.turns for motion in part.motions)
        yield from payload.findings(f"payload[{index}]", port, turns, max(part.body.size))
    for key, actuator in part.all_actuators().items():
        yield from actuator.findings(key)
    yield from of_each_input(study, lambda each: each.drive.findings())


def _verified(report: Report, engine: Study, solve: Callable[[], FiniteElements] | None, nonlinear: bool) -> Report:
    """With the finite elements' results, or with the reason that there are none."""
    if solve is None:
        note = Finding("note", "unverified", "This datasheet is unverified: finite elements were not run.")
        return replace(report, findings=[*report.findings, note])
    try:
        solver = solve()
    except FeaError as error:
        warning = Finding("warning", "unverified", f"This datasheet is unverified: {error}.")
        return replace(report, findings=[*report.findings, warning])
    exact = Study(report.part, solver, stability=engine)
    fea = _fea_results(exact, solver, engine.large_deflection.plotted)
    fea = replace(fea, stress_ratios=stress_ratios(engine, exact), buckling_ratios=buckling_ratios(engine, exact))
    findings = [*disagreements(report, fea, engine, exact), *model_limits.of_the_mesh(solver.solution.effort)]
    findings += [*mounting.of_the_mesh(exact, solver), *scope.findings(engine, solver, nonlinear)]
    return replace(report, fea=fea, findings=[*review.decided(report.findings, engine, exact), *findings])


def _fea_results(study: Study, solver: FiniteElements, plotted: Travel) -> FeaResults:
    solution = solver.solution
    return FeaResults(
        **_column(study),
        error_estimate=solution.error_estimate,
        unknowns=solution.effort.unknowns,
        checked=scope.checked(study),
        surface=solution.surface,
        shown=_shown_load(study, plotted.sense * float(plotted.driven[-1])),
    )


def _shown_load(study: Study, drive: float) -> ShownLoad | None:
    """The load that governs, if the part has one, or else the end of the curves."""
    loaded = study.governing.loaded if study.governing else None
    if loaded and loaded.solvable and loaded.linear.all_loads.any():
        return ShownLoad(loaded.linear, None, loaded.name)
    return ShownLoad(study.solver.respond(LoadCase.driving(study.motion, drive)), drive) if drive else None
