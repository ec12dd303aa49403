"""Cuts an extrusion's flexures into the solid of a `cadquery.Workplane`."""

import itertools
import math
import warnings
from collections.abc import Iterable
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


def _places(plane: Any, angle: float | str) -> tuple[Any, list[Any], float]:
    """The workplane's solid, the part's frame at each point, and a length that reaches through it from any."""
    stock = plane.findSolid()
    # On its own, a solid on the stack stands for the workplane's origin, not for its centre of mass.
    points = plane.newObject([]) if all(isinstance(item, cq.Solid | cq.Compound) for item in plane.objects) else plane
    places = [
        item.location() * turn(angle) for item in points.eachpoint(cq.Vertex.makeVertex(0, 0, 0), True, False).vals()
    ]
    box = stock.BoundingBox()
    return (
        stock,
        places,
        box.DiagonalLength + max((box.center - cq.Vector(place.toTuple()[0])).Length for place in places),
    )


def cut_openings(plane: Any, body: Extrusion, angle: float | str) -> Any:
    """The workplane's solid, with the body's openings and holes cut through it at each point."""
    stock, places, reach = _places(plane, angle)
    openings = [body_solid(Extrusion(Outline.of(hole), 2 * reach)) for hole in body.outline.holes]
    tools = [cq.Compound.makeCompound(openings).moved(place) for place in places]
    _check_apart(tools)
    cut = stock.cut(*(opening for tool in tools for opening in tool.Solids()))
    for place in places:
        rims = (complex(curve.at(0.5)) for hole in body.outline.holes for curve in hole)
        _check_within(stock, rims, place, reach, "an opening")
    _check_whole(cut, stock)
    own = body_solid(Extrusion(body.outline, 2 * reach))
    _warn(_shortfall(cut.moved(place.inverse), own, body.depth, reach, "enlarge the solid") for place in places)
    return cut


def cut_in(plane: Any, body: Extrusion, half_length: float, angle: float | str, span: float | str | None) -> Any:
    """The workplane's solid, with what the body has within `half_length` of x = 0 cut in at each point."""
    stock, places, reach = _places(plane, angle)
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
    uncut = stock
    for piece in waste:
        stock = stock.cut(piece) if piece.Solids() else stock
    _check_whole(stock, uncut)
    for place in places:
        _check_covered(uncut, body.outline, corner, place, reach)
    faults = [_difference(stock.moved(place.inverse), body, corner.real, reach) for place in places]
    if span is not None and _bridged(stock, uncut, flexures, places, complex(corner.real, reach)):
        faults.append("the material beyond the span still joins the two sides; lengthen the span, or cut that too")
    _warn(faults)
    return stock


def _warn(faults: Iterable[str]) -> None:
    for fault in filter(None, dict.fromkeys(faults)):
        warnings.warn(f"cutFlexure: the part's datasheet does not hold, since {fault}", FlexcadWarning, stacklevel=4)


def _check_whole(cut: Any, uncut: Any) -> None:
    if len(cut.Solids()) > len(uncut.Solids()):
        raise InputError("cutFlexure: this would sever the solid, since a neck lies outside it; move the point")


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
    points = [point for point in points if abs(point.imag) < min(corner.imag, neck)]
    _check_within(stock, points, place, reach, "a leg or a leaf" if outline.holes else "the neck")


def _check_within(stock: Any, points: Iterable[complex], place: Any, reach: float, what: str) -> None:
    for point in points:
        through = cq.Edge.makeLine(*((point.real, point.imag, z) for z in (-reach, reach))).moved(place)
        if stock.distance(through) > 1e-6:
            raise InputError(
                f"cutFlexure: {what} would run off the solid; move the point, or widen the solid. "
                "After faces(), add workplane() to cut along that face's normal"
            )


def _difference(cut: Any, body: Extrusion, half_length: float, reach: float) -> str:
    """How the flexures in the cut solid, which is in the part's frame, differ from the part's own; or else ""."""
    window = complex(half_length, max(abs(corner.imag) for corner in body.outline.bounds))
    band = _band(window, reach)
    own = body_solid(Extrusion(body.outline, 4 * reach)).intersect(band)
    cure = "give the part the solid's block_height if that is lower than the notch"
    if fault := _shortfall(cut, own, body.depth, reach, cure):
        return fault
    if sum(piece.Volume() for piece in _around(own, cut, band)) > cut.intersect(own).Volume() * (1 + _ALIKE):
        return "material is left beside the flexure; lengthen the span, or move the points apart"
    return ""


def _shortfall(cut: Any, own: Any, depth: float, reach: float, cure: str) -> str:
    """What the cut solid lacks of the part's `own` shape, which runs to `reach` each way; or else ""."""
    made = cut.intersect(own)
    found = made.BoundingBox().zlen
    if abs(found / depth - 1) > _ALIKE:
        depths = f"{length_text(found)} deep there, and the part {length_text(depth)}"
        return f"the solid is {depths}; give the part the solid's depth"
    if (lacking := 1 - made.Volume() * 2 * reach / (own.Volume() * found)) > _ALIKE:
        return f"the solid lacks {lacking:.1%} of the flexure's material; move the point, or {cure}"
    return ""
