"""The faces of a part that is read from a file, and the points by which a spec names them.

The spec's own reader decides what a point holds, so what is coloured is what is solved.
"""

import math
from contextlib import suppress
from functools import cached_property

import numpy as np

from ..geometry.bodies import Extrusion
from ..geometry.ports import Port
from ..geometry.surfaces import crossings, face_numbers, triangle_at
from ..inputs.arrays import Array
from ..inputs.errors import InputError
from ..readers.landmarks import Landmarks
from ..readers.port_tables import PortTable
from ..readers.ports import Ports
from ..readers.source import Reading
from ..readers.walls import SideWalls
from ..readers.words import typed

_HOLES = 200  # at most, that get a button
_NEAR = 0.02  # of the part's size: a click on a drawing's top that is so near to a side wall means that


class Faces:
    """Of one reading, by their numbers."""

    def __init__(self, reading: Reading) -> None:
        from ..cad.solids import body_solid, facets

        self.reading, self.marks = reading, Landmarks(reading)
        self.facets = facets(reading.solid or body_solid(reading.body))
        self.numbers = face_numbers(self.facets)

    def port(self, table: PortTable) -> Port | None:
        with suppress(InputError):
            return None if table.holds_nothing else Ports(self.reading, {"": table}).found[0]
        return None

    def held(self, table: PortTable) -> set[int]:
        points = port.faces if (port := self.port(table)) else ()
        return {int(self.numbers[triangle_at(self.facets, np.array(point))]) for point in points}

    def point_for(self, start: Array, direction: Array) -> list[float]:
        """One that holds the face that this line meets first: its hole's centre, or else a point on it."""
        distances = crossings(self.facets, start, direction)
        if np.isnan(distances).all():
            raise InputError("That is beside the part. Click a face, or a hole's ring.")
        triangle = int(np.nanargmin(distances))
        hit, face = start + distances[triangle] * direction, self.numbers[triangle]
        corners = self.facets.points[self.facets.triangles]
        on_it = corners[self.numbers == face].reshape(-1, 3)
        middle, count = (on_it.min(axis=0) + on_it.max(axis=0)) / 2, len(self.marks.low)
        centres = sorted((centre for centre, _ in self.marks.holes), key=lambda at: np.linalg.norm(at - middle[:count]))
        for point in [*centres[:3], *map(self._as_typed, [middle, corners[triangle].mean(axis=0)])]:
            if face in self.held(PortTable(at=point)):
                return point
        return self._wall_beside(hit)

    @cached_property
    def mouths(self) -> list[tuple[list[float], Array]]:
        """Each round hole's centre, with the middles of its two ends."""
        centres = [centre for centre, _ in self.marks.holes[:_HOLES]]
        points = np.array([[*centre, 0.0][:3] for centre in centres])
        if isinstance(body := self.reading.body, Extrusion):
            halves = [body.placement.normal * body.depth / 2] * len(centres)
        else:
            from ..cad.faces import holes

            found = list(holes(self.reading.solid))
            nearest = (min(found, key=lambda hole: math.dist(hole.centre, point)) for point in points)
            halves = [hole.axis * hole.length / 2 for hole in nearest]
        return [(centre, point + np.array([half, -half])) for centre, point, half in zip(centres, points, halves)]

    def _as_typed(self, point: Array) -> list[float]:
        return typed(point[: len(self.marks.low)], self.marks.fineness / 10)

    def _wall_beside(self, hit: Array) -> list[float]:
        if isinstance(body := self.reading.body, Extrusion) and not self.reading.solid:
            walls = SideWalls(body.outline)
            if (distances := walls.edges.distance(complex(*hit[:2]))).min() < _NEAR * walls.size:
                return self._as_typed(np.array(body.placement.point(walls.edges[[int(distances.argmin())]].at(0.5)[0])))
            raise InputError("A drawing's ports hold side walls and holes, not its top. Click one of those.")
        raise InputError("No point names that face by itself. Give the port a box round it, in the spec.")


_last: list[Faces] = []


def faces_of(reading: Reading) -> Faces:
    """The reader gives the same object until the source, or the way to read it, changes."""
    if not (_last and _last[0].reading is reading):
        _last[:] = [Faces(reading)]
    return _last[0]
