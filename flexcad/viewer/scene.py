"""A part's surface and its poses, packed for the browser."""

from typing import Any, NamedTuple

import numpy as np

import flexcad as fc

from ..datasheet.views import viewpoint
from ..geometry.bodies import Body, Facets
from ..geometry.surfaces import creases, welded
from ..inputs.arrays import Array
from ..inputs.display import Display, printable


class Scene(NamedTuple):
    surface: dict[str, Any]
    animations: dict[str, dict[str, Any]]  # by name


def at_rest(body: Body, facets: Facets) -> Scene:
    """Its points are about their middle, so that single precision holds a part that is far from its origin."""
    joined, number = welded(facets)
    original = np.zeros(len(joined.points), int)
    original[number] = np.arange(len(number))
    centre, (eye, up) = (facets.points.min(axis=0) + facets.points.max(axis=0)) / 2, viewpoint(body)
    surface = {
        "centre": centre.tolist(),
        "points": _packed(facets.points - centre),
        "triangles": _cells(facets.triangles),
        "creases": _cells(original[creases(joined)]),
        "eye": eye,
        "up": up,
    }
    return Scene(surface, {})


def moving(report: fc.Report) -> Scene:
    body, animations = report.part.body, fc.animate(report)
    if not animations:
        from ..cad.solids import facets

        return at_rest(body, facets(fc.solid(report.part)))
    still = at_rest(body, Facets(animations[0].points, animations[0].triangles))
    peaks = [
        (float(each.peak.max()), each.name) for each in animations if each.kind == "load" and each.peak is not None
    ]
    worst = {"peak": max(peaks)[0], "name": printable(max(peaks)[1])} if peaks else None
    poses = {printable(each.name): _poses(each, Display.of(body.size)) for each in animations}
    return Scene(still.surface | {"worst_load": worst}, poses)


def _poses(animation: fc.Animation, show: Display) -> dict[str, Any]:
    along = animation.along
    unit, factor = show.unit(along.unit, abs(along.values).max())
    return {
        "kind": animation.kind,
        "method": animation.method,
        "along": (along.values * factor).tolist(),
        "unit": unit,
        "displacement": _packed(animation.displacement),
        "stress": None if animation.stress is None else _packed(animation.stress),
        "peak": None if animation.peak is None else animation.peak.tolist(),
    }


def _packed(values: Array) -> bytes:
    return values.astype("<f4").tobytes()


def _cells(corners: Array) -> bytes:
    """As VTK has them: each cell's count of points, and then those."""
    return np.insert(corners, 0, corners.shape[1], axis=1).astype("<u4").tobytes()
