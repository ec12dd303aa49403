"""A solved part: its `Solution`, and what buckling asks of it. A field is a flat array of its unknowns.

It is solved along its mesh's own axes, and its answers are turned to the part's.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ..geometry.axes import Axis
from ..inputs.arrays import Array
from ..mechanics.vibration import DRAWN_TERMS, ModalBasis, Operator
from .problem import Solution, Surface
from .quadrature import Quadrature, stress
from .refinement import Refinement
from .sampling import Samples


class Solid(ABC):
    def __init__(self, refined: Refinement, samples: Sequence[Samples]) -> None:
        self._problem, self._placement, self._space = refined.problem, refined.placement, refined.space.whole
        self._samples, self._subproblems = samples, refined.subproblems
        count = len(Axis) * (len(self._problem.ports) - 1)
        # From loads along the part's axes to the same along the mesh's: the ports', and then the weights.
        self._turn = turn = np.kron(np.eye(count // 3 + 1), self._placement.axes)
        flexibility = np.zeros_like(turn)
        self.static = np.zeros((3 * len(self._space), len(turn)))  # under the unit loads and weights
        for each in self._subproblems:
            flexibility[each.loads[:, None], each.loads] = each.flexibility
            self.static += each.to_whole(each.static, each.load_parities) @ turn[each.loads]
        flexibility, bases = turn.T @ flexibility @ turn, refined.modal_bases()
        for each in () if self._problem.loaded else self._subproblems:
            each.forget_factor()

        sizes = np.concatenate([each.modal.flexibilities for each in bases])
        at_ports = np.hstack([turn[each.subproblem.on_ports, :count].T @ each.modal.at_ports for each in bases])
        owners = [(each, column) for each in bases for column in range(len(each.modal.flexibilities))]
        order = np.argsort(-sizes, kind="stable")
        shapes = np.zeros((len(self.static), min(len(order), DRAWN_TERMS)))
        for shape, (each, column) in zip(shapes.T, (owners[index] for index in order)):
            shape[:] = each.subproblem.unknowns.to_whole(each.parity) @ each.terms[:, column]
        self.solution = Solution(
            flexibility[:count, :count],
            flexibility[:count, count:],
            ModalBasis(sizes[order], at_ports[:, order]),
            self._surface(self._fields(self.static), self._displacements(shapes)).placed(self._placement),
            refined.effort,
            self._in_anchors(turn[:, :count]) if self._problem.bond else None,
        )

    def _in_anchors(self, loads: Array) -> Array:
        (solved,) = self._subproblems
        energies = solved.energies(solved.static @ loads[solved.loads])
        return np.asarray(energies[self._space.mesh.bonded].sum(axis=0) / energies.sum(axis=0))

    @abstractmethod
    def _surface(self, static: Array, terms: Array) -> Surface:
        """Along the mesh's axes, from the fields (term, component, load) and the drawn terms' displacements."""

    def _fields(self, columns: Array) -> Array:
        return columns.reshape(len(self._space), 3, columns.shape[-1])

    def _displacements(self, columns: Array) -> Array:
        fields = self._fields(columns)
        return np.concatenate([each.displacement(fields) for each in self._samples])

    def displacement(self, field: Array) -> Array:
        """(point, 3), on the solution's surface."""
        return np.asarray(self._displacements(field[:, None])[..., 0] @ self._placement.axes.astype(np.float32))

    def solve(self, loads: Array) -> Array:
        """With the ports free."""
        field = np.zeros_like(loads)
        for each in self._subproblems:
            images = [each.unknowns.to_whole(parity) for parity in each.parities]
            found = each.solve(np.column_stack([own.T @ loads for own in images]), each.parities)
            field += sum(own @ vector for own, vector in zip(images, found.T))
        return field

    @cached_property
    def _points(self) -> Quadrature:
        return Quadrature(self._space)

    def stressed(self, loads: Array) -> tuple[Operator, Array]:
        """Under this mix of the `static` loads: what applies K_G, and Σ r·fᵀ over the forces on each port's faces."""
        space, points, axes = self._space, self._points, self._placement.axes
        stresses = stress(self._problem.elasticity, points.gradient((self.static @ loads).reshape(-1, 3)))
        on_terms = points.loads(stresses)
        for each in self._subproblems:
            spread = each.spread / each.unknowns.copies[:, None]
            mix = (self._turn @ loads)[each.loads[each.rigid :]]
            on_terms -= (each.to_whole(spread, each.load_parities[each.rigid :]) @ mix).reshape(-1, 3)
        dyads = [
            space.place(self._placement.to_local(port.origin), space.port == index)[1].T @ on_terms[space.port == index]
            for index, port in enumerate(self._problem.ports[1:], 1)
        ]

        return points.geometric(stresses), axes.T @ dyads @ axes
