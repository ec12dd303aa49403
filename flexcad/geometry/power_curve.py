"""The curve y = rise·(x/run)^exponent, as a few tangent lines and circular arcs, which every shop's program takes."""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from ..inputs.arrays import Array
from .curves import Arc, Curve, Line
from .outline import Contour

_TOLERANCE = 1.5e-4  # on each side of a neck, as a share of its height there
_LEAST_FLAT = 0.2  # of the first piece: a shorter line would be a sliver
_STEPS = np.geomspace(1e-4, 2, 120)  # the lengths that are tried for a piece, in runs
_SAMPLES = np.linspace(0, 1, 50)[1:-1, None]


@dataclass(frozen=True)
class PowerCurve:
    """One side of a neck that is `thickness` thick at x = 0. Its methods take many pieces at once."""

    thickness: float
    run: float
    rise: float
    exponent: float

    def _point(self, x: Array) -> Array:
        return np.asarray(x + 1j * self.rise * (x / self.run) ** self.exponent)

    def _angle(self, x: Array) -> Array:
        return np.asarray(np.arctan(self.exponent * self.rise / self.run * (x / self.run) ** (self.exponent - 1)))

    def _joint(self, first: Array, last: Array) -> tuple[Array, Array]:
        """Where the two halves of a piece meet, and their angle there. It touches the curve at both its ends.

        They are two arcs that meet parallel to their chord (Bolton, 1975). At a flat neck the first would have an
        enormous radius, so there it is a line.
        """
        start, end = self._point(first), self._point(last)
        chord = np.angle(end - start)
        leaving, arriving = chord - self._angle(first), self._angle(last) - chord
        joint = start + (end - start) * np.exp(-0.5j * leaving) * np.sin(arriving / 2) / np.sin(
            (leaving + arriving) / 2
        )
        flat = end.real - end.imag / np.tan(self._angle(last) / 2)
        straight = (first == 0) & (flat > _LEAST_FLAT * last)
        return np.where(straight, flat, joint), np.where(straight, 0, chord)

    def _miss(self, first: Array, last: Array) -> Array:
        """How far a piece is from the curve at worst, over the neck's height there."""
        (joint, angle), points = self._joint(first, last), self._point(first + (last - first) * _SAMPLES)
        # Seen from the joint, along its tangent, either arc is y = κ·|z|²/2.
        ends = np.where(points.real < joint.real, self._point(first), self._point(last))
        point, end = ((each - joint) * np.exp(-1j * angle) for each in (points, ends))
        miss = point.imag - end.imag * abs(point / end) ** 2
        return np.asarray((abs(miss) / (self.thickness + 2 * points.imag)).max(axis=0))

    def knots(self) -> Array:
        """The x at the ends of its pieces. Each is as long as the tolerance allows, and then all shrink to fit."""
        knots = [0.0]
        while knots[-1] < self.run:
            ends = knots[-1] + self.run * _STEPS
            with np.errstate(all="ignore"):  # a piece that is straight to the last digit has no joint, and no miss
                too_far = self._miss(np.array(knots[-1]), ends) > _TOLERANCE
            knots.append(ends[max(int(too_far.argmax()) - 1, 0) if too_far.any() else -1])
        # An arc's miss goes as its length cubed times y''', so the knots are nearly even in the cube root of y.
        pieces, even = np.arange(len(knots)), (np.array(knots) / self.run) ** (self.exponent / 3)
        shrunk = np.interp(np.linspace(0, np.interp(1, even, pieces), len(knots)), pieces, even)
        return np.asarray(self.run * shrunk ** (3 / self.exponent))

    def pieces(self) -> Contour:
        knots, curves = self.knots(), list[Curve]()
        joints, angles = self._joint(knots[:-1], knots[1:])
        ends = pairwise(self._point(knots).tolist())
        for (start, end), joint, angle in zip(ends, joints.tolist(), angles.tolist()):
            way = complex(math.cos(angle), math.sin(angle))
            curves.append(Arc.tangent(joint, -way, start).between(1, 0) if angle else Line(start, joint))
            curves.append(Arc.tangent(joint, way, end))
        return tuple(curves)


@lru_cache(maxsize=256)
def power_curve(thickness: float, run: float, rise: float, exponent: float) -> Contour:
    """From the origin, where it is level, to (run, rise)."""
    return PowerCurve(thickness, run, rise, exponent).pieces()
