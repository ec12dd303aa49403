"""What the parts share that are cut from one plate, with a bolted frame around them."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import ClassVar

from ...composer.channels import Channel
from ...composer.notches import Notch, leaf
from ...geometry.axes import Axis
from ...geometry.motion import Motion
from ...inputs.fields import DERIVED, Length, LengthOrZero
from ...inputs.parameters import Limit
from ...mechanics.network import Network
from .composition import Composition
from .round_sizes import tidy
from .stops import Stopped
from .traits import Filleted, Framed, Ranges


class BoltedFrame(Composition, Filleted, Framed):
    """Like flexures, `thickness` thick, hold what moves within a frame. Each body's holes are its port."""

    thickness: Length
    fillet_radius: LengthOrZero = DERIVED
    corner_radius: LengthOrZero = DERIVED
    clearance: Length = DERIVED  # between what moves and the frame
    frame_thickness: Length = DERIVED
    hole_diameter: Length = DERIVED

    fillet_key: ClassVar[str] = "fillet_radius"
    accuracy: ClassVar[dict[str, float]] = {
        **dict.fromkeys(["stiffness", "input_stiffness", "amplification", "first_frequency"], 0.03),
        **dict.fromkeys(["output_stiffness", *(f"stiffness_{axis.label}" for axis in Axis if axis != Axis.Y)], 0.1),
    }

    def _defaults(self) -> Iterator[tuple[str, object]]:
        yield "fillet_radius", self.cuttable_radius(self.thickness, self.width)
        yield "corner_radius", self.fillet_radius

    @property
    def seat(self) -> float:
        """Of a body's edge, that one flexure takes: its root, and a margin on each side."""
        return tidy(5 * self.thickness + 2 * self.fillet_radius)

    def toleranced(self) -> dict[str, list[str]]:
        return {key: [key] for key in ("thickness", "width")}

    def ranges(self) -> Ranges:
        return {
            "fillet radius over thickness": (self.fillet_radius / self.thickness, 0.5, 2),
            "Poisson's ratio": (self.material.poisson_ratio, 0.2, 0.4),
        }


class LeafGuide(BoltedFrame, Stopped):
    """Its flexures are straight leaves, whose `leaf_length` includes their fillets."""

    leaf_length: Length

    def _defaults(self) -> Iterator[tuple[str, object]]:
        yield from super()._defaults()
        yield from self._stop_defaults()

    def _limits(self) -> Iterator[Limit]:
        yield Limit("thickness", self.thickness, "the leaves are too stubby to bend", at_most=self.leaf_length / 4)
        yield Limit("fillet_radius", self.fillet_radius, "the fillets overlap", at_most=self.leaf_length / 2)
        yield from self._stop_limits()

    def _motion(self, channel: Channel) -> Motion:
        return self._with_stop(super()._motion(channel))

    @property
    def leaf(self) -> Notch:
        return leaf(self.thickness, self.leaf_length, self.fillet_radius)

    @cached_property
    def network(self) -> Network:
        return replace(super().network, hinges={})  # a guided leaf has no centre to turn about
