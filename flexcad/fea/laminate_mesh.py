"""A tetrahedral mesh of a laminate: triangles on the overlay of its layers, and a column of tetrahedra on each.

So the elements are as long and as wide as a leaf allows, however thin it is.
"""

import math
from collections import defaultdict
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

import numpy as np
import shapely

from ..geometry.axes import Axis
from ..geometry.bodies import Extrusion, Laminate, Layer
from ..geometry.ports import Port
from ..inputs.arrays import Array
from .mesh import CURVE, NO_PORT, Mesh
from .sampling import CORNER_REACH
from .section import Section
from .section_mesh import SAMPLES, radii, triangulated
from .shapes import lattice
from .wall_thickness import SQUARE, WallThickness

_SLENDERNESS = 5.0  # of a triangle in a leaf
_TURN, _ROOT_TURN = 0.8, 0.4  # radians along one element; and where a fillet leaves its leaf, and the stress peaks
_GROWTH = 0.9  # of the element size, for each unit of distance from a finer place
_SKIN, _RATIO = 2.0, 6.0  # the first level below a layer's face, in its thinnest walls; and each next over the last
_SKIN_REACH, _FACE_REACH = 1.0, 0.5  # how far a level runs on into a block: over its own depth, or over its layer's


def laminate_mesh(body: Laminate, ports: tuple[Port, ...], mirrors: tuple[Axis, ...]) -> Mesh:
    """Of what lies on the positive side of the `mirrors`."""
    section = Section.overlaid(body, ports)
    flat = Mesh.from_netgen(triangulated(section, _sizes(section, body), {}, _GROWTH), len(ports)).unfolded()
    middles = flat.at(((1 / 3,) * 3,))[:, 0]
    covered = np.array([_covers(layer, middles) for layer in body.layers])  # (layer, triangle)
    levels, noded = _levels(body, flat, covered)
    if mirrors:
        above = levels > 1e-9 * levels[-1]
        levels, noded = np.append(0, levels[above]), np.insert(noded[:, above], 0, True, axis=1)
    triangles, corners, heights = _columns(flat, levels, noded)
    filled = covered[body.levels.searchsorted(levels[heights].mean(axis=1)) - 1, triangles]
    return replace(_tetrahedra(flat, levels, triangles[filled], corners[filled], heights[filled]), mirrors=mirrors)


def _levels(body: Laminate, flat: Mesh, covered: Array) -> tuple[Array, Array]:
    """Heights, and (vertex, level) whether there is a node at each.

    A layer's leaves need its faces, and levels close below those for their edge layers. The blocks need few.
    """
    noded = defaultdict[float, Array](lambda: np.zeros(len(flat.vertices), bool))
    for layer, own, (low, high) in zip(body.layers, covered, pairwise(body.levels.tolist())):
        leaves = flat.vertices[flat.corners[own & ~covered.all(axis=0)].ravel()]
        away = np.linalg.norm(flat.vertices[:, None] - leaves, axis=-1).min(axis=1, initial=np.inf)
        skin = _SKIN * thinnest(layer)
        depths = skin * _RATIO ** np.arange(math.ceil(math.log(layer.depth / (4 * skin), _RATIO)))
        for depth, reach in [(0.0, _FACE_REACH * layer.depth), *zip(depths, _SKIN_REACH * depths)]:
            noded[low + depth] |= away < reach
            noded[high - depth] |= away < reach
    levels = sorted(noded)
    noded[levels[0]][:] = noded[levels[-1]][:] = True
    return np.array(levels), np.column_stack([noded[level] for level in levels])


def _columns(flat: Mesh, levels: Array, noded: Array) -> tuple[Array, Array, Array]:
    """Each tetrahedron's triangle, and (tetrahedron, 4) which of its corners and which level each corner is at.

    A triangle climbs its column one corner at a time, and each move sweeps out a tetrahedron. The lowest move goes
    first, so neighbours agree on the wall between them, and a triangle lies flat at any level that it has throughout.
    """
    moves = [
        [((levels[low] + levels[high]) / 2, vertex, high) for low, high in pairwise(np.flatnonzero(own).tolist())]
        for vertex, own in enumerate(noded)
    ]
    triangles, corners, heights = [], [], []
    for triangle, vertices in enumerate(flat.corners.tolist()):
        reached = [0, 0, 0]
        for _, vertex, level in sorted(move for each in vertices for move in moves[each]):
            triangles.append(triangle)
            corners.append([0, 1, 2, corner := vertices.index(vertex)])
            heights.append([*reached, level])
            reached[corner] = level
    return np.array(triangles), np.array(corners), np.array(heights)


def _tetrahedra(flat: Mesh, levels: Array, triangles: Array, corners: Array, heights: Array) -> Mesh:
    """They curve as their triangles do."""
    weights, rows = np.array(lattice(3, CURVE)), triangles[:, None]
    # For each corner that moves, the point of the triangle's lattice that lies below each of the tetrahedron's.
    below = abs((weights @ np.eye(3)[[[0, 1, 2, corner] for corner in range(3)]])[:, :, None] - lattice(2, CURVE))
    places = flat.lattice[rows, below.sum(axis=-1).argmin(axis=-1)[corners[:, 3]]]
    numbers = np.unique(flat.corners[rows, corners] * len(levels) + heights, return_inverse=True)[1]
    # A side that lacks a corner which stays stands on the triangle's edge opposite that.
    held = np.where(corners != corners[:, 3:], flat.held[rows, corners], NO_PORT)
    places = np.dstack([places, levels[heights] @ weights.T])
    return Mesh.of(numbers.reshape(-1, 4), places, flat.boxed[triangles], held)


def _covers(layer: Layer, points: Array) -> Array:
    return np.asarray(shapely.contains_xy([each.region for each in layer.pieces], *points.T[..., None]).any(axis=1))


@lru_cache(8)
def _walls(layer: Layer) -> list[WallThickness]:
    return [WallThickness(piece, Section.of(Extrusion(piece, layer.depth), ())) for piece in layer.pieces]


def thinnest(*layers: Layer) -> float:
    return min(walls.thinnest for layer in layers for walls in _walls(layer))


def _sizes(section: Section, body: Laminate) -> Array:
    """(border, sample)."""
    curves = [border.curve for border in section.borders]
    radius = radii(curves, SAMPLES)
    walls = [each for layer in dict.fromkeys(body.layers) for each in _walls(layer)]
    thickness = np.min([each.behind(curves, SAMPLES, SQUARE) for each in walls], axis=0)
    least = thinnest(*body.layers)
    turns = np.where(thickness < 2 * least, _ROOT_TURN, _TURN)
    # A fillet runs out to nothing on another layer's wall, and that is no thin web.
    sizes = np.minimum(turns * radius, _SLENDERNESS * np.maximum(thickness, least))
    return np.asarray(np.minimum(sizes, max(body.size) / 2))


def steps(body: Laminate) -> tuple[Array, Array, Array]:
    """The starts and ends of the sharp inside edges, and how far from each the stress depends on the mesh.

    They are where one layer's wall stands on the next one's face, and the layers' own inside corners.
    """
    edges, reach = list[object](), CORNER_REACH * thinnest(*body.layers)
    for pair, level in zip(pairwise(body.layers), body.levels[1:]):
        for one, other in (pair, pair[::-1]):
            inside = shapely.union_all([piece.region for piece in other.pieces]).buffer(-reach / 10)
            for line in shapely.get_parts(inside.intersection([piece.region.boundary for piece in one.pieces])):
                edges += pairwise(shapely.get_coordinates(shapely.force_3d(line, level), include_z=True))
    for layer, ends in zip(body.layers, pairwise(body.levels)):
        corners = [corner for walls in _walls(layer) for corner in walls.corners]
        edges += [tuple((corner.real, corner.imag, end) for end in ends) for corner in corners]
    starts, ends = np.array(edges).reshape(-1, 2, 3).swapaxes(0, 1)
    return starts, ends, np.full(len(starts), reach)
