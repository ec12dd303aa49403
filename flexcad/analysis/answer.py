"""What a result's function may give in place of a bare number."""

from typing import NamedTuple

from ..inputs.arrays import Numbers


class Answer(NamedTuple):
    """A number with a note. Where there is no such number it is None, and the note says why."""

    value: Numbers | None
    note: str = ""
    at_least: float | None = None  # where there is no value because something else gives way first


SINGULAR = Answer(None, "singular at a sharp inside corner")
NO_DENSITY = Answer(None, "the material gives no density")
NO_STRENGTH = Answer(None, "the material gives no such strength")
