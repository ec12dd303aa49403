"""What a piezo stack on the input delivers, by linear theory."""

import numpy as np

from ..definition import result
from ..study import Study


@result("mm", note="the stack's, against the mechanism", swept=True)
def input_stroke(study: Study) -> float | None:
    """How far the actuator moves the input."""
    stack = study.drive.actuator
    return study.drive.input_stroke(stack) if stack else None


@result("mm", note="output unloaded", headline="drive", swept=True)
def output_stroke(study: Study) -> float | None:
    """How far the actuator moves the output."""
    stack = study.drive.actuator
    return study.drive.output_stroke(stack) if stack else None


@result("N", note="output blocked", headline="drive", swept=True)
def output_force(study: Study) -> float | None:
    """The force that the actuator gives at an output that can't move."""
    if not (stack := study.drive.actuator):
        return None
    (blocked, coupling), _ = np.linalg.inv(study.drive.guided.among([study.motion.drive, study.motion.watched]))
    return float(stack.blocking_force * abs(coupling) / (blocked + stack.stiffness))
