"""Follows either solver's equilibria from rest, by Newton's method in steps of the load (Crisfield, 1991).

A step counts only if its tangent is positive definite and it ends near its prediction. One that fails is halved. So
the path is stable throughout, and it can't pass buckling or a limit point, or jump to another branch, unawares.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

import numpy as np

from ..inputs.arrays import Array

_BRANCH_JUMP = 0.3  # of a step: a larger departure from its prediction may be a jump to another branch
_CONVERGED = 5e-3  # of a step: what is left after a correction this small is about its square
_MOST_STEPS, _MOST_ITERATIONS = 600, 10
_NEARLY_UNSTABLE = 1.25  # times the stress: if that much more makes the tangent indefinite, stability ended the path
_NUDGE, _SLIDE, _SETTLED = 1e-5, 0.03, 1e-7  # in radians: off an unstable pose, at most in one iteration, and at last
_MOST_SLIDES, _LEAST_RELIEF = 300, 1e-4


class Structure(Protocol):
    """A solver's model under one load case. A pose is a flat array, of its motion and then its stresses."""

    @property
    def largest_turn(self) -> float:
        """Of one step, as a `size`."""

    @property
    def smallest_step(self) -> float:
        """As a share of the load that has been reached."""

    def rest(self) -> Array: ...

    def correction(self, share: float, pose: Array, geometric: float = 1.0) -> Array:
        """Newton's change to the pose, with the tangent K_E + `geometric`·K_G.

        Raises LinAlgError unless that is positive definite, and OverflowError for a pose beyond the model's reach.
        """

    def size(self, change: Array) -> float:
        """The largest motion in a change of pose, as an angle."""

    def nudge(self) -> Array:
        """A change of pose that moves it at random, but alike each time."""


class Point(NamedTuple):
    share: float
    pose: Array
    is_goal: bool = True


@dataclass
class Trace:
    """Every equilibrium that was found, from rest."""

    points: list[Point]
    complete: bool = False
    stable_to: float = math.inf  # the share at which it first buckled or snapped

    @property
    def asked_for(self) -> list[Point]:
        """Those at the goals, and the last."""
        return [point for point in self.points if point.is_goal or point is self.points[-1]]


@dataclass
class Continuation:
    structure: Structure
    settles: bool = False  # whether it goes on after a loss of stability, from wherever the part comes to rest
    progress: Callable[[float], None] = field(default=lambda share: None)

    def follow(self, goals: Sequence[float]) -> Trace:
        """To each of these shares of the load in turn."""
        trace = Trace([Point(0.0, self.structure.rest())])
        branch, stride, waiting = trace.points[:], 1.0, list(goals)  # `branch` has the last few since any jump or turn
        for _ in range(_MOST_STEPS + len(goals)):
            (share, pose, _), goal = branch[-1], waiting[0]
            if (goal - share) * (share - branch[0].share) < 0:
                branch = branch[-1:]
            steps = math.ceil(abs(goal - share) / stride - 1e-9)
            trial = goal if steps <= 1 else share + (goal - share) / steps
            reached, stride = self._advance(trial, branch)
            if reached is None and stride < self.structure.smallest_step * share:
                if not self._is_stable(share, pose, _NEARLY_UNSTABLE):
                    trace.stable_to = min(trace.stable_to, share)
                if not self.settles or trace.stable_to > 1 or (reached := self._settle(goal, pose)) is None:
                    break
                trial, stride, branch = goal, 1.0, []
            if reached is not None:
                trace.points.append(Point(trial, reached, trial == goal))
                branch, waiting = [*branch[-2:], trace.points[-1]], waiting[trial == goal :]
                self.progress(trial)
            if not waiting:
                trace.complete = True
                break
        return trace

    def _advance(self, share: float, branch: list[Point]) -> tuple[Array | None, float]:
        """The equilibrium there, or None if there is no stable one near the prediction; and the next step to try."""
        structure, start, step = self.structure, branch[-1].pose, abs(share - branch[-1].share)
        try:
            known = len(branch) > 2  # a parabola predicts as well as the tangent, and for nothing
            pose = predicted = _extrapolated(branch, share) if known else start + structure.correction(share, start)
            stride = structure.size(predicted - start)
            if not math.isfinite(stride):
                return None, step / 2
            room = structure.largest_turn / max(stride, 1e-300)
            if room < 1:
                return None, 0.9 * room * step
            for _ in range(_MOST_ITERATIONS):
                pose = pose + (change := structure.correction(share, pose))
                if not structure.size(pose - predicted) <= _BRANCH_JUMP * stride:
                    break
                if structure.size(change) <= _CONVERGED * stride:
                    return pose, step * min(2, max(0.9 * room, 1))
        except (np.linalg.LinAlgError, OverflowError):
            pass
        return None, step / 2

    def _is_stable(self, share: float, pose: Array, geometric: float) -> bool:
        try:
            self.structure.correction(share, pose, geometric)
        except np.linalg.LinAlgError:
            return False
        except OverflowError:
            pass
        return True

    def _settle(self, share: float, pose: Array) -> Array | None:
        """The stable equilibrium that the part slides into from this pose, or None if none is found.

        Where the tangent is indefinite, just so much of K_G is left out that it is not. Each correction then leads
        downhill, and magnifies whatever there is of an unstable mode; a nudge sees to it that there is some.
        """
        structure, relief = self.structure, _LEAST_RELIEF
        nudge = structure.nudge()
        pose = pose + _NUDGE * nudge / structure.size(nudge)
        with suppress(np.linalg.LinAlgError, OverflowError):
            for _ in range(_MOST_SLIDES):
                change, relief = self._downhill(share, pose, relief)
                if not math.isfinite(size := structure.size(change)):
                    break
                pose = pose + change * _SLIDE / max(size, _SLIDE)
                if size < _SETTLED and not relief:
                    return pose
        return None

    def _downhill(self, share: float, pose: Array, last: float) -> tuple[Array, float]:
        """A correction, and the share of K_G that it leaves out: none, or the least that does, from half the `last`."""
        relief = 0.0
        while relief < 1:
            with suppress(np.linalg.LinAlgError):
                return self.structure.correction(share, pose, 1 - relief), relief
            relief = 2 * relief or max(last / 2, _LEAST_RELIEF)
        return self.structure.correction(share, pose, 0.0), 1.0


def even_steps(points: int, and_back: bool = False) -> list[float]:
    """Goals, as shares of the load."""
    return [step / points for step in [*range(1, points + 1), *range(points - 1, -1, -1)[: points * and_back]]]


def _extrapolated(branch: list[Point], share: float) -> Array:
    """By Lagrange's polynomial through these points."""
    shares = [point.share for point in branch]
    weights = [math.prod((share - other) / (own - other) for other in shares if other != own) for own in shares]
    return np.asarray(sum(weight * point.pose for weight, point in zip(weights, branch)))
