"""The PDF datasheet, set by Typst."""

import json
import shutil
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from .. import datasheet
from ..analysis.report import DAMPING_RATIO, Report
from ..datasheet.drawing import ShopDrawing, orientation, part_drawing
from ..datasheet.drilled_holes import callouts, tagged
from ..datasheet.fonts import Fonts, fonts_for, own_files
from ..datasheet.plots import curve_plots, curve_sets, response_plot
from ..datasheet.shop_notes import stack_text
from ..datasheet.svg import to_svg
from ..datasheet.table import Table
from ..datasheet.tables import Tables
from ..datasheet.views import buckling_view, mode_views, shaded_view, stress_view
from ..fabrication.processes import Mems
from ..geometry.bodies import Facets, Laminate
from ..inputs.display import Display, printable
from ..parts.base.part import Part
from ..version import __version__

_TEMPLATE = Path(datasheet.__file__).parent / "datasheet.typ"
_COLUMNS = 12  # of the compliance that fit across a page


def pdf_fonts(part: Part) -> Fonts:
    """For all the text that the user gave."""
    return fonts_for(part.name + json.dumps([part.to_spec(), part.parameters.written], ensure_ascii=False))


def first_pictures(report: Report, facets: Facets) -> dict[str, Any]:
    """Those that the finite elements don't change, which can be drawn while they run."""
    return {
        "view": shaded_view(report.part, facets),
        "response": response_plot(report),
        "plots": [
            {"title": title, "picture": picture, "caption": caption}
            for title, curves, caption in curve_sets(report)
            if (picture := curve_plots(report, curves))
        ],
    }


def write_pdf(report: Report, pictures: dict[str, Any], shop: list[ShopDrawing], path: Path) -> None:
    """`pictures` are from `first_pictures`."""
    import typst

    needed = pdf_fonts(report.part)
    data = needed.legible(json.dumps(_content(report, shop) | pictures, default=asdict, ensure_ascii=False))
    # Typst takes whole folders, and would fall back on Matplotlib's font of boxes if it saw that.
    (folder := path.with_name("fonts")).mkdir()
    for index, file in enumerate([*own_files(), *needed.files]):
        (folder / f"{index}{file.suffix}").write_bytes(file.read_bytes())
    fonts = typst.Fonts(False, False, [str(folder)])
    path.write_bytes(typst.compile(_TEMPLATE.read_bytes(), font_paths=fonts, sys_inputs={"data": data}))
    del fonts  # Windows removes no file that is open
    shutil.rmtree(folder)


def _content(report: Report, shop: list[ShopDrawing]) -> dict[str, Any]:
    part, tables, show = report.part, Tables(report), Display.of(report.part.body.size)
    profile, sheet = part.body.view, part_drawing(report)
    depth = f"{show.drawn(profile.height)} deep along {profile.placement.labels[2]}"
    depth = f"cut {profile.name}" if profile.name else depth if part.body.profiles else f"its silhouette, {depth}"
    if isinstance(part.body, Laminate):
        depth = f"layer {profile.name}, with the others in grey. They are stacked {stack_text(part.body, show)}"
    holes = "".join(f" {tags}: {callout}." for tags, callout in callouts(tagged(part.drillings)))
    kind = "Mask" if isinstance(part.process, Mems) else "Shop"
    method = "finite elements" if report.fea else "the beam model"
    return {
        "name": printable(part.name),
        "generator": f"flexcad {__version__}",
        "subtitle": tables.subtitle,
        "verdict": tables.verdict,
        "scope": tables.scope,
        "verified": tables.confirmed,
        "drawing": to_svg(sheet),
        "caption": f"Dimensions in {show.length_unit}; {depth}. The cross is {orientation(sheet, show)}.{holes}",
        "key_figures": tables.key_figures(notes=False),
        "material": tables.material(),
        "carried": tables.service.carried(),
        "governing": tables.service.governing(),
        "service": [*tables.service.beside_the_governing(), tables.inputs()],
        "modes": [table for table in tables.service.modes() if table.rows],
        "mode_views": mode_views(report),
        "mode_caption": (
            f"{'As installed, by' if report.installed_modes else 'By'} {method}. What is darker moves more."
            + " The payload is not drawn." * bool(part.payload)
        ),
        "response_caption": (
            f"From the actuator's command to the output, by {len(report.installed_modes or [])} modes, with a damping "
            f"ratio of {DAMPING_RATIO:g} that is assumed."
        ),
        "findings": [{"level": finding.level, "message": printable(finding.message)} for finding in report.findings],
        "matrices": _pages_of(tables.compliance()),
        "results": [
            tables.parameters(),
            tables.other_results(),
            tables.hinges(),
            tables.deflection(),
            tables.tolerances(),
        ],
        "buckling": buckling_view(report),
        "stress": stress_view(report),
        "published": tables.published(),
        "assumptions": report.assumptions,
        "shop": [
            {
                "title": f"{kind} drawing{f', cut {name}' if (name := page.sheet.profile.name) else ''}",
                "drawing": to_svg(page.sheet),
                "width": page.scale * (page.sheet.extent()[1] - page.sheet.extent()[0]).real,
                "tables": page.tables,
                "block": page.on_paper,
            }
            for page in shop
        ],
    }


def _pages_of(matrix: Table) -> list[Table]:
    def columns(row: list[str], first: int) -> list[str]:
        return [row[0], *row[first : first + _COLUMNS]]

    return [
        replace(matrix, head=columns(matrix.head, first), rows=[columns(row, first) for row in matrix.rows])
        for first in range(1, len(matrix.head), _COLUMNS)
    ]
