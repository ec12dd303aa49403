"""What the parts share that are like leaves within a bolted frame."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import ClassVar

from ...composer.notches import Notch, leaf
from ...inputs.fields import DERIVED, Length, LengthOrZero
from ...inputs.parameters import Limit
from ...mechanics.network import Network
from .amplifier import tidy
from .composition import Composition
from .traits import Filleted, Framed


class LeafGuide(Composition, Filleted, Framed):
    """`leaf_length` includes the fillets."""

    leaf_length: Length
    thickness: Length
    fillet_radius: LengthOrZero = DERIVED
    corner_radius: LengthOrZero = DERIVED
    clearance: Length = DERIVED  # between what moves and the frame
    frame_thickness: Length = DERIVED
    hole_diameter: Length = DERIVED

    fillet_key: ClassVar[str] = "fillet_radius"

    def _defaults(self) -> Iterator[tuple[str, object]]:
        yield "fillet_radius", min(tidy(max(self.thickness, self.leaf_length / 80)), self.leaf_length / 4)
        yield "corner_radius", self.fillet_radius

    def _limits(self) -> Iterator[Limit]:
        yield Limit("thickness", self.thickness, "the leaves are no leaves", at_most=self.leaf_length / 4)
        yield Limit("fillet_radius", self.fillet_radius, "the fillets overlap", at_most=self.leaf_length / 2)

    @property
    def leaf(self) -> Notch:
        return leaf(self.thickness, self.leaf_length, self.fillet_radius)

    @property
    def seat(self) -> float:
        """Of a body's edge, that one leaf takes: its root, and a margin on each side."""
        return tidy(5 * self.thickness + 2 * self.fillet_radius)

    @cached_property
    def network(self) -> Network:
        return replace(super().network, hinges={})  # a guided leaf has no centre to turn about

    def toleranced(self) -> dict[str, list[str]]:
        return {key: [key] for key in ("thickness", "width")}
