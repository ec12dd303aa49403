"""The `[[mounting]]` tables: holes for screws and dowels."""

import cmath
import math
from collections.abc import Sequence
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from .errors import InputError, quote
from .fields import LENGTH, Amount, Amounts, Converted, Coordinate, OptionalScalar, Quantity, default
from .names import choice, to_way
from .parameters import Parameters
from .threads import Thread, to_thread

MOST_HOLES = 200
DOWELS = (1, 1.5, 2, 2.5, 3, 3.175, 4, 4.7625, 5, 6, 6.35, 8, 10, 12)  # ISO 2338's, and 1/8, 3/16 and 1/4 in


def _points(value: Any) -> Any:
    """Lets one point stand for a list of one."""
    value = value.tolist() if hasattr(value, "tolist") else value
    return [value] if isinstance(value, list | tuple) and value and isinstance(value[0], str | int | float) else value


_Point = Annotated[tuple[Coordinate, ...], Field(min_length=2, max_length=3)]
_OptionalLength = Annotated[OptionalScalar, LENGTH]


class Mounting(Parameters):
    """Holes of one size, drilled after the cut. Their `kind` is "through", "counterbored", "tapped" or "dowel".

    `size` is the screw, such as "M3" or "1/4-20", or a dowel's diameter. They are `at` points, or `count` of them lie
    on a bolt `circle` of that diameter around `at`, the first at `angle`. They are drilled from the `face` that looks
    along "+z", unless another is named. With a `depth`, which for a thread is its full length, they are blind.
    With a `port`, that port is these holes.
    """

    kind: Annotated[str, choice("kind of hole", "through", "counterbored", "tapped", "dowel")]
    size: Converted[str | float, Amount]
    at: Annotated[
        Converted[tuple[_Point, ...], Amounts | Sequence[Amounts]],
        BeforeValidator(_points),
        Field(max_length=MOST_HOLES),
    ] = default(())
    circle: _OptionalLength = default(None)
    count: Annotated[int, Field(ge=1, le=MOST_HOLES)] | None = None
    angle: Annotated[OptionalScalar, Quantity("deg", -360, 360)] = default(None)
    face: Annotated[str, BeforeValidator(to_way)] | None = None
    depth: _OptionalLength = default(None)
    port: str | None = None

    @classmethod
    def _complete(cls, table: dict[str, Any]) -> dict[str, Any]:
        if table.get("size") is None:
            return table
        try:
            dowel = str(table.get("kind")).strip().lower() == "dowel"
            return table | {"size": _dowel(table["size"]) if dowel else to_thread(table["size"]).name}
        except InputError as error:
            raise InputError(f"size: {error}") from None

    def _check(self) -> None:
        if self.circle is None:
            if given := [key for key in ("count", "angle") if getattr(self, key) is not None]:
                raise InputError(f"{given[0]}: belongs to a bolt circle; give its diameter as circle")
            if not self.at:
                raise InputError("at: is missing; give the holes' centres, or a bolt circle as circle and count")
        elif self.count is None:
            raise InputError("count: is missing; say how many holes lie on the circle")
        elif len(self.at) > 1:
            raise InputError(f"at: is the centre of the bolt circle; give one point, not {len(self.at)}")
        if self.depth and self.kind in ("through", "counterbored"):
            raise InputError(f"depth: a screw passes right through a {self.kind} hole; drop it, or tap the hole")

    def to_spec(self, *, nulls: bool = False) -> Any:
        return {key: value for key, value in super().to_spec().items() if value != []}

    @property
    def thread(self) -> Thread | None:
        """None for a dowel."""
        return to_thread(self.size) if isinstance(self.size, str) else None

    @property
    def offsets(self) -> list[complex]:
        """Of each hole from its point, in the face."""
        if not (self.circle and self.count):
            return [0j]
        turns = (math.radians((self.angle or 0) + 360 * index / self.count) for index in range(self.count))
        places = (cmath.rect(self.circle / 2, turn) for turn in turns)
        return [complex(round(place.real, 12), round(place.imag, 12)) for place in places]


def _dowel(size: object) -> float:
    diameter = LENGTH.parse(size)
    if not (near := [each for each in DOWELS if math.isclose(each, diameter, rel_tol=1e-3)]):
        raise InputError(f"no standard dowel is {quote(size)} across; they are {', '.join(map(str, DOWELS))} mm")
    return float(near[0])
