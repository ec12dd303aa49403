"""Runs a problem in a worker process, so that a crash there takes nothing else down."""

import importlib.util
import os
import pickle
import queue
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from types import TracebackType
from typing import IO, Any, Self

from ..inputs.errors import FlexcadError, temporary_fault
from .problem import Buckle, Follow, Problem, Solution

TIME_LIMIT = 600.0  # seconds
_LAST_WORDS = 10.0  # seconds that a worker has to end, once it has stopped answering
_COMMAND = [sys.executable, "-P", "-m", "flexcad.fea.worker"]


class FeaError(FlexcadError):
    """The finite-element solve gave no result; the message says why."""


def available() -> bool:
    return importlib.util.find_spec("ngsolve") is not None


class Job:
    """Starts on entering the `with` block, and is stopped on leaving it. The time limit is for all that it is asked."""

    def __init__(self, problem: Problem, time_limit: float = TIME_LIMIT) -> None:
        self.problem, self._time_limit = problem, time_limit
        self._process: subprocess.Popen[bytes] | None = None
        self._log: IO[bytes] | None = None
        self._messages: queue.SimpleQueue[object] = queue.SimpleQueue()  # from the worker, and None when it has ended
        self._fault = "NGSolve is not installed (pip install ngsolve; it has no wheel for Linux on arm64)"

    def __enter__(self) -> Self:
        self._deadline = time.monotonic() + self._time_limit
        if not available():
            return self
        try:
            self._log = tempfile.TemporaryFile(prefix="flexcad-")
        except OSError as error:
            self._fault = temporary_fault(error)
            return self
        try:
            self._process = subprocess.Popen(
                _COMMAND, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=self._log, env=self._environment()
            )
        except OSError as error:
            self._fault = f"the worker could not start ({error.strerror})"
            return self
        self._fault, self._listener = "", threading.Thread(target=self._listen, args=[self._process], daemon=True)
        self._listener.start()
        return self

    @property
    def time_left(self) -> float:
        return max(self._deadline - time.monotonic(), 0)

    def _listen(self, process: "subprocess.Popen[bytes]") -> None:
        assert process.stdout
        self._send(self.problem)
        with suppress(Exception):  # whatever cuts an answer short, the wait for it must end
            while True:
                self._messages.put(pickle.load(process.stdout))
        self._messages.put(None)

    def _send(self, message: object) -> None:
        assert self._process and self._process.stdin
        with suppress(OSError):  # it has ended, and its log says why
            self._process.stdin.write(pickle.dumps(message))
            self._process.stdin.flush()

    def _environment(self) -> dict[str, str]:
        # The worker imports what this process would, and one BLAS thread leaves a core for CadQuery to load on.
        paths = [str(Path(__file__).parents[2]), *filter(None, sys.path)]
        return os.environ | {"PYTHONPATH": os.pathsep.join(paths), "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}

    def result(self) -> Solution:
        """Waits for the worker. Raises FeaError if it fails."""
        found: Solution = self._answer(lambda step: None)
        return found

    def ask(self, question: Buckle | Follow, progress: Callable[[str], None]) -> Any:
        """After `result`. Raises FeaError as that does."""
        if not self._fault:
            self._send(question)
        return self._answer(progress)

    def _answer(self, progress: Callable[[str], None]) -> Any:
        while not self._fault:
            assert self._process and self._log
            try:
                message = self._messages.get(timeout=min(self.time_left, threading.TIMEOUT_MAX))
            except queue.Empty:
                self._fault = f"the worker passed its time limit of {self._time_limit:g} s"
                break
            if message is None:
                with suppress(subprocess.TimeoutExpired):
                    self._process.wait(_LAST_WORDS)
                self._log.seek(0)
                self._fault = _cause(self._process.returncode or 0, self._log.read().decode(errors="replace"))
            elif isinstance(message, str):
                progress(message)
            else:
                return message
        raise FeaError(self._fault)

    def stop(self) -> None:
        self._fault = self._fault or "the worker has been stopped"
        if self._process:
            self._process.kill()
            self._process.wait()
            self._listener.join()
            for stream in filter(None, (self._process.stdin, self._process.stdout)):
                with suppress(OSError):
                    stream.close()
        if self._log:
            self._log.close()

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self.stop()


def _cause(status: int, log: str) -> str:
    if "MemoryError" in log or "bad_alloc" in log:
        return "the worker ran out of memory"
    if status == -9:
        return "the worker was killed, most likely for running out of memory"
    if status < 0:
        return f"the worker crashed ({signal.strsignal(-status)})"
    return f"the worker failed ({(log.strip().splitlines() or [f'exit status {status}'])[-1][:200]})"
