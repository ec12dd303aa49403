"""The `[actuator]` table."""

from collections.abc import Iterator
from typing import Annotated

from .arrays import Array
from .fields import Length, Quantity, Scalar
from .findings import Finding
from .parameters import Parameters


class Actuator(Parameters):
    """A piezo stack. It takes three figures, since its stiffness is not its force over its stroke."""

    free_stroke: Length
    blocking_force: Annotated[Scalar, Quantity("N", 1e-12)]
    stiffness: Annotated[Scalar, Quantity("N/mm", 1e-12)]

    def force(self, displacement: Array) -> Array:
        """What it still pushes with."""
        return self.stiffness * (self.free_stroke - displacement)

    def findings(self) -> Iterator[Finding]:
        expected = self.blocking_force / self.free_stroke
        if not expected / 20 < self.stiffness < expected * 20:
            message = (
                f"actuator.stiffness is {self.stiffness:g} N/mm, but its force over its stroke is {expected:.3g} N/mm. "
                'A bare number is in mm, N or N/mm; write the units, as in "31 um" and "41 N/um".'
            )
            yield Finding("warning", "suspect-unit", message)
