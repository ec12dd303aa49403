"""Runs a problem in a worker process, so that a crash there takes nothing else down."""

import math
import time
from collections.abc import Callable
from numbers import Real
from typing import Any, Self

from ..inputs.errors import InputError, quote
from . import machine, workers
from .problem import MEMORY, Buckle, Effort, Follow, Means, Problem, Solution
from .workers import FeaError, Worker, available

__all__ = ["TIME_LIMIT", "FeaError", "Job", "available", "share", "side_by_side"]

TIME_LIMIT = 600.0  # seconds
_OWN_USE = 0.8  # of the free memory: the rest is for this process, which takes a copy of the answer and draws it
_AT_REST = 0.2e9  # bytes, that a worker has before it solves


def side_by_side(memory: float) -> int:
    """How many solves that each take this much have a core and room, with half as much again to spare."""
    return max(min(machine.cores(), int(_OWN_USE * machine.free_memory() / (1.5 * memory + _AT_REST))), 1)


def share(jobs: int = 1) -> Means:
    """Of this machine, for each of so many."""
    return Means(max(machine.cores() // jobs, 1), max(_OWN_USE * machine.free_memory() / jobs - _AT_REST, 0))


class Job:
    """Starts on entering the `with` block, and is stopped on leaving it. The time limit is for all that it is asked.

    It has the whole machine, unless it is given its `share`.
    """

    def __init__(self, problem: Problem, time_limit: float = TIME_LIMIT, means: Means | None = None) -> None:
        if not isinstance(time_limit, float | Real) or math.isnan(time_limit):
            raise InputError(f"time_limit: must be a number of seconds, not {quote(time_limit)}")
        self.problem, self._time_limit, self._means = problem, time_limit, means
        self._worker: Worker | None = None
        self.effort: Effort | None = None  # once it has its result
        self._busy, self._fault = True, ""

    def __enter__(self) -> Self:
        self._deadline = time.monotonic() + self._time_limit
        try:
            if not available():
                raise FeaError("NGSolve is not installed (pip install ngsolve; it has no wheel for Linux on arm64)")
            self._worker = workers.take()
        except FeaError as error:
            self._fault = str(error)
        else:
            if self._fault:  # it was interrupted meanwhile
                return self
            self._worker.send((self.problem, (self._means or share())._replace(deadline=time.time() + self.time_left)))
        return self

    @property
    def time_left(self) -> float:
        return max(self._deadline - time.monotonic(), 0)

    @property
    def lacked_memory(self) -> bool:
        """Whether more would have given a result, or a finer one."""
        return MEMORY in (self.effort.stopped_by if self.effort else self._fault)

    def result(self) -> Solution:
        """Waits for the worker. Raises FeaError if it fails."""
        found: Solution = self._answer(lambda step: None)
        self.effort = found.effort
        return found

    def ask(self, question: Buckle | Follow, progress: Callable[[str], None]) -> Any:
        """After `result`. Raises FeaError as that does."""
        if self._worker and not self._fault:
            self._busy = True
            self._worker.send(question)
        return self._answer(progress)

    def _answer(self, progress: Callable[[str], None]) -> Any:
        late = f"the worker passed its time limit of {self._time_limit:g} s"
        while self._worker and not self._fault:
            try:
                message = self._worker.receive(self.time_left)
            except (TimeoutError, FeaError) as error:
                self._worker.kill()
                self._fault = self._fault or (str(error) if self.time_left and isinstance(error, FeaError) else late)
                break
            if not isinstance(message, str):
                self._busy = False
                return message
            progress(message)
        raise FeaError(self._fault)

    def interrupt(self) -> None:
        """From another thread. Whoever waits for it gets a FeaError."""
        self._fault = self._fault or "it was interrupted"
        if worker := self._worker:
            worker.kill()

    def stop(self) -> None:
        """Frees its memory. A worker that is not in the middle of anything is kept for the next job."""
        worker, self._worker = self._worker, None
        if worker and (self._busy or self._fault):
            worker.close()
        elif worker:
            worker.rest()
        self._fault = self._fault or "the worker has been stopped"

    def __exit__(self, *error: object) -> None:
        self.stop()
