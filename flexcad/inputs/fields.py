"""The types of a parameter object's fields.

A field such as `thickness: Length` is given as 0.3 or "300 um", and read as a float. `Converted` tells a type checker
both of those from the one annotation, by posing as a descriptor (PEP 681). At run time it is the type that is read.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any, Generic, TypeAlias, TypeVar

from pydantic import BeforeValidator

from .errors import InputError
from .units import to_number

Read = TypeVar("Read")
Given = TypeVar("Given")

if TYPE_CHECKING:

    class Converted(Generic[Read, Given]):
        def __get__(self, instance: object, owner: object) -> Read: ...

        def __set__(self, instance: object, value: Given) -> None: ...

else:

    class Converted:
        def __class_getitem__(cls, types):
            return types[0]


def default(value: object) -> Any:
    """The default of a `Converted` field. A type checker would refuse the bare value, as it is no descriptor."""
    return value


DERIVED = default(math.nan)  # for a field that `_defaults` fills in from the others
FROM_PRESET = default(...)  # for one that is required, unless a preset's name supplies it


@dataclass(frozen=True)
class Quantity:
    """Marks a field as a number in `unit` within closed bounds. Text with another unit is converted."""

    unit: str
    low: float = -1e15
    high: float = 1e15

    def parse(self, value: object) -> float:
        number = to_number(value, self.unit)
        if not self.low <= number <= self.high:
            raise InputError(self.refusal(number))
        return number

    def refusal(self, number: float) -> str:
        if number <= 0 < self.low:
            return f"must be greater than zero, not {number:g}"
        return f"must be from {self.low:g} to {f'{self.high:g} {self.unit}'.strip()}, not {number:g}"

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> Any:
        return BeforeValidator(self.parse).__get_pydantic_core_schema__(source, handler)


LENGTH, COORDINATE = Quantity("mm", 1e-5, 1e5), Quantity("mm", -1e6, 1e6)
ANGLE, STRESS = Quantity("deg", -360, 360), Quantity("MPa", 1e-6, 1e15)

# What may be given.
Amount: TypeAlias = float | str  # a number, or text with a unit
Amounts: TypeAlias = Sequence[Amount]
Table: TypeAlias = Mapping[str, object]  # the keys of another parameter object

Scalar: TypeAlias = Converted[float, Amount]
OptionalScalar: TypeAlias = Converted[float | None, Amount | None]
Length: TypeAlias = Annotated[Scalar, LENGTH]
LengthOrZero: TypeAlias = Annotated[Scalar, Quantity("mm", 0, 1e5)]
Angle: TypeAlias = Annotated[Scalar, ANGLE]

# The entries of a tuple, which is converted as a whole.
LengthEntry: TypeAlias = Annotated[float, LENGTH]
Coordinate: TypeAlias = Annotated[float, COORDINATE]
OptionalPoint: TypeAlias = Converted[tuple[Coordinate, Coordinate, Coordinate] | None, Amounts | None]
Lengths: TypeAlias = Converted[tuple[LengthEntry, ...], Amounts]
