"""The worst values over the travel, both ways, with every input locked; and those of a part that snaps through."""

from collections.abc import Callable

from ...geometry.axes import Axis
from ...geometry.motion import Motion
from ..answer import NO_DENSITY, Answer
from ..definition import Result, define, result
from ..snap import Snap
from ..study import Study
from ..support import FREQUENCY, stiffness_name
from ..travel import load_unit, motion_unit, stiffness_unit


def _least(study: Study, name: str) -> Answer | None:
    deflection = study.large_deflection
    value = deflection.support.least(name)
    if value is None or (study.solver.costly and not all(way.complete for way in deflection.in_use)):
        return None
    return Answer(
        value, f"{'at rest or at the end of' if study.solver.costly else 'over'} the {deflection.in_use[0].name}"
    )


def _least_stiffness(axis: Axis) -> Result:
    name = stiffness_name(axis)
    meaning = (
        f"The least stiffness {'about' if axis.turns else 'along'} {axis.translation.label} over the travel, "
        "both ways, at the watched port's origin and with the inputs locked."
    )
    return Result(f"least_{name}", stiffness_unit(axis), meaning, lambda study: _least(study, name))


for _axis in Axis:
    define(_least_stiffness(_axis))


@result("Hz")
def least_parasitic_frequency(study: Study) -> Answer | None:
    """The lowest natural frequency over the travel, both ways, with the payloads on and the inputs locked."""
    if study.solver.costly:
        return None
    return _least(study, FREQUENCY) if study.part.material.density else NO_DENSITY


def _effort_unit(motion: Motion) -> str:
    return load_unit(motion.drive.axis)


def _of_the_snap(study: Study, figure: Callable[[Snap], float | None], absent: str = "") -> Answer | None:
    if not (snap := study.large_deflection.snap):
        return None
    value = figure(snap)
    return Answer(value, absent if value is None else study.motion.direction(snap.way.sense))


@result(_effort_unit, headline="drive")
def switching_force(study: Study) -> Answer | None:
    """The force or the moment at which the part snaps through."""
    return _of_the_snap(study, lambda snap: snap.switching_force)


@result(_effort_unit, headline="drive")
def return_force(study: Study) -> Answer | None:
    """The force or the moment at which it snaps back. That is negative if it must be pulled."""
    return _of_the_snap(study, lambda snap: snap.return_force, "it was not followed so far")


@result(lambda motion: motion_unit(motion.drive.axis), headline="travel")
def second_position(study: Study) -> Answer | None:
    """Where a part that has snapped through stays with no load."""
    return _of_the_snap(study, lambda snap: snap.second_position, "none was found")


@result("MPa", headline="stress")
def snap_stress(study: Study) -> Answer | None:
    """The peak von Mises stress on the way through a snap."""
    return _of_the_snap(study, lambda snap: snap.stress)
