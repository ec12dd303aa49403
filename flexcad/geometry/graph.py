"""Edges that meet at numbered nodes: welding, splitting where they touch or cross, and the loops that they close."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..inputs.arrays import Array
from .curves import cross
from .edges import Edges
from .outline import xy


def groups(count: int, first: Array, second: Array) -> Array:
    """A number for each of `count` things, which is the same for those that the pairs link."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    return np.asarray(connected_components(coo_array((np.ones(len(first)), (first, second)), (count, count)))[1])


@dataclass(frozen=True)
class Graph:
    nodes: Array
    ends: Array  # (edge, 2)
    sweep: Array

    @classmethod
    def of(cls, edges: Edges, reach: float) -> "Graph":
        """Ends within `reach` of each other are welded, and an edge that is drawn again is kept once."""
        from scipy.spatial import KDTree

        points, ends = np.unique(np.stack([edges.start, edges.end], axis=1), return_inverse=True)
        # Those in one cell of a finer grid go first, which bounds how many neighbours any has.
        cells, first, cell = np.unique((3 * points / reach).round(), return_index=True, return_inverse=True)
        node = groups(len(cells), *KDTree(xy(points[first])).query_pairs(reach, output_type="ndarray").T)
        leaders = first[np.unique(node, return_index=True)[1]]
        return cls(points[leaders], node[cell][ends].reshape(-1, 2), edges.sweep).single(reach)

    @cached_property
    def edges(self) -> Edges:
        return Edges(self.nodes[self.ends[:, 0]], self.nodes[self.ends[:, 1]], self.sweep)

    @cached_property
    def degree(self) -> Array:
        return np.bincount(self.ends.ravel(), minlength=len(self.nodes))

    def __getitem__(self, which: Any) -> "Graph":
        return replace(self, ends=self.ends[which], sweep=self.sweep[which])

    def single(self, reach: float) -> "Graph":
        """Without the edges that have no length, or lie within `reach` of another between the same nodes."""
        sweep = np.where(self.ends[:, 0] < self.ends[:, 1], self.sweep, -self.sweep)
        graph = Graph(self.nodes, np.sort(self.ends, axis=1), sweep)[self.ends[:, 0] != self.ends[:, 1]]
        graph = graph[np.lexsort([graph.sweep, *graph.ends.T[::-1]])]
        again = ~np.diff(graph.ends, axis=0).any(axis=1) & (np.diff(graph.edges.sag) < reach)
        return graph[np.append(True, ~again)[: len(graph.ends)]]

    def _split(self, edge: Array, node: Array) -> "Graph":
        """Each of these edges goes through its node."""
        every = np.arange(len(self.ends))
        share = np.concatenate([0 * every, self.edges[edge].nearest(self.nodes[node]), 0 * every + 1])
        edge, node = np.concatenate([every, edge, every]), np.concatenate([self.ends[:, 0], node, self.ends[:, 1]])
        order = np.lexsort([share, edge])
        edge, node, share = edge[order], node[order], share[order]
        pieces = Graph(self.nodes, np.stack([node[:-1], node[1:]], axis=1), np.diff(share) * self.sweep[edge[1:]])
        return pieces[edge[:-1] == edge[1:]]

    def touched(self, reach: float, loose_reach: float = 0.0) -> tuple["Graph", Array]:
        """With each edge split where a node lies on it, and each node's place before and after.

        A loose end reaches further, and moves onto the nearest edge.
        """
        one, other = self.edges.neighbours(max(reach, loose_reach))
        edge, node = np.repeat(np.append(one, other), 2), self.ends[np.append(other, one)].ravel()
        foreign = (self.ends[edge] != node[:, None]).all(axis=1)
        edge, node = np.unique([edge[foreign], node[foreign]], axis=1)
        feet = self.edges[edge].at(self.edges[edge].nearest(self.nodes[node]))
        gaps = abs(feet - self.nodes[node])
        # Nearer to its own other end, a short stub would fold back on the edge that it hangs from.
        shortest = np.full(len(self.nodes), np.inf)
        np.minimum.at(shortest, self.ends.ravel(), np.repeat(abs(self.edges.chord), 2))
        drawn = np.flatnonzero((self.degree[node] == 1) & (gaps <= np.minimum(loose_reach, shortest[node] / 2)))
        drawn = drawn[np.argsort(gaps[drawn])]
        drawn = drawn[np.unique(node[drawn], return_index=True)[1]]
        on = np.union1d(drawn, np.flatnonzero(gaps <= reach)).astype(int)
        nodes = self.nodes.copy()
        nodes[node[drawn]] = feet[drawn]
        split = replace(self._split(edge[on], node[on]), nodes=nodes)
        return Graph.of(split.edges, reach).single(max(reach, loose_reach)), np.stack([self.nodes, nodes], axis=1)

    def crossings(self, reach: float) -> tuple[Array, Array, Array]:
        """The pairs of edges that cross, away from their ends, and where."""
        one, other = self.edges.neighbours(0.0)
        points = self.edges[one].crossings(self.edges[other]).ravel()
        one, other, points = (each[np.isfinite(points)] for each in (np.tile(one, 2), np.tile(other, 2), points))
        real, ways, lengths = np.ones(len(points), bool), [], []
        for edges in (self.edges[one], self.edges[other]):
            share = edges.nearest(points)
            real &= (abs(edges.at(share) - points) < reach) & ((0.5 - abs(share - 0.5)) * edges.length > reach)
            ways.append(edges.direction(share))
            lengths.append(edges.length)
        real &= abs(cross(ways[0], ways[1])) * np.minimum(*lengths) > reach  # or else they run together
        return one[real], other[real], points[real]

    def crossed(self, reach: float) -> "Graph":
        """With a node wherever two edges cross."""
        one, other, points = self.crossings(reach)
        if not len(points):
            return self
        grown = replace(self, nodes=np.append(self.nodes, points))
        split = grown._split(np.append(one, other), np.tile(len(self.nodes) + np.arange(len(points)), 2))
        return Graph.of(split.edges, reach)

    def dangling(self) -> Array:
        """Whether each edge goes when loose ends are trimmed back as far as they can be."""
        degree, gone = self.degree.copy(), np.zeros(len(self.ends), bool)
        # Once a node has one edge left, the sum of its edges' numbers is that edge.
        last = np.bincount(self.ends.ravel(), np.repeat(np.arange(len(gone)), 2), len(degree)).astype(int)
        loose = np.flatnonzero(degree == 1).tolist()
        while loose:
            if degree[node := loose.pop()] == 1:
                gone[edge := last[node]] = True
                for end in self.ends[edge].tolist():
                    degree[end] -= 1
                    last[end] -= edge
                    loose += [end] * int(degree[end] == 1)
        return gone

    @cached_property
    def sides(self) -> Edges:
        """Each edge, and then each the other way. A side bounds what lies to its left."""
        return Edges.joined([self.edges, self.edges.reversed()])

    @cached_property
    def loops(self) -> list[Array]:
        """The sides around each face, anticlockwise, and clockwise around each connected group of edges."""
        sides, count = self.sides, len(self.ends)
        node, shortest = self.ends.T.ravel(), np.full(len(self.nodes), np.inf)
        np.minimum.at(shortest, node, sides.length)
        # A little way along each, which tells tangent ones apart.
        order = np.lexsort([np.angle(sides.at(shortest[node] / sides.length / 2) - sides.start), node])
        first = (np.cumsum(self.degree) - self.degree)[node[order]]
        clockwise = np.empty_like(order)
        clockwise[order] = order[first + (np.arange(len(order)) - first - 1) % self.degree[node[order]]]
        following, loops = np.roll(clockwise, count).tolist(), []
        for side in order.tolist():
            loop = []
            while following[side] >= 0:
                loop.append(side)
                following[side], side = -1, following[side]
            loops += [np.array(loop)] * bool(loop)
        return loops

    @property
    def loops_beside(self) -> Array:
        """(2, edge): the loop to its left, and the one to its right."""
        owner = np.zeros(2 * len(self.ends), int)
        for number, loop in enumerate(self.loops):
            owner[loop] = number
        return owner.reshape(2, -1)
