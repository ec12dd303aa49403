"""Solves a sweep's points by finite elements, on this machine's cores or on a Dask cluster."""

import hashlib
import json
import threading
from collections import deque
from collections.abc import Callable, Generator
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import closing, suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ..analysis.definition import evaluate
from ..analysis.measure import of_cases
from ..analysis.study import Study, fea_problem, finite_elements
from ..fea.accuracy import ACCURACY
from ..fea.job import FeaError, Job, share, side_by_side
from ..fea.problem import Means
from ..inputs.errors import FlexcadError, InputError
from ..parts.base.part import Part
from ..parts.base.traits import BeamModel
from ..spec import load
from ..version import __version__
from .cluster import on_cluster
from .designs import Designs
from .swept import Sweep, points, record

Outcome = dict[str, Any]  # each result as [value, unit], and whether it was "cut_short"; or {"reason": text}


def solve_point(spec: str, version: str = __version__, accuracy: float = ACCURACY) -> Outcome:
    """On one core of a cluster. `version` is that of whoever asks."""
    if version != __version__:
        raise FlexcadError(f"a worker has flexcad {__version__}, not {version}")
    return _outcome(spec, lambda part: Job(fea_problem(part, accuracy), means=share()._replace(cores=1)))


def _outcome(spec: str, job_for: Callable[[Part], Job]) -> Outcome:
    part = load(json.loads(spec))
    try:
        with job_for(part) as job:
            solver = finite_elements(part, job)
            engine = Study(part, part.engine) if isinstance(part, BeamModel) else None
            exact = Study(part, solver, stability=engine)
            values = evaluate(exact) | of_cases(exact)
        if solver.fault:
            raise FeaError(solver.fault)
    except FlexcadError as error:
        return {"reason": f"unverified: {error}"}
    outcome, effort = {name: [item.value, item.unit] for name, item in values.items()}, solver.solution.effort
    return outcome | {"error_estimate": [effort.error_estimate, ""], "cut_short": effort.cut_short}


def solve_points(
    designs: Designs,
    swept: Sweep,
    accuracy: float,
    scheduler: str | None,
    journal: Path | None,
    progress: Callable[[str], None],
) -> None:
    """Each finished point goes into the journal at once, under a hash of its whole spec and the accuracy.

    If the sweep can't go on or is interrupted, the error's `sweep` holds what is finished.
    """
    specs, kinds = {}, {}
    for index, point in points(designs, swept):
        specs[index] = json.dumps(point.to_spec(nulls=True))
        kinds[type(point)] = point
    for part in kinds.values():
        named = load(part.to_spec(nulls=True))  # as a worker will
        if (named.body, named.ports, named.motions) != (part.body, part.ports, part.motions):
            raise InputError(
                f"{type(part).__name__} is not what part = {part.part!r} loads; give the class its own `part`"
            )
    keys, outcomes = {spec: _key(spec, accuracy) for spec in specs.values()}, _read(journal)
    waiting = [spec for spec, key in keys.items() if key not in outcomes]
    progress(f"finite elements, {len(specs) - len(waiting)} of {len(specs)} points")
    if scheduler and waiting:
        solver = on_cluster(partial(solve_point, accuracy=accuracy), waiting, scheduler)
    else:
        solver = _on_cores(waiting, accuracy)
    try:
        with closing(solver):
            for done, (spec, outcome) in enumerate(solver, len(specs) - len(waiting) + 1):
                outcomes[keys[spec]] = outcome
                if not outcome.pop("cut_short", True) and journal:
                    _append(journal, keys[spec], outcome)
                progress(f"finite elements, {done} of {len(specs)} points")
    except (FlexcadError, KeyboardInterrupt) as error:
        if outcomes and journal and isinstance(error, FlexcadError):
            error.args = (f"{error}. The finished points are kept, and the same command resumes",)
        error.sweep = swept  # type: ignore[union-attr]
        raise
    finally:
        _record(swept, {index: keys[spec] for index, spec in specs.items()}, outcomes)


def _record(swept: Sweep, keys: dict[int, str], outcomes: dict[str, Outcome]) -> None:
    for index, key in keys.items():
        outcome = dict(outcomes.get(key, {"reason": "unverified: the sweep stopped before it"}))
        swept.reasons.flat[index] = outcome.pop("reason", "")
        for name, (_, unit) in outcome.items():
            if f"fea_{name}" not in swept.units:
                swept.units[f"fea_{name}"], swept.results[f"fea_{name}"] = (unit, np.full(swept.reasons.shape, np.nan))
        record(swept, index, {f"fea_{name}": value for name, (value, _) in outcome.items()})


def _key(spec: str, accuracy: float) -> str:
    return hashlib.sha256(f"{__version__} {accuracy} {spec}".encode()).hexdigest()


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


def _on_cores(specs: list[str], accuracy: float) -> Generator[tuple[str, Outcome], None, None]:
    """The first is solved alone, to learn how many fit side by side; and so, last, is any that its share held back."""
    jobs: dict[str, Job] = {}
    stopping = threading.Event()

    def solve(spec: str, means: Means | None = None) -> Outcome:
        def job_for(part: Part) -> Job:
            jobs[spec] = job = Job(fea_problem(part, accuracy), means=means)
            if stopping.is_set():
                raise FeaError("it was interrupted")
            return job

        return _outcome(spec, job_for)

    waiting, effort, held_back = deque(specs), None, []
    while waiting and not effort:
        yield (spec := waiting.popleft()), solve(spec)
        effort = jobs.pop(spec).effort if spec in jobs else None
    count = min(side_by_side(effort.memory), len(waiting)) if effort and waiting else 1
    pool, means = ThreadPoolExecutor(count), share(count)  # each thread only waits for its worker process
    try:
        futures = {pool.submit(solve, spec, means): spec for spec in waiting}
        for future in as_completed(futures):
            spec, outcome = futures[future], future.result()
            if count > 1 and spec in jobs and jobs.pop(spec).lacked_memory:
                held_back.append(spec)
            else:
                yield spec, outcome
    finally:
        stopping.set()
        pool.shutdown(wait=False, cancel_futures=True)
        for job in list(jobs.values()):
            job.interrupt()
    stopping.clear()
    yield from ((spec, solve(spec)) for spec in held_back)
