"""The process that runs NGSolve: `python -m flexcad.fea.worker PROBLEM SOLUTION`, both pickles."""

import pickle
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..geometry.bodies import Extrusion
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
    # At the same stress, a force scales with the size squared and a moment with its cube.
    loads = np.tile(np.repeat([scale**2, scale**3], 3), len(problem.ports) - 1)
    to_compliance = np.outer(loads, loads) / scale**3
    surface = solution.surface
    return Solution(
        solution.compliance * to_compliance,
        solution.coarse_compliance * to_compliance,
        solution.eigenvalues * scale**2,
        solution.unknowns,
        replace(
            surface,
            points=surface.points / scale,
            displacement=surface.displacement * (loads / scale).astype(np.float32),
            stress=surface.stress * loads.astype(np.float32),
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
