"""What goes on the datasheet's drawing, and on the shop's."""

import math
from dataclasses import dataclass

from ..analysis.report import Report
from ..fabrication import cutting
from ..fabrication.masks import masks
from ..fabrication.processes import Mems, Printing
from ..geometry.bodies import CutTube, Extrusion, Laminate, Profile
from ..geometry.dimensions import Dimension
from ..geometry.outline import area, rectangle, trace
from ..inputs.display import Display, printable, words
from ..parts.base.traits import Dimensioned, Sourced
from .drawn_part import mark_ports, neck_notes
from .sheet import Sheet
from .table import Table

_MARKS = 12  # at most, of the hinges or of one finding's places
_TAG = 6  # letters of a hinge's name that fit beside it


@dataclass(frozen=True)
class ShopDrawing:
    sheet: Sheet
    tables: list[Table]


def part_drawing(report: Report) -> Sheet:
    body = report.part.exported_body
    sheet = Sheet(body.view, letters=36)
    for profile in body.profiles if isinstance(body, Laminate) else ():  # the other layers' leaves
        outer = [trace(contour, 0.2) for contour in profile.contours if area(contour) > 0 and profile != body.view]
        sheet.strokes += [("stock", [*points, points[0]]) for points in outer]
    _dimension(sheet, report, tolerance=0)
    hinges = report.hinge_centres
    if len(hinges) <= _MARKS and all(len(name) <= _TAG for name in hinges):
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


def _dimension(sheet: Sheet, report: Report, tolerance: float) -> None:
    part, show = report.part, Display.of(report.part.body.size)
    span, corner = sheet.high - sheet.low, complex(sheet.high.real, sheet.low.imag)
    dimensions, toleranced = (part.dimensions(), part.toleranced()) if isinstance(part, Dimensioned) else ([], {})
    own = [item for item in [*neck_notes(report.necks), *dimensions] if item.cut == sheet.profile.name]
    overall = [Dimension("", span.real, sheet.low, corner), Dimension("", span.imag, corner, sheet.high)]
    critical = [words(key) for key in toleranced]

    def text(item: Dimension) -> str:
        label = printable(words(item.label))
        usual = tolerance if item.critical or label in critical else 0
        held = tolerance and (usual if item.tolerance is None else item.tolerance)
        label = f"{item.count}× " * (item.count > 1) + label + " =" * label[-1:].isdigit()
        note = f", {printable(item.note)}" if tolerance and item.note else ""
        if item.unit == "deg":
            return f"{label} {item.value:g}°{f' ±{held:g}°' if held and item.tolerance else ''}{note}"
        return f"{label} {item.prefix}{show.drawn(item.value)}{f' ±{show.drawn(held)}' if held else ''}{note}".strip()

    extra = [
        item
        for item in overall
        if not any(other.end is not None and math.isclose(other.value, item.value) for other in own)
    ]
    sheet.dimension([(item, text(item)) for item in own + extra])
    for way in (1, 1j):
        sheet.strokes.append(("stock", [sheet.datum + reach * sheet.text * way for reach in (-0.8, 0.8)]))


def _mark_findings(sheet: Sheet, report: Report) -> None:
    """Each mark has the finding's number in the list."""
    for number, finding in enumerate(report.findings, 1):
        if finding.cut == sheet.profile.name and finding.places:
            sheet.rings += [("finding", place, 0.7 * sheet.text) for place in finding.places[:_MARKS]]
            sheet.tag(f"F{number}", finding.places[0], "finding")


def shop_drawings(report: Report) -> list[ShopDrawing]:
    """One for each cut file."""
    return [_shop_drawing(report, profile) for profile in report.part.exported_body.profiles]


def _shop_drawing(report: Report, profile: Profile) -> ShopDrawing:
    part, show, sheet = report.part, Display.of(report.part.body.size), Sheet(profile, letters=60)
    body, process, rules = part.exported_body, part.process, part.process.rules(profile.height)
    unit, drawn = show.length_unit, show.drawn
    notes = [["part", printable(part.name)], ["material", printable(part.material.name)], ["process", process.name]]
    margin = cutting.stock_margin(profile)
    tables = []
    if isinstance(process, Mems) and isinstance(body, Extrusion):
        notes.append(["layer", f"{drawn(body.depth)} ±{drawn(rules.depth_tolerance)} {unit}"])
        if part.material.shear_modulus:
            notes.append(["wafer", f"(100), with x {_direction(part.material.wafer_direction or 0)}"])
        notes.append(["polarity", "what is drawn on the device layer stays; the rest is etched away"])
        if holes := body.outline.holes[len(part.body.view.contours) - 1 :]:
            side = abs(holes[0][1].start - holes[0][0].start)
            notes.append(["release holes", f"{len(holes)}, each {drawn(side)} {unit} square"])
        tables.append(_masks(sheet, report, body, process))
    elif isinstance(process, Printing) and isinstance(body, Laminate):
        notes.append(["print", f"this layer by itself, {drawn(profile.height)} {unit} high, with full infill"])
    elif isinstance(process, Printing):
        height, axis = (body.depth, body.placement.labels[2]) if isinstance(body, Extrusion) else (body.size[2], "z")
        notes.append(["print", f"from the STL, {drawn(height)} {unit} high along {axis}, with full infill"])
    elif isinstance(body, Extrusion | Laminate):
        sheet.trace("stock", rectangle(sheet.low - margin * (1 + 1j), sheet.high + margin * (1 + 1j)))
        sheet.clear = margin
        span = sheet.high - sheet.low
        stock = " × ".join(drawn(size + 2 * margin) for size in (span.real, span.imag))
        notes.append(["stock", f"{stock} {unit}, {drawn(profile.height)} ±{drawn(rules.depth_tolerance)} thick"])
    else:
        assert isinstance(body, CutTube)
        stock = (
            f"⌀{drawn(2 * body.outer_radius)} outside, ⌀{drawn(2 * body.inner_radius)} inside, "
            f"{drawn(body.length)} long; wall {drawn(body.outer_radius - body.inner_radius)} ±{drawn(rules.tolerance)}"
        )
        walls = "both walls" if profile.through else f"the wall on the {profile.name[2:]} side only"
        notes += [["stock", f"tube, {stock}"], ["cut", f"along {profile.name[0]}, through {walls}"]]
    if isinstance(body, Laminate):
        notes += _place_in_stack(body, profile.name, show)
    notes += [
        ["datum", f"the cross marks {orientation(sheet, show)}"],
        [
            "tolerance",
            f"±{drawn(rules.tolerance)} {unit} where marked; contours are nominal, with no offset for the tool",
        ],
    ]
    if not isinstance(process, Mems | Printing):
        notes.append(
            ["cut length", f"{show.text(cutting.cut_length(profile), 'mm')}, {drawn(profile.height)} {unit} high"]
        )
    _dimension(sheet, report, rules.tolerance)
    if rules.start_hole:
        tables.append(_wire_plan(sheet, show, rules.start_hole))
    _mark_findings(sheet, report)
    return ShopDrawing(sheet, [Table(f"Notes; dimensions in {unit}", [], notes), *tables])


def stack_text(body: Laminate, show: Display) -> str:
    """Its layers in their order, with their thicknesses."""
    return "from -z: " + ", ".join(f"{layer.name} {show.drawn(layer.depth)}" for layer in body.layers)


def _place_in_stack(body: Laminate, name: str, show: Display) -> list[list[str]]:
    places = [str(place) for place, layer in enumerate(body.layers, 1) if layer.name == name]
    pieces = len(body.layers[int(places[0]) - 1].pieces)
    count = f"{len(places)}{f' of each of its {pieces} pieces' * (pieces > 1)}"
    return [
        ["quantity", f"{count}, as layer{'s' * (len(places) > 1)} {' and '.join(places)} of {len(body.layers)}"],
        ["stack", f"{stack_text(body, show)}; each as drawn, seen from +z"],
    ]


def _direction(angle: float) -> str:
    return {0.0: "along <100>", 45.0: "along <110>"}.get(angle % 90, f"{angle:g}° from <100>")


def _wire_plan(sheet: Sheet, show: Display, start_hole: float) -> Table:
    rows = []
    for order, cut in enumerate(cutting.plan(sheet.profile), 1):
        if cut.drilled:
            sheet.rings.append(("wire", cut.start, start_hole / 2))
            sheet.strokes.append(("wire", [cut.start, cut.entry]))
        sheet.tag(str(order), cut.start, "wire")
        start = f"hole ⌀{show.drawn(start_hole)}" if cut.drilled else "from outside"
        rows.append(
            [str(order), start, *(show.drawn(round(at, 3 + 3 * show.micro)) for at in (cut.start.real, cut.start.imag))]
        )
    return Table(
        "Cut order",
        ["", "start", *sheet.profile.axes],
        rows,
        [2, 3],
        "Keep to the lead-ins shown; they stay clear of the necks.",
    )


def _masks(sheet: Sheet, report: Report, body: Extrusion, process: Mems) -> Table:
    import shapely

    layers = masks(body.outline, report.part.anchors(), process)
    for mask in layers[1:]:
        for ring in shapely.get_rings(shapely.get_parts(mask.region)):
            sheet.strokes.append(("mask", [complex(*point) for point in ring.coords]))
    bias = (
        f"grown by {Display.of(report.part.body.size).drawn(process.etch_bias)} a side for etch bias"
        if process.compensate_bias
        else "as drawn"
    )
    return Table(
        "GDS layers",
        ["layer", "mask", ""],
        [[str(mask.layer), mask.name, bias if mask.name == "device" else "green outline"] for mask in layers],
    )
