"""A part in one state of load."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from ..geometry.ports import PortVector
from ..geometry.rigid import lever_arms
from ..mechanics.load_case import LoadCase
from ..mechanics.solver import Path, Response, Solver
from ..parts.base.part import Part

_POSES = 10  # at most, that are checked for contact
_APART = 0.005  # the least between two of them, in radians or in sizes of the part


class Loaded:
    """At large deflection if the solver follows the case there, and by linear theory if not."""

    def __init__(self, part: Part, solver: Solver, case: LoadCase, linear: Response | None = None) -> None:
        """`linear` is linear theory's answer to the same question, if it is known."""
        self.part, self.solver, self.linear = part, solver, linear or solver.respond(case)
        # Of the part's working motions, the one that the load drives furthest.
        self.motion = max(part.motions, key=lambda motion: round(abs(float(self.linear.motion[motion.drive])), 9))
        self.case = replace(case, plane=self.motion.plane)

    @cached_property
    def path(self) -> Path | None:
        size = max(self.part.body.size)
        poses = np.abs(self.linear.motion.values * lever_arms(size)).max() / (_APART * size)
        return self.solver.follow(self.case, int(np.clip(poses, 1, _POSES)))

    @property
    def holds(self) -> bool:
        """Whether there is a stable equilibrium under the whole load. If not, what follows is of the last that held."""
        return self.path is None or self.path.complete

    @property
    def deflection(self) -> PortVector:
        """At the case's points."""
        return _last(self.path.motion) if self.path else self.linear.motion

    @property
    def applied(self) -> PortVector:
        """The loads there, with those that the prescribed motions take."""
        return _last(self.path.applied) if self.path else self.linear.applied

    @property
    def stress(self) -> float:
        return float(self.path.stress[-1] if self.path else self.linear.stress)


def _last(along: PortVector) -> PortVector:
    return PortVector(along.ports, along.values[-1])
