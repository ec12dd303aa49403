"""The order in which a solver joins elements into ever larger substructures."""

import heapq
from collections import Counter
from dataclasses import dataclass

import numpy as np

from ..inputs.arrays import Array


@dataclass(frozen=True)
class Merges:
    """A binary tree of pieces, numbered so that each comes straight after all that it is made of."""

    parents: Array  # (piece,): the last is its own
    boundaries: Array  # (piece,): how many sides it shares with others
    elements: Array  # those that are pieces by themselves, in that order
    leaves: Array  # and their pieces

    @classmethod
    def of(cls, elements: Array, sides: Array) -> "Merges":
        """Each merge leaves the fewest sides that other pieces share. `sides` has each element's, by number."""
        halves, boundaries = _merged(_neighbours(sides))
        order, waiting = [], [len(elements) + len(halves) - 1]
        while waiting:
            order.append(piece := waiting.pop())
            waiting += halves[piece - len(elements)] if piece >= len(elements) else ()
        pieces = np.array(order[::-1])
        numbers, parents = np.argsort(pieces), np.full(len(pieces), len(pieces) - 1)
        parents[numbers[np.reshape(halves, (-1, 2)).astype(int)]] = numbers[len(elements) :, None]
        leaves = np.flatnonzero(pieces < len(elements))
        return cls(parents, np.take(boundaries, pieces), elements[pieces[leaves]], leaves)


def _neighbours(sides: Array) -> dict[int, Counter[int]]:
    """For each element, how many sides it shares with each other one."""
    order = sides.argsort(axis=None)
    shared, owners = np.flatnonzero(np.diff(sides.flat[order]) == 0), order // sides.shape[1]
    neighbours = {element: Counter[int]() for element in range(len(sides))}
    for one, other in zip(owners[shared].tolist(), owners[shared + 1].tolist()):
        neighbours[one][other] = neighbours[other][one] = 1
    return neighbours


def _merged(neighbours: dict[int, Counter[int]]) -> tuple[list[tuple[int, int]], list[int]]:
    """The two pieces of each merge, and each piece's boundary. What a merge makes takes the next free number."""
    boundaries, halves = [each.total() for each in neighbours.values()], list[tuple[int, int]]()

    def offer(piece: int, other: int) -> tuple[int, int, int]:
        return boundaries[piece] + boundaries[other] - 2 * neighbours[piece][other], piece, other

    queue = sorted(offer(piece, other) for piece, own in neighbours.items() for other in own if other < piece)
    while len(neighbours) > 1:
        first, second = heapq.heappop(queue)[1:] if queue else list(neighbours)[:2]  # boxes may part the material
        if first in neighbours and second in neighbours:
            merged, own = len(boundaries), neighbours.pop(first)
            own.update(neighbours.pop(second))
            del own[first], own[second]
            neighbours[merged] = own
            boundaries.append(own.total())
            halves.append((first, second))
            for other, shared in own.items():
                del neighbours[other][first], neighbours[other][second]
                neighbours[other][merged] = shared
                heapq.heappush(queue, offer(merged, other))
    return halves, boundaries
