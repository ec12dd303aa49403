"""The command that shows a part in the browser."""

from pathlib import Path
from typing import Annotated

import typer

from ..inputs.errors import InputError

_DRAWINGS = (".dxf", ".gds", ".step", ".stp")


def view(
    spec: Annotated[
        Path | None, typer.Argument(metavar="[SPEC]", help="With none, opens a gallery of the templates.")
    ] = None,
    port: Annotated[int, typer.Option(min=0, max=65535, metavar="N", help="Any free one by default.")] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where the Build button writes.")] = Path("exports"),
) -> None:
    """See a part move in the browser, while you change it."""
    from ..viewer import server

    if spec and spec.suffix.lower() in _DRAWINGS:
        raise InputError(f"{spec} is no spec; `flexcad new --from {spec}` writes one for it")
    server.view(spec, out, port, not no_browser)
