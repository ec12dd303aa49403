"""Writes a sweep's CSV, with its plot beside it."""

import csv
import itertools
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from ..export.folder import in_the_way, replacing
from ..inputs.display import printable
from ..inputs.errors import InputError
from .grid import heading, label
from .sweep_plot import write_plot
from .swept import Sweep

_HEAD = 65_536  # bytes, which hold any header
_ROWS = 20_000  # formatted at a time


def targets(folder: Path, name: str) -> tuple[Path, Path]:
    """The CSV and the plot. Only an earlier sweep's are written over."""
    if folder.suffix.lower() in (".csv", ".png") and not folder.is_dir():
        raise InputError(f"{folder} would be a folder, to hold {name}.sweep.csv and its plot; name a folder")
    table, picture = folder / f"{name}.sweep.csv", folder / f"{name}.sweep.png"
    for path in (table, picture):
        with suppress(OSError):  # one that can't be read is met on writing
            if not _from_a_sweep(path):
                raise in_the_way(path)
    return table, picture


def _from_a_sweep(path: Path) -> bool:
    with path.open("rb") as file:
        return (b",reason\r\n" if path.suffix == ".csv" else b"flexcad") in file.read(_HEAD)


def write_sweep(swept: Sweep, folder: Path, name: str, plotted: Sequence[str], against: str | None) -> list[Path]:
    table, picture = targets(folder, name)
    with replacing(folder, _from_a_sweep) as draft:
        _write_csv(swept, draft / table.name)
        write_plot(swept, plotted, against, draft / picture.name)
    return [table, picture]


def _inert(text: str) -> str:
    """A spreadsheet runs a cell that starts like a formula; an apostrophe keeps it text."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def _write_csv(swept: Sweep, path: Path) -> None:
    labels = [
        [label(value) if axis.unit is not None else _inert(label(value)) for value in axis.values]
        for axis in swept.axes
    ]
    settings, reasons = itertools.product(*labels), swept.reasons.ravel()
    # With the byte-order mark, Excel reads it as UTF-8.
    with path.open("w", newline="", encoding="utf-8-sig") as file:
        writer = csv.writer(file)
        writer.writerow(
            [
                *(heading(axis.key, axis.unit) for axis in swept.axes),
                *itertools.starmap(heading, swept.units.items()),
                "reason",
            ]
        )
        for first in range(0, reasons.size, _ROWS):
            block = np.stack([array.ravel()[first : first + _ROWS] for array in swept.results.values()], axis=1)
            writer.writerows(
                [
                    *setting,
                    *(f"{value:.6g}" if value == value else "" for value in row),
                    reason and _inert(printable(reason)),
                ]
                for row, reason, setting in zip(block.tolist(), reasons[first:], settings)
            )
