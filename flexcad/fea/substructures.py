"""A multifrontal Cholesky solver (Duff and Reid, 1983), which eliminates each unknown as soon as it is enclosed.

It works from the elements' own matrices, so no global one is ever formed, and nearly all its work is dense products.
docs/benchmarks.md compares it with libraries.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor

import numpy as np
from scipy.linalg import lapack

from ..inputs.arrays import Array
from .fronts import Front, Fronts

_BAND = 64  # rows that are assembled at once
_TASKS = 4  # for each core, so that none waits long for the last


class Factor:
    """Of a stiffness matrix, stopped short of the kept unknowns and the motions, against which it is `condensed`.

    Raises LinAlgError if the rest is not positive definite.
    """

    def __init__(self, fronts: Fronts, matrix: Callable[[int], Array], ties: Array, cores: int) -> None:
        """`matrix(e)` is an element's, and `ties` is (unknown, motion)."""
        self._fronts, self._ties = fronts, ties[fronts.tied]
        steps, waiting = dict[int, tuple[slice, Array, Array, Array]](), dict[int, Array]()
        running: dict[int, Future[None]] = {}  # by their last front

        def pieces(front: Front) -> Iterator[Array]:
            for element in front.elements:
                own = matrix(element)
                if element in fronts.on_ports:
                    forces = own @ (follow := ties[fronts.on_ports[element]])
                    own = np.block([[own, forces], [forces.T, follow.T @ forces]])
                yield own
            for child in front.children:
                if child in running:
                    running[child].result()
                yield waiting.pop(child)

        def eliminate(task: range) -> None:
            for index in task:
                front = fronts.steps[index]
                whole, pivots = _assembled(front, pieces(front)), front.inner.stop - front.inner.start
                if pivots:
                    inverse = _inverse_root(whole[:pivots, :pivots])
                    coupling = inverse @ whole[pivots:, :pivots].T
                    relief, steps[index] = coupling.T @ coupling, (front.inner, front.outer, inverse, coupling)
                    whole = np.subtract(whole[pivots:, pivots:], relief, out=relief)
                waiting[index] = whole

        if cores == 1:
            eliminate(range(len(fronts.steps)))
        else:
            with ThreadPoolExecutor(cores) as threads:
                for task in fronts.tasks(_TASKS * cores):
                    running[task[-1]] = threads.submit(eliminate, task)
            running[len(fronts.steps) - 1].result()
        self._steps, (last,) = [steps[index] for index in sorted(steps)], waiting.values()
        self.condensed = np.tril(last) + np.tril(last, -1).T

    def forward(self, loads: Array) -> tuple[Array, Array]:
        """From loads (unknown, case) to what `backward` takes, and to the loads that they put on what is condensed."""
        fronts = self._fronts
        carried = np.vstack([loads[fronts.ranked], self._ties.T @ loads[fronts.tied]])
        own = _flat_if_one(carried)
        for inner, outer, inverse, coupling in self._steps:
            own[inner] = reduced = inverse @ own[inner]
            own[outer] = own.take(outer, axis=0) - coupling.T @ reduced
        return carried[: len(fronts.free)], carried[len(fronts.free) :]

    def backward(self, reduced: Array, last: Array) -> Array:
        """The displacements (unknown, case), from the `last` ones, which are of what is condensed."""
        fronts, found = self._fronts, np.vstack([reduced, last])
        own = _flat_if_one(found)
        for inner, outer, inverse, coupling in reversed(self._steps):
            own[inner] = inverse.T @ (own[inner] - coupling @ own.take(outer, axis=0))
        field = np.zeros((fronts.count, found.shape[1]))
        field[fronts.ranked], field[fronts.tied] = found[: len(fronts.ranked)], self._ties @ last[len(fronts.kept) :]
        return field


def _assembled(front: Front, pieces: Iterator[Array]) -> Array:
    """Only its lower triangle holds. A child's slots rise, so that is all that it takes of a child."""
    size = front.inner.stop - front.inner.start + len(front.outer) + 1
    flat = np.zeros(size * size)
    for index, (piece, slots) in enumerate(zip(pieces, front.slots)):
        band = len(slots) + 1 if index < len(front.elements) else _BAND
        for start in range(0, len(slots), band):
            rows, columns = np.s_[start : start + band], np.s_[: start + band]
            # One flat index is five times as fast as two.
            np.add.at(flat, (size * slots[rows, None] + slots[columns]).ravel(), piece[rows, columns].ravel())
    return flat.reshape(size, size)[:-1, :-1]


def _flat_if_one(columns: Array) -> Array:
    """A view, which NumPy indexes faster."""
    return columns[:, 0] if columns.shape[1] == 1 else columns


def _inverse_root(matrix: Array) -> Array:
    """L⁻¹, where L·Lᵀ is the matrix. Products with it are faster than triangular solves."""
    root, failed = lapack.dpotrf(matrix.T)
    if failed:
        raise np.linalg.LinAlgError("the stiffness is not positive definite")
    return np.asarray(lapack.dtrtri(root, overwrite_c=True)[0].T)
