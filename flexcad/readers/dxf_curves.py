"""A DXF entity as lines, arcs and smooth curves in the drawing's xy, however it is mirrored or stretched."""

import cmath
import math
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from ..geometry.arc_fits import Row, Smooth
from ..geometry.curves import Arc, cross, dot
from ..geometry.edges import Edges
from ..inputs.arrays import Array

Piece = Row | Smooth
_FLAT = 1e-9  # of a radius or a bulge


def is_curve(entity: Any) -> bool:
    kind = entity.dxftype()
    return kind in _READERS and (kind != "POLYLINE" or entity.is_2d_polyline or entity.is_3d_polyline)


def pieces(entity: Any, matrix: Any, heights: set[float]) -> Iterator[Piece]:
    """`matrix` takes its block's coordinates to the drawing's. Each z that it drops is added to `heights`."""

    def place(point: Any) -> complex:
        x, y, z = point if matrix is None else matrix.transform(point)
        heights.add(z)
        return complex(x, y)

    return _READERS[entity.dxftype()](entity, place)


_Place = Callable[[Any], complex]


def _own_plane(entity: Any, place: _Place, height: float) -> Callable[[complex], complex]:
    """From its object coordinates, whose z may point down, as a mirrored entity's does."""
    system = entity.ocs()
    origin, x, y = (place(system.to_wcs((*corner, height))) for corner in ((0, 0), (1, 0), (0, 1)))
    return lambda point: origin + (x - origin) * point.real + (y - origin) * point.imag


def _arc(arc: Arc) -> Iterator[Piece]:
    """Of a circle or any ellipse, in stretches of at most half a turn."""
    shares = np.linspace(0, 1, math.ceil(abs(arc.last - arc.first) / math.pi - 1e-9) + 1)
    if arc.circular and abs(dot(arc.u, arc.v)) <= 1e-7 * abs(cross(arc.u, arc.v)):
        yield from ((start, end, arc.sweep * shares[1]) for start, end in pairwise(arc.at(shares).tolist()))
    elif len(shares) > 1:
        yield Smooth(arc.at, np.linspace(0, 1, 2 * len(shares) - 1))


def _sweep(first: float, last: float) -> float:
    """Anticlockwise. Angles that differ by whole turns make a full one, and equal ones make none."""
    rest = (last - first) % math.tau
    return math.tau if abs(last - first) > 1 and min(rest, math.tau - rest) < 1e-9 else rest


def _line(entity: Any, place: _Place) -> Iterator[Piece]:
    yield place(entity.dxf.start), place(entity.dxf.end), 0.0


def _circular(entity: Any, place: _Place) -> Iterator[Piece]:
    data, first, sweep = entity.dxf, 0.0, math.tau
    if entity.dxftype() == "ARC":
        first = math.radians(data.start_angle)
        sweep = _sweep(first, math.radians(data.end_angle))
    centre = complex(data.center.x, data.center.y)
    arc = Arc.around(centre, centre + cmath.rect(abs(data.radius), first), sweep)
    return _arc(arc.mapped(_own_plane(entity, place, data.center.z)))


def _ellipse(entity: Any, place: _Place) -> Iterator[Piece]:
    data, centre = entity.dxf, place(entity.dxf.center)
    u, v = (place(data.center + axis) - centre for axis in (data.major_axis, entity.minor_axis))
    return _arc(Arc(centre, u, v, data.start_param, data.start_param + _sweep(data.start_param, data.end_param)))


def _polyline(entity: Any, place: _Place) -> Iterator[Piece]:
    if entity.dxftype() == "LWPOLYLINE":
        height, vertices = entity.dxf.elevation, [(complex(x, y), bulge) for x, y, bulge in entity.get_points("xyb")]
    else:
        # A smoothed one keeps its control frame too.
        drawn = [each.dxf for each in entity.vertices if not each.dxf.flags & each.SPLINE_FRAME_CONTROL_POINT]
        if entity.is_3d_polyline:
            points = [place(each.location) for each in drawn]
            yield from ((start, end, 0.0) for start, end in pairwise(points + points[: entity.is_closed]))
            return
        height, vertices = entity.dxf.elevation.z, [(complex(*each.location.vec2), each.bulge) for each in drawn]
    move = _own_plane(entity, place, height)
    for (start, bulge), (end, _) in pairwise(vertices + vertices[: entity.is_closed]):
        if abs(bulge) < _FLAT or start == end:
            yield move(start), move(end), 0.0
        else:
            (arc,) = Edges.listed([(start, end, 4 * math.atan(bulge))]).curves()
            assert isinstance(arc, Arc)
            yield from _arc(arc.mapped(move))


def _spline(entity: Any, place: _Place) -> Iterator[Piece]:
    """Split wherever a repeated knot lets it have a corner."""
    from scipy.interpolate import BSpline

    tool = entity.construction_tool()
    points, knots, degree = np.array([place(point) for point in tool.control_points]), tool.knots(), tool.degree
    weights = np.array(tool.weights() or np.ones(len(points)))
    spline = BSpline(knots, np.stack([points * weights, weights], axis=1), degree)

    def at(parameters: Array) -> Array:
        return np.asarray(np.divide(*spline(parameters).T))

    values, repeats = np.unique(np.clip(knots, knots[degree], knots[-degree - 1]), return_counts=True)
    step = 1e-5 * np.minimum(np.diff(values)[1:], np.diff(values)[:-1])
    before, here, after = (at(values[1:-1] + side * step) for side in (-1, 0, 1))
    kinked = (repeats[1:-1] >= degree) & (abs(np.angle((after - here) * (here - before).conj())) > 1e-3)
    corners = [0, *(np.flatnonzero(kinked) + 1), len(values) - 1]
    yield from (Smooth(at, values[first : last + 1]) for first, last in pairwise(corners) if last > first)


_READERS = {
    "LINE": _line,
    "ARC": _circular,
    "CIRCLE": _circular,
    "ELLIPSE": _ellipse,
    "LWPOLYLINE": _polyline,
    "POLYLINE": _polyline,
    "SPLINE": _spline,
}
