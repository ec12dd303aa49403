"""Works out how a mechanism's pieces meet, refuses those that can't work, and gives the exact outline."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np

from ..geometry.curves import Line, heading
from ..geometry.outline import Outline, circle, line_strings, trace, xy
from ..geometry.overlay import common, joined
from ..geometry.rounding import round_outline
from ..geometry.snapping import Among, snap_polygons, snap_tolerance, squared, straightened
from ..geometry.union import union
from ..inputs.arrays import Array
from ..inputs.errors import InputError
from ..inputs.names import hinge_key
from ..inputs.units import length_text
from .between import with_joints_placed
from .curved_beam import CurvedBeam
from .groups import ungrouped
from .pieces import Flexure, FoldedBeam, Hole, Joint, Link, Piece, Port, flexure_contour


def _at(point: complex) -> str:
    return f"({point.real:.6g}, {point.imag:.6g})"


class Layout:
    """Links are numbered in the order given.

    Where a link misses a flexure's end, or another link of its body, by less than `snap`, its edge is moved to meet it.
    A flexure is never changed.
    """

    def __init__(self, pieces: Sequence[Piece], corner_radius: float = 0.0) -> None:
        import shapely

        pieces = ungrouped(pieces)
        self.links = [piece for piece in pieces if isinstance(piece, Link)]
        self.holes = [piece for piece in pieces if isinstance(piece, Hole)]
        self.ports = sorted(
            (piece for piece in pieces if isinstance(piece, Port)), key=lambda port: port.name != "fixed"
        )
        self.corner_radius = corner_radius
        self._check_port_names()
        # Joints first, since they may move the ends of links.
        pieces = list(with_joints_placed(pieces, self.links))
        self.flexures: list[Flexure] = [
            piece.seated(self.links) if isinstance(piece, CurvedBeam) else piece
            for piece in pieces
            if isinstance(piece, Joint | FoldedBeam | CurvedBeam)
        ]
        _check_unique([hinge_key(flexure.name) for flexure in self.flexures])
        sizes = [each.thickness for each in self.flexures] + [min(link.thickness, link.length) for link in self.links]
        self.snap = float(snap_tolerance(min(sizes)))
        # A short, wide link whose ends are rounded is tilted, and its corners are off by more than its ends.
        ways = np.unique([heading(joint.angle % 90) for joint in self.flexures if isinstance(joint, Joint)])
        self.links = [self._squared(link, ways) for link in self.links]
        corners = np.array([link.corners() for link in self.links])
        self.tolerance = 1e-9 * float(abs(corners).max())  # for round-off alone
        roots = [
            Line(middle - 0.5j * height * outward, middle + 0.5j * height * outward)
            for flexure in self.flexures
            for middle, outward, height in flexure.roots()
        ]
        self._roots = shapely.STRtree(_in_shapely(roots))
        self.link_vertices = snap_polygons(corners, [link.name for link in self.links], roots, self.snap)
        self._tree = shapely.STRtree([shapely.Polygon(xy(np.array(ring))) for ring in self.link_vertices])

        self.junctions = [pair for pair in self._touching(self._tree.geometries) if pair[0] < pair[1]]
        for first, second in self.junctions:
            if self.links[first].name != self.links[second].name:
                raise InputError(
                    f"links {self.links[first].name!r} and {self.links[second].name!r} overlap, which fuses them into "
                    "one body and locks their joint; move them apart, or give both one name, which a group must share"
                )
        self.seats = [[self._seat(flexure, *root) for root in flexure.roots()] for flexure in self.flexures]
        self._contours = list(map(flexure_contour, self.flexures))
        self._check_flexures()
        self._check_holes()
        # For each port, each face as its point, its link, and its hole if it is one.
        self.faces = [[self._face(port, complex(*point)) for point in port.at] for port in self.ports]
        self._check_paths()
        self._check_ports()

    def _squared(self, link: Link, ways: Array) -> Link:
        typed = Line(complex(*link.start), complex(*link.end))
        if (line := squared(typed, ways, self.snap)) is typed:
            return link
        return link.replace(start=(line.start.real, line.start.imag), end=(line.end.real, line.end.imag))

    def _touching(self, shapes: Any) -> list[tuple[int, int]]:
        """Pairs of a shape and a link that touch."""
        return sorted(map(tuple, self._tree.query(shapes, "dwithin", distance=self.tolerance).T.tolist()))

    def links_at(self, point: complex) -> list[int]:
        import shapely

        return [link for _, link in self._touching([shapely.Point(point.real, point.imag)])]

    @property
    def _snaps(self) -> str:
        return f"only what is within {length_text(self.snap)} is snapped together"

    def _check_port_names(self) -> None:
        names = [port.name for port in self.ports]
        if not self.links or "fixed" not in names or len(names) < 2:
            raise InputError('a mechanism needs links, a port named "fixed", and at least one other port')
        _check_unique(names)

    def _seat(self, flexure: Flexure, middle: complex, outward: complex, height: float) -> int:
        """The link that one end of a flexure stands on."""
        import shapely

        found = self.links_at(middle + 10 * self.tolerance * outward)
        point = shapely.Point(middle.real, middle.imag)
        seat = found[0] if found else int(self._tree.nearest(point))
        if (miss := self._tree.geometries[seat].distance(point)) > self.snap:
            raise InputError(
                f"{flexure.name!r} joins nothing: no link's edge is at its end, {_at(middle)}; move one there. "
                f"Link {self.links[seat].name!r} is {length_text(miss)} away, and {self._snaps}"
            )
        if not found or not all(self.links_at(middle + side * 0.5j * height * outward) for side in (-1, 1)):
            raise InputError(
                f"{flexure.name!r} overhangs link {self.links[seat].name!r} at {_at(middle)}; "
                f"give it an edge at least {height:.6g} mm long there, square to it; {self._snaps}"
            )
        return seat

    def _check_flexures(self) -> None:
        import shapely

        rings = [shapely.Polygon(xy(trace(contour, 0.4))) for contour in self._contours]
        for flexure, valid in zip(self.flexures, shapely.is_valid(rings)):
            if not valid:
                raise InputError(f"{flexure.name!r} runs into itself; space its runs further apart")
        for index, link in self._touching(np.array(rings, object)):
            shared = common(rings[index], self._tree.geometries[link])
            if link not in self.seats[index] and self.links[link].name not in [
                self.links[seat].name for seat in self.seats[index]
            ]:
                shared = rings[index]
            if shared.area > 10 * self.tolerance * rings[index].length or shared.length > 2.1 * self._root_height(
                index
            ):
                raise InputError(
                    f"link {self.links[link].name!r} overlaps {self.flexures[index].name!r}, which fuses that joint; "
                    f"end the link where the flexure starts; {self._snaps}"
                )
        for first, second in shapely.STRtree(rings).query(np.array(rings, object), "intersects").T:
            if first < second:
                raise InputError(
                    f"{self.flexures[first].name!r} and {self.flexures[second].name!r} overlap; move them apart"
                )

    def _root_height(self, flexure: int) -> float:
        return self.flexures[flexure].roots()[0].height

    def _check_holes(self) -> None:
        import shapely

        discs = np.array([shapely.Point(hole.at).buffer(hole.diameter / 2 * 1.002) for hole in self.holes], object)
        others = shapely.STRtree(discs)
        for hole, disc in zip(self.holes, discs):
            met = [self.holes[other] for other in others.query(disc, "intersects") if discs[other] is not disc]
            if met or not self._material_at(disc).contains(disc):
                fault = f"into the hole at {_at(complex(*met[0].at))}" if met else "out of its link"
                raise InputError(f"the hole at {_at(complex(*hole.at))} breaks {fault}; move it, or make it smaller")

    def _material_at(self, shape: Any) -> Any:
        return joined(self._tree.geometries[self._tree.query(shape)])

    def wall_around(self, hole: Hole) -> float:
        """At its thinnest, in any direction."""
        import shapely

        centre = shapely.Point(hole.at)
        return float(self._material_at(centre.buffer(hole.diameter / 2)).boundary.distance(centre) - hole.diameter / 2)

    def _face(self, port: Port, point: complex) -> tuple[complex, int, Hole | None]:
        import shapely

        for hole in self.holes:
            if abs((centre := complex(*hole.at)) - point) <= self.snap:
                return centre, self.links_at(centre)[0], hole
        place, step = shapely.Point(point.real, point.imag), 10 * self.tolerance
        covered = self._roots.query(place, "dwithin", distance=self.snap).size
        for link in [] if covered else sorted(self._tree.query(place, "dwithin", distance=self.snap).tolist()):
            on_edge = complex(*shapely.shortest_line(self._tree.geometries[link].exterior, place).coords[0])
            sides = [self.links_at(on_edge + step * self.links[link].direction * way) for way in (1, 1j, -1, -1j)]
            if abs(on_edge - point) <= self.snap and sides.count([]) == 1:
                return point, link, None
        raise InputError(
            f"port {port.name!r}: {_at(point)} is not on a free edge of a link, nor a hole's centre; "
            f"put it within an edge, clear of the corners; {self._snaps}"
        )

    def _check_paths(self) -> None:
        body = _components(len(self.links), self.junctions)
        for flexure, (first, second) in zip(self.flexures, self.seats):
            if body[first] == body[second]:
                raise InputError(
                    f"both ends of {flexure.name!r} are on {self.links[first].name!r}, whose links overlap and so "
                    "fuse that joint; move them apart"
                )
        solid = _components(len(self.links), [*self.junctions, *((first, second) for first, second in self.seats)])
        loose = {link.name for link, group in zip(self.links, solid) if group != solid[self.faces[0][0][1]]}
        if loose:
            raise InputError(
                f"no path joins {', '.join(map(repr, sorted(loose)))} to the fixed port; add a hinge, or remove it"
            )

    def _check_ports(self) -> None:
        """Ports that are rigid where they meet would be one port."""
        faces = [(port.name, *face) for port, faces in zip(self.ports, self.faces) for face in faces]
        for (name, point, link, hole), (other, there, its_link, its_hole) in combinations(faces, 2):
            if name == other or hole != its_hole or self.links[link].name != self.links[its_link].name:
                continue
            if hole or self.edge(point) == self.edge(there):
                raise InputError(f"ports {name!r} and {other!r} share a face; give each its own")
            (low, high), (start, end) = self.held(point, link), self.held(there, link)
            corners = [[edge.start, edge.end] for edge in (self.edge(point), self.edge(there))]
            if abs(np.subtract.outer(*corners)).min() < self.tolerance or (
                link == its_link and max(low, start) <= min(high, end) + self.tolerance
            ):
                raise InputError(
                    f"ports {name!r} and {other!r} would lock {self.links[link].name!r} between them, since each "
                    "holds its whole face rigid; put one on a hole, or on a short link that stands out from it"
                )

    def is_on_a_side(self, point: complex, index: int) -> bool:
        """Whether a face's point is on the link's side, and not on its end."""
        link = self.links[index]
        return abs(link.local(point).imag) >= link.thickness / 2 - 3 * self.snap

    @cached_property
    def held_along_a_side(self) -> set[int]:
        faces = (face for faces in self.faces for face in faces)
        return {index for point, index, hole in faces if not hole and self.is_on_a_side(point, index)}

    def held(self, point: complex, index: int) -> tuple[float, float]:
        """From where to where along a link the face at this point reaches."""
        link, edge = self.links[index], self.edge(point)
        low, high = np.clip(sorted(link.local(end).real for end in (edge.start, edge.end)), 0, link.length)
        return low, high

    @cached_property
    def outline(self) -> Outline:
        tab = min(min(link.thickness, link.length) for link in self.links) / 100
        links = [tuple(map(Line, ring, ring[1:] + ring[:1])) for ring in self.link_vertices]
        joined = union(links + [flexure_contour(flexure, tab) for flexure in self.flexures])
        # A flexure keeps the shape that it was given.
        of_a_flexure = Among([curve.start for contour in self._contours for curve in contour], 10 * self.tolerance)
        joined = Outline.of(*(straightened(contour, self.snap, of_a_flexure) for contour in joined.contours))
        if self.corner_radius > self.snap:
            joined = round_outline(joined, self.corner_radius, of_a_flexure)
        holes = [circle(complex(*hole.at), hole.diameter / 2) for hole in self.holes]
        return Outline.of(*joined.contours, *holes)

    @cached_property
    def _edges(self) -> tuple[list[Line], Any]:
        import shapely

        lines = [curve for curve in self.outline.curves if isinstance(curve, Line)]
        return lines, shapely.STRtree(_in_shapely(lines))

    def edge(self, point: complex) -> Line:
        """The straight edge of the outline that a point is on."""
        import shapely

        lines, tree = self._edges
        return lines[int(tree.nearest(shapely.Point(point.real, point.imag)))]

    def on_edge(self, point: complex) -> complex:
        """A port's point, moved onto its face if it was typed slightly off it."""
        moved = self.edge(point).nearest(point)
        return moved if abs(moved - point) > self.tolerance else point


def _check_unique(names: Sequence[str]) -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise InputError(f"{count} ports or flexures are named {name!r}; give each its own name")


def _in_shapely(lines: Sequence[Line]) -> Any:
    return line_strings(*np.array([[line.start, line.end] for line in lines], complex).reshape(-1, 2).T)


def _components(count: int, pairs: Sequence[tuple[int, int]]) -> list[int]:
    """For each item, one that stands for all that the pairs connect it to."""
    groups = [[item] for item in range(count)]
    for first, second in pairs:
        if groups[first] is not groups[second]:
            smaller, larger = sorted((groups[first], groups[second]), key=len)
            larger += smaller
            for item in smaller:
                groups[item] = larger
    return [group[0] for group in groups]
