"""How thick an outline's material is, and how wide its gaps are, along rays."""

import math

import numpy as np

from ..geometry.curves import Curve, cross, dot
from ..geometry.outline import SHARP, Outline, inside_corners, trace
from ..inputs.arrays import Array
from .sampling import corner_reach
from .section import Section

SQUARE = 0.85  # the cosine, from which a far side is parallel: a point is no thin web


class WallThickness:
    """Behind an edge, at its `thinnest`, and at each sharp inside corner. What a box holds does not count."""

    def __init__(self, outline: Outline, section: Section) -> None:
        rings = [trace(contour, math.radians(6)) for contour in outline.contours]
        self._starts = np.concatenate(rings)
        self._chords = np.concatenate([np.roll(ring, -1) - ring for ring in rings])
        self._curves = [border.curve for border in section.borders if border.is_wall] or outline.curves
        sides = [border.curve for border in section.borders if border.right]
        self._sides = np.array([(side.start, side.end - side.start) for side in sides], complex).reshape(-1, 2).T
        self.thinnest = float(min(self.behind(curve, np.array([0.5]))[0] for curve in self._curves))
        sharp = filter(section.is_elastic, inside_corners(outline.contours, SHARP))
        self.corners = {corner: self._around(corner) for corner in sharp}

    def behind(self, curve: Curve, shares: Array, squareness: float = 0.0) -> Array:
        """Infinite where the far side is less parallel than `squareness`."""
        return _to_the_left(curve, shares, self._starts, self._chords, squareness)

    def in_front(self, curve: Curve, shares: Array) -> Array:
        """The width of the gap."""
        return _to_the_left(curve.between(1, 0), 1 - shares, self._starts + self._chords, -self._chords, SQUARE)

    def beside(self, side: Curve, shares: Array) -> Array:
        """From a box's side to the nearest wall or other side, either way."""
        starts, chords = self._sides
        starts = np.concatenate([self._starts, starts, starts + chords])
        chords = np.concatenate([self._chords, chords, -chords])
        ways = (side, shares), (side.between(1, 0), 1 - shares)
        return np.asarray(np.minimum(*(_to_the_left(*way, starts, chords, SQUARE) for way in ways)))

    def corner_reaches(self) -> Array:
        """How far from each of the `corners` the stress is set aside."""
        shares = np.linspace(0.02, 0.98, 25)
        points = np.concatenate([curve.at(shares) for curve in self._curves])
        thickness = np.concatenate([self.behind(curve, shares, SQUARE) for curve in self._curves])
        return np.array([corner_reach(own, abs(points - corner), thickness) for corner, own in self.corners.items()])

    def _around(self, corner: complex) -> float:
        """The distance across the material from a corner to the nearest edge that does not touch it."""
        share = np.clip(dot(corner - self._starts, self._chords) / abs(self._chords) ** 2, 0, 1)
        offsets = self._starts + share * self._chords - corner
        across = cross(offsets, self._chords) > 0.3 * abs(offsets * self._chords)
        return float(abs(offsets)[across & (abs(offsets) > 1e-6)].min())


def _to_the_left(curve: Curve, shares: Array, starts: Array, chords: Array, squareness: float) -> Array:
    """How far it is from the curve to the first of these segments that has it on its own left."""
    velocity = curve.velocity(shares)
    inward = (1j * velocity / abs(velocity))[:, None]
    offsets = starts - curve.at(shares)[:, None]
    facing = cross(inward, chords)
    with np.errstate(all="ignore"):
        reach, where = cross(offsets, chords) / facing, cross(offsets, inward) / facing
    hits = (facing > 0) & (reach > 1e-9) & (abs(where - 0.5) <= 0.5 + 1e-9)
    reach = np.where(hits, reach, np.inf)
    first = np.arange(len(shares)), reach.argmin(axis=1)
    return np.where(facing[first] >= squareness * abs(chords[first[1]]), reach[first], np.inf)
