"""Finds each port of a spec on the part that was read."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np

from ..geometry.axes import Point3D
from ..geometry.bodies import Body, Extrusion
from ..geometry.outline import xy
from ..geometry.overlay import joined
from ..geometry.placement import to_point
from ..geometry.ports import Box, Port
from ..inputs.arrays import Array
from ..inputs.errors import InputError
from ..inputs.units import length_text
from .port_tables import PortTable
from .source import Reading
from .walls import REACH, SideWalls, empty_box, on_a_corner
from .words import where

_TOUCH = 1e-6  # of the part's size


@dataclass
class _Held:
    """What one port holds."""

    edges: set[int] = field(default_factory=set)  # of an extrusion's outline
    faces: list[Any] = field(default_factory=list)  # any others, in CadQuery
    boxes: list[Box] = field(default_factory=list)
    areas: list[Any] = field(default_factory=list)  # in Shapely, of the boxes that go right through an extrusion
    volumes: list[Any] = field(default_factory=list)  # in CadQuery, of any others


class Ports:
    """`meshed` is the body as the finite elements must take it: a free form, unless every port suits an extrusion."""

    def __init__(self, reading: Reading, tables: Mapping[str, PortTable]) -> None:
        self._reading, self._body, self._size = reading, reading.body, float(np.linalg.norm(reading.body.size))
        self._held = {name: self._find(name, table) for name, table in tables.items()}
        self._is_flat = isinstance(self._body, Extrusion) and not any(h.faces or h.volumes for h in self._held.values())
        for (first, one), (second, other) in combinations(self._held.items(), 2):
            if self._distance(one, other) < _TOUCH * self._size:
                raise InputError(
                    f"ports: {first!r} and {second!r} touch, so nothing elastic lies between them; keep their boxes "
                    "apart, and choose faces that do not meet, since a port holds the whole of each"
                )
        self.centroids = {name: self._centroid(held) for name, held in self._held.items()}
        self.found = tuple(self._port(name, table) for name, table in tables.items())

    @cached_property
    def meshed(self) -> Body:
        if self._is_flat or not isinstance(self._body, Extrusion):
            return self._body
        from ..cad.free_form import free_form

        return free_form(self._solid)

    @property
    def _extrusion(self) -> Extrusion:
        assert isinstance(self._body, Extrusion)
        return self._body

    @cached_property
    def _walls(self) -> SideWalls:
        return SideWalls(self._extrusion.outline)

    @cached_property
    def _solid(self) -> Any:
        from ..cad.solids import body_solid

        return self._reading.solid or body_solid(self._body)

    def _point(self, given: tuple[float, ...], z: float = 0.0) -> Point3D:
        if len(given) == 2 and self._reading.solid:
            raise InputError(f"{where(given)} needs three coordinates, since the source is a solid")
        return to_point((*given, z)[:3])

    def _find(self, name: str, table: PortTable) -> _Held:
        held = _Held()
        with _under(f"ports.{name}.at"):
            for point in table.at:
                self._take_at(self._point(point), held)
        with _under(f"ports.{name}.faces"):
            for selector in table.faces:
                from ..cad.faces import selected

                self._take_faces(selected(self._solid, selector), held)
        with _under(f"ports.{name}.box"):
            for first, second in table.box:
                corners = self._point(first, -self._size), self._point(second, self._size)
                self._take_box(Box(*map(to_point, np.sort(corners, axis=0))), held)
        return held

    def _take_at(self, point: Point3D, held: _Held) -> None:
        if isinstance(body := self._body, Extrusion):
            place, level = body.placement.in_plane(point), abs(body.placement.to_local(point)[2]) - body.depth / 2
            if not self._reading.solid and level > REACH * self._size:
                raise InputError(f"{where(point)} is off the part, which is extruded evenly about z = 0; give [x, y]")
            if not self._reading.solid or (level < REACH * self._size and self._walls.hole_at(place)):
                held.edges |= set(self._walls.at(place).tolist())
                return
        from ..cad.faces import holes, nearest_faces, point_on

        around = [hole for hole in holes(self._solid) if hole.miss(point) < hole.diameter / 4]
        if around:
            self._take_faces(min(around, key=lambda hole: (round(hole.miss(point), 6), hole.diameter)).faces, held)
            return
        (distance, face), *others = nearest_faces(self._solid, point)
        if distance > REACH * self._size:
            example = where(point_on(face), self._size / 1e4)
            raise InputError(
                f"{where(point)} is on no face and on no hole's axis; the nearest face is {length_text(distance)} "
                f"away, and has the point {example}. To hold a volume, give a box"
            )
        if others and others[0][0] < 1.5 * distance + 1e-7 * self._size:
            raise on_a_corner(point)
        self._take_faces([face], held)

    def _take_faces(self, faces: list[Any], held: _Held) -> None:
        for face in faces:
            edges = self._edges_under(face) if isinstance(self._body, Extrusion) else []
            held.edges |= set(edges)
            held.faces += [face] * (not edges and face not in held.faces)

    def _edges_under(self, face: Any) -> list[int]:
        """Those whose side walls make up the face, if any do."""
        from ..cad.faces import lie_on

        body, edges = self._extrusion, self._walls.edges
        middles = body.placement.to_part(np.pad(xy(edges.at(0.5)), ((0, 0), (0, 1))))
        under = lie_on(face, middles, min(2 * self._reading.moved + _TOUCH * self._size, body.depth / 4))
        return under if abs(edges.length[under].sum() * body.depth / face.Area() - 1) < 1e-3 else []

    def _take_box(self, box: Box, held: _Held) -> None:
        if isinstance(body := self._body, Extrusion) and body.placement.labels != "uvw":
            levels, reach = np.sort(body.placement.to_local(box)[:, 2]), 0.5 * body.depth
            if levels[0] < -0.999 * reach and levels[1] > 0.999 * reach:
                low, high, area = self._walls.box(*box.in_plane(body.placement))
                corners = body.placement.to_part([(low.real, low.imag, -2 * reach), (high.real, high.imag, 2 * reach)])
                held.boxes.append(Box(*map(to_point, np.sort(corners, axis=0))))
                held.areas.append(area)
                return
        from ..cad.faces import bounds, within

        pieces, whole = within(self._solid, box), bounds(self._solid)
        if not pieces:
            raise empty_box(box, whole, self._size)
        margin = 0.01 * self._size
        held.boxes.append(Box(*map(to_point, np.clip(box, np.subtract(whole.low, margin), np.add(whole.high, margin)))))
        held.volumes += pieces

    def _in_plane(self, held: _Held) -> Any:
        """In Shapely."""
        import shapely

        walls = [
            shapely.LineString(xy(each.at(each.steps(0.05))))
            for each in self._walls.curves(np.array([*held.edges], int))
        ]
        return shapely.GeometryCollection([*walls, *held.areas])

    def _in_space(self, held: _Held) -> list[Any]:
        """In CadQuery."""
        from ..cad.faces import nearest_faces, within

        walls = [nearest_faces(self._solid, point)[0][1] for point in self._wall_points(held)]
        return [*walls, *held.faces, *(piece for box in held.boxes for piece in within(self._solid, box))]

    def _distance(self, one: _Held, other: _Held) -> float:
        if self._is_flat:
            return float(self._in_plane(one).distance(self._in_plane(other)))
        from ..cad.faces import distance

        return distance(self._in_space(one), self._in_space(other))

    def _wall_points(self, held: _Held) -> list[Point3D]:
        if not held.edges:
            return []
        return list(map(self._extrusion.placement.point, self._walls.edges[sorted(held.edges)].at(0.5)))

    def _centroid(self, held: _Held) -> Point3D:
        """Of the material in its boxes, or else of its faces."""
        pieces: list[tuple[float, Any]] = [(each.Volume(), each.Center().toTuple()) for each in held.volumes]
        if held.areas:
            area, body = joined(held.areas), self._extrusion
            pieces.append((area.area * body.depth, body.placement.point(complex(*area.centroid.coords[0]))))
        if not pieces:
            pieces = [(face.Area(), face.Center().toTuple()) for face in held.faces]
        if not held.boxes and held.edges:
            edges, body = self._walls.edges[sorted(held.edges)], self._extrusion
            shares, weights = np.polynomial.legendre.leggauss(10)
            centres: Array = weights / 2 @ edges.at((shares[:, None] + 1) / 2)
            pieces += zip(edges.length * body.depth, map(body.placement.point, centres))
        sizes, points = zip(*pieces)
        return to_point(np.average(points, axis=0, weights=sizes).round(9))

    def _port(self, name: str, table: PortTable) -> Port:
        held, points = self._held[name], self._wall_points(self._held[name])
        if held.faces:
            from ..cad.faces import point_on

            points += map(point_on, held.faces)
        with _under(f"ports.{name}.origin"):
            origin = self._point(table.origin) if table.origin else self.centroids[name]
        return Port(name, tuple(points), origin, boxes=tuple(held.boxes))


@contextmanager
def _under(key: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{key}: {error}") from None
