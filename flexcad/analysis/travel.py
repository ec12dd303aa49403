"""A part driven one way at large deflection: its curves, and what stops it."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from ..geometry.axes import Axis
from ..geometry.motion import FOLDED_FLAT
from ..geometry.rigid import lever_arms
from ..geometry.rotations import Turns
from ..inputs.arrays import Array
from ..inputs.display import significant
from ..inputs.findings import Finding
from ..inputs.units import force_text, length_text
from ..mechanics.load_case import LoadCase
from ..mechanics.solver import HingeState, Path
from ..parts.base.traits import BeamModel
from .answer import Answer
from .drive import Drive

POINTS = 20
_ROUND_OFF = 1e-10  # of the part's size: what a symmetric guide strays by
_AT_A_STOP = 0.99  # of the travel to a hard stop
_FEW = 4  # steps, that are enough for a travel that is short and smooth; the points between are interpolated
_SHORT = 0.06  # in radians, or in sizes of the part: so few steps could not pass through an obstacle
_SMOOTH = 1e-3  # of a curve's size: the most for its fourth difference, which is many times what interpolation misses
_BETWEEN = np.vander(np.linspace(0, 1, POINTS + 1), _FEW + 1) @ np.linalg.inv(np.vander(np.linspace(0, 1, _FEW + 1)))
_BETWEEN[:: POINTS // _FEW] = np.eye(_FEW + 1)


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


def within_reach(travel: Answer, obstacle: Obstacle | None) -> Answer:
    """A travel ends at the obstacle at the latest."""
    if obstacle and travel.value and travel.value > obstacle.travel:
        return Answer(obstacle.travel, f"where {obstacle.cause}")
    return travel


def at_zero(values: Array, excess: Array) -> float:
    """The value at which `excess` first rises through zero. If it has not yet, its last step is extended."""
    after = next((index for index in range(1, len(excess)) if excess[index] >= 0), len(excess) - 1)
    rise = excess[after] - excess[after - 1]
    return float(values[after] - (excess[after] * (values[after] - values[after - 1]) / rise if rise > 0 else 0))


def motion_unit(axis: Axis) -> str:
    return "rad" if axis.turns else "mm"


def load_unit(axis: Axis) -> str:
    return "N*mm" if axis.turns else "N"


def stiffness_unit(axis: Axis) -> str:
    return f"{load_unit(axis)}/{motion_unit(axis)}"


def is_smooth(values: Array, within: float = _SMOOTH) -> bool:
    """Whether a polynomial may stand for these few, or for each column of them."""
    return bool((abs(np.diff(values, _FEW, axis=0)) <= within * abs(values).max(axis=0)).all())


def driven_text(amount: float, axis: Axis) -> str:
    return f"{math.degrees(amount):.3g}°" if axis.turns else length_text(significant(amount, 3))


def load_text(amount: float, axis: Axis) -> str:
    return force_text(significant(amount, 3)) + "·mm" * axis.turns


class Travel:
    """The part driven by `stroke` at its first port, along its axis or against it. `name` says what that stroke is.

    Each curve counts the way that it is driven as positive. Where the solver has no path, they are linear theory's.
    """

    def __init__(
        self,
        drive: Drive,
        stroke: float,
        name: Literal["travel", "stroke"],
        sense: int,
        points: int = POINTS,
        and_back: bool = False,
        every_step: bool = False,
    ) -> None:
        self._drive, self.motion, self.name, self.sense = drive, drive.motion, name, sense
        # It is followed for a quarter turn at most, or half a turn if it folds, or for half the part's size.
        size = drive.part.network.span if isinstance(drive.part, BeamModel) else max(drive.part.body.size)
        widest_turn = FOLDED_FLAT if self.motion.folds else math.pi / 2
        most = widest_turn if self.motion.watched.axis.turns else size / 2
        self.stroke = min(stroke, float(most / drive.gain))
        self.cut_short = self.stroke < stroke
        self._case = replace(LoadCase.driving(self.motion, sense * self.stroke), payloads=drive.part.rigid_bodies)
        reach = abs(drive.response.motion.values * lever_arms(size)).max() * self.stroke / size
        self.path: Path | None = None
        if points == POINTS and reach < _SHORT and (few := drive.solver.follow(self._case, _FEW)):
            smooth = few.complete and few.stable_to > 1
            curves = few.applied[self.motion.drive], few.motion[self.motion.watched], few.stress
            self.path = few if smooth and is_smooth(np.array(curves).T) else None
        self.is_interpolated = self.path is not None
        if points and not self.path:
            self.path = drive.solver.follow(self._case, points, and_back, every_step)

    def until(self, driven: float) -> "Travel":
        """Its points as far as that, without those that crowd together. It must have been solved at each."""
        assert self.path and not self.is_interpolated
        early = np.flatnonzero(self.driven <= driven)
        # Of those in each twelfth of the way, the last.
        twelfths = np.ceil(12 * self.driven[early] / driven)
        shorter = Travel(self._drive, self.stroke, self.name, self.sense, points=0)
        shorter.path = self.path.through(early[np.diff(twelfths, append=np.inf) > 0].tolist())
        return shorter

    def at_each_point(self, solved: Array) -> Array:
        """From values at the path's own points."""
        return np.asarray(_BETWEEN @ solved if self.is_interpolated else solved)

    @property
    def linear_turn(self) -> float:
        """The furthest that a port turns, by linear theory."""
        return float(abs(self._drive.response.motion.values[:, Axis.RX :]).max() * self.stroke)

    def in_full(self) -> Path | None:
        """With every point solved."""
        return self._drive.solver.follow(self._case, POINTS) if self.is_interpolated else self.path

    @property
    def linear_slopes(self) -> tuple[float, float, float]:
        """Of the effort, the stress and the output, by linear theory."""
        drive = self._drive
        return (
            float(drive.response.applied[self.motion.drive]),
            float(drive.response.stress),
            float(drive.amplification),
        )

    @property
    def complete(self) -> bool:
        return self.path is None or self.path.complete

    @cached_property
    def driven(self) -> Array:
        if self.path is None:
            return np.linspace(0, self.stroke, POINTS + 1)
        return self.at_each_point(self.sense * np.asarray(self.path.motion[self.motion.drive]))

    @cached_property
    def effort(self) -> Array:
        """The force or the moment that drives it."""
        if self.path is None:
            return self.driven * self._drive.response.applied[self.motion.drive]
        return self.at_each_point(self.sense * np.asarray(self.path.applied[self.motion.drive]))

    @property
    def stress(self) -> Array:
        return self.at_each_point(self.path.stress) if self.path else self.driven * self._drive.worst.stress

    @cached_property
    def output(self) -> Array:
        """With the sign of the amplification."""
        drive, watched = self._drive, self.motion.watched
        if self.path is None:
            return self.driven * drive.amplification
        sign = self.sense * math.copysign(1, drive.follows(watched) * drive.amplification)
        return self.at_each_point(sign * np.asarray(self.path.motion[watched]))

    @property
    def moved(self) -> Array:
        """How far the watched port has gone."""
        return np.abs(self.output) if self.motion.output else self.driven

    @property
    def parasitic(self) -> Array:
        """How far the watched port strays: sideways if it slides, and at its centre of rotation if it turns."""
        assert self.path
        port, axis = self.motion.watched
        shift, turn = np.split(self.at_each_point(self.path.motion.on(port)), 2, axis=-1)
        if axis.turns:
            shift = shift + Turns.of(turn).swing @ self.motion.centre
        strayed = np.linalg.norm(shift[:, axis.across], axis=1)
        return np.asarray(strayed * (strayed.max() > _ROUND_OFF * max(self._drive.part.body.size)))

    @property
    def curves(self) -> dict[str, Series]:
        """The first is the abscissa."""
        drive, watched = self.motion.drive.axis, self.motion.watched.axis
        curves = {
            "rotation" if drive.turns else "displacement": Series(self.driven, motion_unit(drive)),
            "moment" if drive.turns else "force": Series(self.effort, load_unit(drive)),
            "stress": Series(self.stress, "MPa"),
        }
        if self.path:
            curves["centre_shift" if watched.turns else "parasitic_motion"] = Series(self.parasitic, "mm")
        if self.motion.output:
            curves["output"] = Series(self.output, motion_unit(watched))
        return curves

    @cached_property
    def hinges(self) -> dict[str, HingeState]:
        return self.path.hinges() if self.path else {}

    @property
    def end(self) -> str:
        """Where its last point is, in words."""
        if not self.complete:
            return "at the last pose that held"
        return f"at the end of the {'curves' if self.cut_short else self.name}"

    def _is_its_stop(self, share: float) -> bool:
        """Whether what touches at this share is the hard stop. One on the input closes before the output gets there."""
        stop, gain = self.motion.stop, float(self._drive.gain)
        return self.stroke * gain > _AT_A_STOP * stop and share * self.stroke * max(gain, 1) > _AT_A_STOP * stop

    @cached_property
    def obstacle(self) -> Obstacle | None:
        """The first that it meets."""
        if self.path is None:
            return None
        driven, found = self.driven, []
        if (contact := self.path.contact()) and not self._is_its_stop(contact.share):
            cause = f"the {contact.first} and the {contact.second} collide"
            found.append((contact.share * self.stroke, "collision", cause, "give them more clearance"))
        # Past its peak force, a part that is pushed rather than led by the hand jumps ahead.
        stable = self.at_each_point(self.path.shares) <= self.path.stable_to
        driven_stably = driven[stable]
        softening = -np.diff(self.effort[stable]) / np.diff(driven_stably)
        if (softening > 0).any():
            peak = at_zero((driven_stably[1:] + driven_stably[:-1]) / 2, softening) if softening[0] < 0 else 0.0
            found.append((peak, "stability", "the part snaps through", "stay short of that"))
        if self.path.stable_to <= 1:
            cause = "the part buckles or snaps through"
            found.append((self.path.stable_to * self.stroke, "stability", cause, "stay short of that"))
        elif not self.path.complete:
            found.append((float(driven[-1]), "convergence", "no equilibrium was found", "stay short of that"))
        if not found:
            return None
        drive, rule, cause, cure = min(found)
        places = (contact.place,) if contact and rule == "collision" else ()
        message = f"Driven {driven_text(drive, self.motion.drive.axis)} {self.motion.direction(self.sense)}, {cause}"
        if self.name == "stroke":
            message = f"{message}. That is within the actuator's stroke; {cure}."
            finding = Finding("error" if rule == "collision" else "warning", rule, message, places)
        else:
            message = f"{message}. The travel ends there, before the stress would end it."
            finding = Finding("warning", rule, message, places)
        return Obstacle(drive, float(np.interp(drive, driven, self.moved)), cause, finding)
