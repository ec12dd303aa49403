"""The finite elements, as a `Solver`."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from ..geometry.ports import Freedom, Port, PortVector, moving_origins
from ..inputs.arrays import Array
from ..mechanics.attachments import RigidBody, Spring
from ..mechanics.compliance import Compliance
from ..mechanics.continuation import even_steps
from ..mechanics.load_case import LoadCase
from ..mechanics.solver import Buckling, Contact, HingeState, Modes, ModeShapes, Path, Response, Tangent
from .job import FeaError
from .problem import Buckle, Buckled, Follow, Followed, Solution

Ask = Callable[[Buckle | Follow], Any]  # puts a question to whatever solved the part


class FiniteElements:
    """Linear answers come by superposition, from the solutions for unit loads and unit weights.

    Buckling needs `ask`, and large deflection needs `nonlinear` too. `fault` says why a question went unanswered.
    """

    costly = True

    def __init__(
        self,
        solution: Solution,
        ports: tuple[Port, ...],
        density: float | None,
        ask: Ask | None = None,
        nonlinear: bool = False,
    ) -> None:
        self.solution, self._density, self._ask, self.nonlinear = solution, density, ask, nonlinear
        self._compliance, self.fault = Compliance(moving_origins(ports), solution.compliance), ""
        self.coarsened_by = ""  # what made any path coarser than the linear solution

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

    def _answer(self, question: Buckle | Follow) -> Any:
        try:
            return self._ask(question) if self._ask and not self.fault else None
        except FeaError as error:
            self.fault = str(error)
            return None

    def follow(self, case: LoadCase, points: int, and_back: bool = False, every_step: bool = False) -> Path | None:
        goals = even_steps(points, and_back)
        found = self._answer(Follow(case, self._density, goals)) if self.nonlinear and case.acts else None
        self.coarsened_by = self.coarsened_by or (found.stopped_by if found else "")
        return found and _SolidPath(self._compliance.ports, goals, found)

    def buckle(self, case: LoadCase, most: float) -> Buckling | None:
        found: Buckled | None = self._answer(Buckle(case, self._density, most))
        if found is None or not np.isfinite(found.factor):
            return found and Buckling(found.factor)
        shape = ModeShapes(self.solution.surface.points, self.solution.surface.triangles, found.displacement[None])
        return Buckling(found.factor, lambda: shape)


class _SolidPath:
    """A `Path`, which knows nothing of contact, hinges or vibration."""

    def __init__(self, ports: tuple[str, ...], goals: list[float], found: Followed) -> None:
        self._found = found
        self.shares, self.stable_to = np.array([0.0, *goals])[: len(found.stress)], found.stable_to
        self.complete, self.stress, self._stiffness = len(found.stress) > len(goals), found.stress, found.stiffness
        self.motion, self.applied = PortVector(ports, found.motion), PortVector(ports, found.applied)

    def through(self, indices: Sequence[int]) -> Path:
        rows, found = list(indices), self._found
        kept = Followed(np.inf, found.motion[rows], found.applied[rows], found.stiffness[rows], found.stress[rows], "")
        return _SolidPath(self.motion.ports, self.shares[rows[1:]].tolist(), kept)

    def poses(self) -> None:
        return None

    def contact(self) -> Contact | None:
        return None

    def hinges(self) -> dict[str, HingeState]:
        return {}

    def instability(self) -> Buckling | None:
        return None

    def tangent(self, index: int, held: Iterable[Freedom] = ()) -> Tangent:
        return Tangent.of(PortVector(self.motion.ports, self.motion.values[index]), self._stiffness[index])
