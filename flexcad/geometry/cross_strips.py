"""The plates of a cross-strip pivot, whose leaves cross at the origin."""

import math
from dataclasses import dataclass

from ..inputs.display import significant
from .curves import Arc, Curve, heading
from .notch import NotchShape
from .outline import Contour, Outline, circle, close, mapped

CLEARANCE = 1.1  # a bolt's hole, over its size
_HEAD = 0.9  # the radius of a bolt's head, over its size


@dataclass(frozen=True)
class Block:
    """The one at +x: a rectangle with a round-bottomed V in its front, on whose flanks the leaves stand square."""

    reach: float  # from the origin to a leaf's root
    angle: float  # of that leaf from x, in degrees
    land: float  # how far the flank is flat on each side of the root
    length: float  # behind the V
    pin: float  # the size of its dowels and bolts

    @property
    def root(self) -> complex:
        return self.reach * heading(self.angle)

    @property
    def tip(self) -> complex:
        """Where the upper flank meets the front."""
        return complex(self.reach, self.land) * heading(self.angle)

    @property
    def height(self) -> float:
        """Enough for a horn behind each root, and for its holes. So the bolts are as near the roots as they can be."""
        return significant(max(2 * (self.tip.imag + max(self.land, self.reach / 5)), 8.5 * self.pin), 3)

    @property
    def bottom(self) -> Arc:
        start = complex(self.reach, -self.land) * heading(self.angle)
        return Arc.tangent(start, -1j * heading(self.angle), start.conjugate())

    @property
    def corner(self) -> complex:
        """The upper one at its back."""
        return complex(self.bottom.at(0.5).real + self.length, self.height / 2)

    @property
    def bolt(self) -> complex:
        """The upper one of two. The dowels are between them."""
        return self.corner - complex(self.length / 2, 1.25 * self.pin)

    @property
    def dowel(self) -> complex:
        return self.bolt - 2j * self.pin

    @property
    def clamped_from(self) -> float:
        """The x at which the bolts' heads begin."""
        return self.bolt.real - _HEAD * self.pin

    @property
    def holes(self) -> list[Contour]:
        sizes = {self.bolt: CLEARANCE * self.pin, self.dowel: self.pin}
        return [circle(centre, size / 2) for at, size in sizes.items() for centre in (at, at.conjugate())]

    @property
    def path(self) -> list[complex | Curve]:
        """Anticlockwise, from below the upper root to above it."""
        upper = [self.corner, complex(self.tip.real, self.height / 2), self.tip]
        return [self.bottom, *(point.conjugate() for point in reversed(upper)), *upper]

    @property
    def outline(self) -> Outline:
        return Outline.of(close(*self.path), *self.holes)


def turned(point: complex) -> complex:
    """By half a turn, which takes a block to -x."""
    return -point


def plate(fixed: Block, moving: Block, leaf: NotchShape) -> Outline:
    """Both blocks, and the leaf that rises toward +x."""

    def placed(point: complex) -> complex:
        return (point + (moving.reach - fixed.reach) / 2) * heading(moving.angle)

    far = [turned(step) if isinstance(step, complex) else step.mapped(turned) for step in fixed.path]
    outer = close(*moving.path, *mapped(leaf.upper_edge(), placed), *far, *mapped(leaf.lower_edge(), placed))
    return Outline.of(outer, *(mapped(hole, turned) for hole in fixed.holes), *moving.holes)


def least_reach(angle: float, land: float, radius: float) -> float:
    """At which the bottom of the V has this radius."""
    return land / math.tan(math.radians(angle)) + radius
