"""Tabs: short stretches of wall that are left uncut, so that every piece stays on the stock until the last cuts.

The part's bodies and the slugs are the nodes of a tree, whose root is what is clamped and whose edges are tabs. So a
stage inside a frame is held through a slug. The tabs are cut from the tips of the tree inward.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np

from ..geometry.curves import dot
from ..geometry.outline import xy
from ..inputs.arrays import Array
from .blank import Blank
from .tool import Tool

_WIDTHS = (0.5, 1, 1.5, 2, 3, 4, 5, 6, 8, 10, 15, 20)
SMALL_SLUG = 8.0  # mm across, up to which a slug that holds nothing gets no tab
Freed = Literal["slug", "moving part", "part", "nothing"]


class Root(NamedTuple):
    """Where a tab meets a wall. The cut stops at `stop`, and a new one begins at `entry`, from the hole at `start`."""

    contour: int
    stop: complex
    entry: complex
    start: complex


@dataclass(frozen=True)
class Tab:
    roots: tuple[Root, ...]  # one; or two, if it spans a slit from body to body
    width: float
    frees: Freed

    def corners(self, depth: float) -> list[complex]:
        """Of its outline, which reaches this far into the waste."""
        ends = [point for root in self.roots for point in (root.stop, root.entry)]
        out = -1j * (ends[1] - ends[0]) / abs(ends[1] - ends[0]) * depth
        return ends if len(self.roots) > 1 else [*ends, ends[1] + out, ends[0] + out]


@dataclass(frozen=True)
class KeepOff:
    """Faces, as regions in Shapely, that a tab or a lead-in would spoil with its witness mark."""

    never: Sequence[Any] = ()
    if_possible: Sequence[Any] = ()
    gaps: Sequence[float] = ()  # any two walls that are so far apart are toleranced

    def cost(self, blank: Blank, points: Array, normals: Array, reach: float) -> Array:
        """Of a mark that goes this far each way from each point. Infinite where none may be."""
        import shapely

        places, clear = shapely.points(xy(points)), blank.to_necks(points)
        cost = np.where(clear < reach + blank.flexure / 2, np.inf, 0.3 * reach / np.maximum(clear, reach))
        cost += clear < reach + 2 * blank.flexure  # a neck's stress spreads into its root
        for regions, price in ((self.never, np.inf), (self.if_possible, 2.5)):
            cost[shapely.STRtree(regions).query(places, "dwithin", distance=reach / 2)[0]] += price
        for gap in self.gaps:
            cost[abs(blank.walls.across(points, normals, 1.02 * gap)[0] / gap - 1) < 0.01] = np.inf
        return cost


@dataclass
class Holding:
    tabs: list[Tab] = field(default_factory=list)  # in the order to cut them
    loose: list[complex] = field(default_factory=list)  # a point in each piece that has no room for a tab


class _Site(NamedTuple):
    """Where a tab could join two nodes."""

    nodes: tuple[int, int]
    roots: tuple[Root, ...]
    width: float
    cost: float

    @property
    def middle(self) -> complex:
        return (self.roots[0].stop + self.roots[0].entry) / 2


def hold(blank: Blank, tool: Tool, keep_off: KeepOff) -> Holding:
    """A tube is clamped by its fixed end, and a plate by the stock around it."""
    bodies, slugs, plate = blank.bodies, blank.slugs(tool.reach), not blank.profile.stock
    pieces = [*bodies, *(slugs[:1] if tool.dissolves else slugs)]
    least = min(width for width in _WIDTHS if width >= min(1.5 * tool.start_hole, _WIDTHS[-1]))
    usual = max(width for width in _WIDTHS if width <= max(blank.size / 45, least))
    sites = [
        site._replace(cost=site.cost + 0.5 * (width < usual))
        for width in sorted({least, usual})
        for site in _Sites(blank, pieces, tool, keep_off, width).all()
    ]
    root = len(bodies) if plate else 0
    tree = _grown(sites, pieces, root)
    carriers = {node for child, site in tree.items() for node in site.nodes if node != child}

    def needs_none(node: int) -> bool:
        left, bottom, right, top = pieces[node].bounds
        small = max(right - left, top - bottom) + 2 * tool.reach <= SMALL_SLUG * (1 + 1e-3)
        return node >= len(bodies) and node not in carriers and small

    def tab(site: _Site, frees: Freed) -> Tab:
        return Tab(site.roots, site.width, frees)

    # Slugs that carry nothing go first, while all is still rigid, and the fixed body last.
    line = list(_ancestry(tree, 0))
    inward = list(tree)[::-1]
    order = sorted(inward, key=lambda node: (node in line, node in carriers or node < len(bodies)))
    tabs = [
        tab(tree[node], "slug" if node >= len(bodies) else "moving part" if node not in line else "part")
        for node in order
        if not (needs_none(node) and _alone(blank, pieces[node], slugs))
    ]
    if plate and line and (second := _second(sites, tree[line[-1]], list(tree.values()), blank.size)):
        tabs.insert(-1, tab(second, "nothing"))
    loose = [
        pieces[node].representative_point()
        for node in range(len(pieces))
        if node != root and node not in tree and not needs_none(node) and not (tool.dissolves and node < len(bodies))
    ]
    return Holding(tabs, [complex(point.x, point.y) for point in loose])


def _alone(blank: Blank, slug: Any, slugs: Sequence[Any]) -> bool:
    """Whether it has its opening to itself, so that it is out before any other cut begins."""
    import shapely

    opening = shapely.polygons(blank.rings[shapely.distance(blank.rings, slug).argmin()])
    return bool(opening.contains(slug) and shapely.contains(opening, slugs).sum() == 1)


def _ancestry(tree: dict[int, _Site], node: int) -> Iterator[int]:
    """It, and each node between it and the root."""
    while node in tree:
        yield node
        node = sum(tree[node].nodes) - node


def _grown(sites: Sequence[_Site], pieces: Sequence[Any], root: int) -> dict[int, _Site]:
    """The tab that holds each node, nearest the root first: Dijkstra's method, with the tabs kept apart."""
    if not sites:
        return {}
    nodes, middles = np.array([site.nodes for site in sites]), np.array([site.middle for site in sites])
    centres = np.array([complex(*piece.centroid.coords[0]) for piece in pieces])
    # A tab near the middle of what it carries has the least moment.
    levers = abs(middles[:, None] - centres[nodes])
    costs = 1 + np.array([site.cost for site in sites])[:, None] + 0.3 * levers / levers.max()
    far, tree = np.full(len(pieces), np.inf), dict[int, _Site]()
    far[root] = 0
    while np.isfinite((total := np.where(np.isinf(far[nodes]), far[nodes[:, ::-1]] + costs, np.inf)).min()):
        index, side = divmod(int(np.round(total, 6).argmin()), 2)
        child = int(nodes[index, side])
        far[child], tree[child] = total[index, side], sites[index]
        for each in sites[index].roots:
            costs[abs(middles - (each.stop + each.entry) / 2) < 1.6 * max(site.width for site in sites)] = np.inf
    return tree


def _second(sites: Sequence[_Site], first: _Site, taken: Sequence[_Site], size: float) -> _Site | None:
    """Another tab for the same piece, well away from its first, so that it can't twist on the stock."""
    apart = [
        site
        for site in sites
        if site.nodes == first.nodes
        and site.cost < first.cost + 0.9
        and abs(site.middle - first.middle) > max(size / 4, 10)
        and all(abs(site.middle - other.middle) > 3 * site.width for other in taken)
    ]
    return max(
        apart, key=lambda site: round(min(abs(site.middle - first.middle) / size, 0.5) - site.cost / 4, 1), default=None
    )


@dataclass(frozen=True)
class _Sites:
    """Every place for a tab of one width."""

    blank: Blank
    pieces: Sequence[Any]  # the bodies, then the slugs
    tool: Tool
    keep_off: KeepOff
    width: float

    def all(self) -> Iterator[_Site]:
        import shapely

        blank, tool = self.blank, self.tool
        contours, along = np.array(list(self._samples())).T
        contours = contours.astype(int)
        stops, entries, bodies, costs = self._measured(contours, along)
        middles, normals = (stops + entries) / 2, -1j * (entries - stops) / abs(entries - stops)
        first, last = (
            self._pieces_at(ends + 1.03 * tool.reach * normals, len(blank.bodies)) for ends in (stops, entries)
        )
        starts = entries + tool.lead * normals
        for index in np.flatnonzero(np.isfinite(costs) & (first == last) & (first >= 0)):
            root = Root(contours[index], stops[index], entries[index], starts[index])
            yield _Site((bodies[index], first[index]), (root,), self.width, costs[index])

        # A slit has no slug, so its tab goes from wall to wall, with a start hole on each side.
        gaps, facing = blank.walls.across(middles, normals, 2.2 * tool.reach)
        slits = np.flatnonzero(np.isfinite(costs) & np.isfinite(gaps) & (gaps >= tool.start_hole))
        if tool.dissolves or not len(slits):
            return
        others, opposite = blank.walls.contours[facing[slits]], middles[slits] + gaps[slits] * normals[slits]
        far = self._measured(others, shapely.line_locate_point(blank.rings[others], shapely.points(xy(opposite))))
        for index, other, stop, entry, body, cost in zip(slits, others, *far):
            if np.isfinite(cost) and body > bodies[index]:
                near, ahead = (stops[index], entries[index]), 0.5j * tool.start_hole * normals[index]
                roots = (
                    Root(contours[index], *near, (near[1] + stop) / 2 + ahead),
                    Root(other, stop, entry, (entry + near[0]) / 2 - ahead),
                )
                yield _Site((bodies[index], body), roots, self.width, costs[index] + cost + 1.5)

    def _samples(self) -> Iterator[tuple[int, float]]:
        """A contour, and a length along it: the middle of each curve that is long enough, and even steps."""
        step = max(self.width / 2, self.blank.size / 100)
        for index, (contour, ring) in enumerate(zip(self.blank.profile.contours, self.blank.rings)):
            lengths = np.array([curve.length for curve in contour])
            middles = (np.cumsum(lengths) - lengths / 2)[lengths > self.width] * ring.length / lengths.sum()
            yield from ((index, along) for along in [*middles, *np.arange(0, ring.length, step)])

    def _measured(self, contours: Array, along: Array) -> tuple[Array, Array, Array, Array]:
        """For tabs with these middles: their two ends, their bodies and their costs."""
        import shapely

        blank, rings = self.blank, self.blank.rings[contours]
        before, stops, middles, entries, after = (
            shapely.get_coordinates(
                shapely.line_interpolate_point(rings, (along + share * self.width) % shapely.length(rings))
            )
            @ [1, 1j]
            for share in (-0.7, -0.5, 0, 0.5, 0.7)
        )
        normals = -1j * (entries - stops) / np.maximum(abs(entries - stops), 1e-12)
        bow = np.max([abs(dot(point - middles, normals)) for point in (before, after)], axis=0) / self.width
        bodies = self._pieces_at(middles - 0.02 * self.width * normals, 0)
        costs = self.keep_off.cost(blank, middles, normals, 0.7 * self.width) + 0.4 * (bow > 1e-6)
        costs += 0.3 * (bodies > 0)  # a slug is better hung on the fixed body
        usable = (bow < 0.08) & (bodies >= 0) & (bodies < len(blank.bodies))
        return stops, entries, bodies, np.where(usable, costs, np.inf)

    def _pieces_at(self, points: Array, first: int) -> Array:
        """The node that each point is in, of those from `first` on; -1 for none."""
        import shapely

        found = np.full(len(points), -1)
        for node in reversed(range(first, len(self.pieces))):
            found[shapely.contains_xy(self.pieces[node], points.real, points.imag)] = node
        return found
