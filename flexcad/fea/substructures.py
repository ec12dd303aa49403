"""A multifrontal Cholesky solver (Duff and Reid, 1983), which eliminates each unknown as soon as it is enclosed.

It works from the elements' own matrices, so no global one is ever formed, and nearly all its work is dense products.
docs/benchmarks.md compares it with libraries.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from ..inputs.arrays import Array
from .merging import Merges

_GROUPED = 400  # of its elements' unknowns, up to which a substructure is one front: more would cost more in Python
_ENCLOSED = 0.2  # of the sides at its boundary: one that encloses fewer is not worth assembling by itself


class Front(NamedTuple):
    """Its matrix has the `inner` unknowns, then the `outer`, and then one row that takes what is held."""

    elements: list[int]
    children: int  # the last so many fronts that still wait
    slots: list[Array]  # of the elements' unknowns, and then the children's outer ones
    inner: slice
    outer: Array


class Fronts:
    """The plan of a factor. Unknowns are `free`; or `tied` to the `motions` of the ports; or else held at zero.

    `groups` has elements with their unknowns, as (element,) and (element, unknown). The free unknowns are ranked as
    they are eliminated, and the motions after them.
    """

    def __init__(
        self, merges: Merges, groups: Sequence[tuple[Array, Array]], free: Array, tied: Array, motions: int
    ) -> None:
        parents, front_of = _fronts(merges, groups)
        owners = _owners(parents, front_of, groups, len(free))
        self.free = np.flatnonzero(free)[np.argsort(owners[free], kind="stable")]
        self.tied, self.count = np.flatnonzero(tied), len(free)
        ranks = np.full(len(free), held := len(self.free) + motions)
        ranks[self.free] = np.arange(len(self.free))

        self.on_ports: dict[int, Array] = {}  # the unknowns of each element that has any which are tied
        own: dict[int, Array] = {}
        for elements, unknowns in groups:
            own |= zip(elements.tolist(), ranks[unknowns])
            self.on_ports |= zip(elements[touch := tied[unknowns].any(axis=1)].tolist(), unknowns[touch])
        own |= {element: np.append(own[element], np.arange(len(self.free), held)) for element in self.on_ports}

        members: list[list[int]] = [[] for _ in parents]
        for element, front in zip(merges.elements.tolist(), front_of[merges.elements].tolist()):
            members[front].append(element)
        ends = np.cumsum(np.bincount(owners[free], minlength=len(parents))).tolist()
        children, waiting = np.bincount(parents[:-1], minlength=len(parents)).tolist(), list[Array]()
        self.steps: list[Front] = []
        for elements, count, start, end in zip(members, children, [0, *ends], ends):
            pieces = [own[element] for element in elements] + [waiting.pop() for _ in range(count)]
            rows = np.unique(np.concatenate([*pieces, [held]]), return_index=True)[0]
            waiting.append(rows[end - start : -1])
            slots = [rows.searchsorted(piece) for piece in pieces]
            self.steps.append(Front(elements, count, slots, slice(start, end), waiting[-1]))

    @property
    def _sizes(self) -> Array:
        return np.array([(step.inner.stop - step.inner.start, len(step.outer)) for step in self.steps], float).T

    @property
    def memory(self) -> float:
        """In bytes: the factor's, and the most that making it takes besides."""
        inner, outer = self._sizes
        return float(8 * (inner @ (inner + outer) + 3 * (inner + outer).max() ** 2))

    @property
    def work(self) -> float:
        """In floating-point operations, with what they are worth of assembling."""
        inner, outer = self._sizes
        return float((inner + 200) @ (inner + outer) ** 2)


def _fronts(merges: Merges, groups: Sequence[tuple[Array, Array]]) -> tuple[Array, Array]:
    """Each front's parent, and each element's front."""
    sizes, parents = np.zeros(merges.elements.max() + 1, int), merges.parents.tolist()
    for elements, unknowns in groups:
        sizes[elements] = unknowns.shape[1]
    weights = np.bincount(merges.leaves, sizes[merges.elements], len(parents)).tolist()
    for piece, parent in enumerate(parents[:-1]):
        weights[parent] += weights[piece]
    stands, sides = (
        np.take(weights, parents) > _GROUPED,
        np.bincount(merges.leaves, merges.boundaries[merges.leaves], len(parents)).tolist(),
    )
    for piece, (parent, boundary) in enumerate(zip(parents[:-1], merges.boundaries.tolist())):
        stands[piece] &= (sides[piece] - boundary) / 2 > _ENCLOSED * boundary
        sides[parent] += boundary if stands[piece] else sides[piece]
    stands[-1] = True
    numbers = (np.cumsum(stands) - 1).tolist()
    for piece in np.flatnonzero(~stands)[::-1].tolist():
        numbers[piece] = numbers[parents[piece]]
    front_of = np.zeros_like(sizes)
    front_of[merges.elements] = np.take(numbers, merges.leaves)
    return np.take(numbers, merges.parents[stands]), front_of


def _owners(parents: Array, front_of: Array, groups: Sequence[tuple[Array, Array]], count: int) -> Array:
    """For each unknown, the first front that holds all its elements."""
    owners, last = np.full(count, len(parents) - 1), np.zeros(count, int)
    for elements, unknowns in groups:
        fronts = front_of[elements].repeat(unknowns.shape[1])
        np.minimum.at(owners, unknowns.ravel(), fronts)
        np.maximum.at(last, unknowns.ravel(), fronts)
    climbing = np.arange(count)
    while len(climbing := climbing[owners[climbing] < last[climbing]]):
        owners[climbing] = parents[owners[climbing]]
    return owners


class Factor:
    """Of a stiffness matrix, stopped short of the ports' motions, against which it is `condensed`.

    Raises LinAlgError if the rest is not positive definite.
    """

    def __init__(self, fronts: Fronts, matrix: Callable[[int], Array], ties: Array) -> None:
        """`matrix(e)` is an element's, and `ties` is (unknown, motion)."""
        self._fronts, self._ties = fronts, ties[fronts.tied]
        self._steps: list[tuple[slice, Array, Array, Array]] = []
        waiting: list[Array] = []

        def pieces(front: Front) -> Iterator[Array]:
            for element in front.elements:
                own = matrix(element)
                if element in fronts.on_ports:
                    forces = own @ (follow := ties[fronts.on_ports[element]])
                    own = np.block([[own, forces], [forces.T, follow.T @ forces]])
                yield own
            yield from (waiting.pop() for _ in range(front.children))

        for front in fronts.steps:
            pivots = front.inner.stop - front.inner.start
            size = pivots + len(front.outer) + 1
            flat = np.zeros(size * size)
            for piece, slots in zip(pieces(front), front.slots):
                np.add.at(flat, (size * slots[:, None] + slots).ravel(), piece.ravel())
            whole = flat.reshape(size, size)[:-1, :-1]
            if not pivots:
                waiting.append(whole)
                continue
            inverse = _inverse_root(whole[:pivots, :pivots])
            coupling = inverse @ whole[:pivots, pivots:]
            relief = coupling.T @ coupling
            waiting.append(np.subtract(whole[pivots:, pivots:], relief, out=relief))
            self._steps.append((front.inner, front.outer, inverse, coupling))
        (self.condensed,) = waiting

    def forward(self, loads: Array) -> tuple[Array, Array]:
        """From loads (unknown, case) to what `backward` takes, and to the loads that they put on the motions."""
        fronts = self._fronts
        carried = np.vstack([loads[fronts.free], self._ties.T @ loads[fronts.tied]])
        for inner, outer, inverse, coupling in self._steps:
            carried[inner] = reduced = inverse @ carried[inner]
            carried[outer] -= coupling.T @ reduced
        return carried[: len(fronts.free)], carried[len(fronts.free) :]

    def backward(self, reduced: Array, motion: Array) -> Array:
        """The displacements (unknown, case)."""
        fronts, found = self._fronts, np.vstack([reduced, motion])
        for inner, outer, inverse, coupling in reversed(self._steps):
            found[inner] = inverse.T @ (found[inner] - coupling @ found.take(outer, axis=0))
        field = np.zeros((fronts.count, found.shape[1]))
        field[fronts.free], field[fronts.tied] = found[: len(reduced)], self._ties @ motion
        return field


def _inverse_root(matrix: Array) -> Array:
    """L⁻¹, where L·Lᵀ is the matrix. Products with it are faster than triangular solves."""
    root, failed = lapack.dpotrf(matrix.T, lower=True)
    if failed:
        raise np.linalg.LinAlgError("the stiffness is not positive definite")
    return np.asarray(lapack.dtrtri(root, lower=True, overwrite_c=True)[0])
