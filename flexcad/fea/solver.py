"""The finite elements, as a `Solver`."""

from collections.abc import Sequence

import numpy as np

from ..geometry.ports import Port, moving_origins
from ..inputs.arrays import Array
from ..mechanics.attachments import RigidBody, Spring
from ..mechanics.compliance import Compliance
from ..mechanics.load_case import LoadCase
from ..mechanics.solver import Buckling, Modes, ModeShapes, Path, Response
from .problem import Solution


class FiniteElements:
    """Answers by superposition, from the solutions for unit loads and unit weights. So they are linear only."""

    def __init__(self, solution: Solution, ports: tuple[Port, ...], density: float | None) -> None:
        self.solution, self._density = solution, density
        self._compliance = Compliance(moving_origins(ports), solution.compliance)

    def compliance(self) -> Compliance:
        return self._compliance

    def modes(self, count: int, payloads: Sequence[RigidBody] = (), springs: Sequence[Spring] = ()) -> Modes | None:
        """The problem must have asked for `count` modes, and one more for each spring."""
        if not self._density:
            return None
        return self.solution.basis.modes(self._compliance, self._density, count, payloads, springs, self._shapes)

    def _shapes(self, on_ports: Array, on_terms: Array) -> ModeShapes:
        surface = self.solution.surface
        static = surface.displacement[..., : len(on_ports)] @ on_ports.astype(np.float32)
        displacement = static + surface.terms @ on_terms.astype(np.float32)
        return ModeShapes(surface.points, surface.triangles, np.moveaxis(displacement, -1, 0))

    def respond(self, case: LoadCase) -> Response:
        weight = case.weight(self._density)
        found = self._compliance.equilibrium(case, weight, self.solution.sag @ weight)
        return Response.of(found, *self.solution.surface.peak(found.all_loads))

    def follow(self, case: LoadCase, points: int) -> Path | None:
        return None

    def buckle(self, case: LoadCase, most: float) -> Buckling | None:
        return None
