"""The command that shows a part in the browser."""

from pathlib import Path
from typing import Annotated

import typer

from ..inputs.errors import InputError
from .console import Accuracy, Nonlinear, TimeLimit, fea_kind


def view(
    spec: Annotated[
        Path | None, typer.Argument(metavar="[SPEC]", help="With none, opens a gallery of the templates.")
    ] = None,
    port: Annotated[int, typer.Option(min=0, max=65535, metavar="N", help="Any free one by default.")] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where the Build button writes.")] = Path("exports"),
    time_limit: TimeLimit = 600,
    nonlinear: Nonlinear = False,
    accuracy: Accuracy = None,
) -> None:
    """See a part move in the browser, while you change it."""
    from ..fea.accuracy import to_accuracy
    from ..readers.source import SUFFIXES
    from ..viewer import server, tasks

    if spec and spec.suffix.lower() in SUFFIXES:
        raise InputError(f"{spec} is no spec; `flexcad new --from {spec}` writes one for it")
    elements = {"fea": fea_kind(nonlinear) or True, "accuracy": to_accuracy(accuracy), "time_limit": time_limit}
    server.view(spec, tasks.Options(out, elements), port, not no_browser)
