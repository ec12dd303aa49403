"""A part in one state of load."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..geometry.ports import PortVector
from ..geometry.rigid import lever_arms
from ..mechanics.load_case import LoadCase
from ..mechanics.solver import Buckling, Path, Response, Solver, Tangent
from ..parts.base.part import Part
from .buckling import elastic_limit

_POSES = 10  # at most, that are checked for contact
_APART = 0.005  # the least between two of them, in radians or in sizes of the part
_UNDEFORMED = 0.4  # in the same measure: linear buckling says nothing of a part that has moved further by then
_SOUGHT_STRAIN = 0.1  # up to which buckling is looked for. Beyond it the material itself would give modes.
_AHEAD = 2  # times the safety factor: the multiple of a load up to which its path is searched for a loss of stability


class Stability(NamedTuple):
    """Where a load buckles or snaps the part."""

    buckling: Buckling
    is_linear: bool
    up_to: float = math.inf  # the multiple up to which linear theory looked for it
    outgrown: bool = False  # the part bends so far before then, and so stably, that linear theory is no guide


class Loaded:
    """At large deflection if the solver follows the case there, and by linear theory if not."""

    def __init__(self, part: Part, solver: Solver, case: LoadCase, linear: Response | None = None) -> None:
        """`linear` is linear theory's answer to the same question, if it is known."""
        self.part, self.solver, self.linear = part, solver, linear or solver.respond(case)
        # Of the part's working motions, the one that the load drives furthest.
        self.motion = max(part.motions, key=lambda motion: round(abs(float(self.linear.motion[motion.drive])), 9))
        self.case = case

    @cached_property
    def reach(self) -> float:
        """How far a port moves by linear theory, in radians or in sizes of the part."""
        size = max(self.part.body.size)
        return float(np.abs(self.linear.motion.values * lever_arms(size)).max() / size)

    @cached_property
    def path(self) -> Path | None:
        return self.solver.follow(self.case, 1 if self.solver.costly else int(np.clip(self.reach / _APART, 1, _POSES)))

    @cached_property
    def tangent(self) -> Tangent | None:
        """Under the whole load."""
        return self.path.tangent(-1) if self.path and self.holds else None

    @property
    def _most(self) -> float:
        return _SOUGHT_STRAIN * self.part.material.youngs_modulus / (float(self.linear.stress) or math.inf)

    @cached_property
    def linear_buckling(self) -> Buckling | None:
        if not self.linear.stress:
            return Buckling(math.inf)
        return self.solver.buckle(self.case, max(self._most, _AHEAD * self.part.safety_factor))

    @cached_property
    def stability(self) -> Stability | None:
        """By linear buckling, unless the path loses stability sooner, as an arch does that flattens."""
        linear, path, multiple = self.linear_buckling, self.path, 1.0
        if linear is None:
            return None
        deformed = linear.factor * self.reach > _UNDEFORMED
        if path and path.complete and path.stable_to > 1 and self.linear.stress and not self.solver.costly:
            to_yield = elastic_limit(self.part.material) / (self.stress or math.inf)
            further = min(_AHEAD * self.part.safety_factor, to_yield, math.inf if deformed else 0.98 * linear.factor)
            if further > 1:
                path, multiple = self.solver.follow(self.case.times(further), 1), further
        if path and path.stable_to * multiple < linear.factor:
            found = path.instability() or linear
            return Stability(Buckling(path.stable_to * multiple, found.shape), is_linear=False)
        outgrown = bool(deformed and path and path.complete and path.stable_to > 1)
        return Stability(linear, True, self._most or math.inf, outgrown)

    @property
    def holds(self) -> bool:
        """Whether there is a stable equilibrium under the whole load. If not, what follows is of the last that held."""
        return self.path is None or self.path.complete

    @property
    def held(self) -> float:
        """The share of the load that has an equilibrium."""
        if self.path is None or self.path.complete:
            return 1.0
        return self.path.stable_to if self.path.stable_to <= 1 else float(self.path.shares[-1])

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
