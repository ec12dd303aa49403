"""What the drawing of a user's own part adds: its necks, and what its ports hold."""

from collections.abc import Iterator, Sequence

from ..geometry.bodies import Extrusion
from ..geometry.dimensions import Dimension
from ..geometry.edges import Edges
from ..geometry.necks import Neck
from ..geometry.outline import rectangle
from ..inputs.display import printable, significant
from ..parts.base.part import Part
from .sheet import Sheet

_NECKS = 3  # sizes of neck that a drawing has room for


def neck_notes(found: Sequence[Neck]) -> Iterator[Dimension]:
    """One for each of the thinnest sizes, on the neck nearest the row of notes above the part."""
    alike: dict[float, list[Neck]] = {}
    for neck in found:
        size = next((size for size in alike if neck.thickness < 1.005 * size), significant(neck.thickness, 4))
        alike.setdefault(size, []).append(neck)
    for size, necks in list(alike.items())[:_NECKS]:
        top = max(necks, key=lambda neck: round(neck.place.imag, 6))
        yield Dimension("neck", size, top.place, count=len(necks), critical=True)
        if top.radius and len(alike) == 1:
            yield Dimension("", significant(top.radius, 4), top.side, prefix="R")


def mark_ports(sheet: Sheet, part: Part) -> None:
    """What each holds, since a user's point may have taken another face than was meant."""
    placement, edges = (
        sheet.profile.placement,
        Edges.of(curve for contour in sheet.profile.contours for curve in contour),
    )
    for port in part.held_ports:
        places = list(map(placement.in_plane, port.faces))
        if isinstance(part.meshed_body, Extrusion):
            walls = edges[[edges.distance(place).argmin() for place in places]].curves()
            sheet.strokes += [("mask", wall.at(wall.steps(0.1)).tolist()) for wall in walls]
        else:
            sheet.rings += [("mask", place, 0.3 * sheet.text) for place in places]
        for box in port.boxes if "u" not in sheet.profile.axes else ():
            sheet.trace("mask", rectangle(*box.in_plane(placement)))
        sheet.tag(printable(port.name), placement.in_plane(port.marks[0]), "mask")
