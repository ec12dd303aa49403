"""Chooses the part among a drawing's regions, and makes its outline."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..geometry.edges import Edges
from ..geometry.outline import Outline
from ..inputs.errors import InputError
from .source import Ambiguous
from .words import counted, listed, typed, where

SLIVER = 2e-3  # of the largest region's area
_WIDEST = 1e4  # mm
_NARROWEST = 1e-4


def inner_point(polygon: Any) -> list[float]:
    """In round figures."""
    import shapely

    radius = shapely.maximum_inscribed_circle(polygon, polygon.area / polygon.length / 5)
    return typed(radius.coords[0], max(radius.length, 1e-9))


def picked(polygons: Sequence[Any], picks: Sequence[tuple[float, ...]]) -> list[int]:
    import shapely

    found = []
    for pick in picks:
        if not len(holding := np.flatnonzero(shapely.contains_xy(list(polygons), *pick[:2]))):
            largest = max(polygons, key=lambda polygon: polygon.area)
            raise InputError(
                f"pick: {where(pick)} is in no region; give a point in mm, such as {where(inner_point(largest))}"
            )
        found.append(int(holding[0]))
    return sorted(set(found))


def the_only_one(polygons: Sequence[Any], tolerance: float) -> int:
    """Of the regions that are material, but for slivers."""
    order = np.argsort([-polygon.area for polygon in polygons], kind="stable")
    parts = [polygons[index] for index in order if polygons[index].area > SLIVER * polygons[order[0]].area]
    if len(parts) == 1:
        return int(order[0])
    check_joined(parts[0], parts[1:], tolerance)
    choices = (f"{where(inner_point(part))} ({part.area:.4g} mm²)" for part in parts[:8])
    touching = any(parts[0].dwithin(part, tolerance) for part in parts[1:])
    raise Ambiguous(
        f"holds {len(parts)} {'regions that touch' if touching else 'parts that nothing joins'}; set pick to a point in "
        f"one{', or to a list of points to unite several' if touching else ', or draw what joins them'}: {listed(choices)}",
        "pick",
        inner_point(parts[0]),
    )


def check_joined(part: Any, others: Sequence[Any], tolerance: float) -> bool:
    """Refuses pieces that meet only at corners. Says whether any shares an edge with the part."""
    import shapely

    least = min(40 * tolerance, part.exterior.length / 20)  # that an edge is long
    touching = [other for other in others if part.dwithin(other, tolerance)]
    shared = [part.boundary.intersection(other.boundary.buffer(2 * tolerance)) for other in touching]
    along = [
        max(each.length for each in shapely.get_parts(shapely.line_merge(edge))) > least
        for edge in shared
        if edge.length
    ]
    if along and not any(along):
        place = where(
            shapely.get_coordinates(shared[0].centroid if len(shapely.get_parts(shared[0])) == 1 else shared[0])[0],
            10 * tolerance,
        )
        raise InputError(
            f"has {counted(len(others) + 1, 'piece')} that touch only at points, as at {place}, so nothing elastic joins "
            "them; draw a hinge of some width at each"
        )
    return any(along)


def outline_of(contours: Sequence[Edges], weld: float) -> Outline:
    """From contours that have material on their left."""
    import shapely

    from ..geometry.outline import xy

    outer = [contour for contour in contours if contour.swept_area.sum() > 0]
    if len(outer) != 1:
        raise InputError("pick: those regions share no edge, so nothing joins them; pick one, or draw what joins them")
    ordered = [*outer, *(contour for contour in contours if contour is not outer[0])]
    rings = [xy(contour.traced(weld, turn=0.1)) for contour in ordered]
    if (
        min(map(len, rings)) < 3
        or not (region := shapely.Polygon(rings[0], rings[1:])).is_valid
        or not _are_apart(region)
    ):
        raise InputError(
            f"has edges that touch at {where(_pinch(rings))}, which leaves a web of no thickness; "
            "give it some, or cut through it"
        )
    low, high = outer[0].bounds
    if not _NARROWEST < (size := abs(high - low)) < _WIDEST:
        raise InputError(f'is {size:.4g} mm across, which no flexure is; set units, such as "mm" or "um"')
    # An arc that is all but straight has a centre too far out to compute with.
    curves = (Edges(each.start, each.end, each.sweep * (abs(each.sag) > weld / 100)).curves() for each in ordered)
    return Outline(next(curves), tuple(curves))


def _are_apart(region: Any) -> bool:
    """Shapely lets two rings touch at a point."""
    return bool(region.boundary.is_simple)


def _pinch(rings: Sequence[Any]) -> complex:
    import re

    import shapely

    rings = [ring for ring in rings if len(ring) > 2] or [np.repeat(rings[0], 3, axis=0)]
    points, counts = np.unique(np.vstack(rings) @ [1, 1j], return_counts=True)
    reason = re.search(r"\[(\S+) (\S+)\]", shapely.is_valid_reason(shapely.Polygon(rings[0], rings[1:])))
    return complex(float(reason[1]), float(reason[2])) if reason else complex(points[counts.argmax()])
