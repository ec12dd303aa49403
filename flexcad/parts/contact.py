"""Finds the first pose in which two of a part's bodies touch."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..arrays import Array
from ..geometry.outline import xy
from .part import Part


def first_contact(part: Part, poses: Sequence[Array]) -> tuple[int, str, str] | None:
    """The index of that pose, and the two names. A pose is (node, 6), with its motion in xy."""
    beams, network = part.solid_beams(), part.network
    if not beams:
        return None
    import shapely

    names, corners, nodes = [], [], []
    for beam in beams:
        cells = np.flatnonzero(
            (beam.elements.start <= network.cells.element) & (network.cells.element < beam.elements.stop)
        )
        # A stretch that only reaches into a neighbour is no material of its own.
        own = np.unique(network.cells.element[cells[network.cells.filled[cells] > 0.5]]) - beam.elements.start
        stations, (along_x, along_y, _) = beam.stations @ [1, 1j, 0], network.cells.axes[cells[0], 0]
        side = 0.5j * complex(along_x, along_y) * network.cells.size[cells, 1].max()
        ends = own[:, None] + [0, 1, 1, 0]
        corners.append(stations[ends] + side * np.array([-1, -1, 1, 1]))
        nodes.append(beam.nodes[ends])
        names += [beam.name] * len(own)
    points, riders = np.concatenate(corners), np.concatenate(nodes)
    centres = (network.nodes @ [1, 1j, 0])[riders]

    def overlaps(moved: Array, within: float) -> set[Any]:
        quads = shapely.polygons(xy(moved))
        return {(a, b) for a, b in shapely.STRtree(quads).query(quads, "dwithin", distance=within).T.tolist() if a < b}

    joined = overlaps(points, 1e-9 * np.ptp(points.real))
    # Within one folded beam, what meets across a corner has a neighbour in common.
    near: dict[int, set[int]] = {quad: {quad} for quad in range(len(points))}
    for first, second in joined:
        near[first].add(second)
        near[second].add(first)
    for index, pose in enumerate(poses):
        moved = centres + (pose[:, :2] @ [1, 1j])[riders] + (points - centres) * np.exp(1j * pose[:, 5])[riders]
        for first, second in sorted(overlaps(moved, 0) - joined):
            if not near[first] & near[second]:
                return index, names[first], names[second]
    return None
