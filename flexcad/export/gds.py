"""GDSII on a 1 nm grid, compared with the masks after it is written."""

import datetime
import importlib.util
import re
from pathlib import Path
from typing import Any

import numpy as np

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
        shapely.set_precision(shapely.transform(mask.region, lambda points: points * 1e3), _GRID)
        for mask in masks
    ]
    for mask, region in zip(masks, regions):
        for patch in shapely.get_parts(region):
            cell.add(*(gdstk.Polygon(piece.exterior.coords[:-1], mask.layer) for piece in _fracture(patch)))
    library.write_gds(path, max_points=_MOST_POINTS, timestamp=datetime.datetime(2000, 1, 1))

    written = gdstk.read_gds(path).cells[0].polygons
    for mask, region in zip(masks, regions):
        found = shapely.union_all(
            [shapely.Polygon(polygon.points) for polygon in written if polygon.layer == mask.layer]
        )
        if not found.symmetric_difference(region).buffer(-_GRID / 2).is_empty:
            raise FlexcadError(
                f"the {mask.name} layer did not read back as it was drawn; change a dimension slightly"
            )


def _fracture(patch: Any) -> list[Any]:
    """Pieces with no holes and few vertices. They meet at the patch's own vertices, so no gap can open between them."""
    import shapely

    if not patch.interiors and len(patch.exterior.coords) <= _MOST_POINTS:
        return [patch]
    return _gather(shapely.get_parts(shapely.constrained_delaunay_triangles(patch)))


def _gather(triangles: Any) -> list[Any]:
    import shapely

    if len(triangles) < _MOST_POINTS - 2:
        pieces = list(shapely.get_parts(shapely.union_all(triangles)))
        if not any(piece.interiors for piece in pieces):
            return pieces
    centres = shapely.get_coordinates(shapely.centroid(triangles))
    order = np.argsort(centres[:, np.ptp(centres, axis=0).argmax()], kind="stable")
    return [piece for half in np.array_split(order, 2) for piece in _gather(triangles[half])]
