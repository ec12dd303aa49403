"""An extrusion's outline, divided among its ports: the walls that they hold, and the areas inside their boxes."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress

import numpy as np

from ..geometry.bodies import Extrusion, Laminate
from ..geometry.curves import Curve
from ..geometry.drilling import Hollow
from ..geometry.edges import Edges
from ..geometry.graph import Graph
from ..geometry.outline import Outline, distance_to, rectangle
from ..geometry.placement import Placement
from ..geometry.ports import Port
from ..inputs.errors import InputError
from .mesh import port_label

ELASTIC, BONDED = "elastic", "bonded"  # the second is elastic too, and held by its underside
_ON_EDGE = 1e-3  # of the body's size: how near a port's point must be
_WELD = 2e-6  # and two edges, to be one

_Boxes = list[tuple[str, complex, complex]]  # each port's label, with a box's corners


@dataclass(frozen=True)
class Border:
    curve: Curve
    nodes: tuple[int, int]
    label: str  # "free", or its port's
    left: str = ELASTIC  # or BONDED, or a port's label
    right: str = ""  # the same, or nothing for air

    @property
    def is_elastic(self) -> bool:
        return ELASTIC in (self.left, self.right) or BONDED in (self.left, self.right)

    @property
    def ends_bond(self) -> bool:
        return {self.left, self.right} == {ELASTIC, BONDED}

    @property
    def is_wall(self) -> bool:
        """Between elastic material and air."""
        return self.left in (ELASTIC, BONDED) and not self.right


@dataclass(frozen=True)
class Section:
    borders: list[Border]
    boxes: _Boxes
    weld: float
    depth: float = math.inf  # of a body that is bonded
    hollows: tuple[Hollow, ...] = ()

    @classmethod
    def of(cls, body: Extrusion, ports: tuple[Port, ...], bond: Sequence[Outline] = ()) -> "Section":
        labels = _port_curves(body.outline.curves, ports, body.placement, max(body.size))
        boxes, weld = _boxes(ports, body.placement), _WELD * max(body.size)
        if boxes or bond:
            divided = _divided({ELASTIC: body.outline}, labels, boxes, weld, bond)
            return cls(list(divided), boxes, weld, body.depth if bond else math.inf, body.hollows)
        borders: list[Border] = []
        for contour in body.outline.contours:
            nodes = len(borders) + np.arange(len(contour))
            borders += [
                Border(curve, ends, labels.get(curve, "free"))
                for curve, ends in zip(contour, zip(nodes.tolist(), np.roll(nodes, -1).tolist()))
            ]
        return cls(borders, [], weld, hollows=body.hollows)

    @classmethod
    def overlaid(cls, body: Laminate, ports: tuple[Port, ...]) -> "Section":
        """All its layers, seen along z. Outside the boxes, an area is named for the pieces that cover it."""
        pieces = dict.fromkeys(piece for layer in body.layers for piece in layer.pieces)
        labels = _port_curves([each for piece in pieces for each in piece.curves], ports, Placement(), max(body.size))
        boxes, weld = _boxes(ports, Placement()), _WELD * max(body.size)
        named = {f"piece{index}": piece for index, piece in enumerate(pieces)}
        return cls(list(_divided(named, labels, boxes, weld)), boxes, weld)

    @cached_property
    def areas(self) -> list[str]:
        return sorted({side for border in self.borders for side in (border.left, border.right) if side})

    def domain(self, area: str) -> int:
        """As the mesher numbers it, with zero for air."""
        return self.areas.index(area) + 1 if area else 0

    @property
    def rims(self) -> list[Curve]:
        """Where a port meets the material that bends."""
        return [border.curve for border in self.borders if border.label != "free" and border.is_elastic]

    def is_sunk(self, border: Border) -> bool:
        """Whether a hollow lies along it, as a counterbore does around its hole."""
        import shapely

        middle = border.curve.at(0.5)
        return any(each.plan.dwithin(shapely.Point(middle.real, middle.imag), self.weld) for each in self.hollows)

    def is_elastic(self, point: complex) -> bool:
        """A box's own sides are."""
        return not _box_at(point, self.boxes, inset=self.weld)


def _boxes(ports: tuple[Port, ...], placement: Placement) -> _Boxes:
    return [(port_label(index), *box.in_plane(placement)) for index, port in enumerate(ports) for box in port.boxes]


def _box_at(point: complex, boxes: _Boxes, inset: float = 0.0) -> str:
    """Its label, or nothing."""
    for label, low, high in boxes:
        if min((point - low).real, (point - low).imag, (high - point).real, (high - point).imag) > inset:
            return label
    return ""


def _port_curves(
    curves: Sequence[Curve], ports: tuple[Port, ...], placement: Placement, size: float
) -> dict[Curve, str]:
    labels: dict[Curve, str] = {}
    for index, port in enumerate(ports):
        for point in () if port.patch else port.faces:
            place = placement.in_plane(point)
            distances = {curve: distance_to(curve, place) for curve in curves}
            nearest, label = min(distances, key=distances.__getitem__), port_label(index)
            if distances[nearest] > _ON_EDGE * size:
                raise InputError(f"port {port.name!r} has a point that is on no side wall of the body")
            if labels.setdefault(nearest, label) != label:
                raise InputError(f"port {port.name!r} shares a face with another, and each holds its whole face")
    return labels


def _divided(
    pieces: Mapping[str, Outline], labels: dict[Curve, str], boxes: _Boxes, weld: float, bond: Sequence[Outline] = ()
) -> Iterator[Border]:
    """The walls, and the sides of the boxes and of the bond where those cross material, split where they meet."""
    import shapely

    curves = [curve for piece in pieces.values() for curve in piece.curves]
    walls, sides = Edges.of(curves), [Edges.of(rectangle(low, high)) for _, low, high in boxes]
    sides += [Edges.of(patch.curves) for patch in bond]
    owners = [labels.get(curve, "free") for curve in curves for _ in range(len(Edges.of([curve])))]
    graph = Graph.of(Edges.joined([walls, *sides]), weld).touched(weld)[0].crossed(weld)
    shapely.prepare(material := [piece.polygon(0.002) for piece in pieces.values()])
    probes = graph.sides.at(0.5) + 2j * weld * graph.sides.direction(0.5)
    inside = shapely.contains_xy(material, probes.real[:, None], probes.imag[:, None]).tolist()
    covers = [" ".join(compress(pieces, flags)) for flags in inside]
    for patch in bond:
        for side in np.flatnonzero(shapely.contains_xy(patch.polygon(0.002), probes.real, probes.imag)):
            covers[side] = covers[side] and BONDED
    # All the sides of a loop bound one area. They vote by length, since a tiny one may miss it.
    areas = []
    for loop in graph.loops:
        votes: dict[str, float] = defaultdict(float)
        for side, length in zip(loop, graph.sides[loop].length):
            votes[covers[side] and (_box_at(probes[side], boxes) or covers[side])] += length
        areas.append(max(votes, key=votes.__getitem__))
    for curve, (start, end), loops in zip(graph.edges.curves(), graph.ends.tolist(), graph.loops_beside.T):
        left, right = (areas[loop] for loop in loops)
        if not left:
            curve, start, end, left, right = curve.between(1, 0), end, start, right, left
        if left != right:
            box = next((area for area in (left, right) if any(area == label for label, *_ in boxes)), "free")
            label = box if right else owners[walls.distance(curve.at(0.5)).argmin()]
            yield Border(curve, (start, end), label, left, right)
