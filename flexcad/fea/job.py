"""Runs a problem in a worker process, so that a crash there takes nothing else down."""

import importlib.util
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from types import TracebackType
from typing import Self

from ..inputs.errors import FlexcadError, temporary_fault
from .problem import NO_ROOM, Problem, Solution

TIME_LIMIT = 600.0  # seconds
_COMMAND = [sys.executable, "-P", "-m", "flexcad.fea.worker"]


class FeaError(FlexcadError):
    """The finite-element solve gave no result; the message says why."""


def available() -> bool:
    return importlib.util.find_spec("ngsolve") is not None


class Job:
    """Starts on entering the `with` block, and is stopped on leaving it."""

    def __init__(self, problem: Problem, time_limit: float = TIME_LIMIT) -> None:
        self._problem, self._time_limit = problem, time_limit
        self._process: subprocess.Popen[bytes] | None = None
        self._scratch: tempfile.TemporaryDirectory[str] | None = None
        self._fault = "NGSolve is not installed (pip install ngsolve; it has no wheel for Linux on arm64)"

    def __enter__(self) -> Self:
        self._deadline = time.monotonic() + self._time_limit
        if not available():
            return self
        try:
            self._scratch = tempfile.TemporaryDirectory(prefix="flexcad-", ignore_cleanup_errors=True)
            self._folder = Path(self._scratch.name)
            (self._folder / "problem").write_bytes(pickle.dumps(self._problem))
            log = (self._folder / "log").open("wb")
        except OSError as error:
            self._fault = temporary_fault(error)
            return self
        with log:
            command = [*_COMMAND, str(self._folder / "problem"), str(self._folder / "solution")]
            try:
                self._process = subprocess.Popen(
                    command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, env=self._environment()
                )
            except OSError as error:
                self._fault = f"the worker could not start ({error.strerror})"
        return self

    def _environment(self) -> dict[str, str]:
        # The worker imports what this process would, and one BLAS thread leaves a core for CadQuery to load on.
        paths = [str(Path(__file__).parents[2]), *filter(None, sys.path)]
        return os.environ | {"PYTHONPATH": os.pathsep.join(paths), "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}

    def result(self) -> Solution:
        """Waits for the worker. Raises FeaError if it fails."""
        if not self._process:
            raise FeaError(self._fault)
        try:
            status = self._process.wait(max(self._deadline - time.monotonic(), 0))
        except subprocess.TimeoutExpired:
            raise FeaError(f"the worker passed its time limit of {self._time_limit:g} s") from None
        if status == NO_ROOM:
            raise FeaError(temporary_fault(OSError("it has no room for the solution")))
        if status or not (self._folder / "solution").exists():
            raise FeaError(_cause(status, (self._folder / "log").read_text(errors="replace")))
        solution: Solution = pickle.loads((self._folder / "solution").read_bytes())
        return solution

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        if self._process:
            self._process.kill()
            self._process.wait()
        if self._scratch:
            self._scratch.cleanup()


def _cause(status: int, log: str) -> str:
    if "MemoryError" in log or "bad_alloc" in log:
        return "the worker ran out of memory"
    if status == -9:
        return "the worker was killed, most likely for running out of memory"
    if status < 0:
        return f"the worker crashed ({signal.strsignal(-status)})"
    return f"the worker failed ({(log.strip().splitlines() or [f'exit status {status}'])[-1][:200]})"
