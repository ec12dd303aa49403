"""A sweep as a CSV, and which files a sweep may write over."""

import csv
import itertools
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..export.folder import in_the_way
from ..export.gds import LIBRARY
from ..inputs.arrays import Array
from ..inputs.display import printable
from ..inputs.errors import InputError
from .grid import Axis, heading, label

_HEAD = 65_536  # bytes, which hold any header
_ROWS = 20_000  # formatted at a time
_MARKS = {".csv": b",reason\r\n", ".gds": LIBRARY.encode()}


class SweepTable(NamedTuple):
    axes: list[Axis]
    units: dict[str, str]
    results: dict[str, Array]
    reasons: Array


def own_files(folder: Path, *names: str) -> list[Path]:
    """Only an earlier sweep's are written over."""
    if folder.suffix.lower() in (".csv", ".png", ".gds") and not folder.is_dir():
        raise InputError(f"{folder} would be a folder, to hold {' and '.join(names)}; name a folder")
    for path in (paths := [folder / name for name in names]):
        with suppress(OSError):  # one that can't be read is met on writing
            if not is_ours(path):
                raise in_the_way(path)
    return paths


def is_ours(path: Path) -> bool:
    with path.open("rb") as file:
        return _MARKS.get(path.suffix, b"flexcad") in file.read(_HEAD)


def _inert(text: str) -> str:
    """A spreadsheet runs a cell that starts like a formula; an apostrophe keeps it text."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def write_csv(
    table: SweepTable, path: Path, headings: Sequence[str] = (), leading: Iterable[Sequence[str]] | None = None
) -> None:
    """Each row starts with its `leading` cells, which have these `headings`."""
    labels = [
        [label(value) if axis.unit is not None else _inert(label(value)) for value in axis.values]
        for axis in table.axes
    ]
    settings: Iterable[Sequence[str]] = itertools.product(*labels)
    if leading is not None:
        settings = ([*first, *setting] for first, setting in zip(leading, settings))
    reasons = table.reasons.ravel()
    # With the byte-order mark, Excel reads it as UTF-8.
    with path.open("w", newline="", encoding="utf-8-sig") as file:
        writer = csv.writer(file)
        writer.writerow(
            [
                *headings,
                *(heading(axis.key, axis.unit) for axis in table.axes),
                *itertools.starmap(heading, table.units.items()),
                "reason",
            ]
        )
        for first in range(0, reasons.size, _ROWS):
            block = np.stack([array.ravel()[first : first + _ROWS] for array in table.results.values()], axis=1)
            writer.writerows(
                [
                    *setting,
                    *(f"{value:.6g}" if value == value else "" for value in row),
                    reason and _inert(printable(reason)),
                ]
                for row, reason, setting in zip(block.tolist(), reasons[first:], settings)
            )
