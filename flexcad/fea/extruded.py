"""3-D elasticity of an extrusion: curved triangles on the outline, Legendre polynomials through the depth.

The stiffness is a sum of Kronecker products of nine scalar 2-D matrices with small dense ones. The part is
symmetric about its plane, so it splits by parity into an in-plane and an out-of-plane problem. Those are solved along
the extrusion's own axes, and their answers are turned to the part's.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from ..geometry.axes import TRANSLATIONS, Axis
from ..geometry.bodies import Extrusion
from ..geometry.rigid import transposed
from ..inputs.arrays import Array
from ..inputs.materials import turned
from ..mechanics.continuation import Trace
from ..mechanics.load_case import LoadCase
from ..mechanics.vibration import DRAWN_TERMS, ModalBasis, Operator, modal_basis
from .depth import Depth, Quadrature, product, stress
from .large_deflection import Deflecting, State, follow
from .layers import Layers
from .problem import NOISE, SETTLED, Problem, Solution, von_mises
from .sampling import stress_of
from .section import Section
from .section_basis import SectionBasis
from .section_mesh import section_mesh
from .section_surface import SectionSurface
from .substructures import Factor
from .wall_thickness import WallThickness

_ORDER = 4
_SHEET = 5  # the degree, up to which a part is no deeper than a few of its walls are thick
_HIGHEST = 16  # a degree that a sliver of a user's outline must not drive higher


class Extruded:
    """A `Solid`. It is solved twice on one mesh, the second time with higher polynomials in the plane and the depth."""

    def __init__(self, problem: Problem, body: Extrusion) -> None:
        self._placement = placement = body.placement
        self._problem = problem = replace(problem, elasticity=turned(problem.elasticity, placement.axes))
        section = Section.of(body, problem.ports)
        walls = WallThickness(body.outline, section)
        mesh = section_mesh(section, walls)
        # Wide necks have boundary layers at their side faces, which polynomials resolve as the degree squared.
        degree = min(math.ceil(3.8 + 0.6 * math.sqrt(body.depth / walls.thinnest)), _HIGHEST) + 2 * problem.refinement
        order = _ORDER + problem.refinement
        self._coarse_basis = SectionBasis(mesh, order - 1)
        lower = Layers(problem, self._coarse_basis, Depth(body.depth, max(degree - 2, 1)), placement)
        coarse = _Linear(problem, lower, 0, keep=False)
        self._layers = layers = Layers(problem, SectionBasis(mesh, order), Depth(body.depth, degree), placement)
        self._linear = fine = _Linear(problem, layers, problem.modes, keep=problem.loaded)
        self._surface = SectionSurface(layers.basis, layers.depth)
        # From loads along the part's axes to the same along the extrusion's: the ports', and then the weights.
        self._turn = np.kron(np.eye(2 * len(layers.moving) + 1), placement.axes)
        self.static, ports = fine.static.reshape(-1, len(self._turn)) @ self._turn, self._turn[:-3, :-3]
        fine.static = self.static.reshape(fine.static.shape)
        surface = self._surface.sample(fine.static, fine.terms, problem.elasticity, walls, section.rims)
        self.solution = Solution(
            ports.T @ fine.compliance @ ports,
            ports.T @ coarse.compliance @ ports,
            ports.T @ fine.sag @ placement.axes,
            replace(fine.basis, at_ports=ports.T @ fine.basis.at_ports),
            len(self.static),
            surface.placed(placement),
        )

    def _field(self, flat: Array) -> Array:
        return flat.reshape(self._linear.static.shape[:-1])

    def solve(self, loads: Array) -> Array:
        by_node = loads.reshape(self._layers.basis.count, -1, loads.shape[1])
        fields = np.zeros_like(by_node)
        for unknowns, half in self._linear.halves:
            fields[:, unknowns] = half.solve(by_node[:, unknowns])[0]
        return fields.reshape(loads.shape)

    @cached_property
    def _points(self) -> Quadrature:
        return Quadrature(self._layers.basis, self._layers.depth)

    def stressed(self, loads: Array) -> tuple[Operator, Array]:
        """K_G·u has the nodal loads of the stress ∇u·σ."""
        layers, points, ports = self._layers, self._points, self._problem.ports[1:]
        stresses = stress(self._problem.elasticity, points.gradient(self._field(self.static @ loads)))
        on_nodes = points.loads(stresses) - self._field(layers.spread @ (self._turn @ loads))
        dyads = [
            (layers.depth.place(layers.linear[nodes], origin)[1] @ transposed(on_nodes[nodes])).sum(axis=0)
            if len(nodes)
            else np.zeros((3, 3))
            for origin, nodes in zip(self._placement.to_local([port.origin for port in ports]), layers.moving)
        ]

        def geometric(flat: Array) -> Array:
            return points.loads(product(points.gradient(self._field(flat)), stresses)).ravel()

        return geometric, self._placement.axes.T @ dyads @ self._placement.axes

    def displacement(self, flat: Array) -> Array:
        """(point, 3), on the solution's surface."""
        local = self._surface.displacement(self._field(flat)[..., None])[..., 0]
        return np.asarray(local @ self._placement.axes.astype(local.dtype))

    def follow(
        self, case: LoadCase, weight: Array, goals: Sequence[float], progress: Callable[[str], None]
    ) -> tuple[Trace, list[State]]:
        problem, fine = self._problem, self._layers.depth
        depth = Depth(fine.depth, 2 if fine.degree <= _SHEET else 3)  # the least that bends truly across the depth
        coarse = Deflecting(problem, Layers(problem, self._coarse_basis, depth, self._placement), case, weight)
        return follow(coarse, Deflecting(problem, self._layers, case, weight), goals, case.is_led, progress)

    def peak_stress(self, field: Array) -> float:
        """At large deflection. The strains are small, so Cauchy's stress is Piola and Kirchhoff's second, turned."""
        slope = self._surface.gradient(field[..., None], np.float64)[..., 0]
        strain = slope + transposed(slope) @ slope / 2
        return self.solution.surface.peak_of(von_mises(stress_of(strain, self._problem.elasticity)[..., 0]))[0]


class _Linear:
    """The two halves' solutions together. Their factors take most of the memory, so are let go unless to `keep`."""

    def __init__(self, problem: Problem, layers: Layers, modes: int, keep: bool) -> None:
        depth, count = layers.depth, len(layers.moving) * len(Axis)
        blocks, by_port = depth.blocks(problem.elasticity), np.arange(count).reshape(-1, len(Axis))
        flexibility, static = np.zeros((count, layers.spread.shape[-1])), np.zeros_like(layers.spread)
        self.halves: list[tuple[Array, _Half]] = []  # each with its unknowns
        sizes, at_ports, terms = [], [], []
        for parity, axes in enumerate((Axis.Z.in_plane, Axis.Z.out_of_plane)):
            unknowns, rows = depth.unknowns(parity), by_port[:, axes].ravel()
            loads = np.append(rows, [count + axis for axis in axes if axis in TRANSLATIONS])
            own = np.s_[:, unknowns[:, None], loads]
            half = _Half(layers, blocks[:, :, unknowns[:, None], unknowns], layers.rigid[own], layers.spread[own])
            static[own], flexibility[rows[:, None], loads] = half.static, half.flexibility[: len(rows)]
            found, shapes = half.modal_basis(len(rows), modes)
            sizes.append(found.flexibilities)
            at_ports.append(np.eye(count)[:, rows] @ found.at_ports)
            terms += [(size, unknowns, shape) for size, shape in zip(found.flexibilities, np.moveaxis(shapes, -1, 0))]
            self.halves += [(unknowns, half)] * keep

        order = np.argsort(-np.concatenate(sizes), kind="stable")
        drawn = np.zeros((*static.shape[:2], min(len(terms), DRAWN_TERMS)))
        for index, (_, unknowns, shape) in enumerate(sorted(terms, key=lambda term: -term[0])[:DRAWN_TERMS]):
            drawn[:, unknowns, index] = shape
        # Each is (node, component, degree, load): under the unit loads and weights, and in the `DRAWN_TERMS`.
        self.static, self.terms = (
            each.reshape(len(each), 3, depth.degree + 1, each.shape[-1]) for each in (static, drawn)
        )
        self.compliance, self.sag = flexibility[:, :count], flexibility[:, count:]
        self.basis = ModalBasis(np.concatenate(sizes)[order], np.hstack(at_ports)[:, order])


class _Half:
    """The problem of one parity. `rigid` and `spread` are its share of the layers'."""

    def __init__(self, layers: Layers, blocks: Array, rigid: Array, spread: Array) -> None:
        basis, free, size = layers.basis, layers.free, blocks.shape[-1]

        def element(index: int) -> Array:
            integrals = basis.integrals[index][free[index]][:, free[index]]
            return np.asarray(integrals.reshape(-1, 9) @ blocks.reshape(9, -1)).reshape(
                *integrals.shape[:2], size, size
            )

        self._basis, self._shape, self._fixed = basis, (basis.count, size, -1), layers.fixed
        self._factor = Factor(layers.merges, element, size)
        on_rigid = rigid.any(axis=(0, 1))
        self._ported, self._rigid = layers.ported, rigid[layers.ported][..., on_rigid].reshape(-1, on_rigid.sum())
        kept = self._rigid[: len(self._factor.condensed)]
        self._compliance = np.linalg.inv(kept.T @ self._factor.condensed @ kept)
        self.static, motion = self.solve(spread, np.eye(rigid.shape[-1])[on_rigid])
        self.flexibility = np.einsum("nui,nuj->ij", spread, self.static, optimize=True)
        self.flexibility[on_rigid] = motion

    def solve(self, loads: Array, port_loads: Array | float = 0.0) -> tuple[Array, Array]:
        """The nodes' displacements and the rigid ports' motions, under loads on each."""
        field, kept = loads.reshape(self._shape).copy(), self._ported
        field[self._fixed] = 0
        self._factor.forward(field)
        motion = self._compliance @ (port_loads + self._rigid.T @ field[kept].reshape(len(self._rigid), -1))
        field[kept] = (self._rigid @ motion).reshape(-1, *field.shape[1:])
        self._factor.backward(field)
        return field.reshape(loads.shape), motion

    def modal_basis(self, port_loads: int, count: int) -> tuple[ModalBasis, Array]:
        """With its drawn terms as (node, unknown, term). The first `port_loads` of the loads are the ports'."""

        def solve(loads: Array) -> Array:
            return self.solve(loads)[0]

        def mass(columns: Array) -> Array:
            return self._basis.mass(columns.reshape(self._basis.count, -1)).reshape(columns.shape)

        static = self.static[..., :port_loads].reshape(-1, port_loads)
        noise = solve(mass(np.random.default_rng(0).standard_normal((len(static), NOISE)))) if count else static
        basis, terms = modal_basis(solve, mass, static, noise, count, SETTLED)
        return basis, terms.reshape(*self._shape[:2], terms.shape[1])
