"""The commands that lead from requirements to dimensions."""

import sys
from pathlib import Path
from typing import Annotated

import typer

import flexcad as fc

from .console import Accuracy, Nonlinear, Spec, fea_kind, spinner

_LISTED = 5  # designs that are left off a chip


def size(
    spec: Spec,
    out: Annotated[Path, typer.Option(metavar="SPEC", help="The sized spec to write.")],
    no_fea: Annotated[bool, typer.Option("--no-fea", help="Skip the check by finite elements.")] = False,
    nonlinear: Nonlinear = False,
    accuracy: Accuracy = None,
) -> None:
    """Solve the spec's [size] table."""
    from ..design.sized_spec import check_target, write_sized

    part = fc.load(spec)
    check_target(out, spec)
    with spinner("sizing") as progress:
        sizing = fc.size(part, fea=fea_kind(nonlinear, no_fea) or not no_fea, accuracy=accuracy, progress=progress)
    print(sizing)
    if sizing.ok:
        write_sized(sizing, out, spec)
        print(f"wrote {out}")
    raise typer.Exit(0 if sizing.ok else 1)


def sweep(
    spec: Spec,
    vary: Annotated[
        list[str], typer.Option(metavar="KEY=LOW:HIGH:COUNT", help="Or KEY=A,B,C for a list. Repeat for a grid.")
    ],
    more: Annotated[list[str] | None, typer.Argument(metavar="KEY=VALUES", help="Further keys after --vary.")] = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="For NAME.sweep.csv and NAME.sweep.png.")] = Path("exports"),
    result: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="A result to add and to plot. Repeat for more.")
    ] = None,
    fea: Annotated[
        bool, typer.Option("--fea", help="Solve each point by finite elements too. Resumes if interrupted.")
    ] = False,
    against: Annotated[str | None, typer.Option(metavar="RESULT", help="Plot against this, not the first key.")] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run the finite elements on this Dask cluster.")
    ] = None,
    accuracy: Accuracy = None,
    chip: Annotated[
        bool, typer.Option("--chip", help="Lay an etched part's designs out on one die: NAME.chip.gds and its table.")
    ] = False,
) -> None:
    """Evaluate a grid of designs, and write a CSV and a plot."""
    import numpy as np

    from ..design.grid import parse_axes
    from ..fea.accuracy import to_accuracy
    from ..inputs.display import printable

    part, axes = fc.load(spec), parse_axes([*vary, *(more or [])])
    try:
        with spinner("sweeping") as progress:
            swept = fc.sweep(
                part,
                axes,
                results=result or (),
                fea=fea,
                accuracy=accuracy,
                scheduler=scheduler,
                out=out,
                against=against,
                chip=chip,
                progress=progress,
            )
    except KeyboardInterrupt:
        print("interrupted" + "; the finished points are kept, and the same command resumes" * fea, file=sys.stderr)
        raise
    print(f"wrote {', '.join(map(str, swept.files))}: {swept.reasons.size} points")
    if len(reasons := swept.reasons[swept.reasons != ""]):
        print(printable(f"{len(reasons)} with a reason instead of results, the first being: {reasons[0]}"))
    if swept.chip:
        print(f"{len(swept.chip.sites)} on the chip")
        for label, reason in list(swept.chip.left_off.items())[:_LISTED]:
            print(printable(f"design {label} is left off: {reason}"))
        if (unlisted := len(swept.chip.left_off) - _LISTED) > 0:
            print(f"{unlisted} more left off; the chip's table says why")
    if fea and (coarse := np.sum(swept.results.get("fea_error_estimate", np.zeros(0)) > to_accuracy(accuracy))):
        print(f"{coarse} with a greater estimated error than was asked; see fea_error_estimate")
    raise typer.Exit(1 if len(reasons) == swept.reasons.size else 0)


def pivots(
    size: Annotated[str, typer.Option(metavar="LENGTH", help="The side of the square that the flexure fills.")] = "20",
    width: Annotated[str, typer.Option(metavar="LENGTH", help="Along the axis of rotation.")] = "20",
    thickness: Annotated[
        str, typer.Option(metavar="LENGTH", help="The thinnest that the shop will cut, and a fold's sheet.")
    ] = "0.3",
    material: Annotated[str, typer.Option(metavar="NAME", help="As in a spec.")] = "Ti-6Al-4V",
    process: Annotated[str, typer.Option(metavar="NAME", help="As in a spec.")] = "wire-edm",
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="For a picture, pivots.png.")] = None,
) -> None:
    """Compare the pivots in the same space and material.

    A length is in mm, unless it has a unit.
    """
    from ..design.pivot_picture import write_picture
    from ..design.pivot_tables import as_text
    from ..design.pivots import Space, compare

    space = Space(size=size, width=width, thickness=thickness, material=material, process=process)
    with spinner("comparing") as progress:
        comparisons = compare(space, progress)
    picture = write_picture(space, comparisons, out) if out else None
    print(as_text(space, comparisons))
    if picture:
        print(f"\nwrote {picture}")
    raise typer.Exit(0 if any(pivot.ok for each in comparisons for pivot in each.pivots.values()) else 1)
