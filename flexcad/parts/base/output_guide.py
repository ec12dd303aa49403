"""A straight guide for an amplifier's output."""

import math
from collections.abc import Iterator, Sequence

from ...composer.notches import Notch, leaf
from ...composer.pieces import Joint, Link, Piece
from ...inputs.fields import DERIVED, Length, LengthOrZero
from ...inputs.parameters import Limit, Parameters
from .round_sizes import tidy
from .traits import Ranges

COUPLER = "coupler"


class OutputGuide(Parameters):
    """A square `stage` on a pair of leaves to one side, or to each.

    One more leaf, the coupler, pushes it from below, and bends to take up the amplifier's sideways motion and tilt.
    """

    thickness: Length
    leaf_length: Length
    fillet_radius: LengthOrZero = DERIVED
    coupler_length: Length = DERIVED
    stage: Length = DERIVED

    def _defaults(self) -> Iterator[tuple[str, object]]:
        yield "fillet_radius", self.thickness
        yield "coupler_length", tidy(0.6 * self.leaf_length)
        yield "stage", tidy(max(0.7 * self.leaf_length, 3 * self.root))

    def _limits(self) -> Iterator[Limit]:
        shortest = min(self.leaf_length, self.coupler_length)
        yield Limit("thickness", self.thickness, "the leaves are too stubby to bend", at_most=shortest / 4)
        yield Limit("fillet_radius", self.fillet_radius, "the fillets overlap", at_most=shortest / 2)
        yield Limit("stage", self.stage, "it has no room for two leaves on a side", at_least=2.5 * self.root)

    @property
    def root(self) -> float:
        """Of a body's edge, that one leaf takes with its margins."""
        return 5 * self.thickness + 2 * self.fillet_radius

    @property
    def reach(self) -> float:
        """From the stage's middle to where its leaves meet the frame."""
        return self.stage / 2 + self.leaf_length

    @property
    def leaf(self) -> Notch:
        return leaf(self.thickness, self.leaf_length, self.fillet_radius)

    def pieces(self, x: float, y: float, proud: float, ways: Sequence[int]) -> list[Piece]:
        """With the coupler's foot at this point, and the stage `proud` of the frame at each of `ways` along x."""
        low, half = y + self.coupler_length, self.stage / 2
        coupler, aside = leaf(self.thickness, self.coupler_length, self.fillet_radius), half + self.leaf_length / 2
        return [
            Joint(COUPLER, coupler, (x, (y + low) / 2), 90),
            Link(
                "stage",
                (x - half, low + (self.stage + proud) / 2),
                (x + half, low + (self.stage + proud) / 2),
                self.stage + proud,
            ),
            *(
                Joint(f"{level} {'left' if way < 0 else 'right'} guide", self.leaf, (x + way * aside, height))
                for level, height in (("lower", low + self.root / 2), ("upper", low + self.stage - self.root / 2))
                for way in ways
            ),
        ]

    def coupler_load(self, youngs_modulus: float, width: float) -> float:
        """At which it buckles, by Euler, with both ends held."""
        return math.pi**2 * youngs_modulus * width * self.thickness**3 / (3 * self.coupler_length**2)

    @property
    def buckling_shortening(self) -> float:
        """Of a leaf whose ends are held, at Euler's load."""
        return math.pi**2 * self.thickness**2 / (3 * self.leaf_length)

    def ranges(self, width: float) -> Ranges:
        return {
            "the guide's leaf length over its thickness": (self.leaf_length / self.thickness, 35, 100),
            "width over the guide's leaf length": (width / self.leaf_length, 0.15, 0.8),
            "the coupler's length over the guide's leaf length": (self.coupler_length / self.leaf_length, 0.4, 1),
            "the stage over the guide's leaf length": (self.stage / self.leaf_length, 0.5, 1),
        }
