"""Builds every file of a part."""

import os
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..analysis.analyze import Fea, is_nonlinear, make_report, start_fea
from ..analysis.report import Report
from ..datasheet.drawing import shop_drawings
from ..fabrication.masks import masks
from ..fabrication.processes import Mems
from ..fea.accuracy import Accuracy
from ..fea.job import TIME_LIMIT
from ..geometry.bodies import Extrusion
from ..inputs.findings import Finding
from ..inputs.names import pick
from ..parts.base.part import Part, expect_part
from ..parts.base.traits import Sourced
from . import dxf, gds
from .folder import check_name, check_source, path_from, replacing
from .pdf import first_pictures, pdf_fonts, write_pdf
from .stl import write_stl


def build(
    part: Part,
    out: str | os.PathLike[str] = "exports",
    *,
    name: str | None = None,
    fea: Fea = True,
    dxf_version: str = "R2000",
    dxf_plain: bool = False,
    accuracy: Accuracy = None,
    time_limit: float = TIME_LIMIT,
    progress: Callable[[str], None] = lambda step: None,
) -> Report:
    """Writes `out/NAME/NAME.{step,stl,dxf,json,pdf}`, with a shop drawing or a GDS, and returns the datasheet.

    NAME is `name`, or the stem of the part's spec, or its kind. If anything fails, an earlier export stays whole.
    `dxf_plain` writes LINE and ARC entities in place of polylines. `fea` and `accuracy` are as for `analyze`.
    """
    expect_part(part)
    part = part if name is None else part.named(name)
    name, body = part.name, part.exported_body
    check_name(name)
    nonlinear = is_nonlinear(fea)
    version = pick("DXF version", dxf_version, {"R2000": "R2000", "R12": "R12"})
    if isinstance(part.process, Mems) and isinstance(body, Extrusion):
        gds.check_reach(body.outline)
    source = part.source_file() if isinstance(part, Sourced) else None
    if isinstance(source, Path):
        check_source(source, Path(out) / name)
    solving = start_fea(part, bool(fea), accuracy, time_limit)
    with replacing(Path(out) / name, progress=progress) as folder, solving as job:
        progress("loading CadQuery")
        from ..cad.solids import body_solid, facet_deviation, facets
        from .step import write_step

        progress("writing the solid")
        shape = body_solid(body, part.drillings)
        write_step(part, shape, folder / f"{name}.step")
        triangles = facets(shape, facet_deviation(part.body))
        write_stl(triangles, folder / f"{name}.stl")
        findings = []
        if isinstance(part.process, Mems) and isinstance(body, Extrusion):
            if gds.available():
                gds.write_gds(masks(body.outline, part.anchors(), part.process), name, folder / f"{name}.gds")
            else:
                findings.append(
                    Finding("error", "no-gds", "No GDS was written, since gdstk is missing; pip install gdstk.")
                )
        findings += pdf_fonts(part).findings()

        progress("solving by finite elements")
        # Drawn in a thread, so that the finite elements get their next question as soon as they have answered.
        with ThreadPoolExecutor(1) as thread:
            pictures: list[Future[dict[str, Any]]] = []

            def draw(early: Report) -> None:
                pictures.append(thread.submit(first_pictures, early, triangles))

            report = make_report(part, job, findings, nonlinear, progress, meanwhile=draw)
        if job:
            job.stop()  # which frees its memory
        progress("writing the drawings and the datasheet")
        shop = shop_drawings(report)
        for profile, drawing in zip(body.profiles, shop):
            suffix = f".{profile.name}.dxf" if profile.name else ".dxf"
            dxf.write_cut_file(profile, folder / f"{name}{suffix}", version, dxf_plain)
            if not isinstance(part.process, Mems):
                dxf.write_shop_drawing(drawing, folder / f"{name}_shop{suffix}", version, dxf_plain)
        write_pdf(report, pictures[0].result(), shop, folder / f"{name}.pdf")
        if isinstance(source, bytes):
            (folder / part.to_spec()["source"]).write_bytes(source)
        elif source:
            report = replace(report, source=path_from(Path(out) / name, source))
        report = replace(report, files=sorted([f"{name}.json", *(path.name for path in folder.iterdir())]))
        (folder / f"{name}.json").write_text(report.to_json(), encoding="utf-8", newline="\n")
    return report
