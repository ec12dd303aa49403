"""The mask layers of an etched part, as Shapely regions."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..geometry.curves import Arc, Curve
from ..geometry.outline import Contour, Outline, trace, xy
from ..geometry.overlay import common, joined, without
from ..inputs.arrays import Array
from .pads import pad_on, pad_sites
from .processes import Mems
from .release import region
from .trench import patches, trench

DEVICE, ANCHOR, METAL, OUTLINE = "device", "anchor", "metal", "die outline"  # masks' names
SAG = 2e-6  # mm: how far a polygon's edge may stray from an arc
_FINEST_TURN = 2e-4  # which is enough for a radius of 400 mm


@dataclass(frozen=True)
class Mask:
    name: str
    layer: int | str  # with its datatype, as "12/4", unless that is zero
    region: Any


def masks(outline: Outline, anchors: Sequence[Contour], process: Mems) -> list[Mask]:
    drawn = _polygon(outline)
    grown = drawn.buffer(process.etch_bias, join_style="mitre") if process.compensate_bias else drawn
    layers = [Mask(DEVICE, process.device_layer, grown)]
    held = region(anchors)
    if process.anchor_layer is not None:
        layers.append(Mask(ANCHOR, process.anchor_layer, common(held, drawn)))
    if process.trench_layer is not None:
        layers.append(Mask("trench", process.trench_layer, trench(moving_part(drawn, held), held, process.min_trench)))
    if process.pad_size:
        pads = [pad_on(site, process) for site in pad_sites(outline, anchors, process)]
        layers.append(Mask(METAL, process.metal_layer, joined([pad for pad in pads if pad])))
    if process.die_outline:
        middle = sum(extent(layers)) / 2
        layers.append(die_outline(complex(round(middle.real, 3), round(middle.imag, 3)), process))
    return layers


def die_outline(centre: complex, process: Mems) -> Mask:
    import shapely

    low, high = (centre + way * (1 + 1j) * process.die_size / 2 for way in (-1, 1))
    return Mask(OUTLINE, process.outline_layer, shapely.box(low.real, low.imag, high.real, high.imag))


def extent(layers: Sequence[Mask]) -> tuple[complex, complex]:
    """The lowest corner and the highest of all that is printed."""
    import shapely

    left, bottom, right, top = shapely.total_bounds([mask.region for mask in layers if mask.name != OUTLINE])
    return complex(left, bottom), complex(right, top)


def _polygon(outline: Outline) -> Any:
    """Each arc has as many sides as its own radius needs."""
    import shapely

    def points(curve: Curve) -> Array:
        radius = max(abs(curve.u), abs(curve.v)) if isinstance(curve, Arc) else SAG
        return trace((curve,), min(0.1, max(math.sqrt(8 * SAG / radius), _FINEST_TURN)))

    outer, *holes = (xy(np.concatenate([*map(points, contour)])) for contour in outline.contours)
    return shapely.Polygon(outer, holes)


def moving_part(drawn: Any, held: Any) -> Any:
    return joined(patches(without(drawn, held)))
