"""The commands that lead from a template to a part's datasheet and files."""

import sys
from collections import Counter
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

import flexcad as fc

from ..inputs.errors import InputError
from .console import Nonlinear, Spec, TimeLimit, console, fea_kind, spinner


def new(
    part: Annotated[str | None, typer.Argument(metavar="[PART]", help="With no name, lists the parts.")] = None,
    out: Annotated[Path | None, typer.Option(help="The file to write; PART.toml by default.")] = None,
) -> None:
    """Write a part's commented template."""
    from ..inputs.names import pick
    from ..spec import templates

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


def analyze(
    spec: Spec,
    fea: Annotated[bool, typer.Option("--fea", help="Check by 3-D finite elements too.")] = False,
    json: Annotated[bool, typer.Option("--json", help="Print the JSON datasheet.")] = False,
    time_limit: TimeLimit = 600,
    nonlinear: Nonlinear = False,
) -> None:
    """Print the datasheet."""
    from ..datasheet.terminal import show

    part = fc.load(spec)
    with spinner("analysing", logged=nonlinear) as progress:
        report = fc.analyze(part, fea_kind(nonlinear) or fea, time_limit=time_limit, progress=progress)
    if json:
        sys.stdout.write(report.to_json())
    else:
        show(report, console())
    raise typer.Exit(0 if report.ok else 1)


def build(
    specs: Annotated[list[Path], typer.Argument(metavar="SPEC...")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="Each spec gets a folder in it.")] = Path("exports"),
    no_fea: Annotated[bool, typer.Option("--no-fea", help="Skip the finite elements.")] = False,
    dxf_version: Annotated[str, typer.Option(help="R2000, or R12 for an old CAM system.")] = "R2000",
    dxf_plain: Annotated[
        bool, typer.Option("--dxf-plain", help="Plain LINE and ARC entities in place of polylines, as OpenSCAD needs.")
    ] = False,
    time_limit: TimeLimit = 600,
    nonlinear: Nonlinear = False,
) -> None:
    """Write the solid, the shop files and the datasheet."""
    from ..datasheet.terminal import show_findings
    from ..export.folder import check_name
    from ..inputs.display import printable

    fea = fea_kind(nonlinear, no_fea) or not no_fea
    parts = [fc.load(spec) for spec in specs]
    for name, count in Counter(part.name.casefold() for part in parts).items():
        check_name(name)
        if count > 1:
            raise InputError(f"{count} specs are named {name!r} and would share a folder; rename one")
    ok = True
    for part in parts:
        with spinner(printable(part.name), logged=nonlinear) as progress:
            report = fc.build(
                part,
                out,
                fea=fea,
                dxf_version=dxf_version,
                dxf_plain=dxf_plain,
                time_limit=time_limit,
                progress=progress,
            )
        print(printable(f"wrote {out / part.name}: {', '.join(report.files)}"))
        show_findings(report, console())
        ok &= report.ok
    raise typer.Exit(0 if ok else 1)
