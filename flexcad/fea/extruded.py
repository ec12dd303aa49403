"""3-D elasticity of an extrusion: curved triangles on the outline, Legendre polynomials through the depth.

The stiffness is a sum of Kronecker products of nine scalar 2-D matrices with small dense ones. The part is
symmetric about z = 0, so it splits by parity into an in-plane and an out-of-plane problem.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre

from ..geometry.axes import Axis
from ..geometry.bodies import Extrusion
from ..geometry.curves import Curve
from ..geometry.outline import distance_to
from ..geometry.rigid import rigid_transfer
from ..inputs.arrays import Array
from ..inputs.errors import InputError
from ..mechanics.vibration import lowest_eigenvalues
from .problem import Problem, Solution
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


def solve(problem: Problem, body: Extrusion) -> Solution:
    """Solves twice on one mesh, the second time with higher polynomials in the plane and through the depth."""
    walls = WallThickness(body.outline)
    labels = _port_curves(problem, body)
    mesh = section_mesh(body.outline, walls, labels)
    # Wide necks have boundary layers at their side faces, which polynomials resolve as the degree squared.
    degree = math.ceil(3.8 + 0.6 * math.sqrt(body.depth / walls.thinnest)) + 2 * problem.refinement
    order = _ORDER + problem.refinement
    coarse, _, _ = _solve(problem, SectionBasis(mesh, order - 1), _Depth(body.depth, degree - 2), modes=0)
    basis, depth = SectionBasis(mesh, order), _Depth(body.depth, degree)
    compliance, field, eigenvalues = _solve(problem, basis, depth, problem.modes)
    levels = body.depth / 2 * np.cos(np.linspace(np.pi, 0, 2 * degree + 1))
    surface = sample_surface(basis, levels, depth.tabulate(levels), field, problem.elasticity, walls, list(labels))
    return Solution(compliance, coarse, eigenvalues, field[..., 0].size, surface)


def _port_curves(problem: Problem, body: Extrusion) -> dict[Curve, str]:
    labels: dict[Curve, str] = {}
    for index, port in enumerate(problem.ports):
        for x, y, _ in port.faces:
            distances = {curve: distance_to(curve, complex(x, y)) for curve in body.outline.curves}
            nearest, label = min(distances, key=distances.__getitem__), f"port{index}"
            if distances[nearest] > _ON_EDGE * max(body.size):
                raise InputError(f"port {port.name!r} has a point that is on no side wall of the body")
            if labels.setdefault(nearest, label) != label:
                raise InputError(f"port {port.name!r} shares a face with another, and each holds its whole face")
    return labels


def _solve(problem: Problem, basis: SectionBasis, depth: _Depth, modes: int) -> tuple[Array, Array, Array]:
    """The compliance, the displacements (node, component, degree, load) and the lowest eigenvalues."""
    fixed, *moving = (basis.on(f"port{index}") for index in range(len(problem.ports)))
    free = ~np.isin(basis.nodes, fixed)
    merges = plan([nodes[own] for nodes, own in zip(basis.nodes, free)], set(np.concatenate(moving).tolist()))
    rigid = _rigid_motions(problem, basis, depth, moving)
    blocks = depth.blocks(problem.elasticity)
    compliance, field, eigenvalues = np.zeros((rigid.shape[-1],) * 2), np.zeros_like(rigid), []
    by_port = np.arange(len(compliance)).reshape(len(moving), len(Axis))
    for parity, axes in enumerate((Axis.Z.in_plane, Axis.Z.out_of_plane)):
        unknowns = depth.unknowns(parity)
        loads = by_port[:, axes].ravel()
        half = _Half(basis, free, merges, blocks[:, :, unknowns[:, None], unknowns], rigid[:, unknowns[:, None], loads])
        compliance[loads[:, None], loads] = half.compliance
        field[:, unknowns[:, None], loads] = static = half.static()
        if modes:
            eigenvalues += half.eigenvalues(static, modes, fixed).tolist()
    return compliance, field.reshape(basis.count, 3, depth.degree + 1, -1), np.sort(eigenvalues)[:modes]


def _rigid_motions(problem: Problem, basis: SectionBasis, depth: _Depth, moving: list[Array]) -> Array:
    """(node, unknown, load): how the nodes on the ports follow each port's six motions."""
    linear = basis.linear_functions()
    rigid = np.zeros((basis.count, 3, depth.degree + 1, len(moving), len(Axis)))
    slopes = (rigid_transfer(np.eye(3)) - np.eye(6))[:, :3]
    for index, (port, nodes) in enumerate(zip(problem.ports[1:], moving)):
        terms = np.array([rigid_transfer(np.negative(port.origin))[:3], slopes[0], slopes[1]])
        rigid[nodes, :, 0, index] = np.einsum("nt,tim->nim", linear[nodes], terms) * math.sqrt(depth.depth)
        rigid[nodes, :, 1, index] = linear[nodes, :1, None] * slopes[2] * math.sqrt(depth.depth**3 / 12)
    return rigid.reshape(basis.count, -1, len(moving) * len(Axis))


class _Half:
    """The problem of one parity."""

    def __init__(self, basis: SectionBasis, free: Array, merges: list[Merge], blocks: Array, rigid: Array) -> None:
        size = blocks.shape[-1]

        def element(index: int) -> Array:
            integrals = basis.integrals[index][free[index]][:, free[index]]
            return np.asarray(integrals.reshape(-1, 9) @ blocks.reshape(9, -1)).reshape(
                *integrals.shape[:2], size, size
            )

        self._basis, self._shape = basis, (basis.count, size, -1)
        self._factor = Factor(merges, element, size)
        self._rigid = rigid[self._factor.kept].reshape(-1, rigid.shape[-1])
        self.compliance = np.linalg.inv(self._rigid.T @ self._factor.condensed @ self._rigid)

    def static(self) -> Array:
        """The displacements under a unit load on each port."""
        loads = len(self.compliance)
        return self._finish(np.zeros((*self._shape[:2], loads)), np.eye(loads))

    def _finish(self, field: Array, port_loads: Array) -> Array:
        field[self._factor.kept] = (self._rigid @ self.compliance @ port_loads).reshape(-1, *field.shape[1:])
        self._factor.backward(field)
        return field

    def eigenvalues(self, static: Array, count: int, fixed: Array) -> Array:
        def solve(loads: Array) -> Array:
            field = loads.reshape(self._shape).copy()
            field[fixed] = 0
            self._factor.forward(field)
            port_loads = self._rigid.T @ field[self._factor.kept].reshape(len(self._rigid), -1)
            return self._finish(field, port_loads).reshape(loads.shape)

        def mass(columns: Array) -> Array:
            return self._basis.mass(columns.reshape(self._basis.count, -1)).reshape(columns.shape)

        # Port loads miss a mode in which the ports stand still; random loads don't.
        start = static.reshape(-1, static.shape[-1])
        noise = solve(mass(np.random.default_rng(0).standard_normal((len(start), count))))
        return lowest_eigenvalues(solve, mass, np.hstack([start, noise]), count)
