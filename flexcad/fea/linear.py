"""The linear problem on one space."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial

import numpy as np
from scipy.linalg import lu_factor, lu_solve

from ..geometry.axes import TRANSLATIONS, Axis
from ..geometry.placement import Placement
from ..inputs.arrays import Array
from ..mechanics.vibration import ModalBasis, modal_basis
from .bond import add_bed
from .depth import Depth
from .parity import Parity
from .port_loads import port_loads
from .problem import Problem
from .space import Batch, Space
from .substructures import Factor
from .unknowns import Unknowns


def subproblems(problem: Problem, space: Space, placement: Placement, cores: int) -> list["Subproblem"]:
    """Planned, but not yet solved. An extrusion has two, in its plane and out of it, unless it is bonded."""
    parities = Parity().split([Axis.Z] if space.depth and not problem.bond else [])
    return [Subproblem(problem, space, placement, parity, max(cores // len(parities), 1)) for parity in parities]


class Subproblem:
    """One stiffness matrix. Its loads are the ports' unit loads that it feels, and then the unit weights.

    If its mesh has mirrors, each vector has one of its `parities`. Those differ only in which unknowns on the mirrors
    are held, so the rest is factored once for all of them.
    """

    factor: Factor
    static: Array  # (unknown, load)
    spread: Array  # (unknown, load): the nodal loads of those that are not on a rigid port
    flexibility: Array  # (load, load): the work of each on the motion under each

    def __init__(self, problem: Problem, space: Space, placement: Placement, parity: Parity, cores: int) -> None:
        self.cores, self.parities = cores, parity.split(space.mesh.mirrors)
        self._ports, self._placement, self._axes = problem.ports[1:], placement, parity.axes
        count = len(Axis) * len(self._ports)
        self.on_ports = np.arange(count).reshape(-1, len(Axis))[:, self._axes].ravel()
        # Their places among the whole part's.
        self.loads = np.append(self.on_ports, [count + axis for axis in self._axes if axis in TRANSLATIONS])
        parity_of = {axis: own for own in self.parities for axis in own.axes}
        self.load_parities = [parity_of[Axis(load % len(Axis))] for load in self.loads]
        self.rigid = len(self._axes) * sum(not port.patch for port in self._ports)
        self.turns_a_patch = [
            at for at, row in enumerate(self.on_ports) if at >= self.rigid and row % len(Axis) >= Axis.RX
        ]
        self.unknowns = Unknowns(space, parity, self.rigid)

        @cache
        def blocks(depth: Depth) -> Array:
            own = depth.unknowns(parity)
            return depth.blocks(problem.elasticity)[:, :, own[:, None], own].reshape(9, len(own), -1)

        self._blocks, self._elasticity = blocks, problem.elasticity

    def matrices(self, batch: Batch) -> Array:
        """Each is a sum of nine Kronecker products, of integrals over the element with integrals over the depth."""
        integrals, blocks = batch.integrals(), self._blocks(batch.depth)
        (elements, count), size = integrals.shape[:2], blocks.shape[-1]
        products = integrals.reshape(-1, 9) @ blocks.reshape(9, -1)
        # Each row of a block is moved as one item, which is twice as fast.
        rows = products.view(f"V{size * products.itemsize}").reshape(elements, count, count, size)
        matrices = np.ascontiguousarray(rows.swapaxes(2, 3)).view(float).reshape(elements, count * size, -1)
        return add_bed(matrices, batch, self._elasticity)

    def factorise(
        self, more_loads: Array | None = None, parities: Sequence[Parity] = (), guess: Array | None = None
    ) -> tuple[Array, Array]:
        """Solves for its own loads and these. Gives all their fields, and what a `guess` at them leaves unbalanced.

        That is found here, where the elements' matrices are at hand.
        """
        ties, self.spread = port_loads(self.unknowns, self._ports, self._placement, self._axes)
        loads = np.hstack([0 * ties, self.spread, *([] if more_loads is None else [more_loads])])
        local, forces = dict(self.unknowns.elastic), dict[Batch, Array]()

        def matrices(batch: Batch) -> Array:
            found = self.matrices(batch)
            if guess is not None:
                forces[batch] = found @ guess.take(local[batch], axis=0)
            return found

        self.factor = self.unknowns.factor(matrices, ties, self.cores)
        self._last = {parity: self._last_factor(parity) for parity in self.parities}
        fields, motion = self._solve(loads, [*self.load_parities, *parities], np.eye(self.rigid, loads.shape[1]))
        self.static = fields[:, : len(self.loads)]
        alike = np.array([_having(parity, self.load_parities) for parity in self.load_parities])
        self.flexibility = alike * np.vstack([motion[:, : len(self.loads)], self.spread.T @ self.static])
        return fields, loads - self.unknowns.gathered(forces) if forces else loads

    def _last_factor(self, parity: Parity) -> tuple[Array, tuple[Array, Array]]:
        """Which of the unknowns that `factor` leaves are free at this parity, and the factor of those."""
        on_mirrors = ~self.unknowns.held_by_mirrors(parity)[self.unknowns.fronts.kept]
        free = np.flatnonzero(np.append(on_mirrors, _having(parity, self.load_parities[: self.rigid])))
        return free, lu_factor(self.factor.condensed[free[:, None], free], overwrite_a=True, check_finite=False)

    def forget_factor(self) -> None:
        """It takes most of the memory."""
        del self.factor, self._last

    def _solve(self, loads: Array, parities: Sequence[Parity], on_ports: Array | float) -> tuple[Array, Array]:
        """The fields, and the rigid ports' motions."""
        reduced, carried = self.factor.forward(loads)
        carried[-self.rigid :] += on_ports
        last = np.zeros_like(carried)
        for parity in set(parities):
            free, factor = self._last[parity]
            own = np.ix_(free, _having(parity, parities))
            last[own] = lu_solve(factor, carried[own], check_finite=False)
        return self.factor.backward(reduced, last), last[-self.rigid :]

    def solve(self, loads: Array, parities: Sequence[Parity] | Parity) -> Array:
        """With the ports free. The loads have a parity each, or one for all."""
        return self._solve(loads, [parities] * loads.shape[1] if isinstance(parities, Parity) else parities, 0.0)[0]

    def to_whole(self, vectors: Array, parities: Sequence[Parity]) -> Array:
        """Flat fields of the whole part."""
        fields = np.empty((3 * len(self.unknowns.space.whole), len(parities)))
        for parity in set(parities):
            own = _having(parity, parities)
            fields[:, own] = self.unknowns.to_whole(parity) @ vectors[:, own]
        return fields

    def energies(self, fields: Array) -> Array:
        """(element, field): twice the strain energy."""
        energies = np.zeros((len(self.unknowns.space.mesh), fields.shape[1]))
        for batch, local in self.unknowns.elastic:
            own = fields.take(local, axis=0)
            energies[batch.elements] = abs(np.einsum("euf,euf->ef", self.matrices(batch) @ own, own))
        return energies

    def modal_basis(self, parity: Parity, start: Array, count: int, settled: float) -> tuple[ModalBasis, Array]:
        """Of the modes that have this parity."""
        own = np.flatnonzero(_having(parity, self.load_parities[: len(self.on_ports)]))
        solve = partial(self.solve, parities=parity)
        basis, terms = modal_basis(solve, self.unknowns.mass, self.static[:, own], start, count, settled)
        return replace(basis, at_ports=np.eye(len(self.on_ports))[:, own] @ basis.at_ports), terms


def _having(parity: Parity, parities: Sequence[Parity]) -> Array:
    return np.array([each == parity for each in parities], bool)
