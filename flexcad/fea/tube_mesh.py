"""A tetrahedral mesh of a cut tube, built with Netgen's own OpenCascade."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from netgen import occ
from netgen.meshing import MeshingParameters, NgException

from ..geometry.axes import Axis
from ..geometry.bodies import Cut, CutTube
from ..geometry.curves import Arc, Curve
from ..geometry.outline import Contour, inside_corners
from ..geometry.ports import Port
from ..geometry.spacing import narrowest_web
from ..inputs.arrays import Array
from .mesh import Mesh, label_port_faces
from .sampling import CORNER_REACH

_TURN = 1.0  # radians, across one strip of a fillet
_TRIES = 1.0, 0.85, 0.7, 1.15, 0.55  # of the usual sizes
_MISSING = 0.01  # of the volume: past this, it gave up partway


def tube_mesh(body: CutTube, ports: tuple[Port, ...], mirrors: tuple[Axis, ...]) -> Mesh:
    """Of what lies on the positive side of the `mirrors`.

    Netgen fails on a few designs in a thousand, and is then given other sizes.
    """
    geometry = occ.OCCGeometry(solid := _solid(body, ports, mirrors))
    for coarseness in _TRIES:
        with suppress(NgException):
            if (found := geometry.GenerateMesh(_sizing(body, coarseness))).ne:
                mesh = Mesh.from_netgen(found, len(ports)).unfolded()
                if math.isclose(mesh.volumes.sum(), solid.mass, rel_tol=_MISSING):
                    return replace(mesh, mirrors=mirrors)
    raise NgException("the tube could not be meshed; change one of its dimensions a little")


def _solid(body: CutTube, ports: tuple[Port, ...], mirrors: tuple[Axis, ...]) -> Any:
    base = occ.Pnt(0, 0, -body.length / 2)
    solid = occ.Cylinder(base, occ.Z, body.outer_radius, body.length)
    solid -= occ.Cylinder(base, occ.Z, body.inner_radius, body.length)
    for hole in body.drillings:
        solid -= occ.Cylinder(occ.Pnt(*hole.mouth), occ.Vec(*hole.direction), hole.drill.diameter / 2, hole.drill.depth)
    label_port_faces(solid, ports)  # its ends or its holes, which keep their names as they are cut
    if mirrors:
        far = max(body.size)
        solid *= occ.Box(tuple(0 if axis in mirrors else -far for axis in range(3)), (far, far, far))
    for cut in body.cuts:  # whose regions lie apart
        solid -= occ.Compound([_sweep(region, cut, 1.1 * body.outer_radius) for region in cut.regions])
    return solid


def _sizing(body: CutTube, coarseness: float) -> Any:
    # Left alone, the mesher would follow a small fillet with elements of its radius. Long ones do as well.
    wall = body.outer_radius - body.inner_radius
    finest = coarseness * float(np.clip(0.6 * _web(body), wall / 6, wall / 3.5))
    sizing = MeshingParameters(
        minh=finest,
        maxh=coarseness * 0.35 * body.outer_radius,
        grading=0.8,
        curvaturesafety=0.6,
        segmentsperedge=0.1,
        closeedgefac=None,
    )
    for start, end in zip(*sharp_edges(body)[:2]):
        for point in np.linspace(start, end, int(2 * np.linalg.norm(end - start) / finest)):
            if body.inner_radius < np.hypot(*point[:2]) < body.outer_radius:
                sizing.RestrictH(*point, finest)
    return sizing


def _web(body: CutTube) -> float:
    return narrowest_web(body.view.contours, body.outer_radius)


def _place(point: complex, cut: Cut, along: float) -> Array:
    right, sweep = np.array(cut.frame)
    return np.asarray(right * point.real + sweep * along + [0, 0, point.imag])


def _strips(curve: Curve) -> list[Curve]:
    """An arc in pieces that turn little. Long elements across a whole fillet would fold over when curved."""
    count = math.ceil(abs(curve.sweep) / _TURN) if isinstance(curve, Arc) else 1
    return [curve.between(index / count, (index + 1) / count) for index in range(count)]


def _sweep(region: Contour, cut: Cut, reach: float) -> Any:
    start, end = cut.span(reach)
    edges = []
    for curve in (piece for whole in region for piece in _strips(whole)):
        first, middle, last = (occ.Pnt(*_place(curve.at(share), cut, start)) for share in (0.0, 0.5, 1.0))
        edges.append(occ.ArcOfCircle(first, middle, last) if isinstance(curve, Arc) else occ.Segment(first, last))
    return occ.Face(occ.Wire(edges)).Extrude(occ.Vec(*_place(0j, cut, end - start)))


def bolt_axes(body: CutTube) -> tuple[Array, Array, Array]:
    """The starts and ends of the holes that are ports, and how far from each the stress is that of a rigid pin."""
    holes = [hole for hole in body.drillings if hole.port]
    ends = np.reshape([(hole.mouth, hole.at_depth(hole.drill.depth)) for hole in holes], (-1, 2, 3))
    return ends[:, 0], ends[:, 1], np.array([hole.widest for hole in holes])


def sharp_edges(body: CutTube) -> tuple[Array, Array, Array]:
    """The starts and ends of the sharp inside edges, and how far from each the stress depends on the mesh."""
    starts, ends = [], []
    for cut, profile in zip(body.cuts, body.profiles):
        first, last = cut.span(body.outer_radius)
        for corner in inside_corners(profile.contours):
            starts.append(_place(corner, cut, first))
            ends.append(_place(corner, cut, last))
    return (np.reshape(starts, (-1, 3)), np.reshape(ends, (-1, 3)), np.full(len(starts), CORNER_REACH * _web(body)))
