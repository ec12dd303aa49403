"""3-D elasticity of a cut tube or a free form, on curved high-order tetrahedra."""

from functools import cached_property
from typing import Any

import ngsolve
import numpy as np

from ..geometry.axes import Axis
from ..geometry.bodies import CutTube, FreeForm
from ..geometry.rigid import rigid_transfer
from ..inputs.arrays import Array
from ..inputs.materials import to_voigt
from ..mechanics.vibration import ModalBasis, Operator, modal_basis
from .free_form_mesh import FEW, free_form_mesh
from .problem import NOISE, SETTLED, Problem, Solution, Surface
from .sampling import PORT_REACH, corner_reach, lattice, near, stress_of
from .tube_mesh import sharp_edges, tube_mesh

_ORDER = 4
_AT_CREASES = 1.5  # at a sharp inside edge the error falls as about 1/order², so more is left than the last step


class Tetrahedral:
    """A `Solid`. It is solved twice on one mesh, the second time one order higher."""

    def __init__(self, problem: Problem, body: CutTube | FreeForm) -> None:
        mesh = tube_mesh(body, problem.ports) if isinstance(body, CutTube) else free_form_mesh(body, problem.ports)
        order = _ORDER + problem.refinement - (isinstance(body, FreeForm) and mesh.ne > FEW)

        def solved(order: int) -> _Model:
            if isinstance(body, FreeForm):  # an element that is curved beyond its order can't turn without strain
                mesh.Curve(order)
            return _Model(problem, mesh, order)

        with ngsolve.TaskManager():
            coarse = solved(max(order - 1, 1)).compliance
            self._model = model = solved(order)
            self._weights, (basis, terms) = model.weights(), model.modal_basis(problem.modes)
            self.static = np.hstack([model.static, model.solve(self._weights)])
            surface = _surface(model, problem, body, self.static, terms)
        caution = _AT_CREASES if isinstance(body, FreeForm) and len(body.walls.creases) else 1.0
        self.solution = Solution(
            model.compliance, coarse, model.static.T @ self._weights, basis, len(self.static), surface, caution
        )

    def solve(self, loads: Array) -> Array:
        with ngsolve.TaskManager():
            return self._model.solve(loads)

    def stressed(self, loads: Array) -> tuple[Operator, Array]:
        """K_G is ∫ ∇v·σ·∇u, the same for each component."""
        model, field = self._model, self.static @ loads
        with ngsolve.TaskManager():
            geometric = model.geometric_stiffness(field)
            on_nodes = (model.forces(field[:, None])[:, 0] - self._weights @ loads[-3:]).reshape(3, -1)
        return geometric, np.array([arms @ on_nodes.T for arms in model.arms])

    def displacement(self, field: Array) -> Array:
        """(point, 3), on the solution's surface."""
        self._model.field.vec.FV().NumPy()[:] = field
        return np.asarray(self._model.field(_on_faces(self._model, lattice(2)[0][:, :2])), np.float32)


class _Model:
    def __init__(self, problem: Problem, mesh: Any, order: int) -> None:
        self.space = ngsolve.VectorH1(mesh, order=order, dirichlet="port.*")
        self.field = ngsolve.GridFunction(self.space)
        trial, test = self.space.TnT()
        self._elasticity = elasticity = ngsolve.CF(tuple(to_voigt(problem.elasticity).flat), dims=(6, 6))
        energy = ((elasticity * _strain(trial)) * _strain(test)).Compile()
        self._stiffness = ngsolve.BilinearForm(energy * ngsolve.dx(bonus_intorder=1), symmetric=True).Assemble().mat
        free = self.space.FreeDofs() & ~self.space.GetDofs(mesh.Materials("port.*"))
        self._inverse = self._stiffness.Inverse(free, inverse="sparsecholesky")
        lifts = np.hstack(
            [self._rigid(f"port{index}", port.origin) for index, port in enumerate(problem.ports) if index]
        )
        # (port, 3, node): each port's arms from its origin, on its own faces. A turn about z moves them by (-y, x).
        turned = lifts.reshape(3, -1, len(problem.ports) - 1, len(Axis))
        arms = [turned[Axis.Y, ..., Axis.RZ], -turned[Axis.X, ..., Axis.RZ], turned[Axis.X, ..., Axis.RY]]
        self.arms = np.transpose(arms, (2, 0, 1))
        self._shapes = lifts - self._times(self._inverse, self._times(self._stiffness, lifts))
        self.compliance = np.linalg.inv(self._shapes.T @ self._times(self._stiffness, self._shapes))
        self.static = self._shapes @ self.compliance

    def _rigid(self, label: str, origin: tuple[float, ...]) -> Array:
        """(unknown, 6): a port's rigid motions, zero everywhere else."""
        arm = [place - start for place, start in zip((ngsolve.x, ngsolve.y, ngsolve.z), origin)]
        slopes, columns = rigid_transfer(np.eye(3)) - np.eye(6), []
        mesh = self.space.mesh
        boxed = np.array(list(self.space.GetDofs(mesh.Materials(label))))
        for motion in range(6):
            formula = [
                float(row == motion) + sum(arm[k] * slopes[k, row, motion] for k in range(3)) for row in range(3)
            ]
            self.field.Set(ngsolve.CF(tuple(formula)), definedon=mesh.Boundaries(label))
            columns.append(self.field.vec.FV().NumPy().copy())
            if boxed.any():
                self.field.Set(ngsolve.CF(tuple(formula)), definedon=mesh.Materials(label))
                columns[-1][boxed] = self.field.vec.FV().NumPy()[boxed]
        return np.stack(columns, axis=1)

    def _times(self, matrix: Any, columns: Array) -> Array:
        source, target, products = self.field.vec, self.field.vec.CreateVector(), np.empty_like(columns)
        for index, column in enumerate(columns.T):
            source.FV().NumPy()[:] = column
            target.data = matrix * source
            products[:, index] = target.FV().NumPy()
        return products

    def forces(self, fields: Array) -> Array:
        return self._times(self._stiffness, fields)

    def geometric_stiffness(self, field: Array) -> Operator:
        self.field.vec.FV().NumPy()[:] = field
        xx, yy, zz, yz, xz, xy = ((self._elasticity * _strain(self.field))[index] for index in range(6))
        stress = ngsolve.CF((xx, xy, xz, xy, yy, yz, xz, yz, zz), dims=(3, 3))
        trial, test = self.space.components[0].TnT()
        energy = ((stress * ngsolve.grad(trial)) * ngsolve.grad(test)).Compile()
        matrix = ngsolve.BilinearForm(energy * ngsolve.dx(bonus_intorder=1), symmetric=True).Assemble().mat
        source, target = matrix.CreateColVector(), matrix.CreateColVector()

        def times(flat: Array) -> Array:
            loads = np.empty_like(flat).reshape(3, -1)
            for component, values in zip(loads, flat.reshape(3, -1)):
                source.FV().NumPy()[:] = values
                target.data = matrix * source
                component[:] = target.FV().NumPy()
            return loads.ravel()

        return times

    @cached_property
    def _mass_matrix(self) -> Any:
        trial, test = self.space.TnT()
        return ngsolve.BilinearForm(trial * test * ngsolve.dx, symmetric=True).Assemble().mat

    def _mass(self, columns: Array) -> Array:
        return self._times(self._mass_matrix, columns)

    def solve(self, loads: Array) -> Array:
        return np.asarray(self._times(self._inverse, loads) + self.static @ (self._shapes.T @ loads))

    def weights(self) -> Array:
        """(unknown, 3): the loads of a unit weight along each axis, which are M times a unit shift."""
        # Each component's unknowns start with its vertices', and the higher orders add nothing to a constant.
        at_vertices = np.arange(self.space.ndof // 3) < self.space.mesh.nv
        return self._mass(np.kron(np.eye(3), at_vertices[:, None]))

    def modal_basis(self, count: int) -> tuple[ModalBasis, Array]:
        noise = np.random.default_rng(0).standard_normal((len(self.static), NOISE if count else 0))
        return modal_basis(self.solve, self._mass, self.static, self.solve(self._mass(noise)), count, SETTLED)


def _strain(displacement: Any) -> Any:
    slope = ngsolve.Grad(displacement)
    shears = (slope[1, 2] + slope[2, 1], slope[0, 2] + slope[2, 0], slope[0, 1] + slope[1, 0])
    return ngsolve.CF((slope[0, 0], slope[1, 1], slope[2, 2], *shears))


def _on_faces(model: _Model, points: Array) -> Any:
    rule = ngsolve.IntegrationRule(list(map(tuple, points)), [1.0] * len(points))
    return model.space.mesh.MapToAllElements(rule, ngsolve.BND)


def _surface(model: _Model, problem: Problem, body: CutTube | FreeForm, fields: Array, terms: Array) -> Surface:
    weights, facets = lattice(2)
    mapped, inset = (_on_faces(model, rule) for rule in (weights[:, :2], weights[:, :2] / 2 + 1 / 6))
    points, slope = ngsolve.CF((ngsolve.x, ngsolve.y, ngsolve.z))(mapped), ngsolve.Grad(model.field)
    displacement, stress = [], []
    for column in fields.T:
        model.field.vec.FV().NumPy()[:] = column
        displacement.append(model.field(mapped))
        edge, inner = (
            stress_of(ngsolve.BoundaryFromVolumeCF(slope)(where), problem.elasticity) for where in (mapped, inset)
        )
        # At the corner of a thin element the strain can be far off, which shows as a jump from just inside it.
        stress.append(
            np.where(
                np.linalg.norm(edge, axis=1, keepdims=True) < 1.25 * np.linalg.norm(inner, axis=1, keepdims=True),
                edge,
                inner,
            )
        )
    drawn = np.zeros((len(points), 3, terms.shape[1]), np.float32)
    for index, column in enumerate(terms.T):
        model.field.vec.FV().NumPy()[:] = column
        drawn[..., index] = model.field(mapped)
    jacobians = ngsolve.BoundaryFromVolumeCF(ngsolve.specialcf.JacobianMatrix(3))(mapped).reshape(-1, 3, 3)
    flatness = np.linalg.cond(jacobians)
    if isinstance(body, CutTube):
        near_corner, near_port = near(points, *sharp_edges(body)), abs(points[:, 2]) > 0.49 * body.length
    else:
        from scipy.spatial import KDTree

        walls = body.walls
        on_port = model.space.mesh.BoundaryCF({"port.*": 1}, default=0)(mapped).ravel() > 0
        reaches = [
            corner_reach(own, np.linalg.norm(walls.points - ends.mean(axis=0), axis=1), walls.thickness)
            for ends, own in zip(walls.creases, walls.crease_thickness)
        ]
        near_corner = near(points, walls.creases[:, 0], walls.creases[:, 1], np.array(reaches))
        near_port = KDTree(points[on_port]).query(points)[0] < PORT_REACH * walls.thinnest
    return Surface(
        points=points,
        triangles=(facets + np.arange(0, len(points), len(weights))[:, None, None]).reshape(-1, 3),
        displacement=np.stack(displacement, axis=-1).astype(np.float32),
        stress=np.concatenate(stress, axis=-1).astype(np.float32),
        near_corner=near_corner,
        unreliable=near_port | (flatness > 20 * np.median(flatness)),
        terms=drawn,
    )
