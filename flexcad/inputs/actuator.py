"""The `[actuator]` table, and each of the `[[actuators]]`."""

import math
from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import BeforeValidator

from .errors import InputError
from .fields import DERIVED, Length, OptionalPoint, OptionalScalar, Quantity, Scalar, default
from .findings import Finding
from .names import to_way
from .parameters import Parameters

_FIGURES = ("free_stroke", "blocking_force", "stiffness")
_DISAGREE, _WRONG_UNIT = 1.5, 20  # the ratio of its stiffness to its force over its stroke, either way up


class Actuator(Parameters):
    """A piezo stack. Any two of `free_stroke`, `blocking_force` and `stiffness` give the third.

    With all three, its stroke against the part follows from its free stroke and its stiffness, but it never pushes
    past its blocking force. Its force follows from the lesser of its stiffness and its force over its stroke.

    It pushes its `port`, the first moving one by default, at the point `at` and `along` a direction such as "-y". By
    default those are the port's origin and its working axis. `preload` is its force at rest, which the part bears.
    """

    free_stroke: Length = DERIVED
    blocking_force: Annotated[Scalar, Quantity("N", 1e-12)] = DERIVED
    stiffness: Annotated[Scalar, Quantity("N/mm", 1e-12)] = DERIVED
    port: str | None = None
    preload: Annotated[OptionalScalar, Quantity("N", 0)] = default(None)
    along: Annotated[str, BeforeValidator(to_way)] | None = None
    at: OptionalPoint = default(None)
    grounded: bool | None = None  # its far end is on rigid ground, even where the part has a pocket

    def _defaults(self) -> Iterator[tuple[str, object]]:
        missing = [key for key in _FIGURES if math.isnan(getattr(self, key))]
        if len(missing) > 1:
            raise InputError(f"{missing[0]}: is missing; give two of free_stroke, blocking_force and stiffness")
        yield "free_stroke", self.blocking_force / self.stiffness
        yield "blocking_force", self.stiffness * self.free_stroke
        yield "stiffness", self.blocking_force / self.free_stroke

    def _check(self) -> None:
        for key in _FIGURES:
            quantity, value = self.quantity(key), getattr(self, key)
            if quantity and not quantity.low <= value <= quantity.high:
                raise InputError(f"{key}: {quantity.refusal(value)}, as the other two give it; check their units")

    def to_spec(self, *, nulls: bool = False) -> Any:
        return super().to_spec()

    @property
    def least_stiffness(self) -> float:
        """That any two of its figures give."""
        return min(self.stiffness, self.blocking_force / self.free_stroke)

    def findings(self, key: str) -> Iterator[Finding]:
        """`key` is its place in the spec."""
        expected = self.blocking_force / self.free_stroke
        ratio = max(self.stiffness / expected, expected / self.stiffness)
        figures = f"{key}.stiffness is {self.stiffness:g} N/mm, but its force over its stroke is {expected:.3g} N/mm."
        if ratio >= _WRONG_UNIT:
            cure = 'A bare number is in mm, N or N/mm; write the units, as in "31 um" and "41 N/um".'
            yield Finding("warning", "suspect-unit", f"{figures} {cure}")
        elif ratio > _DISAGREE:
            cure = "The stroke uses the first, and the force the lesser. Check all three, or give only two."
            yield Finding("warning", "actuator-figures", f"{figures} {cure}", measured=ratio, limit=_DISAGREE)
