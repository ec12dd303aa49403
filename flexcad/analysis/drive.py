"""A part driven along its working motion, by linear theory."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from ..geometry.motion import Motion
from ..geometry.ports import Freedom, PortVector
from ..inputs.arrays import Array, Numbers
from ..inputs.display import Display
from ..inputs.findings import Finding, Level
from ..mechanics.attachments import Spring, unit_loads
from ..mechanics.compliance import Compliance
from ..mechanics.load_case import LoadCase
from ..mechanics.solver import Response, Solver
from ..parts.base.part import Part
from ..parts.base.stack import Stack
from ..parts.base.traits import SingleNeck
from .answer import NO_STRENGTH, Answer

_ASIDE = 1e-3  # of the stacks' free stroke: if they move the input less, they push some other way
_JOINTS = 4e3  # N/mm for each mm² of a stack's section: a rough figure for all the flat joints at its ends
_LOST = 0.1  # of the stroke: a loss that is worth a warning


def preloads(stacks: Sequence[Stack]) -> tuple[Spring, ...]:
    """As forces alone."""
    return tuple(
        replace(each.spring, stiffness=0, force=each.actuator.preload) for each in stacks if each.actuator.preload
    )


def full_pushes(stacks: Sequence[Stack], compliance: Compliance) -> Array:
    """At its full stroke δ, a stack is its spring and the force k·δ; or less, if that would pass its blocking force."""
    springs = [stack.spring for stack in stacks]
    along = unit_loads(springs, compliance.origins)
    extensions = np.einsum("is,ij,js->s", along, compliance.sprung(springs).matrix, along)
    return np.array(
        [
            1 / max(1 / (each.stiffness * each.free_stroke), (1 - each.stiffness * extension) / each.blocking_force)
            for each, extension in zip((stack.actuator for stack in stacks), extensions)
        ]
    )


class Drive:
    """One input, the first by default. Each figure is for one unit of its drive: a millimetre or a radian."""

    def __init__(self, part: Part, solver: Solver, motion: Motion | None = None) -> None:
        self.part, self.solver, self.motion = part, solver, motion or part.motions[0]
        self.compliance, port = solver.compliance(), self.motion.drive.port
        self.stacks = [stack for stack in part.stacks if stack.spring.port == port]
        self._others = [other for other in part.motions if other.drive.port == port and other != self.motion]

    @cached_property
    def response(self) -> Response:
        return self.solver.respond(LoadCase.driving(self.motion))

    @cached_property
    def worst(self) -> Response:
        """Of all the port's working motions, the one with the most stress."""
        others = [self.solver.respond(LoadCase.driving(motion)) for motion in self._others]
        return max([self.response, *others], key=lambda response: np.max(response.stress))

    @cached_property
    def guided(self) -> Compliance:
        """With the input held in all but its drive."""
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
            return NO_STRENGTH
        travel = np.minimum(strength / self.part.safety_factor / self.worst.stress * self.gain, self.motion.stop)
        closing = self.part.closing_angle if isinstance(self.part, SingleNeck) else math.inf
        if np.any(travel > closing):
            return Answer(np.minimum(travel, closing), "where the blocks collide")
        if np.all(travel == self.motion.stop):
            return Answer(travel, "where the stops close")
        return Answer(travel, "from the stress away from sharp corners" if self.worst.singular else "")

    @cached_property
    def preload_stress(self) -> float:
        """Under all the actuators' preloads."""
        springs = preloads(self.part.stacks)
        return float(self.solver.respond(LoadCase(springs=springs)).stress) if springs else 0.0

    @cached_property
    def _in_guides(self) -> Compliance:
        """With every input that has a stack guided."""
        driven = {stack.spring.port for stack in self.part.stacks}
        guides = [guide for motion in self.part.motions if motion.drive.port in driven for guide in motion.guides]
        return self.compliance.holding(guides)

    @cached_property
    def _installed(self) -> Compliance:
        return self._in_guides.sprung([stack.spring for stack in self.part.stacks])

    def _loads(self, pushes: Sequence[float] | Array) -> Array:
        """(port · 6, stack): of its own stacks, from a push for each of the part's."""
        own = [stack in self.stacks for stack in self.part.stacks]
        return (unit_loads((stack.spring for stack in self.part.stacks), self.compliance.origins) * pushes)[:, own]

    def _moved(self, compliance: Compliance, loads: Array, freedom: Freedom) -> Array:
        """By each column of `loads`."""
        return np.asarray(PortVector.of(compliance.ports, {freedom: 1.0}).flat @ compliance.matrix @ loads)

    def _stroke(self, freedom: Freedom) -> float:
        """From end to end, as each of its stacks runs through its own. The others are at rest."""
        loads = self._loads(full_pushes(self.part.stacks, self._in_guides))
        return float(abs(self._moved(self._installed, loads, freedom)).sum())

    @cached_property
    def _furthest(self) -> Motion:
        """Of the port's working motions, the one that its stacks drive most."""
        return max([self.motion, *self._others], key=lambda motion: round(self._stroke(motion.drive), 12))

    @cached_property
    def input_stroke(self) -> float:
        return self._stroke(self._furthest.drive)

    @cached_property
    def output_stroke(self) -> float:
        return math.copysign(self._stroke(self._furthest.watched), self.amplification)

    @property
    def output_force(self) -> float:
        """With each stack at its `least_stiffness`: the output's stroke, times its stiffness as installed."""
        stacks, watched = self.part.stacks, self._furthest.watched
        soft = self._in_guides.sprung(
            [replace(each.spring, stiffness=each.actuator.least_stiffness) for each in stacks]
        )
        loads = self._loads([each.actuator.least_stiffness * each.actuator.free_stroke for each in stacks])
        return float(abs(self._moved(soft, loads, watched)).sum() * soft.stiffness(watched))

    @cached_property
    def is_driven(self) -> bool:
        """Whether stacks drive its working motion."""
        if not self.stacks or any(stack.axis == self.motion.drive.axis for stack in self.stacks):
            return bool(self.stacks)
        arm = max(self.part.body.size) if self.motion.drive.axis.turns else 1
        return self.input_stroke * arm > _ASIDE * sum(stack.actuator.free_stroke for stack in self.stacks)

    def effort(self, driven: Array) -> Array:
        """What the stacks, at their full stroke, still push with when the input has come this far."""
        installed, bare = (each.stiffness(self._furthest.drive) for each in (self._installed, self._in_guides))
        return np.asarray(installed * self.input_stroke - (installed - bare) * driven)

    def command(self) -> tuple[Array, float]:
        """The ports' loads as its stacks all push the output forward, and how far that goes with no guide."""
        installed = self.compliance.sprung([stack.spring for stack in self.part.stacks])
        loads = self._loads(full_pushes(self.part.stacks, self.compliance))
        moved = self._moved(installed, loads, self.commanded)
        return loads @ np.sign(moved), float(abs(moved).sum())

    @property
    def commanded(self) -> Freedom:
        return self._furthest.watched

    def _of_the_joints(self, stack: Stack) -> Finding | None:
        """Of a stack with caps or a screw, whose spec gives them no stiffness."""
        actuator = stack.actuator
        if actuator.joint_stiffness or not (actuator.cap or actuator.screw):
            return None
        joints, along = _JOINTS * math.prod(actuator.sides), stack.spring.unit_load(self.compliance.origins).flat
        loss = float(1 / (1 + joints * (along @ self._in_guides.matrix @ along + 1 / actuator.stiffness)))
        message = (
            f"The contacts and glue lines at the ends of {stack.label} are taken as rigid. At {joints / 1e3:.3g} N/µm, "
            f"a rough figure for flat ones, they would cost {loss:.0%} of the stroke, and a ball or a dome several "
            f"times that. Give {stack.key}.joint_stiffness."
        )
        return Finding("warning" if loss > _LOST else "note", "stack-joints", message, measured=loss, limit=_LOST)

    def findings(self) -> Iterator[Finding]:
        for stack, seat in ((stack, stack.spring.seat) for stack in self.stacks if stack.spring.seat):
            softer = stack.spring.stiffness / float(self.compliance.stiffness(Freedom(seat, stack.axis)))
            if softer > 1:
                message = (
                    f"The wall that {stack.label} stands on is {softer:.3g} times as soft as the stack, and the "
                    "results count that. If the stack stands on something else, set grounded = true."
                )
                yield Finding("warning", "soft-seat", message)
        yield from (finding for stack in self.stacks if (finding := self._of_the_joints(stack)))
        if self.stacks and not self.is_driven:
            message = (
                f"No stack moves the part along its working motion; check `along` and `at` of {self.stacks[0].label}."
            )
            yield Finding("warning", "actuator-axis", message)
        if not self.stacks or not (reach := self.travel(self.part.material.yield_strength).value):
            return
        stroke, travel = abs(self.output_stroke), float(reach)
        if stroke > travel:
            show, unit = Display.of(self.part.body.size), "rad" if self.motion.watched.axis.turns else "mm"
            cure = "raise stops, or use" if travel == self.motion.stop else "use thinner or longer hinges, or"
            message = (
                f"The actuator drives the output {show.text(stroke, unit)}, past its travel of "
                f"{show.text(travel, unit)}; {cure} less stroke."
            )
            level: Level = "error" if stroke > travel * self.part.safety_factor else "warning"
            yield Finding(level, "stroke", message, measured=stroke, limit=travel)
