"""What the piezo stacks on an input deliver, by linear theory."""

from ..definition import result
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
