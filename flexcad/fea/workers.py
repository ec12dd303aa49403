"""The worker processes, from their parent's side. One that has done a job waits for the next, already loaded."""

import atexit
import importlib.util
import os
import pickle
import queue
import signal
import subprocess
import sys
import tempfile
import threading
from concurrent.futures import Future
from contextlib import suppress
from pathlib import Path

from ..inputs.errors import FlexcadError, temporary_fault

_COMMAND = [sys.executable, "-P", "-m", "flexcad.fea.worker"]
_SETTINGS = {
    "OPENBLAS_NUM_THREADS": "1",  # the solver shares out its own work, and the threads of BLAS would spin
    "OMP_NUM_THREADS": "1",
    # So that glibc takes large pages, and keeps a freed matrix's for the next. That saves a tenth of a solve.
    "GLIBC_TUNABLES": ":".join(
        f"glibc.malloc.{name}={value}"
        for name, value in {
            "hugetlb": 1,
            "arena_max": 1,
            "top_pad": 2**25,
            "mmap_threshold": 2**25,
            "trim_threshold": 2**27,
        }.items()
    ),
}
_PATIENCE = 10.0  # seconds that a worker has to end once it has stopped answering, or to forget a job
_MOST_IDLE = 2


class FeaError(FlexcadError):
    """The finite-element solve gave no result; the message says why."""


def available() -> bool:
    return importlib.util.find_spec("ngsolve") is not None


class Worker:
    """Raises FeaError if it can't start."""

    def __init__(self) -> None:
        try:
            self._log = tempfile.TemporaryFile(prefix="flexcad-")  # noqa: SIM115 - it lasts as long as the worker
        except OSError as error:
            raise FeaError(temporary_fault(error)) from None
        self._answers: queue.SimpleQueue[object] = queue.SimpleQueue()  # and None when it has ended
        self._questions: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._forgetting, started = False, Future["subprocess.Popen[bytes]"]()
        self._listener = threading.Thread(target=self._listen, args=[started], daemon=True)
        self._listener.start()
        try:
            self._process = started.result()
        except OSError as error:
            self._log.close()
            raise FeaError(f"the worker could not start ({error.strerror})") from None
        threading.Thread(target=self._speak, daemon=True).start()

    def _listen(self, started: "Future[subprocess.Popen[bytes]]") -> None:
        """Linux ends the worker with the thread that started it, so that is this one, which lasts as long."""
        paths = [str(Path(__file__).parents[2]), *filter(None, sys.path)]  # it imports what this process would
        environment, pipe = os.environ | _SETTINGS | {"PYTHONPATH": os.pathsep.join(paths)}, subprocess.PIPE
        try:
            process = subprocess.Popen(_COMMAND, stdin=pipe, stdout=pipe, stderr=self._log, env=environment)
        except OSError as error:
            started.set_exception(error)
            return
        started.set_result(process)
        assert process.stdout
        with suppress(Exception), process.stdout:  # whatever cuts an answer short, the wait for it must end
            while True:
                self._answers.put(pickle.load(process.stdout))
        with suppress(subprocess.TimeoutExpired):
            process.wait(_PATIENCE)
        self._answers.put(None)

    def _speak(self) -> None:
        """In a thread, since a worker that is still loading leaves a long question in the pipe."""
        assert self._process.stdin
        with suppress(OSError), self._process.stdin as pipe:  # if it has ended, its log says why
            while question := self._questions.get():
                pipe.write(question)
                pipe.flush()

    def send(self, message: object) -> None:
        self._questions.put(pickle.dumps(message))

    def receive(self, seconds: float) -> object:
        """Raises TimeoutError, or FeaError if it has ended."""
        try:
            answer = self._answers.get(timeout=min(seconds, threading.TIMEOUT_MAX))
        except queue.Empty:
            raise TimeoutError from None
        if answer is None:
            self._log.seek(0)
            raise FeaError(_cause(self._process.returncode or 0, self._log.read().decode(errors="replace")))
        return answer

    def is_ready(self) -> bool:
        """Waits until it has forgotten its last job, and shown that it is still alive."""
        if not self._forgetting:
            return self._process.poll() is None
        self.send(None)
        try:
            self.receive(_PATIENCE), self.receive(_PATIENCE)
        except (TimeoutError, FeaError):
            return False
        self._forgetting = False
        self._log.seek(0)
        self._log.truncate()
        return True

    def rest(self) -> None:
        """Once it has answered all that it was asked."""
        self._forgetting = True
        self.send(None)
        _idle.append(self)
        with suppress(IndexError):  # another thread took it
            _idle.pop(-_MOST_IDLE - 1).close()

    def kill(self) -> None:
        """From any thread."""
        self._process.kill()

    def close(self) -> None:
        self.kill()
        self._questions.put(b"")
        self._listener.join()
        self._log.close()


_idle: list[Worker] = []
_inherited: list[Worker] = []  # by a forked process, which must neither use nor close them


def take() -> Worker:
    """An idle one, or else a new one."""
    with suppress(IndexError):
        while not (worker := _idle.pop()).is_ready():
            worker.close()
        return worker
    return Worker()


def start_early() -> None:
    """So that one loads while the caller is still reading its spec. If it can't start, the job will say so."""
    with suppress(FeaError):
        _idle.extend([Worker()] if available() and not _idle else [])


@atexit.register
def close_idle() -> None:
    while _idle:
        _idle.pop().close()


def _disown() -> None:
    _inherited.extend(_idle)
    _idle.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown)


def _cause(status: int, log: str) -> str:
    if "MemoryError" in log or "bad_alloc" in log:
        return "the worker ran out of memory"
    if status == -9:
        return "the worker was killed, most likely for running out of memory"
    if status < 0:
        return f"the worker crashed ({signal.strsignal(-status)})"
    return f"the worker failed ({(log.strip().splitlines() or [f'exit status {status}'])[-1][:200]})"
