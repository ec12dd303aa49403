"""Which unknowns a factor eliminates together, and when; and so what it will cost, before any of it is made."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..inputs.arrays import Array
from .merging import Merges

_GROUPED = 400  # of its elements' unknowns, up to which a substructure is one front: more would cost more in Python
_SLACK = 1.6  # as measured: for the matrices that wait their turn, and what the allocator holds back
_ENCLOSED = 0.2  # of the sides at its boundary: one that encloses fewer is not worth assembling by itself


class Front(NamedTuple):
    """Its matrix has the `inner` unknowns, then the `outer`, and then one row that takes what is held."""

    elements: list[int]
    children: list[int]
    slots: list[Array]  # of the elements' unknowns, and then the children's outer ones
    inner: slice
    outer: Array


class Fronts:
    """The plan of a factor. Unknowns are `free`, `kept` to the last, `tied` to the ports' `motions`, or held at zero.

    `groups` has elements with their unknowns, as (element,) and (element, unknown). The free unknowns are ranked as
    they are eliminated, then those that are kept, and then the motions.
    """

    def __init__(
        self, merges: Merges, groups: Sequence[tuple[Array, Array]], free: Array, kept: Array, tied: Array, motions: int
    ) -> None:
        parents, front_of = _fronts(merges, groups)
        owners = _owners(parents, front_of, groups, len(free))
        self.free = np.flatnonzero(free)[np.argsort(owners[free], kind="stable")]
        self.kept, self.tied, self.count = np.flatnonzero(kept), np.flatnonzero(tied), len(free)
        self.ranked = np.append(self.free, self.kept)
        ranks = np.full(len(free), held := len(self.ranked) + motions)
        ranks[self.ranked] = np.arange(len(self.ranked))

        self.on_ports: dict[int, Array] = {}  # the unknowns of each element that has any which are tied
        own: dict[int, Array] = {}
        for elements, unknowns in groups:
            own |= zip(elements.tolist(), ranks[unknowns])
            self.on_ports |= zip(elements[touch := tied[unknowns].any(axis=1)].tolist(), unknowns[touch])
        own |= {element: np.append(own[element], np.arange(len(self.ranked), held)) for element in self.on_ports}

        members: list[list[int]] = [[] for _ in parents]
        for element, front in zip(merges.elements.tolist(), front_of[merges.elements].tolist()):
            members[front].append(element)
        ends = np.cumsum(np.bincount(owners[free], minlength=len(parents))).tolist()
        children: list[list[int]] = [[] for _ in parents]
        for front, parent in enumerate(parents[:-1].tolist()):
            children[parent].append(front)
        self.steps: list[Front] = []
        for inside, below, start, end in zip(members, children, [0, *ends], ends):
            pieces = [own[element] for element in inside] + [self.steps[child].outer for child in below]
            rows = np.unique(np.concatenate([*pieces, [held]]), return_index=True)[0]
            slots = [rows.searchsorted(piece) for piece in pieces]
            self.steps.append(Front(inside, below, slots, slice(start, end), rows[end - start : -1]))

    @property
    def _sizes(self) -> Array:
        return np.array([(step.inner.stop - step.inner.start, len(step.outer)) for step in self.steps], float).T

    @property
    def memory(self) -> float:
        """In bytes: the factor's, and the most that making it takes besides."""
        inner, outer = self._sizes
        return float(8 * _SLACK * (inner @ (inner + outer) + 3 * (inner + outer).max() ** 2))

    @property
    def work(self) -> Array:
        """For each front, in floating-point operations, with what they are worth of assembling it."""
        inner, outer = self._sizes
        return np.asarray((inner + 200) * (inner + outer) ** 2)

    def tasks(self, count: int) -> list[range]:
        """About so many branches that need nothing of each other, the largest first; and then each front above them."""
        starts, done = list(range(len(self.steps))), np.append(0, self.work.cumsum())
        for index, step in enumerate(self.steps):
            starts[index] = starts[step.children[0]] if step.children else index
        work = done[1:] - done[starts]
        above = {index for index in np.flatnonzero(work > done[-1] / count).tolist() if self.steps[index].children}
        branches = {len(starts) - 1, *(child for index in above for child in self.steps[index].children)} - above
        first = [range(starts[index], index + 1) for index in sorted(branches, key=lambda index: -work[index])]
        return first + [range(index, index + 1) for index in sorted(above)]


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
