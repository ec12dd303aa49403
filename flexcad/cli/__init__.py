"""The command line. Exit status: 0 done; 1 done, but an error stands or a requirement can't be met; 2 bad input."""

import atexit
import errno
import gc
import os
import signal
import sys
from typing import Annotated

import typer

from ..inputs.errors import FlexcadError
from ..version import __version__
from .datasheets import analyze, build, new
from .design import pivots, size, sweep
from .view import view

_GARBAGE = 100_000  # new objects between two collections
_HEAP = 2**24  # bytes

app = typer.Typer(
    help="Flexure design: the solid, the shop files and a datasheet that is true of them.",
    no_args_is_help=True,
    add_completion=False,
    context_settings={"help_option_names": ["-h", "--help"]},
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for _command in (new, analyze, view, build, size, sweep, pivots):
    app.command()(_command)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"flexcad {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    pass


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    # So that being told to stop also stops the worker and tidies the output folder.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(143))
    # Python's garbage collections visit all that was imported, which takes a sixth of a short command.
    atexit.register(gc.freeze)
    gc.set_threshold(_GARBAGE)
    # Once glibc has freed a block this large, it keeps smaller ones for reuse. That saves a fifth of a Newton's step.
    bytes(_HEAP)
    # The engine's matrices are small, and idle threads of BLAS would spin on the core that the finite elements use.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        try:
            app(prog_name="flexcad")
        finally:
            sys.stdout.flush()
    except FlexcadError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
    except MemoryError:
        print("error: out of memory; close other programs, or raise any ulimit or container's limit", file=sys.stderr)
        sys.exit(2)
    except OSError as error:
        if error.errno == errno.ENOSPC:
            print(f"error: can't write {error.filename or 'the output'}: {error.strerror}", file=sys.stderr, flush=True)
        elif error.errno != errno.EPIPE:
            raise
        os._exit(2)  # or Python would try to flush the output again
