"""The `[load]` table."""

import math
from typing import Annotated, Any

from .errors import InputError
from .parameters import Angle, Coordinate, Parameters, Quantity

Force = Annotated[float, Quantity("N")]
Moment = Annotated[float, Quantity("N*mm")]
FORCES, MOTIONS = ("fx", "fy", "fz", "mx", "my", "mz"), ("ux", "uy", "uz", "rx", "ry", "rz")


class Load(Parameters):
    """Forces or prescribed motions on the first moving port, at a point that it carries (its origin by default).

    Forces keep their direction as the part moves. Angles are in degrees.
    """

    fx: Force | None = None
    fy: Force | None = None
    fz: Force | None = None
    mx: Moment | None = None
    my: Moment | None = None
    mz: Moment | None = None
    ux: Coordinate | None = None
    uy: Coordinate | None = None
    uz: Coordinate | None = None
    rx: Angle | None = None
    ry: Angle | None = None
    rz: Angle | None = None
    at: tuple[Coordinate, Coordinate, Coordinate] | None = None

    def _check(self) -> None:
        for axis in self.forces.keys() & self.motions.keys():
            raise InputError(f"{FORCES[axis]}: acts along {MOTIONS[axis]}, which is prescribed; give one of the two")

    def to_spec(self, *, nulls: bool = False) -> Any:
        return super().to_spec()  # only the axes that are loaded, in JSON too

    @property
    def forces(self) -> dict[int, float]:
        """By axis, in N and N*mm."""
        return {axis: value for axis, key in enumerate(FORCES) if (value := getattr(self, key))}

    @property
    def motions(self) -> dict[int, float]:
        """By axis, in mm and rad."""
        given = {axis: value for axis, key in enumerate(MOTIONS) if (value := getattr(self, key)) is not None}
        return {axis: value if axis < 3 else math.radians(value) for axis, value in given.items()}
