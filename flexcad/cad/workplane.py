"""Cuts an extrusion's flexures into the solid of a `cadquery.Workplane`."""

import itertools
import math
import warnings
from typing import Any

from ..geometry.bodies import Extrusion
from ..geometry.outline import Outline, rectangle
from ..inputs.errors import FlexcadWarning, InputError
from ..inputs.fields import Quantity
from ..inputs.units import length_text
from .kernel import cq
from .solids import body_solid

_ALIKE = 1e-4  # of a depth or a volume


def _argument(name: str, value: object, quantity: Quantity) -> float:
    try:
        return quantity.parse(value)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def turn(angle: float | str) -> Any:
    return cq.Location((0, 0, 0), (0, 0, 1), _argument("angle", angle, Quantity("deg")))


def cut_in(plane: Any, body: Extrusion, half_length: float, angle: float | str, span: float | str | None) -> Any:
    """The workplane's solid, with what the body has within `half_length` of x = 0 cut in at each point."""
    stock = plane.findSolid()
    # On its own, a solid on the stack stands for the workplane's origin, not for its centre of mass.
    points = plane.newObject([]) if all(isinstance(item, cq.Solid | cq.Compound) for item in plane.objects) else plane
    places = [
        item.location() * turn(angle) for item in points.eachpoint(cq.Vertex.makeVertex(0, 0, 0), True, False).vals()
    ]
    box = stock.BoundingBox()
    reach = box.DiagonalLength + max((box.center - cq.Vector(place.toTuple()[0])).Length for place in places)
    across = reach if span is None else _argument("span", span, Quantity("mm", 1e-5)) / 2
    corner = complex(half_length, across)
    band = _band(corner, reach)
    kept = body_solid(Extrusion(body.outline, 4 * reach))

    flexures = [kept.intersect(band).moved(place) for place in places]
    _check_apart(flexures)
    waste = []
    for place, own in zip(places, flexures):
        pieces = _around(own, stock, band.moved(place))
        if not pieces:
            raise InputError("cutFlexure: the flexure misses the solid; move the point or the workplane")
        waste += [piece.cut(kept.moved(place), *(other for other in flexures if other is not own)) for piece in pieces]
    whole, uncut = len(stock.Solids()), stock
    for piece in waste:
        stock = stock.cut(piece) if piece.Solids() else stock
    if len(stock.Solids()) > whole:
        raise InputError("cutFlexure: this would sever the solid, since a neck lies outside it; move the point")
    for place in places:
        _check_covered(uncut, body.outline, corner, place, reach)
    faults = [_difference(stock.moved(place.inverse), body, corner.real, reach) for place in places]
    if span is not None and _bridged(stock, uncut, flexures, places, complex(corner.real, reach)):
        faults.append("the material beyond the span still joins the two sides; lengthen the span, or cut that too")
    for fault in dict.fromkeys(faults):
        if fault:
            warnings.warn(
                f"cutFlexure: the part's datasheet does not hold, since {fault}", FlexcadWarning, stacklevel=3
            )
    return stock


def _band(corner: complex, reach: float) -> Any:
    """A box about the origin, out to this corner in the plane and to `reach` along z."""
    return body_solid(Extrusion(Outline(rectangle(-corner, corner)), 2 * reach))


def _around(flexure: Any, stock: Any, band: Any) -> list[Any]:
    """The material in the band that the flexure stands in. Another arm of the solid is left out."""
    return [piece for piece in stock.intersect(band).Solids() if piece.intersect(flexure).Solids()]


def _bridged(cut: Any, uncut: Any, flexures: list[Any], places: list[Any], corner: complex) -> bool:
    """Whether some of the material around the flexures still runs right across the band that has this corner."""
    band = _band(corner, corner.imag)
    return any(
        rest.moved(place.inverse).BoundingBox().xlen > 2 * corner.real * (1 - _ALIKE)
        for place, own in zip(places, flexures)
        for piece in _around(own, uncut, band.moved(place))
        for rest in piece.intersect(cut).cut(*flexures).Solids()
    )


def _check_apart(flexures: list[Any]) -> None:
    for first, second in itertools.combinations(flexures, 2):
        if first.intersect(second).Solids():
            raise InputError("cutFlexure: two of the flexures overlap; move their points apart")


def _check_covered(stock: Any, outline: Outline, corner: complex, place: Any, reach: float) -> None:
    """Every leg or leaf within the band must have material to be cut from. Of a single neck, its thinnest part."""
    points = [complex(curve.at(share)) for curve in outline.curves for share in (0.02, 0.5, 0.98)]
    points += [curve.start for curve in outline.curves if not outline.holes]
    points = [point for point in points if abs(point.real) < 0.999 * abs(corner.real)]
    neck = math.inf if outline.holes else 1.0001 * min(abs(point.imag) for point in points)
    for point in (point for point in points if abs(point.imag) < min(corner.imag, neck)):
        through = cq.Edge.makeLine(*((point.real, point.imag, z) for z in (-reach, reach))).moved(place)
        if stock.distance(through) > 1e-6:
            what = "a leg or a leaf" if outline.holes else "the neck"
            raise InputError(
                f"cutFlexure: {what} would run off the solid; move the point, or widen the solid. "
                "After faces(), add workplane() to cut along that face's normal"
            )


def _difference(cut: Any, body: Extrusion, half_length: float, reach: float) -> str:
    """How the flexures in the cut solid, which is in the part's frame, differ from the part's own; or else ""."""
    window = complex(half_length, max(abs(corner.imag) for corner in body.outline.bounds))
    band = _band(window, reach)
    own = body_solid(Extrusion(body.outline, 4 * reach)).intersect(band)
    area, made = own.Volume() / (2 * reach), cut.intersect(own)
    volume = sum(piece.Volume() for piece in _around(own, cut, band))
    depth = made.BoundingBox().zlen
    if abs(depth / body.depth - 1) > _ALIKE:
        return (
            f"the solid is {length_text(depth)} deep there, and the part {length_text(body.depth)}; "
            "give the part the solid's depth"
        )
    if (lacking := 1 - made.Volume() / (area * depth)) > _ALIKE:
        return (
            f"the solid lacks {lacking:.1%} of the flexure's material; move the point, or, if the solid is lower than "
            "the notch, give the part that block_height"
        )
    if volume > made.Volume() * (1 + _ALIKE):
        return "material is left beside the flexure; lengthen the span, or move the points apart"
    return ""
