"""The finite elements, as a `Solver`."""

from ..geometry.ports import Port, moving_origins
from ..mechanics.compliance import Compliance
from ..mechanics.load_case import LoadCase
from ..mechanics.solver import Buckling, Modes, Path, Response
from ..mechanics.vibration import modes_of
from .problem import Solution


class FiniteElements:
    """Answers from a solution for a unit load on each axis of each port, by superposition. So they are linear only."""

    def __init__(self, solution: Solution, ports: tuple[Port, ...], density: float | None) -> None:
        self.solution, self._density = solution, density
        self._compliance = Compliance(moving_origins(ports), solution.compliance)

    def compliance(self) -> Compliance:
        return self._compliance

    def modes(self, count: int) -> Modes:
        """At most as many as the problem asked for."""
        return modes_of(self.solution.eigenvalues[:count], self._density)

    def respond(self, case: LoadCase) -> Response:
        found = self._compliance.equilibrium(case)
        return Response(found.motion, found.applied, found.loads, *self.solution.surface.peak(found.loads.flat))

    def follow(self, case: LoadCase, points: int) -> Path | None:
        return None

    def buckle(self, case: LoadCase, most: float) -> Buckling | None:
        return None
