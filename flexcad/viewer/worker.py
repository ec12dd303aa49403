"""A process that calls functions for the server, which so stays free to answer, and can drop work that is outdated."""

import asyncio
import os
import pickle
import queue
import signal
import struct
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import psutil

from ..inputs.errors import FlexcadError

Answer = TypeVar("Answer")
_COMMAND = [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"]
_LENGTH = struct.Struct("<Q")  # of each answer
_NICE = 10
_PATIENCE = 5.0  # seconds that it has to tidy up, once it is told to stop


class Worker:
    """It starts when it is first called. Cancelling a call ends it."""

    def __init__(self, is_urgent: bool = False) -> None:
        self._is_urgent = is_urgent
        self._process: asyncio.subprocess.Process | None = None
        self._turn = asyncio.Lock()

    async def call(
        self, function: Callable[..., Answer], *arguments: Any, progress: Callable[[str], None] | None = None
    ) -> Answer:
        """With `progress`, the function gets one more argument, to tell of its steps. Any failure is a FlexcadError."""
        async with self._turn:
            try:
                kind, answer = await self._ask((function, arguments, bool(progress)), progress)
            except (asyncio.IncompleteReadError, OSError):
                await self.stop()
                raise FlexcadError("the process that was working on it ended, perhaps out of memory") from None
            except asyncio.CancelledError:
                await self.stop()
                raise
        if kind == "fault":
            raise FlexcadError(answer)
        return answer  # type: ignore[no-any-return]

    async def _ask(self, question: object, progress: Callable[[str], None] | None) -> tuple[str, Any]:
        if not self._process or self._process.returncode is not None:
            paths = os.pathsep.join([str(Path(__file__).parents[2]), *filter(None, sys.path)])
            pipe, environment = asyncio.subprocess.PIPE, os.environ | {"PYTHONPATH": paths}
            # In a group of its own, it does not get the terminal's Ctrl-C. The server ends it in good order.
            self._process = await asyncio.create_subprocess_exec(
                *_COMMAND, stdin=pipe, stdout=pipe, env=environment, limit=2**22, process_group=0
            )
            if not self._is_urgent and hasattr(os, "setpriority"):
                with suppress(OSError):
                    os.setpriority(os.PRIO_PROCESS, self._process.pid, _NICE)
        questions, answers = self._process.stdin, self._process.stdout
        assert questions and answers
        questions.write(pickle.dumps(question))
        while True:
            (length,) = _LENGTH.unpack(await answers.readexactly(_LENGTH.size))
            kind, answer = pickle.loads(await answers.readexactly(length))
            if kind != "step" or not progress:
                return kind, answer
            progress(answer)

    async def stop(self) -> None:
        """With any processes of its own."""
        if not (process := self._process):
            return
        self._process, family = None, []
        with suppress(psutil.Error, ProcessLookupError):
            family = [own := psutil.Process(process.pid), *own.children(recursive=True)]
            process.terminate()
        try:
            with suppress(TimeoutError):
                await asyncio.wait_for(process.communicate(), _PATIENCE)
        finally:
            for member in family:
                with suppress(psutil.Error):
                    member.kill()
        await process.communicate()


def serve() -> None:
    """In the worker."""
    answers, questions = os.fdopen(os.dup(1), "wb"), queue.SimpleQueue[Any]()
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # the kernel prints

    def leave(*_: object) -> None:
        """By an exception, so that a build tidies its folder."""
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        sys.exit()

    def listen() -> None:
        with suppress(EOFError, pickle.UnpicklingError), os.fdopen(os.dup(0), "rb") as pipe:
            while True:
                questions.put(pickle.load(pipe))
        os.kill(os.getpid(), signal.SIGTERM)  # the server has gone
        time.sleep(_PATIENCE)
        os._exit(0)

    def send(kind: str, answer: object) -> None:
        data = pickle.dumps((kind, answer))
        with suppress(BrokenPipeError):
            answers.write(_LENGTH.pack(len(data)) + data)
            answers.flush()

    signal.signal(signal.SIGTERM, leave)
    threading.Thread(target=listen, daemon=True).start()
    while True:
        function, arguments, has_steps = questions.get()
        try:
            send("answer", function(*arguments, *[lambda step: send("step", step)] * has_steps))
        except FlexcadError as error:
            send("fault", str(error))
        except Exception as error:
            traceback.print_exc()
            send("fault", f"flexcad failed with {error!r}; the terminal has the details")
