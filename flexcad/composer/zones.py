"""Where something joins a link, which is stiffer there than a free beam."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..inputs.arrays import Array
from ..mechanics.beam import Beam

# Set against finite elements, on other designs than those that measure the accuracy.
_SHEAR = 0.35  # what is left of a link's shear compliance where its load is spread along it


class JointZone(NamedTuple):
    """Part of a beam where something joins it."""

    middle: float
    length: float
    left: Array  # the share of its flexibility that is left, for each of the six loads
    covered: float = 0.0  # the share of its mass that belongs to the other piece
    is_core: bool = False  # of another zone, below the skin

    @classmethod
    def of(cls, middle: float, length: float, bending: float, covered: float = 0.0, twist: float = 1.0) -> "JointZone":
        return cls(middle, length, np.array([_SHEAR, _SHEAR, 1, bending**twist, bending, bending]), covered)

    def within(self, length: float) -> tuple[float, float]:
        """From where to where, on a beam this long."""
        return max(self.middle - self.length / 2, 0), min(self.middle + self.length / 2, length)


def stiffened(beam: Beam, zones: list[JointZone], length: float) -> Beam:
    """Each cell loses flexibility, and mass that is another piece's, by the share of it that is in a zone."""
    starts, ends = beam.edges[:-1], beam.edges[1:]

    def share(low: float, high: float) -> Array:
        return np.asarray(np.maximum(np.minimum(ends, high) - np.maximum(starts, low), 0) / (ends - starts))

    flexibility, filled = beam.flexibility.copy(), share(0, length)
    for zone in zones:
        low, high = zone.middle - zone.length / 2, zone.middle + zone.length / 2
        flexibility *= 1 - share(low, high) * (1 - zone.left[:, None])
        if zone.covered:
            filled = filled - zone.covered * share(*zone.within(length))
    return replace(beam, flexibility=flexibility, filled=np.maximum(filled, 0.02))
