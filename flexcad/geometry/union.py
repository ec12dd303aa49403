"""The exact union of shapes that meet only along straight edges."""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import Any

import numpy as np

from ..inputs.errors import InputError
from .curves import Arc, Curve
from .outline import Contour, Outline, close, points_of, trace, xy
from .overlay import fine_grid

_TURN = math.radians(10)


def union(shapes: Sequence[Contour]) -> Outline:
    """Shapely joins polygons that follow the shapes, and each arc is then put back in place of its vertices."""
    import shapely

    rings = [trace(shape, _TURN) for shape in shapes]
    polygons = [shapely.Polygon(xy(ring)) for ring in rings]
    grid = fine_grid(polygons)
    joined = shapely.union_all(polygons, grid_size=grid)

    def is_real(ring: Any) -> bool:
        """Two vertices that should be one may round to either side of a line of the grid, and leave a sliver."""
        return bool(shapely.Polygon(ring).area > 10 * grid * ring.length)

    joined, *loose = (part for part in shapely.get_parts(joined) if is_real(part.exterior))
    if loose:
        raise InputError("the pieces do not make one solid; let those that should join overlap")

    arcs = [curve for shape in shapes for curve in shape if isinstance(curve, Arc)]
    marks = [(arc, point) for arc in arcs for point in arc.at(arc.steps(_TURN)[1:-1])]
    tree = shapely.STRtree(shapely.points(xy(np.array([point for _, point in marks], complex))))

    def restore(ring: Any) -> Contour:
        points = points_of(ring)[:-1].tolist()
        found = tree.query(shapely.points(ring.coords[:-1]), "dwithin", distance=4 * grid)
        owners = {vertex: marks[mark][0] for vertex, mark in found.T}
        first = next(vertex for vertex in range(len(points)) if vertex not in owners)
        steps: list[complex | Curve] = []
        for arc, run in groupby([*range(first, len(points)), *range(first)], owners.get):
            vertices = list(run)
            if arc is None:
                steps += [points[vertex] for vertex in vertices]
            else:
                before = points[vertices[0] - 1]
                steps.append(arc if abs(before - arc.start) < abs(before - arc.end) else arc.between(1, 0))
        return close(*steps)

    return Outline.of(restore(joined.exterior), *map(restore, filter(is_real, joined.interiors)))
