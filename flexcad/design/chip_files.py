"""Writes a test chip's GDS, and the table of its cells."""

from pathlib import Path

from ..export import gds
from ..export.folder import replacing
from ..fabrication.masks import die_outline
from ..inputs.errors import FlexcadError
from .chip import Chip
from .sweep_table import SweepTable, is_ours, own_files, write_csv

_HEADINGS = ["label", "cell", "row", "column", "origin x [um]", "origin y [um]"]


def targets(folder: Path, name: str) -> list[Path]:
    if not gds.available():
        raise FlexcadError("a test chip needs gdstk; pip install gdstk")
    return own_files(folder, f"{name}.chip.gds", f"{name}.chip.csv")


def write_chip(chip: Chip, table: SweepTable, folder: Path) -> list[Path]:
    layout, key = targets(folder, chip.name)
    reasons = table.reasons.flatten()
    places = []
    for index, label in enumerate(chip.labels):
        if site := chip.sites.get(label):
            origin = (f"{1e3 * at + 0.0:.8g}" for at in (site.cell.origin.real, site.cell.origin.imag))
            places.append([label, site.cell.name, str(site.row), str(site.column), *origin])
        else:
            places.append([label, *[""] * (len(_HEADINGS) - 1)])
            reasons[index] = f"left off the chip: {chip.left_off[label]}"
    with replacing(folder, is_ours) as draft:
        top = gds.Cell(gds.cell_name(chip.name, "_chip"), [die_outline(0j, chip.process)])
        gds.write_cells(top, [site.cell for site in chip.sites.values()], draft / layout.name)
        write_csv(table._replace(reasons=reasons), draft / key.name, _HEADINGS, places)
    return [layout, key]
