"""The `[load]` table, and the `[[cases]]`."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import AfterValidator, Field, WrapSerializer

from .errors import InputError, quote
from .fields import ANGLE, COORDINATE, Converted, OptionalPoint, OptionalScalar, Quantity, Table, default
from .gravity import Gravity, Shock
from .names import ByName, simplify
from .parameters import Parameters

Force = Annotated[OptionalScalar, Quantity("N")]
Moment = Annotated[OptionalScalar, Quantity("N*mm")]
Shift = Annotated[OptionalScalar, COORDINATE]
Turn = Annotated[OptionalScalar, ANGLE]
FORCES, MOTIONS = ("fx", "fy", "fz", "mx", "my", "mz"), ("ux", "uy", "uz", "rx", "ry", "rz")  # the keys, axis by axis
STEADY = "[load]"  # what stands for that table among the names of the cases


class Load(Parameters):
    """Forces or prescribed motions on the first moving port, at a point that it carries (its origin by default).

    In N, N·mm, mm and degrees. Forces keep their direction as the part moves. `gravity` is the weight for each unit of
    mass, on the part and its payloads, and needs a unit: `[0, 0, "-1 g"]`.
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
    at: OptionalPoint = default(None)
    gravity: Gravity = default(None)

    def _check(self) -> None:
        for force, motion in zip(FORCES, MOTIONS):
            if getattr(self, force) and getattr(self, motion) is not None:
                raise InputError(f"{force}: acts along {motion}, which is prescribed; give one of the two")

    def to_spec(self, *, nulls: bool = False) -> Any:
        return super().to_spec()  # only the axes that are loaded, in JSON too


class Case(Parameters):
    """A named load case, solved by itself. `loads` has a `Load` for each port that it names.

    `gravity` is three components, or one size such as "20 g" for a shock from any direction.
    The actuators are in place. They run through their whole stroke, unless it is not `powered`.
    """

    name: Annotated[str, Field(max_length=60)]
    gravity: Shock = default(None)
    loads: Annotated[
        Converted[Mapping[str, Load], Mapping[str, Load | Table]],
        AfterValidator(ByName),
        WrapSerializer(lambda loads, dump: dump(dict(loads))),
    ] = default(ByName({}))
    powered: bool = True

    def _check(self) -> None:
        if not simplify(self.name):
            raise InputError(f'name: {quote(self.name)} has no letter or digit; give one, such as "launch"')
        if self.name == STEADY:
            raise InputError(f"name: {STEADY} stands for that table; choose another")
        for port in (port for port, load in self.loads.items() if load.gravity):
            raise InputError(f"loads.{port}.gravity: acts on the whole part; move it up, beside the case's name")

    @property
    def from_any_direction(self) -> bool:
        """Whether its gravity is a shock of one size."""
        return isinstance(self.gravity, str)

    def to_spec(self, *, nulls: bool = False) -> Any:
        return super().to_spec()
