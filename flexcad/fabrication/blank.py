"""A blank as its cuts divide it: the part's rigid bodies, the necks that join them, and the slugs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..geometry.bodies import Profile
from ..geometry.curves import Curve, dot
from ..geometry.dimensions import Dimension
from ..geometry.outline import Contour, area, line_strings, trace, xy
from ..inputs.arrays import Array

_TURN = math.radians(5)
_NECK = 1.2  # times a flexure's thickness, below which a wall is part of a neck
_FACING = math.cos(math.radians(30))


@dataclass(frozen=True)
class Walls:
    """A profile's contours as short straight pieces, with material on their left."""

    starts: Array
    ends: Array
    contours: Array  # the index of each piece's

    @classmethod
    def of(cls, contours: Sequence[Contour], longest: float) -> "Walls":
        def shares(curve: Curve) -> Array:
            steps = curve.steps(_TURN)
            count = (len(steps) - 1) * math.ceil(curve.length / (len(steps) - 1) / longest)
            return np.interp(np.linspace(0, len(steps) - 1, count + 1), np.arange(len(steps)), steps)

        def vertices(contour: Contour) -> Array:
            return np.concatenate([curve.at(shares(curve)[:-1]) for curve in contour])

        rings = list(map(vertices, contours))
        indices = np.repeat(np.arange(len(rings)), list(map(len, rings)))
        return cls(np.concatenate(rings), np.concatenate([np.roll(ring, -1) for ring in rings]), indices)

    @property
    def middles(self) -> Array:
        return np.asarray((self.starts + self.ends) / 2)

    @cached_property
    def ways(self) -> Array:
        return np.asarray((self.ends - self.starts) / abs(self.ends - self.starts))

    @cached_property
    def _tree(self) -> Any:
        import shapely

        return shapely.STRtree(line_strings(self.starts, self.ends))

    def across(self, points: Array, ways: Array, reach: float) -> tuple[Array, Array]:
        """From points on a wall, how far it is along these normals to a wall that faces them, and which piece that is.

        Infinite where the first wall is askew, or out of reach.
        """
        ray, piece = self._tree.query(line_strings(points + 1e-3 * reach * ways, points + reach * ways), "intersects")
        normals = 1j * self.ways[piece]
        slant = dot(ways[ray], normals)
        lengths = dot(self.starts[piece] - points[ray], normals) / np.where(slant, slant, np.inf)
        order = np.argsort(lengths, kind="stable")
        first = order[np.unique(ray[order], return_index=True)[1]]
        first = first[abs(slant[first]) > _FACING]
        found, pieces = np.full(len(points), np.inf), np.zeros(len(points), int)
        found[ray[first]], pieces[ray[first]] = lengths[first], piece[first]
        return found, pieces


@dataclass(frozen=True)
class Blank:
    """Regions are in Shapely."""

    profile: Profile
    sizes: Sequence[Dimension]  # its critical ones, which tell where it bends
    held_at: complex  # on or beside the body that is fixed in use
    ports: Sequence[Any] = ()  # the walls that they hold, which don't bend however thin they are

    @cached_property
    def size(self) -> float:
        span = self.profile.bounds[1] - self.profile.bounds[0]
        return max(span.real, span.imag)

    @cached_property
    def walls(self) -> Walls:
        return Walls.of(self.profile.contours, self.size / 300)

    @cached_property
    def rings(self) -> Any:
        """One for each contour."""
        import shapely

        return shapely.linearrings(xy(self.walls.starts), indices=self.walls.contours)

    @cached_property
    def material(self) -> Any:
        import shapely

        profile, faces = self.profile, shapely.polygons(self.rings)
        solid = np.array([area(contour) > 0 for contour in profile.contours])
        whole = shapely.Polygon(xy(trace(profile.stock))) if profile.stock else shapely.union_all(faces[solid])
        return shapely.simplify(whole.difference(shapely.union_all(faces[~solid])), 1e-9 * self.size)

    def _thicknesses(self, most: float) -> Array:
        """Behind each piece of wall; infinite where that is more, or is a port's."""
        import shapely

        walls = self.walls
        found, facing = walls.across(walls.middles, 1j * walls.ways, most)
        held = np.zeros(len(found), bool)
        held[shapely.STRtree(self.ports).query(shapely.points(xy(walls.starts)), "dwithin", 1e-3 * self.size)[0]] = True
        return np.where(held | held[facing], np.inf, found)

    @cached_property
    def flexure(self) -> float:
        """The thickness of the thickest that a critical size lies on, or else of the thinnest wall. Zero for none."""
        import shapely

        found = []
        for size in self.sizes:
            ends = np.array([size.start, size.start if size.end is None else size.end])
            if shapely.dwithin(self.material, shapely.points(xy(ends)), 1e-3 * self.size).all():
                thick, far = self._thicknesses(1.03 * size.value), abs(self.walls.middles - ends.mean())
                near = np.where(np.isfinite(thick) & (far < size.value + self.size / 300), far, np.inf)
                found += [float(thick[near.argmin()])] * bool(np.isfinite(near.min()))
        if not found and len(shapely.get_parts(self.material)) == 1:  # a spacer is in several pieces
            return float(np.nan_to_num(self._thicknesses(self.size / 4).min(), posinf=0))
        # A toleranced size may also be a stout wall's.
        return max((each for each in found if each < self.size / 12), default=min(found, default=0))

    @cached_property
    def bodies(self) -> list[Any]:
        """What the necks join, the fixed one first. Where leaves merely meet, there is none."""
        import shapely

        found, bending = (
            [],
            shapely.union_all(shapely.buffer(self._neck_lines, 0.55 * _NECK * self.flexure, quad_segs=4)),
        )
        for piece in shapely.get_parts(self.material):
            left = shapely.get_parts(piece.difference(bending))
            found += [body for body in left if body.area > (2.5 * self.flexure) ** 2] or [piece]
        return sorted(found, key=shapely.Point(self.held_at.real, self.held_at.imag).distance)

    def body_at(self, place: complex) -> int:
        """The index of the nearest."""
        import shapely

        return int(shapely.distance(self.bodies, shapely.Point(place.real, place.imag)).argmin())

    def slugs(self, skin: float) -> list[Any]:
        """The waste less a `skin`, so that no thin web joins two. Around a plate, the first is what is clamped."""
        import shapely

        if self.profile.stock:
            waste = shapely.Polygon(xy(trace(self.profile.stock))).difference(self.material)
        else:
            waste = self.material.envelope.buffer(4 * skin, join_style="mitre").difference(self.material)
        cores = [core for core in shapely.get_parts(waste.buffer(-skin, quad_segs=4)) if not core.is_empty]
        return sorted(cores, key=lambda core: tuple(np.round(core.bounds, 6)))

    @cached_property
    def necks(self) -> list[Array]:
        """The walls of all that bends, each as a line of points, with the notch or the fillets that lead into it."""
        walls, found = self.walls, list[Array]()
        if not self.flexure:
            return found
        thin = np.isfinite(self._thicknesses(_NECK * self.flexure))
        for ring in np.split(np.arange(len(thin)), np.flatnonzero(np.diff(walls.contours)) + 1):
            ways = walls.ways[ring]
            marked = _with_fillets(thin[ring], -np.angle(ways / np.roll(ways, 1)))
            ring, marked = (np.roll(each, -int(marked.argmin())) for each in (ring, marked))
            edges = np.flatnonzero(np.diff(marked, prepend=False, append=False))
            found += [np.append(walls.starts[ring[a:b]], walls.ends[ring[b - 1]]) for a, b in edges.reshape(-1, 2)]
        return found

    @cached_property
    def _neck_lines(self) -> list[Any]:
        import shapely

        return [shapely.LineString(xy(neck)).simplify(1e-9 * self.size) for neck in self.necks]

    def to_necks(self, points: Array) -> Array:
        """How far each is from the nearest."""
        import shapely

        if not self.necks:
            return np.full(len(points), self.size)
        lines = shapely.STRtree(self._neck_lines)
        return np.asarray(lines.query_nearest(shapely.points(xy(points)), all_matches=False, return_distance=True)[1])


def _with_fillets(thin: Array, hollow: Array) -> Array:
    """Adds the pieces over which a wall curves on, for up to a quarter turn. `hollow` is the turn before each."""
    marked, count = thin.copy(), len(thin)
    for step in (1, -1):
        for index in np.flatnonzero(thin & ~np.roll(thin, -step)):
            turned = 0.0
            while not thin[index := (index + step) % count]:
                turns = hollow[index], hollow[(index + 1) % count]
                turned += turns[step < 0]
                if turned > math.pi / 2 or not 1e-6 < turns[step < 0] < 2 * _TURN or abs(turns[step > 0]) < 1e-6:
                    break
                marked[index] = True
    return marked
