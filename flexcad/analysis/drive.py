"""A part driven along its working motion, by linear theory."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ..geometry.ports import Freedom
from ..inputs.actuator import Actuator
from ..inputs.arrays import Numbers
from ..inputs.errors import InputError
from ..inputs.findings import Finding, Level
from ..mechanics.compliance import Compliance
from ..mechanics.load_case import LoadCase
from ..mechanics.solver import Response, Solver
from ..parts.base.part import Part
from ..parts.base.traits import Driven, SingleNeck
from .answer import Answer


class Drive:
    """Each figure is for one unit of the drive: a millimetre or a radian."""

    def __init__(self, part: Part, solver: Solver) -> None:
        self.part, self.solver, self.motion = part, solver, part.motions[0]
        self.compliance = solver.compliance()
        self.actuator = part.actuator if isinstance(part, Driven) else None
        if self.actuator and not self.motion.output:
            raise InputError("actuator: needs a part with an input and an output")

    @cached_property
    def response(self) -> Response:
        return self.solver.respond(LoadCase.driving(self.motion))

    @cached_property
    def worst(self) -> Response:
        """Of all the part's working motions, the one with the most stress."""
        others = [self.solver.respond(LoadCase.driving(motion)) for motion in self.part.motions[1:]]
        return max([self.response, *others], key=lambda response: np.max(response.stress))

    @cached_property
    def guided(self) -> Compliance:
        """With the first port held in all but its drive."""
        return self.compliance.holding(self.motion.guides)

    def follows(self, freedom: Freedom) -> Numbers:
        """How far another port moves, with no load on it."""
        drive = self.motion.drive
        return self.guided[freedom, drive] / self.guided[drive, drive]

    @property
    def amplification(self) -> Numbers:
        """Negative where the output moves against the input. Between different axes, a sign would be the drawing's."""
        ratio = self.follows(self.motion.watched)
        return ratio if self.motion.watched.axis == self.motion.drive.axis else np.abs(ratio)

    @property
    def gain(self) -> Numbers:
        """How far the watched axis moves."""
        return np.abs(self.amplification) if self.motion.output else 1.0

    def travel(self, strength: float | None) -> Answer:
        """To this strength over the safety factor, or to a hard stop."""
        if strength is None:
            return Answer(None, "the material gives no such strength")
        travel = np.minimum(strength / self.part.safety_factor / self.worst.stress * self.gain, self.motion.stop)
        closing = self.part.closing_angle if isinstance(self.part, SingleNeck) else math.inf
        if np.any(travel > closing):
            return Answer(np.minimum(travel, closing), "where the blocks collide")
        return Answer(travel, "from the stress away from sharp corners" if self.worst.singular else "")

    def input_stroke(self, stack: Actuator) -> float:
        """The stack and the mechanism are two springs in series."""
        return float(stack.free_stroke * stack.stiffness / (stack.stiffness + self.guided.stiffness(self.motion.drive)))

    def output_stroke(self, stack: Actuator) -> float:
        return float(self.input_stroke(stack) * self.amplification)

    def findings(self) -> Iterator[Finding]:
        if not self.actuator or not (reach := self.travel(self.part.material.yield_strength).value):
            return
        stroke, travel = abs(self.output_stroke(self.actuator)), float(reach)
        if stroke > travel:
            message = (
                f"The actuator drives the output {stroke:.3g} mm, past its travel of {travel:.3g} mm; "
                "use thinner or longer hinges, or less stroke."
            )
            level: Level = "error" if stroke > travel * self.part.safety_factor else "warning"
            yield Finding(level, "stroke", message, measured=stroke, limit=travel)
