"""Lines and circular arcs that follow a smooth curve, or a fine polygon, within a tolerance."""

import cmath
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..inputs.arrays import Array
from .edges import Edges

Row = tuple[complex, complex, float]  # an edge's start, end and sweep
_SAMPLES = 12  # in each span of a smooth curve
_KINK = math.radians(0.3)  # that a fit may leave between two arcs
_FINEST = 2**-14  # of a smooth curve: a stretch so short is taken as straight, as at a cusp
_SHARP = math.radians(30)  # a polygon's corner that no arc is fitted across
_UNEVEN = 4  # the ratio of two sides' lengths at which a line ends and an arc starts


@dataclass(frozen=True)
class Smooth:
    """A curve with no corners. `at` gives its points, from the first of its `knots` to the last."""

    at: Callable[[Array], Array]
    knots: Array

    def samples(self, first: float, last: float) -> Array:
        inner = self.knots[(first < self.knots) & (self.knots < last)]
        spans = np.concatenate([[first], inner, [last]])
        return self.at(np.interp(np.linspace(0, 1, _SAMPLES * len(spans) + 1), np.linspace(0, 1, len(spans)), spans))

    def fitted(self, tolerance: float) -> Edges:
        return Edges.listed(list(self._fit(self.knots[0], self.knots[-1], tolerance)))

    def _fit(self, first: float, last: float, tolerance: float) -> Iterator[Row]:
        points, step = self.samples(first, last), 1e-4 * (last - first)
        start, after, before, end = self.at(np.array([first, first + step, last - step, last])).tolist()
        if abs(points - start).max() < tolerance or last - first < _FINEST * np.ptp(self.knots):
            yield start, end, 0.0
            return
        if abs(end - start) > tolerance:
            leaving, arriving = (cmath.phase(way / (end - start)) for way in (after - start, end - before))
            for rows in _candidates(start, end, leaving, arriving):
                if _miss(rows, points) <= 0.9 * tolerance:
                    yield from rows
                    return
        inner = self.knots[(first < self.knots) & (self.knots < last)]
        middle = inner[len(inner) // 2] if len(inner) else (first + last) / 2
        yield from self._fit(first, middle, tolerance)
        yield from self._fit(middle, last, tolerance)


def _candidates(start: complex, end: complex, leaving: float, arriving: float) -> Iterator[list[Row]]:
    """A line, an arc, and two tangent arcs, each if it leaves and arrives at these angles to the chord."""
    if max(abs(leaving), abs(arriving)) < _KINK:
        yield [(start, end, 0.0)]
    if max(abs(leaving), abs(arriving)) < 1.001 * math.pi / 2:
        if abs(leaving + arriving) < _KINK:
            yield [(start, end, arriving - leaving)]
        tilt = (leaving - arriving) / 4
        joint = start + (end - start) * (1 + 1j * math.tan(tilt)) / 2
        yield [(start, joint, 2 * (tilt - leaving)), (joint, end, 2 * (arriving + tilt))]


def _miss(rows: list[Row], points: Array) -> float:
    return float(Edges.listed(rows).distance(points[:, None]).min(axis=1).max())


def simplified(contour: Edges, tolerance: float) -> Edges:
    """A closed contour, with each run of its lines that is one line or one arc within `tolerance` made so."""
    before = contour[np.arange(len(contour)) - 1]
    turn = abs(np.angle(contour.chord / before.chord))
    short, long = np.sort([contour.length, before.length], axis=0)
    in_line, on_arc = turn * short < 2 * tolerance, (turn * long < 16 * tolerance) & (long < _UNEVEN * short)
    soft = (contour.sweep == 0) & (before.sweep == 0) & (turn < _SHARP) & (on_arc | (in_line & (turn < _KINK / 10)))
    if not soft.any():
        return contour
    order = np.roll(np.arange(len(contour)), -int(soft.argmin()))
    contour, rows = contour[order], []
    for first, last in pairwise([0, *(np.flatnonzero(~soft[order][1:]) + 1).tolist(), len(contour)]):
        if last == first + 1:
            rows.append((contour.start[first], contour.end[first], contour.sweep[first]))
        else:
            rows += _through(np.append(contour.start[first:last], contour.end[last - 1]), tolerance)
    return Edges.listed(rows)


def _through(points: Array, tolerance: float) -> Iterator[Row]:
    """Each time the line or the arc that gets furthest along the points."""
    while len(points) > 1:
        sweep, reach = 0.0, _furthest(points, 1, lambda run: _follows(run, 0.0, tolerance))
        # An arc starts to fit at a few sides, and a line that it passes must not be lost to a kink in its middle.
        bent = _furthest(points, max(reach, 2), lambda run: _follows(run, _sweep(run), tolerance))
        if bent > max(reach, 2):
            sweep, reach = _sweep(points[: bent + 1]), bent
        yield points[0], points[reach], sweep
        points = points[reach:]


def _furthest(points: Array, known: int, fits: Callable[[Array], bool]) -> int:
    """The last point up to which they fit, by doubling and then halving, or else `known`."""
    beyond = len(points)
    while known + 1 < beyond:
        trial = min(2 * known, beyond - 1) if beyond == len(points) else (known + beyond) // 2
        known, beyond = (trial, beyond) if fits(points[: trial + 1]) else (known, trial)
    return known


def _sweep(points: Array) -> float:
    """Of the arc through the first, the middle and the last."""
    middle = points[len(points) // 2]
    return 2 * cmath.phase((points[-1] - middle) / (middle - points[0]))


def _follows(points: Array, sweep: float, tolerance: float) -> bool:
    if abs(sweep) > 1.001 * math.pi or points[0] == points[-1]:
        return False
    return _miss([(points[0], points[-1], sweep)], np.append(points, (points[1:] + points[:-1]) / 2)) <= tolerance
