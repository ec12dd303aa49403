"""Geometry to solids, and solids to triangles."""

import io
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..geometry.bodies import Body, CutTube, Extrusion, Facets, FreeForm, Laminate
from ..geometry.curves import Curve, Line, cross
from ..geometry.drilling import Drilling
from ..geometry.outline import Contour
from ..geometry.placement import Placement
from ..geometry.spacing import narrowest_web
from ..inputs.errors import FlexcadError
from .kernel import BRep_Tool, BRepBuilderAPI_MakeWire, BRepMesh_IncrementalMesh, cq

_READERS_TOLERANCE = 1e-7  # mm; a reader of STEP may call an edge faulty that lies further from its faces


def body_solid(body: Body, holes: Sequence[Drilling] = ()) -> Any:
    if isinstance(body, FreeForm):
        return _drilled(cq.Shape.importBrep(io.BytesIO(body.brep)), holes)
    for scale in (_kernel_scale(body) * larger for larger in (1, 4, 16, 64)):
        shape = _drilled(_build(body.scaled(scale)), [hole.scaled(scale) for hole in holes])
        if _spline_gap(shape) / scale <= _READERS_TOLERANCE:
            break
    return shape if scale == 1 else shape.scale(1 / scale)


def _spline_gap(shape: Any) -> float:
    """How far an edge that the kernel had to approximate lies from its faces, at most."""
    splines = (edge.wrapped for edge in shape.Edges() if edge.geomType() == "BSPLINE")
    return float(max(map(BRep_Tool.Tolerance_s, splines), default=0))


def _drilled(solid: Any, holes: Sequence[Drilling]) -> Any:
    if not holes:
        return solid
    drills = [
        cq.Solid.makeCylinder(diameter / 2, depth, cq.Vector(hole.mouth), cq.Vector(hole.direction))
        for hole in holes
        for diameter, depth in hole.bores
    ]
    return _only(solid.cut(*drills).clean().Solids())


def _kernel_scale(body: Extrusion | Laminate | CutTube) -> float:
    """The kernel's tolerance is absolute, so a small part is built large. A power of two scales exactly.

    So is any tube: its edges are splines, which then mostly lie near enough to their faces at the first try.
    """
    least = 800 if isinstance(body, CutTube) else 8
    return float(2 ** max(0, math.ceil(math.log2(least / max(body.size)))))


def _build(body: Extrusion | Laminate | CutTube) -> Any:
    if isinstance(body, Extrusion):
        return _only(_extrusion(body).Solids())
    return _only((_laminate(body) if isinstance(body, Laminate) else _tube(body)).Solids())


def _only(solids: Sequence[Any]) -> Any:
    if len(solids) != 1 or not solids[0].isValid():
        raise FlexcadError("the CAD kernel could not make one valid solid of this part; change a dimension slightly")
    return solids[0]


def _extrusion(body: Extrusion) -> Any:
    outer, *holes = map(_wire, body.outline.contours)
    solid = cq.Solid.extrudeLinear(outer, holes, cq.Vector(0, 0, body.depth)).translate((0, 0, -body.depth / 2))
    if (placement := body.placement) == Placement():
        return solid
    return solid.transformShape(cq.Plane(placement.point(0j), placement.right, tuple(placement.normal)).rG)


def _laminate(body: Laminate) -> Any:
    first, *rest = (
        _extrusion(Extrusion(piece, layer.depth)).translate((0, 0, level + layer.depth / 2))
        for layer, level in zip(body.layers, body.levels.tolist())
        for piece in layer.pieces
    )
    return first.fuse(*rest, glue=True).clean()


def _tube(body: CutTube) -> Any:
    base = cq.Vector(0, 0, -body.length / 2)
    outer, bore = (
        cq.Solid.makeCylinder(radius, body.length, base) for radius in (body.outer_radius, body.inner_radius)
    )
    # The seams go where no window is.
    tube = outer.cut(bore).rotate((0, 0, 0), (0, 0, 1), 45)
    for cut in body.cuts:
        (right, sweep), (start, end) = map(cq.Vector, cut.frame), cut.span(1.1 * body.outer_radius)
        plane = cq.Location(cq.Plane(sweep * start, right, right.cross(cq.Vector(0, 0, 1))))
        tools = [
            cq.Solid.extrudeLinear(_wire(region).moved(plane), [], sweep * (end - start)) for region in cut.regions
        ]
        tube = tube.cut(*tools)
    return tube.clean()


def _wire(contour: Contour) -> Any:
    # One at a time: given a list, the kernel joins them in an order that changes from run to run.
    builder = BRepBuilderAPI_MakeWire()
    for curve in contour:
        builder.Add(_edge(curve).wrapped)
    return cq.Wire(builder.Wire())


def _edge(curve: Curve) -> Any:
    def vector(point: complex) -> Any:
        return cq.Vector(point.real, point.imag, 0)

    if isinstance(curve, Line):
        return cq.Edge.makeLine(vector(curve.start), vector(curve.end))
    if curve.circular:
        return cq.Edge.makeThreePointArc(vector(curve.start), vector(curve.at(0.5)), vector(curve.end))
    first, last = sorted(map(math.degrees, (curve.first, curve.last)))
    normal = cq.Vector(0, 0, math.copysign(1, cross(curve.u, curve.v)))
    return cq.Edge.makeEllipse(abs(curve.u), abs(curve.v), vector(curve.centre), normal, vector(curve.u), first, last)


def facet_deviation(body: Body) -> float:
    """How far a triangle may lie from a face. A long, flat notch turns little, so an angle alone won't hold a neck."""
    if isinstance(body, FreeForm):
        return body.walls.thinnest / 200
    if isinstance(body, CutTube):
        return math.inf  # a tube's leaves are flat
    if isinstance(body, Laminate):
        return min(narrowest_web(each.contours, below=min(body.size[:2])) for each in body.profiles) / 500
    return narrowest_web(body.outline.contours, below=min(body.span)) / 500


def facets(shape: Any, deviation: float = math.inf) -> Facets:
    """Triangles that turn by at most 3° along a curve, and lie within `deviation` of it, at any size of part."""
    scale = 100 / shape.BoundingBox().DiagonalLength
    scaled = shape.scale(scale)
    # CadQuery's own tolerance is relative to each edge. An STL's single precision sets the least.
    BRepMesh_IncrementalMesh(scaled.wrapped, float(np.clip(deviation * scale, 1e-5, 0.1)), False, 0.1)
    points, triangles = scaled.tessellate(math.inf)  # reads that mesh
    return Facets(np.array([point.toTuple() for point in points]) / scale, np.array(triangles))
