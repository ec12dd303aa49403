"""Solves a sweep's points by finite elements, on this machine's cores or on a Dask cluster."""

import hashlib
import json
import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from ..analysis.definition import evaluate
from ..analysis.measure import of_cases
from ..analysis.study import Study, fea_job, finite_elements
from ..fea.job import FeaError
from ..inputs.errors import FlexcadError, InputError
from ..parts.base.part import Part
from ..parts.base.traits import BeamModel
from ..spec import load
from ..version import __version__
from .cluster import on_cluster
from .swept import Sweep, points, record

Outcome = dict[str, Any]  # each result as [value, unit]; or {"reason": text}


def solve_point(spec: str, version: str = __version__) -> Outcome:
    """`version` is that of whoever asks."""
    if version != __version__:
        raise FlexcadError(f"a worker has flexcad {__version__}, not {version}")
    part = load(json.loads(spec))
    try:
        with fea_job(part) as job:
            solver = finite_elements(part, job)
            engine = Study(part, part.engine) if isinstance(part, BeamModel) else None
            exact = Study(part, solver, stability=engine)
            values = evaluate(exact) | of_cases(exact)
        if solver.fault:
            raise FeaError(solver.fault)
    except FlexcadError as error:
        return {"reason": f"unverified: {error}"}
    outcome = {name: [item.value, item.unit] for name, item in values.items()}
    return outcome | {"error_estimate": [solver.solution.error_estimate, ""]}


def solve_points(
    part: Part, swept: Sweep, scheduler: str | None, journal: Path | None, progress: Callable[[str], None]
) -> None:
    """Each finished point goes into the journal at once, under a hash of its whole spec.

    If the sweep can't go on, the error's `sweep` holds what is finished.
    """
    named = load(part.to_spec(nulls=True))  # as a worker will
    if (named.body, named.ports, named.motions) != (part.body, part.ports, part.motions):
        raise InputError(f"{type(part).__name__} is not what part = {part.part!r} loads; give the class its own `part`")
    specs = {index: json.dumps(point.to_spec(nulls=True)) for index, point in points(part, swept)}
    outcomes = _read(journal)
    waiting = [spec for spec in dict.fromkeys(specs.values()) if _key(spec) not in outcomes]
    progress(f"finite elements, {len(specs) - len(waiting)} of {len(specs)} points")
    solver = on_cluster(solve_point, waiting, scheduler) if scheduler and waiting else _on_cores(waiting)
    try:
        for done, (spec, outcome) in enumerate(solver, len(specs) - len(waiting) + 1):
            outcomes[_key(spec)] = outcome
            if journal and "reason" not in outcome:
                _append(journal, _key(spec), outcome)
            progress(f"finite elements, {done} of {len(specs)} points")
    except FlexcadError as error:
        _record(swept, specs, outcomes)
        if outcomes and journal:
            error.args = (f"{error}. The finished points are kept, and the same command resumes",)
        error.sweep = swept  # type: ignore[attr-defined]
        raise
    _record(swept, specs, outcomes)


def _record(swept: Sweep, specs: dict[int, str], outcomes: dict[str, Outcome]) -> None:
    for index, spec in specs.items():
        outcome = dict(outcomes.get(_key(spec), {"reason": "unverified: the sweep stopped before it"}))
        swept.reasons.flat[index] = outcome.pop("reason", "")
        for name, (_, unit) in outcome.items():
            if f"fea_{name}" not in swept.units:
                swept.units[f"fea_{name}"], swept.results[f"fea_{name}"] = (unit, np.full(swept.reasons.shape, np.nan))
        record(swept, index, {f"fea_{name}": value for name, (value, _) in outcome.items()})


def _key(spec: str) -> str:
    return hashlib.sha256(f"{__version__} {spec}".encode()).hexdigest()


def _read(journal: Path | None) -> dict[str, Outcome]:
    outcomes: dict[str, Outcome] = {}
    for line in journal.read_bytes().splitlines() if journal and journal.is_file() else []:
        with suppress(ValueError, TypeError):  # an interruption may have cut the last line short
            outcomes |= json.loads(line)
    return outcomes


def _append(journal: Path, key: str, outcome: Outcome) -> None:
    try:
        journal.parent.mkdir(parents=True, exist_ok=True)
        with journal.open("a", encoding="utf-8") as file:
            file.write("\n" + json.dumps({key: outcome}))
    except OSError as error:
        raise InputError(f"can't write {journal}: {error.strerror}; choose another folder") from None


def _on_cores(specs: list[str]) -> Iterator[tuple[str, Outcome]]:
    pool = ThreadPoolExecutor(os.cpu_count())  # each thread only waits for its worker process
    try:
        futures = {pool.submit(solve_point, spec): spec for spec in specs}
        for future in as_completed(futures):
            yield futures[future], future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
