"""A piezo stack at a mechanism's input."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..findings import Finding, Value, Values
from ..geometry.curves import dot
from ..parameters import Length, Parameters, Quantity
from .composition import Composition
from .motion import Response
from .results import stroke_findings


class Actuator(Parameters):
    """A piezo stack. It takes three figures, since its stiffness is not its force over its stroke."""

    free_stroke: Length
    blocking_force: Annotated[float, Quantity("N", 1e-12)]
    stiffness: Annotated[float, Quantity("N/mm", 1e-12)]

    def findings(self) -> Iterator[Finding]:
        expected = self.blocking_force / self.free_stroke
        if not expected / 20 < self.stiffness < expected * 20:
            message = (
                f"actuator.stiffness is {self.stiffness:g} N/mm, but its force over its stroke is {expected:.3g} N/mm. "
                'A bare number is in mm, N or N/mm; write the units, as in "31 um" and "41 N/um".'
            )
            yield Finding("warning", "suspect-unit", message)


class Actuated(Composition):
    actuator: Actuator | None = None

    def _check(self) -> None:
        super()._check()
        ports = self.layout.ports
        if self.actuator and (len(ports) < 3 or "rz" in (ports[1].motion, ports[2].motion)):
            raise InputError('actuator: needs an input and an output port, each with a motion of "x" or "y"')

    def results(self, response: Response) -> Values:
        values = super().results(response)
        return values | self._driven(values, response)

    def _driven(self, values: Values, response: Response) -> Values:
        if not self.actuator:
            return {}
        stack, motion = self.actuator, self.motions[0]
        pair = np.array([motion.drive, motion.watched])
        (held, coupling), _ = np.linalg.inv(motion.guided(response.compliance)[pair[:, None], pair])
        stroke = stack.free_stroke * stack.stiffness / (stack.stiffness + values["input_stiffness"].value)
        return {
            "input_stroke": Value(stroke, "mm", "the stack's, against the mechanism"),
            "output_stroke": Value(stroke * values["amplification"].value, "mm", "output unloaded"),
            "output_force": Value(
                stack.blocking_force * abs(coupling) / (held + stack.stiffness), "N", "output blocked"
            ),
        }

    def _sense(self, axis: int) -> int:
        """A stack pushes into the input's face. On a hole, or along a face, it might push either way."""
        if not self.actuator:
            return 0
        edges = [None if hole else self.layout.edge(point) for point, _, hole in self.layout.faces[1]]
        ways = {round(dot(1j * (edge.end - edge.start) / edge.length, 1j**axis)) if edge else 0 for edge in edges}
        return ways.pop() if len(ways) == 1 else 0

    def actuator_force(self, displacement: Array) -> Array:
        assert self.actuator
        return self.actuator.stiffness * (self.actuator.free_stroke - displacement)

    def findings(self) -> Iterator[Finding]:
        yield from super().findings()
        if not self.actuator:
            return
        yield from self.actuator.findings()
        yield from stroke_findings(self.results(self.response()), self.safety_factor)
