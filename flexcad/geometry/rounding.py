"""Rounds the sharp inside corners between straight edges."""

import math
from collections.abc import Callable

from .curves import Arc, Curve, Line, turn_between
from .outline import SMOOTH, Contour, Outline, close, corners


def _setback(before: Curve, after: Curve) -> float:
    """How far a fillet of unit radius reaches along each edge; zero where there is none to make."""
    turn = turn_between(before, after)
    return math.tan(-turn / 2) if turn < -SMOOTH and isinstance(before, Line) and isinstance(after, Line) else 0.0


def _room(contour: Contour) -> list[float]:
    """The largest radius at the start of each curve, if its neighbours take the same."""
    setbacks = [_setback(*pair) for pair in corners(contour)]
    needs = [first + second for first, second in zip(setbacks, setbacks[1:] + setbacks[:1])]
    edges = [0.9 * curve.length / need if need else math.inf for curve, need in zip(contour, needs)]
    return [min(edges[index - 1], edges[index]) for index in range(len(contour))]


def largest_radius(outline: Outline) -> float:
    """The largest radius that every inside corner has room for."""
    return min(room for contour in outline.contours for room in _room(contour))


def round_contour(contour: Contour, radius: float, keep: Callable[[complex], bool] = lambda _: False) -> Contour:
    """A corner without room gets the largest radius that fits. Corners that `keep` picks stay sharp."""
    steps: list[complex | Curve] = []
    for (before, after), room in zip(corners(contour), _room(contour)):
        reach = 0 if keep(after.start) else min(radius, room) * _setback(before, after)
        if reach:
            start, end = before.at(1 - reach / before.length), after.at(reach / after.length)
            steps.append(Arc.tangent(start, before.velocity(1.0), end))
        else:
            steps.append(after if isinstance(after, Arc) else after.start)
    return close(*steps)


def round_outline(outline: Outline, radius: float, keep: Callable[[complex], bool] = lambda _: False) -> Outline:
    outer, *holes = (round_contour(contour, radius, keep) for contour in outline.contours)
    return Outline(outer, tuple(holes))
