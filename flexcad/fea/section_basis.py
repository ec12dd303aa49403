"""NGSolve's shape functions on a curved triangle mesh, tabulated as arrays."""

from typing import Any

import ngsolve
import numpy as np

from ..inputs.arrays import Array

_PATCH_ORDER = 40  # of the quadrature, for a patch that may be a tenth of an element


class SectionBasis:
    """Continuous scalar polynomials of one order. A "node" is one of their coefficients."""

    def __init__(self, mesh: Any, order: int) -> None:
        mesh.Curve(order)
        self.mesh, self._order = mesh, order
        self._space = ngsolve.H1(mesh, order=order)
        self.count: int = self._space.ndof
        self.nodes = np.array([element.dofs for element in self._space.Elements()])
        self.elastic = np.array([not element.mat.startswith("port") for element in mesh.Elements(ngsolve.VOL)])
        shapes, weights = self.quadrature(2)
        weights = weights[:, None, None]
        left, right = ((shapes.transpose(0, 3, 2, 1) * weights)[:, :, None], shapes.transpose(0, 3, 1, 2)[:, None])
        # (element, node, node, a, b): the nine integrals of ∂a φi · ∂b φj, where the third "∂" does nothing.
        self.integrals = np.ascontiguousarray((left @ right).transpose(0, 3, 4, 1, 2))

    def quadrature(self, bonus: int = 0) -> tuple[Array, Array]:
        """The shapes as `tabulate` gives them, and the weights (element, point), of a rule for their products."""
        self.mesh.Curve(self._order)  # which a basis of another order may have changed
        rule = ngsolve.IntegrationRule(ngsolve.TRIG, 2 * self._order + bonus)
        jacobian = ngsolve.Det(ngsolve.specialcf.JacobianMatrix(2))(self.mesh.MapToAllElements(rule, ngsolve.VOL))
        return self.tabulate(rule), abs(jacobian).reshape(self.mesh.ne, -1) * np.array(rule.weights)

    def containing(self, coarse: "SectionBasis") -> Array:
        """(element, node, coarse node): the shape functions of a lower order, as sums of these."""
        rule = ngsolve.IntegrationRule(ngsolve.TRIG, 2 * self._order)
        return np.asarray(np.linalg.pinv(self.tabulate(rule)[..., 2]) @ coarse.tabulate(rule)[..., 2])

    def gathered(self, local: Array) -> Array:
        """(node, ...): the sums of what each element has on each of its nodes, as (element · node, ...)."""
        width = local[0].size
        places = self.nodes.reshape(-1, 1) * width + np.arange(width)
        return np.bincount(places.ravel(), local.ravel(), self.count * width).reshape(self.count, *local.shape[1:])

    def tabulate(self, rule: Any) -> Array:
        """(element, point, node, 3): each shape function's slopes in x and y, and its value."""
        # On the broken space one evaluation gives the same local shape function in every element.
        shape = ngsolve.GridFunction(ngsolve.Discontinuous(self._space))
        both = ngsolve.CF((ngsolve.grad(shape), shape))
        points = self.mesh.MapToAllElements(rule, ngsolve.VOL)
        coefficients = shape.vec.FV().NumPy().reshape(self.nodes.shape)
        tables = []
        for node in np.eye(self.nodes.shape[1]):
            coefficients[:] = node
            tables.append(both(points).reshape(len(self.nodes), -1, 3))
        return np.stack(tables, axis=2)

    def on(self, label: str) -> Array:
        """The nodes of the edges and the areas with this label."""
        regions = self.mesh.Boundaries(label), self.mesh.Materials(label)
        return np.flatnonzero(list(self._space.GetDofs(regions[0]) | self._space.GetDofs(regions[1])))

    def linear_functions(self) -> Array:
        """(node, 3): the coefficients of 1, x and y."""
        function = ngsolve.GridFunction(self._space)
        columns = []
        for formula in (ngsolve.CF(1), ngsolve.x, ngsolve.y):
            function.Set(formula)
            columns.append(function.vec.FV().NumPy().copy())
        return np.stack(columns, axis=1)

    def on_patch(self, start: complex, end: complex) -> Array:
        """(node, 3): each shape function's integral times 1, x and y, along a straight stretch of the outline.

        Its weight tapers to nothing at the ends, which need not be at vertices.
        """
        middle, per_half = (start + end) / 2, 2 / (end - start)
        x, y = ngsolve.x - middle.real, ngsolve.y - middle.imag
        along, across = x * per_half.real - y * per_half.imag, x * per_half.imag + y * per_half.real
        taper = 1 - along**8 - (1e3 * across) ** 2
        weighted = ngsolve.IfPos(taper, taper, 0) * self._space.TestFunction()
        edges = ngsolve.ds(bonus_intorder=_PATCH_ORDER)
        forms = [ngsolve.LinearForm(term * weighted * edges).Assemble() for term in (1, ngsolve.x, ngsolve.y)]
        return np.stack([form.vec.FV().NumPy().copy() for form in forms], axis=1)

    def mass(self, field: Array) -> Array:
        """The mass matrix at unit density, times (node, case)."""
        loads = np.zeros_like(field)
        products = self.integrals[..., 2, 2] @ field[self.nodes]
        for nodes, product in zip(self.nodes, products):
            loads[nodes] += product
        return loads
