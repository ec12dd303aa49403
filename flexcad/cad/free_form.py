"""Surveys a solid that is no extrusion: its thin walls and necks, its sharp inside edges, and its silhouette."""

import heapq
import io
import math
from collections.abc import Iterator
from itertools import pairwise, product
from typing import Any, NamedTuple

import numpy as np

from ..geometry.arc_fits import simplified
from ..geometry.bodies import FreeForm, Profile, Walls
from ..geometry.edges import Edges
from ..geometry.outline import SHARP
from ..geometry.overlay import polygons
from ..geometry.placement import Placement, to_point
from ..inputs.arrays import Array
from .faces import Surface, bounds
from .kernel import cq
from .solids import facets

_RAYS = 30_000  # in all, which the faces share
_WALL, _NECK = 0.7, math.cos(math.radians(12))  # how squarely the far side must face a ray, for each
_SLENDERNESS = 6.0  # thicknesses of a flat wall, over which its stress changes little
_TAPER = 0.9  # and the same for a hollowed one, in sqrt(thickness · radius)
_STRETCHES = 16  # of a sharp edge


class _Sample(NamedTuple):
    surface: Surface
    shares: tuple[float, float]
    point: Array
    thickness: float
    facing: float
    hollow: float


def _spacing(thickness: float, hollow: float) -> float:
    return min(_SLENDERNESS * thickness, _TAPER * math.sqrt(thickness / hollow) if hollow else math.inf)


class _Probe:
    """Measures a solid along rays."""

    def __init__(self, solid: Any) -> None:
        from OCP.IntCurvesFace import IntCurvesFace_ShapeIntersector

        self.solid, self.size = solid, solid.BoundingBox().DiagonalLength
        self.surfaces = {face: Surface(face) for face in solid.Faces()}
        self._rays = IntCurvesFace_ShapeIntersector()
        self._rays.Load(solid.wrapped, 1e-9 * self.size)

    def through(self, point: Array, way: Array) -> tuple[float, float]:
        """How far the ray runs, and the cosine at which it leaves the material."""
        from OCP.gp import gp_Dir, gp_Lin, gp_Pnt

        rays = self._rays
        if way.any():
            rays.Perform(gp_Lin(gp_Pnt(*point), gp_Dir(*way)), 1e-6 * self.size, self.size)
        if not way.any() or not rays.NbPnt():
            return self.size, 0.0
        hit = min(range(1, rays.NbPnt() + 1), key=rays.WParameter)
        normal = self.surfaces[cq.Face(rays.Face(hit))].at_parameters(rays.UParameter(hit), rays.VParameter(hit))[1]
        return rays.WParameter(hit), float(normal @ way)

    def sample(self, surface: Surface, u: float, v: float) -> _Sample | None:
        if not surface.holds(u, v):
            return None
        point, normal, hollow = surface.at(u, v)
        return _Sample(surface, (u, v), point, *self.through(point, -normal), hollow)

    def survey(self, surface: Surface, most: int) -> Iterator[_Sample]:
        """Each patch is halved until it is no longer than its wall calls for, the furthest from that first."""
        patches = [(-math.inf, u, v, 1 / 3, 1 / 3) for u, v in product((1 / 6, 1 / 2, 5 / 6), repeat=2)]
        for _ in range(most):
            if not patches:
                return
            _, u, v, across, along = heapq.heappop(patches)
            wanted = self.size / 10
            if found := self.sample(surface, u, v):
                yield found
                wanted = min(wanted, _spacing(found.thickness, found.hollow) if found.facing > _WALL else math.inf)
                wanted = min(wanted, 0.5 / found.hollow if found.hollow else math.inf)
            middle = surface.point(u, v)
            sides = [
                2 * np.linalg.norm(surface.point(*end) - middle) for end in ((u + across / 2, v), (u, v + along / 2))
            ]
            if (excess := max(sides) / wanted) > 1:
                du, dv = (across / 4, 0) if sides[0] > sides[1] else (0, along / 4)
                for side in (1, -1):
                    heapq.heappush(patches, (-excess, u + side * du, v + side * dv, across - 2 * du, along - 2 * dv))

    def thinnest_near(self, start: _Sample) -> _Sample:
        """By steps that shrink."""
        best, step = start, 0.1
        while step > 1e-4:
            u, v = best.shares
            around = (
                self.sample(best.surface, u + du, v + dv) for du, dv in ((step, 0), (-step, 0), (0, step), (0, -step))
            )
            better = [
                each for each in around if each and each.facing > _NECK and each.thickness < best.thickness * (1 - 1e-7)
            ]
            best, step = (min(better, key=lambda each: each.thickness), step) if better else (best, step / 2)
        return best

    def creases(self) -> Iterator[tuple[Array, float]]:
        """The ends of each stretch of a sharp inside edge, with the lesser thickness behind its two faces."""
        from OCP.BRepClass3d import BRepClass3d_SolidClassifier
        from OCP.gp import gp_Pnt
        from OCP.TopAbs import TopAbs_IN

        beside: dict[Any, list[Any]] = {}
        for face in self.surfaces:
            for edge in face.Edges():
                beside.setdefault(edge, []).append(face)
        classifier, step = BRepClass3d_SolidClassifier(self.solid.wrapped), 2e-5 * self.size

        def crease_at(edge: Any, faces: list[Any], share: float) -> float | None:
            point = np.array(edge.positionAt(share).toTuple())
            first, second = (self.surfaces[face].at_parameters(*face.paramAt(tuple(point)))[1] for face in faces)
            if abs(first @ second) > math.cos(SHARP) and first @ second > 0:
                return None
            classifier.Perform(gp_Pnt(*(point + step * (first - second))), 1e-3 * step)
            if classifier.State() != TopAbs_IN:
                return None
            pairs = (first, second), (second, first)
            return min(
                self.through(point + step * (other - own * (own @ other + 0.5)), -own)[0] for own, other in pairs
            )

        shares = np.linspace(0, 1, _STRETCHES + 1)
        for edge, faces in beside.items():
            if len(faces) == 2 and edge.Length() > step and any(crease_at(edge, faces, at) for at in (0.1, 0.5, 0.9)):
                for ends in pairwise(shares):
                    if thickness := crease_at(edge, faces, sum(ends) / 2):
                        yield np.array([edge.positionAt(end).toTuple() for end in ends]), thickness


def free_form(solid: Any) -> FreeForm:
    probe, box = _Probe(solid), bounds(solid)
    size, most = np.subtract(box.high, box.low), int(np.clip(_RAYS / len(probe.surfaces), 12, 2000))
    samples = [each for surface in probe.surfaces.values() for each in probe.survey(surface, most)]
    necks = {each.surface: each for each in sorted(samples, key=lambda each: -each.thickness) if each.facing > _NECK}
    necks = {surface: probe.thinnest_near(each) for surface, each in necks.items() if each.hollow} | {
        surface: each for surface, each in necks.items() if not each.hollow
    }
    thinnest, place, across = float(size.min()), np.array(box.centre), np.zeros(3)
    if necks:
        neck = min(necks.values(), key=lambda each: each.thickness)
        thinnest, across = neck.thickness, neck.surface.at(*neck.shares)[1]
        place = neck.point - across * thinnest / 2
    # Toward the tip of a wedge the thickness goes to nothing, and so does the stress.
    walls = [each._replace(thickness=max(each.thickness, thinnest)) for each in samples if each.facing > _WALL]
    creases = list(probe.creases())
    survey = Walls(
        np.reshape([each.point for each in walls], (-1, 3)),
        np.array([each.thickness for each in walls]),
        np.array([_spacing(each.thickness, each.hollow) for each in walls]),
        np.reshape([ends for ends, _ in creases], (-1, 2, 3)),
        np.maximum([thickness for _, thickness in creases], thinnest),
        thinnest,
        place,
    )
    solid.copy().exportBrep(brep := io.BytesIO())
    # From the side that shows the neck's thickness, and else the broadest.
    axis = min(range(3), key=lambda axis: (abs(across[axis]) > 0.7, size[axis], -axis))
    return FreeForm(brep.getvalue(), to_point(size), solid.Volume(), _silhouette(solid, axis, size), survey)


def _silhouette(solid: Any, axis: int, size: Array) -> Profile:
    import shapely

    surface, placement, fineness = facets(solid), Placement.across(np.eye(3)[axis], np.zeros(3)), 1e-4 * size.max()
    triangles = shapely.polygons(placement.to_local(surface.points)[surface.triangles, :2])
    shadow = shapely.union_all(triangles[shapely.area(triangles) > fineness**2 / 100], grid_size=fineness / 100)
    shadow = shadow.buffer(fineness, join_style="mitre").buffer(-fineness, join_style="mitre")
    rings = shapely.get_rings(shapely.orient_polygons(max(polygons(shadow), key=lambda part: part.area)))
    contours = (simplified(Edges.of_ring(ring), fineness) for ring in rings)
    curves = tuple(contour.curves() for contour in contours)
    return Profile("", placement.labels[:2], curves, float(size[axis]), placement=placement)
