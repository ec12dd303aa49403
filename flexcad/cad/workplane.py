"""The two methods that the plugin adds to `cadquery.Workplane`."""

import itertools
from typing import Any

from ..errors import InputError
from ..geometry.bodies import Extrusion
from ..geometry.outline import Outline, rectangle
from ..parameters import Quantity
from ..parts.part import Part, expect_part
from .kernel import cq
from .solids import body_solid, solid


def _argument(name: str, value: object, quantity: Quantity) -> float:
    try:
        return quantity.parse(value)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _turn(angle: float | str) -> Any:
    return cq.Location((0, 0, 0), (0, 0, 1), _argument("angle", angle, Quantity("deg")))


def flexure(self: Any, part: Part, angle: float | str = 0.0, combine: bool | str = True, clean: bool = True) -> Any:
    """Places the part's origin at each point on the stack, with its axes along the workplane's.

    `angle` turns it about the workplane's normal, in degrees.
    """
    shape = solid(part)
    return self.eachpoint(lambda place: shape.moved(place * _turn(angle)), True, combine, clean)


def cut_flexure(
    self: Any, part: Part, angle: float | str = 0.0, span: float | str | None = None, clean: bool = True
) -> Any:
    """Cuts the part's flexures into the solid at each point on the stack, through all along the normal.

    The band between the part's two blocks is cleared right across the material that it stands in, so that
    only the flexures join the two sides. `span` limits the band to that length, centred on each point.
    """
    body, anchors = expect_part(part).exported_body, part.anchors()
    if not isinstance(body, Extrusion) or not part.cuts_in:
        raise InputError(f"cutFlexure takes a hinge or a parallelogram; place a {part.part} with flexure instead")
    stock = self.findSolid()
    # On its own, a solid on the stack stands for the workplane's origin, not for its centre of mass.
    points = self.newObject([]) if all(isinstance(item, cq.Solid | cq.Compound) for item in self.objects) else self
    places = [
        item.location() * _turn(angle) for item in points.eachpoint(cq.Vertex.makeVertex(0, 0, 0), True, False).vals()
    ]
    box = stock.BoundingBox()
    reach = box.DiagonalLength + max((box.center - cq.Vector(place.toTuple()[0])).Length for place in places)
    across = reach if span is None else _argument("span", span, Quantity("mm", 1e-5)) / 2
    corner = complex(-max(curve.start.real for curve in anchors[0]), across)
    band = body_solid(Extrusion(Outline(rectangle(-corner, corner)), 2 * reach))
    kept = body_solid(Extrusion(body.outline, 4 * reach))

    _check_apart([kept.intersect(band).moved(place) for place in places] if len(places) > 1 else [])
    waste = []
    for place in places:
        pieces = [
            piece
            for piece in stock.intersect(band.moved(place)).Solids()
            if piece.intersect(kept.moved(place)).Solids()
        ]
        if not pieces:
            raise InputError("cutFlexure: the flexure misses the solid; move the point or the workplane")
        if body.outline.holes:  # a single neck may well stand in a bar that is lower than its blocks
            _check_covered(stock, body.outline, corner, place, reach)
        waste += [piece.cut(*(kept.moved(other) for other in places)) for piece in pieces]
    whole = len(stock.Solids())
    for piece in waste:
        stock = stock.cut(piece) if piece.Solids() else stock
    if len(stock.Solids()) > whole:
        raise InputError("cutFlexure: this would sever the solid, since a neck lies outside it; move the point")
    return self.newObject([stock.clean() if clean else stock])


def _check_apart(flexures: list[Any]) -> None:
    for first, second in itertools.combinations(flexures, 2):
        if first.intersect(second).Solids():
            raise InputError("cutFlexure: two of the flexures overlap; move their points apart")


def _check_covered(stock: Any, outline: Outline, corner: complex, place: Any, reach: float) -> None:
    """Every leg or leaf within the band must have material to be cut from."""
    for point in (complex(curve.at(share)) for curve in outline.curves for share in (0.02, 0.98)):
        if abs(point.real) < 0.999 * abs(corner.real) and abs(point.imag) < corner.imag:
            through = cq.Edge.makeLine(*((point.real, point.imag, z) for z in (-reach, reach))).moved(place)
            if stock.distance(through) > 1e-6:
                raise InputError(
                    "cutFlexure: a leg or a leaf would run off the solid; move the point, or widen the solid"
                )


def register() -> None:
    cq.Workplane.flexure = flexure
    cq.Workplane.cutFlexure = cut_flexure
