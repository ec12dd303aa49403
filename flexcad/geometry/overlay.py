"""Set operations on Shapely regions that may share an edge.

In floating point, GEOS can take the wrong side of two edges that coincide to round-off, and return a whole region in
place of none. On a grid it is robust.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np


def fine_grid(regions: Sequence[Any]) -> float:
    """Eleven digits of the furthest coordinate."""
    import shapely

    reach = np.nanmax(abs(shapely.bounds([None, *regions])), initial=1e-9)
    return 10.0 ** (math.ceil(math.log10(reach)) - 11)


def common(first: Any, second: Any) -> Any:
    return _area(first).intersection(_area(second), grid_size=fine_grid([first, second]))


def without(first: Any, second: Any) -> Any:
    return _area(first).difference(_area(second), grid_size=fine_grid([first, second]))


def joined(regions: Sequence[Any]) -> Any:
    import shapely

    return shapely.union_all([_area(region) for region in regions], grid_size=fine_grid(regions))


def polygons(region: Any) -> list[Any]:
    """Its parts, without the lines and points that an earlier operation left."""
    import shapely

    return [part for part in shapely.get_parts(region) if part.area]


def _area(region: Any) -> Any:
    """On a grid, GEOS refuses a mix of polygons and lines."""
    import shapely

    if region.geom_type in ("Polygon", "MultiPolygon"):
        return region
    return shapely.MultiPolygon(polygons(region))
