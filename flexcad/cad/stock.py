"""A user's solid as the drill meets it."""

from functools import cached_property
from typing import Any

import numpy as np

from ..fabrication.stock import Run, Wall
from ..geometry.bodies import FreeForm
from ..geometry.placement import Placement
from ..inputs.arrays import Array
from .kernel import cq
from .solids import body_solid

_SLACK = 1e-5  # of its size
_AROUND = 16  # rays, that try a face


class Casting:
    """A `Stock` of any shape."""

    top = np.array([0.0, 0.0, 1.0])

    def __init__(self, body: FreeForm) -> None:
        self._body, self._size = body, float(np.linalg.norm(body.size))

    @cached_property
    def _solid(self) -> Any:
        return body_solid(self._body)

    def _hits(self, point: Array, way: Array) -> list[float]:
        """How far along a line it meets each face, in order."""
        from OCP.gp import gp_Dir, gp_Lin, gp_Pnt
        from OCP.IntCurvesFace import IntCurvesFace_ShapeIntersector

        rays = IntCurvesFace_ShapeIntersector()
        rays.Load(self._solid.wrapped, 1e-9 * self._size)
        rays.Perform(gp_Lin(gp_Pnt(*point), gp_Dir(*way)), -np.inf, np.inf)
        return sorted({round(rays.WParameter(hit), 9) for hit in range(1, rays.NbPnt() + 1)})

    def run(self, point: Array, inward: Array, radius: float) -> Run | None:
        hits = self._hits(point, inward)
        return Run(point + hits[0] * inward, hits[1] - hits[0]) if len(hits) > 1 else None

    def wall(self, mouth: Array, inward: Array, depth: float) -> Wall:
        from OCP.BRepExtrema import BRepExtrema_DistShapeShape

        start, length = mouth + _SLACK * self._size * inward, depth - 2 * _SLACK * self._size
        far = self._size + float(np.linalg.norm(mouth))
        slab = cq.Solid.makeCylinder(far, length, cq.Vector(*start), cq.Vector(*inward))
        sides = cq.Compound.makeCompound(self._solid.Faces()).intersect(slab)  # not the faces at its ends
        axis = cq.Edge.makeLine(cq.Vector(*start), cq.Vector(*(start + length * inward)))
        gap = BRepExtrema_DistShapeShape(sides.wrapped, axis.wrapped)
        return Wall(gap.Value(), np.array(gap.PointOnShape1(1).Coord()))

    def is_flat(self, point: Array, outward: Array, radius: float) -> bool:
        right, up, _ = Placement.across(outward, point).axes
        turns = np.arange(_AROUND) * 2 * np.pi / _AROUND
        rim = point + radius * (np.outer(np.cos(turns), right) + np.outer(np.sin(turns), up))
        return all(np.abs([*self._hits(each, outward), np.inf]).min() < _SLACK * self._size for each in rim)
