"""A part followed over its travel at large deflection: curves, centre shift and collisions."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Array
from ..findings import Finding, Value, Values
from ..mechanics.equilibrium import Loading, Path, State
from ..mechanics.planar import Plane
from ..names import simplify
from ..parts.contact import first_contact
from ..parts.part import Part
from ..parts.results import gain
from ..units import length_text

POINTS = 20


@dataclass(frozen=True)
class Series:
    values: Array
    unit: str


def hinge_key(name: str) -> str:
    """What a hinge's own results start with."""
    return "_".join(map(simplify, name.split()))


class Travel:
    """The part driven by `stroke` at its first port. `name` says what that is the end of."""

    def __init__(self, part: Part, stroke: float, name: str) -> None:
        self.part, self.motion, self.name = part, part.motions[0], name
        # Beyond a quarter turn, or half the part's size, the linear travel means nothing.
        most = math.pi / 2 if self.motion.turns else np.ptp(part.network.nodes, axis=0).max() / 2
        self.stroke = min(stroke, most / gain(self.motion, part.network.compliance))
        self._where = f"at the end of the {name}" if self.stroke == stroke else "at the end of the curves"

    @cached_property
    def path(self) -> Path:
        motion = self.motion
        assert motion.plane is not None
        held = dict.fromkeys(motion.held, 0.0) | {motion.drive: motion.sense * self.stroke}
        return Loading(Plane(self.part.network, motion.plane), {}, held).follow(POINTS)

    @cached_property
    def curves(self) -> dict[str, Series]:
        """The first is the abscissa."""
        motion, network = self.motion, self.part.network
        if motion.plane is None:
            turn = np.linspace(0, self.stroke, POINTS + 1)
            response = self.part.response()
            return {
                "rotation": Series(turn, "rad"),
                "moment": Series(turn / response.compliance[motion.drive, motion.drive], "N*mm"),
                "stress": Series(turn * response.stress, "MPa"),
            }
        states = self.path.states
        ports = np.array([state.motion[1 : network.ports + 1].ravel() for state in states])
        port, axis = divmod(motion.watched, 6)
        drive, effort = ("rotation", "moment") if motion.turns else ("displacement", "force")
        curves = {
            drive: Series(motion.sense * ports[:, motion.drive], "rad" if motion.turns else "mm"),
            effort: Series(
                motion.sense * np.array([state.reactions[motion.drive] for state in states]),
                "N*mm" if motion.turns else "N",
            ),
            "stress": Series(np.array([network.stresses(state.forces).max() for state in states]), "MPa"),
            "centre_shift" if axis > 2 else "parasitic_motion": Series(self._wander(ports[:, 6 * port :]), "mm"),
        }
        return curves | ({"output": Series(ports[:, motion.watched], "rad" if axis > 2 else "mm")} if port else {})

    def _wander(self, poses: Array) -> Array:
        """How far the watched port strays: sideways if it slides, and at its centre of rotation if it turns."""
        normal, axis = self.motion.plane, self.motion.watched % 6
        assert normal is not None
        plane = [(normal + 1) % 3, (normal + 2) % 3]
        if axis < 3:
            return np.abs(poses[:, sum(plane) - axis])
        arm = np.array(self.motion.centre)[plane] @ [1, 1j]
        return np.asarray(abs(poses[:, plane] @ [1, 1j] + arm * np.expm1(1j * poses[:, axis])))

    def results(self) -> Values:
        if self.motion.plane is None:
            return {}
        name, wander = list(self.curves.items())[3]
        where = self._where if self.path.complete else "at the last pose that held"
        return {name: Value(wander.values[-1], "mm", where)} | self._hinges(self.path.states[-1], where)

    def _hinges(self, state: State, where: str) -> Values:
        network = self.part.network
        values: Values = {}
        stresses = network.stresses(state.forces)
        for name, (centre, *halves) in self.part.hinges().items():
            ends = [half.nodes[-1] for half in halves]
            turns, arms = state.motion[ends, 5], centre - network.nodes[ends] @ [1, 1j, 0]
            carried = state.motion[ends, :2] @ [1, 1j] + arms * np.expm1(1j * turns)
            key = hinge_key(name)
            values |= {
                f"{key}_rotation": Value(turns[1] - turns[0], "rad", where),
                f"{key}_stress": Value(max(stresses[half.elements].max() for half in halves), "MPa", where),
                f"{key}_centre_shift": Value(abs(carried[1] - carried[0]), "mm", where),
            }
        return values

    def findings(self) -> Iterator[Finding]:
        if self.motion.plane is None:
            return
        states = self.path.states

        def reached(state: State) -> str:
            amount = state.share * self.stroke
            return f"{math.degrees(amount):.3g}°" if self.motion.turns else length_text(amount)

        if not self.path.complete:
            message = f"Driven past {reached(states[-1])}, within its {self.name}, the part buckles or snaps through."
            yield Finding("warning", "stability", message)
        if contact := first_contact(self.part, [state.motion for state in states]):
            message = (
                f"The {contact[1]} and the {contact[2]} collide by the time the "
                f"part is driven {reached(states[contact[0]])}, "
                f"within its {self.name}; give them more clearance."
            )
            yield Finding("error" if self.name == "stroke" else "warning", "collision", message)
