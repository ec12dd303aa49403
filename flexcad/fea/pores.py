"""A wide plate's many small holes, such as an etch needs. Each would take a thousand unknowns or more.

So the plate is meshed without them, and each element is made lighter and softer by the share of it that they take.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from ..geometry.bodies import Extrusion, Laminate
from ..geometry.outline import Outline, xy
from ..geometry.ports import Port
from ..inputs.arrays import Array
from ..mechanics.perforation import hollowed_shares, open_shares, prisms_around
from .mesh import Mesh

_MOST_MESHED = 500
_AROUND, _WIDE = 19, 2.5  # in rows of five or more, so many holes lie within that many pitches of the middle one
_ROUND = 0.7  # of a circle's area for its perimeter, which a square has and a slot has not
_MOST_OPEN = 0.5  # of the plate: with more, it is a lattice of beams
_RIM = tuple(tuple(np.roll([1 - step, step, 0], side).tolist()) for side in range(3) for step in (0, 1 / 3, 2 / 3))


def without_pores(body: Extrusion, ports: Sequence[Port]) -> tuple[Extrusion, Array]:
    """With those, in Shapely. There are none unless there are too many to mesh."""
    holes, none = body.outline.holes, np.empty(0, object)
    if len(holes) <= _MOST_MESHED:
        return body, none
    from scipy.spatial import KDTree

    openings = np.array([Outline(hole).polygon() for hole in holes])
    areas, centres = shapely.area(openings), shapely.get_coordinates(shapely.centroid(openings))
    apart, around = KDTree(centres).query(centres, _AROUND)
    small = (4 * np.pi * areas > _ROUND * shapely.length(openings) ** 2) & (areas < _MOST_OPEN * apart[:, 1] ** 2)
    for place in (body.placement.in_plane(face) for port in ports for face in port.faces):
        small &= shapely.distance(openings, shapely.Point(xy(np.array(place)))) > 0.1 * np.sqrt(areas)
    amid = small[around].all(axis=1) & (apart[:, -1] < _WIDE * np.sqrt(apart[:, 2] * apart[:, 4]))
    is_pore = np.isin(np.arange(len(holes)), around[amid])
    if is_pore.sum() <= _MOST_MESHED:
        return body, none
    meshed = tuple(hole for hole, pore in zip(holes, is_pore) if not pore)
    return replace(body, outline=Outline(body.outline.outer, meshed)), openings[is_pore]


def porous(mesh: Mesh, pores: Array) -> Mesh:
    if not len(pores):
        return mesh
    return replace(mesh, open_share=open_shares(shapely.polygons(mesh.vertices[mesh.corners]), pores))


def hollowed(mesh: Mesh, body: Extrusion | Laminate) -> Mesh:
    """The same for the drilled holes that are no contours of its outline, and so can't be meshed."""
    if not body.hollows:
        return mesh
    if isinstance(body, Extrusion):
        plans = shapely.polygons(mesh.at(_RIM))
        levels = np.tile([-body.depth / 2, body.depth / 2], (len(mesh), 1))
    else:
        plans, levels = prisms_around(mesh.vertices[mesh.corners])
    return replace(mesh, hollowed=hollowed_shares(shapely.make_valid(plans), levels, body.hollows))
