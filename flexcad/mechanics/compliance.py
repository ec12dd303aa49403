"""The compliance of a part's ports, and the linear statics that follow from it, whichever solver found it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..geometry.axes import Axis, Point3D
from ..geometry.ports import Freedom, PortVector, freedoms, port_index
from ..geometry.rigid import rigid_transfer
from ..inputs.arrays import Array, Numbers
from .attachments import Spring, port_masses, unit_loads
from .load_case import LoadCase


@dataclass(frozen=True)
class Equilibrium:
    """A linear solution for one load case."""

    motion: PortVector  # at the case's points
    applied: PortVector  # the loads there, with those that the prescribed motions take
    loads: PortVector  # the same loads and those of the payloads and the springs, at the ports' origins
    weight: Array = field(default_factory=lambda: np.zeros(3), kw_only=True)  # the part's own, in N/mm³
    pushes: Array = field(default_factory=lambda: np.zeros(0), kw_only=True)  # the force in each spring

    @property
    def all_loads(self) -> Array:
        """`loads`, port after port, and then `weight`."""
        return np.concatenate([self.loads.flat, self.weight])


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

    def sprung(self, springs: Sequence[Spring]) -> "Compliance":
        """With these on its ports: C' = C - C·D·(Dᵀ·C·D + 1/k)⁻¹·Dᵀ·C, where D has their unit loads as columns."""
        pushes = unit_loads(springs, self.origins)
        moved = self.matrix @ pushes
        in_series = pushes.T @ moved + np.diag([1 / spring.stiffness for spring in springs])
        return Compliance(self.origins, self.matrix - moved @ np.linalg.solve(in_series, moved.T))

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

    def restraints(self, case: LoadCase) -> tuple[Array, Array]:
        """D, with a column of loads for each prescribed motion and then each elastic spring; and 1/k for each."""
        elastic = [spring for spring in case.springs if spring.stiffness]
        along = np.hstack([self._transfer(case.at)[self._rows(case.motions)].T, unit_loads(elastic, self.origins)])
        return along, np.diag([0.0] * len(case.motions) + [1 / spring.stiffness for spring in elastic])

    def equilibrium(self, case: LoadCase, weight: Array | None = None, sag: Array | None = None) -> Equilibrium:
        """u = C·f + `sag`, which is the ports' motion under the part's own `weight`.

        By the force method. Each prescribed motion and each spring takes an unknown force x along a column of D, so
        that (Dᵀ·C·D + 1/k)·x makes up what the other loads leave it short of its place.
        """
        transfer, held = self._transfer(case.at), self._rows(case.motions)
        applied = PortVector.of(self.ports, case.forces).flat
        along, pushes = unit_loads(case.springs, self.origins), np.array([each.force for each in case.springs], float)
        loads = transfer.T @ applied + along @ pushes
        if case.payloads:
            loads += (port_masses(case.payloads, self.origins)[..., : Axis.RX] @ case.gravity).ravel()
        sagged = 0.0 if sag is None else sag

        elastic = [index for index, spring in enumerate(case.springs) if spring.stiffness]
        unknown, own = self.restraints(case)
        shortfall = [*case.motions.values(), *[0.0] * len(elastic)] - unknown.T @ (self.matrix @ loads + sagged)
        forces = np.linalg.solve(unknown.T @ self.matrix @ unknown + own, shortfall)
        applied[held] += forces[: len(held)]
        pushes[elastic] += forces[len(held) :]
        loads += unknown @ forces

        vectors = transfer @ (self.matrix @ loads + sagged), applied, loads
        on_ports = [PortVector(self.ports, vector.reshape(-1, len(Axis))) for vector in vectors]
        return Equilibrium(*on_ports, weight=np.zeros(3) if weight is None else weight, pushes=pushes)
