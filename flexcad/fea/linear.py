"""The linear problem on one space.

An extrusion is symmetric about its plane, so it splits by parity into an in-plane and an out-of-plane half.
"""

from functools import cache, cached_property

import numpy as np

from ..geometry.axes import TRANSLATIONS, Axis
from ..geometry.placement import Placement
from ..inputs.arrays import Array
from ..mechanics.vibration import ModalBasis, modal_basis
from .depth import Depth
from .port_loads import port_loads
from .problem import Problem
from .space import Batch, Space
from .substructures import Factor
from .unknowns import Unknowns

_AXES = {0: Axis.Z.in_plane, 1: Axis.Z.out_of_plane, None: tuple(Axis)}


def halves(problem: Problem, space: Space, placement: Placement, cores: int) -> list["Half"]:
    """Planned, but not yet solved. Tetrahedra have one, which is the whole."""
    parities = (0, 1) if space.depth else (None,)
    return [Half(problem, space, placement, parity, max(cores // len(parities), 1)) for parity in parities]


class Half:
    """Its loads are the ports' unit loads that it feels, and then the unit weights."""

    factor: Factor
    static: Array  # (unknown, load)
    spread: Array  # (unknown, load): the nodal loads of those that are not on a rigid port
    flexibility: Array  # (load, load): the work of each on the motion under each

    def __init__(self, problem: Problem, space: Space, placement: Placement, parity: int | None, cores: int) -> None:
        self._cores = cores
        self._ports, self._placement, self._axes = problem.ports[1:], placement, list(_AXES[parity])
        count = len(Axis) * len(self._ports)
        self.on_ports = np.arange(count).reshape(-1, len(Axis))[:, self._axes].ravel()
        # Their places among the whole's.
        self.loads = np.append(self.on_ports, [count + axis for axis in self._axes if axis in TRANSLATIONS])
        self.rigid = len(self._axes) * sum(not port.patch for port in self._ports)
        self.turns_a_patch = [
            at for at, row in enumerate(self.on_ports) if at >= self.rigid and row % len(Axis) >= Axis.RX
        ]
        self.unknowns = Unknowns(space, parity, self.rigid)

        @cache
        def blocks(depth: Depth) -> Array:
            own = depth.unknowns(parity)
            return depth.blocks(problem.elasticity)[:, :, own[:, None], own].reshape(9, len(own), -1)

        self._blocks = blocks

    def matrices(self, batch: Batch) -> Array:
        """Each is a sum of nine Kronecker products, of integrals over the element with integrals over the depth."""
        integrals, blocks = batch.integrals(), self._blocks(batch.depth)
        (elements, count), size = integrals.shape[:2], blocks.shape[-1]
        products = integrals.reshape(-1, 9) @ blocks.reshape(9, -1)
        # Each row of a block is moved as one item, which is twice as fast.
        rows = products.view(f"V{size * products.itemsize}").reshape(elements, count, count, size)
        return np.ascontiguousarray(rows.swapaxes(2, 3)).view(float).reshape(elements, count * size, -1)

    def factorise(self, more_loads: Array, guess: Array | None = None) -> tuple[Array, Array]:
        """Solves for its own loads and these. Gives all their fields, and what a `guess` at them leaves unbalanced.

        That is found here, where the elements' matrices are at hand.
        """
        ties, self.spread = port_loads(self.unknowns, self._ports, self._placement, self._axes)
        loads, local = np.hstack([0 * ties, self.spread, more_loads]), dict(self.unknowns.elastic)
        forces: dict[Batch, Array] = {}

        def matrices(batch: Batch) -> Array:
            found = self.matrices(batch)
            if guess is not None:
                forces[batch] = found @ guess.take(local[batch], axis=0)
            return found

        self.factor = self.unknowns.factor(matrices, ties, self._cores)
        fields, motion = self._solve(loads, np.eye(self.rigid, loads.shape[1]))
        self.static = fields[:, : len(self.loads)]
        self.flexibility = np.vstack([motion[:, : len(self.loads)], self.spread.T @ self.static])
        return fields, loads - self.unknowns.gathered(forces) if forces else loads

    @cached_property
    def _compliance(self) -> Array:
        return np.linalg.inv(self.factor.condensed)

    def _solve(self, loads: Array, on_ports: Array | float) -> tuple[Array, Array]:
        reduced, carried = self.factor.forward(loads)
        motion = self._compliance @ (carried + on_ports)
        return self.factor.backward(reduced, motion), motion

    def solve(self, loads: Array) -> Array:
        """With the ports free."""
        return self._solve(loads, 0.0)[0]

    def energies(self, fields: Array) -> Array:
        """(element, field): twice the strain energy."""
        energies = np.zeros((len(self.unknowns.space.mesh), fields.shape[1]))
        for batch, local in self.unknowns.elastic:
            own = fields.take(local, axis=0)
            energies[batch.elements] = abs(np.einsum("euf,euf->ef", self.matrices(batch) @ own, own))
        return energies

    def modal_basis(self, start: Array, count: int, settled: float) -> tuple[ModalBasis, Array]:
        return modal_basis(self.solve, self.unknowns.mass, self.static[:, : len(self.on_ports)], start, count, settled)
