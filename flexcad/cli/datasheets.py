"""The commands that lead from a template to a part's datasheet and files."""

import sys
from collections import Counter
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

import flexcad as fc

from ..fea.workers import start_early
from ..inputs.errors import InputError
from .console import Accuracy, Nonlinear, Spec, TimeLimit, console, fea_kind, spinner


def new(
    part: Annotated[str | None, typer.Argument(metavar="[PART]", help="With no name, lists the parts.")] = None,
    out: Annotated[Path | None, typer.Option(help="The file to write; PART.toml by default.")] = None,
    source: Annotated[
        Path | None,
        typer.Option("--from", metavar="FILE", help="Start from your own DXF, STEP or GDS, with a picture of it."),
    ] = None,
    layer: Annotated[list[str] | None, typer.Option(metavar="NAME", help="With --from, as the spec's key.")] = None,
    units: Annotated[str | None, typer.Option(metavar="UNIT", help="With --from, as the spec's key.")] = None,
    scale: Annotated[float | None, typer.Option(min=1e-9, max=1e9, help="With --from, as the spec's key.")] = None,
    tolerance: Annotated[float | None, typer.Option(min=1e-7, max=10, help="With --from, as the spec's key.")] = None,
) -> None:
    """Write a part's commented template, or a starting spec for your own file."""
    from ..inputs.names import pick
    from ..spec import summary, templates

    if source and part not in (None, "imported"):
        raise InputError("--from starts from your own file, and takes no PART; drop one of them")
    if source:
        return _new_from(source, out, layer or [], units, scale, tolerance)
    if layer or units or scale or tolerance:
        raise InputError("that needs your own file; add --from FILE")
    # The template of a drawn part stands apart, since it loads only beside its drawing.
    known = templates()
    known = dict(sorted((known | {"imported": known["circular_hinge"].parent / "drawn/imported.toml"}).items()))
    if part is None:
        for name, path in known.items():
            print(f"{name:<24}{summary(path)}")
        return
    template: Path = pick("part", part.removesuffix(".toml"), known)
    target, text = out or Path(template.name), template.read_text(encoding="utf-8")
    if template == known["imported"]:
        from .starter import sample_drawing

        _write_both(target, text, target.parent / "imported.dxf", sample_drawing())
    else:
        _write_new(target, text)
        print(f"wrote {target}")


def _new_from(
    file: Path, out: Path | None, layers: list[str], units: str | None, scale: float | None, tolerance: float | None
) -> None:
    from ..inputs.display import printable
    from ..readers.source import Options, millimetres
    from .starter import starter

    spec = out or Path(f"{file.stem}.toml")
    picture = spec.parent / f"{spec.stem}.png"
    options = Options(None, millimetres(units) if units else None, scale, tuple(layers), tolerance=tolerance)
    text, png, remarks = starter(file, spec, options)
    _write_both(spec, text, picture, png)
    for remark in remarks:
        print(printable(remark))


def _write_both(spec: Path, text: str, companion: Path, data: bytes) -> None:
    """Or else neither."""
    from ..inputs.display import printable

    _write_new(spec, text)
    try:
        _write_new(companion, data)
    except InputError:
        spec.unlink()
        raise
    print(printable(f"wrote {spec} and {companion}"))


def _write_new(path: Path, content: str | bytes) -> None:
    try:
        with path.open("xb") if isinstance(content, bytes) else path.open("x", encoding="utf-8") as file:
            file.write(content)  # type: ignore[arg-type]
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
    accuracy: Accuracy = None,
) -> None:
    """Print the datasheet."""
    if fea := fea or accuracy is not None:
        start_early()
    from ..datasheet.terminal import show

    part = fc.load(spec)
    with spinner("analysing", logged=nonlinear) as progress:
        report = fc.analyze(
            part, fea_kind(nonlinear) or fea, accuracy=accuracy, time_limit=time_limit, progress=progress
        )
    if json:
        sys.stdout.write(report.to_json())
    else:
        show(report, console())
    raise typer.Exit(0 if report.ok else 1)


def build(
    specs: Annotated[list[Path], typer.Argument(metavar="SPEC...", help="TOML specs, or JSON datasheets.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="Each spec gets a folder in it.")] = Path("exports"),
    no_fea: Annotated[bool, typer.Option("--no-fea", help="Skip the finite elements.")] = False,
    dxf_version: Annotated[str, typer.Option(help="R2000, or R12 for an old CAM system.")] = "R2000",
    dxf_plain: Annotated[
        bool, typer.Option("--dxf-plain", help="Plain LINE and ARC entities in place of polylines, as OpenSCAD needs.")
    ] = False,
    time_limit: TimeLimit = 600,
    nonlinear: Nonlinear = False,
    accuracy: Accuracy = None,
) -> None:
    """Write the solid, the shop files and the datasheet."""
    if not no_fea:
        start_early()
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
                accuracy=accuracy,
                time_limit=time_limit,
                progress=progress,
            )
        print(printable(f"wrote {out / part.name}: {', '.join(report.files)}"))
        show_findings(report, console())
        ok &= report.ok
    raise typer.Exit(0 if ok else 1)
