"""The process that runs NGSolve: `python -m flexcad.fea.worker`.

It reads a pickled problem and then any questions, and writes a pickled answer to each, after any words of progress.
"""

import os
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ..geometry.axes import Axis
from ..geometry.bodies import Extrusion
from ..geometry.ports import moving_origins
from ..geometry.rigid import lever_arms
from ..mechanics.compliance import Compliance
from ..mechanics.vibration import ModalBasis
from .buckling import buckle
from .problem import Buckle, Buckled, Follow, Followed, Problem, Solution

if TYPE_CHECKING:
    from .extruded import Extruded
    from .tetrahedral import Tetrahedral

_SIZE = 100.0  # every part is meshed at this size, since the mesher's tolerances are absolute


class Solved:
    """Solves in this process. Never make one where CadQuery is loaded: two OpenCascades may clash."""

    def __init__(self, problem: Problem) -> None:
        self._scale = scale = _SIZE / max(problem.body.size)
        scaled, body = (
            replace(problem, ports=tuple(port.scaled(scale) for port in problem.ports)),
            problem.body.scaled(scale),
        )
        self._solid: Extruded | Tetrahedral
        if isinstance(body, Extrusion):
            from . import extruded

            self._solid = extruded.Extruded(scaled, body)
        else:
            from . import tetrahedral

            self._solid = tetrahedral.Tetrahedral(scaled, body)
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
        from .extruded import Extruded

        case, solid, ports = question.case.scaled(self._scale), self._solid, len(self._compliance.ports)
        assert isinstance(solid, Extruded)
        trace, states = solid.follow(case, case.weight(question.density), question.goals, progress)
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
        )


def _at_own_size(solution: Solution, problem: Problem, scale: float) -> Solution:
    # At the same stress, a force scales with the size squared, a moment with its cube, and a weight against it.
    on_ports, weights = np.tile(np.repeat([scale**2, scale**3], 3), len(problem.ports) - 1), np.full(3, 1 / scale)
    loads = np.concatenate([on_ports, weights])
    to_compliance = np.outer(on_ports, on_ports) / scale**3
    rigid = len(Axis) * sum(not port.patch for port in problem.ports[1:])
    basis, surface = solution.basis, solution.surface
    return Solution(
        solution.compliance * to_compliance,
        (solution.coarse_compliance * to_compliance)[:rigid, :rigid],
        solution.sag * np.outer(on_ports, weights) / scale**3,
        # A shape of unit modal mass scales with the size to the power of -3/2, and 1/λ with its square.
        ModalBasis(basis.flexibilities / scale**2, basis.at_ports * on_ports[:, None] / scale**2.5),
        solution.unknowns,
        replace(
            surface,
            points=surface.points / scale,
            displacement=surface.displacement * (loads / scale).astype(np.float32),
            stress=surface.stress * loads.astype(np.float32),
            terms=surface.terms * np.float32(scale**-0.5),
        ),
        solution.caution,
    )


def solve_if_meshed(problem: Problem) -> Solved | None:
    """None where the mesher fails."""
    from netgen.meshing import NgException

    try:
        return Solved(problem)
    except NgException:
        return None


def _serve() -> None:
    # The mesher prints, so the answers get the pipe to themselves.
    pipe = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())

    def send(message: object) -> None:
        pickle.dump(message, pipe, pickle.HIGHEST_PROTOCOL)
        pipe.flush()

    solved = Solved(pickle.load(sys.stdin.buffer))
    send(solved.solution)
    with suppress(EOFError):  # whoever asked has gone
        while question := pickle.load(sys.stdin.buffer):
            send(solved.buckle(question) if isinstance(question, Buckle) else solved.follow(question, send))


if __name__ == "__main__":
    _serve()
