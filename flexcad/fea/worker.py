"""The process that runs NGSolve: `python -m flexcad.fea.worker`.

It reads pickles: a problem with its means, then any questions, and None when that job is over. It writes a pickled
answer to each, after any words of progress. It ends when its parent does, or at its deadline, or on any error.
"""

import ctypes
import faulthandler
import gc
import os
import pickle
import queue
import signal
import sys
import threading
import time
import traceback
from contextlib import suppress
from typing import Any

from ..inputs.errors import FlexcadError

_PR_SET_PDEATHSIG = 1
_NICE = 4  # so that its parent, which draws meanwhile, keeps a core to itself
_LONGEST = 1e8  # seconds, that a timer takes
_LARGE = 0.3e9  # bytes: after a job that took more, the memory goes back to the system


def _watch_the_parent() -> "queue.SimpleQueue[Any]":
    """Gives what it sends. Its pipe closes when it ends; and Linux has a way that works even if the mesher hangs."""
    questions: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def listen() -> None:
        with suppress(EOFError):
            while True:
                questions.put(pickle.load(sys.stdin.buffer))
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what an interrupt stops
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    threading.excepthook = lambda fault: _fail(fault.exc_value)
    threading.Thread(target=listen, daemon=True).start()
    return questions


def _serve() -> None:
    if hasattr(os, "nice"):
        os.nice(_NICE)
    # The mesher prints, so the answers get the pipe to themselves.
    pipe = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())

    def send(message: object) -> None:
        pickle.dump(message, pipe, pickle.HIGHEST_PROTOCOL)
        pipe.flush()

    import ngsolve

    from .problem import Buckle
    from .solved import Solved

    questions = _watch_the_parent()
    gc.freeze()  # or each collection would visit all that was imported
    while True:
        memory = 0.0
        if job := questions.get():
            problem, means = job
            # Its timer runs outside Python, so that nothing can hold it up.
            faulthandler.dump_traceback_later(min(max(means.deadline - time.time(), 0) + 0.5, _LONGEST), exit=True)
            ngsolve.SetNumThreads(means.cores)
            solved = Solved(problem, means)
            send(solved.solution)
            while question := questions.get():
                send(solved.buckle(question) if isinstance(question, Buckle) else solved.follow(question, send))
            faulthandler.cancel_dump_traceback_later()
            memory = solved.solution.effort.memory
            del solved
            gc.collect()
        if memory > _LARGE and sys.platform == "linux":
            with suppress(AttributeError):  # only glibc has it
                ctypes.CDLL(None).malloc_trim(0)
        send(True)


def _fail(error: BaseException | None) -> None:
    """The parent reports the last line."""
    traceback.print_exception(error)
    if isinstance(error, FlexcadError):
        print(error, file=sys.stderr)
    sys.stderr.flush()
    os._exit(1)


if __name__ == "__main__":
    try:
        _serve()
    except Exception as error:
        _fail(error)
