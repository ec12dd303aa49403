"""The compliance of a part's ports, and the linear statics that follow from it, whichever solver found it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from ..geometry.axes import Axis, Point3D
from ..geometry.ports import Freedom, PortVector, freedoms, port_index
from ..geometry.rigid import rigid_transfer
from ..inputs.arrays import Array, Numbers
from .load_case import LoadCase


@dataclass(frozen=True)
class Equilibrium:
    """A linear solution for one load case."""

    motion: PortVector  # at the case's points
    applied: PortVector  # the loads there, with those that the prescribed motions take
    loads: PortVector  # the same loads, moved to the ports' origins


@dataclass(frozen=True)
class Compliance:
    """C in u = C·f, for the moving ports at their `origins`. Rows run port by port, and within each from x to rz."""

    origins: Mapping[str, Point3D]
    matrix: Array  # (..., port · 6, port · 6); a leading axis runs over the designs of a sweep

    @property
    def ports(self) -> tuple[str, ...]:
        return tuple(self.origins)

    def _rows(self, wanted: Iterable[Freedom]) -> Array:
        ports = self.ports
        return np.array([port_index(ports, port) * len(Axis) + axis for port, axis in wanted], int)

    def __getitem__(self, pair: tuple[Freedom, Freedom]) -> Numbers:
        """The motion of the first under a unit load on the second."""
        row, column = self._rows(pair)
        return self.matrix[..., row, column][()]

    def among(self, wanted: Iterable[Freedom]) -> Array:
        """The rows and columns of these alone."""
        rows = self._rows(wanted)
        return self.matrix[..., rows[:, None], rows]

    def stiffness(self, freedom: Freedom) -> Numbers:
        """k = 1 / C_ii: along one axis, with the others free."""
        return 1 / self[freedom, freedom]

    def holding(self, held: Iterable[Freedom]) -> "Compliance":
        """With these held still: C' = C - C_:h · C_hh⁻¹ · C_h:, by the force method (Przemieniecki, 1968)."""
        rows, matrix = self._rows(held), self.matrix
        reactions = np.linalg.solve(matrix[rows[:, None], rows], matrix[rows])
        return Compliance(self.origins, matrix - matrix[:, rows] @ reactions)

    def _transfer(self, points: Mapping[str, Point3D]) -> Array:
        transfer = np.eye(self.matrix.shape[-1])
        for port, point in points.items():
            rows = self._rows(freedoms(port))
            transfer[rows[:, None], rows] = rigid_transfer(np.subtract(point, self.origins[port]))
        return transfer

    def at(self, points: Mapping[str, Point3D]) -> "Compliance":
        """At other points that these ports carry: C' = T·C·Tᵀ."""
        transfer = self._transfer(points)
        return Compliance({**self.origins, **points}, transfer @ self.matrix @ transfer.T)

    def equilibrium(self, case: LoadCase) -> Equilibrium:
        """u = C·f, where the prescribed motions u_h take the loads f_h = C_hh⁻¹ · (u_h - C_h: · f_given)."""
        matrix = self.at(case.at).matrix if case.at else self.matrix
        applied, held = PortVector.of(self.ports, case.forces).flat, self._rows(case.motions)
        shortfall = np.array(list(case.motions.values())) - matrix[held] @ applied
        applied[held] = np.linalg.solve(matrix[held[:, None], held], shortfall)
        loads = self._transfer(case.at).T @ applied if case.at else applied
        vectors = matrix @ applied, applied, loads
        return Equilibrium(*(PortVector(self.ports, vector.reshape(-1, len(Axis))) for vector in vectors))
