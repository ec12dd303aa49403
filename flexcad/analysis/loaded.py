"""What a `[load]` does to a part."""

from dataclasses import replace

from ..inputs.arrays import Array
from ..inputs.loads import Load
from ..mechanics.load_case import LoadCase
from ..mechanics.solver import Solver
from ..parts.base.part import Part

_POSES = 10  # that are checked for contact


class Loaded:
    """At large deflection if the solver follows the load there, and by linear theory if not."""

    def __init__(self, part: Part, solver: Solver, load: Load) -> None:
        self.part, self.solver, self.port = part, solver, part.motions[0].drive.port
        case = LoadCase.of(load, self.port)
        self.linear = solver.respond(case)
        # Of the part's working motions, the one that the load drives furthest.
        self.motion = max(part.motions, key=lambda motion: round(abs(float(self.linear.motion[motion.drive])), 9))
        self.case = replace(case, plane=self.motion.plane)
        self.path = solver.follow(self.case, _POSES)

    @property
    def holds(self) -> bool:
        """Whether there is a stable equilibrium under the whole load. If not, what follows is of the last that held."""
        return self.path is None or self.path.complete

    @property
    def deflection(self) -> Array:
        """Six components, at the load's point."""
        return self.path.motion.on(self.port)[-1] if self.path else self.linear.motion.on(self.port)

    @property
    def applied(self) -> Array:
        """The loads there, with those that the prescribed motions take."""
        return self.path.applied.on(self.port)[-1] if self.path else self.linear.applied.on(self.port)

    @property
    def stress(self) -> float:
        return float(self.path.stress[-1] if self.path else self.linear.stress)
