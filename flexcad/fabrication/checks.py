"""Measures a body against its process's rules."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..geometry.bodies import Body, CutTube, Extrusion, FreeForm, Laminate
from ..geometry.outline import Contour
from ..inputs.findings import Finding
from .inspection import Inspection
from .processes import Mems, Printing, Process, WireEdm
from .wafer import WaferInspection

_MAXIMA = ("cut-height", "die-size", "release")


def check(body: Body, process: Process, anchors: Sequence[Contour] = (), headroom: float = 1 - 1e-9) -> list[Finding]:
    """One finding for each rule that is broken, with every place that breaks it.

    A size exactly at its limit passes. A larger `headroom` also reports what is within that factor of a limit.
    """
    if isinstance(body, FreeForm):
        return list(_of_a_free_form(body, process, headroom))
    if isinstance(body, CutTube) and not isinstance(process, WireEdm | Printing):
        message = f'{process.name} makes flat parts, and this one is a tube; set process = "wire-edm".'
        return [Finding("error", "flat-part", message)]
    if isinstance(body, Laminate) and isinstance(process, Mems):
        message = f'{process.name} etches one layer, and this part is a stack of them; set process = "wire-edm".'
        return [Finding("error", "flat-part", message)]
    findings = _merged([found for cut in body.profiles for found in Inspection(cut, process, headroom).findings()])
    if isinstance(process, Mems) and isinstance(body, Extrusion):
        findings += WaferInspection(body.view, process, headroom).wafer(body, process, anchors)
    return findings


def _of_a_free_form(body: FreeForm, process: Process, headroom: float) -> Iterator[Finding]:
    message = "This solid is no plain extrusion, so it has no cut file, and only its thinnest wall is checked."
    if isinstance(process, WireEdm | Printing):
        yield Finding("warning", "no-cut-file", f"{message} Send its STEP file.")
    else:
        yield Finding("error", "flat-part", f"{message} {process.name} makes flat parts; choose another process.")
    inspection, walls = Inspection(body.view, process, headroom), body.walls
    if walls.thinnest < (least := inspection.rules.web) * headroom:
        found = [(walls.thinnest, body.view.placement.in_plane(walls.neck))]
        yield from inspection.fault(
            "error", "thin-web", "A wall", found, least, "Thicken it, or give your shop's figure in [process]."
        )


def _merged(findings: list[Finding]) -> list[Finding]:
    """A tube's cuts are alike, as are a laminate's, and one finding stands for the same fault in all of them."""
    alike: dict[tuple[str, float], list[Finding]] = {}
    for finding in findings:
        alike.setdefault((finding.rule, round(finding.measured or 0, 6)), []).append(finding)
    return [
        replace(first, message=f"{first.message} The same goes for cut {', '.join(other.cut for other in rest)}.")
        if rest
        else first
        for first, *rest in alike.values()
    ]


def margins(body: Body, process: Process, anchors: Sequence[Contour]) -> dict[str, float]:
    """For each rule that is broken or nearly so, the logarithm of how far the body is inside it."""
    found: dict[str, float] = {}
    for finding in check(body, process, anchors, headroom=1.5):
        margin = -1.0
        if finding.measured is not None and finding.limit:
            excess = math.log(finding.measured / finding.limit + 1e-12)
            margin = 1e-9 + (
                -abs(excess) if finding.rule == "layer-thickness" else -excess if finding.rule in _MAXIMA else excess
            )
        # A corner that is drawn sharp stays so at any size.
        if finding.level == "error" or finding.measured:
            found[finding.rule] = min(margin, found.get(finding.rule, margin))
    return found
