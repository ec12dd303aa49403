"""A notch hinge between two half-ellipses."""

from ..composer.notches import EllipticalNotch
from .base.notch_hinge import NotchHinge
from .base.traits import Ranges


class EllipticalHinge(EllipticalNotch, NotchHinge):
    """An elliptical notch hinge: `thickness`, `length`, `notch_depth` and `width`."""

    def ranges(self) -> Ranges:
        return super().ranges() | {"notch depth over length": (self.notch_depth / self.length, 0.05, 1.5)}
