"""A composed part with a piezo stack at its input."""

from ...geometry.axes import Axis
from ...geometry.curves import dot
from ...inputs.errors import InputError
from .composition import Composition
from .traits import Driven


class Actuated(Driven, Composition):
    def _check(self) -> None:
        super()._check()
        moving = self.layout.ports[1:]
        if self.actuator and (len(moving) < 2 or "rz" in (port.motion for port in moving[:2])):
            raise InputError('actuator: needs an input and an output port, each with a motion of "x" or "y"')

    def _sense(self, axis: Axis) -> int:
        """A stack pushes into the input's face. On a hole, or along a face, it might push either way."""
        if not self.actuator:
            return 0
        along = 1 if axis == Axis.X else 1j
        edges = [None if hole else self.layout.edge(point) for point, _, hole in self.layout.faces[1]]
        ways = {round(dot(1j * (edge.end - edge.start) / edge.length, along)) if edge else 0 for edge in edges}
        return ways.pop() if len(ways) == 1 else 0
