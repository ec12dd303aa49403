"""An extrusion whose every cut edge is a little off, as a process leaves it."""

from dataclasses import replace

import numpy as np

from .arc_fits import simplified
from .bodies import Extrusion
from .edges import Edges
from .outline import Outline, xy
from .placement import Placement, to_point
from .ports import Box, Port

_TRUE = 0.01  # of the offset: how closely its arcs are followed
_FINE = 5e-7  # of the body's size: and at least so closely, or a wall would part from a box's side along it
_MITRE = 6  # offsets: Shapely's reach no further from their corners


def offset(body: Extrusion, ports: tuple[Port, ...], outward: float) -> tuple[Extrusion, tuple[Port, ...]] | None:
    """With its ports on the walls that have moved. None where a neck would vanish, or a slot or a hole would close."""
    import shapely

    if not outward:
        return body, ports
    sag = min(_TRUE * abs(outward), _FINE * max(body.size))
    rings = [xy(Edges.of(contour).traced(sag / 4, turn=0.05)) for contour in body.outline.contours]
    region = shapely.Polygon(rings[0], rings[1:]).buffer(outward, join_style="mitre")
    if region.geom_type != "Polygon" or region.is_empty or len(region.interiors) != len(rings) - 1:
        return None
    outline = Outline.of(*(simplified(Edges.of_ring(ring), sag).curves() for ring in shapely.get_rings(region)))
    drawn, middles = Edges.of(body.outline.curves), Edges.of(outline.curves).at(0.5)

    def moved_from(edge: int) -> list[complex]:
        near = middles[drawn[[edge]].distance(middles) < _MITRE * abs(outward)]
        return [middle for middle in near.tolist() if drawn.distance(middle).argmin() == edge]

    def moved(port: Port) -> Port:
        if port.patch:
            return port
        held = {int(drawn.distance(body.placement.in_plane(point)).argmin()) for point in port.faces}
        faces = (body.placement.point(middle) for edge in sorted(held) for middle in moved_from(edge))
        boxes = (_still_flush(box, body.placement, drawn, outward) for box in port.boxes)
        return replace(port, faces=tuple(faces), boxes=tuple(boxes))

    return replace(body, outline=outline), tuple(map(moved, ports))


def _still_flush(box: Box, placement: Placement, walls: Edges, outward: float) -> Box:
    """Each side that lies along a wall moves with it, and leaves no sliver."""
    (low, high), corners = box.in_plane(placement), np.array(box)
    for way, axis in ((1, placement.right), (1j, placement.up)):
        start, end = walls.start / way, walls.end / way
        bottom, top = sorted([(low / way).imag, (high / way).imag])
        overlap = np.clip(end.imag, bottom, top) - np.clip(start.imag, bottom, top)  # positive if air is further on
        for corner, level in zip(corners, ((low / way).real, (high / way).real)):
            flush = np.maximum(abs(start.real - level), abs(end.real - level)) + abs(walls.sag) < _TRUE * abs(outward)
            corner += np.multiply(axis, outward * np.sign(overlap[flush].sum()))
    return Box(*map(to_point, corners))
