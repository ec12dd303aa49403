"""Finds where an outline is thinnest, between two edges that face each other, and measures that exactly."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..inputs.arrays import Array
from ..inputs.display import significant
from .curves import dot
from .edges import Edges
from .graph import groups
from .outline import SHARP, Outline, inside_corners, line_strings, xy
from .overlay import joined

_FACING = math.cos(math.radians(12))  # edges that meet at a wider angle make a wedge, not a neck
_ALIKE = 0.005


@dataclass(frozen=True)
class Neck:
    thickness: float
    place: complex  # its middle
    radius: float | None  # of its sides, if they are alike and hollow
    side: complex  # a point on the upper of those
    region: Any  # in Shapely: the neck, with its two sides


def thinnest(outline: Outline) -> float | None:
    """None for an outline such as a triangle, which has no neck."""
    size = abs(np.subtract(*outline.bounds))
    below = min(size / 256, outline.area / sum(curve.length for curve in outline.curves))
    while not (found := necks(outline, below)) and below < size:
        below *= 3
    return found[0].thickness if found else None


def necks(outline: Outline, below: float) -> list[Neck]:
    """Those thinner than `below`, the thinnest first."""
    import shapely

    edges = Edges.of(outline.curves)
    one, other = edges.neighbours(below)
    first, second = edges[np.append(one, other)], edges[np.append(other, one)]
    shares = first.facing(second)
    partners = second.nearest(near := first.at(shares))
    gaps = second.at(partners) - near
    tips = np.array(inside_corners(outline.contours, SHARP), complex)
    facing = _faces(first, shares, gaps, tips) & _faces(second, partners, -gaps, tips)
    widths = np.where(facing & (abs(gaps) > 1e-9 * below) & (abs(gaps) < below), abs(gaps), np.inf)
    pairs = np.flatnonzero(np.isfinite(widths).any(axis=0))
    level = widths[:, pairs] <= widths[:, pairs].min(axis=0) * (1 + _ALIKE)
    best = (widths[:, pairs] <= widths[:, pairs].min(axis=0) * (1 + 1e-7)).argmax(axis=0), pairs
    middles, width = (near + gaps / 2)[best], widths[best]
    runs = line_strings(*(np.where(level[row], (near + gaps / 2)[row, pairs], middles) for row in (1, 2)))

    runs = np.where(shapely.length(runs) > 0, runs, shapely.points(xy(middles)))

    shapely.prepare(polygon := outline.region)
    inside = shapely.covers(polygon, line_strings(middles - 0.45 * gaps[best], middles + 0.45 * gaps[best]))
    # The way into a neck is narrow too, but has a narrower place beside it.
    spot, beside = shapely.STRtree(runs).query(shapely.points(xy(middles)), "dwithin", distance=1.5 * width)
    way_in = np.bincount(spot, inside[beside] & (width[beside] < (1 - _ALIKE) * width[spot]), len(width)) > 0
    real, pairs = inside & ~way_in, pairs[inside & ~way_in]
    sides = (first[pairs], second[pairs])
    return _grouped(width[real], middles[real], runs[real], sides)


def _faces(edges: Edges, shares: Array, gaps: Array, tips: Array) -> Array:
    """Whether each gap leaves its edge squarely into the material, or leaves the tip of a sharp notch."""
    inward = dot(gaps, 1j * edges.direction(shares))
    at_tip = (shares == 0) & np.isin(edges.start, tips)
    return np.asarray((inward > _FACING * abs(gaps)) | (at_tip & (inward > 0)))


def _grouped(widths: Array, middles: Array, runs: Array, sides: tuple[Edges, Edges]) -> list[Neck]:
    """Many pairs of edges may make one neck."""
    import shapely

    one, other = shapely.STRtree(runs).query(runs, "dwithin", distance=1.2 * widths)
    alike = abs(widths[one] / widths[other] - 1) < _ALIKE
    group, found = groups(len(widths), one[alike], other[alike]), []
    for members in np.split(np.argsort(group, kind="stable"), np.cumsum(np.bincount(group))[:-1]) if len(group) else ():
        thickness = float(widths[members].min())
        region = joined(shapely.buffer(runs[members], 0.6 * thickness, quad_segs=2))
        place = complex(middles[members][abs(middles[members] - complex(*region.centroid.coords[0])).argmin()])
        edges = Edges.joined(each[members] for each in sides)
        even = edges.curvature.max() < 0 and np.ptp(edges.curvature) < -_ALIKE * edges.curvature.max()
        side = max(edges.at(0.5).tolist() + edges.at(0.25).tolist(), key=lambda point: round(point.imag / thickness, 6))
        found.append(Neck(thickness, place, float(-1 / edges.curvature.mean()) if even else None, side, region))
    return sorted(found, key=lambda neck: (significant(neck.thickness, 6), neck.place.real, neck.place.imag))
