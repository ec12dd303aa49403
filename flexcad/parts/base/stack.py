"""An actuator, placed in its part."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...geometry.axes import Axis, Point3D
from ...geometry.motion import Motion
from ...geometry.ports import Port
from ...inputs.actuator import Actuator
from ...inputs.errors import InputError
from ...mechanics.attachments import Spring
from .seat import end_compliance


@dataclass(frozen=True)
class Stack:
    key: str  # its place in the spec
    actuator: Actuator  # as it is fitted: one with its caps and its screw
    spring: Spring
    one_way: bool  # False where the spec leaves open which way along its axis it pushes
    fits: bool = False  # it has a size, which was checked against a pocket

    @classmethod
    def on(cls, port: Port, motions: Sequence[Motion], key: str, actuator: Actuator) -> "Stack":
        """With its far end on the ground. Unless it says otherwise, it drives the port's working motion."""
        if way := stated_way(actuator):
            axis, sense = way
        elif sliding := [each for each in motions if each.drive.port == port.name and not each.drive.axis.turns]:
            axis, sense = sliding[0].drive.axis, sliding[0].sense
        else:
            raise InputError(
                f"{key}.along: is missing, and port {port.name!r} does not slide along an axis of its own; say where "
                'the stack pushes, as in along = "+y" and at = [10, 0, 0]'
            )
        x, y, z = ((sense or 1) * np.eye(3)[axis] + 0.0).tolist()
        direction: Point3D = x, y, z
        spring = Spring(port.name, actuator.at or port.origin, direction, actuator.stiffness)
        return cls(key, actuator, spring, bool(sense)).in_series(end_compliance(actuator))

    def in_series(self, compliance: float) -> "Stack":
        if not compliance:
            return self
        actuator = self.actuator.in_series(compliance)
        return replace(self, actuator=actuator, spring=replace(self.spring, stiffness=actuator.stiffness))

    def reversed(self) -> "Stack":
        x, y, z = self.spring.direction
        return replace(self, spring=replace(self.spring, direction=(-x, -y, -z)))

    @property
    def label(self) -> str:
        """For a sentence."""
        return self.key if self.key.endswith("]") else f"the {self.key}"

    @property
    def axis(self) -> Axis:
        return Axis(int(np.abs(self.spring.direction).argmax()))


def stated_way(actuator: Actuator) -> tuple[Axis, int] | None:
    """The axis and the sense of its `along`."""
    if actuator.along is None:
        return None
    sign, axis = actuator.along[0], actuator.along[1]
    return Axis[axis.upper()], 1 if sign == "+" else -1
