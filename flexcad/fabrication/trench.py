"""The opening through the back of the wafer, which frees what moves where there is no release etch."""

from typing import Any

import numpy as np

from ..geometry.outline import envelope_side, xy
from ..geometry.overlay import common, joined, without
from ..inputs.arrays import Array

_SLIVER = 1e-6  # mm: what is thinner is round-off


def trench(moving: Any, held: Any, least: float) -> Any:
    """A box under all that moves, less the anchors and their bridges. All are Shapely regions.

    It is at least `least` wide wherever there is room. Where there is none, it is still cut, for the rules to find.
    """
    import shapely

    if moving.is_empty:
        return moving
    left, bottom, right, top = moving.bounds
    # Wide enough even where an anchor takes one side of it.
    snug = [max(least - span, least / 4) for span in (right - left, top - bottom)]
    for x, y in (snug, (1.01 * least, 1.01 * least)):
        box = shapely.box(left - x, bottom - y, right + x, top + y)
        opening = without(box, joined([_bridged(pad, moving, box) for pad in patches(held)]))
        wide = wide_parts(opening, least)
        if not patches(without(moving, wide)):
            break
    else:
        wide = joined([wide, common(opening, moving.buffer(least / 4, join_style="mitre"))])
    return joined([part for part in patches(wide) if patches(common(part, moving))])


def patches(region: Any) -> list[Any]:
    """Its connected parts, without slivers."""
    import shapely

    return [part for part in shapely.get_parts(region) if not part.buffer(-_SLIVER).is_empty]


def wide_parts(region: Any, least: float) -> Any:
    half = 0.4995 * least
    return common(region.buffer(-half, join_style="mitre").buffer(half, join_style="mitre"), region)


def _bridged(pad: Any, moving: Any, box: Any) -> Any:
    """An anchor with a straight bridge of substrate to the die, if one can pass under nothing that moves."""
    import shapely

    if not box.contains(pad):
        return pad
    # Along x or y, or else along the anchor's own sides. The shortest first.
    middle = np.array(pad.centroid.coords[0])
    side = envelope_side(pad)
    rays = [xy(box.length * way / abs(way) * np.array([1, 1j, -1, -1j])) for way in (1, side)]
    hollows = without(pad.convex_hull, pad)

    def length(shift: Array) -> float:
        return float(shapely.LineString([middle, middle + shift]).intersection(box).length)

    for shift in (shift for shifts in rays for shift in sorted(shifts, key=length)):
        swept = joined([pad, shapely.transform(pad, lambda points, by=shift: points + by)]).convex_hull
        if not patches(common(bridge := without(swept, hollows), moving)):
            return bridge
    return pad
