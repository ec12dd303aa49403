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

    reach = np.nanmax(abs(shapely.bounds(list(regions))), initial=1e-9)
    return 10.0 ** (math.ceil(math.log10(reach)) - 11)


def common(first: Any, second: Any) -> Any:
    return _area(first).intersection(_area(second), grid_size=fine_grid([first, second]))


def without(first: Any, second: Any) -> Any:
    return _area(first).difference(_area(second), grid_size=fine_grid([first, second]))


def joined(regions: Sequence[Any]) -> Any:
    import shapely

    return shapely.union_all([_area(region) for region in regions], grid_size=fine_grid(regions))


def _area(region: Any) -> Any:
    """Without the lines and points that an earlier operation left, which GEOS refuses on a grid."""
    import shapely

    if region.geom_type in ("Polygon", "MultiPolygon"):
        return region
    return shapely.MultiPolygon([part for part in shapely.get_parts(region) if part.area])
