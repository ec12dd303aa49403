"""Follows a planar network along its stable path, and finds where it buckles."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..rigid import transposed
from .planar import Plane

_LARGEST_TURN = 0.1  # of any node in one step, in radians
_SMALLEST_STEP = 1e-4  # of the load reached so far
_MOST_STEPS, _MOST_ITERATIONS = 400, 10


@dataclass(frozen=True)
class State:
    """An equilibrium under `share` of the full load."""

    share: float
    motion: Array  # (node, 6)
    forces: Array  # (element, 6), in each element's turned frame
    reactions: Array  # (6,): the load on the first port


@dataclass(frozen=True)
class Path:
    """The states asked for, from rest onward. If the path is not `complete`, the last is the last that held."""

    states: list[State]
    complete: bool


class Loading:
    """Forces and prescribed motions, raised together. Keys count x, y, z, rx, ry, rz through the moving ports."""

    def __init__(self, plane: Plane, forces: Mapping[int, float], motions: Mapping[int, float]) -> None:
        self._plane = plane
        self._forces, self._motions = np.zeros((2, len(plane.nodes) * plane.per_node))
        for target, values in ((self._forces, forces), (self._motions, motions)):
            target[self._unknowns(values)] = [value for key, value in values.items() if key % 6 in plane.motions]
        self._held = self._unknowns(motions)
        self._assembly = plane.assembly(self._held)
        # Motions are compared as angles, so that no unit of length matters.
        self._weights = np.tile(
            np.where(np.array(plane.motions) < 3, 1 / np.ptp(plane.network.nodes[1:], axis=0).max(), 1),
            len(plane.nodes),
        )

    def _unknowns(self, values: Mapping[int, float]) -> Array:
        motions = self._plane.motions
        return np.array(
            [(key // 6 + 1) * len(motions) + motions.index(key % 6) for key in values if key % 6 in motions], int
        )

    def _newton(self, share: float, motion: Array, forces: Array) -> tuple[Array, Array]:
        """One correction, and the element forces that it predicts. Raises LinAlgError where unstable.

        The tangent takes the predicted forces rather than those of the trial pose, which stiff elements
        would make far too large.
        """
        plane, assembly = self._plane, self._assembly
        strain = plane.strain(motion[assembly.unknowns])
        tangent = plane.elastic_stiffness(strain) + plane.geometric_stiffness(strain, forces)
        step = np.zeros_like(motion)
        step[self._held] = share * self._motions[self._held] - motion[self._held]
        internal = transposed(strain.slope) @ (plane.stiffness @ strain.value[..., None])
        internal += tangent @ step[assembly.unknowns][..., None]
        step += assembly.factor(tangent)(share * self._forces - assembly.gather(internal))
        deformation = strain.value[..., None] + strain.slope @ step[assembly.unknowns][..., None]
        return step, (plane.stiffness @ deformation)[..., 0]

    def _advance(self, share: float, motion: Array, forces: Array) -> tuple[Array, Array] | None:
        """The neighbouring equilibrium, or None if there is no stable one close to the tangent."""
        try:
            step, forces = self._newton(share, motion, forces)
            stride = abs(step * self._weights).max()
            if not stride <= _LARGEST_TURN:
                return None
            motion = predicted = motion + step
            for _ in range(_MOST_ITERATIONS):
                step, forces = self._newton(share, motion, forces)
                motion = motion + step
                # A larger departure may be a jump to another branch.
                if not abs((motion - predicted) * self._weights).max() <= 0.3 * stride:
                    return None
                # What is left after a correction is about its square.
                if abs(step * self._weights).max() <= 5e-3 * stride:
                    return motion, forces
        except np.linalg.LinAlgError:
            pass
        return None

    def _state(self, share: float, motion: Array, forces: Array) -> State:
        plane, assembly = self._plane, self._assembly
        loads = assembly.gather(transposed(plane.strain(motion[assembly.unknowns]).slope) @ forces[..., None])
        nodal, reactions = (plane.spatial(vector.reshape(-1, plane.per_node)) for vector in (motion, loads))
        return State(share, nodal, plane.spatial(forces), reactions[1])

    def _rest(self) -> tuple[Array, Array]:
        return np.zeros_like(self._forces), np.zeros(self._plane.stiffness.shape[:2])

    def follow(self, points: int = 1) -> Path:
        """`points` evenly spaced equilibria up to the full load. Steps shrink where the path is hard."""
        share, stride, pose = 0.0, 1 / points, self._rest()
        states = [self._state(share, *pose)]
        for _ in range(_MOST_STEPS + points):
            goal = len(states) / points
            trial = goal if share + stride > goal - 1e-12 else share + stride
            reached = self._advance(trial, *pose)
            if reached is None:
                stride = (trial - share) / 2
                if stride < _SMALLEST_STEP * share:
                    break
                continue
            share, pose, stride = trial, reached, 1.5 * stride
            if share == goal:
                states.append(self._state(share, *pose))
                if len(states) > points:
                    return Path(states, complete=True)
        return Path([*states, self._state(share, *pose)] if share > states[-1].share else states, complete=False)

    def tangent_stiffness(self, state: State, axis: int) -> float:
        """Along one of the first port's free axes, in this equilibrium."""
        plane, probe = self._plane, np.zeros_like(self._forces)
        strain = plane.strain(state.motion[:, plane.motions].ravel()[self._assembly.unknowns])
        tangent = plane.elastic_stiffness(strain) + plane.geometric_stiffness(strain, state.forces[:, plane.motions])
        probe[self._unknowns({axis: 1})] = 1
        return float(1 / (probe @ self._assembly.factor(tangent)(probe)))

    def linear_forces(self) -> Array:
        """(element, 6): what each element carries under the full load, by linear theory."""
        return self._plane.spatial(self._newton(1, *self._rest())[1])

    def buckling_factor(self, most: float) -> float | None:
        """The multiple of the load at which the undeformed network buckles; None if it is above `most`."""
        plane, (motion, rest) = self._plane, self._rest()
        strain = plane.strain(motion[self._assembly.unknowns])
        elastic, geometric = (
            plane.elastic_stiffness(strain),
            plane.geometric_stiffness(strain, self._newton(1, motion, rest)[1]),
        )

        def stable(factor: float) -> bool:
            try:
                self._assembly.factor(elastic + factor * geometric)
            except np.linalg.LinAlgError:
                return False
            return True

        if stable(most):
            return None
        low, high = most * 1e-12, most
        while high > 1.00001 * low:
            middle = (low * high) ** 0.5
            low, high = (middle, high) if stable(middle) else (low, middle)
        return low
