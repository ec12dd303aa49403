"""Joins a drawing's loose lines into closed contours. It moves only an end that meets nothing."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..geometry.edges import Edges
from ..geometry.graph import Graph, groups
from ..geometry.outline import xy
from ..inputs.arrays import Array

_SHORT = 0.4  # of its own edge: the furthest that an end reaches, so that fine steps do not run together
_NEAREST = 8  # loose ends that each is compared with
_SAME_WAY = 0.005  # radians
_SLIDE = 1e-3  # the cost of moving an end along its edge, against across it


@dataclass(frozen=True)
class Gap:
    """What keeps a contour from closing."""

    start: complex
    end: complex
    encloses: Any  # in Shapely, if it were closed
    like_a_dimension: bool  # it is all straight lines, and some of them run on past its corners


@dataclass(frozen=True)
class Mended:
    closed: Graph
    strays: Edges  # that bound nothing
    gaps: list[Gap]  # the one that would enclose most comes first
    doubled: int
    welded: float  # the furthest that an end moved to one that it all but met
    joined: Array  # (loose end, 2): where each was, and where it went
    overlap: complex | None  # a place where two closed contours cross


def mend(edges: Edges, weld: float, tolerance: float) -> Mended:
    """Ends within `weld` of each other are one point. A loose end moves by up to `tolerance`."""
    from scipy.spatial import KDTree

    graph = Graph.of(edges, weld)
    welded = KDTree(xy(graph.nodes)).query(xy(np.append(edges.start, edges.end)))[0].max()
    graph, shifts = _join_loose_ends(graph, weld, tolerance)
    doubled, centre_lines = len(edges) - len(graph.ends), _centre_lines(graph, weld, tolerance)
    strays, graph = [graph.edges[centre_lines]], graph[~centre_lines]
    junctions = graph.nodes[graph.degree > 2]
    graph, landed = graph.touched(weld, tolerance * (graph.degree == 1).any())
    graph = graph.crossed(weld)
    dangling = graph.dangling()
    closed, gaps = graph[~dangling], _gaps(graph, weld) if dangling.any() else []
    bridges = np.equal(*closed.loops_beside)
    strays += [graph.edges[dangling], closed.edges[bridges]]
    joined = np.vstack([shifts, landed[abs(landed[:, 1] - landed[:, 0]) > weld]])
    closed = closed[~bridges] if bridges.any() else closed
    return Mended(closed, Edges.joined(strays), gaps, doubled, welded, joined, _overlap(closed, junctions, tolerance))


def _loose_ends(graph: Graph, doubled_too: bool = False) -> tuple[Array, Edges]:
    """Their nodes, and the edge that leaves each. The ends of an edge and of its double may meet only each other."""
    nodes, first, each = np.unique(graph.ends.T.ravel(), return_index=True, return_inverse=True)
    ways = graph.sides.direction(0)
    apart = np.bincount(each, abs(ways - ways[first][each]) > _SAME_WAY, len(nodes))
    loose = apart == 0 if doubled_too else graph.degree[nodes] == 1
    return nodes[loose], graph.sides[first[loose]]


def _near(points: Array) -> tuple[Array, Array, Array]:
    """Each point with its nearest others, and how far those are."""
    from scipy.spatial import KDTree

    gaps, others = KDTree(xy(points)).query(xy(points), k=list(range(2, _NEAREST + 2)))
    real = np.isfinite(gaps)
    return np.nonzero(real)[0], others[real], gaps[real]


def _join_loose_ends(graph: Graph, weld: float, tolerance: float) -> tuple[Graph, Array]:
    """They meet where their edges are bent least, which at a corner is where those would cross."""
    nodes, sides = _loose_ends(graph, doubled_too=True)
    one, other, gaps = _near(sides.start)
    reach = np.minimum(tolerance, _SHORT * abs(sides.chord))
    close = gaps <= np.minimum(reach[one], reach[other])
    if not close.any():
        return graph, np.zeros((0, 2))
    group = groups(len(nodes), one[close], other[close])
    across, sizes = xy(1j * sides.direction(0)), np.bincount(group)
    costs = across[:, :, None] * across[:, None] + _SLIDE * np.eye(2)
    middle = (np.bincount(group, sides.start.real) + 1j * np.bincount(group, sides.start.imag)) / sizes
    total, pulls = np.zeros((len(sizes), 2, 2)), np.zeros((len(sizes), 2, 1))
    np.add.at(total, group, costs)
    np.add.at(pulls, group, costs @ xy(sides.start - middle[group])[..., None])
    best = middle + np.linalg.solve(total, pulls)[..., 0] @ [1, 1j]

    def within(points: Array) -> Array:
        return np.asarray(np.bincount(group, abs(points[group] - sides.start) > reach) == 0)

    meeting = np.where(within(best), best, middle)
    joins = ((sizes > 1) & within(meeting))[group]
    places = graph.nodes.copy()
    places[nodes[joins]] = meeting[group][joins]
    moves = np.stack([graph.nodes, places], axis=1)[nodes[joins]]
    return Graph.of(replace(graph, nodes=places).edges, weld).single(tolerance), moves


def _centre_lines(graph: Graph, weld: float, tolerance: float) -> Array:
    """Whether each is a straight line that runs across a closed contour, and has an end on nothing."""
    alone = (graph.degree[graph.ends] == 1).all(axis=1) & (graph.sweep == 0)
    if not alone.any():
        return np.asarray(alone)
    pairs = graph.edges.neighbours(tolerance)
    line, other = np.append(*pairs), np.append(*pairs[::-1])
    line, other = line[alone[line]], other[alone[line]]
    lines, others = graph.edges[line], graph.edges[other]
    every = np.arange(len(alone))
    lands = [np.isin(every, line[others.distance(end) <= tolerance]) for end in (lines.start, lines.end)]
    with np.errstate(invalid="ignore"):
        points = lines.crossings(others)
        crosses = (np.maximum(lines.distance(points), others.distance(points)) < weld).any(axis=0)
    return np.isin(every, line[crosses & ~graph.dangling()[other]]) & ~(lands[0] & lands[1])


def _overlap(closed: Graph, junctions: Array, tolerance: float) -> complex | None:
    """Where two contours each run straight on. A corner that was drawn a little too far is no such place."""
    nodes = closed.ends.T.ravel()
    four = np.flatnonzero(closed.degree[nodes] == 4)
    sides = closed.sides[four[np.argsort(nodes[four], kind="stable")].reshape(-1, 4)]
    ways, places = sides.direction(0), sides.start[:, 0]
    run_on = abs(ways[:, :, None] + ways[:, None]).min(axis=2).max(axis=1) < _SAME_WAY
    found = places[run_on & (sides.length > 4 * tolerance).all(axis=1) & ~np.isin(places, junctions)]
    return complex(found[0]) if len(found) else None


def _gaps(graph: Graph, weld: float) -> list[Gap]:
    """Loose ends are paired, the nearest first. A pair is a gap if that closes a loop which is mostly drawn."""
    import shapely

    nodes, sides = _loose_ends(graph)
    one, other, gaps = _near(sides.start)
    apart = (sides.end[one] != sides.start[other]) | (sides.sweep[one] != 0)
    free, pairs = np.ones(len(nodes), bool), []
    for pair in np.stack([one, other], axis=1)[apart][np.argsort(gaps[apart], kind="stable")]:
        if free[pair].all():
            free[pair] = False
            pairs.append(nodes[pair])
    whole = Graph(graph.nodes, np.vstack([graph.ends, *pairs]), np.append(graph.sweep, np.zeros(len(pairs))))
    kept = ~whole.dangling()
    whole, is_gap = whole[kept], np.tile((np.arange(len(kept)) >= len(graph.ends))[kept], 2)
    found = []
    for loop in (loop for loop in whole.loops if is_gap[loop].any()):
        around, missing = whole.sides[loop], whole.sides[loop[is_gap[loop]]]
        most = (0.48 if len(missing) == 1 else 0.3) * around.length.sum()
        overshoots = len(loop) == 3 and not around.sweep.any()  # the two stubs at a corner
        if around.swept_area.sum() > 0 and missing.length.sum() < most and not overshoots:
            widest = missing.length.argmax()
            region = shapely.Polygon(xy(around.traced(10 * weld, turn=0.5))).buffer(0)
            branched = np.count_nonzero(graph.degree[whole.ends.T.ravel()[loop]] > 2) > 1 and not around.sweep.any()
            found.append(Gap(complex(missing.start[widest]), complex(missing.end[widest]), region, bool(branched)))
    return sorted(found, key=lambda gap: -gap.encloses.area)
