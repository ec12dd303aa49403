"""A leaf hinge with rounded roots."""

from typing import ClassVar

import numpy as np

from ..composer.notches import FilletedNotch
from ..inputs.arrays import per_design
from .base.notch_hinge import NotchHinge
from .base.traits import Filleted, Ranges


class FilletedHinge(FilletedNotch, NotchHinge, Filleted):
    """A corner-filleted hinge: `thickness`, `length` with its fillets, `fillet_radius` and `width`."""

    fillet_key: ClassVar[str] = "fillet_radius"

    def _usual_height(self) -> float:
        return per_design(np.maximum(self.shape.end_height + 3 * self.thickness, self.length / 2))

    def ranges(self) -> Ranges:
        return super().ranges() | {"fillet radius over thickness": (self.fillet_radius / self.thickness, 0.1, 50)}
