"""Finds where two of a part's bodies first touch."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array
from ..geometry.outline import xy
from ..geometry.snapping import snap_tolerance
from .part import Part

_HALVINGS = 12  # of the step in which the contact is made


class Contact(NamedTuple):
    share: float  # the last that is still clear
    first: str
    second: str


def first_contact(part: Part, shares: Sequence[float], poses: Sequence[Array]) -> Contact | None:
    """Along a path from rest, with a pose at each of `shares`. A pose is (node, 6), with its motion in xy."""
    if not part.solid_beams():
        return None
    blocks = _Blocks(part)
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
    """The material as one quadrilateral for each element, whose corners ride on its two nodes."""

    def __init__(self, part: Part) -> None:
        network, cells = part.network, part.network.cells
        # An element that only reaches into a neighbour is no material of its own. A notch's is its narrowest.
        own, heights = cells.filled > 0.5, np.full(len(network.ends), np.inf)
        np.minimum.at(heights, cells.element[own], cells.size[own, 1])
        self._names: list[str] = []
        corners, nodes = [], []
        for beam in part.solid_beams():
            height, stations = heights[beam.elements], beam.stations @ [1, 1j, 0]
            solid = np.flatnonzero(np.isfinite(height))[:, None]
            across = 0.5j * (stations[-1] - stations[0]) / abs(stations[-1] - stations[0])
            ends = solid + np.array([0, 1, 1, 0])
            corners.append(stations[ends] + across * height[solid] * np.array([-1, -1, 1, 1]))
            nodes.append(beam.nodes[ends])
            self._names += [beam.name] * len(solid)
        self._corners, self._nodes = np.concatenate(corners), np.concatenate(nodes)
        self._centres = (network.nodes @ [1, 1j, 0])[self._nodes]
        # What touches at rest is joined. Each block is its own neighbour too.
        self._neighbours: list[set[int]] = [set() for _ in self._names]
        for first, second in self._pairs(self._corners, 2 * snap_tolerance(heights.min())).tolist():
            self._neighbours[first].add(second)

    @staticmethod
    def _pairs(corners: Array, within: float) -> Any:
        import shapely

        blocks = shapely.polygons(xy(corners))
        return shapely.STRtree(blocks).query(blocks, "dwithin", distance=within).T

    def touching(self, pose: Array) -> tuple[str, str] | None:
        shift, turn = (pose[:, :2] @ [1, 1j])[self._nodes], np.exp(1j * pose[:, 5])[self._nodes]
        for first, second in self._pairs(self._centres + shift + (self._corners - self._centres) * turn, 0).tolist():
            # What meets across the corner of a fold has a neighbour in common.
            if first < second and self._neighbours[first].isdisjoint(self._neighbours[second]):
                return self._names[first], self._names[second]
        return None
