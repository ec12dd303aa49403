"""Questions about a user's solid: points on its faces, its holes, and what a selector or a box takes of it."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from ..geometry.axes import Point3D
from ..geometry.placement import to_point
from ..geometry.ports import Box
from ..inputs.arrays import Array
from ..inputs.errors import InputError, quote
from .kernel import cq

_WHOLE = 0.75  # of a cylinder's area
_ANY_WAY = np.array([1, math.e, math.pi])  # to which no drawn axis is square, so it gives each a sense


class Surface:
    """A face, by two shares that each run from 0 to 1 over the rectangle of parameters that holds it."""

    def __init__(self, face: Any) -> None:
        from OCP.BRepAdaptor import BRepAdaptor_Surface
        from OCP.BRepLProp import BRepLProp_SLProps
        from OCP.TopAbs import TopAbs_REVERSED

        self.face, self.adaptor, self._bounds = face, BRepAdaptor_Surface(face.wrapped), face.uvBounds()
        self._local, self._classifier = BRepLProp_SLProps(self.adaptor, 2, 1e-12), None
        self._sign = -1 if face.wrapped.Orientation() == TopAbs_REVERSED else 1

    def _parameters(self, u: float, v: float) -> tuple[float, float]:
        left, right, low, high = self._bounds
        return left + (right - left) * u, low + (high - low) * v

    def point(self, u: float, v: float) -> Array:
        return np.array(self.adaptor.Value(*self._parameters(u, v)).Coord())

    def at(self, u: float, v: float) -> tuple[Array, Array, float]:
        """The point, the outward normal, and the curvature where it is most hollow."""
        return self.at_parameters(*self._parameters(u, v))

    def at_parameters(self, u: float, v: float) -> tuple[Array, Array, float]:
        local, sign = self._local, self._sign
        local.SetParameters(u, v)
        normal = sign * np.array(local.Normal().Coord()) if local.IsNormalDefined() else np.zeros(3)
        hollow = max(sign * local.MaxCurvature(), sign * local.MinCurvature()) if local.IsCurvatureDefined() else 0.0
        return np.array(local.Value().Coord()), normal, max(hollow, 0.0)

    def holds(self, u: float, v: float) -> bool:
        from OCP.BRepTopAdaptor import BRepTopAdaptor_FClass2d
        from OCP.gp import gp_Pnt2d
        from OCP.TopAbs import TopAbs_IN

        classifier = self._classifier = self._classifier or BRepTopAdaptor_FClass2d(self.face.wrapped, 1e-9)
        return bool(classifier.Perform(gp_Pnt2d(*self._parameters(u, v))) == TopAbs_IN)

    def inner(self) -> tuple[float, float]:
        """The shares of a point inside it, near its middle if that is."""
        for count in (1, 3, 9, 27, 81, 243):
            grid = sorted(product((np.arange(count) + 0.5) / count, repeat=2), key=lambda at: math.dist(at, (0.5, 0.5)))
            for u, v in grid:
                if all(
                    self.holds(u + du, v + dv)
                    for du, dv in 0.1 / count * np.array([(1, 1), (1, -1), (-1, 1), (-1, -1)])
                ):
                    return u, v
        return 0.5, 0.5


def point_on(face: Any) -> Point3D:
    surface = Surface(face)
    return to_point(surface.point(*surface.inner()))


def inner_point(solid: Any) -> tuple[Point3D, float]:
    """A point inside it, behind its largest face, and about how far that may be moved."""
    surface = Surface(max(solid.Faces(), key=lambda face: face.Area()))
    (point, normal, _), depth = surface.at(*surface.inner()), solid.Volume() / solid.Area()
    while not solid.isInside(tuple(point - 2 * depth * normal)) and depth > 1e-7:
        depth /= 2
    return to_point(point - depth * normal), depth / 2


@dataclass(frozen=True)
class Hole:
    centre: Array
    axis: Array
    diameter: float
    length: float
    faces: list[Any]

    @property
    def span(self) -> tuple[float, float]:
        """Along its axis."""
        middle = float(self.centre @ self.axis)
        return middle - self.length / 2, middle + self.length / 2

    @property
    def is_whole(self) -> bool:
        """Whether its wall goes most of the way round, as a notch's does not."""
        return bool(sum(face.Area() for face in self.faces) > _WHOLE * math.pi * self.diameter * self.length)

    def joined(self, other: "Hole") -> "Hole":
        start, end = self.span[0], max(self.span[1], other.span[1])
        centre = self.centre + self.axis * ((start + end) / 2 - sum(self.span) / 2)
        return Hole(centre, self.axis, self.diameter, end - start, self.faces + other.faces)

    def miss(self, point: Point3D) -> float:
        """How far the point is from its axis, or beyond its ends."""
        along = (offset := point - self.centre) @ self.axis
        return max(float(np.linalg.norm(offset - along * self.axis)), float(abs(along)) - self.length / 2)


def holes(solid: Any) -> Iterator[Hole]:
    """The round ones. A hole's wall may be several faces, around it or along it."""
    size, coaxial = solid.BoundingBox().DiagonalLength, defaultdict(list)
    for surface in (Surface(face) for face in solid.Faces() if face.geomType() == "CYLINDER"):
        (point, normal, hollow), along = surface.at(0.5, 0.5), surface.point(0, 1) - surface.point(0, 0)
        if hollow > 1e-3 / size:
            length = float(np.linalg.norm(along))
            axis, centre = along / length * np.sign(along @ _ANY_WAY), point + normal / hollow
            line = np.concatenate([(centre - axis * (axis @ centre)) / size, axis, [1 / hollow / size]])
            coaxial[tuple(line.round(5))].append(Hole(centre, axis, 2 / hollow, length, [surface.face]))
    for pieces in coaxial.values():
        first, *rest = sorted(pieces, key=lambda piece: piece.span[0])
        merged = [first]
        for piece in rest:
            merged.append(merged.pop().joined(piece) if piece.span[0] < merged[-1].span[1] + 1e-6 * size else piece)
        yield from (hole for hole in merged if hole.is_whole)


def nearest_faces(solid: Any, point: Point3D) -> list[tuple[float, Any]]:
    """Each with its distance, the nearest first. Those that are far off are left out."""
    vertex, faces = cq.Vertex.makeVertex(*point), solid.Faces()
    boxes = np.array([bounds(face) for face in faces])
    least = np.linalg.norm(np.maximum(np.maximum(boxes[:, 0] - point, point - boxes[:, 1]), 0), axis=1)
    found: list[tuple[float, Any]] = []
    for index in np.argsort(least):
        if len(found) > 1 and least[index] > found[1][0]:
            break
        found = sorted([*found, (faces[index].distance(vertex), faces[index])], key=lambda each: each[0])
    return found


def selected(solid: Any, selector: str) -> list[Any]:
    try:
        faces = cq.Workplane(obj=solid).faces(selector).vals()
    except Exception:  # the parser's, or an index that is out of range
        raise InputError(
            f'{quote(selector)} is no selector that CadQuery can use here; give one such as "<X"'
        ) from None
    if not faces:
        raise InputError(f'{quote(selector)} selects no face; give one such as "<X"')
    return list(faces)


def within(solid: Any, box: Box) -> list[Any]:
    """Its material in the box, as solids."""
    return list(solid.intersect(cq.Solid.makeBox(*np.subtract(box.high, box.low), box.low)).Solids())


def bounds(shape: Any) -> Box:
    box = shape.BoundingBox()
    return Box((box.xmin, box.ymin, box.zmin), (box.xmax, box.ymax, box.zmax))


def lie_on(face: Any, points: Array, slack: float) -> list[int]:
    """Which of the points do."""
    low, high = bounds(face)
    near = np.flatnonzero(((points > np.subtract(low, slack)) & (points < np.add(high, slack))).all(axis=1))
    return [index for index in near.tolist() if face.distance(cq.Vertex.makeVertex(*points[index])) < slack]


def distance(first: list[Any], second: list[Any]) -> float:
    """Between two groups of shapes. It is zero where a solid of one holds any of the other."""
    return float(min(one.distance(other) for one in first for other in second))


def edge_lines(solid: Any) -> list[Array]:
    """Points along each edge."""
    shares = {False: np.linspace(0, 1, 49).tolist(), True: [0.0, 1.0]}
    edges = [edge for edge in solid.Edges() if edge.Length() > 0]
    return [
        np.array([point.toTuple() for point in edge.positions(shares[edge.geomType() == "LINE"])]) for edge in edges
    ]
