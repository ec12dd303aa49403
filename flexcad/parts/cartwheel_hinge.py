"""The cartwheel hinge: two leaves that are joined where they cross, at the origin, turn about z."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import ClassVar

import numpy as np

from ..composer.notches import FilletedNotch
from ..geometry.axes import ORIGIN, Axis
from ..geometry.bodies import Extrusion
from ..geometry.curves import heading
from ..geometry.dimensions import Dimension
from ..geometry.ears import Edge, with_ears
from ..geometry.motion import Motion
from ..geometry.outline import Contour, Outline, close, rectangle
from ..geometry.ports import FIXED, MOVING, Freedom, Port
from ..geometry.rigid import in_plane
from ..geometry.rounding import largest_radius, round_outline
from ..inputs.fields import DERIVED, Length
from ..inputs.parameters import Limit
from ..mechanics.beam import Beam, Moduli
from ..mechanics.builder import Builder
from ..mechanics.ears import EAR, add_ears
from ..mechanics.half_hinge import HalfHinge, network_beam
from ..mechanics.network import Network
from .base.eared_pivot import EaredPivot
from .base.traits import CutsIn, Dimensioned, Filleted, Ranges

_ROOT2 = math.sqrt(2)
# A spoke is a filleted leaf between the hub and a square root. These were set against finite elements.
_HUB = 0.2  # of the fillet radius: how much shorter it is because its neighbours share its fillets
_SLANT = 0.48, 0.65  # and because its root slants, in thicknesses and in fillet radii
_SEAT = 0.25  # of the leaf's length: how far its load spreads into a block before that acts as a whole
_PLATE = 0.75  # what is left of the bending across the width in the hub and in a block, which act as plates
_TIGHT = 0.6, 0.2  # a fillet below this share of the thickness raises the bending stress, by this power
_CROTCH = 1.8  # on the stress from a pull or from bending across the width, which two walls bring to one fillet


class CartwheelHinge(EaredPivot, Dimensioned, Filleted, CutsIn):
    """Four spokes at 45° between two blocks. `leaf_length` is two spokes, from block to block through the hub."""

    part: str = "cartwheel_hinge"
    leaf_length: Length
    thickness: Length
    width: Length
    fillet_radius: Length = DERIVED
    block_length: Length = DERIVED
    block_height: Length = DERIVED

    accuracy: ClassVar[dict[str, float]] = {
        "rotational_stiffness": 0.03,
        **dict.fromkeys(["stiffness_x", "stiffness_y", "stiffness_z", "stiffness_rx", "stiffness_ry"], 0.1),
        **dict.fromkeys(["peak_stress_per_degree", "first_frequency"], 0.1),
    }
    assumptions: ClassVar[tuple[str, ...]] = (
        "The analytic stress from a force, or from a moment about x or y, may be up to twice the true one.",
    )
    fillet_key: ClassVar[str] = "fillet_radius"

    def _defaults(self) -> Iterator[tuple[str, object]]:
        yield "fillet_radius", min(self.cuttable_radius(self.thickness, self.width), self.leaf_length / 20)
        yield "block_length", self._block_length(self.leaf_length / 4)
        yield "block_height", self.leaf_length
        yield from self._stop_defaults()

    def _limits(self) -> Iterator[Limit]:
        thickness, radius = self.thickness, self.fillet_radius
        yield Limit("thickness", thickness, "the spokes fuse; or raise leaf_length", at_most=self.leaf_length / 10)
        roots = 2 * self._face + _ROOT2 * thickness + radius
        yield Limit("block_height", self.block_height, "the spokes miss the blocks", at_least=roots)
        yield Limit("fillet_radius", radius, "the hub's corners are all but sharp", at_least=thickness / 20)
        yield Limit("fillet_radius", radius, "the fillets overlap", at_most=largest_radius(self._sharp_outline()))
        yield from self._stop_limits()

    @property
    def _face(self) -> float:
        """From the hub to each block."""
        return self.leaf_length / 2 / _ROOT2

    @property
    def _corner(self) -> complex:
        return complex(self._face + self.block_length, self.block_height / 2)

    @property
    def _edges(self) -> tuple[Edge, Edge]:
        edge = Edge(self._face, self._corner.real, self._corner.imag)
        return edge, edge

    def _sharp_outline(self) -> Outline:
        root, crotch, corner = self._face * (1 + 1j), self.thickness / _ROOT2, self._corner
        right = [corner, corner - self.block_length, root + 1j * crotch]
        top = [*right, 1j * crotch, *(-point.conjugate() for point in reversed(right))]
        window = [crotch + 0j, root - 1j * crotch, root.conjugate() + 1j * crotch]
        return Outline.of(close(*top, *(-p for p in top)), close(*window), close(*(-p for p in window)))

    @cached_property
    def body(self) -> Extrusion:
        return Extrusion(with_ears(round_outline(self._sharp_outline(), self.fillet_radius), self.ears), self.width)

    @property
    def ports(self) -> tuple[Port, ...]:
        return Port.in_plane(FIXED, -self._corner.real + 0j), Port.in_plane(MOVING, self._corner.real + 0j)

    @property
    def motions(self) -> tuple[Motion, ...]:
        return (self._with_stop(Motion(Freedom(MOVING, Axis.RZ), thrust=(1, 0, 0))),)

    def anchors(self) -> list[Contour]:
        return [rectangle(-self._corner, complex(-self._face, self._corner.imag))]

    @cached_property
    def network(self) -> Network:
        builder, hubs = Builder({MOVING: ORIGIN}), []
        for name, side in ((FIXED, -1), (MOVING, 1)):
            edges = self._face + np.linspace(0, self.block_length, 5)
            block = Beam.prism(edges, self.block_height, self.width, Moduli.of(self.material), 2 * self.block_length)
            face, *_, back = builder.add_beam(f"{name} block", block, 0j, in_plane(side))
            builder.constrain(builder.ports[name], back)
            for angle in (45, -45):
                hub, root = self._add_spoke(builder, side * heading(angle))
                builder.constrain(face, root)
                hubs.append(hub)
        builder.constrain(*hubs)
        add_ears(builder, self.ears, self.width, Moduli.of(self.material))
        network = builder.network()
        return replace(network, solids=tuple(each for each in network.members if each.name not in ("spoke", EAR)))

    def _add_spoke(self, builder: Builder, way: complex) -> tuple[int, int]:
        """Returns its nodes in the hub and in the block."""
        thickness, radius = sizes = self.thickness, self.fillet_radius
        start, end = thickness / 2 + _HUB * radius, self.leaf_length / 2 - float(np.dot(_SLANT, sizes))
        notch = FilletedNotch(thickness=thickness, length=end - start, fillet_radius=radius)
        moduli, middle, high = Moduli.of(self.material, in_plane(way)), (start + end) / 2 * way, thickness + 2 * radius
        raised = np.array([[_CROTCH, 1, 1, 1, _CROTCH, max(_TIGHT[0] * thickness / radius, 1) ** _TIGHT[1]]]).T
        halves = []
        for outward, depth in ((-way, high), (way, min(self.block_length, _SEAT * self.leaf_length))):
            beam, noded = network_beam(HalfHinge(notch, self.width, depth, high + 2 * depth, moduli))
            flexibility = beam.flexibility.copy()
            flexibility[Axis.RY, np.logical_not(beam.filled)] *= _PLATE
            beam = replace(beam, flexibility=flexibility, concentration=beam.concentration * raised)
            halves.append(builder.add_beam("spoke", beam, middle, in_plane(outward), noded))
        inner, outer = halves
        builder.constrain(inner[0], outer[0])
        return inner[-1], outer[-1]

    def dimensions(self) -> list[Dimension]:
        corner, spoke = self._corner.conjugate(), self.leaf_length / 4 * heading(45)
        crotch = 1j * (self.thickness / _ROOT2 + (_ROOT2 - 1) * self.fillet_radius)
        face = corner - self.block_length
        return [
            Dimension("thickness", self.thickness, -spoke.conjugate() + self.thickness / 2 * heading(45), count=4),
            Dimension("fillet_radius", self.fillet_radius, crotch, prefix="R", count=12),
            Dimension("leaf_length", self.leaf_length, spoke + self.thickness / 2 * heading(135)),
            Dimension("gap", 2 * self._face, -face.conjugate(), face),
            Dimension("block_length", self.block_length, face, corner),
            Dimension("block_height", self.block_height, corner, corner.conjugate()),
            *self._ear_dimensions(),
        ]

    def toleranced(self) -> dict[str, list[str]]:
        return {key: [key] for key in ("thickness", "leaf_length", "width")}

    def ranges(self) -> Ranges:
        length, thickness = self.leaf_length, self.thickness
        return {
            "leaf length over thickness": (length / thickness, 20, 200),
            "width over thickness": (self.width / thickness, 4, 100),
            "width over leaf length": (self.width / length, 0.05, 1),
            "fillet radius over thickness": (self.fillet_radius / thickness, 0.25, 4),
            "fillet radius over leaf length": (self.fillet_radius / length, 0, 0.05),
            "block length over leaf length": (self.block_length / length, 0.1, 1),
            "block height over leaf length": (self.block_height / length, 0.9, 2),
            "Poisson's ratio": (self.material.poisson_ratio, 0.2, 0.4),
        }
