"""The regions that closed contours bound, and which of them are material."""

from collections import defaultdict
from collections.abc import Collection
from functools import cached_property
from typing import Any

import numpy as np

from ..geometry.edges import Edges
from ..geometry.graph import Graph, groups
from ..geometry.outline import xy
from ..inputs.arrays import Array


class Regions:
    """Each is numbered as its anticlockwise loop. All that lies outside has the number `outside`."""

    def __init__(self, graph: Graph, sag: float) -> None:
        """Their polygons lie within `sag` of them."""
        import shapely

        self.graph, self.loops = graph, [graph.sides[loop] for loop in graph.loops]
        self.outside = len(self.loops)
        self._filled = np.array([shapely.Polygon(xy(_ring(loop, sag))) for loop in self.loops])
        signed = np.array([loop.swept_area.sum() for loop in self.loops])
        self.bounded, self.rims = np.flatnonzero(signed > 0), np.flatnonzero(signed <= 0)
        # A loop's figure is all the edges that it is connected to, whose one clockwise loop is its rim.
        self.figure = groups(len(graph.nodes), *graph.ends.T)[graph.ends.T.ravel()[[loop[0] for loop in graph.loops]]]

        shapely.prepare(self._filled)
        marks = shapely.STRtree(shapely.points(xy(np.array([self.loops[rim].at(0.5)[0] for rim in self.rims]))))
        around, rim = marks.query(self._filled[self.bounded], "contains")
        around, rim = self.bounded[around], self.rims[rim]
        order = np.argsort(-signed[around])
        order = order[(self.figure[around] != self.figure[rim])[order]]
        self.region = np.where(signed > 0, np.arange(self.outside), self.outside)  # that each loop bounds
        self.region[rim[order]] = around[order]  # the smallest is written last
        self.area = np.bincount(self.region, signed, self.outside + 1)
        self.perimeter = np.bincount(self.region, [loop.length.sum() for loop in self.loops], self.outside + 1)
        self.beside = self.region[graph.loops_beside]  # (2, edge): to its left, and to its right

    @cached_property
    def _openings(self) -> dict[int, list[int]]:
        return _by_key(self.region, self.rims)

    def openings(self, region: int) -> list[int]:
        """The rims of the figures that lie directly in it."""
        return self._openings.get(region, [])

    def cells(self, rim: int) -> list[int]:
        """The regions of its figure."""
        return self._cells[int(self.figure[rim])]

    @cached_property
    def _cells(self) -> dict[int, list[int]]:
        return _by_key(self.figure, self.bounded)

    def filled(self, loop: int) -> Any:
        return self._filled[loop]

    def polygon(self, region: int) -> Any:
        import shapely

        return shapely.Polygon(
            self._filled[region].exterior, [self._filled[rim].exterior for rim in self.openings(region)]
        )

    def material(self, blank: Collection[int], hairline: float) -> Array:
        """The regions that an odd number of edges part from the outside, or from a `blank` one.

        One that is no wider than `hairline` lies between two copies of an edge, and does not count.
        """
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import dijkstra

        thin = 2 * self.area <= hairline * self.perimeter
        thin[self.outside] = False
        start, end = np.unique(np.hstack([self.beside, self.beside[::-1]]), axis=1)
        steps = coo_array((np.where(thin[end], 1e-9, 1), (start, end)), (self.outside + 1,) * 2)
        depth = dijkstra(steps.tocsr(), indices=[self.outside, *blank], min_only=True)[self.bounded]
        return np.asarray(self.bounded[(depth.round() % 2 == 1) & ~thin[self.bounded]])

    def contours(self, regions: Collection[int]) -> list[Edges]:
        """Around these together, with them on the left."""
        left, right = np.isin(self.beside, list(regions))
        border, inward = self.graph[left != right], np.append(left[left != right], right[left != right])
        return [border.sides[loop] for loop in border.loops if inward[loop[0]]]


def _by_key(keys: Array, loops: Array) -> dict[int, list[int]]:
    found = defaultdict(list)
    for loop in loops.tolist():
        found[int(keys[loop])].append(loop)
    return found


def _ring(loop: Edges, sag: float) -> Array:
    points = loop.traced(sag, turn=0.5)
    return points if len(points) > 2 else np.append(points, loop.at(0.5))
