"""Finds where two of a network's solid members first touch."""

from collections.abc import Callable, Sequence

import numpy as np

from ..geometry.outline import xy
from ..geometry.rotations import Turns
from ..geometry.snapping import snap_tolerance
from ..inputs.arrays import Array
from .corotational import SHIFT, TURN
from .network import Network
from .solver import Contact

_HALVINGS = 12  # of the step in which the contact is made


def first_contact(network: Network, nodes: Array, shares: Sequence[float], poses: Array) -> Contact | None:
    """Along a path from rest, with a pose at each of `shares`. A pose is the motion of the `nodes`, as (node, 6).

    Within the first step that ends in contact, the pose is interpolated linearly and the contact found by bisection.
    """
    if not network.solids:
        return None
    blocks = _Blocks(network, nodes)
    for index in range(1, len(poses)):
        if pair := blocks.touching(poses[index]):
            clear, touched = 0.0, 1.0
            for _ in range(_HALVINGS):
                middle = (clear + touched) / 2
                found = blocks.touching(poses[index - 1] + middle * (poses[index] - poses[index - 1]))
                clear, touched, pair = (clear, middle, found) if found else (middle, touched, pair)
            return Contact(shares[index - 1] + clear * (shares[index] - shares[index - 1]), *pair)
    return None


class _Blocks:
    """The material as one quadrilateral for each element, whose corners ride on its two nodes. Seen along z.

    Those that lie at different levels along z pass each other.
    """

    def __init__(self, network: Network, places: Array) -> None:
        cells = network.cells
        # An element that only reaches into a neighbour is no material of its own. A notch's is its narrowest.
        own, heights = cells.filled > 0.5, np.full(len(network.ends), np.inf)
        np.minimum.at(heights, cells.element[own], cells.size[own, 1])
        widths = np.zeros(len(network.ends))
        np.maximum.at(widths, cells.element[own], cells.size[own, 2])
        self._names: list[str] = []
        corners, nodes, elements = [], [], []
        for member in network.solids:
            height, stations = heights[member.elements], _in_xy(member.stations)
            solid = np.flatnonzero(np.isfinite(height))[:, None]
            across = 0.5j * (stations[-1] - stations[0]) / abs(stations[-1] - stations[0])
            ends, sides = solid + np.array([0, 1, 1, 0]), np.array([-1, -1, 1, 1])  # of the corners, anticlockwise
            corners.append(stations[ends] + across * height[solid] * sides)
            nodes.append(member.nodes[ends])
            elements.append(member.elements.start + solid[:, 0])
            self._names += [member.name] * len(solid)
        self._corners, self._nodes = np.concatenate(corners), np.concatenate(nodes)
        self._levels, self._widths = (each[np.concatenate(elements)] for each in (network.centres[:, 2], widths))
        self._arms = np.dstack([xy(self._corners), np.tile(self._levels[:, None], 4)]) - places[self._nodes]
        # What touches at rest is joined. Each block is its own neighbour too.
        self._neighbours: list[set[int]] = [set() for _ in self._names]
        for first, second in self._pairs(self._corners, float(2 * snap_tolerance(heights.min())), lambda *_: True):
            self._neighbours[first].add(second)

    def touching(self, pose: Array) -> tuple[str, str, complex] | None:
        """The names of two members that touch in this pose, and where that is at rest."""
        import shapely

        moved = pose[self._nodes, SHIFT] + (Turns.of(pose[:, TURN]).swing[self._nodes] @ self._arms[..., None])[..., 0]
        # What meets across the corner of a fold has a neighbour in common.
        corners = self._corners + _in_xy(moved)
        if not (pairs := self._pairs(corners, 0, self._are_strangers)):
            return None
        first, second = pair = pairs[0]
        # The corner of either that is nearest to the other.
        blocks = shapely.polygons(xy(corners[[second, first]]))
        gaps = shapely.distance(shapely.points(xy(corners[pair])), blocks[:, None])
        return self._names[first], self._names[second], complex(self._corners[pair].flat[gaps.argmin()])

    def _are_strangers(self, first: int, second: int) -> bool:
        return first < second and self._neighbours[first].isdisjoint(self._neighbours[second])

    def _pairs(self, corners: Array, within: float, wanted: Callable[[int, int], bool]) -> list[list[int]]:
        """Of quadrilaterals that are this near each other, and overlap along z. Their boxes rule out most."""
        import shapely

        low, high = xy(corners).min(axis=1) - within / 2, xy(corners).max(axis=1) + within / 2
        near = shapely.STRtree(boxes := shapely.box(*low.T, *high.T)).query(boxes)
        level = np.ptp(self._levels[near], axis=0) <= self._widths[near].mean(axis=0)
        pairs = np.array([pair for pair in near.T[level].tolist() if wanted(*pair)], int).reshape(-1, 2)
        close: list[list[int]] = pairs[shapely.dwithin(*shapely.polygons(xy(corners[pairs.T])), within)].tolist()
        return close


def _in_xy(vectors: Array) -> Array:
    return np.asarray(vectors[..., 0] + 1j * vectors[..., 1])
