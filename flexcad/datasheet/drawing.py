"""What goes on the datasheet's drawing, and on the shop's."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from ..analysis.report import Report
from ..fabrication.processes import Mems
from ..geometry.bodies import CutTube, Extrusion, Laminate
from ..geometry.outline import area, rectangle, trace, xy
from ..inputs.display import Display, printable
from ..parts.base.traits import Sourced
from . import cut_plan
from .dimensioning import Dimensioning
from .drawn_part import mark_ports
from .drilled_holes import Holes, View, draw_holes, tag_holes, tagged
from .mask_drawing import draw_masks, overhang
from .sheet import Sheet
from .shop_job import ShopJob
from .shop_notes import hole_tables, notes, thickness_text
from .side_views import edge_view, end_views
from .table import Table
from .title_block import PAPER, ROOM, TEXT, Cell, scale_text, scales, title_block

_MARKS = 12  # at most, of the hinges or of one finding's places
_TAG = 6  # letters of a hinge's name that fit beside it


@dataclass(frozen=True)
class ShopDrawing:
    sheet: Sheet
    tables: list[Table]
    scale: float  # on paper
    on_paper: list[list[Cell]]  # the title block
    in_model: list[list[Cell]]  # and a DXF's, which is full size


def part_drawing(report: Report) -> Sheet:
    body, holes = report.part.exported_body, tagged(report.part.drillings)
    sheet = Sheet(body.view, letters=24 if body.view.stock and holes else 36)  # end views make a tube's smaller
    for profile in body.profiles if isinstance(body, Laminate) else ():  # the other layers' leaves
        outer = [trace(contour, 0.2) for contour in profile.contours if area(contour) > 0 and profile != body.view]
        sheet.strokes += [("stock", [*points, points[0]]) for points in outer]
    _leave_room(sheet, holes)
    Dimensioning(report, body.view).draw(sheet, toleranced=False)
    _cross(sheet)
    draw_holes(sheet, View.of(body.view), holes)
    _tag_holes(sheet, report, holes)
    hinges = {name: centre for name, centre in report.hinge_centres.items() if len(name) <= _TAG}
    if len(hinges) <= _MARKS:
        for name, centre in hinges.items():
            sheet.tag(printable(name), centre, "stock")
    if isinstance(report.part, Sourced):
        mark_ports(sheet, report.part)
    _mark_findings(sheet, report)
    return sheet


def orientation(sheet: Sheet, show: Display) -> str:
    """Where its cross is, and which way its axes run."""
    (right, up), at, placement = list(sheet.profile.axes), sheet.datum, sheet.profile.placement
    cross = f"{right} = {show.drawn(at.real)}, {up} = {show.drawn(at.imag)}" if at else "the origin"
    ways = (", ".join(f"{round(share, 5) + 0.0:g}" for share in way) for way in (placement.right, placement.up))
    askew = ", along ({}) and ({}) in the solid".format(*ways) * (right == "u")
    return f"{cross}; {right} runs right and {up} up{askew}"


def _cross(sheet: Sheet) -> None:
    for way in (1, 1j):
        sheet.strokes.append(("stock", [sheet.datum + reach * sheet.text * way for reach in (-0.8, 0.8)]))


def _leave_room(sheet: Sheet, holes: Holes) -> None:
    """For a tube's end views, to the left of its notes."""
    if sheet.profile.stock and holes:
        sheet.row = (sheet.high - sheet.low).real / sheet.text


def _tag_holes(sheet: Sheet, report: Report, holes: Holes) -> None:
    """Those in a tube's ends are named in views of their own."""
    if isinstance(body := report.part.body, CutTube):
        end_views(sheet, body, holes, Display.of(body.size))
        holes = {tag: hole for tag, hole in holes.items() if abs(hole.direction[2]) < 0.5}
    tag_holes(sheet, View.of(sheet.profile), holes)


def _mark_findings(sheet: Sheet, report: Report) -> None:
    """Each mark has the finding's number in the list."""
    for number, finding in enumerate(report.findings, 1):
        if finding.cut == sheet.profile.name and finding.places:
            sheet.rings += [("finding", place, 0.7 * sheet.text) for place in finding.places[:_MARKS]]
            sheet.tag(f"F{number}", finding.places[0], "finding")


def shop_drawings(report: Report) -> list[ShopDrawing]:
    """One for each cut file. A solid that has none gets one if there is anything to say of it."""
    part = report.part
    profiles = part.exported_body.profiles or [part.body.view] * bool(part.drillings or part.drawing)
    jobs = [ShopJob(report, profile) for profile in profiles]
    return [_shop_drawing(job, jobs, f"{number} of {len(jobs)}") for number, job in enumerate(jobs, 1)]


def _shop_drawing(job: ShopJob, jobs: Sequence[ShopJob], place: str) -> ShopDrawing:
    """At the largest scale that fits the page. The text keeps its size on paper, so each is tried."""
    starts = cut_plan.starts(job, jobs)
    span = job.profile.bounds[1] - job.profile.bounds[0] + 2 * job.margin * (1 + 1j)
    for scale in islice(scales(0.9 * min(ROOM.real / span.real, ROOM.imag / span.imag)), 20):
        sheet = Sheet.with_text(job.profile, TEXT / scale)
        masks = _draw(sheet, job, starts)
        low, high = sheet.extent()
        if (high - low).real * scale <= ROOM.real and (high - low).imag * scale <= ROOM.imag:
            break
    tables = [
        notes(job, orientation(sheet, job.show)),
        *masks,
        cut_plan.operations(job, jobs),
        cut_plan.cut_order(job, starts),
        *hole_tables(job),
    ]
    blocks = (title_block(job, text, place) for text in (f"{scale_text(scale)} on {PAPER}", "1:1 in model space"))
    return ShopDrawing(sheet, [table for table in tables if table.rows], scale, *blocks)


def _draw(sheet: Sheet, job: ShopJob, starts: Sequence[cut_plan.Start]) -> list[Table]:
    """Lines first, so that the texts can find room between them. Gives the masks' table, if there are any."""
    import shapely

    body, process, margin = job.part.exported_body, job.part.process, job.margin * (1 + 1j)
    if margin:
        sheet.trace("stock", rectangle(sheet.low - margin, sheet.high + margin))
        sheet.clear = job.margin
    if isinstance(process, Mems) and isinstance(body, Extrusion):
        sheet.clear = overhang(job.report, body, process)
    _leave_room(sheet, job.holes)
    job.dimensions.draw(sheet, toleranced=True)
    draw_holes(sheet, job.view, job.holes)
    cut_plan.draw_plan(sheet, job, starts)
    if job.datums:
        for neck in job.blank.necks:
            points = shapely.get_coordinates(shapely.LineString(xy(neck)).simplify(sheet.text / 30))
            sheet.strokes.append(("neck", (points @ [1, 1j]).tolist()))
        for datum in job.datums.faces:
            if datum.wall:
                sheet.flag(datum.letter, datum.wall)
    else:
        _cross(sheet)
    masks = []
    if isinstance(process, Mems) and isinstance(body, Extrusion):
        masks.append(draw_masks(sheet, job.report, body, process))
    cut_plan.tag_plan(sheet, job, starts)
    _tag_holes(sheet, job.report, job.holes)
    _mark_findings(sheet, job.report)
    if job.datums and not job.profile.stock:
        edge_view(sheet, thickness_text(job), {} if isinstance(body, Laminate) else job.holes)
    return masks
