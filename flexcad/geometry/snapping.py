"""Sizes that nearly coincide are made to, since a sliver of an edge upsets the CAD kernel, the mesher and the shop."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import groupby
from typing import Any

import numpy as np

from ..inputs.arrays import Array, per_design
from .curves import Curve, Line, turn_between
from .outline import Contour, close, corners, line_strings, points_of, xy


def snap_tolerance(thinnest: float) -> float:
    """2 µm, which covers coordinates typed to three decimals, or a fiftieth of the thinnest piece if that is less."""
    return per_design(np.minimum(0.002, thinnest / 50))


def squared(line: Line, directions: Array, tolerance: float) -> Line:
    """Turned about its middle to lie along or across one of `directions`, if its two ends move that little together."""
    way = (line.end - line.start) / line.length
    turn = min(np.angle((directions / way) ** 4) / 4, key=abs, default=0.0)
    if not 1e-9 < abs(turn) <= tolerance / line.length:
        return line
    middle, half = line.at(0.5), (line.end - line.start) / 2 * np.exp(1j * turn)
    return Line(complex(middle - half), complex(middle + half))


class Among:
    """Tells whether a point is within the tolerance of one of these."""

    def __init__(self, points: Sequence[complex], tolerance: float) -> None:
        self._points, self._tolerance = np.sort(np.array(points, complex)), tolerance

    def __call__(self, point: complex) -> bool:
        low, high = self._points.searchsorted([point - self._tolerance, point + self._tolerance])
        return any(abs(other - point) <= self._tolerance for other in self._points[low:high].tolist())


def _near(points: Array, shapes: Any, tolerance: float) -> list[list[int]]:
    """Pairs of a point and a Shapely shape, in order."""
    import shapely

    return sorted(shapely.STRtree(shapes).query(shapely.points(xy(points)), "dwithin", distance=tolerance).T.tolist())


def snap_polygons(
    polygons: Array, bodies: Sequence[str], fixed: Sequence[Line], tolerance: float
) -> list[list[complex]]:
    """Polygons, one to a row, that meet exactly wherever they nearly meet a `fixed` line or another of their body."""
    import shapely

    sides, ends = polygons.shape[1], np.array([[line.start, line.end] for line in fixed], complex).reshape(-1, 2)
    vertices = polygons.ravel().copy()
    for vertex, line in _near(vertices, line_strings(*ends.T), tolerance):
        vertices[vertex] = fixed[line].nearest(vertices[vertex])

    # Of several points that are close together, the first stands for all. The fixed ones come first.
    points = np.append(ends, vertices)
    owners = [None] * ends.size + [body for body in bodies for _ in range(sides)]
    leaders = list(range(len(points)))
    for point, other in _near(points, shapely.points(xy(points)), tolerance):
        movable = owners[point] is not None and leaders[point] == point
        if movable and other < point and leaders[other] == other and owners[other] in (None, owners[point]):
            leaders[point] = other

    # A point that is nearly on an edge becomes a vertex of it.
    starts = points[leaders[ends.size :]]
    stops = np.roll(starts.reshape(polygons.shape), -1, axis=1).ravel()
    between: dict[int, list[complex]] = defaultdict(list)
    for point, edge in _near(points, line_strings(starts, stops), tolerance):
        clear = min(abs(points[point] - starts[edge]), abs(points[point] - stops[edge])) > tolerance
        if clear and leaders[point] == point and owners[point] in (None, bodies[edge // sides]):
            between[edge].append(points[point])

    def along(edge: int) -> list[complex]:
        return [starts[edge], *sorted(between[edge], key=lambda point: abs(point - starts[edge]))]

    return [
        [complex(point) for edge in range(first, first + sides) for point in along(edge)]
        for first in range(0, polygons.size, sides)
    ]


def straightened(contour: Contour, tolerance: float, keep: Callable[[complex], bool]) -> Contour:
    """Without the kinks and steps between straight edges that are within the tolerance. Arcs stay as they are."""
    import shapely

    pairs = list(corners(contour))
    stays = [not (isinstance(one, Line) and isinstance(other, Line)) or keep(other.start) for one, other in pairs]
    first = max(range(len(pairs)), key=lambda index: (stays[index], abs(turn_between(*pairs[index]))))
    order = [*range(first, len(pairs)), *range(first)]
    steps: list[complex | Curve] = []
    for _, group in groupby(zip(np.cumsum([stays[index] for index in order]), order), lambda pair: pair[0]):
        run = [contour[index] for _, index in group]
        if len(run) == 1:
            steps += run
        else:
            line = shapely.linestrings(xy(np.array([run[0].start, *(curve.end for curve in run)])))
            steps += points_of(line.simplify(tolerance)).tolist()
    # The contour starts where it did, and so does the cut file.
    result = close(*steps)
    start = min(range(len(result)), key=lambda index: abs(result[index].start - contour[0].start))
    return result[start:] + result[:start]
