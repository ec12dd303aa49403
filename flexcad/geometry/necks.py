"""Finds the thinnest places of an outline, and measures them exactly."""

import math
from dataclasses import dataclass

import numpy as np

from ..inputs.arrays import Array
from .curves import dot
from .edges import Edges
from .outline import Outline, line_strings, xy

_FACING = math.cos(math.radians(12))  # edges that meet at a wider angle make a wedge, not a neck
_THICKEST = 3  # times the thinnest
_ALIKE = 0.005


@dataclass(frozen=True)
class Neck:
    """All those of one thickness."""

    thickness: float
    places: tuple[complex, ...]  # the middle of each
    radius: float | None  # of its sides, if they are alike and hollow


def necks(outline: Outline) -> list[Neck]:
    """The thinnest first, and none that is many times as thick."""
    edges, size = Edges.of(outline.curves), abs(np.subtract(*outline.bounds))
    below = min(size / 256, 4 * outline.area / edges.length.sum())
    while not (found := _across(outline, edges, below)) and below < size:
        below *= 2
    found = _across(outline, edges, _THICKEST * found[0].thickness) if found else []
    return found


def _across(outline: Outline, edges: Edges, below: float) -> list[Neck]:
    import shapely

    one, other = edges.neighbours(below)
    first, second = edges[np.append(one, other)], edges[np.append(other, one)]
    # Two edges are nearest at an end of one, or on a line through an arc's centre. Of two lines, take the middle.
    bent = second.sweep != 0
    centres = second.start + 1j * second.direction(0) / np.where(bent, second.curvature, np.inf)
    ends = first.nearest(second.start), first.nearest(second.end)
    shares = np.array([np.where(bent, first.nearest(centres), sum(ends) / 2), *ends])
    partners = second.nearest(near := first.at(shares))
    gaps = second.at(partners) - near
    widths = abs(gaps)
    facing = np.minimum(dot(gaps, 1j * first.direction(shares)), dot(-gaps, 1j * second.direction(partners)))
    narrow = (facing > _FACING * widths) & (widths < below)
    # Beside a neck, or in a wedge, the same two edges or their neighbours come nearer still.
    widths = np.where(narrow, widths, np.inf)
    pairs = np.flatnonzero(narrow.any(axis=0))
    best = (widths <= widths.min(axis=0) * (1 + 1e-6)).argmax(axis=0)[pairs], pairs
    middles, widths = (near + gaps / 2)[best], widths[best]
    shapely.prepare(polygon := outline.polygon())
    inside = shapely.covers(polygon, line_strings(middles - 0.45 * gaps[best], middles + 0.45 * gaps[best]))
    room = shapely.STRtree(shapely.points(xy(np.append(middles, edges.start))))
    spot, beside = room.query(shapely.points(xy(middles)), "dwithin", distance=2 * widths)
    thinner = np.append(np.where(inside, widths, np.inf), np.full(len(edges), np.inf))[beside]
    least = inside & (np.bincount(spot, thinner < (1 - _ALIKE) * widths[spot], len(widths)) == 0)
    square = facing[best] > (1 - 1e-4) * widths
    least &= square | (first.sweep[pairs] == 0) & ~bent[pairs] | (widths <= widths[least].min(initial=np.inf))
    runs = line_strings(*((near + gaps / 2)[row, pairs] for row in (1, 2)))
    runs = np.where(bent[pairs] | (first.sweep[pairs] != 0), shapely.points(xy(middles)), runs)
    bends = -np.minimum(first.curvature, second.curvature)[pairs]
    return _grouped(widths[least], middles[least], runs[least], bends[least])


def _grouped(widths: Array, middles: Array, runs: Array, bends: Array) -> list[Neck]:
    import shapely

    found = []
    while len(widths):
        alike = widths <= (thickness := float(widths.min())) * (1 + _ALIKE)
        patches = shapely.get_parts(shapely.union_all(shapely.buffer(runs[alike], 0.6 * thickness, quad_segs=2)))
        centres = shapely.get_coordinates(shapely.centroid(patches)) @ [1, 1j]
        places = [complex(middles[alike][abs(middles[alike] - centre).argmin()]) for centre in centres]
        even = bends[alike].min() > 0 and np.ptp(bends[alike]) < _ALIKE * bends[alike].min()
        found.append(Neck(thickness, tuple(places), float(1 / bends[alike].mean()) if even else None))
        widths, middles, runs, bends = (each[~alike] for each in (widths, middles, runs, bends))
    return found
