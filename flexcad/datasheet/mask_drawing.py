"""An etched part's masks, on its drawing."""

from collections import Counter

from ..analysis.report import Report
from ..fabrication.masks import ANCHOR, DEVICE, METAL, OUTLINE, Mask, extent, masks
from ..fabrication.processes import Mems
from ..geometry.bodies import Extrusion
from ..geometry.outline import Contour, points_of, rectangle
from ..geometry.overlay import polygons
from ..inputs.display import Display
from .sheet import Label, Pen, Sheet
from .table import Table

_TO_SCALE = 1.6  # times the part's span: a larger die would shrink the part, and gets a key plan of its own
_KEY_PLAN = 10  # text heights
_PENS: dict[str, Pen] = {ANCHOR: "mask", "trench": "hidden", METAL: "tab", OUTLINE: "stock"}
_USES = {
    ANCHOR: "where the layer is bonded",
    "trench": "etched through the wafer from the back",
    METAL: "stays, on top of the layer",
    OUTLINE: "the diced edge; not printed",
}


def overhang(report: Report, body: Extrusion, process: Mems) -> float:
    """How far its masks reach past the part, on the sides where the dimensions go."""
    (low, high), (own_low, own_high) = extent(masks(body.outline, report.part.anchors(), process)), body.outline.bounds
    return max((high - own_high).real, (high - own_high).imag, (own_low - low).imag, 0)


def draw_masks(sheet: Sheet, report: Report, body: Extrusion, process: Mems) -> Table:
    """Gives the table of their layers."""
    import shapely

    layers, show = masks(body.outline, report.part.anchors(), process), Display.of(report.part.body.size)
    fitting = [mask for mask in layers[1:] if mask.name != OUTLINE or process.die_size < _TO_SCALE * max(body.span)]
    for mask in fitting:
        for ring in shapely.get_rings(polygons(mask.region)):
            sheet.strokes.append((_PENS[mask.name], [complex(*point) for point in ring.coords]))
    for mask in layers[1:]:
        if mask not in fitting:
            _key_plan(sheet, mask, f"{show.drawn(process.die_size)} square")
        elif mask.name == METAL:
            for pad in polygons(mask.region):
                _name_pad(sheet, complex(*pad.centroid.coords[0]), process.pad_size)
        elif mask.name != ANCHOR and not mask.region.is_empty:
            corners = points_of(mask.region)
            sheet.tag(mask.name, complex(corners[(corners.real - corners.imag).argmin()]), _PENS[mask.name])
    grown = f"grown by {show.drawn(process.etch_bias)} a side for etch bias" if process.compensate_bias else "as drawn"
    uses = _USES | {DEVICE: grown}
    return Table(
        "GDS layers", ["layer", "mask", ""], [[str(mask.layer), mask.name, uses[mask.name]] for mask in layers]
    )


def _name_pad(sheet: Sheet, centre: complex, size: float) -> None:
    sheet.tag("pad", centre, _PENS[METAL], 0 if sheet.width("pad") < size else size / 2)


def _key_plan(sheet: Sheet, die: Mask, size: str) -> None:
    """The die with the part's extent in it, small, to the left of all else."""
    left, bottom, right, top = die.region.bounds
    side, middle = _KEY_PLAN * sheet.text, complex(left + right, bottom + top) / 2
    level = sheet.high.imag - side / 2
    centre = complex(sheet.left_of_all(level - side, level + side) - 0.8 * side, level)
    for corners in ((complex(left, bottom), complex(right, top)), (sheet.low, sheet.high)):
        sheet.trace(
            _PENS[OUTLINE], rectangle(*(centre + (corner - middle) * side / (right - left) for corner in corners))
        )
    for row, text in enumerate(("die, reduced:", size)):
        sheet.labels.append(Label(text, centre - 1j * (side / 2 + 1.4 * (row + 1) * sheet.text), _PENS[OUTLINE]))


def mask_notes(report: Report, body: Extrusion, process: Mems) -> list[list[str]]:
    part, show = report.part, Display.of(report.part.body.size)
    drawn, unit = show.drawn, show.length_unit
    notes = [["layer", f"{drawn(body.depth)} ±{drawn(process.depth_tolerance)} {unit}"]]
    if part.material.shear_modulus:
        notes.append(["wafer", f"(100), with x {_direction(part.material.wafer_direction or 0)}"])
    notes.append(["polarity", "what is drawn on the device layer stays; the rest is etched away"])
    if holes := part.release_holes:
        ((size, count), *others) = Counter(_size(hole, show) for hole in holes).most_common()
        each = f"{count} of them" if others else "each"
        notes.append(["release holes", f"{len(holes)}, {each} {size}"])
    layers = {mask.name: mask.region for mask in masks(body.outline, part.anchors(), process)}
    if pads := polygons(layers.get(METAL)):
        inside = f"at least {drawn(process.pad_enclosure)} {unit} inside what is bonded"
        notes.append(["pads", f"{len(pads)}, each {drawn(process.pad_size)} {unit} square, {inside}"])
    if die := layers.get(OUTLINE):
        x, y = (drawn(round(at, 6) + 0.0) for at in die.centroid.coords[0])
        notes.append(["die", f"{drawn(process.die_size)} {unit} square, centred on x = {x}, y = {y}"])
    return notes


def _size(hole: Contour, show: Display) -> str:
    short, long = map(show.drawn, sorted(round(curve.length, 7) for curve in hole[:2]))
    return f"{short} {show.length_unit} square" if short == long else f"{short} × {long} {show.length_unit}"


def _direction(angle: float) -> str:
    return {0.0: "along <100>", 45.0: "along <110>"}.get(angle % 90, f"{angle:g}° from <100>")
