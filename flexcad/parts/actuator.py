"""A piezo stack at a mechanism's input."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..findings import Finding, Value, Values
from ..parameters import Length, Parameters, Quantity
from .composition import Composition
from .motion import Response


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

    def actuator_force(self, displacement: Array) -> Array:
        assert self.actuator
        return self.actuator.stiffness * (self.actuator.free_stroke - displacement)

    def findings(self) -> Iterator[Finding]:
        yield from super().findings()
        if not self.actuator:
            return
        yield from self.actuator.findings()
        values = self.results(self.response())
        if (travel := values["travel"].value) and (stroke := abs(values["output_stroke"].value)) > travel:
            message = (
                f"The actuator drives the output {stroke:.3g} mm, past its travel of {travel:.3g} mm; "
                "use thinner or longer hinges, or less stroke."
            )
            yield Finding(
                "error" if stroke > travel * self.safety_factor else "warning",
                "stroke",
                message,
                measured=stroke,
                limit=travel,
            )
