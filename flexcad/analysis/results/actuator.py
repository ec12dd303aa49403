"""What the piezo stacks on an input deliver, by linear theory."""

import math

from ...mechanics.load_case import LoadCase
from ...parts.base.stack import Stack
from ..definition import result
from ..drive import preloads
from ..study import Study
from ..travel import load_unit, motion_unit
from .strength import travel_unit


@result(lambda motion: motion_unit(motion.drive.axis), note="the stack's, against the mechanism", swept=True)
def input_stroke(study: Study) -> float | None:
    """How far the actuator moves the input."""
    return study.drive.input_stroke if study.drive.stacks else None


@result(travel_unit, note="output unloaded", headline="drive", swept=True)
def output_stroke(study: Study) -> float | None:
    """How far the actuator moves the output."""
    return study.drive.output_stroke if study.drive.stacks else None


@result(
    lambda motion: load_unit(motion.watched.axis), note="output blocked, input guided", headline="drive", swept=True
)
def output_force(study: Study) -> float | None:
    """The force that the actuator gives at an output that can't move."""
    return study.drive.output_force if study.drive.stacks else None


@result("rad", note="from first touch; more while the joints bed in")
def preload_turn(study: Study) -> float | None:
    """How far to turn the screw for its preload, as the stack, its screw and the part all give way."""
    if not (stack := _screwed(study)) or not (screw := stack.actuator.screw):
        return None
    along = stack.spring.unit_load(study.compliance.origins).flat
    advance = (stack.actuator.preload or 0) * (along @ study.compliance.matrix @ along + 1 / stack.spring.stiffness)
    return float(2 * math.pi * advance / screw.pitch)


@result(travel_unit, note="by linear theory; set the preload by a gauge on the output")
def preload_shift(study: Study) -> float | None:
    """How far the output moves from where it was cut, as the screw sets its preload."""
    if not (stack := _screwed(study)):
        return None
    return abs(float(study.compliance.equilibrium(LoadCase(springs=preloads([stack]))).motion[study.drive.commanded]))


def _screwed(study: Study) -> Stack | None:
    return next((stack for stack in study.drive.stacks if stack.fits and stack.actuator.screw), None)
