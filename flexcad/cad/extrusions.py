"""Tells whether a solid is a plain extrusion, along any axis, and gives its section."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise, product
from typing import Any

import numpy as np

from ..geometry.arc_fits import Row, Smooth
from ..geometry.placement import Placement
from ..inputs.arrays import Array
from ..inputs.display import significant
from .faces import Surface

_SQUARE = 1e-5  # radians
_LEVEL = 1e-7  # of the solid's size


@dataclass(frozen=True)
class Prism:
    placement: Placement
    depth: float
    section: list[Row | Smooth]  # in no order
    slack: float  # by which their ends may miss each other


def as_extrusion(solid: Any) -> Prism | None:
    """A box is one along each axis. It is taken along z, unless that is its length; or else where it is thinnest."""
    faces, size = solid.Faces(), solid.BoundingBox().DiagonalLength
    shares = list(product((0.1, 0.37, 0.63, 0.9), repeat=2))
    samples = np.array([[each.at(*share)[:2] for share in shares] for each in map(Surface, faces)])
    points, normals = samples[:, :, 0], samples[:, :, 1]
    flat = np.ptp(normals, axis=1).max(axis=1) < _SQUARE
    found = []
    for axis in np.unique(normals[flat, 0], axis=0):
        along, levels = abs(normals @ axis), points[:, 0] @ axis
        caps = flat & (np.linalg.norm(np.cross(normals[:, 0], axis), axis=1) < _SQUARE)
        low, high = levels[caps].min(), levels[caps].max()
        at_ends = np.minimum(levels[caps] - low, high - levels[caps]).max() < _LEVEL * size
        if high - low > _LEVEL * size and at_ends and (along[~caps] < _SQUARE).all():
            bottom = [faces[index] for index in np.flatnonzero(caps & (levels < (low + high) / 2))]
            found.append((round(high - low, 9), (low + high) / 2, axis, bottom))
    if not found:
        return None
    found.sort(key=lambda each: each[0])
    along_z = (each for each in found if abs(each[2][2]) > 1 - _SQUARE and each[0] < found[-1][0])
    _, middle, axis, bottom = next(along_z, found[0])
    normal = np.where(abs(axis) < 1e-9, 0, axis)
    normal /= np.linalg.norm(normal)
    placement, edges = Placement.across(normal, middle * normal), Counter(e for face in bottom for e in face.Edges())
    depth = 2 * abs(placement.to_local(bottom[0].Vertices()[0].toTuple())[2])
    section = [piece for edge, uses in edges.items() if uses == 1 for piece in _pieces(edge, placement)]
    return Prism(placement, significant(depth, 12), section, 2 * max(map(_tolerance, solid.Vertices())))


def _tolerance(vertex: Any) -> float:
    from OCP.BRep import BRep_Tool

    return float(BRep_Tool.Tolerance_s(vertex.wrapped))


def _pieces(edge: Any, placement: Placement) -> Iterator[Row | Smooth]:
    from OCP.BRepAdaptor import BRepAdaptor_Curve
    from OCP.GeomAbs import GeomAbs_C1, GeomAbs_CN
    from OCP.TColStd import TColStd_Array1OfReal

    curve = BRepAdaptor_Curve(edge.wrapped)
    first, last = curve.FirstParameter(), curve.LastParameter()

    def at(parameters: Array) -> Array:
        return np.asarray(placement.to_local([curve.Value(each).Coord() for each in parameters])[:, :2] @ [1, 1j])

    def breaks(continuity: Any) -> Array:
        curve.Intervals(found := TColStd_Array1OfReal(1, curve.NbIntervals(continuity) + 1), continuity)
        return np.array([found.Value(index + 1) for index in range(found.Length())])

    if edge.geomType() == "LINE":
        start, end = at(np.array([first, last]))
        yield start, end, 0.0
    elif edge.geomType() == "CIRCLE":
        count = math.ceil((last - first) / math.pi - 1e-6)
        sweep = math.copysign((last - first) / count, placement.normal @ curve.Circle().Axis().Direction().Coord())
        yield from ((start, end, sweep) for start, end in pairwise(at(np.linspace(first, last, count + 1))))
    else:
        knots = breaks(GeomAbs_CN) if edge.geomType() == "BSPLINE" else np.linspace(first, last, 5)
        for low, high in pairwise(breaks(GeomAbs_C1)):
            yield Smooth(at, np.concatenate([[low], knots[(low < knots) & (knots < high)], [high]]))
