"""A network's cells as boxes that move with its nodes, for a picture of a mode."""

import itertools

import numpy as np

from ..geometry.axes import Axis
from ..inputs.arrays import Array
from .network import Network
from .solver import ModeShapes

_CORNERS = np.array(list(itertools.product((-0.5, 0.5), repeat=3)))
_FACES = np.array([[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]])
_TRIANGLES = np.concatenate([_FACES[:, [0, 1, 2]], _FACES[:, [0, 2, 3]]])


def cell_shapes(network: Network, motion: Array) -> ModeShapes:
    """`motion` is (mode, node · 6). A corner moves with both nodes of its element, and more with the nearer."""
    cells = network.cells
    own = cells.filled > 0
    element = cells.element[own]
    corners = cells.centre[own, None] + (cells.size[own, None] * _CORNERS) @ cells.axes[own]
    chords = network.chords[element, None]
    along = ((corners - network.centres[element, None]) * chords).sum(axis=-1) / (chords**2).sum(axis=-1)
    displacement = np.zeros((len(motion), *corners.shape))
    for nodes, side in zip(network.ends[element].T, (-1, 1)):
        shift, turn = np.split(motion.reshape(len(motion), -1, 1, len(Axis))[:, nodes], 2, axis=-1)
        share = np.clip(0.5 + side * along, 0, 1)[..., None]
        displacement += share * (shift + np.cross(turn, corners - network.nodes[nodes, None]))
    triangles = _TRIANGLES + len(_CORNERS) * np.arange(len(corners))[:, None, None]
    displacement, nodal = displacement.reshape(len(motion), -1, 3), motion.reshape(len(motion), -1, len(Axis))
    return ModeShapes(corners.reshape(-1, 3), triangles.reshape(-1, 3), displacement, nodal)
