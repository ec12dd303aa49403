"""Finite-element results for random designs, kept in build/fea so that a long run can be resumed."""

import hashlib
import json
import multiprocessing
import os
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

from flexcad.fea.problem import Problem
from flexcad.spec import load

CACHE = Path(os.environ.get("FLEXCAD_FEA_CACHE", Path(__file__).parents[2] / "build" / "fea"))


def cache_file(spec):
    return CACHE / f"{hashlib.sha256(json.dumps(spec, sort_keys=True).encode()).hexdigest()[:20]}.json"


def solve(spec, refinement=0):
    """Imports NGSolve, so call it in a process of its own."""
    from netgen.meshing import NgException

    from flexcad.fea import worker

    CACHE.mkdir(parents=True, exist_ok=True)
    part = load(spec)
    modes = 1 if "first_frequency" in part.accuracy else 0
    try:
        solution = worker.solve(Problem(part.body, part.ports, part.material.elasticity(), modes, refinement))
    except NgException:
        cache_file(spec).write_text("null")
        return
    peaks = [solution.surface.peak(loads) for loads in np.eye(len(solution.compliance))]
    driven = [solution.surface.peak(motion.loads(solution.compliance)) for motion in part.motions]
    record = {
        "compliance": solution.compliance.tolist(),
        "coarse_compliance": solution.coarse_compliance.tolist(),
        "error_estimate": solution.error_estimate,
        "eigenvalues": solution.eigenvalues.tolist(),
        "stress": [None if singular else stress for stress, singular in peaks],
        "driven": max(driven),
    }
    cache_file(spec).write_text(json.dumps(record))


def solved(specs, refinement=0):
    """Each spec's record, or None where the mesher fails. Those not in the cache are solved on every core."""
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")) as pool:
        list(pool.map(partial(solve, refinement=refinement), [spec for spec in specs if not cache_file(spec).exists()]))
    return [json.loads(cache_file(spec).read_text()) for spec in specs]
