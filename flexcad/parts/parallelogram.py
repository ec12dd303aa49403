"""A leaf parallelogram: two leaves along x, centred on the origin, guide a block along y."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import ClassVar

from ..composer.notches import leaf
from ..composer.pieces import Joint, Link, Piece, Port
from ..geometry.dimensions import Dimension
from ..geometry.snapping import snap_tolerance
from ..inputs.fields import (
    DERIVED,
    Length,
    LengthOrZero,
    default,
)
from ..inputs.parameters import Limit
from ..mechanics.network import Network
from .base.composition import Composition
from .base.traits import CutsIn, Filleted


class Parallelogram(Composition, Filleted, CutsIn):
    """`spacing` is between the leaves' centre lines, and `leaf_length` includes any fillets."""

    part: str = "parallelogram"
    leaf_length: Length
    thickness: Length
    spacing: Length
    fillet_radius: LengthOrZero = default(0.0)
    block_length: Length = DERIVED

    fillet_key: ClassVar[str] = "fillet_radius"

    def _defaults(self) -> Iterator[tuple[str, object]]:
        yield "block_length", max(self.spacing / 4, 5 * self.thickness)

    def _limits(self) -> Iterator[Limit]:
        yield Limit(
            "spacing", self.spacing, "the leaves fuse", at_least=1.1 * (self.thickness + 2 * self.fillet_radius)
        )
        yield Limit(
            "fillet_radius",
            self.fillet_radius,
            "the fillets overlap",
            at_most=self.leaf_length / 2,
            snap=snap_tolerance(self.thickness),
        )

    @property
    def _corner(self) -> complex:
        margin = self.fillet_radius + max(3 * self.thickness, self.spacing / 10)
        return complex(self.leaf_length / 2 + self.block_length, self.spacing / 2 + margin)

    def compose(self) -> Sequence[Piece]:
        spring = leaf(self.thickness, self.leaf_length, self.fillet_radius)
        root, end, reach = self.leaf_length / 2, self._corner.real, self._corner.imag
        return [
            Link.box("base", (-end, -reach), (-root, reach)),
            Link.box("stage", (root, -reach), (end, reach)),
            Joint("upper leaf", spring, (0, self.spacing / 2)),
            Joint("lower leaf", spring, (0, -self.spacing / 2)),
            Port("fixed", (-end, 0)),
            Port("moving", (end, 0), origin=(0, 0), motion="y"),
        ]

    @cached_property
    def network(self) -> Network:
        return replace(super().network, hinges={})  # a guided leaf has no centre to turn about

    def dimensions(self) -> list[Dimension]:
        root, corner = complex(self.leaf_length, -self.spacing) / 2, self._corner.conjugate()
        fillet = root.conjugate() + 0.5j * self.thickness + self.fillet_radius * (-0.3 + 0.3j)
        return [
            Dimension("thickness", self.thickness, 0.5j * (self.spacing + self.thickness)),
            *([Dimension("fillet_radius", self.fillet_radius, fillet, prefix="R")] if self.fillet_radius else []),
            Dimension("leaf_length", self.leaf_length, -root.conjugate(), root),
            Dimension("block_length", self.block_length, corner - self.block_length, corner),
            Dimension("spacing", self.spacing, root, root.conjugate()),
        ]

    def toleranced(self) -> dict[str, list[str]]:
        return {key: [key] for key in ("thickness", "leaf_length", "width")}
