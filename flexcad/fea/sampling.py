"""Samples fields on a part's surface."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..geometry.outline import xy
from ..inputs.arrays import Array
from .mesh import invert
from .shapes import Points, tabulate
from .space import Batch

# Stress this near a singular edge, in local thicknesses, is set aside.
CORNER_REACH, PORT_REACH = 0.5, 0.25
_ASKEW = np.array([0.68, 0.56, 0.4733])  # a direction of unit length, that no row of corners is likely to lie across


@dataclass(frozen=True)
class Samples:
    """The same points in some of a batch's elements. Each result runs over the elements, the points and the levels.

    A field is (term, component, load).
    """

    batch: Batch
    chosen: Array | slice
    points: Points
    levels: tuple[float, ...]  # through the depth, from -1 to 1

    @property
    def elements(self) -> Array:
        return np.asarray(self.batch.elements[self.chosen])

    @property
    def jacobians(self) -> Array:
        return self.batch.mesh.jacobians(self.points, self.elements)

    def places(self) -> Array:
        places = self.batch.mesh.at(self.points, self.elements).reshape(-1, self.batch.mesh.dimension)
        if self.batch.depth.depth is None:
            return places
        heights = np.tile(self.levels, len(places)) * self.batch.depth.depth / 2
        return np.column_stack([places.repeat(len(self.levels), axis=0), heights])

    def _local(self, field: Array) -> Array:
        terms = self.batch.terms[self.chosen]
        return field.take(terms, axis=0).reshape(*terms.shape[:2], -1)

    def displacement(self, field: Array) -> Array:
        """(point, 3, load)."""
        table = self.batch.depth.tabulate(self.levels)[..., 0]
        values = tabulate(self.batch.order, self.points)[0] @ self._local(field)
        count = len(values) * len(self.points)
        found = table @ values.reshape(count, table.shape[1], field[0].size)
        return np.asarray(found.reshape(count * len(table), *field.shape[1:]), np.float32)

    def gradient(self, field: Array) -> Array:
        """(point, component, direction, load)."""
        table, rows = self.batch.depth.tabulate(self.levels), self.batch.rows(self.points, invert(self.jacobians)[0])
        values = rows.reshape(len(rows), -1, rows.shape[-1]) @ self._local(field)
        found = table.transpose(2, 0, 1).copy() @ values.reshape(-1, 3, table.shape[1], field[0].size)
        found = found.reshape(-1, 3, len(table), *field.shape[1:])
        return np.asarray(found.transpose(0, 2, 3, 1, 4).reshape(-1, 3, *field.shape[1:]))


def stress_of(gradient: Array, elasticity: Array) -> Array:
    """(point, 6, load), from displacement gradients (point, component, direction, load)."""
    rows = elasticity[[0, 1, 2, 1, 0, 0], [0, 1, 2, 2, 2, 1]].reshape(6, 9)
    return np.asarray(rows @ gradient.reshape(len(gradient), 9, -1), np.float32)


def corner_reach(own: float, distances: Array, thickness: Array) -> float:
    """For a corner in a wall of its `own` thickness. It stops short of any thin wall, which may hold the real peak."""
    thin = thickness < CORNER_REACH * own
    return float(np.maximum(distances - thickness, CORNER_REACH * thickness)[thin].min(initial=CORNER_REACH * own))


def within(points: Array, starts: Array, ends: Array, reaches: Array) -> Iterator[Array]:
    """For each segment, the points within its reach. Points are complex, or rows of coordinates."""
    if np.iscomplexobj(points):
        points, starts, ends = xy(points), xy(starts), xy(ends)
    way = _ASKEW[: points.shape[1]]
    order = np.argsort(along := points @ way)
    low, high = np.sort([starts @ way, ends @ way], axis=0)
    spans = along[order].searchsorted([low - reaches, high + reaches]).T
    for start, chord, reach, (first, last) in zip(starts, ends - starts, reaches, spans):
        offsets = points[order[first:last]] - start
        share = np.clip(offsets @ chord / (chord @ chord or 1), 0, 1)
        yield order[first:last][((offsets - share[:, None] * chord) ** 2).sum(axis=1) < reach**2]


def near(points: Array, starts: Array, ends: Array, reaches: Array) -> Array:
    """Whether each point is within reach of any segment."""
    flags = np.zeros(len(points), bool)
    for found in within(points, starts, ends, reaches):
        flags[found] = True
    return flags
