"""What the part's `[load]`, or one of its cases, does to it. Each case has these results too."""

import functools
import math
from collections.abc import Callable, Iterator

from ...geometry.axes import Axis
from ...geometry.ports import Freedom, PortVector
from ...inputs.loads import FORCES, MOTIONS
from ...inputs.names import name_key
from ..answer import NO_DENSITY, NO_STRENGTH, SINGULAR, Answer
from ..definition import Result, define, repeated, result
from ..fatigue import RULE, soderberg_margin
from ..loaded import Loaded
from ..service import Service
from ..study import Study
from ..travel import load_unit, stiffness_unit
from .strength import travel_unit

_NO_EQUILIBRIUM = Answer(None, "no equilibrium")
_Found = Answer | float | None


def _of_the_load(compute: Callable[[Study, Service], _Found]) -> Callable[[Study], _Found]:
    """A part with no load has no such result, and one whose weight is not known has no value for it."""

    @functools.wraps(compute)
    def checked(study: Study) -> _Found:
        if not study.loaded:
            return None
        return compute(study, study.loaded) if study.loaded.solvable else NO_DENSITY

    return checked


@result("MPa", needs_load=True)
@_of_the_load
def load_stress(study: Study, loaded: Service) -> Answer:
    """The peak von Mises stress under the load, with the actuators' preloads and the worst of their strokes."""
    if not loaded.holds:
        return _NO_EQUILIBRIUM
    worst = loaded.worst
    if worst.linear.singular and worst.stress:
        return SINGULAR
    theory = "at large deflection" if worst.path else "linear"
    return Answer(worst.stress, f"{theory}, with the shock {_along(worst)}" if loaded.from_any_direction else theory)


def _along(state: Loaded) -> str:
    size = math.hypot(*state.case.gravity) or 1
    return f"along ({', '.join(f'{round(each / size, 2) + 0.0:g}' for each in state.case.gravity)})"


@result("", headline="load", needs_load=True)
@_of_the_load
def margin(study: Study, loaded: Service) -> Answer:
    """The yield strength over the load's stress. There is none if the part buckles or snaps through under it."""
    stress = load_stress(study) if study.load_holds else _NO_EQUILIBRIUM
    assert isinstance(stress, Answer)
    if not (strength := study.part.material.yield_strength):
        return NO_STRENGTH
    if stress.value == 0:
        return Answer(None, "the load gives no stress", at_least=math.inf)
    return Answer(stress.value and strength / stress.value, f"yield over the load's stress; {stress.note}")


@result("", headline="load", needs_load=True)
@_of_the_load
def buckling_factor(study: Study, loaded: Service) -> Answer | None:
    """The least positive multiple of the load, with any preloads and strokes, at which it buckles in any direction."""
    if not (found := loaded.stability):
        return None
    if math.isfinite(found.buckling.factor):
        return Answer(found.buckling.factor, "by linear theory" if found.is_linear else "at large deflection")
    return Answer(None, "it does not buckle", at_least=found.up_to)


@result("", headline="load", needs_load=True)
def fatigue_margin(study: Study) -> Answer | None:
    """By Soderberg's rule: over the actuators' strokes with the load in place, or else as the load comes and goes."""
    if not (service := study.service):
        return None
    if not service.solvable:
        return NO_DENSITY
    if not study.load_holds:
        return _NO_EQUILIBRIUM
    if service.linear.singular and service.linear.stress:
        return SINGULAR
    found = soderberg_margin(study.part, *service.cycle)
    cycle = "over the stroke" if service.powered else "as the load comes and goes"
    return found if found.value is None else Answer(found.value, f"{RULE}, {cycle}")


@result("mm", note="of a payload's centre, or of a port's face", needs_load=True)
@_of_the_load
def sag(study: Study, loaded: Service) -> _Found:
    """The furthest that the load moves a payload's centre of mass, or the middle of a moving port's face."""
    return _furthest(study, loaded, loaded.sag)


@result("rad", note="of the port that turns most", needs_load=True)
@_of_the_load
def tilt(study: Study, loaded: Service) -> _Found:
    """The furthest that the load turns a moving port, about any axis."""
    return _furthest(study, loaded, loaded.tilt)


def _furthest(study: Study, loaded: Service, measure: Callable[[PortVector], float]) -> _Found:
    found = loaded.furthest(measure) if study.load_holds else None
    return _NO_EQUILIBRIUM if found is None else found


def _definite(study: Study) -> Service | None:
    """Its load, unless that comes from any direction: the results that follow are not searched for their worst."""
    return study.loaded if study.loaded and not study.loaded.from_any_direction else None


@result(travel_unit, note="with the load and the preload in place", needs_load=True)
def loaded_stroke(study: Study) -> _Found:
    """How far the actuator moves the output, with the load and the preload in place, and the input not guided."""
    if not ((loaded := _definite(study)) and loaded.powered and study.drive.is_driven):
        return None
    if not loaded.solvable:
        return NO_DENSITY
    stroke = loaded.hardest.stroke(study.motion.drive.port, study.drive.commanded)
    return _NO_EQUILIBRIUM if stroke is None else stroke


@result("", note="the share of the load that held", needs_load=True)
def load_held(study: Study) -> float | None:
    """Where there is no equilibrium under the whole load, the share of it that held."""
    states = study.loaded.states if study.loaded and study.loaded.solvable else []
    return min((state.held for state in states if not state.holds), default=None)


def _reaction(axis: Axis, port: str | None = None) -> Result:
    """On the first moving port by default."""

    def compute(study: Study) -> _Found:
        loaded, held = _definite(study), Freedom(port or study.part.moving_port().name, axis)
        if not loaded or held not in loaded.case.motions:
            return None
        if not loaded.solvable:
            return NO_DENSITY
        return max((float(state.applied[held]) for state in loaded.hardest.in_use), key=abs) if loaded.holds else None

    name = f"{name_key(port)}_" if port else ""
    meaning = f"The load that it takes to hold {MOTIONS[axis]} as prescribed, at the worst of any strokes."
    note = f"what it takes to hold {MOTIONS[axis]}"
    return Result(f"{name}reaction_{FORCES[axis]}", load_unit(axis), meaning, compute, note, needs_load=True)


for _axis in Axis:
    define(_reaction(_axis))


@repeated
def reactions_of_other_ports(study: Study) -> Iterator[Result]:
    first = study.part.moving_port().name
    return (
        _reaction(axis, port) for port, axis in (study.loaded.case.motions if study.loaded else ()) if port != first
    )


@result(lambda motion: stiffness_unit(motion.drive.axis), note="the working stiffness under the load", needs_load=True)
def loaded_stiffness(study: Study) -> float | None:
    """The working stiffness under the load, unless that motion is prescribed."""
    if not (state := _at_rest(study)):
        return None
    drive = (state.motion if state.motion.drive.port == study.motion.drive.port else study.motion).drive
    return _tangent_stiffness(state, drive)


def _at_rest(study: Study) -> Loaded | None:
    return loaded.loosest.at_rest if (loaded := _definite(study)) and loaded.solvable else None


def _tangent_stiffness(state: Loaded | None, freedom: Freedom) -> float | None:
    if not (state and state.tangent) or freedom in state.case.motions:
        return None
    return state.tangent.stiffness(freedom, state.case.motions)


def _loaded_stiffness(axis: Axis) -> Result:
    def compute(study: Study) -> float | None:
        state = _at_rest(study)
        return (
            _tangent_stiffness(state, Freedom(study.motion.watched.port, axis))
            if state and state.case.motions
            else None
        )

    meaning = (
        f"Under a load that prescribes a motion, the stiffness {'about' if axis.turns else 'along'} "
        f"{axis.translation.label} at the load's point, with that motion held."
    )
    note = "with what is prescribed held"
    return Result(f"loaded_stiffness_{axis.label}", stiffness_unit(axis), meaning, compute, note, needs_load=True)


for _axis in Axis:
    define(_loaded_stiffness(_axis))


@result("Hz", note="with any prescribed motion held", needs_load=True)
def loaded_frequency(study: Study) -> float | None:
    """The lowest natural frequency under the load, with the payloads and the actuators."""
    if study.solver.costly or not ((loaded := _definite(study)) and loaded.solvable and loaded.holds):
        return None  # the finite elements' paths have no mass
    tangent = loaded.hardest.sprung.tangent
    return tangent.frequency if tangent else None


@result("", headline="load", compared=False)
def least_margin(study: Study) -> Answer | None:
    """The margin in the case that governs, of the `[load]` and the named cases."""
    if not study.part.cases or not (governing := study.governing):
        return None
    found = margin(governing)
    assert isinstance(found, Answer) and governing.loaded
    return found._replace(note=f"in {governing.loaded.name}" + f": {found.note}" * (found.value is None))
