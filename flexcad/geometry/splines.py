"""A smooth line through points, made of lines and tangent circular arcs."""

import cmath
from collections.abc import Iterator, Sequence
from itertools import pairwise

from .curves import Arc, Curve, Line

_STRAIGHT = 1e-4  # radians: a lesser sweep is drawn as a line


def spline(points: Sequence[complex], leaving: complex, arriving: complex) -> list[Curve]:
    """It starts and ends in these directions, and passes each other point as the circle through its neighbours does.

    So points on one circle, or on one line, give just that.
    """
    inner = [
        (point - before) * (after - point) / (after - before)
        for before, point, after in zip(points, points[1:], points[2:])
    ]
    spans = zip(pairwise(points), pairwise([leaving, *inner, arriving]))
    return [curve for ends, ways in spans for curve in _biarc(*ends, *ways)]


def _biarc(start: complex, end: complex, leaving: complex, arriving: complex) -> Iterator[Curve]:
    """One arc if that will do, or else two with equal chords."""
    first, last = (cmath.phase(way / (end - start)) for way in (leaving, arriving))
    if abs(first + last) < 1e-9:
        yield _arc(start, leaving, end)
        return
    tilt = cmath.rect(1, (first - last) / 4)
    joint = start + (end - start) / 2 * tilt / tilt.real
    yield from (_arc(start, leaving, joint), _arc(end, -arriving, joint).between(1, 0))


def _arc(start: complex, leaving: complex, end: complex) -> Curve:
    straight = abs(cmath.phase((end - start) / leaving)) < _STRAIGHT
    return Line(start, end) if straight else Arc.tangent(start, leaving, end)
