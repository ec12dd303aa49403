"""Long, thin dead ends, such as a comb's fingers. They carry only their own weight, and need few elements.

Netgen would fill each with a hundred of its own thickness. So the rest is meshed without them, and they are joined on.
"""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import shapely

from ..geometry.curves import Line, cross, turn_between
from ..geometry.outline import xy
from ..inputs.arrays import Array
from .mesh import CURVE, NO_PORT, Mesh
from .sampling import within
from .section import Border, Section
from .shapes import lattice

_LONG, _WIDE = 8, 2  # times its root's width: its least length, and its greatest mean width
_FIRST, _GROWTH = 3, 3.5  # its first element's length in those widths, and the most from each to the next
_ROOM = 1.5  # widths, that the element which takes its root must have along the wall
_STRAIGHT = 1e-7  # radians


@dataclass(frozen=True, eq=False)
class Finger:
    """A convex polygon on a straight wall."""

    edges: list[Border]
    wall: Border  # the one that follows it

    @property
    def vertices(self) -> Array:
        return np.array([*(edge.curve.start for edge in self.edges), self.wall.curve.start])

    @property
    def root(self) -> Line:
        return Line(self.edges[0].curve.start, self.wall.curve.start)

    def heights(self, points: Array) -> Array:
        """Above its root, in widths."""
        return np.asarray(-((points - self.root.start) / (self.root.end - self.root.start)).imag)

    def divided(self) -> tuple[Array, Array]:
        """Points round it, from one end of its root to the other, and the triangles between them."""
        heights = self.heights(vertices := self.vertices)
        levels = np.geomspace(_FIRST, heights.max(), 1 + math.ceil(math.log(heights.max() / _FIRST, _GROWTH)))
        points = [vertices[0]]
        for (start, end), (low, high) in zip(pairwise(vertices), pairwise(heights)):
            crossed = levels[(levels > min(low, high) + 1) & (levels < max(low, high) - 1)]
            points += [*(start + (end - start) * np.sort((crossed - low) / (high - low or 1))), end]
        heights, triangles, left, right = self.heights(np.array(points)), [], 0, len(points) - 1
        while right - left > 1:
            rises = heights[left + 1] <= heights[right - 1] + _STRAIGHT
            triangles.append((left, left + 1 if rises else right - 1, right))
            left, right = left + rises, right - (not rises)
        return np.array(points), np.array(triangles)


def find_fingers(section: Section, loaded: Sequence[complex]) -> list[Finger]:
    """Those with no hole, box or `loaded` point in them."""
    found = [finger for finger in _dead_ends(section) if _is_slender(finger)]
    if not found:
        return []
    marks = shapely.STRtree(shapely.points(xy(np.array([*(each.curve.start for each in section.borders), *loaded]))))
    areas = [shapely.Polygon(xy(finger.vertices)) for finger in found]
    counts = np.bincount(marks.query(areas, "dwithin", section.weld)[0], minlength=len(found))
    return [finger for finger, count in zip(found, counts) if count == len(finger.vertices)]


def _dead_ends(section: Section) -> Iterator[Finger]:
    """Each run of free lines between two inside corners."""
    lines = [each for each in section.borders if each.is_wall and each.label == "free" and isinstance(each.curve, Line)]
    starting = {line.nodes[0]: line for line in lines}
    for before in lines:
        run = [before]
        while (after := starting.get(run[-1].nodes[1])) and after is not before:
            inward = turn_between(run[-1].curve, after.curve) < -_STRAIGHT
            if inward and len(run) > 1:
                yield Finger(run[1:], after)
            if inward != (len(run) == 1):
                break
            run.append(after)


def _is_slender(finger: Finger) -> bool:
    root, wall = finger.root, finger.wall.curve
    length = finger.heights(finger.vertices).max()
    if length < _LONG or wall.length < _ROOM * root.length or abs(turn_between(root, wall)) > _STRAIGHT:
        return False
    points, triangles = finger.divided()
    first, second, third = points[triangles].T
    areas = cross(second - first, third - first) / 2 / root.length**2
    return bool(areas.min() > 1e-3 and areas.sum() < _WIDE * length)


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
            along = (vertices[ends[side, 1]] - finger.root.start) / (finger.root.end - finger.root.start)
            if (
                along.real > _ROOM
                and abs(cmath.phase(along)) < 1e-3
                and plain[element := elements[side % len(elements)]]
            ):
                found.setdefault(element, (finger, ends[side]))
    return {finger: (element, corners) for element, (finger, corners) in found.items()}


def joined(mesh: Mesh, seated: dict[Finger, tuple[int, Array]]) -> Mesh:
    """Each of the `seats` is split at the far end of its finger's root."""
    vertices, added, kept = list(mesh.vertices @ [1, 1j]), [], np.ones(len(mesh), bool)
    for finger, (element, (first, along, inside)) in seated.items():
        points, triangles = finger.divided()
        numbers = np.append(first, len(vertices) + np.arange(len(points) - 1))
        vertices += list(points[1:])
        added += [(first, numbers[-1], inside), (numbers[-1], along, inside), *numbers[triangles]]
        kept[element] = False
    corners = np.array(added)
    return Mesh.of(
        np.vstack([mesh.corners[kept], corners]),
        np.vstack([mesh.lattice[kept], lattice(2, CURVE) @ xy(np.array(vertices))[corners]]),
        np.append(mesh.boxed[kept], np.full(len(corners), NO_PORT)),
        np.vstack([mesh.held[kept], np.full(corners.shape, NO_PORT)]),
    )
