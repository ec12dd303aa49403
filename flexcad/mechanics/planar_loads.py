"""Weights and springs on a network at large deflection in one plane."""

import numpy as np

from ..geometry.axes import Axis
from ..geometry.curves import cross, dot
from ..geometry.rigid import rigid_transfer, transposed
from ..inputs.arrays import Array
from .load_case import LoadCase
from .network import FIXED_NODE
from .planar import Plane


class Weights:
    """Each node's mass, with its payloads. As a node turns, their centre of mass swings round it."""

    def __init__(self, plane: Plane, case: LoadCase, density: float | None) -> None:
        network, normal = plane.network, case.plane
        assert normal is not None
        self.at_rest = np.zeros((len(plane.nodes), len(plane.axes)))  # the loads on each node's unknowns
        self._first_moments = np.zeros(len(plane.nodes), complex)
        self._angle, (right, up) = plane.axes.index(normal.rotation), normal.across
        self._gravity = complex(case.gravity[right], case.gravity[up])
        if not self._gravity:
            return
        to_network = rigid_transfer(network.nodes - plane.nodes)
        masses = transposed(to_network) @ network.masses @ to_network
        masses *= np.linalg.norm(case.weight(density)) / abs(self._gravity)
        for body in case.payloads:
            node = network.node_of(body.port)
            masses[node] += body.mass_matrix(plane.nodes[node])
        self.at_rest = masses[:, plane.axes, : Axis.RX] @ case.gravity
        self._first_moments = masses[:, normal.rotation, up] - 1j * masses[:, normal.rotation, right]

    def __call__(self, motion: Array) -> tuple[Array, Array]:
        """The loads f on the unknowns in this pose, and the stiffness -∂f/∂u that they add to each.

        With the first moment S, the moment is S·exp(iθ) × g. It softens a node whose mass stands above it.
        """
        loads, stiffness = self.at_rest.copy(), np.zeros_like(self.at_rest)
        if self._gravity:
            swung = self._first_moments * np.expm1(1j * motion.reshape(loads.shape)[:, self._angle])
            loads[:, self._angle] += cross(swung, self._gravity)
            stiffness[:, self._angle] = dot(self._first_moments + swung, self._gravity)
        return loads.ravel(), stiffness.ravel()


class Springs:
    """Each is one more element, from its seat's node to its port's. It stays linear, since its stroke is short."""

    def __init__(self, plane: Plane, case: LoadCase) -> None:
        network, count = plane.network, len(case.springs)
        points = dict(zip(network.ports, map(tuple, plane.nodes[network.port_nodes])))
        self.ends = np.full((count, 2), FIXED_NODE)
        along = np.zeros((count, 2, len(Axis)))
        for index, spring in enumerate(case.springs):
            for end, port in enumerate((spring.seat, spring.port)):
                if port is not None:
                    self.ends[index, end], along[index, end] = network.node_of(port), spring.unit_load(points).on(port)
        along = along[..., plane.axes].reshape(count, 2 * len(plane.axes), 1)
        stiffness, force = np.reshape([(each.stiffness, each.force) for each in case.springs], (count, 2)).T
        self.matrices = stiffness[:, None, None] * along @ transposed(along)
        self.forces = force[:, None, None] * along  # on its ends, before they move
