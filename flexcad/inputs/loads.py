"""The `[load]` table."""

from typing import Annotated, Any

from .errors import InputError
from .fields import ANGLE, COORDINATE, Amounts, Converted, Coordinate, OptionalScalar, Quantity, default
from .parameters import Parameters

Force = Annotated[OptionalScalar, Quantity("N")]
Moment = Annotated[OptionalScalar, Quantity("N*mm")]
Shift = Annotated[OptionalScalar, COORDINATE]
Turn = Annotated[OptionalScalar, ANGLE]
FORCES, MOTIONS = ("fx", "fy", "fz", "mx", "my", "mz"), ("ux", "uy", "uz", "rx", "ry", "rz")  # the keys, axis by axis


class Load(Parameters):
    """Forces or prescribed motions on the first moving port, at a point that it carries (its origin by default).

    Forces keep their direction as the part moves. Angles are in degrees.
    """

    fx: Force = default(None)
    fy: Force = default(None)
    fz: Force = default(None)
    mx: Moment = default(None)
    my: Moment = default(None)
    mz: Moment = default(None)
    ux: Shift = default(None)
    uy: Shift = default(None)
    uz: Shift = default(None)
    rx: Turn = default(None)
    ry: Turn = default(None)
    rz: Turn = default(None)
    at: Converted[tuple[Coordinate, Coordinate, Coordinate] | None, Amounts | None] = default(None)

    def _check(self) -> None:
        for force, motion in zip(FORCES, MOTIONS):
            if getattr(self, force) and getattr(self, motion) is not None:
                raise InputError(f"{force}: acts along {motion}, which is prescribed; give one of the two")

    def to_spec(self, *, nulls: bool = False) -> Any:
        return super().to_spec()  # only the axes that are loaded, in JSON too
