"""Where a stack that pushes on a port's face finds a wall for its far end."""

from typing import NamedTuple

import numpy as np

from ..geometry.curves import dot
from ..geometry.outline import xy
from .layout import Layout
from .pieces import Port

_LEAST_ROOM = 0.5  # of the face that the stack pushes: a narrower wall is no seat


class Pocket(NamedTuple):
    push: complex  # the direction into the port's face
    face: complex  # where the stack's line meets that face
    seat: complex  # and the wall opposite
    patch: complex  # the stretch of that wall that the stack covers
    port: str | None  # whose face that wall is, if it is one


def way_into(layout: Layout, port: Port) -> complex:
    """Square into the port's faces. Zero on a hole, or where they face different ways."""
    faces = layout.faces[layout.ports.index(port)]
    edges = [None if hole else layout.edge(point) for point, _, hole in faces]
    first, *others = (-edge.outward if edge else 0j for edge in edges)
    return first if all(abs(way - first) < 0.01 for way in others) else 0j


def pocket(layout: Layout, port: Port, through: complex) -> Pocket | None:
    """For a stack whose line runs through this point. None unless a link's wall squarely faces the port there."""
    import shapely

    push, face = way_into(layout, port), layout.edge(complex(*port.at[0]))
    start, (low, high) = face.nearest(through), layout.outline.bounds
    if not push or len(port.at) > 1 or abs(dot(start - through, 1j * push)) > layout.snap:
        return None
    near = start - layout.snap * push
    ray = shapely.LineString(xy(np.array([near, near - abs(high - low) * push])))
    hits = [complex(*hit) for hit in shapely.get_coordinates(ray.intersection(layout.outline.polygon().boundary))]
    if not hits:
        return None
    seat = min(hits, key=lambda hit: abs(hit - start))
    wall = layout.edge(seat)
    along = (wall.end - wall.start) / wall.length
    room = 2 * min(abs(seat - wall.start), abs(seat - wall.end))
    square = abs(wall.nearest(seat) - seat) < layout.snap and abs(dot(along, push)) < 0.01
    if not square or room < _LEAST_ROOM * min(face.length, wall.length) or not layout.links_at(seat):
        return None
    held = [
        other.name
        for other, faces in zip(layout.ports, layout.faces)
        if any(not hole and layout.edge(point) == wall for point, _, hole in faces)
    ]
    return Pocket(push, start, seat, along * min(room, face.length), held[0] if held else None)
