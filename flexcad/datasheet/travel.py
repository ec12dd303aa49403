"""A part driven one way at large deflection: curves, centre shift, and what stops it."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Array
from ..findings import Finding, Value, Values
from ..geometry.curves import cross
from ..mechanics.equilibrium import Loading, Path, State
from ..mechanics.planar import Plane
from ..names import simplify
from ..parts.contact import first_contact
from ..parts.part import Part
from ..parts.results import TRAVELS, amplification, gain
from ..units import length_text

POINTS = 20


@dataclass(frozen=True)
class Series:
    values: Array
    unit: str


@dataclass(frozen=True)
class Obstacle:
    """A collision, or a loss of stability."""

    drive: float  # how far the first port gets
    travel: float  # and the port that is watched
    cause: str
    finding: Finding


def within_reach(values: Values, obstacle: Obstacle | None) -> Values:
    """Linear results, with each travel ending at the obstacle at the latest."""
    return values | {
        name: Value(obstacle.travel, item.unit, f"where {obstacle.cause}")
        for name, item in values.items()
        if obstacle and name in TRAVELS and item.value and item.value > obstacle.travel
    }


def hinge_key(name: str) -> str:
    """What a hinge's own results start with."""
    return "_".join(map(simplify, name.split()))


def at_zero(values: Array, excess: Array) -> float:
    """The value at which `excess` first rises through zero. If it has not yet, its last step is extended."""
    after = next((index for index in range(1, len(excess)) if excess[index] >= 0), len(excess) - 1)
    rise = excess[after] - excess[after - 1]
    return float(values[after] - (excess[after] * (values[after] - values[after - 1]) / rise if rise > 0 else 0))


class Travel:
    """The part driven by `stroke` at its first port, along its axis or against it. `name` says what that is."""

    def __init__(self, part: Part, stroke: float, name: str, sense: int) -> None:
        self.part, self.motion, self.name, self.sense = part, part.motions[0], name, sense
        # It is followed for a quarter turn at most, or for half the part's size.
        most = math.pi / 2 if self.motion.watched % 6 > 2 else np.ptp(part.network.nodes[1:], axis=0).max() / 2
        self.stroke = min(stroke, most / gain(self.motion, part.network.compliance))
        self.cut_short = self.stroke < stroke

    @cached_property
    def path(self) -> Path:
        motion = self.motion
        assert motion.plane is not None
        held = dict.fromkeys(motion.held, 0.0) | {motion.drive: self.sense * self.stroke}
        return Loading(Plane(self.part.network, motion.plane), {}, held).follow(POINTS)

    @cached_property
    def curves(self) -> dict[str, Series]:
        """The first is the abscissa. Each counts the way that it is driven as positive."""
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
            drive: Series(self.sense * ports[:, motion.drive], "rad" if motion.turns else "mm"),
            effort: Series(
                self.sense * np.array([state.reactions[motion.drive] for state in states]),
                "N*mm" if motion.turns else "N",
            ),
            "stress": Series(np.array([network.stresses(state.forces).max() for state in states]), "MPa"),
            "centre_shift" if axis > 2 else "parasitic_motion": Series(self._wander(ports[:, 6 * port :]), "mm"),
        }
        if port:
            ratio = network.compliance[motion.watched] @ motion.loads(network.compliance)
            sign = self.sense * math.copysign(1, ratio * amplification(motion, ratio))
            curves["output"] = Series(sign * ports[:, motion.watched], "rad" if axis > 2 else "mm")
        return curves

    @property
    def driven(self) -> Array:
        return next(iter(self.curves.values())).values

    @property
    def moved(self) -> Array:
        """How far the watched port has gone."""
        return np.abs(self.curves["output"].values) if "output" in self.curves else self.driven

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
        """Magnitudes, so that they are the same for the part's mirror image."""
        if self.motion.plane is None:
            return {}
        name, wander = list(self.curves.items())[3]
        where = f"at the end of the {'curves' if self.cut_short else self.name}"
        where = where if self.path.complete else "at the last pose that held"
        return {name: Value(wander.values[-1], "mm", where)} | self._hinges(self.path.states[-1], where)

    def _hinges(self, state: State, where: str) -> Values:
        network = self.part.network
        values: Values = {}
        stresses = network.stresses(state.forces)
        for name, (centre, *halves) in self.part.hinges().items():
            ends = [half.nodes[-1] for half in halves]
            turns, arms = state.motion[ends, 5], centre - network.nodes[ends] @ [1, 1j, 0]
            carried = state.motion[ends, :2] @ [1, 1j] + arms * np.expm1(1j * turns)
            turn, shift = abs(turns[1] - turns[0]), carried[1] - carried[0]
            # It turns about a point that is its sideways shift over its turn from the middle.
            half = halves[0].stations[-2] @ [1, 1j, 0] - centre
            guided = abs(cross(half * np.exp(1j * turns.mean()), shift)) > turn * abs(half) ** 2
            key, no_centre = hinge_key(name), Value(None, "mm", "it is guided, and has no centre to turn about")
            values |= {
                f"{key}_rotation": Value(turn, "rad", where),
                f"{key}_stress": Value(max(stresses[half.elements].max() for half in halves), "MPa", where),
                f"{key}_centre_shift": no_centre if guided else Value(abs(shift), "mm", where),
            }
        return values

    @cached_property
    def obstacle(self) -> Obstacle | None:
        """The first that it meets."""
        if self.motion.plane is None:
            return None
        states, driven, found = self.path.states, self.driven, []
        if contact := first_contact(self.part, driven.tolist(), [state.motion for state in states]):
            cause = f"the {contact.first} and the {contact.second} collide"
            found.append((contact.share, "collision", cause, "give them more clearance"))
        # Past its peak force, a part that is pushed rather than led by the hand jumps ahead.
        softening = -np.diff(list(self.curves.values())[1].values) / np.diff(driven)
        if (softening > 0).any():
            peak = at_zero((driven[1:] + driven[:-1]) / 2, softening) if softening[0] < 0 else 0.0
            found.append((peak, "stability", "the part snaps through", "stay short of that"))
        if not self.path.complete:
            found.append((float(driven[-1]), "stability", "the part buckles or snaps through", "stay short of that"))
        if not found:
            return None
        drive, rule, cause, cure = min(found)
        amount = f"{math.degrees(drive):.3g}°" if self.motion.turns else length_text(float(f"{drive:.3g}"))
        message = f"Driven {amount} {self.motion.direction(self.sense)}, {cause}"
        if self.name == "stroke":
            message = f"{message}. That is within the actuator's stroke; {cure}."
            finding = Finding("error" if rule == "collision" else "warning", rule, message)
        else:
            finding = Finding("warning", rule, f"{message}. The travel ends there, before the stress would end it.")
        return Obstacle(drive, float(np.interp(drive, driven, self.moved)), cause, finding)
