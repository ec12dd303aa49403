"""Square contact pads, one on each anchor. A wire is bonded to one with force, so it lies where nothing is undercut."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..geometry.anchorage import Anchorage
from ..geometry.bodies import Extrusion
from ..geometry.outline import UNIT_SQUARE, Contour, Outline, envelope_side, points_of, xy
from ..geometry.overlay import joined, polygons, without
from .processes import Mems, Process

_SNUG = 1e-6  # mm, half of which is lost on the mask's grid: a pad that fits exactly has that much room


def pad_sites(outline: Outline, anchors: Sequence[Contour], process: Mems) -> list[Any]:
    """What stays bonded of each anchor, in Shapely."""
    if not (process.pad_size and anchors):
        return []
    return polygons(Anchorage(Extrusion(outline, 0.0), anchors, process.undercut).bonded)


def padded_anchor(process: Process) -> float:
    """The side of the smallest square anchor that takes a pad; zero if there are none."""
    if not (isinstance(process, Mems) and process.pad_size):
        return 0.0
    return process.pad_size + 2 * (_enclosure(process) + process.undercut)


def pad_on(site: Any, process: Mems, headroom: float = 1.0) -> Any:
    """As near its middle as there is room, or None. The room must be for one that is `headroom` times as large."""
    import shapely

    if found := _place(site, headroom * process.pad_size + 2 * _enclosure(process)):
        centre, way = found
        return shapely.Polygon(xy(centre + way * process.pad_size * UNIT_SQUARE))
    return None


def largest_pad(site: Any, process: Mems) -> float:
    """To a tenth of a micrometre, and no more than fits."""
    fits, too_large = 0, int(site.area**0.5 * 1e4) + 2
    while too_large - fits > 1:
        tried = (fits + too_large) // 2
        fits, too_large = (tried, too_large) if _place(site, tried / 1e4) else (fits, tried)
    return max(fits / 1e4 - 2 * _enclosure(process), 0)


def _enclosure(process: Mems) -> float:
    return process.pad_enclosure + process.etch_bias * (not process.compensate_bias)


def _place(site: Any, side: float) -> tuple[complex, complex] | None:
    """A square's centre, and the way that it lies: along x, or else along the site's own sides."""
    import shapely

    along = envelope_side(site)
    rings = [points_of(ring) for ring in shapely.get_rings(site)]
    edges = np.concatenate([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])
    for way in (1 + 0j, complex(along / abs(along))):
        # The square meets an edge wherever its centre is in what it sweeps along that edge.
        swept = (edges[..., None] + way * (side - _SNUG) * UNIT_SQUARE).reshape(len(edges), -1)
        room = without(site, joined(shapely.convex_hull(shapely.multipoints(xy(swept)))))
        if patches := polygons(room):
            patch = max(patches, key=lambda each: each.area)
            middle = patch.centroid if patch.contains(patch.centroid) else patch.representative_point()
            return complex(middle.x, middle.y), way
    return None
