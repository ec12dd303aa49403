"""The process that runs NGSolve: `python -m flexcad.fea.worker PROBLEM SOLUTION`, both pickles."""

import pickle
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..geometry.axes import Axis
from ..geometry.bodies import Extrusion
from ..mechanics.vibration import ModalBasis
from .problem import NO_ROOM, Problem, Solution

_SIZE = 100.0  # every part is meshed at this size, since the mesher's tolerances are absolute


def solve(problem: Problem) -> Solution:
    """Solves in this process. Never call it where CadQuery is loaded: two OpenCascades may clash."""
    scale = _SIZE / max(problem.body.size)
    scaled = replace(problem, ports=tuple(port.scaled(scale) for port in problem.ports))
    body = problem.body.scaled(scale)
    if isinstance(body, Extrusion):
        from . import extruded

        solution = extruded.solve(scaled, body)
    else:
        from . import tetrahedral

        solution = tetrahedral.solve(scaled, body)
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
    )


def solve_if_meshed(problem: Problem) -> Solution | None:
    """As `solve`, but None where the mesher fails."""
    from netgen.meshing import NgException

    try:
        return solve(problem)
    except NgException:
        return None


if __name__ == "__main__":
    source, target = map(Path, sys.argv[1:])
    answer = pickle.dumps(solve(pickle.loads(source.read_bytes())))
    try:
        target.write_bytes(answer)
    except OSError:
        sys.exit(NO_ROOM)
