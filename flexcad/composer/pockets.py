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

    @property
    def length(self) -> float:
        return abs(self.face - self.seat)


def way_into(layout: Layout, port: Port) -> complex:
    """Square into the port's faces. Zero on a hole, or where they face different ways."""
    faces = layout.faces[layout.ports.index(port)]
    edges = [None if hole else layout.edge(point) for point, _, hole in faces]
    first, *others = (-edge.outward if edge else 0j for edge in edges)
    return first if all(abs(way - first) < 0.01 for way in others) else 0j


def pocket(layout: Layout, port: Port, through: complex) -> Pocket | None:
    """For a stack whose line runs through this point. None unless a link's wall squarely faces the port there."""
    push, face = way_into(layout, port), layout.edge(complex(*port.at[0]))
    start = face.nearest(through)
    if not push or len(port.at) > 1 or abs(dot(start - through, 1j * push)) > layout.snap:
        return None
    if not (hits := _walls(layout, start, -push)):
        return None
    seat = hits[0]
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


def _walls(layout: Layout, start: complex, way: complex) -> list[complex]:
    """Where a ray from a point of the outline crosses it, nearest first."""
    import shapely

    near, (low, high) = start + layout.snap * way, layout.outline.bounds
    ray = shapely.LineString(xy(np.array([near, near + abs(high - low) * way])))
    hits = shapely.get_coordinates(ray.intersection(layout.outline.polygon().boundary))
    return sorted((complex(*hit) for hit in hits), key=lambda hit: abs(hit - start))


def behind(layout: Layout, pocket: Pocket) -> complex | None:
    """Where the stack's line comes out of the wall that it stands on. None if it then meets more of the part."""
    hits = _walls(layout, pocket.seat, -pocket.push)
    return hits[0] if len(hits) == 1 else None


def width_of_face(layout: Layout, pocket: Pocket) -> float:
    """The widest stack that the pushed face bears whole."""
    face = layout.edge(pocket.face)
    return 2 * min(abs(pocket.face - face.start), abs(pocket.face - face.end))


def room_around(layout: Layout, pocket: Pocket) -> float:
    """The widest stack that touches nothing between the pocket's two faces."""
    import shapely

    step, (low, high) = layout.snap * pocket.push, layout.outline.bounds
    axis = shapely.LineString(xy(np.array([pocket.seat + step, pocket.face - step])))
    beside = axis.buffer(abs(high - low), cap_style="flat").intersection(layout.outline.polygon())
    return float("inf") if beside.is_empty else round(2 * float(beside.distance(axis)), 9)
