"""Assembles element matrices, K = Σ k_e, and factors the sum by Cholesky's method: K = L·Lᵀ."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cache, cached_property, partial
from typing import Any

import numpy as np

from ..inputs.arrays import Array
from ..inputs.errors import InputError
from .vibration import Operator

_DENSE = 190  # up to this many unknowns NumPy is as quick as a banded solver, and SciPy need not be imported
_MOST_ENTRIES = 100_000_000
_TURNS = slice(3, 6)  # among the unknowns of a node
_WORST_CONDITION = 1e14  # round-off costs up to about 5e-17 times K's condition, which is 0.5% here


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
        nodes_held, unknowns_held = np.array(held, int).reshape(-1, 2).T
        is_free = np.ones((nodes, per_node), bool)
        is_free[0] = is_free[nodes_held, unknowns_held] = False
        self._free = ordered[is_free.ravel()[ordered]]
        self._equation = np.full(self.size, -1)  # of each unknown; a held one has none
        self._equation[self._free] = np.arange(len(self._free))

        count, equations = len(self._free), self._equation[self.unknowns]
        band = (equations.max(axis=1) - np.where(equations < 0, count, equations).min(axis=1)).max(initial=0) + 1
        self._shape = (count, count if self._dense else int(band))
        if (size := self._shape[0] * self._shape[1]) > _MOST_ENTRIES:
            raise InputError(
                f"pieces: are joined to so many others that their matrix would take {8e-9 * size:.2g} GB, and the "
                f"limit is {8e-9 * _MOST_ENTRIES:g}; analyse a part of the mechanism"
            )
        self._kept, self._slots = self._places(self.unknowns)

    def _places(self, unknowns: Array) -> tuple[Array, Array]:
        """Which entries are kept, of matrices among these unknowns, and where they go.

        Dense storage keeps K[i, j] at [i, j]. Banded storage keeps the lower triangle, at [j, i - j], which is
        LAPACK's order in memory.
        """
        rows, columns = np.broadcast_arrays(self._equation[unknowns][:, :, None], self._equation[unknowns][:, None])
        kept = np.flatnonzero((columns >= 0) & (rows >= (0 if self._dense else columns)))
        rows, columns = rows.ravel()[kept], columns.ravel()[kept]
        first, second = (rows, columns) if self._dense else (columns, rows - columns)
        return kept, first * self._shape[1] + second

    @cached_property
    def _turning_places(self) -> tuple[Array, Array]:
        return self._places(self.numbering[:, _TURNS])

    def times(self, matrices: Array, turning: Array, columns: Array) -> Array:
        """K·u for each column, with no unknown held."""
        count = columns.shape[1]
        places = self.unknowns[..., None] * count + np.arange(count)
        product = np.bincount(places.ravel(), (matrices @ columns[self.unknowns]).ravel(), columns.size)
        by_node = product.reshape(*self.numbering.shape, count)
        by_node[:, _TURNS] += turning @ columns.reshape(by_node.shape)[:, _TURNS]
        return product.reshape(columns.shape)

    def assemble(self, forces: Array) -> Array:
        """f = Σ f_e: the loads on the nodes, from those on the ends of the first so many elements."""
        return np.bincount(self.unknowns[: len(forces)].ravel(), forces.ravel(), self.size)

    def factor(self, matrices: Array, turning: Array | None = None) -> Operator:
        """What applies K⁻¹, leaving held unknowns at zero. Raises LinAlgError unless K is positive definite.

        `turning` is (node, 3, 3), and adds to each node's stiffness against its own rotation.
        """
        entries = matrices.ravel()[self._kept]
        matrix = np.bincount(self._slots, entries, self._shape[0] * self._shape[1]).reshape(self._shape)
        if turning is not None:
            kept, slots = self._turning_places
            matrix.ravel()[slots] += turning.ravel()[kept]
        inverse: Operator
        if self._dense:
            np.linalg.cholesky(matrix)
            inverse = partial(np.linalg.solve, matrix)
        else:
            from scipy.linalg import cho_solve_banded, cholesky_banded

            # Its blocks are so small that threads only wait for each other, and on a busy machine they wait long.
            with _blas().limit(limits=1):
                lower = cholesky_banded(matrix.T, overwrite_ab=True, lower=True, check_finite=False)
            inverse = partial(cho_solve_banded, (lower, True), check_finite=False)

        def solve(loads: Array) -> Array:
            motion = np.zeros_like(loads)
            motion[self._free] = inverse(loads[self._free])
            return motion

        return solve

    def sound_factor(self, matrices: Array) -> Operator | None:
        """As `factor`; or None if K is singular, or so near it that round-off could spoil the answers."""
        with suppress(np.linalg.LinAlgError):
            if self.condition(matrices, solve := self.factor(matrices)) <= _WORST_CONDITION:
                return solve
        return None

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


@cache
def _blas() -> Any:
    """Controls the libraries that are loaded by now, so SciPy's must be. Finding them takes milliseconds."""
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")


def _narrow_order(ends: Array, nodes: int) -> Array:
    """The nodes in an order that keeps the band narrow: the reverse of Cuthill and McKee's (1969)."""
    from scipy.sparse import csgraph, csr_array

    # The first node is held, so it couples nothing.
    links = ends[(ends > 0).all(axis=1)]
    graph = csr_array((np.ones(2 * len(links)), (links.ravel(), links[:, ::-1].ravel())), shape=(nodes, nodes))
    return np.asarray(csgraph.reverse_cuthill_mckee(graph, symmetric_mode=True))
