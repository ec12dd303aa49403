"""Finite-element results for many designs, kept in a folder so that a long run can be resumed."""

import hashlib
import json
import multiprocessing
import os
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import TypedDict

import numpy as np

from ..analysis.drive import Drive
from ..analysis.study import fea_problem
from ..fea.machine import cores
from ..fea.solver import FiniteElements
from ..parts.base.traits import BeamModel
from ..spec import load
from .draw import Spec
from .families import UNFITTED


class Record(TypedDict):
    """What is kept of one solution."""

    compliance: list[list[float]]
    error_estimate: float
    sag: list[list[float]]
    flexibilities: list[float]  # these two are of its `ModalBasis`
    at_ports: list[list[float]]
    stress: list[float | None]  # the peak under a unit load on each axis; None where it is singular
    driven: tuple[float, bool]  # the peak for a unit of the worst working motion, and whether it is singular


def _cache_file(spec: Spec) -> Path:
    folder = Path(os.environ.get("FLEXCAD_FEA_CACHE", "build/fea"))
    kept = json.dumps([spec, *Record.__annotations__], sort_keys=True)
    return folder / f"{hashlib.sha256(kept.encode()).hexdigest()[:20]}.json"


def _record(spec: Spec) -> Record | None:
    """Imports NGSolve, so call it in a process of its own."""
    from ..fea.solved import solve_if_meshed

    part = load(spec)
    problem = fea_problem(part)
    vibrates = (
        part.payload or part.part in UNFITTED or (isinstance(part, BeamModel) and "first_frequency" in part.accuracy)
    )
    solution = solve_if_meshed(replace(problem, modes=problem.modes if vibrates else 0))
    if solution is None:
        return None
    peaks = [solution.surface.peak(loads) for loads in np.eye(len(solution.sag), solution.surface.stress.shape[-1])]
    driven = Drive(part, FiniteElements(solution, problem.ports, part.material.density)).worst
    return {
        "compliance": solution.compliance.tolist(),
        "error_estimate": solution.error_estimate,
        "sag": solution.sag.tolist(),
        "flexibilities": solution.basis.flexibilities.tolist(),
        "at_ports": solution.basis.at_ports.tolist(),
        "stress": [None if singular else stress for stress, singular in peaks],
        "driven": (float(driven.stress), driven.singular),
    }


def _solve_into_cache(spec: Spec) -> None:
    text, path = json.dumps(_record(spec)), _cache_file(spec)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="ascii")


def solved(specs: Sequence[Spec]) -> list[Record | None]:
    """Each spec's record, or None where the mesher fails. Those not in the cache are solved on every core."""
    os.environ.update(OPENBLAS_NUM_THREADS="1", NGS_NUM_THREADS="1")
    with ProcessPoolExecutor(cores(), mp_context=multiprocessing.get_context("spawn")) as pool:
        waiting = [spec for spec in specs if not _cache_file(spec).exists()]
        list(pool.map(_solve_into_cache, waiting))
    return [json.loads(_cache_file(spec).read_text(encoding="ascii")) for spec in specs]
