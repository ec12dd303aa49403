"""What a datasheet says: values with their units, and findings."""

from dataclasses import dataclass, field
from typing import Literal

Level = Literal["error", "warning", "note"]
LEVELS: tuple[Level, ...] = ("error", "warning", "note")
# The groups of a datasheet's key figures, in their order.
Headline = Literal["stiffness", "drive", "travel", "parasitic", "stress", "frequency", "mass", "load"]


@dataclass(frozen=True)
class Value:
    """A result. It is None where there is no such number, and `note` then says why."""

    value: float | None
    unit: str
    note: str = ""
    at_least: float | None = None  # where there is no value because something else gives way first
    # From the result's definition.
    label: str = field(default="", compare=False, repr=False)
    meaning: str = field(default="", compare=False, repr=False)
    headline: Headline | None = field(default=None, compare=False, repr=False)  # None unless it is a key figure
    shown_in: str = field(default="", compare=False, repr=False)  # the unit that goes with `label`
    of_input: str = field(default="", compare=False, repr=False)  # the port, where each input has such a result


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
