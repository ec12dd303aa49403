"""The elastic network of a cross-strip pivot. Each leaf stands on a horn of a block, which is rigid under its bolts."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..geometry.cross_strips import Block
from ..geometry.curves import cross, heading
from ..geometry.ears import Ear
from ..geometry.outline import Contour, backwards, rectangle, trace
from ..geometry.ports import FIXED, MOVING
from ..geometry.rigid import in_plane
from ..inputs.arrays import Array
from ..inputs.materials import Material
from ..mechanics.beam import Beam, Moduli
from ..mechanics.builder import Builder
from ..mechanics.ears import EAR, add_ears
from ..mechanics.half_hinge import HalfHinge, network_beam
from ..mechanics.network import Network
from .notches import Notch

# These two were set against finite elements, on other designs than those that measure the accuracy.
_SEAT = 0.4  # how deep a leaf's load runs before its horn is a beam, over the geometric mean of its land and its width
_SPREAD = 0.7  # of a horn's length: how far past the leaf's edges, along z, it bears that load
_HORN, _MASS = "horn", "mass"  # the members that strike nothing


class Leaf(NamedTuple):
    name: str
    lean: int  # 1 if it rises toward +x, or else -1
    level: float  # of its middle, along z
    width: float


def strip_network(
    blocks: Sequence[Block],
    notch: Notch,
    leaves: Sequence[Leaf],
    width: float,
    material: Material,
    ears: Sequence[Ear] = (),
) -> Network:
    """`blocks` are the fixed one and the moving one, each `width` deep. The `leaves` run from -z."""
    builder, middles = Builder({MOVING: (0.0, 0.0, 0.0)}), dict[Leaf, list[int]]()
    centre = (blocks[1].root - blocks[0].root) / 2
    for port, block, side in zip((FIXED, MOVING), blocks, (-1, 1)):
        _add_block(builder, port, block, side, width, Moduli.of(material))
        for leaf in leaves:
            axes = in_plane(side * heading(leaf.lean * block.angle))
            depth = _SEAT * math.sqrt(block.land * leaf.width)
            half = HalfHinge(notch, leaf.width, depth, 2 * block.land, Moduli.of(material, axes))
            beam, noded_edges = network_beam(half)
            origin = np.array([centre.real, leaf.lean * centre.imag, leaf.level])
            nodes = builder.add_beam(f"{leaf.name} leaf", beam, origin, axes, noded_edges)
            horn = _add_horn(builder, port, block, side, leaf, _room(leaf, leaves, width), Moduli.of(material))
            builder.constrain(horn, nodes[-1])
            middles.setdefault(leaf, []).append(nodes[0])
    for pair in middles.values():
        builder.constrain(*pair)
    add_ears(builder, ears, width, Moduli.of(material))
    network = builder.network()
    return replace(network, solids=tuple(each for each in network.members if each.name not in (_HORN, _MASS, EAR)))


def _room(leaf: Leaf, leaves: Sequence[Leaf], width: float) -> Array:
    """From where to where along z its horns are its own. Leaves that lean alike share them."""
    levels = np.array([each.level for each in leaves if each.lean == leaf.lean])
    bounds = np.array([-width / 2, *(levels[1:] + levels[:-1]) / 2, width / 2])
    return np.asarray(bounds[levels.searchsorted(leaf.level) + np.arange(2)])


def _add_horn(builder: Builder, port: str, block: Block, side: int, leaf: Leaf, room: Array, moduli: Moduli) -> int:
    """A wedge along x, from behind a root to the bolts. Returns the node at its thin end."""
    way = heading(block.angle)
    seat = block.root + block.land * way
    edges = np.linspace(min(seat.real, block.clamped_from - block.land / 10), block.clamped_from, 5)
    flank = block.root.imag - ((edges[1:] + edges[:-1]) / 2 - block.root.real) * way.real / way.imag
    heights = block.height / 2 - np.maximum(flank, 0)
    spread = leaf.width / 2 + _SPREAD * np.ptp(edges)
    low, high = np.clip([leaf.level - spread, leaf.level + spread], *room)
    beam = replace(Beam.prism(edges, heights, high - low, moduli, 2 * np.ptp(edges)), filled=0.0, concentration=0.0)
    origin = np.array([0, side * leaf.lean * seat.imag, (low + high) / 2])
    tip, base = builder.add_beam(_HORN, beam, origin, in_plane(side), [0, len(heights)])
    builder.constrain(builder.ports[port], base)
    return tip


def _add_block(builder: Builder, port: str, block: Block, side: int, width: float, moduli: Moduli) -> None:
    """It rides on its port: its two front corners, which are what can strike, and a box for the rest of its mass."""

    def add(name: str, centre: complex, size: complex, filled: float = 1.0) -> None:
        beam = Beam.prism(np.array([-0.5, 0.5]) * size.real, size.imag, width, moduli)
        nodes = builder.add_beam(name, replace(beam, filled=filled), side * centre, in_plane(side))
        builder.constrain(builder.ports[port], *nodes)

    far = complex(block.clamped_from, block.height / 2)
    corners = [(block.tip, far), (complex(block.tip.real, -far.imag), complex(far.real, -block.tip.imag))]
    for low, high in corners:
        add(f"{port} block", (low + high) / 2, high - low)
    area, centre, size = _equivalent_box(
        [*block.outline.contours, *(backwards(rectangle(*corner)) for corner in corners)]
    )
    add(_MASS, centre, size, area / (size.real * size.imag))


def _equivalent_box(contours: Sequence[Contour]) -> tuple[float, complex, complex]:
    """Their area and centroid, by Green's theorem, and the sides of a rectangle with their radii of gyration."""
    rings = [trace(contour, 0.1) for contour in contours]
    start, end = np.concatenate(rings), np.concatenate([np.roll(ring, -1) for ring in rings])
    fans = cross(start, end) / 2
    area = float(fans.sum())
    centre = complex(fans @ (start + end) / 3 / area)

    def side(first: Array, second: Array, middle: float) -> float:
        return float(np.sqrt(2 * fans @ (first**2 + first * second + second**2) / area - 12 * middle**2))

    return area, centre, complex(side(start.real, end.real, centre.real), side(start.imag, end.imag, centre.imag))
