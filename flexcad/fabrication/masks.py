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
from .processes import Mems
from .release import region
from .trench import patches, trench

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
    layers = [Mask("device", process.device_layer, grown)]
    held = region(anchors)
    if process.anchor_layer is not None:
        layers.append(Mask("anchor", process.anchor_layer, common(held, drawn)))
    if process.trench_layer is not None:
        layers.append(Mask("trench", process.trench_layer, trench(moving_part(drawn, held), held, process.min_trench)))
    return layers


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
