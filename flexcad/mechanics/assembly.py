"""Assembles element matrices, K = Σ k_e, and factors the sum by Cholesky's method: K = L·Lᵀ."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from ..inputs.arrays import Array
from ..inputs.errors import InputError
from .vibration import Operator

_DENSE = 160  # up to this many unknowns NumPy is as quick as a banded solver, and SciPy need not be imported
_MOST_ENTRIES = 100_000_000


class Assembly:
    """Where each entry of an element's matrix goes in K, for a network with `per_node` unknowns at each node.

    The first node is held still, and so is each of `held`, which is a node and one of its unknowns.
    """

    def __init__(self, ends: Array, nodes: int, per_node: int, held: Sequence[tuple[int, int]] = ()) -> None:
        self.size = nodes * per_node
        self.numbering = np.arange(self.size).reshape(nodes, per_node)
        self.unknowns = self.numbering[ends].reshape(len(ends), -1)  # (element, 2 · per_node)
        self._dense = self.size <= _DENSE

        ordered = self.numbering.ravel() if self._dense else self.numbering[_narrow_order(ends, nodes)].ravel()
        constrained = [*self.numbering[0], *(self.numbering[unknown] for unknown in held)]
        self._free = ordered[~np.isin(ordered, constrained)]
        equation = np.full(self.size, -1)  # of each unknown; a held one has none
        equation[self._free] = np.arange(len(self._free))

        # Dense storage keeps K[i, j] at [i, j]. Banded storage keeps the lower triangle, at [i - j, j].
        rows, columns = np.broadcast_arrays(equation[self.unknowns][:, :, None], equation[self.unknowns][:, None])
        self._kept = np.flatnonzero((columns >= 0) & (rows >= (0 if self._dense else columns)))
        rows, columns = rows.ravel()[self._kept], columns.ravel()[self._kept]
        stored_rows = rows if self._dense else rows - columns
        self._slots = stored_rows * len(self._free) + columns
        self._shape = (len(self._free) if self._dense else int(stored_rows.max()) + 1, len(self._free))
        if (size := self._shape[0] * self._shape[1]) > _MOST_ENTRIES:
            raise InputError(
                f"pieces: are joined to so many others that their matrix would take {8e-9 * size:.2g} GB, and the "
                f"limit is {8e-9 * _MOST_ENTRIES:g}; analyse a part of the mechanism"
            )

    def assemble(self, forces: Array) -> Array:
        """f = Σ f_e: the loads on the nodes, from those on each element's ends."""
        return np.bincount(self.unknowns.ravel(), forces.ravel(), self.size)

    def factor(self, matrices: Array, diagonal: Array | None = None) -> Operator:
        """What applies K⁻¹, leaving held unknowns at zero. Raises LinAlgError unless K is positive definite.

        `diagonal` adds a stiffness of its own to each unknown.
        """
        entries = matrices.ravel()[self._kept]
        matrix = np.bincount(self._slots, entries, self._shape[0] * self._shape[1]).reshape(self._shape)
        if diagonal is not None:
            matrix[np.diag_indices_from(matrix) if self._dense else 0] += diagonal[self._free]
        inverse: Operator
        if self._dense:
            np.linalg.cholesky(matrix)
            inverse = partial(np.linalg.solve, matrix)
        else:
            from scipy.linalg import cho_solve_banded, cholesky_banded

            lower = cholesky_banded(matrix, lower=True, check_finite=False)
            inverse = partial(cho_solve_banded, (lower, True), check_finite=False)

        def solve(loads: Array) -> Array:
            motion = np.zeros_like(loads)
            motion[self._free] = inverse(loads[self._free])
            return motion

        return solve

    def condition(self, matrices: Array, solve: Operator) -> float:
        """The greatest uᵀ·D·u / uᵀ·K·u, where D is K's diagonal and `solve` applies K⁻¹. By inverse iteration.

        It is how much K magnifies the round-off in its entries (Demmel, 1989). Unlike the round-off itself, it is the
        same on every processor.
        """
        diagonal = self.assemble(np.einsum("eii->ei", matrices))
        noise = np.random.default_rng(0).standard_normal(self.size)
        loads = diagonal * solve(np.sqrt(diagonal) * noise)
        motion = solve(loads)
        return float(diagonal @ motion**2 / abs(loads @ motion))


def _narrow_order(ends: Array, nodes: int) -> Array:
    """The nodes in an order that keeps the band narrow: the reverse of Cuthill and McKee's (1969)."""
    from scipy.sparse import csgraph, csr_array

    # The first node is held, so it couples nothing.
    links = ends[(ends > 0).all(axis=1)]
    graph = csr_array((np.ones(2 * len(links)), (links.ravel(), links[:, ::-1].ravel())), shape=(nodes, nodes))
    return np.asarray(csgraph.reverse_cuthill_mckee(graph, symmetric_mode=True))
