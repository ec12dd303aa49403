"""A network's elements at any motion in space, by the corotational method (Crisfield, 1990).

Rigid arms reach from an element's two nodes to its centre, and their tips part by Δ. Seen from the element, which
turns with both nodes, that is the gap g = (R₁ + R₂)ᵀ·Δ/2. The turn φ between the nodes is that of R₁ᵀ·R₂. The element
keeps its linear stiffness against those, 3-D corrections included, so small loads give the linear network's results.

A node's unknowns are its shift, its rotation vector, and its warping. The derivatives here are by spins.
"""

import numpy as np

from ..geometry.axes import Axis
from ..geometry.rigid import transposed
from ..geometry.rotations import IDENTITY, axial, pendulum, skew, trace
from ..inputs.arrays import Array
from .strips import ELASTIC, STRAINS, STRETCH, WARPS, Strips

SHIFT, TURN, WARP, PER_NODE = slice(0, 3), slice(3, 6), 6, 7
TURNS = TURN, slice(PER_NODE + TURN.start, PER_NODE + TURN.stop)  # among an element's unknowns
_TWIST_AND_BEND = slice(Axis.RX, Axis.RZ + 1, 2)
_SIDES = np.array([-1.0, 1.0])[:, None, None]


def parting(arms: Array, motion: Array, swing: Array) -> tuple[Array, Array, Array]:
    """Of two arms whose tips meet at rest: Δ, its derivatives (element, 3, unknown), and the arms as they now lie.

    The arguments are for both ends of each element: (element, 2, ...).
    """
    swung = (swing @ arms[..., None])[..., 0]
    tips, arms = motion[..., SHIFT] + swung, arms + swung
    slope = np.zeros((len(arms), 3, 2, motion.shape[-1]))
    slope[..., SHIFT] = (_SIDES * IDENTITY).swapaxes(0, 1)
    slope[..., TURN] = -(_SIDES * skew(arms)).swapaxes(1, 2)
    return tips[:, 1] - tips[:, 0], slope.reshape(len(arms), 3, 2 * motion.shape[-1]), arms


class Deformation:
    """The elements in one pose: their `strains` ε, and the `slope` B = ∂ε/∂u of those."""

    def __init__(self, strips: Strips, arms: Array, motion: Array, swing: Array) -> None:
        """The other arguments are as for `parting`."""
        self._strips, count = strips, len(arms)
        self._parted, self._parting, self._arms = parting(arms, motion, swing)
        self._frames = frames = swing + IDENTITY
        unturn = transposed(frames) / 2
        mean, between = unturn.sum(axis=1), 2 * unturn[:, 0] @ frames[:, 1]

        # The gap, and s = sin|φ| along the axis of φ; both in the element's own axes.
        gap, sine = mean @ self._parted[..., None], axial(between)[..., None] / -2
        slope = np.zeros((count, len(Axis), 2 * PER_NODE))
        slope[:, SHIFT] = mean @ self._parting
        by_spin, sine_slope = unturn @ skew(self._parted)[:, None], (trace(between) - between) @ unturn[:, 0]
        for side, turn in enumerate(TURNS):
            slope[:, SHIFT, turn] += by_spin[:, side]
            slope[:, TURN, turn] = _SIDES[side] * sine_slope
        measured, self._measured_slope = strips.to_local @ np.hstack([gap, sine]), strips.to_local @ slope

        # φ = s·h(s²), by the series of the arcsine.
        self._sine = sine = measured[:, TURN].copy()
        square = (sine * sine).sum(axis=1, keepdims=True)
        self._arcsine_slopes = 1 / 3 + square * 0.3, 0.6  # 2h' and 4h''
        factor = 1 + square * (1 / 6 + square * 0.075)
        measured[:, TURN] *= factor
        self.motion = z = measured[..., 0]
        self._unsine = np.tile(np.eye(len(Axis)), (count, 1, 1))
        self._unsine[:, TURN, TURN] = factor * IDENTITY + self._arcsine_slopes[0] * sine * transposed(sine)

        curved = (strips.second_order.reshape(count, -1, len(Axis)) @ measured).reshape(count, len(Axis), len(Axis))
        self.strains, self._by_motion = np.empty((count, STRAINS)), np.zeros((count, STRETCH + 1, len(Axis)))
        self.strains[:, ELASTIC], self._by_motion[:, ELASTIC] = z + (curved @ measured)[..., 0] / 2, curved + np.eye(6)
        self.strains[:, STRETCH], stretch_slope, self._stretch_curvature = strips.stretch(*z[:, _TWIST_AND_BEND].T)
        self._by_motion[:, STRETCH, _TWIST_AND_BEND] = stretch_slope
        self.strains[:, WARPS] = motion[..., WARP]
        self.slope = np.zeros((count, STRAINS, 2 * PER_NODE))
        self.slope[:, : STRETCH + 1] = self._by_motion @ self._unsine @ self._measured_slope
        self.slope[:, WARPS, WARP::PER_NODE] = np.eye(2)

    def elastic_stiffness(self) -> Array:
        """k_E = Bᵀ·k·B, for each element."""
        return np.asarray(transposed(self.slope) @ self._strips.stiffness @ self.slope)

    def geometric_stiffness(self, forces: Array) -> Array:
        """k_G = q·∂²ε/∂u², for elements that carry the forces q. By the chain rule, from the strains outward."""
        strips, count, sine = self._strips, len(forces), self._sine
        inner = (forces[:, None, ELASTIC] @ strips.second_order.reshape(count, len(Axis), -1)).reshape(count, 6, 6)
        inner[:, _TWIST_AND_BEND, _TWIST_AND_BEND] += forces[:, STRETCH, None, None] * self._stretch_curvature
        inner = self._unsine @ inner @ self._unsine

        loads = transposed(self._by_motion) @ forces[:, : STRETCH + 1, None]
        dyad, (first, second) = loads[:, TURN] * transposed(sine), self._arcsine_slopes
        along = trace(dyad)
        inner[:, TURN, TURN] += first * (along + dyad + transposed(dyad)) + second * along @ sine * transposed(sine)
        matrix = transposed(self._measured_slope) @ inner @ self._measured_slope

        force, moment = np.split(transposed(strips.to_local) @ self._unsine @ loads, 2, axis=1)
        halves = self._frames @ force[:, None] / 2  # of the force, as each node's frame has turned it
        whole = transposed(halves.sum(axis=1, keepdims=True))
        own = pendulum(-_SIDES * self._arms[..., None] * whole - halves * self._parted[:, None, None])
        hinge = self._frames[:, 0] @ skew(moment[..., 0]) @ transposed(self._frames[:, 1]) / 2
        own -= pendulum(hinge)[:, None]
        across, coupling = skew(halves[..., 0]) @ self._parting[:, None], np.zeros_like(matrix)
        for side, turn in enumerate(TURNS):
            coupling[:, turn] = across[:, side]
            matrix[:, turn, turn] += own[:, side]
        coupling[:, TURNS[0], TURNS[1]] += trace(hinge) - transposed(hinge)
        return np.asarray(matrix + coupling + transposed(coupling))
