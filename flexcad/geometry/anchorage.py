"""How an etched part is held: by the underside of its anchors, wherever that is still bonded to the wafer."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from .arc_fits import simplified
from .bodies import Extrusion
from .edges import Edges
from .outline import Contour, Outline
from .overlay import common, joined, polygons, without

_TRUE = 0.1  # of the undercut: how closely the edge of what it leaves is followed
_RELIEF, _CUSP = 0.05, 0.05  # of a root's length or depth; and of a full turn
_SLIVER = 1e-7  # of the part's size


@dataclass(frozen=True)
class Anchorage:
    """The `undercut` runs in from every edge of the body. Regions are Shapely's."""

    body: Extrusion
    anchors: Sequence[Contour]
    undercut: float

    @cached_property
    def held(self) -> Any:
        """The anchors' own material."""
        return common(self._anchors, self._nearby)

    @cached_property
    def bonded(self) -> Any:
        """An anchor that the undercut frees is an error of its own. Until that is mended, it counts as bonded."""
        if not self.undercut:
            return self.held
        left = common(self._nearby.buffer(-self.undercut, join_style="mitre"), self._grown(self.undercut))
        patches = [patch for patch in polygons(left) if patch.intersects(self.held) and not self._is_sliver(patch)]
        return joined([*patches, *(pad for pad in polygons(self.held) if not any(map(pad.intersects, patches)))])

    @cached_property
    def roots(self) -> list[Any]:
        """The lines along which what moves stands on an anchor."""
        import shapely

        moving = without(self._nearby, self._grown(self.sliver))
        lines = self.held.boundary.intersection(moving.buffer(2 * self.sliver, join_style="mitre"))
        joined_up = shapely.get_parts(shapely.line_merge(lines))
        return [line for line in joined_up if line.length > 100 * self.sliver]

    def outlines(self) -> tuple[Outline, ...]:
        """Of what is `bonded`, for a mesher. With no undercut they may reach past the body, and are exact."""
        if self.undercut:
            return _outlines(self.bonded, _TRUE * self.undercut)
        reliefs, found = joined([*filter(None, map(self._relief, self.roots))]), list[Outline]()
        for anchor in map(Outline.of, self.anchors):
            relieved = anchor.region.intersects(reliefs)
            found += _outlines(without(anchor.region, reliefs), self.sliver) if relieved else [anchor]
        return tuple(found)

    def _relief(self, root: Any) -> Any:
        """A fillet meets its root in a cusp, which no mesh can fill. There the bond stands back a little."""
        import shapely

        margin = _RELIEF * min(root.length, self.body.depth)
        discs = shapely.buffer(shapely.get_point(root, [0, -1]), margin)
        moving = shapely.area(shapely.intersection(discs, without(self.body.outline.region, self._anchors)))
        return root.buffer(margin, cap_style="square") if moving.min() < _CUSP * discs[0].area else None

    @cached_property
    def sliver(self) -> float:
        """What is thinner is round-off."""
        return _SLIVER * max(self.body.size)

    @cached_property
    def _anchors(self) -> Any:
        return joined([Outline(anchor).polygon() for anchor in self.anchors])

    def _grown(self, margin: float) -> Any:
        return self._anchors.buffer(margin, join_style="mitre")

    @cached_property
    def _nearby(self) -> Any:
        """The material about the anchors, which spares the work on a plate of many holes."""
        return common(self.body.outline.region, self._grown(3 * self.undercut + 1e3 * self.sliver))

    def _is_sliver(self, patch: Any) -> bool:
        return bool(patch.buffer(-_TRUE * self.undercut).is_empty)


def moved_out(bond: Sequence[Outline], outward: float) -> tuple[Outline, ...]:
    """Its edges follow the walls that they lie along, or that the undercut runs in from."""
    moved = joined([patch.region for patch in bond]).buffer(outward, join_style="mitre") if bond and outward else None
    return _outlines(moved, _TRUE * abs(outward)) if moved else tuple(bond)


def _outlines(region: Any, tolerance: float) -> tuple[Outline, ...]:
    """With as few lines and arcs as follow it so closely."""
    import shapely

    def contour(ring: Any) -> Contour:
        return tuple(simplified(Edges.of_ring(ring), tolerance).curves())

    patches = polygons(region.simplify(tolerance))
    return tuple(Outline.of(*map(contour, shapely.get_rings(patch))) for patch in patches)
