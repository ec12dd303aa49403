"""3-D elasticity of a cut tube, a laminate or a free form, on curved tetrahedra."""

from dataclasses import replace

import numpy as np

from ..geometry.bodies import CutTube, FreeForm, Laminate
from ..geometry.placement import Placement
from ..inputs.arrays import Array
from .free_form_mesh import free_form_mesh
from .laminate_mesh import laminate_mesh, steps, thinnest
from .mesh import NO_PORT
from .parity import mirrors_of
from .pores import hollowed
from .problem import Means, Problem, Surface
from .refinement import Refinement
from .sampling import PORT_REACH, Samples, corner_reach, near, stress_of
from .shapes import lattice, on_side, small_triangles
from .solid import Solid
from .tube_mesh import bolt_axes, sharp_edges, tube_mesh

_SIDE = lattice(2, 2)
_INSET = tuple((a / 2 + 1 / 6, b / 2 + 1 / 6, c / 2 + 1 / 6) for a, b, c in _SIDE)
_NO_DEPTH = (0.0,)
_AT_CREASES = 1.5  # at a sharp inside edge the error falls as about 1/order², so more is left than the last step
_JUMP = 1.25  # in the stress, from just inside an element to its corner, that shows the latter to be far off
_SLIVER = 20  # times the usual condition number of an element's shape


class Tetrahedral(Solid):
    def __init__(self, problem: Problem, body: CutTube | Laminate | FreeForm, means: Means) -> None:
        if isinstance(body, CutTube):
            mesh, creases = tube_mesh(body, problem.ports, mirrors_of(problem)), sharp_edges(body)[0]
        elif isinstance(body, Laminate):
            mesh, creases = hollowed(laminate_mesh(body, problem.ports, mirrors_of(problem)), body), steps(body)[0]
        else:
            mesh, creases = free_form_mesh(body, problem.ports), body.walls.creases
        self._body, refined = body, Refinement(problem, mesh, None, Placement(), means)
        refined.refine(caution=_AT_CREASES if len(creases) else 1.0)
        self._sides = [
            (batch, exposed, side)
            for batch in refined.space.whole.batches
            for side, exposed in enumerate(batch.mesh.exposed[batch.elements].T)
            if exposed.any()
        ]
        samples = [Samples(batch, exposed, on_side(_SIDE, side), _NO_DEPTH) for batch, exposed, side in self._sides]
        super().__init__(refined, samples)

    def _stress(self, static: Array) -> Array:
        found = []
        for own, (*_, side) in zip(self._samples, self._sides):
            edge, inner = (
                stress_of(each.gradient(static), self._problem.elasticity)
                for each in (own, replace(own, points=on_side(_INSET, side)))
            )
            sizes = [np.linalg.norm(each, axis=1, keepdims=True) for each in (edge, inner)]
            found.append(np.where(sizes[0] < _JUMP * sizes[1], edge, inner))
        return np.concatenate(found)

    def _surface(self, static: Array, terms: Array) -> Surface:
        points = np.concatenate([each.places() for each in self._samples])
        flatness = np.linalg.cond(np.concatenate([each.jacobians.reshape(-1, 3, 3) for each in self._samples]))
        near_corner, near_port = self._set_aside(points)
        return Surface(
            points=points,
            triangles=(small_triangles(2) + np.arange(0, len(points), len(_SIDE))[:, None, None]).reshape(-1, 3),
            displacement=self._displacements(static),
            stress=self._stress(static),
            near_corner=near_corner,
            unreliable=near_port | (flatness > _SLIVER * np.median(flatness)),
            terms=terms,
        )

    def _set_aside(self, points: Array) -> tuple[Array, Array]:
        """Whether each is near a sharp inside edge, and near a port."""
        if isinstance(body := self._body, CutTube):
            at_ports = (abs(points[:, 2]) > 0.49 * body.length) | near(points, *bolt_axes(body))
            return near(points, *sharp_edges(body)), at_ports
        if isinstance(body, Laminate):
            return near(points, *steps(body)), self._near_port(points, thinnest(*body.layers))
        walls = body.walls
        reaches = [
            corner_reach(own, np.linalg.norm(walls.points - ends.mean(axis=0), axis=1), walls.thickness)
            for ends, own in zip(walls.creases, walls.crease_thickness)
        ]
        near_crease = near(points, walls.creases[:, 0], walls.creases[:, 1], np.array(reaches))
        return near_crease, self._near_port(points, walls.thinnest)

    def _near_port(self, points: Array, thinnest: float) -> Array:
        from scipy.spatial import KDTree

        mesh = self._space.mesh
        held = (mesh.held != NO_PORT) | ~mesh.elastic[:, None]
        on_ports = np.concatenate(
            [mesh.at(on_side(_SIDE, side), own).reshape(-1, 3) for side, own in enumerate(held.T)]
        )
        return np.asarray(KDTree(on_ports).query(points)[0] < PORT_REACH * thinnest)
