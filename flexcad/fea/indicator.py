"""Where a solution's error is, as shares of the strain energy under each of its loads.

A richer space lowers the potential energy by δᵀ·K·δ, where δ is the change in the field. That sum has terms only on the
new unknowns, so each step in an element's order, or in its degree through the depth, has a gain of its own. The error
falls at least by half with each step, so an element's last gains cover what is left. Before its first step, its whole
energy does.
"""

from collections.abc import Mapping

import numpy as np
from scipy.sparse import csr_array

from ..inputs.arrays import Array
from .linear import Subproblem
from .mesh import NO_PORT, Mesh
from .parity import Parity

ORDER, DEGREE = 0, 1  # the two ways to step
_BYSTANDER = 1e-9  # an element's claim to a gain of the way that it did not step, which holds only if none did
_EDGE_LOSS = 0.315  # depths: a twisted strip is as stiff as if it were that much narrower at each edge (Saint-Venant)


def unresolved_layer(mesh: Mesh, depth: float, orders: Array) -> Array:
    """(element, side): the share of its energy that a twisted sheet would lose along a free wall, and it can't.

    That layer is depth / π wide. In a far wider element each step gains little of it, so the gains don't cover it.
    Order p finds about tanh(p · (p + 2) · width / height), as it does of such a layer in one dimension.
    """
    ends = mesh.vertices[mesh.corners] @ [1, 1j]
    walls = abs(np.roll(ends, 1, axis=1) - np.roll(ends, 2, axis=1)) * (mesh.exposed & (mesh.held == NO_PORT))
    thinness = depth * walls / (2 * mesh.volumes[:, None])  # over its height from each side
    found = np.tanh((orders * (orders + 2))[:, None] * thinness / np.pi)
    return np.asarray(2 * _EDGE_LOSS * thinness * (1 - found))


class Errors:
    """Of one subproblem. Its goals are the unit loads and weights, a unit motion of each port freedom with the rest
    held, and the inertia of its lowest `modes`.

    Without the motions, what is stiff would be left coarse: a lever's arm bends only when its output is blocked.
    """

    def __init__(self, solved: Subproblem, modes: Mapping[Parity, Array]) -> None:
        """From the first solve."""
        self._solved, self._modes = solved, np.hstack(list(modes.values()))
        self._parities = [parity for parity, shapes in modes.items() for _ in shapes.T]
        inertia = solved.unknowns.mass(self._modes)
        self._fields = np.hstack([solved.static, solved.solve(inertia, self._parities) if inertia.size else inertia])
        self.energy = solved.energies(self._fields @ self._goals(inertia))  # (element, goal)
        self.left = np.stack([self.energy, self.energy * bool(solved.unknowns.space.depth)], 1)  # (element, way, goal)

    def _goals(self, inertia: Array) -> Array:
        """(field, goal): the mix of the fields in each, at unit energy."""
        solved, rigid = self._solved, self._solved.rigid
        energies = np.append(solved.flexibility.diagonal(), (inertia * self._swung).sum(axis=0))
        held = np.zeros((len(energies), rigid))
        held[:rigid] = np.linalg.inv(solved.flexibility[:rigid, :rigid])
        # A stack only pushes on its seat.
        loaded = np.delete(np.diag(energies**-0.5), solved.turns_a_patch, axis=1)
        return np.hstack([loaded, held / np.sqrt(held.diagonal())])

    @property
    def port_energy(self) -> Array:
        """Its `energy` under the loads and the motions of the rigid ports alone."""
        rigid = self._solved.rigid
        return np.hstack([self.energy[:, :rigid], self.energy[:, -rigid:]])

    @property
    def _swung(self) -> Array:
        return self._fields[:, len(self._solved.loads) :]

    def swung(self, parity: Parity) -> Array:
        """The fields under those modes' inertia, which are nearer to the modes themselves."""
        return self._swung[:, [each == parity for each in self._parities]]

    def step_to(self, finer: Subproblem) -> None:
        """Solves it."""
        old, new = self._solved.unknowns, finer.unknowns
        self._solved, self._modes, before = finer, new.raised(self._modes, old), new.raised(self._fields, old)
        self._fields, unbalanced = finer.factorise(inertia := new.mass(self._modes), self._parities, before)
        goals = self._goals(inertia)
        gains = (self._fields @ goals) * (unbalanced @ goals)  # on the new unknowns, δ is the field itself

        coarse, fine = old.space, new.space
        node, stepped = fine.node[new.term], np.stack([fine.orders > coarse.orders, fine.degrees > coarse.degrees], 1)
        fresh, nodes = new.free & (fine.degree[new.term] >= coarse.counts[node]), fine.mesh.nodes(fine.orders.max())
        self.left[stepped] = 0
        for way in (ORDER, DEGREE):
            own = np.flatnonzero(fresh & ((coarse.counts[node] > 0) == (way == DEGREE)))
            on_nodes = csr_array((np.ones(len(own)), (node[own], own)), (fine.mesh.node_count, len(new))) @ gains
            claims = (stepped[:, way] + _BYSTANDER * stepped.any(axis=1)).repeat(nodes.shape[1])
            shares = claims / np.maximum(np.bincount(nodes.ravel(), claims)[nodes.ravel()], _BYSTANDER)
            rows = np.arange(0, nodes.size + 1, nodes.shape[1])
            self.left[:, way] += abs(csr_array((shares, nodes.ravel(), rows), (len(nodes), len(on_nodes))) @ on_nodes)
