"""What the commands share: their common arguments, and the terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console

Spec = Annotated[Path, typer.Argument(metavar="SPEC", help="A TOML spec, or a JSON datasheet.")]
TimeLimit = Annotated[float, typer.Option(min=0, metavar="SECONDS", help="For the finite elements.")]


def console(stderr: bool = False) -> Console:
    piped = not (sys.stderr if stderr else sys.stdout).isatty()
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False, width=120 if piped else None)


@contextmanager
def spinner(subject: str) -> Iterator[Callable[[str], None]]:
    """A spinner on the terminal, and nothing in a pipe."""
    from rich.text import Text

    with console(stderr=True).status(Text(subject)) as status:
        yield lambda step: status.update(Text(f"{subject}: {step}"))
