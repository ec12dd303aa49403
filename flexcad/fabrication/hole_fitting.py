"""Rectangular release holes that follow a part's own edges, whatever their angle or curve.

Each side of what moves gets columns of holes straight across it, the narrowest beams first. Where oxide is still left,
at junctions and in tapers, a small hole is tried there, or a neighbour is stretched toward it. Regions are Shapely's,
and a hole is its four corners.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np
import shapely

from ..geometry.curves import cross
from ..geometry.outline import UNIT_SQUARE, points_of, xy
from ..geometry.overlay import polygons
from ..inputs.arrays import Array

_SPARE = 4e-6  # mm beyond each rule, for the mask's grid and the facets of its arcs
_SURE = 0.99  # of the undercut, that is counted on
_CORNER, _UNEVEN = math.radians(15), 5  # a side ends at such a turn, or where its facets grow so many times
_ALIKE = 1.5  # times a side's usual thickness: a ray that runs further looks down another beam
_NUDGES = np.add.outer(np.linspace(-1, 1, 11), 1j * np.linspace(-1, 1, 11)).ravel()  # undercuts
_STRETCHES = np.array([0.05, 0.12, 0.25, 0.4, 0.6, 0.9, 1.3])  # the same
_SCALES, _MANY = (
    (1, 1.5, 2.2),
    2000,
)  # of the usual hole, that are tried in turn where there are no more holes than that
_WEIGHED = 24  # of the holes that fit at one place
_PATIENCE = 25  # places in a row where nothing fits, after which nothing is likely to


@dataclass(frozen=True)
class HoleRules:
    undercut: float
    side: float  # of the usual hole
    web: float  # the widest between two
    least_side: float
    least_web: float

    def across(self, length: float) -> tuple[Array, float]:
        """The middles of the fewest holes that free this length, with even webs, and their size. None may fit."""
        least_web = self.least_web + 2 * _SPARE
        web = max(self.web, least_web)
        count = max(math.ceil((length - web) / (self.side + web) - 1e-9), 1)
        largest, smallest = ((length - (count + 1) * each) / count for each in (least_web, web))
        # Where it is tight, the webs keep some of the room, which a curve or a taper will take.
        size = min(self.side, (largest + max(smallest, self.least_side + _SPARE)) / 2)
        if largest < self.least_side + _SPARE and (count := count - 1):
            size = (length - (count + 1) * web) / count
        pitch = (length + size) / (count + 1)
        return pitch * np.arange(1, count + 1) - size / 2, max(size, self.least_side + _SPARE)


def fitted_holes(moving: Any, stuck: Any, rules: HoleRules) -> Array:
    """(hole, corner): in what is `moving`, to free as much as they can of the oxide that is `stuck` under it."""
    tried = []
    for scale, longest_first in product(_SCALES, (True, False)):
        tried.append(plate := _Plate(moving, stuck, own := replace(rules, side=scale * rules.side)))
        sides = list(_columns(moving, stuck, own))[:: 1 if longest_first else -1]
        for far, side in product((False, True), sorted(sides, key=lambda side: round(side.usual / rules.side, 1))):
            plate.add_columns(side, far)
        plate.mend()
        if not plate.left or len(plate.corners) > _MANY:
            break
    return min(tried, key=lambda plate: plate.left).corners


@dataclass(frozen=True)
class _Side:
    """Its stations, each with the way into the material and how far that runs."""

    starts: Array
    ways: Array
    depths: Array
    size: float  # of a hole, along it

    @property
    def usual(self) -> float:
        return float(np.median(self.depths))


def _columns(moving: Any, stuck: Any, rules: HoleRules) -> Iterator[_Side]:
    """The longest first."""
    rings = shapely.get_rings(polygons(shapely.orient_polygons(moving.simplify(_SPARE / 10))))
    points = [points_of(ring) for ring in rings]
    starts, chords = np.concatenate([ring[:-1] for ring in points]), np.concatenate([*map(np.diff, points)])
    runs = [run for ring in points for run in _sides(ring, rules.side)]
    for run in sorted(runs, key=lambda run: -round(abs(np.diff(run)).sum() / rules.side, 3)):
        along = np.append(0, abs(np.diff(run)).cumsum())
        stations, size = rules.across(along[-1])
        if not len(stations) or not shapely.dwithin(shapely.LineString(xy(run)), stuck, 2 * rules.undercut):
            continue
        before, places, after = (np.interp(stations + way * size / 2, along, run) for way in (-1, 0, 1))
        ways = 1j * (after - before) / abs(after - before)
        offsets, facing = starts - places[:, None], cross(ways[:, None], chords)
        with np.errstate(all="ignore"):
            reach, where = cross(offsets, chords) / facing, cross(offsets, ways[:, None]) / facing
        hits = (facing > 0) & (reach > _SPARE) & (abs(where - 0.5) <= 0.5 + 1e-9)
        depths = np.where(hits, reach, np.inf).min(axis=1)
        yield _Side(places, ways, np.where(np.isfinite(depths), depths, 0), size)


def _sides(ring: Array, least: float) -> list[Array]:
    """The points of each stretch between its corners."""
    chords = np.diff(ring)
    before = np.roll(chords, 1)
    short, long = np.sort(abs(np.array([before, chords])), axis=0)
    ends = np.flatnonzero((abs(np.angle(chords / before)) > _CORNER) | (long > np.maximum(_UNEVEN * short, least)))
    if not len(ends):
        return [ring]
    twice = np.concatenate([ring[:-1], ring])
    return [twice[start : end + 1] for start, end in zip(ends, [*ends[1:], ends[0] + len(chords)])]


def _shapes(corners: Array) -> Array:
    return np.asarray(shapely.polygons(xy(corners)))


class _Plate:
    """The holes so far, and the oxide that they leave."""

    def __init__(self, moving: Any, stuck: Any, rules: HoleRules) -> None:
        self._rules, self._clear, self._reach = rules, rules.least_web + _SPARE, _SURE * rules.undercut
        self._moving, self._walls, self._stuck = moving, moving.boundary, stuck
        shapely.prepare([self._moving, self._walls])
        self.left = 0.0  # the area that `mend` could not free
        self.corners, self._holes = np.empty((0, 4), complex), np.empty(0, object)

    def add_columns(self, side: _Side, far: bool) -> None:
        shapely.prepare(self._stuck)
        rays = shapely.linestrings(xy(np.stack([side.starts, side.starts + side.ways * side.depths], axis=1)))
        wanted = ((side.depths > _ALIKE * side.usual) == far) & shapely.intersects(self._stuck, rays)
        found = [np.empty((0, 4), complex)]
        for start, way, depth in zip(side.starts[wanted], side.ways[wanted], side.depths[wanted]):
            middles, size = self._rules.across(depth)
            found.append(start + way * (middles[:, None] + size * UNIT_SQUARE.real + 1j * side.size * UNIT_SQUARE.imag))
        holes = _shapes(corners := np.concatenate(found))
        kept = shapely.dwithin(self._stuck, holes, self._reach / 2) & self._fits(holes, self._holes)
        corners, holes = corners[kept], holes[kept]
        # Inside a curve, the columns crowd each other.
        kept = np.ones(len(holes), bool)
        for one, other in shapely.STRtree(holes).query(holes, "dwithin", self._clear).T.tolist():
            kept[one] &= not (other < one and kept[other])
        if kept.any():
            self.corners, self._holes = np.vstack([self.corners, corners[kept]]), np.append(self._holes, holes[kept])
            self._stuck = self._stuck.difference(shapely.union_all(shapely.buffer(holes[kept], self._reach)))

    def _fits(self, holes: Array, others: Array) -> Array:
        fits = shapely.contains(self._moving, holes) & ~shapely.dwithin(self._walls, holes, self._clear)
        fits[shapely.STRtree(others).query(holes, "dwithin", self._clear)[0]] = False
        return np.asarray(fits)

    def mend(self) -> None:
        waiting, failures = polygons(self._stuck), 0
        while waiting and failures < _PATIENCE:
            patch = waiting.pop()
            left = self._left(patch, self._holes[shapely.dwithin(self._holes, patch, self._reach)])
            if left.area < 0.99 * patch.area:  # a later hole has reached it
                waiting += polygons(left)
                continue
            index, corners = self._best(patch)
            if corners is None:
                failures, self.left = failures + 1, self.left + patch.area
                continue
            if index is None:
                index = len(self._holes)
                self.corners, self._holes = np.vstack([self.corners, corners]), np.resize(self._holes, index + 1)
            self.corners[index], self._holes[index], failures = corners, _shapes(corners[None])[0], 0
            waiting += polygons(self._left(patch, self._holes[[index]]))
        self.left += sum(patch.area for patch in waiting)

    def _left(self, patch: Any, holes: Array) -> Any:
        return patch.difference(shapely.union_all(shapely.buffer(holes, self._reach)))

    def _best(self, patch: Any) -> tuple[int | None, Array | None]:
        """The hole that frees most of it, and the one that it replaces, if any."""
        rules, spot = self._rules, patch.representative_point()
        around = np.flatnonzero(shapely.dwithin(self._holes, spot, 4 * rules.undercut + 2 * rules.side + self._clear))
        options: list[tuple[int | None, Array]] = []
        for index in around[shapely.dwithin(self._holes[around], spot, 2 * rules.undercut)].tolist():
            stretched = _stretched(self.corners[index], rules.undercut * _STRETCHES)
            fits = self._fits(_shapes(stretched), np.delete(self._holes, index))
            options += [(index, corners) for corners in stretched[fits]]
        centres = complex(spot.x, spot.y) + rules.undercut * _NUDGES[np.argsort(abs(_NUDGES), kind="stable")]
        ways = self._ways(spot, around)
        for size in dict.fromkeys([rules.side, (rules.side + rules.least_side) / 2, rules.least_side]):
            squares = (centres[:, None, None] + (size + _SPARE) * ways[:, None] * UNIT_SQUARE).reshape(-1, 4)
            fitting = squares[self._fits(_shapes(squares), self._holes[around])]
            options += [(None, corners) for corners in fitting[:_WEIGHED]]
        if not options:
            return None, None
        reached = shapely.buffer(_shapes(np.array([corners for _, corners in options])), self._reach)
        freed = shapely.area(shapely.intersection(reached, patch))
        best = int((freed >= 0.999 * freed.max()).argmax())
        return options[best] if freed[best] > 0.05 * min(patch.area, rules.undercut**2) else (None, None)

    def _ways(self, spot: Any, around: Array) -> Array:
        """Along the nearest wall, and along the nearest holes."""
        start, end = points_of(shapely.shortest_line(spot, self._walls))
        nearest = self.corners[around[np.argsort(shapely.distance(self._holes[around], spot))[:3]]]
        angles = np.angle(np.append(end - start, nearest[:, 1] - nearest[:, 0]) ** 4) / 4
        return np.asarray(np.exp(1j * angles[np.sort(np.unique(angles.round(2), return_index=True)[1])]))


def _stretched(corners: Array, amounts: Array) -> Array:
    """(hole, corner): with each side in turn moved out by each amount, the least first."""
    found = np.tile(corners, (len(amounts), 4, 1))
    for side in range(4):
        outward = corners[side] - corners[side - 1]
        found[:, side, [side, (side + 1) % 4]] += amounts[:, None] * outward / abs(outward)
    return found.reshape(-1, 4)
