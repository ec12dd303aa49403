"""What a datasheet says: values with their units, and findings."""

from dataclasses import dataclass
from typing import Literal

from .arrays import Numbers

Level = Literal["error", "warning", "note"]
LEVELS: tuple[Level, ...] = ("error", "warning", "note")


@dataclass(frozen=True)
class Value:
    """A result. It is None where there is no such number, and `note` then says why."""

    value: Numbers
    unit: str
    note: str = ""
    at_least: float | None = None  # where there is no value because something else gives way first


@dataclass(frozen=True)
class Finding:
    """Something the engineer should know. An `error` means that the part can't be made or can't bear its load."""

    level: Level
    rule: str
    message: str
    places: tuple[complex, ...] = ()  # in the drawing of `cut`; the first is the worst
    cut: str = ""
    measured: float | None = None
    limit: float | None = None


Values = dict[str, Value]
