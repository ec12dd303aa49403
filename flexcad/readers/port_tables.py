"""The `[ports]` table of a drawn part."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from ..geometry.axes import Axis
from ..geometry.ports import FIXED
from ..inputs.errors import InputError, quote
from ..inputs.fields import Amounts, Converted, Coordinate, default
from ..inputs.names import ByName, choice, simplify
from ..inputs.parameters import Parameters

MOST_PORTS = 12
Point = Annotated[tuple[Coordinate, ...], Field(min_length=2, max_length=3)]


def nesting(value: Any) -> int:
    return 1 + nesting(value[0]) if isinstance(value, list | tuple) and value else 0


def as_list(value: Any, depth: int) -> Any:
    """Lets one point, box or name stand for a list of one. The list nests `depth` deep."""
    return [value] if nesting(value) < depth and value != [] else value


def nested(depth: int) -> BeforeValidator:
    return BeforeValidator(lambda value: as_list(_plain(value), depth))


def _plain(value: Any) -> Any:
    """From tuples, arrays and CadQuery's vectors."""
    value = value.toTuple() if hasattr(value, "toTuple") else value.tolist() if hasattr(value, "tolist") else value
    return [_plain(item) for item in value] if isinstance(value, list | tuple) else value


Points = Annotated[Converted[tuple[Point, ...], Amounts | Sequence[Amounts]], nested(2)]


class PortTable(Parameters):
    """It holds the faces and the holes `at` some points, those that the selector `faces` takes, and all in a `box`."""

    at: Points = default(())
    box: Annotated[tuple[tuple[Point, Point], ...], nested(3)] = ()
    faces: Annotated[tuple[Annotated[str, Field(max_length=200)], ...], nested(1)] = ()
    origin: Annotated[Point | None, BeforeValidator(_plain)] = None
    motion: Annotated[str, choice("motion", *(axis.label for axis in Axis))] | None = None

    @property
    def holds_nothing(self) -> bool:
        return not (self.at or self.box or self.faces)

    def to_spec(self, *, nulls: bool = False) -> Any:
        return {key: value for key, value in super().to_spec().items() if value}


def in_order(tables: Mapping[str, PortTable]) -> ByName[PortTable]:
    """The fixed one first."""
    names = {simplify(name): name for name in tables}
    if len(names) < len(tables) or "" in names:
        raise InputError(f"each needs a name of its own, with a letter or a digit; not {quote(list(tables))}")
    if FIXED not in names or len(names) < 2:
        raise InputError(
            'needs one named "fixed" and one that moves, as in fixed = { at = [0, 5] } and tip = { at = [40, 5] }'
        )
    if len(names) > MOST_PORTS:
        raise InputError(f"there are {len(names)}, and the limit is {MOST_PORTS}")
    fixed = tables[names.pop(FIXED)]
    for key in (key for key in ("origin", "motion") if getattr(fixed, key)):
        raise InputError(f"{FIXED}.{key}: the fixed port does not move; drop it")
    return ByName({FIXED: fixed} | {name: tables[name] for name in names.values()})
