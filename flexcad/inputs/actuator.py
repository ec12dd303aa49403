"""The `[actuator]` table, and each of the `[[actuators]]`."""

import math
from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from .errors import InputError
from .fields import (
    DERIVED,
    LENGTH,
    Amount,
    Amounts,
    Converted,
    Length,
    LengthEntry,
    OptionalPoint,
    OptionalScalar,
    Quantity,
    Scalar,
    default,
)
from .findings import Finding
from .names import to_way
from .parameters import Parameters
from .threads import Thread, to_thread

_FIGURES = ("free_stroke", "blocking_force", "stiffness")
_DISAGREE, _WRONG_UNIT = 1.5, 20  # the ratio of its stiffness to its force over its stroke, either way up
_TOLERANCE, _CAP = 0.1, 0.4  # typical: of a stack's length in mm, and a cap's length over the stack's side
_NEEDS = {"length_tolerance": ["length"], "cap_length": ["section"], "preload_screw": ["length", "section", "preload"]}

ThreadName = Annotated[str, BeforeValidator(lambda name: to_thread(name).name)]
_Sides = Annotated[
    tuple[LengthEntry, ...],
    Field(min_length=2, max_length=2),
    BeforeValidator(lambda value: [value] * 2 if isinstance(value, str | int | float) else value),
]


class Actuator(Parameters):
    """A piezo stack. Any two of `free_stroke`, `blocking_force` and `stiffness` give the third.

    With all three, its stroke against the part follows from its free stroke and its stiffness, but it never pushes
    past its blocking force. Its force follows from the lesser of its stiffness and its force over its stroke.

    It pushes its `port`, the first moving one by default, at the point `at` and `along` a direction such as "-y". By
    default those are the port's origin and its working axis. `preload` is its force at rest, which the part bears.

    With its `length` and its `section`, which is one side or [in the plane, through the plate], it must fit its
    pocket. A steel cap of `cap_length` is on each end, and a `preload_screw` such as "M4x0.5" bears on the far one.
    `joint_stiffness` is that of all the contacts, glue lines and balls between them, in series.
    """

    free_stroke: Length = DERIVED
    blocking_force: Annotated[Scalar, Quantity("N", 1e-12)] = DERIVED
    stiffness: Annotated[Scalar, Quantity("N/mm", 1e-12)] = DERIVED
    port: str | None = None
    preload: Annotated[OptionalScalar, Quantity("N", 0)] = default(None)
    along: Annotated[str, BeforeValidator(to_way)] | None = None
    at: OptionalPoint = default(None)
    grounded: bool | None = None  # its far end is on rigid ground, even where the part has a pocket
    length: Annotated[OptionalScalar, LENGTH] = default(None)
    length_tolerance: Annotated[OptionalScalar, Quantity("mm", 0, 1e5)] = default(None)
    section: Converted[_Sides | None, Amount | Amounts | None] = default(None)
    cap_length: Annotated[OptionalScalar, Quantity("mm", 0, 1e5)] = default(None)
    preload_screw: ThreadName | None = None
    joint_stiffness: Annotated[OptionalScalar, Quantity("N/mm", 1e-12)] = default(None)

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
        for key, needs in _NEEDS.items():
            if getattr(self, key) is not None and (missing := [each for each in needs if getattr(self, each) is None]):
                raise InputError(f"{missing[0]}: is missing; a stack with a {key} needs its {', '.join(needs)}")

    def to_spec(self, *, nulls: bool = False) -> Any:
        return super().to_spec()

    @property
    def least_stiffness(self) -> float:
        """That any two of its figures give."""
        return min(self.stiffness, self.blocking_force / self.free_stroke)

    @property
    def is_sized(self) -> bool:
        return bool(self.length or self.section)

    @property
    def tolerance(self) -> float:
        """Of its length, either way."""
        return _TOLERANCE if self.length_tolerance is None else self.length_tolerance

    @property
    def sides(self) -> tuple[float, ...]:
        """In the plane, and through the plate."""
        assert self.section
        return self.section

    @property
    def screw(self) -> Thread | None:
        return to_thread(self.preload_screw) if self.preload_screw else None

    @property
    def cap(self) -> float:
        """The length of each. A screw must not turn on the ceramic, so it brings caps unless they are set to 0."""
        if self.cap_length is None:
            return round(_CAP * max(self.sides), 1) if self.screw else 0.0
        return self.cap_length

    def in_series(self, compliance: float) -> "Actuator":
        """The stack and this spring as one actuator, whose free stroke is the same."""
        return self.replace(
            free_stroke=self.free_stroke,
            stiffness=1 / (1 / self.stiffness + compliance),
            blocking_force=1 / (1 / self.blocking_force + compliance / self.free_stroke),
        )

    def findings(self, key: str) -> Iterator[Finding]:
        """`key` is its place in the spec."""
        expected = self.blocking_force / self.free_stroke
        ratio = max(self.stiffness / expected, expected / self.stiffness)
        figures = f"{key}.stiffness is {self.stiffness:g} N/mm, but its force over its stroke is {expected:.3g} N/mm."
        if self.joint_stiffness and self.joint_stiffness < self.stiffness / _WRONG_UNIT:
            message = f'{key}.joint_stiffness is only {self.joint_stiffness:g} N/mm; write the unit, as in "100 N/um".'
            yield Finding("warning", "suspect-unit", message)
        if ratio >= _WRONG_UNIT:
            cure = 'A bare number is in mm, N or N/mm; write the units, as in "31 um" and "41 N/um".'
            yield Finding("warning", "suspect-unit", f"{figures} {cure}")
        elif ratio > _DISAGREE:
            cure = "The stroke uses the first, and the force the lesser. Check all three, or give only two."
            yield Finding("warning", "actuator-figures", f"{figures} {cure}", measured=ratio, limit=_DISAGREE)
