"""Sums element matrices and factors the sum: dense when it is small, banded when it is not."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ..arrays import Array
from ..errors import InputError

Solver = Callable[[Array], Array]
_DENSE = 160  # up to this many unknowns NumPy is as quick, and SciPy need not be imported
_MOST_ENTRIES = 100_000_000


class Assembly:
    """The sparsity of a network with `per_node` unknowns at each node, some of them held."""

    def __init__(self, ends: Array, nodes: int, per_node: int, held: Array) -> None:
        self.size = nodes * per_node
        self.unknowns = (ends[:, :, None] * per_node + np.arange(per_node)).reshape(len(ends), -1)
        self._dense = self.size <= _DENSE
        order = np.arange(nodes) if self._dense else _narrow_order(ends, nodes)
        ordered = (order[:, None] * per_node + np.arange(per_node)).ravel()
        self._free = ordered[~np.isin(ordered, held)]
        place = np.full(self.size, -1)
        place[self._free] = np.arange(len(self._free))
        rows, columns = np.broadcast_arrays(place[self.unknowns][:, :, None], place[self.unknowns][:, None])
        self._kept = np.flatnonzero((columns >= 0) & (rows >= (0 if self._dense else columns)))
        rows, columns = rows.ravel()[self._kept], columns.ravel()[self._kept]
        self._slots = (rows if self._dense else rows - columns) * len(self._free) + columns
        self._shape = (len(self._free) if self._dense else int((rows - columns).max()) + 1, len(self._free))
        if (size := self._shape[0] * self._shape[1]) > _MOST_ENTRIES:
            raise InputError(
                f"pieces: are joined to so many others that their matrix would take {8e-9 * size:.2g} GB, and the "
                f"limit is {8e-9 * _MOST_ENTRIES:g}; analyse a part of the mechanism"
            )

    def gather(self, forces: Array) -> Array:
        """Sums element vectors."""
        return np.bincount(self.unknowns.ravel(), forces.ravel(), self.size)

    def factor(self, matrices: Array) -> Solver:
        """Raises LinAlgError unless the sum is positive definite. The solver leaves held unknowns at zero."""
        entries = matrices.ravel()[self._kept]
        matrix = np.bincount(self._slots, entries, self._shape[0] * self._shape[1]).reshape(self._shape)
        inverse: Solver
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


def _narrow_order(ends: Array, nodes: int) -> Array:
    from scipy.sparse import csgraph, csr_array

    # Node 0 is held, so it couples nothing.
    links = ends[(ends > 0).all(axis=1)]
    graph = csr_array((np.ones(2 * len(links)), (links.ravel(), links[:, ::-1].ravel())), shape=(nodes, nodes))
    return np.asarray(csgraph.reverse_cuthill_mckee(graph, symmetric_mode=True))
