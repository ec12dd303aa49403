"""A direct solver that merges elements pairwise and eliminates each node as soon as it is enclosed.

Every node has a dense block of unknowns, so nearly all the work is matrix products, and no global matrix is
ever formed. That is several times faster than assembling one for SuperLU.
"""

import heapq
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from ..inputs.arrays import Array


@dataclass(frozen=True)
class Merge:
    """One step of the plan. Pieces are numbered as the elements first, then the results of the merges."""

    pieces: tuple[int, int]
    slots: tuple[Array, Array]  # where each piece's nodes stand in inner + outer
    inner: Array
    outer: Array


def plan(elements: list[Array], kept: set[int]) -> list[Merge]:
    """Merges that join all the elements, each time leaving the shortest boundary. Only `kept` nodes remain."""
    nodes = {piece: element.tolist() for piece, element in enumerate(elements)}
    owners: dict[int, set[int]] = defaultdict(set)
    for piece, members in nodes.items():
        for node in members:
            owners[node].add(piece)

    def split(first: int, second: int) -> tuple[list[int], list[int]]:
        pair, members = {first, second}, dict.fromkeys(nodes[first] + nodes[second])
        inner = {node for node in members if owners[node] <= pair} - kept
        return sorted(inner), [node for node in members if node not in inner]

    def offers(piece: int) -> Iterator[tuple[bool, int, int, int]]:
        shared = Counter(other for node in nodes[piece] for other in owners[node] if other < piece)
        for other, count in shared.items():
            # Pieces that touch at one node are merged only as a last resort.
            yield count < 2, len(split(other, piece)[1]), other, piece

    queue = sorted(offer for piece in nodes for offer in offers(piece))
    merges: list[Merge] = []
    while len(nodes) > 1:
        first, second = heapq.heappop(queue)[2:] if queue else list(nodes)[:2]
        if first in nodes and second in nodes:
            inner, outer = split(first, second)
            slot = {node: index for index, node in enumerate(inner + outer)}
            one, other = (np.array([slot[node] for node in nodes.pop(piece)], int) for piece in (first, second))
            merged = len(elements) + len(merges)
            merges.append(Merge((first, second), (one, other), np.array(inner, int), np.array(outer, int)))
            nodes[merged] = outer
            for node in outer:
                owners[node] = owners[node] - {first, second} | {merged}
            for offer in offers(merged):
                heapq.heappush(queue, offer)
    return merges


class Factor:
    """The Cholesky factor of a stiffness matrix, stopped short of the kept nodes."""

    def __init__(self, merges: list[Merge], element: Callable[[int], Array], block: int) -> None:
        """`element(e)` is an element's matrix as (node, node, block, block)."""
        self._steps: list[tuple[Array, Array, Array, Array]] = []
        waiting: dict[int, Array] = {}
        for piece, merge in enumerate(merges, len(merges) + 1):
            count, left, pivots = (len(merge.inner) + len(merge.outer), len(merge.outer), len(merge.inner) * block)
            blocks = np.zeros((count, count, block, block))
            for part, slots in zip(merge.pieces, merge.slots):
                blocks[slots[:, None], slots] += waiting.pop(part) if part in waiting else element(part)
            front = blocks.transpose(0, 2, 1, 3).reshape(count * block, count * block)
            inverse = _invert_lower(np.linalg.cholesky(front[:pivots, :pivots]))
            coupling = inverse @ front[:pivots, pivots:]
            self.condensed = front[pivots:, pivots:] - coupling.T @ coupling
            waiting[piece] = self.condensed.reshape(left, block, left, block).transpose(0, 2, 1, 3)
            self._steps.append((merge.inner, merge.outer, inverse, coupling))

    def forward(self, field: Array) -> None:
        """Carries loads (node, block, case) over to the kept nodes, in place."""
        block, cases = field.shape[1:]
        for inner, outer, inverse, coupling in self._steps:
            reduced = inverse @ field[inner].reshape(-1, cases)
            field[inner] = reduced.reshape(-1, block, cases)
            field[outer] -= (coupling.T @ reduced).reshape(-1, block, cases)

    def backward(self, field: Array) -> None:
        """Finishes the solve in place, once the kept nodes hold their displacements."""
        block, cases = field.shape[1:]
        for inner, outer, inverse, coupling in reversed(self._steps):
            rest = field[inner].reshape(-1, cases) - coupling @ field[outer].reshape(-1, cases)
            field[inner] = (inverse.T @ rest).reshape(-1, block, cases)


def _invert_lower(lower: Array) -> Array:
    """By halves: NumPy has no triangular inverse, and SciPy takes longer to import than a hinge to solve."""
    half = len(lower) // 2
    if half < 16:
        return np.linalg.inv(lower)
    inverse = np.zeros_like(lower)
    inverse[:half, :half] = _invert_lower(lower[:half, :half])
    inverse[half:, half:] = _invert_lower(lower[half:, half:])
    inverse[half:, :half] = -inverse[half:, half:] @ lower[half:, :half] @ inverse[:half, :half]
    return inverse
