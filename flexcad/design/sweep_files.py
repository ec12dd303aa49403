"""Writes a sweep's CSV, with its plot beside it."""

from collections.abc import Sequence
from pathlib import Path

from ..export.folder import replacing
from .sweep_plot import write_plot
from .sweep_table import is_ours, own_files, write_csv
from .swept import Sweep, table_of


def targets(folder: Path, name: str) -> list[Path]:
    """The CSV and the plot."""
    return own_files(folder, f"{name}.sweep.csv", f"{name}.sweep.png")


def write_sweep(swept: Sweep, folder: Path, name: str, plotted: Sequence[str], against: str | None) -> list[Path]:
    table, picture = targets(folder, name)
    with replacing(folder, is_ours) as draft:
        write_csv(table_of(swept), draft / table.name)
        write_plot(swept, plotted, against, draft / picture.name)
    return [table, picture]
