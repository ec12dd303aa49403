"""The `[drawing]` table: what the shop drawing's title block and notes say."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import BeforeValidator, Field

from .errors import InputError, quote
from .fields import LENGTH, Converted, OptionalScalar, Quantity, default
from .parameters import Parameters

_CELL, _NOTE, _NOTES = 120, 1000, 20  # letters in a cell of the title block, letters in a note, and notes


def _text(value: object, most: int = _CELL) -> str:
    """A whole number counts, as in revision = 2."""
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise InputError(f"must be text in quotes, not {quote(value)}")
    if len(text := str(value)) > most:
        raise InputError(f"has {len(text)} letters, and the drawing has room for {most}; shorten it")
    return text


def _notes(value: object) -> object:
    """Lets one note stand for a list of one."""
    notes = value if isinstance(value, list | tuple) else [value]
    if len(notes) > _NOTES:
        raise InputError(f"there are {len(notes)}, and the drawing has room for {_NOTES}")
    return [_text(note, _NOTE) for note in notes]


def _count(value: object) -> object:
    if isinstance(value, bool):
        raise InputError(f"must be a whole number, not {quote(value)}")
    return value


_Text = Annotated[Converted[str | None, str | int | None], BeforeValidator(_text)]


class Drawing(Parameters):
    """What a shop needs to know beside the geometry.

    `material_state` is such as "annealed". The `general_tolerance` is plus or minus, on all that has none of its own.
    `finish` is the necks' roughness Ra, in µm, and they get `skim_passes` after the rough cut.
    Whatever is left out follows from the material and the process.
    """

    number: _Text = default(None)
    revision: _Text = default(None)
    author: _Text = default(None)
    material_state: _Text = default(None)
    copies: Annotated[int, BeforeValidator(_count), Field(ge=1, le=10**6)] = Field(default=1, alias="quantity")
    general_tolerance: Annotated[OptionalScalar, LENGTH] = default(None)
    finish: Annotated[OptionalScalar, Quantity("um", 0.01, 50)] = default(None)
    skim_passes: Annotated[int, BeforeValidator(_count), Field(ge=0, le=12)] | None = None
    notes: Annotated[Converted[tuple[str, ...], Sequence[str] | str], BeforeValidator(_notes)] = default(())
