"""A leaf hinge with sharp roots."""

from collections.abc import Iterator

import numpy as np

from ..composer.notches import LeafNotch
from ..inputs.arrays import per_design
from ..inputs.findings import Finding
from .base.notch_hinge import NotchHinge
from .base.part import Part
from .base.traits import Caveats, Filleted
from .filleted_hinge import FilletedHinge


class LeafHinge(LeafNotch, NotchHinge, Filleted, Caveats):
    """A leaf hinge with sharp roots: `thickness`, `length` and `width`."""

    def _usual_height(self) -> float:
        return per_design(np.maximum(4 * self.thickness, self.length / 2))

    def rounded_to(self, radius: float) -> Part | None:
        spec = {key: value for key, value in self.to_spec().items() if key != "part"}
        return FilletedHinge(fillet_radius=radius, **spec) if radius else None

    def findings(self) -> Iterator[Finding]:
        message = (
            "The leaf's roots are sharp, so the stress there is singular. Stress and travel are nominal; "
            "for fatigue, use a filleted_hinge."
        )
        yield Finding("note", "singular-stress", message)
