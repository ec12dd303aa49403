"""The command line. Exit status: 0 done; 1 done, but an error stands or a requirement can't be met; 2 bad input."""

import errno
import os
import signal
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console

import flexcad as fc

from .errors import FlexcadError, InputError

app = typer.Typer(
    help="Flexure design: the solid, the shop files and a datasheet that is true of them.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
Spec = Annotated[Path, typer.Argument(metavar="SPEC", help="A TOML spec, or a JSON datasheet.")]
TimeLimit = Annotated[float, typer.Option(min=0, metavar="SECONDS", help="For the finite elements.")]


def _console(stderr: bool = False) -> Console:
    piped = not (sys.stderr if stderr else sys.stdout).isatty()
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False, width=120 if piped else None)


@contextmanager
def _progress(subject: str) -> Iterator[Callable[[str], None]]:
    """A spinner on the terminal, and nothing in a pipe."""
    from rich.text import Text

    with _console(stderr=True).status(Text(subject)) as status:
        yield lambda step: status.update(Text(f"{subject}: {step}"))


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"flexcad {fc.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    pass


@app.command()
def new(
    part: Annotated[str | None, typer.Argument(metavar="[PART]", help="With no name, lists the parts.")] = None,
    out: Annotated[Path | None, typer.Option(help="The file to write; PART.toml by default.")] = None,
) -> None:
    """Write a part's commented template."""
    from .names import pick
    from .spec import templates

    if part is None:
        for name, path in templates().items():
            print(
                f"{name:<24}{path.read_text(encoding='utf-8').splitlines()[0].lstrip('# ').split('. ')[0].rstrip('.')}"
            )
        return
    template: Path = pick("part", part.removesuffix(".toml"), templates())
    target = out or Path(template.name)
    _write_new(target, template.read_text(encoding="utf-8"))
    print(f"wrote {target}")


def _write_new(path: Path, text: str) -> None:
    try:
        with path.open("x", encoding="utf-8") as file:
            file.write(text)
    except OSError as error:
        if not isinstance(error, FileExistsError):
            with suppress(OSError):
                path.unlink()  # the half that a full disk had room for
        raise InputError(f"can't write {path}: {error.strerror}; name another file with --out") from None


@app.command()
def analyze(
    spec: Spec,
    fea: Annotated[bool, typer.Option("--fea", help="Check by 3-D finite elements too.")] = False,
    json: Annotated[bool, typer.Option("--json", help="Print the JSON datasheet.")] = False,
    time_limit: TimeLimit = 600,
) -> None:
    """Print the datasheet."""
    from .datasheet.terminal import show

    part = fc.load(spec)
    with _progress("analysing"):
        report = fc.analyze(part, fea, time_limit=time_limit)
    if json:
        sys.stdout.write(report.to_json())
    else:
        show(report, _console())
    raise typer.Exit(0 if report.ok else 1)


@app.command()
def build(
    specs: Annotated[list[Path], typer.Argument(metavar="SPEC...")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="Each spec gets a folder in it.")] = Path("exports"),
    no_fea: Annotated[bool, typer.Option("--no-fea", help="Skip the finite elements.")] = False,
    dxf_version: Annotated[str, typer.Option(help="R2000, or R12 for an old CAM system.")] = "R2000",
    dxf_plain: Annotated[
        bool, typer.Option("--dxf-plain", help="Plain LINE and ARC entities in place of polylines, as OpenSCAD needs.")
    ] = False,
    time_limit: TimeLimit = 600,
) -> None:
    """Write the solid, the shop files and the datasheet."""
    from .datasheet.display import printable
    from .datasheet.terminal import show_findings
    from .export.folder import check_name

    parts = [fc.load(spec) for spec in specs]
    for name, count in Counter(part.name.casefold() for part in parts).items():
        check_name(name)
        if count > 1:
            raise InputError(f"{count} specs are named {name!r} and would share a folder; rename one")
    ok = True
    for part in parts:
        with _progress(printable(part.name)) as progress:
            report = fc.build(
                part,
                out,
                fea=not no_fea,
                dxf_version=dxf_version,
                dxf_plain=dxf_plain,
                time_limit=time_limit,
                progress=progress,
            )
        print(printable(f"wrote {out / part.name}: {', '.join(report.files)}"))
        show_findings(report, _console())
        ok &= report.ok
    raise typer.Exit(0 if ok else 1)


@app.command()
def size(
    spec: Spec,
    out: Annotated[Path, typer.Option(metavar="SPEC", help="The sized spec to write.")],
    no_fea: Annotated[bool, typer.Option("--no-fea", help="Skip the check by finite elements.")] = False,
) -> None:
    """Solve the spec's [size] table."""
    from .design.sized_spec import check_target, write_sized

    part = fc.load(spec)
    check_target(out, spec)
    with _progress("sizing") as progress:
        sizing = fc.size(part, fea=not no_fea, progress=progress)
    print(sizing)
    if sizing.ok:
        write_sized(sizing, out)
        print(f"wrote {out}")
    raise typer.Exit(0 if sizing.ok else 1)


@app.command()
def sweep(
    spec: Spec,
    vary: Annotated[
        list[str], typer.Option(metavar="KEY=LOW:HIGH:COUNT", help="Or KEY=A,B,C for a list. Repeat for a grid.")
    ],
    more: Annotated[list[str] | None, typer.Argument(hidden=True, metavar="")] = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="For NAME.sweep.csv and NAME.sweep.png.")] = Path("exports"),
    result: Annotated[list[str] | None, typer.Option(help="A result to add and to plot. Repeat for more.")] = None,
    fea: Annotated[
        bool, typer.Option("--fea", help="Solve each point by finite elements too. Resumes if interrupted.")
    ] = False,
    against: Annotated[str | None, typer.Option(metavar="RESULT", help="Plot against this, not the first key.")] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run the finite elements on this Dask cluster.")
    ] = None,
) -> None:
    """Evaluate a grid of designs, and write a CSV and a plot."""
    from .datasheet.display import printable
    from .design.grid import parse_axes

    part, axes = fc.load(spec), parse_axes([*vary, *(more or [])])
    try:
        with _progress("sweeping") as progress:
            swept = fc.sweep(
                part,
                axes,
                results=result or (),
                fea=fea,
                scheduler=scheduler,
                out=out,
                against=against,
                progress=progress,
            )
    except KeyboardInterrupt:
        print("interrupted" + "; the finished points are kept, and the same command resumes" * fea, file=sys.stderr)
        raise
    print(f"wrote {', '.join(map(str, swept.files))}: {swept.reasons.size} points")
    if len(reasons := swept.reasons[swept.reasons != ""]):
        print(printable(f"{len(reasons)} with a reason instead of results, the first being: {reasons[0]}"))
    raise typer.Exit(1 if len(reasons) == swept.reasons.size else 0)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    # So that being told to stop also stops the worker and tidies the output folder.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(143))
    try:
        try:
            app(prog_name="flexcad")
        finally:
            sys.stdout.flush()
    except FlexcadError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
    except OSError as error:
        if error.errno == errno.ENOSPC:
            print(f"error: can't write {error.filename or 'the output'}: {error.strerror}", file=sys.stderr, flush=True)
        elif error.errno != errno.EPIPE:
            raise
        os._exit(2)  # or Python would try to flush the output again
