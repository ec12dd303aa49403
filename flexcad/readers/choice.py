"""Chooses the part among a drawing's regions, which are Shapely polygons, and makes its outline."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ..geometry.edges import Edges
from ..geometry.outline import Outline
from ..inputs.errors import InputError
from ..inputs.findings import Finding
from ..inputs.units import length_text
from .source import Ambiguous, check_size
from .words import LISTED, counted, listed, typed, where

SLIVER = 2e-3  # of the largest region's area
NEAR = 0.25  # of the part's size: a neighbour that it may reach


def inner_point(polygon: Any) -> list[float]:
    """In round figures."""
    import shapely

    radius = shapely.maximum_inscribed_circle(polygon, polygon.area / polygon.length / 5)
    return typed(radius.coords[0], max(radius.length, 1e-9))


def picked(polygons: Sequence[Any], picks: Sequence[tuple[float, ...]]) -> list[int]:
    import shapely

    found = set()
    for pick in picks:
        if not len(holding := np.flatnonzero(shapely.contains_xy(list(polygons), *pick[:2]))):
            example = inner_point(max(polygons, key=lambda polygon: polygon.area))
            raise InputError(f"pick: {where(pick)} is in no region; give a point in mm, such as {where(example)}")
        found.add(int(holding[0]))
    return sorted(found)


def the_only_one(polygons: Sequence[Any], tolerance: float) -> int:
    """But for slivers."""
    order = np.argsort([-polygon.area for polygon in polygons], kind="stable")
    parts = [polygons[index] for index in order if polygons[index].area >= SLIVER * polygons[order[0]].area]
    if len(parts) == 1:
        return int(order[0])
    what, other_cure = "parts that nothing joins", "draw what joins them"
    if shares_an_edge(parts[0], parts[1:], tolerance):
        what, other_cure = "regions that touch", "to a list of points to unite several"
    choices = listed(f"{where(inner_point(part))} ({part.area:.4g} mm²)" for part in parts[:LISTED])
    message = f"holds {len(parts)} {what}; set pick to a point in one, or {other_cure}: {choices}"
    raise Ambiguous(message, "pick", inner_point(parts[0]))


def shares_an_edge(part: Any, others: Sequence[Any], tolerance: float) -> bool:
    """Whether any of the others does. It refuses pieces that touch, but only at points."""
    import shapely

    touching = [other for other in others if part.dwithin(other, tolerance)]
    if not touching:
        return False
    shared = part.boundary.intersection(shapely.union_all(shapely.buffer(shapely.boundary(touching), 2 * tolerance)))
    stretches = shapely.get_parts(shapely.line_merge(shared))
    if not len(stretches) or shapely.length(stretches).max() > min(40 * tolerance, part.exterior.length / 20):
        return bool(len(stretches))
    raise InputError(
        f"has {counted(len(others) + 1, 'piece')} that touch only at points, as at "
        f"{where(stretches[0].centroid.coords[0], 10 * tolerance)}, so nothing elastic joins them; "
        "draw a hinge of some width at each"
    )


def neighbour_findings(part: Any, others: Sequence[Any]) -> Iterator[Finding]:
    """Of the regions of material that were left out."""
    import shapely

    if not others:
        return
    enclosed = shapely.covers(shapely.Polygon(part.exterior), others)
    for other in [other for other, inside in zip(others, enclosed) if inside][:1]:
        place = complex(*other.representative_point().coords[0])
        message = (
            f"What is drawn inside an opening was left out, as at {where(place, 1e-3)}, and the whole opening is cut "
            "through. If that is a counterbore, a pocket or lettering, remove it from the drawing, or use a STEP file."
        )
        yield Finding("warning", "left-out", message, (place,))
    gaps = shapely.distance(part, others)
    if 0 < gaps.min() < NEAR * np.ptp(np.reshape(part.bounds, (2, 2)), axis=0).max():
        place = complex(*shapely.shortest_line(part, others[gaps.argmin()]).centroid.coords[0])
        yield too_near(float(gaps.min()), (place,))


def too_near(gap: float, places: tuple[complex, ...] = ()) -> Finding:
    message = f"Something that was left out stands {length_text(gap)} from the part. The travel may run through it."
    return Finding("warning", "left-out", message, places)


def outline_of(contours: Sequence[Edges], weld: float) -> Outline:
    """From contours that have material on their left."""
    outer = [contour for contour in contours if contour.swept_area.sum() > 0]
    if len(outer) != 1:
        raise InputError("pick: those regions share no edge; pick those between them too, or draw what joins them")
    ordered = [*outer, *(contour for contour in contours if contour is not outer[0])]
    check_size(abs(np.subtract(*outer[0].bounds)))
    # An arc that is all but straight has a centre too far out to compute with.
    curves = (Edges(each.start, each.end, each.sweep * (abs(each.sag) > weld / 100)).curves() for each in ordered)
    outline = Outline(next(curves), tuple(curves))
    for place in _pinches(outline, Edges.joined(ordered), weld):
        raise InputError(
            f"has edges that touch at {where(place)}, leaving a web of no thickness; give it some, or cut through it"
        )
    return outline


def _pinches(outline: Outline, edges: Edges, weld: float) -> Iterator[complex]:
    """Where its contours touch themselves or each other: at a vertex, at a tangent, or once they are polygons."""
    import shapely

    points, counts = np.unique(edges.start, return_counts=True)
    yield from points[counts > 1].tolist()
    one, other = edges.neighbours(weld / 2)
    apart = (edges.start[one] != edges.end[other]) & (edges.end[one] != edges.start[other])
    first, second = edges[np.append(one[apart], other[apart])], edges[np.append(other[apart], one[apart])]
    near = first.at(first.facing(second))
    yield from near[second.distance(near) < weld / 2].tolist()
    if place := re.search(r"\[(\S+) (\S+)\]", shapely.is_valid_reason(outline.region)):
        yield complex(float(place[1]), float(place[2]))
