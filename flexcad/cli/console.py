"""What the commands share: their common arguments, and the terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Literal

import typer
from rich.console import Console

from ..inputs.errors import InputError

Spec = Annotated[Path, typer.Argument(metavar="SPEC", help="A TOML spec, or a JSON datasheet.")]
TimeLimit = Annotated[float, typer.Option(min=0, metavar="SECONDS", help="For the finite elements.")]
Accuracy = Annotated[
    str | None, typer.Option(metavar="PERCENT%", help="The error that the finite elements refine to; 1% by default.")
]
Nonlinear = Annotated[
    bool, typer.Option("--nonlinear", help="Have the finite elements follow large deflection too; may take minutes.")
]


def fea_kind(nonlinear: bool, no_fea: bool = False) -> Literal["nonlinear"] | None:
    if nonlinear and no_fea:
        raise InputError("--nonlinear needs the finite elements; drop it, or --no-fea")
    return "nonlinear" if nonlinear else None


def console(stderr: bool = False) -> Console:
    piped = not (sys.stderr if stderr else sys.stdout).isatty()
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False, width=120 if piped else None)


@contextmanager
def spinner(subject: str, logged: bool = False) -> Iterator[Callable[[str], None]]:
    """A spinner on the terminal. In a pipe there is nothing, or a line on stderr for each step if they are `logged`."""
    from rich.text import Text

    if logged and not sys.stderr.isatty():
        yield lambda step: print(f"{subject}: {step}", file=sys.stderr, flush=True)
        return
    with console(stderr=True).status(Text(subject)) as status:
        yield lambda step: status.update(Text(f"{subject}: {step}"))
