"""3-D elasticity of an extrusion: curved triangles on the outline, Legendre polynomials through the depth."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ..geometry.bodies import Extrusion
from ..geometry.curves import Curve
from ..geometry.outline import FINE_TURN
from ..geometry.rigid import transposed
from ..inputs.arrays import Array
from ..inputs.materials import turned
from ..mechanics.continuation import Trace
from ..mechanics.load_case import LoadCase
from .accuracy import ACCURACY
from .bond import bonded
from .grading import graded, lined, vertex_sizes
from .indicator import unresolved_layer
from .large_deflection import Deflecting, State, follow
from .mesh import CURVE, Mesh
from .pores import hollowed, porous, without_pores
from .problem import Means, Problem, Surface, von_mises
from .refinement import Refinement
from .sampling import PORT_REACH, near, stress_of
from .section import Section
from .section_mesh import is_crowded, section_mesh, singular_sizes
from .section_surface import section_surface
from .solid import Solid
from .space import Space
from .wall_thickness import WallThickness

# Of the usual stress: from which a corner is graded, and from which a wall starts at its own degree.
_GRADED, _DEEP = 0.5, 0.35
_LINED, _USUAL_ORDER = 0.5, 4  # a wall is lined where that order would leave more of the accuracy in its edge layer
_AT_CORNERS = 2.0  # the error there falls only as 1/order², so more is left than the last step
_BOND_REACH = 0.5  # of the thinnest wall or the depth: so near the edge of a bond, the stress is singular
_SHEET = 4  # times its thinnest wall, up to which a part is a sheet
_SHALLOWER = 3  # degrees, at which a crowded part starts
_DEEPEST_START = 14  # a degree that a sliver of a user's outline must not drive higher


class Extruded(Solid):
    def __init__(self, problem: Problem, body: Extrusion, means: Means) -> None:
        problem = replace(problem, elasticity=turned(problem.elasticity, body.placement.axes))
        self._means = means
        body, pores = without_pores(body, problem.ports)
        self._section = section = Section.of(body, problem.ports, problem.bond)
        self._walls = walls = WallThickness(body.outline, section)
        # The estimate holds the stiffness of a crowded part as well as any. Its stress is left some percent rougher.
        crowded = problem.accuracy >= ACCURACY and is_crowded(section, walls)
        mesh = section_mesh(section, walls, problem.ports, crowded)
        degrees = _first_degrees(mesh, body.depth, walls.thinnest) - _SHALLOWER * crowded
        sizes = singular_sizes(section, walls, problem.accuracy / ACCURACY)
        mesh, ancestors = _graded(problem, mesh, body, sizes, means)
        degrees = degrees[ancestors]
        mesh = bonded(hollowed(porous(mesh, pores), body), problem.bond)
        refined = Refinement(problem, mesh, body.depth, body.placement, means)
        at_corners = np.isfinite(vertex_sizes(mesh, sizes))[mesh.corners].any(axis=1)
        if problem.bond:
            held = np.asarray(refined.space.mesh.bonded)
            at_corners |= mesh.around(held) & mesh.around(~held)
        refined.refine(degrees * (refined.stress > _DEEP), np.where(at_corners, _AT_CORNERS, 1))
        samples, self._triangles, self._side_walls = section_surface(refined.space)
        super().__init__(refined, samples)

    def _surface(self, static: Array, terms: Array) -> Surface:
        walls, points = self._walls, np.concatenate([each.places() for each in self._samples])
        plane, corners = points[:, :2] @ [1, 1j], np.array(list(walls.corners), complex)
        unreliable = _near_curves(plane, self._section.rims, PORT_REACH * walls.thinnest)
        if edges := [border.curve for border in self._section.borders if border.ends_bond]:
            reach = _BOND_REACH * min(walls.thinnest, depth := self._section.depth)
            unreliable |= _near_curves(plane, edges, reach) & (points[:, 2] < reach - depth / 2)
        return Surface(
            points=points,
            triangles=self._triangles,
            displacement=self._displacements(static),
            stress=np.concatenate(
                [stress_of(each.gradient(static), self._problem.elasticity) for each in self._samples]
            ),
            near_corner=near(plane, corners, corners, walls.corner_reaches()),
            unreliable=unreliable,
            terms=terms,
            walls=self._side_walls,
        )

    def follow(
        self, case: LoadCase, weight: Array, goals: Sequence[float], progress: Callable[[str], None]
    ) -> tuple[Trace, list[State], str]:
        """With what kept the states from the linear solution's order, if anything did."""
        fine, means, taken = self._space, self._means, self.solution.effort.memory
        assert fine.depth
        degree = 2 if fine.depth <= _SHEET * self._walls.thinnest else 3  # the least that bends truly across the depth
        coarse = Space(fine.mesh, fine.depth, np.minimum(fine.orders, CURVE), np.minimum(fine.degrees, degree))
        first, second = (
            Deflecting(self._problem, space, self._placement, case, weight, means.cores) for space in (coarse, fine)
        )
        means.expect_room(taken + first.memory)
        fits = taken + second.memory <= means.memory
        trace, states = follow(first, second if fits else first, goals, case.is_led, progress)
        if fits:
            return trace, states, ""
        return trace, [each._replace(field=second.raised(each.field, first)) for each in states], means.memory_limit

    def peak_stress(self, field: Array) -> float:
        """At large deflection. The strains are small, so Cauchy's stress is Piola and Kirchhoff's second, turned."""
        slope = np.concatenate([each.gradient(field[..., None])[..., 0] for each in self._samples])
        strain = slope + transposed(slope) @ slope / 2
        return self.solution.surface.peak_of(von_mises(stress_of(strain, self._problem.elasticity)[..., 0]))[0]


def _near_curves(points: Array, curves: Sequence[Curve], reach: float) -> Array:
    lines = [curve.at(curve.steps(5 * FINE_TURN)) for curve in curves]
    starts, ends = np.concatenate([line[:-1] for line in lines]), np.concatenate([line[1:] for line in lines])
    return near(points, starts, ends, np.full(len(starts), reach))


def _graded(
    problem: Problem, mesh: Mesh, body: Extrusion, sizes: dict[complex, float], means: Means
) -> tuple[Mesh, Array]:
    """Toward the corners and the edge layers that a rough solve finds stressed. With each new element's ancestor."""

    def layers(mesh: Mesh) -> Array:
        return unresolved_layer(mesh, body.depth, np.full(len(mesh), _USUAL_ORDER)) > _LINED * problem.accuracy

    if not sizes and not layers(mesh).any():
        return mesh, np.arange(len(mesh))
    stress = Refinement(replace(problem, modes=0), bonded(mesh, problem.bond), body.depth, body.placement, means).stress
    stressed = stress > _GRADED * min(problem.accuracy / ACCURACY, 1) ** 0.5
    mesh, ancestors = graded(mesh, sizes, stressed)
    mesh, parents = lined(mesh, layers(mesh) & stressed[ancestors, None])
    return mesh, ancestors[parents]


def _first_degrees(mesh: Mesh, depth: float, thinnest: float) -> Array:
    """A deep, thin wall has boundary layers at its faces. Starting near the degree that they need saves a solve."""
    degrees = np.ceil(2 + 2 * np.cbrt(depth / np.maximum(mesh.heights, thinnest)))
    return np.asarray(np.minimum(degrees, _DEEPEST_START), int)
