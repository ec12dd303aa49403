"""A load case on rigid nodes that may turn far. The engine's nodes and the finite elements' ports both take it.

Forces keep their direction, and their points ride on the nodes. A moment works on its port's rotation vector.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ..geometry.axes import Axis, Point3D
from ..geometry.ports import Freedom, port_index
from ..geometry.rigid import transposed
from ..geometry.rotations import IDENTITY, Turns, axial, curving, pendulum
from ..inputs.arrays import Array
from .corotational import SHIFT, TURN, parting
from .load_case import LoadCase
from .network import FIXED_NODE


class Linearised(NamedTuple):
    """The loads in one pose, and their stiffness. Both are on shifts and spins."""

    loads: Array  # (node, 6), without the moments
    swaying: Array  # (node, 3, 3): the geometric stiffness against its spin
    springs: Array  # (spring, 2 · unknown, 2 · unknown)


class NodeLoads:
    """The fixed node comes first in `nodes`, and the ports' follow. Each port's is moved to the case's point on it."""

    def __init__(self, case: LoadCase, origins: Mapping[str, Point3D], nodes: Array) -> None:
        self._ports, self.nodes, self._gravity = tuple(origins), nodes.copy(), np.array(case.gravity)
        for port, point in case.at.items():
            self.nodes[self._node(port)] = point
        self.held = [self.unknown(freedom) for freedom in case.motions]
        self.prescribed = np.array(list(case.motions.values()))
        self._forces = np.zeros((len(nodes), len(Axis)))
        for freedom, force in case.forces.items():
            self._forces[self.unknown(freedom)] = force
        self.moments = self._forces[:, TURN].copy()
        self._forces[:, TURN] = 0
        self.twisted = self.moments.any() or any(axis.turns for _, axis in case.motions)  # a port may have a moment
        self.masses = np.zeros((len(nodes), len(Axis), len(Axis)))
        for body in case.payloads:
            self.masses[self._node(body.port)] += body.mass_matrix(self.nodes[self._node(body.port)])

        springs = case.springs
        self.ends = np.array([(self._node(each.seat), self._node(each.port)) for each in springs], int).reshape(-1, 2)
        self._along = np.reshape([each.direction for each in springs], (-1, 1, 3))
        self._stiffness, self._push = np.reshape([(each.stiffness, each.force) for each in springs], (-1, 2)).T
        self._arms = np.reshape([each.point for each in springs], (-1, 1, 3)) - self.nodes[self.ends]
        # A spring is no rigid post on its seat.
        self._arms[:, :1] -= self._arms[:, :1] @ transposed(self._along) * self._along

    def _node(self, port: str | None) -> int:
        return FIXED_NODE if port is None else FIXED_NODE + 1 + port_index(self._ports, port)

    def unknown(self, freedom: Freedom) -> tuple[int, int]:
        """Its node and its axis."""
        return self._node(freedom.port), int(freedom.axis)

    def pushes(self, share: float, motion: Array, turns: Turns) -> Array:
        """The force in each spring."""
        parted = parting(self._arms, motion[self.ends], turns.swing[self.ends])[0]
        return np.asarray(share * self._push - self._stiffness * (self._along[:, 0] * parted).sum(axis=1))

    def carried(self, share: float, motion: Array, turns: Turns, pushes: Array | None = None) -> Linearised:
        """Of the weights and the springs. Those push as the pose makes them, unless `pushes` says otherwise."""
        loads, dyads = np.zeros_like(self._forces), np.zeros_like(turns.swing)
        springs = np.zeros((0, *[2 * motion.shape[1]] * 2))
        if self._gravity.any():
            first_moments = axial(self.masses[:, TURN, SHIFT]) / -2
            loads[:, SHIFT] = share * self.masses[:, Axis.X, Axis.X, None] * self._gravity
            dyads += (turns.swing + IDENTITY) @ first_moments[..., None] * (share * self._gravity)
        if len(self.ends):
            _, slope, arms = parting(self._arms, motion[self.ends], turns.swing[self.ends])
            pushes = self.pushes(share, motion, turns) if pushes is None else pushes
            forces, extension = pushes[:, None, None] * self._along * [[-1], [1]], self._along @ slope
            np.add.at(loads[:, SHIFT], self.ends, forces)
            np.add.at(dyads, self.ends, arms[..., None] * forces[..., None, :])
            springs = self._stiffness[:, None, None] * transposed(extension) * extension
        loads[:, TURN] = axial(dyads)
        return Linearised(loads, pendulum(dyads), springs)

    def unbalanced(self, share: float, turns: Turns, net: Array) -> Array:
        """What is left on the nodes' shifts and rotation vectors, if the structure takes `net` on shifts and spins."""
        left = -on_rotation_vectors(turns, net)
        left[:, SHIFT] += share * self._forces[:, SHIFT]
        left[:, TURN] += share * self.moments
        return left


def on_rotation_vectors(turns: Turns, loads: Array) -> Array:
    """These loads on the nodes, with each moment m about the fixed axes as Tᵀ·m."""
    loads = loads.copy()
    loads[:, TURN] = (loads[:, None, TURN] @ turns.spin)[:, 0]
    return loads


def nodal_stiffness(motion: Array, turns: Turns, swaying: Array, net: Array) -> Array:
    """(node, 3, 3): against each rotation vector, from `swaying` and from the moment in `net`."""
    return np.asarray(transposed(turns.spin) @ swaying @ turns.spin + curving(motion[:, TURN], net[:, TURN]))
