"""Whether a part bears its `[load]` and its cases, in every state of its actuators."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from ..inputs.display import Display, significant
from ..inputs.findings import LEVELS, Finding
from ..inputs.loads import STEADY
from ..inputs.units import force_text
from .fatigue import RULE, soderberg_margin
from .load_checks import LoadChecks
from .service import Service
from .study import Study
from .travel import motion_unit

RULES = ("yield", "contact", "buckling")  # that have `margins`
_NOTABLE = 0.05  # a change in a frequency or a stroke that is worth a finding
_TRIFLING = 1e-4  # of a stack's blocking force: a pull that its own weight would outdo


def margins(service: Service) -> dict[str, float]:
    """By rule, as `LoadChecks` gives them, in the worst state."""
    if not service.solvable:
        return {"yield": -1.0}
    found = [LoadChecks(state).margins for state in service.states]
    return {rule: min(each[rule] for each in found if rule in each) for rules in found for rule in rules}


def findings(study: Study) -> Iterator[Finding]:
    """What several cases share is said once."""
    yield from unloaded_fatigue(study)
    names: dict[Finding, list[str]] = {}
    for each in study.under_each_load:
        assert each.loaded
        for finding in _of_a_load(each, each.loaded):
            names.setdefault(finding, []).append(each.loaded.name)
    yield from (in_cases(finding, cases) for finding, cases in names.items())


def in_cases(finding: Finding, names: list[str]) -> Finding:
    """Says which it is about, unless that is the `[load]` alone."""
    if names == [STEADY]:
        return finding
    listed = ", ".join(name if name == STEADY else repr(name) for name in names)
    return replace(finding, message=f"In {'cases' if len(names) > 1 else 'case'} {listed}: {finding.message}")


def of_each_input(study: Study, check: Callable[[Study], Iterable[Finding]]) -> Iterator[Finding]:
    """Where there are several, each finding says which it is about."""
    for each in study.inputs:
        which = f"At input {each.motion.drive.port!r}: " * (len(study.inputs) > 1)
        yield from (replace(finding, message=which + finding.message) for finding in check(each))


def _of_a_load(study: Study, service: Service) -> Iterator[Finding]:
    if not service.solvable:
        message = "The material gives no density, so no weight is checked, and there are no results; give one."
        yield Finding("warning", "no-density", message)
        service = Service(service.part, service.solver, service.given.replace(gravity=None))
    yield from load_findings(service)
    for stack, needed in service.preloads_needed():
        if needed > _TRIFLING * stack.actuator.blocking_force:
            message = (
                f"The load would pull on {stack.label}, so the part lifts off it, as the results have it. "
                f"Give it a preload of more than {force_text(significant(needed, 3))}."
            )
            yield Finding("warning", "lift-off", message)
    yield from fatigue_findings(service)
    if service.steady and service.holds:
        yield from _softening(service)
        yield from (finding for each in study.inputs if each.drive.is_driven for finding in _stroke(each, service))


def load_findings(service: Service) -> list[Finding]:
    states = sorted(service.states, key=lambda state: (state.holds, -state.stress))
    return _gravest(finding for state in states for finding in LoadChecks(state).findings)


def _gravest(found: Iterable[Finding]) -> list[Finding]:
    """One for each rule; the first of those that are equally grave."""
    by_rule: dict[str, Finding] = {}
    for finding in sorted(found, key=lambda finding: LEVELS.index(finding.level)):
        by_rule.setdefault(finding.rule, finding)
    return list(by_rule.values())


def _softening(service: Service) -> Iterator[Finding]:
    """The modes are those of the unloaded part, and a thrust or a high payload lowers them."""
    state = service.hardest.sprung
    if service.solver.costly or not (
        state.path and state.tangent and state.tangent.frequency and (unloaded := state.path.tangent(0).frequency)
    ):
        return
    if (ratio := state.tangent.frequency / unloaded) < 1 - _NOTABLE:
        message = (
            f"The modes leave out the load, which softens the part: the lowest frequency is {1 - ratio:.0%} lower "
            "under it. Design with loaded_frequency."
        )
        yield Finding("warning", "loaded-frequency", message, measured=ratio, limit=1 - _NOTABLE)


def _stroke(study: Study, service: Service) -> Iterator[Finding]:
    """A preload changes the shape of a bridge, and so its gain."""
    port, watched, way = study.motion.drive.port, study.drive.commanded, service.hardest
    found, linear = way.stroke(port, watched), way.stroke(port, watched, linear=True)
    if found and linear and abs(found / linear - 1) > _NOTABLE and way.before_stroke.case.acts:
        show, unit = Display.of(study.part.body.size), motion_unit(watched.axis)
        message = (
            f"With the load and the preload in place, the stroke from {port!r} is {show.text(found, unit)}, where "
            f"linear theory gives about {show.text(linear, unit)}."
        )
        yield Finding("warning", "nonlinear", message, measured=found, limit=linear)


def unloaded_fatigue(study: Study) -> Iterator[Finding]:
    """A stack's stroke alone is not checked as a load, but it still tires the part."""
    if study.service and not study.loaded:
        yield from fatigue_findings(study.service)


def fatigue_findings(service: Service) -> Iterator[Finding]:
    """Only the strokes are known to repeat."""
    if not service.powered:
        return
    (mean, amplitude), safety = service.cycle, service.part.safety_factor
    if (margin := soderberg_margin(service.part, mean, amplitude).value) and margin < safety:
        message = (
            f"The stroke cycles the stress by ±{amplitude:.3g} MPa about {mean:.3g} MPa. That is a margin of "
            f"{margin:.3g} in fatigue, {RULE}, and the safety factor is {safety:g}; use less stroke or less preload"
            f"{'.' if service.steady else ', or set powered = false if the stack is idle in this case.'}"
        )
        yield Finding("warning", "fatigue", message, measured=float(margin), limit=safety)
