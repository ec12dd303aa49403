"""Tabs: short stretches of wall that are left uncut, so that every piece stays on the stock until the last cuts.

The part's bodies and the slugs are the nodes of a tree, whose root is what is clamped and whose edges are tabs. So a
stage inside a frame is held through a slug. The tabs are cut from the tips of the tree inward.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np

from ..geometry.curves import dot
from ..geometry.outline import points_of, xy
from ..inputs.arrays import Array
from .blank import Blank
from .tool import Tool

_WIDTHS = (0.5, 1, 1.5, 2, 3, 4, 5, 6, 8, 10, 15, 20)
_SMALL_SLUG = 8.0  # mm across, up to which a slug that holds nothing gets no tab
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


class Holding(NamedTuple):
    tabs: list[Tab]  # in the order to cut them
    loose: list[complex]  # a point in each piece that has no room for a tab
    held_off_stock: list[bool]  # for each side hole, whether tabs still hold its moving body once the part is freed


class _Site(NamedTuple):
    """Where a tab could join two nodes."""

    nodes: tuple[int, int]
    roots: tuple[Root, ...]
    width: float
    cost: float

    @property
    def middle(self) -> complex:
        return (self.roots[0].stop + self.roots[0].entry) / 2


def hold(blank: Blank, tool: Tool, keep_off: KeepOff, side_holes: Sequence[complex] = ()) -> Holding:
    """A tube is clamped by its fixed end, and a plate by the stock around it.

    The stock hides a plate's edges. So if one of the `side_holes` lies in a moving body, the part comes off the stock
    first, with that body still held to the fixed one.
    """
    bodies, slugs = blank.bodies, blank.slugs(tool.reach)
    pieces = [*bodies, *(slugs[:1] if tool.dissolves else slugs)]
    least = min(width for width in _WIDTHS if width >= min(1.5 * tool.start_hole, _WIDTHS[-1]))
    usual = max(width for width in _WIDTHS if width <= max(blank.size / 45, least))
    sites = [
        site._replace(cost=site.cost + 0.5 * (width < usual))
        for width in sorted({least, usual})
        for site in _Sites(blank, pieces, tool, keep_off, width).all()
    ]
    stock = None if blank.profile.stock else len(bodies)
    tree, drilled = _grown(sites, pieces, stock or 0), [blank.body_at(place) for place in side_holes]
    if stock and any(drilled):
        inward = _grown([site._replace(cost=site.cost + 100 * (stock in site.nodes)) for site in sites], pieces, 0)
        kept = [body for body in drilled if body in inward and stock not in _ancestry(inward, body)]
        if kept and stock in inward and 0 in inward[stock].nodes:
            tabs, loose = _in_order(blank, tool, pieces, sites, inward)
            return Holding(tabs, loose, [body in kept for body in drilled])
    return Holding(*_in_order(blank, tool, pieces, sites, tree), [False] * len(drilled))


def _in_order(
    blank: Blank, tool: Tool, pieces: Sequence[Any], sites: Sequence[_Site], tree: dict[int, _Site]
) -> tuple[list[Tab], list[complex]]:
    """The tree's tabs, and a point in each piece that it misses."""
    first_slug, plate = len(blank.bodies), not blank.profile.stock
    stock = first_slug if plate else None
    carriers = {sum(site.nodes) - child for child, site in tree.items()}

    def needs_none(node: int) -> bool:
        left, bottom, right, top = pieces[node].bounds
        small = max(right - left, top - bottom) + 2 * tool.reach <= _SMALL_SLUG * (1 + 1e-3)
        return node >= first_slug and node != stock and node not in carriers and small

    def turn(node: int) -> tuple[bool, bool, bool]:
        """What leaves with the stock goes first. Then slugs that carry nothing, and the fixed body last."""
        return stock not in list(_ancestry(tree, node)), node in last, node in carriers or frees(node) != "slug"

    def frees(node: int) -> Freed:
        return "part" if node in (0, stock) else "slug" if node >= first_slug else "moving part"

    last, inward, tabs = list(_ancestry(tree, stock if stock in tree else 0)), list(tree)[::-1], []
    for node in sorted(inward, key=turn):
        if frees(node) == "part" and (second := _second(sites, tree[node], list(tree.values()), blank.size)):
            tabs.append(Tab(second.roots, second.width, "nothing"))
        if not (needs_none(node) and _alone(blank, pieces[node], pieces[first_slug:])):
            tabs.append(Tab(tree[node].roots, tree[node].width, frees(node)))
    # An etch puts no force on what hangs inside a frame.
    others = range(first_slug if tool.dissolves else 0, len(pieces))
    missed = [node for node in others if node not in {*tree, *carriers, stock or 0} and not needs_none(node)]
    return tabs, [complex(*pieces[node].representative_point().coords[0]) for node in missed]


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
        index, side = map(int, np.unravel_index(total.round(6).argmin(), total.shape))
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
            points_of(shapely.line_interpolate_point(rings, (along + share * self.width) % shapely.length(rings)))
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
