"""Finds where two edges face each other closely: across material (a web) or across air (a slot)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .curves import dot
from .outline import Contour, line_strings, points_of, trace, xy

_PARALLEL = math.cos(math.radians(12))  # edges that meet at a wider angle make a wedge, not a web
_FACING = math.cos(math.radians(50))


@dataclass(frozen=True)
class Narrow:
    width: float
    place: complex
    run: tuple[complex, complex]  # the shorter of the two edges, as far as it is straight


def narrows(contours: Sequence[Contour], below: float, material: bool, turn: float = math.radians(2)) -> list[Narrow]:
    """Each web (or slot) narrower than `below`, narrowest first. The contours have material on their left."""
    import shapely

    rings = [trace(contour, turn) for contour in contours]
    starts, ends = np.concatenate(rings), np.concatenate([np.roll(ring, -1) for ring in rings])
    normals = (1j if material else -1j) * (ends - starts) / abs(ends - starts)
    segments = line_strings(starts, ends)
    # Only what lies in front of an edge can face it, which spares the many neighbours along an arc.
    fronts = np.stack([starts, ends, starts + below * normals, ends + below * normals], axis=1)
    boxes = shapely.box(*(xy(fronts).min(axis=1) - below / 4).T, *(xy(fronts).max(axis=1) + below / 4).T)
    first, second = shapely.STRtree(segments).query(boxes)
    opposed = (first < second) & (dot(normals[first], normals[second]) < -_PARALLEL)
    first, second = first[opposed], second[opposed]
    near, far = points_of(shapely.shortest_line(segments[first], segments[second])).reshape(-1, 2).T
    widths = abs(far - near)
    facing = np.minimum(dot(far - near, normals[first]), dot(near - far, normals[second])) > _FACING * widths
    found = np.flatnonzero(facing & (widths < below))

    # One place for each pair of curves.
    owners = np.concatenate([[id(curve)] * (len(curve.steps(turn)) - 1) for contour in contours for curve in contour])
    places: dict[tuple[int, int], Narrow] = {}
    for index in found[np.argsort(widths[found], kind="stable")]:
        pair = first[index], second[index]
        if (key := (owners[pair[0]], owners[pair[1]])) not in places:
            start, end = min(
                ((complex(starts[edge]), complex(ends[edge])) for edge in pair), key=lambda run: abs(run[1] - run[0])
            )
            place = complex(near[index] + far[index]) / 2
            if abs(dot(end - start, far[index] - near[index])) + abs(
                dot(end - start, normals[pair[0]] - normals[pair[1]])
            ) < 1e-9 * abs(end - start):
                place += (
                    dot((start + end) / 2 - place, end - start) / abs(end - start) ** 2 * (end - start)
                )  # parallel: take the middle
            places[key] = Narrow(float(widths[index]), place, (start, end))
    return list(places.values())


def narrowest_web(contours: Sequence[Contour], below: float) -> float:
    found = narrows(contours, below, material=True, turn=math.radians(10))
    return found[0].width if found else below
