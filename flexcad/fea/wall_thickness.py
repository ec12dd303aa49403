"""How thick an outline's material is, and how wide its gaps are, along rays."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from ..geometry.curves import Curve, cross, dot
from ..geometry.outline import SHARP, Outline, inside_corners, line_strings, trace
from ..inputs.arrays import Array
from .sampling import CORNER_REACH, corner_reach, within
from .section import Section

SQUARE = 0.85  # the cosine, from which a far side is parallel: a point is no thin web
_FEW = 64  # segments, up to which each ray is tried on all
_LONGER = 6  # times, that a ray grows when it has met nothing


class WallThickness:
    """Behind an edge, at its `thinnest`, and at each sharp inside corner. What a box holds does not count.

    Each measure is (curve, share).
    """

    def __init__(self, outline: Outline, section: Section) -> None:
        rings = [trace(contour, math.radians(6)) for contour in outline.contours]
        self._starts = np.concatenate(rings)
        self._chords = np.concatenate([np.roll(ring, -1) - ring for ring in rings])
        self._walls = _Segments(self._starts, self._chords)
        self._curves = [border.curve for border in section.borders if border.is_wall] or outline.curves
        sides = [border.curve for border in section.borders if border.right]
        self._sides = np.array([(side.start, side.end - side.start) for side in sides], complex).reshape(-1, 2).T
        self.thinnest = float(self.behind(self._curves, np.array([0.5])).min())
        sharp = filter(section.is_elastic, inside_corners(outline.contours, SHARP))
        self.corners = {corner: self._around(corner) for corner in sharp}

    def behind(self, curves: Sequence[Curve], shares: Array, squareness: float = 0.0) -> Array:
        """Infinite where the far side is less parallel than `squareness`."""
        return self._walls.reach(*_rays(curves, shares, 1j), squareness)

    def in_front(self, curves: Sequence[Curve], shares: Array) -> Array:
        """The width of the gap."""
        return _Segments(self._starts + self._chords, -self._chords).reach(*_rays(curves, shares, -1j), SQUARE)

    def beside(self, sides: Sequence[Curve], shares: Array) -> Array:
        """From a box's side to the nearest wall or other side, either way."""
        starts, chords = self._sides
        both = _Segments(np.r_[self._starts, starts, starts + chords], np.r_[self._chords, chords, -chords])
        return np.asarray(np.minimum(*(both.reach(*_rays(sides, shares, turn), SQUARE) for turn in (1j, -1j))))

    def corner_reaches(self) -> Array:
        """How far from each of the `corners` the stress is set aside."""
        if not self.corners:
            return np.zeros(0)
        corners, own = np.array(list(self.corners)), np.array(list(self.corners.values()))
        shares = np.linspace(0.02, 0.98, 25)
        points, thickness = (
            _rays(self._curves, shares, 1j)[0].ravel(),
            self.behind(self._curves, shares, SQUARE).ravel(),
        )
        nearby = zip(corners, own, within(points, corners, corners, 2 * CORNER_REACH * own))
        return np.array([corner_reach(size, abs(points[near] - at), thickness[near]) for at, size, near in nearby])

    def _around(self, corner: complex) -> float:
        """The distance across the material from a corner to the nearest edge that does not touch it."""
        share = np.clip(dot(corner - self._starts, self._chords) / abs(self._chords) ** 2, 0, 1)
        offsets = self._starts + share * self._chords - corner
        across = cross(offsets, self._chords) > 0.3 * abs(offsets * self._chords)
        return float(abs(offsets)[across & (abs(offsets) > 1e-6)].min())


def _rays(curves: Sequence[Curve], shares: Array, turn: complex) -> tuple[Array, Array]:
    """Their starts, and their directions, which are turned so from the curves'."""
    starts = np.reshape([curve.at(shares) for curve in curves], (-1, len(shares)))
    velocity = np.reshape([curve.velocity(shares) for curve in curves], starts.shape)
    return starts + 0j, turn * velocity / abs(velocity)


class _Segments:
    def __init__(self, starts: Array, chords: Array) -> None:
        self._starts, self._chords = starts, chords
        self._tree, self._size = (
            shapely.STRtree(line_strings(starts, starts + chords)),
            3 * abs(starts - starts[0]).max(),
        )

    def reach(self, starts: Array, ways: Array, squareness: float) -> Array:
        """How far each ray runs to the first segment that has its start on the left.

        The rays grow by stages, so that each is tried only on what is near it.
        """
        found, waiting = np.full(starts.shape, np.inf), np.arange(starts.size)
        for length in self._size * float(_LONGER) ** np.arange(-3 * (len(self._starts) > _FEW), 1):
            start, way = starts.flat[waiting], ways.flat[waiting]
            ray, segment = self._tree.query(line_strings(start, start + length * way))
            offsets, chords = self._starts[segment] - start[ray], self._chords[segment]
            facing = cross(way[ray], chords)
            with np.errstate(all="ignore"):
                reach, where = cross(offsets, chords) / facing, cross(offsets, way[ray]) / facing
            hits = np.flatnonzero((facing > 0) & (reach > 1e-9) & (reach <= length) & (abs(where - 0.5) <= 0.5 + 1e-9))
            hits = hits[np.argsort(reach[hits], kind="stable")]
            first = hits[np.unique(ray[hits], return_index=True)[1]]
            square = facing[first] >= squareness * abs(chords[first])
            found.flat[waiting[ray[first]]] = np.where(square, reach[first], np.inf)
            waiting = np.delete(waiting, ray[first])
        return found
