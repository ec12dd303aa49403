"""GDSII on a 1 nm grid, compared with the masks after it is written."""

import datetime
import importlib.util
import re
from pathlib import Path
from statistics import median_low
from typing import Any

from ..errors import FlexcadError
from ..fabrication.masks import Mask

_GRID, _MOST_POINTS = 1e-3, 199  # µm; the vertex limit that every mask shop takes


def available() -> bool:
    return importlib.util.find_spec("gdstk") is not None


def write_gds(masks: list[Mask], name: str, path: Path) -> None:
    import gdstk
    import shapely

    library = gdstk.Library("FLEXCAD", unit=1e-6, precision=1e-9)
    cell = library.new_cell(re.sub(r"\W", "_", name, flags=re.ASCII)[:32])
    regions = [
        shapely.set_precision(shapely.transform(mask.region, lambda points: points * 1e3), _GRID) for mask in masks
    ]
    for mask, region in zip(masks, regions):
        for patch in shapely.get_parts(region):
            cell.add(*(gdstk.Polygon(piece.exterior.coords[:-1], mask.layer) for piece in _without_holes(patch)))
    library.write_gds(path, max_points=_MOST_POINTS, timestamp=datetime.datetime(2000, 1, 1))

    written = gdstk.read_gds(path).cells[0].polygons
    for mask, region in zip(masks, regions):
        found = shapely.union_all(
            [shapely.Polygon(polygon.points) for polygon in written if polygon.layer == mask.layer]
        )
        if not found.symmetric_difference(region).buffer(-_GRID / 2).is_empty:
            raise FlexcadError(f"the {mask.name} layer did not read back as it was drawn; change a dimension slightly")


def _without_holes(patch: Any) -> list[Any]:
    """A GDS polygon has no holes, so the patch is cut through each, along a line of the grid."""
    import shapely

    if not patch.interiors:
        return [patch]
    left, bottom, right, top = patch.bounds
    middle = round(median_low(ring.centroid.x for ring in patch.interiors) / _GRID) * _GRID
    sides = [shapely.box(left, bottom, middle, top), shapely.box(middle, bottom, right, top)]
    pieces = shapely.get_parts(shapely.intersection(patch, sides, grid_size=_GRID))
    return [whole for piece in pieces if piece.area for whole in _without_holes(piece)]
