"""3-D elasticity of an extrusion: curved triangles on the outline, Legendre polynomials through the depth.

The stiffness is a sum of Kronecker products of nine scalar 2-D matrices with small dense ones. The part is
symmetric about z = 0, so it splits by parity into an in-plane and an out-of-plane problem.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from ..geometry.axes import ORIGIN, TRANSLATIONS, Axis, Point3D
from ..geometry.bodies import Extrusion
from ..geometry.curves import Curve
from ..geometry.outline import distance_to
from ..geometry.rigid import rigid_transfer
from ..inputs.arrays import Array
from ..inputs.errors import InputError
from ..mechanics.vibration import DRAWN_TERMS, ModalBasis, modal_basis
from .problem import NOISE, SETTLED, Problem, Solution
from .section_basis import SectionBasis
from .section_mesh import WallThickness, section_mesh
from .section_surface import sample_surface
from .substructures import Factor, Merge, plan

_ORDER = 4
_ON_EDGE = 1e-3  # of the body's size: how near a port's point must be


@dataclass(frozen=True)
class _Depth:
    """Legendre polynomials up to `degree`, orthonormal over the depth."""

    depth: float
    degree: int

    def tabulate(self, z: Array) -> Array:
        """(level, polynomial, 3): what multiplies the section's slope in x, its slope in y, and its value."""
        series = np.diag(np.sqrt((2 * np.arange(self.degree + 1) + 1) / self.depth))
        values = legendre.legval(2 * z / self.depth, series).T
        slopes = legendre.legval(2 * z / self.depth, legendre.legder(series)).T * 2 / self.depth
        return np.stack([values, values, slopes], axis=-1)

    def blocks(self, elasticity: Array) -> Array:
        """(a, b, unknown, unknown): the partner of each 2-D integral. An unknown is a component and a degree."""
        points, weights = legendre.leggauss(self.degree + 1)
        table = self.tabulate(points * self.depth / 2)
        integrals = np.einsum("q,qma,qnb->abmn", weights * self.depth / 2, table, table)
        size = 3 * (self.degree + 1)
        return np.asarray(np.einsum("iakb,abmn->abimkn", elasticity, integrals)).reshape(3, 3, size, size)

    def unknowns(self, parity: int) -> Array:
        """In the plane (parity 0), x and y are even through the depth and z is odd."""
        component, degree = np.divmod(np.arange(3 * (self.degree + 1)), self.degree + 1)
        return np.flatnonzero((degree + (component == 2)) % 2 == parity)


class _Fields(NamedTuple):
    compliance: Array
    sag: Array
    basis: ModalBasis
    static: Array  # (node, component, degree, load): under the ports' unit loads, and then the three unit weights
    terms: Array  # the same for the basis's `DRAWN_TERMS`


def solve(problem: Problem, body: Extrusion) -> Solution:
    """Solves twice on one mesh, the second time with higher polynomials in the plane and through the depth."""
    walls = WallThickness(body.outline)
    labels = _port_curves(problem, body)
    mesh = section_mesh(body.outline, walls, labels)
    # Wide necks have boundary layers at their side faces, which polynomials resolve as the degree squared.
    degree = math.ceil(3.8 + 0.6 * math.sqrt(body.depth / walls.thinnest)) + 2 * problem.refinement
    order = _ORDER + problem.refinement
    coarse = _solve(problem, SectionBasis(mesh, order - 1), _Depth(body.depth, degree - 2), modes=0).compliance
    basis, depth = SectionBasis(mesh, order), _Depth(body.depth, degree)
    fine = _solve(problem, basis, depth, problem.modes)
    levels = body.depth / 2 * np.cos(np.linspace(np.pi, 0, 2 * degree + 1))
    depths = depth.tabulate(levels)
    surface = sample_surface(basis, levels, depths, fine.static, fine.terms, problem.elasticity, walls, list(labels))
    return Solution(fine.compliance, coarse, fine.sag, fine.basis, fine.static[..., 0].size, surface)


def _port_curves(problem: Problem, body: Extrusion) -> dict[Curve, str]:
    labels: dict[Curve, str] = {}
    for index, port in enumerate(problem.ports):
        for x, y, _ in () if port.patch else port.faces:
            distances = {curve: distance_to(curve, complex(x, y)) for curve in body.outline.curves}
            nearest, label = min(distances, key=distances.__getitem__), f"port{index}"
            if distances[nearest] > _ON_EDGE * max(body.size):
                raise InputError(f"port {port.name!r} has a point that is on no side wall of the body")
            if labels.setdefault(nearest, label) != label:
                raise InputError(f"port {port.name!r} shares a face with another, and each holds its whole face")
    return labels


def _solve(problem: Problem, basis: SectionBasis, depth: _Depth, modes: int) -> _Fields:
    fixed, *moving = (basis.on(f"port{index}") for index in range(len(problem.ports)))
    free = ~np.isin(basis.nodes, fixed)
    merges = plan([nodes[own] for nodes, own in zip(basis.nodes, free)], set(np.concatenate(moving).tolist()))
    rigid, spread = _port_columns(problem, basis, depth, moving)
    blocks, count = depth.blocks(problem.elasticity), len(moving) * len(Axis)
    flexibility, static = np.zeros((count, spread.shape[-1])), np.zeros_like(spread)
    by_port = np.arange(count).reshape(len(moving), len(Axis))
    sizes, at_ports, terms = [], [], []
    for parity, axes in enumerate((Axis.Z.in_plane, Axis.Z.out_of_plane)):
        unknowns, rows = depth.unknowns(parity), by_port[:, axes].ravel()
        loads = np.append(rows, [count + axis for axis in axes if axis in TRANSLATIONS])
        own = np.s_[:, unknowns[:, None], loads]
        half = _Half(basis, free, merges, blocks[:, :, unknowns[:, None], unknowns], rigid[own], spread[own])
        static[own], flexibility[rows[:, None], loads] = half.static, half.flexibility[: len(rows)]
        found, shapes = half.modal_basis(len(rows), modes)
        sizes.append(found.flexibilities)
        at_ports.append(np.eye(count)[:, rows] @ found.at_ports)
        terms += [(size, unknowns, shape) for size, shape in zip(found.flexibilities, np.moveaxis(shapes, -1, 0))]

    order = np.argsort(-np.concatenate(sizes), kind="stable")
    drawn = np.zeros((*static.shape[:2], min(len(terms), DRAWN_TERMS)))
    for index, (_, unknowns, shape) in enumerate(sorted(terms, key=lambda term: -term[0])[:DRAWN_TERMS]):
        drawn[:, unknowns, index] = shape
    static, drawn = (field.reshape(basis.count, 3, depth.degree + 1, field.shape[-1]) for field in (static, drawn))
    both = ModalBasis(np.concatenate(sizes)[order], np.hstack(at_ports)[:, order])
    return _Fields(flexibility[:, :count], flexibility[:, count:], both, static, drawn)


def _port_columns(problem: Problem, basis: SectionBasis, depth: _Depth, moving: list[Array]) -> tuple[Array, Array]:
    """Each is (node, unknown, load), for the ports' unit loads and then the three unit weights.

    The first is how the nodes of a rigid port follow it. The second has the nodal loads of a patch, or of a weight.
    """
    linear, rigid, spread = basis.linear_functions(), [], []
    for port, nodes in zip(problem.ports[1:], moving):
        motions = _rigid_motions(linear, port.origin, depth)
        rigid.append(motions * np.isin(np.arange(basis.count), nodes)[:, None, None])
        spread.append(np.zeros_like(motions))
        if port.patch:
            # Its tractions vary as rigid motions do, and are mixed so that each column has one unit resultant.
            middle = complex(*port.origin[:2])
            loads = _rigid_motions(basis.on_patch(middle - port.patch / 2, middle + port.patch / 2), port.origin, depth)
            spread[-1] = loads @ np.linalg.inv(np.einsum("nui,nuj->ij", motions, loads))
    weights = _rigid_motions(basis.mass(linear), ORIGIN, depth)[..., TRANSLATIONS]
    return np.concatenate([*rigid, 0 * weights], axis=-1), np.concatenate([*spread, weights], axis=-1)


def _rigid_motions(linear: Array, origin: Point3D, depth: _Depth) -> Array:
    """(node, unknown, 6): the six motions about `origin`, from the nodes' coefficients of 1, x and y."""
    rigid = np.zeros((len(linear), 3, depth.degree + 1, len(Axis)))
    slopes = (rigid_transfer(np.eye(3)) - np.eye(6))[:, :3]
    terms = np.array([rigid_transfer(np.negative(origin))[:3], slopes[0], slopes[1]])
    rigid[:, :, 0] = np.einsum("nt,tim->nim", linear, terms) * math.sqrt(depth.depth)
    rigid[:, :, 1] = linear[:, :1, None] * slopes[2] * math.sqrt(depth.depth**3 / 12)
    return rigid.reshape(len(linear), -1, len(Axis))


class _Half:
    """The problem of one parity. `rigid` and `spread` are its share of `_port_columns`."""

    def __init__(
        self, basis: SectionBasis, free: Array, merges: list[Merge], blocks: Array, rigid: Array, spread: Array
    ) -> None:
        size = blocks.shape[-1]

        def element(index: int) -> Array:
            integrals = basis.integrals[index][free[index]][:, free[index]]
            return np.asarray(integrals.reshape(-1, 9) @ blocks.reshape(9, -1)).reshape(
                *integrals.shape[:2], size, size
            )

        self._basis, self._shape, self._fixed = basis, (basis.count, size, -1), basis.nodes[~free]
        self._factor = Factor(merges, element, size)
        on_rigid = rigid.any(axis=(0, 1))
        self._rigid = rigid[self._factor.kept][..., on_rigid].reshape(-1, on_rigid.sum())
        self._compliance = np.linalg.inv(self._rigid.T @ self._factor.condensed @ self._rigid)
        self.static, motion = self._solve(spread, np.eye(rigid.shape[-1])[on_rigid])
        self.flexibility = np.einsum("nui,nuj->ij", spread, self.static, optimize=True)
        self.flexibility[on_rigid] = motion

    def _solve(self, loads: Array, port_loads: Array | float = 0.0) -> tuple[Array, Array]:
        """The nodes' displacements and the rigid ports' motions, under loads on each."""
        field, kept = loads.reshape(self._shape).copy(), self._factor.kept
        field[self._fixed] = 0
        self._factor.forward(field)
        motion = self._compliance @ (port_loads + self._rigid.T @ field[kept].reshape(len(self._rigid), -1))
        field[kept] = (self._rigid @ motion).reshape(-1, *field.shape[1:])
        self._factor.backward(field)
        return field.reshape(loads.shape), motion

    def modal_basis(self, port_loads: int, count: int) -> tuple[ModalBasis, Array]:
        """With its drawn terms as (node, unknown, term). The first `port_loads` of the loads are the ports'."""

        def solve(loads: Array) -> Array:
            return self._solve(loads)[0]

        def mass(columns: Array) -> Array:
            return self._basis.mass(columns.reshape(self._basis.count, -1)).reshape(columns.shape)

        static = self.static[..., :port_loads].reshape(-1, port_loads)
        noise = solve(mass(np.random.default_rng(0).standard_normal((len(static), NOISE)))) if count else static
        basis, terms = modal_basis(solve, mass, static, noise, count, SETTLED)
        return basis, terms.reshape(*self._shape[:2], terms.shape[1])
