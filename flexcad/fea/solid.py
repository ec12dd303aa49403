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
        self._problem, self._placement, self._space = refined.problem, refined.placement, refined.space
        self._samples, self._halves = samples, refined.halves
        count = len(Axis) * (len(self._problem.ports) - 1)
        # From loads along the part's axes to the same along the mesh's: the ports', and then the weights.
        self._turn = turn = np.kron(np.eye(count // 3 + 1), self._placement.axes)
        flexibility, self.static = np.zeros_like(turn), np.zeros((3 * len(self._space), len(turn)))
        sizes, at_ports, drawn = [], [], []
        for half, (basis, terms) in zip(self._halves, refined.modal_bases()):
            flexibility[half.loads[:, None], half.loads] = half.flexibility
            self.static[half.unknowns.places] = half.static @ turn[half.loads]  # under the unit loads and weights
            sizes.append(basis.flexibilities)
            at_ports.append(turn[half.on_ports, :count].T @ basis.at_ports)
            drawn += [(size, half.unknowns.places, term) for size, term in zip(basis.flexibilities, terms.T)]
            if not self._problem.loaded:
                del half.factor  # which takes most of the memory

        shapes = np.zeros((len(self.static), min(len(drawn), DRAWN_TERMS)))
        for shape, (_, places, term) in zip(shapes.T, sorted(drawn, key=lambda each: -each[0])):
            shape[places] = term
        order, flexibility = np.argsort(-np.concatenate(sizes), kind="stable"), turn.T @ flexibility @ turn
        self.solution = Solution(
            flexibility[:count, :count],
            flexibility[:count, count:],
            ModalBasis(np.concatenate(sizes)[order], np.hstack(at_ports)[:, order]),
            self._surface(self._fields(self.static), self._displacements(shapes)).placed(self._placement),
            refined.effort,
        )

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
        fields = np.zeros_like(loads)
        for half in self._halves:
            fields[half.unknowns.places] = half.solve(loads[half.unknowns.places])
        return fields

    @cached_property
    def _points(self) -> Quadrature:
        return Quadrature(self._space)

    def stressed(self, loads: Array) -> tuple[Operator, Array]:
        """Under this mix of the `static` loads: what applies K_G, and Σ r·fᵀ over the forces on each port's faces."""
        space, points, axes = self._space, self._points, self._placement.axes
        stresses = stress(self._problem.elasticity, points.gradient((self.static @ loads).reshape(-1, 3)))
        on_terms = points.loads(stresses)
        for half in self._halves:
            on_terms.flat[half.unknowns.places] -= half.spread @ (self._turn @ loads)[half.loads[half.rigid :]]
        dyads = [
            space.place(self._placement.to_local(port.origin), space.port == index)[1].T @ on_terms[space.port == index]
            for index, port in enumerate(self._problem.ports[1:], 1)
        ]

        return points.geometric(stresses), axes.T @ dyads @ axes
