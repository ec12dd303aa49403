"""A cut body as the drill meets it: where a hole enters, how far the material runs, and what wall is left."""

from functools import cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np

from ..geometry.bodies import CutTube, Extrusion, Laminate
from ..geometry.necks import necks, thinnest
from ..geometry.outline import Outline, points_of, xy
from ..geometry.placement import Placement
from ..inputs.arrays import Array
from ..inputs.errors import InputError

_FINE = 0.01  # radians between the vertices of a polygon that stands for an arc
_NECKS = 1.3  # times the thinnest, up to which a web is taken to be a flexure
_SLACK = 1e-6  # of the body's size


class Run(NamedTuple):
    """The first stretch of material along a drill's axis."""

    mouth: Array
    length: float
    may_break_out: bool = True  # False where it ends in a cut that the hole must stay out of


class Wall(NamedTuple):
    """What comes nearest to a hole's axis."""

    distance: float
    place: Array
    name: str = "an edge"


class Stock(Protocol):
    """Points and directions are along the part's axes."""

    @property
    def top(self) -> Array:
        """The way that the usual face looks."""

    def run(self, point: Array, inward: Array, radius: float) -> Run | None:
        """For a hole that needs this radius of material. None if it misses."""

    def wall(self, mouth: Array, inward: Array, depth: float) -> Wall: ...

    def is_flat(self, point: Array, outward: Array, radius: float) -> bool:
        """Whether a disc there lies in a face that looks this way."""


class Plate:
    """An extrusion, or what all the layers of a laminate cover."""

    def __init__(self, body: Extrusion | Laminate) -> None:
        self._body, self._slack = body, _SLACK * max(body.size)
        self._placement = body.placement if isinstance(body, Extrusion) else Placement()
        self._depth = body.depth if isinstance(body, Extrusion) else body.size[2]
        normal = self._placement.normal
        self.top = normal * np.sign(normal[abs(normal).argmax()])

    @cached_property
    def _layers(self) -> list[tuple[Outline, ...]]:
        body = self._body
        return [(body.outline,)] if isinstance(body, Extrusion) else list({each.pieces: 0 for each in body.layers})

    @cached_property
    def _region(self) -> Any:
        import shapely

        return shapely.intersection_all(
            [shapely.union_all([piece.polygon(_FINE) for piece in layer]) for layer in self._layers]
        )

    @cached_property
    def _necks(self) -> list[Any]:
        import shapely

        if not isinstance(body := self._body, Extrusion) or not (least := thinnest(body.outline)):
            return []
        thickest = 2 * shapely.maximum_inscribed_circle(body.outline.region, least / 10).length
        below = min(_NECKS * least, thickest / _NECKS)  # a plain bar has none
        return [neck.region.intersection(self._region) for neck in necks(body.outline, below)]

    def _sideways(self, inward: Array) -> complex:
        """Zero for a hole through the depth."""
        way = complex(*(self._placement.axes[:2] @ inward).round(12))
        if way and (abs(way) < 1 - 1e-9 or isinstance(self._body, Laminate)):
            raise InputError("face: this part is drilled square to its plates only; drop it, or name the opposite one")
        return way

    def _line(self, start: complex, end: complex) -> Any:
        import shapely

        return shapely.LineString(xy(np.array([start, end])))

    def run(self, point: Array, inward: Array, radius: float) -> Run | None:
        import shapely

        x, y, level = self._placement.to_local(point)
        if not (way := self._sideways(inward)):
            mouth = self._placement.to_part([x, y, 0]) - inward * self._depth / 2
            return Run(mouth, self._depth) if shapely.intersects_xy(self._region, x, y) else None
        place = complex(x, y)
        far = 2 * (abs(place) + float(np.abs(self._region.bounds).max()))
        crossed = shapely.get_parts(self._line(place - far * way, place + far * way).intersection(self._region))
        spans = [((points_of(each) - place) / way).real for each in crossed if each.length]
        if not spans or abs(level) > self._depth / 2:
            return None
        first = min(spans, key=min)
        return Run(point + first.min() * inward, float(np.ptp(first)))

    def wall(self, mouth: Array, inward: Array, depth: float) -> Wall:
        import shapely

        x, y, level = self._placement.to_local(mouth)
        place, edges = complex(x, y), self._region.boundary
        axis, walls = shapely.Point(x, y), []
        if way := self._sideways(inward):
            axis = self._line(place + self._slack * way, place + (depth - self._slack) * way)
            edges = edges.intersection(axis.buffer(edges.length, cap_style="flat"))  # not the faces at its ends
            face = self._placement.to_part([x, y, np.copysign(self._depth / 2, level)])
            walls.append(Wall(self._depth / 2 - abs(level), face, "the plate's face"))
        for name, shape in [*(("a neck", neck) for neck in self._necks), ("an edge", edges)]:
            if not shape.is_empty:
                gap = shapely.shortest_line(shape, axis)
                walls.append(Wall(gap.length, self._placement.to_part([*gap.coords[0], 0]), name))
        return min(walls, key=lambda wall: wall.distance)

    def is_flat(self, point: Array, outward: Array, radius: float) -> bool:
        if not (way := self._sideways(outward)):
            return True
        place = self._placement.in_plane(point)
        inside, outside = (
            self._line(*(place + way * complex(step * self._slack, side * radius) for side in (-1, 1)))
            for step in (-1, 1)
        )
        return bool(self._region.covers(inside) and not self._region.intersects(outside))


class Tube:
    """It is drilled from its ends, and short of its cuts."""

    top = np.array([0.0, 0.0, 1.0])

    def __init__(self, body: CutTube) -> None:
        self._body = body

    def run(self, point: Array, inward: Array, radius: float) -> Run | None:
        import shapely

        body = self._body
        if not inward[2]:
            raise InputError('face: a tube is drilled from its ends; name "+z" or "-z"')
        if not body.inner_radius < np.hypot(*point[:2]) < body.outer_radius:
            return None
        mouth, length = np.array([*point[:2], -inward[2] * body.length / 2]), body.length
        for cut in body.cuts:
            across, along = np.array(cut.frame) @ point
            if cut.side * along > -radius:
                column = shapely.box(across - radius, -body.length, across + radius, body.length)
                met = shapely.intersection([Outline(region).polygon(_FINE) for region in cut.regions], column)
                length = abs(shapely.get_coordinates(met)[:, 1] - mouth[2]).min(initial=length)
        return Run(mouth, float(length), may_break_out=False)

    def wall(self, mouth: Array, inward: Array, depth: float) -> Wall:
        out = float(np.hypot(*mouth[:2]))
        sides = {"the bore": self._body.inner_radius, "the tube's outside": self._body.outer_radius}
        walls = (
            Wall(abs(radius - out), mouth * [radius / out, radius / out, 1], name) for name, radius in sides.items()
        )
        return min(walls, key=lambda wall: wall.distance)

    def is_flat(self, point: Array, outward: Array, radius: float) -> bool:
        return True
