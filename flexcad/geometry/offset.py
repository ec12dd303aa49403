"""An extrusion whose every cut edge is a little off, as a process leaves it."""

from dataclasses import replace

import numpy as np

from .arc_fits import simplified
from .axes import Point3D
from .bodies import Extrusion
from .edges import Edges
from .outline import Outline, xy
from .placement import to_point
from .ports import Box, Port

_TRUE = 0.01  # of the offset: how closely its arcs are followed


def offset(body: Extrusion, ports: tuple[Port, ...], outward: float) -> tuple[Extrusion, tuple[Port, ...]] | None:
    """With its ports on the walls that have moved. None where a neck would vanish, or a slot or a hole would close."""
    import shapely

    if not outward:
        return body, ports
    sag = _TRUE * abs(outward)
    rings = [xy(Edges.of(contour).traced(sag / 4, turn=0.05)) for contour in body.outline.contours]
    region = shapely.Polygon(rings[0], rings[1:]).buffer(outward, join_style="mitre")
    if region.geom_type != "Polygon" or region.is_empty or len(region.interiors) != len(rings) - 1:
        return None
    outline = Outline.of(*(simplified(Edges.of_ring(ring), sag).curves() for ring in shapely.get_rings(region)))
    drawn, middles = Edges.of(body.outline.curves), Edges.of(outline.curves).at(0.5)
    came_from = np.array([drawn.distance(middle).argmin() for middle in middles])

    def moved(port: Port) -> Port:
        if port.patch:
            return port
        held = [drawn.distance(body.placement.in_plane(point)).argmin() for point in port.faces]
        # A box's side that was flush with a wall stays so, and leaves no sliver.
        boxes = [[_flush(corner, body, sign * outward) for corner, sign in zip(box, (-1, 1))] for box in port.boxes]
        faces = map(body.placement.point, middles[np.isin(came_from, held)])
        return replace(port, faces=tuple(faces), boxes=tuple(Box(*corners) for corners in boxes))

    return replace(body, outline=outline), tuple(map(moved, ports))


def _flush(corner: Point3D, body: Extrusion, shift: float) -> Point3D:
    """A box's corner, shifted along each axis on which a vertex of the outline is level with it."""
    vertices = np.array([body.placement.point(curve.start) for curve in body.outline.curves])
    level = (abs(vertices - corner) < _TRUE * abs(shift)).any(axis=0)
    return to_point(corner + shift * level)
