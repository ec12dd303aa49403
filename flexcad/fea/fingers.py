"""Long, thin dead ends, such as a comb's fingers. They carry only their own weight, and need few elements.

Netgen would fill each with a hundred of its own thickness. So the rest is meshed without them, and they are joined on.
"""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely

from ..geometry.curves import Arc, Curve, Line, cross, turn_between
from ..geometry.outline import SHARP, xy
from ..inputs.arrays import Array
from .mesh import CURVE, NO_PORT, Mesh
from .sampling import within
from .section import Border, Section
from .shapes import lattice

_LONG, _WIDE = 8, 2  # times its root's width: its least length, and its greatest mean width
_FIRST, _GROWTH = 3, 3.5  # its first element's length in those widths, and the most from each to the next
_ROOM = 1.5  # widths, that the element which takes its root must have along the wall
_IN_LINE = 1e-3  # widths, that its root may be off the wall's line, as a mask's grid leaves it
_ASKEW = 0.02  # radians, that the same may turn a short edge
_TURN = 1.6  # radians, along one element of a round tip
_SLIVER = 1e-7  # square widths
_POINTS = np.array(lattice(2, CURVE))


@dataclass(frozen=True, eq=False)
class Finger:
    """It stands on a straight wall, and never grows wider. Its tip may be stepped, bevelled or round."""

    edges: list[Border]
    wall: Border  # the one that follows it

    @cached_property
    def root(self) -> Line:
        return Line(self.edges[0].curve.start, self.wall.curve.start)

    def in_widths(self, points: Array) -> Array:
        """Along its root, and above it."""
        return np.asarray((points - self.root.start) / (self.root.end - self.root.start)).conjugate()

    @cached_property
    def length(self) -> float:
        """In widths."""
        return float(self.in_widths(np.array([edge.curve.start for edge in self.edges])).imag.max())

    @cached_property
    def sides(self) -> list[Curve]:
        """Of its elements, from one end of its root round to the other."""
        levels = np.geomspace(_FIRST, self.length, 1 + math.ceil(math.log(self.length / _FIRST, _GROWTH)))
        sides: list[Curve] = []
        for curve in (edge.curve for edge in self.edges):
            if isinstance(curve, Arc):
                shares = np.linspace(0, 1, 1 + math.ceil(curve.sweep / _TURN))
            else:
                first, last = self.in_widths(np.array([curve.start, curve.end])).imag
                crossed = levels[(levels > min(first, last) + 1) & (levels < max(first, last) - 1)]
                shares = np.array([0, *np.sort((crossed - first) / (last - first or 1)), 1])
            sides += [curve.between(*span) for span in pairwise(shares.tolist())]
        return sides

    @cached_property
    def points(self) -> Array:
        """Where its `sides` start and end."""
        return np.array([*(side.start for side in self.sides), self.root.end])

    @cached_property
    def triangles(self) -> Array:
        """(triangle, corner), among its `points`."""
        own = xy(self.in_widths(self.points))
        found = shapely.get_parts(shapely.constrained_delaunay_triangles(shapely.Polygon(own)))
        corners = shapely.get_coordinates(found).reshape(-1, 4, 1, 2)[:, :3]
        return np.asarray(abs(corners - own).sum(axis=-1).argmin(axis=-1))

    def lattices(self) -> Array:
        """(triangle, point), as a `Mesh` has them. A round side's bulge fades toward the far corner."""
        places = self.points[self.triangles] @ _POINTS.T
        for index, side in enumerate(self.sides):
            if isinstance(side, Arc):
                triangle = np.isin(self.triangles, (index, index + 1)).sum(axis=1).argmax()
                first, second = (_POINTS @ (self.triangles[triangle] == end) for end in (index, index + 1))
                between = first * second > 0
                share = second[between] / (first + second)[between]
                bulge = side.at(share) - Line(side.start, side.end).at(share)
                places[triangle, between] += (first + second)[between] ** 2 * bulge
        return np.asarray(places)


def find_fingers(section: Section, loaded: Sequence[complex]) -> list[Finger]:
    """Those with no hole, box or `loaded` point in them, and no finger of their own."""
    found = [finger for finger in _dead_ends(section) if _is_slender(finger)]
    if not found:
        return []
    marks = shapely.STRtree(shapely.points(xy(np.array([*(each.curve.start for each in section.borders), *loaded]))))
    areas = [shapely.Polygon(xy(finger.points)) for finger in found]
    counts, walls = np.bincount(marks.query(areas, "dwithin", section.weld)[0]), {finger.wall for finger in found}
    return [each for each, count in zip(found, counts) if count == len(each.edges) + 1 and walls.isdisjoint(each.edges)]


def _dead_ends(section: Section) -> Iterator[Finger]:
    """Each run of free walls from an inside corner that goes out, across and back, to a wall in line with its ends."""
    walls = [each for each in section.borders if each.is_wall and each.label == "free"]
    starting = {wall.nodes[0]: wall for wall in walls}
    for before in walls:
        first = starting.get(before.nodes[1])
        if not first or turn_between(before.curve, first.curve) > -SHARP:
            continue
        run, way, returning = [first], first.curve.velocity(0.0), False
        while (after := starting.get(run[-1].nodes[1])) and after is not first:
            curve = run[-1].curve
            # From straight across: a right angle to the right on the way out, and to the left on the way back.
            turns = [cmath.phase(curve.velocity(end) / (1j * way)) for end in (0.0, 1.0)]
            if max(map(abs, turns)) > math.pi / 2 + _ASKEW or (returning and turns[0] < -_ASKEW):
                break
            if isinstance(curve, Arc) and not (curve.circular and 0 < curve.sweep < math.pi + 2 * _ASKEW):
                break
            returning |= turns[1] > _ASKEW
            if returning and _is_in_line(finger := Finger(list(run), after)):
                yield finger
                break
            run.append(after)


def _is_in_line(finger: Finger) -> bool:
    """With a wall that has room for its root."""
    end = complex(finger.in_widths(np.array(finger.wall.curve.end)))
    return isinstance(finger.wall.curve, Line) and end.real > 1 + _ROOM and abs(end.imag) < _IN_LINE * end.real


def _is_slender(finger: Finger) -> bool:
    if finger.length < _LONG or not shapely.Polygon(xy(finger.in_widths(finger.points))).is_valid:
        return False
    first, second, third = finger.in_widths(finger.points)[finger.triangles].T
    areas = abs(cross(second - first, third - first)) / 2
    return bool(len(areas) == len(finger.points) - 2 and areas.min() > _SLIVER and areas.sum() < _WIDE * finger.length)


def without(section: Section, fingers: Sequence[Finger]) -> Section:
    """The wall runs on across each root, and has a vertex at its first end alone."""
    gone = {border for finger in fingers for border in (*finger.edges, finger.wall)}
    walls = [
        replace(
            each.wall,
            curve=Line(each.root.start, each.wall.curve.end),
            nodes=(each.edges[0].nodes[0], each.wall.nodes[1]),
        )
        for each in fingers
    ]
    return replace(section, borders=[border for border in section.borders if border not in gone] + walls)


def seats(mesh: Mesh, fingers: Sequence[Finger], weld: float) -> dict[Finger, tuple[int, Array]]:
    """In the mesh of the rest, the element that has room for each root, if any has.

    With its vertices: at the root, further along the wall, and inside.
    """
    vertices, (elements, sides) = mesh.vertices @ [1, 1j], np.nonzero(mesh.exposed)
    plain = ~mesh.curved & mesh.elastic & (mesh.held == NO_PORT).all(axis=1)
    ends = np.concatenate(
        [mesh.corners[elements[:, None], (sides[:, None] + way) % 3] for way in ([1, 2, 0], [2, 1, 0])]
    )
    starts, found = np.array([finger.root.start for finger in fingers]), dict[int, tuple[Finger, Array]]()
    for finger, near in zip(fingers, within(vertices[ends[:, 0]], starts, starts, np.full(len(starts), weld))):
        for side in near:
            along, element = finger.in_widths(vertices[ends[side, 1]]), elements[side % len(elements)]
            if along.real > _ROOM and abs(along.imag) < 2 * _IN_LINE * along.real and plain[element]:
                found.setdefault(element, (finger, ends[side]))
    return {finger: (element, corners) for element, (finger, corners) in found.items()}


def joined(mesh: Mesh, seated: dict[Finger, tuple[int, Array]]) -> Mesh:
    """Each of the `seats` is split at the far end of its finger's root."""
    vertices, kept = list(mesh.vertices @ [1, 1j]), np.ones(len(mesh), bool)
    corners, lattices = list[Array](), list[Array]()
    for finger, (element, (first, along, inside)) in seated.items():
        numbers = np.append(first, len(vertices) + np.arange(len(finger.points) - 1))
        vertices += list(finger.points[1:])
        halves = [(first, numbers[-1], inside), (numbers[-1], along, inside)]
        corners += [np.array(halves), numbers[finger.triangles]]
        lattices += [
            np.array([[vertices[corner] for corner in half] for half in halves]) @ _POINTS.T,
            finger.lattices(),
        ]
        kept[element] = False
    added = np.vstack(corners)
    return Mesh.of(
        np.vstack([mesh.corners[kept], added]),
        np.vstack([mesh.lattice[kept], xy(np.vstack(lattices))]),
        np.append(mesh.boxed[kept], np.full(len(added), NO_PORT)),
        np.vstack([mesh.held[kept], np.full(added.shape, NO_PORT)]),
    )
