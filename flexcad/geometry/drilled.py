"""A drilled body as the solvers take it.

A hole right through a plate is one more contour of its outline. What is left of a drilling is a `Hollow`, which makes
the material around it lighter and softer.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from ..inputs.errors import InputError
from .axes import Point3D
from .bodies import Body, CutTube, Extrusion, FreeForm, Laminate
from .curves import Arc
from .drilling import Drilling, Hollow
from .outline import Contour, Outline, backwards, circle, xy
from .placement import Placement, to_point
from .ports import Port

_CONCENTRIC = 0.01  # of a cut hole's radius
_BESIDE = 0.55  # of a hole's width, from its axis: a place that is on the face around it
_SLICES = 6  # of a hole that lies in the plane


def placement_of(body: Body) -> Placement:
    return body.placement if isinstance(body, Extrusion) else Placement()


def is_square_to(hole: Drilling, body: Body) -> bool:
    """Whether it runs through a plate's depth, or along a tube."""
    return bool(abs(placement_of(body).normal @ hole.direction) > 0.5)


def is_meshed(hole: Drilling, body: Body) -> bool:
    """Whether its drill's wall is in the mesh. A plate's blind hole that is a port is taken right through."""
    return not isinstance(body, Extrusion | Laminate) or (
        is_square_to(hole, body) and (hole.through or bool(hole.port))
    )


def _with_outlines(body: Body, change: Callable[[Outline], Outline]) -> Body:
    if isinstance(body, Extrusion):
        return replace(body, outline=change(body.outline))
    if isinstance(body, Laminate):
        layers = (replace(layer, pieces=tuple(map(change, layer.pieces))) for layer in body.layers)
        return replace(body, layers=tuple(layers))
    return body


def _is_circle_around(contour: Contour, centre: complex) -> bool:
    return all(
        isinstance(curve, Arc) and curve.circular and abs(curve.centre - centre) < _CONCENTRIC * abs(curve.u)
        for curve in contour
    )


def without_holes_at(body: Body, centres: Sequence[complex]) -> Body:
    """Without the round holes of its outline that have these centres, which are drilled in place of being cut."""

    def plain(outline: Outline) -> Outline:
        kept = (hole for hole in outline.holes if not any(_is_circle_around(hole, centre) for centre in centres))
        return Outline(outline.outer, tuple(kept))

    return _with_outlines(body, plain) if centres else body


def meshed(body: Body, holes: Sequence[Drilling]) -> Body:
    """With each hole that `is_meshed`, and the rest as its hollows."""
    assert not isinstance(body, FreeForm), "which the kernel drills"
    if isinstance(body, CutTube):
        return replace(body, drillings=tuple(holes))
    in_plane = placement_of(body).in_plane
    circles = [(in_plane(hole.mouth), hole.drill.diameter / 2) for hole in holes if is_meshed(hole, body)]

    def pierced(outline: Outline) -> Outline:
        import shapely

        own = [each for each in circles if shapely.contains_xy(outline.region, each[0].real, each[0].imag)]
        return Outline(outline.outer, (*outline.holes, *(backwards(circle(*each)) for each in own)))

    return _with_outlines(replace(body, hollows=hollows(body, holes, beside_the_mesh=True)), pierced)


def hollows(body: Body, holes: Iterable[Drilling], beside_the_mesh: bool) -> tuple[Hollow, ...]:
    """All that is drilled, or else only what `meshed` leaves out."""
    placement = placement_of(body)
    return tuple(
        hollow
        for hole in holes
        for hollow in (
            _upright(hole, placement, beside_the_mesh and is_meshed(hole, body), body)
            if is_square_to(hole, body)
            else _lying(hole, placement)
        )
    )


def _upright(hole: Drilling, placement: Placement, meshed: bool, body: Body) -> Iterator[Hollow]:
    import shapely

    def disc(diameter: float) -> Any:
        return shapely.Point(placement.to_local(hole.mouth)[:2]).buffer(diameter / 2, quad_segs=32)

    def levels(*depths: float) -> list[float]:
        return sorted(float(placement.to_local(hole.at_depth(depth))[2]) for depth in depths)

    for wider, inner in pairwise(hole.bores):
        yield Hollow(disc(wider.diameter).difference(disc(inner.diameter)), *levels(0, wider.depth))
    diameter, depth = hole.drill
    if not meshed:
        yield Hollow(disc(diameter), *levels(0, depth))
    elif not hole.through and isinstance(body, Extrusion | Laminate):
        # The mesh holds its wall too far down. So a ring there gives way, and has the mass of what is not drilled.
        whole = body.depth if isinstance(body, Extrusion) else body.size[2]
        low, high = levels(depth, whole)
        yield Hollow(disc(diameter * math.sqrt(2)).difference(disc(diameter)), low, high, mass=-1.0)


def _lying(hole: Drilling, placement: Placement) -> Iterator[Hollow]:
    import shapely

    level, reached = float(placement.to_local(hole.mouth)[2]), 0.0
    for diameter, depth in hole.bores:
        start, end = (placement.in_plane(hole.at_depth(each)) for each in (reached, depth))
        across, reached = 0.5j * diameter * (end - start) / abs(end - start), depth
        for one, other in pairwise(np.linspace(-1, 1, _SLICES + 1)):
            area = np.diff([math.asin(sine) + sine * math.sqrt(1 - sine**2) for sine in (one, other)])[0]
            half = float(diameter / 4 * area / (other - one))
            corners = np.array([start + one * across, end + one * across, end + other * across, start + other * across])
            yield Hollow(shapely.Polygon(xy(corners)), level - half, level + half)


def held(ports: Iterable[Port], holes: Sequence[Drilling], drawn: Body, whole: bool) -> tuple[Port, ...]:
    """Each port is the holes that name it, or else its own faces. They are of the `whole` solid, or of the `meshed`."""

    def on_holes(port: Port) -> Port:
        if own := [hole for hole in holes if hole.port == port.name]:
            return Port(port.name, tuple(face for hole in own for face in _faces(hole, drawn, whole)), port.origin)
        faces = (new for face in port.faces for new in _once_drilled(face, holes, drawn, whole))
        return replace(port, faces=tuple(dict.fromkeys(faces)))

    return tuple(map(on_holes, ports))


def bolts_of(port: Port, holes: Iterable[Drilling], body: Body) -> list[Drilling]:
    """The holes through a plate's depth whose walls a port of the `meshed` body holds."""
    in_plane = placement_of(body).in_plane
    return [
        hole
        for hole in holes
        if is_square_to(hole, body)
        and any(abs(in_plane(face) - in_plane(hole.mouth)) < _BESIDE * hole.drill.diameter for face in port.faces)
    ]


def _once_drilled(face: Point3D, holes: Sequence[Drilling], drawn: Body, whole: bool) -> list[Point3D]:
    """A point on a cut hole follows that hole when it is drilled out. One in a hole's mouth moves to its rim."""
    for hole in holes:
        depth = float(np.subtract(face, hole.mouth) @ hole.direction)
        at_an_end = min(abs(depth), abs(depth - hole.drill.depth)) < _CONCENTRIC * hole.widest
        if at_an_end and math.dist(face, hole.at_depth(depth)) < _BESIDE * hole.widest:
            return [_off_axis(hole, depth, _BESIDE * hole.widest)]
        if isinstance(drawn, Extrusion) and is_square_to(hole, drawn):
            place, centre = map(drawn.placement.in_plane, (face, hole.mouth))
            radii = [abs(cut[0].start - centre) for cut in drawn.outline.holes if _is_circle_around(cut, centre)]
            if radii and abs(place - centre) < (1 + 2 * _CONCENTRIC) * radii[0]:
                if not is_meshed(hole, drawn):
                    raise InputError(f"{hole.key}: is blind, and takes the place of a port's hole; name that port")
                return _faces(hole, drawn, whole)
    return [face]


def _off_axis(hole: Drilling, depth: float, distance: float) -> Point3D:
    up = Placement.across(np.array(hole.direction), np.zeros(3)).up
    return to_point(np.add(hole.at_depth(depth), np.multiply(distance, up)))


def _faces(hole: Drilling, body: Body, whole: bool) -> list[Point3D]:
    """A point on each face that its screw holds: the drill's wall, which may be two, and the seat of a sunk head.

    A hole in a plate's side stands for the wall that its screw pulls against.
    """
    if isinstance(body, Extrusion) and not is_square_to(hole, body):
        return [_off_axis(hole, 0, _BESIDE * hole.widest)]
    (diameter, depth), *head = hole.bores[::-1]
    if isinstance(body, Extrusion) and not whole:
        return [body.placement.point(body.placement.in_plane(hole.mouth) + way * diameter) for way in (0.5j, -0.5j)]
    sunk = head[0].depth if head else 0
    wall = [_off_axis(hole, (sunk + depth) / 2, way * diameter) for way in (0.5, -0.5)]
    return wall + ([_off_axis(hole, sunk, (diameter + hole.widest) / 4)] if head and whole else [])
