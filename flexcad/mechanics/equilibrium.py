"""Follows a planar network along its stable path, and finds where it buckles."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..geometry.ports import Freedom
from ..geometry.rigid import transposed
from ..inputs.arrays import Array
from .load_case import LoadCase
from .network import Network
from .planar import Deformation, Plane
from .planar_loads import Springs, Weights

_LARGEST_TURN = 0.1  # of any node in one step, in radians
_SMALLEST_STEP = 1e-4  # of the load reached so far
_BRANCH_JUMP = 0.3  # of a step: a larger departure from its prediction may be a jump to another branch
_CONVERGED = 5e-3  # of a step: what is left after a correction this small is about its square
_MOST_STEPS, _MOST_ITERATIONS = 400, 10
_SLIGHT = 2.0**-40


@dataclass(frozen=True)
class State:
    """An equilibrium under `share` of the full load."""

    share: float
    motion: Array  # (node, 6)
    loads: Array  # (node, 6): what acts on each from outside, but for weights and springs
    forces: Array  # (element, 6), in each element's turned frame


class _Pose(NamedTuple):
    motion: Array  # of every unknown
    forces: Array  # (element, unknown)


class Loading:
    """The share of a load case that lies in its plane, with its forces, motions and gravity raised together."""

    def __init__(self, network: Network, case: LoadCase, density: float | None) -> None:
        case = case.in_plane()
        assert case.plane is not None
        self.plane = plane = Plane(network, case.plane, case.at)
        self._weights, self._springs = Weights(plane, case, density), Springs(plane, case)
        self._assembly = plane.assembly(case.motions, self._springs.ends)
        self._beams, self._struts = np.split(self._assembly.unknowns, [len(network.ends)])
        self._forces = np.zeros(self._assembly.size)
        self._forces[[self._number(freedom) for freedom in case.forces]] = list(case.forces.values())
        self._held = np.array([self._number(freedom) for freedom in case.motions], int)
        self._prescribed = np.array(list(case.motions.values()))
        # Motions are compared as angles, so that no unit of length matters.
        self._as_angles = np.tile([1 if axis.turns else 1 / network.span for axis in plane.axes], len(plane.nodes))

    def _number(self, freedom: Freedom) -> int:
        return int(self._assembly.numbering[self.plane.unknown(freedom)])

    def _size(self, motion: Array) -> float:
        return float(abs(motion * self._as_angles).max())

    def _rest(self) -> _Pose:
        return _Pose(np.zeros(self._assembly.size), np.zeros(self.plane.stiffness.shape[:2]))

    def _deformation(self, motion: Array) -> Deformation:
        return self.plane.deformation(motion[self._beams])

    def _tangent(self, deformation: Deformation, forces: Array) -> Array:
        """k_T = k_E + k_G, for each element and then each spring."""
        beams = self.plane.elastic_stiffness(deformation) + self.plane.geometric_stiffness(deformation, forces)
        return np.concatenate([beams, self._springs.matrices])

    def _internal(self, share: float, motion: Array, deformation: Deformation, forces: Array) -> Array:
        """Bᵀ·q: the loads that hold the ends of each element, and then of each spring."""
        springs = self._springs.matrices @ motion[self._struts][..., None] - share * self._springs.forces
        return np.concatenate([transposed(deformation.slope) @ forces, springs])

    def _newton(self, share: float, pose: _Pose) -> tuple[Array, Array]:
        """One correction Δu, and the element forces q = k·(e + B·Δu) that it predicts.

        K_T·Δu = s·f - Σ Bᵀ·k·e, and LinAlgError is raised unless K_T is positive definite. The tangent takes the
        forces that the last correction predicted: those of the trial pose would be far too large in stiff elements
        (Magisano, Leonetti and Garcea, 2017).
        """
        stiffness, assembly = self.plane.stiffness, self._assembly
        deformation = self._deformation(pose.motion)
        tangent = self._tangent(deformation, pose.forces)
        step = np.zeros_like(pose.motion)
        step[self._held] = share * self._prescribed - pose.motion[self._held]
        internal = self._internal(share, pose.motion, deformation, stiffness @ deformation.value[..., None])
        internal += tangent @ step[assembly.unknowns][..., None]
        weights, swing = self._weights(pose.motion)
        step += assembly.factor(tangent, share * swing)(share * (self._forces + weights) - assembly.assemble(internal))
        predicted = deformation.value[..., None] + deformation.slope @ step[self._beams][..., None]
        return step, (stiffness @ predicted)[..., 0]

    def _advance(self, share: float, start: _Pose) -> _Pose | None:
        """The neighbouring equilibrium, or None if there is no stable one close to the tangent."""
        try:
            step, forces = self._newton(share, start)
            stride = self._size(step)
            if not stride <= _LARGEST_TURN:
                return None
            pose = predicted = _Pose(start.motion + step, forces)
            for _ in range(_MOST_ITERATIONS):
                step, forces = self._newton(share, pose)
                pose = _Pose(pose.motion + step, forces)
                if not self._size(pose.motion - predicted.motion) <= _BRANCH_JUMP * stride:
                    return None
                if self._size(step) <= _CONVERGED * stride:
                    return pose
        except np.linalg.LinAlgError:
            pass
        return None

    def _state(self, share: float, pose: _Pose) -> State:
        """The nodes' loads are f = Σ Bᵀ·q."""
        plane, assembly = self.plane, self._assembly
        internal = self._internal(share, pose.motion, self._deformation(pose.motion), pose.forces[..., None])
        loads = assembly.assemble(internal) - share * self._weights(pose.motion)[0]
        motion, loads = (plane.spatial(vector[assembly.numbering]) for vector in (pose.motion, loads))
        return State(share, motion, loads, plane.spatial(pose.forces))

    def follow(self, points: int) -> tuple[list[State], bool]:
        """Rest and `points` evenly spaced equilibria, and whether the last is under the full load.

        By Newton's method under load control (Crisfield, 1991). A step that fails is halved, so the path ends at a
        limit point or at buckling, with the last equilibrium that held.
        """
        share, stride, pose = 0.0, 1 / points, self._rest()
        states = [self._state(share, pose)]
        for _ in range(_MOST_STEPS + points):
            goal = len(states) / points
            trial = goal if share + stride > goal - 1e-12 else share + stride
            reached = self._advance(trial, pose)
            if reached is None:
                stride = (trial - share) / 2
                if stride < _SMALLEST_STEP * share:
                    break
                continue
            share, pose, stride = trial, reached, 1.5 * stride
            if share == goal:
                states.append(self._state(share, pose))
                if len(states) > points:
                    return states, True
        if share > states[-1].share:
            states.append(self._state(share, pose))
        return states, False

    def tangent_stiffness(self, state: State, freedom: Freedom) -> float:
        """k = 1 / (K_T⁻¹)_ii in this equilibrium, with the other free axes left free."""
        axes, number = self.plane.axes, self._number(freedom)
        motion = state.motion[:, axes].ravel()
        tangent, swing = self._tangent(self._deformation(motion), state.forces[:, axes]), self._weights(motion)[1]
        unit_load = np.zeros(self._assembly.size)
        unit_load[number] = 1
        return float(1 / self._assembly.factor(tangent, state.share * swing)(unit_load)[number])

    def buckling_factor(self, most: float) -> float:
        """The least λ at which K_E + λ·K_G is not positive definite; infinite if it is above `most`.

        That is linear buckling (Timoshenko and Gere, 1961): K_G is of the undeformed network, with the forces of
        linear theory. It is found by bisection.
        """
        rest = self._rest()
        # So little of the load that its weights have no stiffness yet.
        linear_forces = self._newton(_SLIGHT, rest)[1] / _SLIGHT
        undeformed, swing = self._deformation(rest.motion), self._weights(rest.motion)[1]
        elastic = self._tangent(undeformed, rest.forces)
        of_beams = self.plane.geometric_stiffness(undeformed, linear_forces)
        geometric = np.concatenate([of_beams, np.zeros_like(self._springs.matrices)])

        def stable(factor: float) -> bool:
            try:
                self._assembly.factor(elastic + factor * geometric, factor * swing)
            except np.linalg.LinAlgError:
                return False
            return True

        if stable(most):
            return math.inf
        low, high = most * 1e-12, most
        while high > 1.00001 * low:
            middle = math.sqrt(low * high)
            low, high = (middle, high) if stable(middle) else (low, middle)
        return low
