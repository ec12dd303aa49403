"""A cross-strip pivot: leaves that cross on the z axis without touching, each in its own plate of a bolted stack."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Annotated, ClassVar

from ..composer.notches import FilletedNotch
from ..composer.strip_network import Leaf, strip_network
from ..geometry.axes import Axis
from ..geometry.bodies import Laminate, Layer
from ..geometry.cross_strips import CLEARANCE, Block, least_reach, plate, turned
from ..geometry.dimensions import Dimension
from ..geometry.ears import Edge, with_ears
from ..geometry.motion import Motion
from ..geometry.ports import FIXED, MOVING, Box, Freedom, Port
from ..inputs.display import significant
from ..inputs.fields import DERIVED, Length, Quantity, Scalar, default
from ..inputs.findings import Finding
from ..inputs.parameters import Limit
from ..mechanics.network import Network
from .base.eared_pivot import EaredPivot
from .base.traits import Caveats, Dimensioned, Filleted, Ranges

_SPACER = "spacer"


class CrossStripPivot(EaredPivot, Dimensioned, Filleted, Caveats):
    """It turns about z, between a fixed block at -x and a moving one at +x. `width` is the whole stack's."""

    part: str = "cross_strip_pivot"
    leaf_length: Length  # with its fillets
    thickness: Length
    width: Length
    layers: Annotated[int, Quantity("", 2, 3)] = 3  # that have a leaf
    leaf_angle: Annotated[Scalar, Quantity("deg", 15, 70)] = default(45.0)  # from x
    crossing_ratio: Annotated[Scalar, Quantity("", 0.05, 0.95)] = default(0.5)  # of a leaf, from the fixed block
    gap: Length = DERIVED  # between the leaves, along z
    fillet_radius: Length = DERIVED
    hole_diameter: Length = DERIVED  # of the dowels, and the size of the bolts
    block_length: Length = DERIVED  # behind the V in which the leaves stand

    fillet_key: ClassVar[str] = "fillet_radius"
    accuracy: ClassVar[dict[str, float]] = {
        "rotational_stiffness": 0.03,
        **dict.fromkeys(["stiffness_x", "stiffness_y", "stiffness_z", "stiffness_rx", "stiffness_ry"], 0.1),
        "peak_stress_per_degree": 0.1,
        "first_frequency": 0.05,
    }
    assumptions: ClassVar[tuple[str, ...]] = (
        "The layers are bonded: no joint slips or opens. Each block is rigid from its bolts' heads to its back. The "
        "mass is without the bolts and the dowels.",
    )

    @property
    def _land(self) -> float:
        return 1.5 * self.thickness + self.fillet_radius

    def _defaults(self) -> Iterator[tuple[str, object]]:
        yield "gap", significant(self.width / 50, 1)
        yield "fillet_radius", self.cuttable_radius(self.thickness, self.width)
        yield "hole_diameter", max(significant(self.leaf_length / 10, 1), 1)
        yield "block_length", 3 * self.hole_diameter
        yield from self._stop_defaults()

    def _limits(self) -> Iterator[Limit]:
        angle, land, pin = self.leaf_angle, self._land, self.hole_diameter
        nearer = min(self.crossing_ratio, 1 - self.crossing_ratio)
        reason = "the leaves' roots run into each other; or make fillet_radius less, or crossing_ratio nearer 0.5"
        least = least_reach(angle, land, self.fillet_radius / 2) / nearer
        yield Limit("leaf_length", self.leaf_length, reason, at_least=least)
        least = 3 * land * math.tan(math.radians(angle))
        yield Limit("leaf_length", self.leaf_length, "the blocks have no room to turn", at_least=least)
        yield Limit("gap", self.gap, "the spacers are thicker than the leaves are wide", at_most=self.width / 6)
        yield Limit("block_length", self.block_length, "the bolts' heads overhang", at_least=2.2 * pin)
        yield from self._stop_limits()

    @cached_property
    def _blocks(self) -> list[Block]:
        sizes = self.leaf_angle, self._land, self.block_length, self.hole_diameter
        return [Block(share * self.leaf_length, *sizes) for share in (self.crossing_ratio, 1 - self.crossing_ratio)]

    @property
    def _edges(self) -> tuple[Edge, Edge]:
        fixed, moving = (Edge(block.tip.real, block.corner.real, block.corner.imag) for block in self._blocks)
        return fixed, moving

    @property
    def _notch(self) -> FilletedNotch:
        return FilletedNotch(thickness=self.thickness, length=self.leaf_length, fillet_radius=self.fillet_radius)

    @property
    def _leaves(self) -> list[Leaf]:
        """From -z. Those that lean each way are as wide in all."""
        each = (self.width - (self.layers - 1) * self.gap) / 2
        if self.layers == 2:
            return [Leaf("lower", -1, -(each + self.gap) / 2, each), Leaf("upper", 1, (each + self.gap) / 2, each)]
        level = (self.width - each / 2) / 2
        return [Leaf("outer", -1, -level, each / 2), Leaf("middle", 1, 0.0, each), Leaf("outer", -1, level, each / 2)]

    @cached_property
    def body(self) -> Laminate:
        fixed, moving = self._blocks
        rising = with_ears(plate(fixed, moving, self._notch.shape), self.ears)
        plates = {1: rising, -1: rising.mapped(complex.conjugate)}
        blocks = fixed.outline.mapped(turned), moving.outline
        spacer = Layer(_SPACER, tuple(with_ears(block, self.ears) for block in blocks), self.gap)
        pairs = [(spacer, Layer(leaf.name, (plates[leaf.lean],), leaf.width)) for leaf in self._leaves]
        return Laminate(tuple(layer for pair in pairs for layer in pair)[1:])

    @property
    def ports(self) -> tuple[Port, ...]:
        def port(name: str, block: Block, side: int) -> Port:
            low, high = sorted([side * block.clamped_from, side * block.corner.real])
            y, z = block.height / 2, self.width / 2
            return Port(name, (), boxes=(Box((low, -y, -z), (high, y, z)),))

        return tuple(map(port, (FIXED, MOVING), self._blocks, (-1, 1)))

    @property
    def motions(self) -> tuple[Motion, ...]:
        return (self._with_stop(Motion(Freedom(MOVING, Axis.RZ), thrust=(1, 0, 0))),)

    @cached_property
    def network(self) -> Network:
        return strip_network(self._blocks, self._notch, self._leaves, self.width, self.material, self.ears)

    def dimensions(self) -> list[Dimension]:
        leans = {_SPACER: 0} | {leaf.name: leaf.lean for leaf in self._leaves}
        return [replace(item, cut=name) for name, lean in leans.items() for item in self._dimensions_of(lean)]

    def _dimensions_of(self, lean: int) -> Iterator[Dimension]:
        (fixed, moving), pin, radius = self._blocks, self.hole_diameter, self.fillet_radius
        left, right, bolt = -fixed.dowel, moving.dowel.conjugate(), CLEARANCE * pin
        yield Dimension("dowel", pin, left.conjugate() + 0.5j * pin, prefix="⌀", count=4, critical=True)
        yield Dimension("bolt", bolt, moving.bolt + 0.5j * bolt, prefix="⌀", count=4)
        yield Dimension("", (right - left).real, left, right, critical=True)
        for dowel in {round(each.imag, 9): each for each in (left, right)}.values():
            yield Dimension("", -2 * dowel.imag, dowel, dowel.conjugate(), critical=True)
        yield from self._ear_dimensions()
        if lean:  # on the end of its leaf that rises
            root, side = (moving.root if lean > 0 else -fixed.root.conjugate()), 0.5j * lean * self.thickness
            way, fillet = root / abs(root), side + (1 - math.sqrt(0.5)) * radius * (1j * lean - 1)
            yield Dimension("thickness", self.thickness, root / 2 + side * way)
            yield Dimension("", radius, root + fillet * way, prefix="R", count=4)
            yield Dimension("leaf_length", self.leaf_length, side * way)

    def toleranced(self) -> dict[str, list[str]]:
        return {key: [key] for key in ("thickness", "leaf_length", "width")}

    def ranges(self) -> Ranges:
        length, thickness = self.leaf_length, self.thickness
        return {
            "thickness over leaf length": (thickness / length, 0.008, 0.05),
            "width over leaf length": (self.width / length, 0.2, 1.5),
            "width over thickness": (self.width / thickness, 10, 190),
            "leaf_angle": (self.leaf_angle, 30, 60),
            "crossing_ratio": (self.crossing_ratio, 0.12, 0.88),
            "gap over width": (self.gap / self.width, 0.01, 0.05),
            "fillet radius over thickness": (self.fillet_radius / thickness, 0.5, 3),
            "hole diameter over leaf length": (self.hole_diameter / length, 0.06, 0.16),
            "block length over hole diameter": (self.block_length / self.hole_diameter, 3, 3),
        }

    def findings(self) -> Iterator[Finding]:
        message = (
            "Both solvers take the layers as bonded. Bolted ones are softer, most of all in support, and may slip and "
            "show hysteresis; lap their faces, and clamp or bond them right up to the leaves' roots."
        )
        yield Finding("note", "bonded-layers", message)
