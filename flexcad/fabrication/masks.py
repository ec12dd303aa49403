"""The mask layers of an etched part, as Shapely regions."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ..geometry.curves import Arc
from ..geometry.outline import Contour, Outline
from ..geometry.overlay import common, joined, without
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
    radii = [max(abs(curve.u), abs(curve.v)) for curve in outline.curves if isinstance(curve, Arc)]
    drawn = outline.polygon(min(0.1, max(math.sqrt(8 * SAG / max(radii, default=SAG)), _FINEST_TURN)))
    grown = drawn.buffer(process.etch_bias, join_style="mitre") if process.compensate_bias else drawn
    layers = [Mask("device", process.device_layer, grown)]
    held = region(anchors)
    if process.anchor_layer is not None:
        layers.append(Mask("anchor", process.anchor_layer, common(held, drawn)))
    if process.trench_layer is not None:
        layers.append(Mask("trench", process.trench_layer, trench(moving_part(drawn, held), held, process.min_trench)))
    return layers


def moving_part(drawn: Any, held: Any) -> Any:
    return joined(patches(without(drawn, held)))
