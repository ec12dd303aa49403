"""A problem solved at a standard size, with its answers at its own."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from netgen.meshing import NgException

from ..geometry.axes import Axis
from ..geometry.bodies import Extrusion
from ..geometry.ports import moving_origins
from ..geometry.rigid import lever_arms
from ..mechanics.compliance import Compliance
from ..mechanics.vibration import ModalBasis
from .buckling import buckle
from .extruded import Extruded
from .problem import Buckle, Buckled, Follow, Followed, Means, Problem, Solution
from .solid import Solid

_SIZE = 100.0  # every part is meshed at this size, since the mesher's tolerances are absolute


class Solved:
    """Solves in this process. Never make one where CadQuery is loaded: two OpenCascades may clash."""

    def __init__(self, problem: Problem, means: Means) -> None:
        self._scale = scale = _SIZE / max(problem.body.size)
        ports = tuple(port.scaled(scale) for port in problem.ports)
        bond = tuple(patch.mapped(lambda point: point * scale) for patch in problem.bond)
        scaled, body = replace(problem, ports=ports, bond=bond), problem.body.scaled(scale)
        self._solid: Solid
        if isinstance(body, Extrusion):
            self._solid = Extruded(scaled, body, means)
        else:
            from .tetrahedral import Tetrahedral

            self._solid = Tetrahedral(scaled, body, means)
        self._compliance = Compliance(moving_origins(scaled.ports), self._solid.solution.compliance)
        self._motions = scale / lever_arms(scale)  # how many times its own each is, in the scaled part
        self.solution = _at_own_size(self._solid.solution, problem, scale)

    def buckle(self, question: Buckle) -> Buckled:
        case, solid = question.case.scaled(self._scale), self._solid
        weight = case.weight(question.density)
        linear = self._compliance.equilibrium(case, weight, solid.solution.sag @ weight)
        factor, field = buckle(solid, self._compliance, case, linear, question.most)
        return Buckled(factor, solid.displacement(field))

    def follow(self, question: Follow, progress: Callable[[str], None] = lambda step: None) -> Followed:
        case, solid, ports = question.case.scaled(self._scale), self._solid, len(self._compliance.ports)
        assert isinstance(solid, Extruded)
        trace, states, stopped_by = solid.follow(case, case.weight(question.density), question.goals, progress)
        loads, rest = self._scale**3 / self._motions, np.zeros((ports, len(Axis)))
        at_rest = np.linalg.inv(
            self._compliance.at(case.at).sprung([each for each in case.springs if each.stiffness]).matrix
        )
        return Followed(
            trace.stable_to,
            np.array([rest, *(state.motion for state in states)]) / self._motions,
            np.array([rest, *(state.applied for state in states)]) / loads,
            np.array([at_rest, *(state.stiffness for state in states)])
            * np.outer(np.tile(1 / loads, ports), np.tile(self._motions, ports)),
            np.array([0.0, *(solid.peak_stress(state.field) for state in states)]),
            stopped_by,
        )


def _at_own_size(solution: Solution, problem: Problem, scale: float) -> Solution:
    # At the same stress, a force scales with the size squared, a moment with its cube, and a weight against it.
    on_ports, weights = np.tile(np.repeat([scale**2, scale**3], 3), len(problem.ports) - 1), np.full(3, 1 / scale)
    loads = np.concatenate([on_ports, weights])
    to_compliance = np.outer(on_ports, on_ports) / scale**3
    basis, surface = solution.basis, solution.surface
    return Solution(
        solution.compliance * to_compliance,
        solution.sag * np.outer(on_ports, weights) / scale**3,
        # A shape of unit modal mass scales with the size to the power of -3/2, and 1/λ with its square.
        ModalBasis(basis.flexibilities / scale**2, basis.at_ports * on_ports[:, None] / scale**2.5),
        replace(
            surface,
            points=surface.points / scale,
            displacement=surface.displacement * (loads / scale).astype(np.float32),
            stress=surface.stress * loads.astype(np.float32),
            terms=surface.terms * np.float32(scale**-0.5),
        ),
        solution.effort,
        solution.in_anchors,
    )


def solve_if_meshed(problem: Problem) -> Solution | None:
    """On one core. None where the mesher fails."""
    try:
        return Solved(problem, Means()).solution
    except NgException:
        return None
