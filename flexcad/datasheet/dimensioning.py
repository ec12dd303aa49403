"""A part's dimensions, and the tolerance that the shop is given on each."""

import math
from dataclasses import dataclass
from functools import cached_property
from string import ascii_lowercase

from ..analysis.report import Report
from ..fabrication.tolerance import fillet_tolerance, general_tolerance
from ..geometry.bodies import Profile
from ..geometry.dimensions import Dimension
from ..inputs.display import Display, printable, words
from ..parts.base.traits import Dimensioned
from .drawn_part import neck_notes
from .sheet import Sheet


@dataclass(frozen=True)
class Dimensioning:
    """Of one profile. The tolerances are those that the datasheet's band was found with."""

    report: Report
    profile: Profile

    @cached_property
    def items(self) -> list[Dimension]:
        part = self.report.part
        found = [*neck_notes(self.report.necks), *(part.dimensions() if isinstance(part, Dimensioned) else ())]
        return [item for item in found if item.cut == self.profile.name]

    @cached_property
    def general(self) -> float:
        part = self.report.part
        return general_tolerance(part.body, part.process, part.drawing)

    @cached_property
    def tight(self) -> float:
        return self.report.part.process.rules(self.profile.height).tolerance

    @cached_property
    def _matters(self) -> dict[str, bool]:
        """For each toleranced dimension, whether a result depends much on it. The depth goes by the name "depth"."""
        part = self.report.part
        if not isinstance(part, Dimensioned):
            return {}
        general = {name for band in self.report.tolerances.values() for name in band.general}
        return {
            "depth" if keys == [part.depth_key] else words(name): name not in general
            for name, keys in part.toleranced().items()
            if keys
        }

    def _names(self, item: Dimension) -> list[str]:
        """The toleranced dimensions that it shows: "hinge radius" is drawn as "radius"."""
        label, labels = words(item.label).split(", ")[-1], {words(each.label) for each in self.items}
        return [name for name in self._matters if name == label or (name.endswith(f" {label}") and name not in labels)]

    def is_critical(self, item: Dimension) -> bool:
        """Whether the part asks for a close tolerance on it."""
        return item.critical or bool(self._names(item))

    def tolerance(self, item: Dimension) -> float:
        """Zero where the general one holds."""
        if item.tolerance is not None:
            return item.tolerance
        names = self._names(item)
        if item.prefix == "R" and not names:
            return fillet_tolerance(item.value, self.tight, self.general)
        return self.tight * (item.unit == "mm" and (any(map(self._matters.get, names)) if names else item.critical))

    def of(self, name: str) -> float:
        """The tolerance on a size that no dimension shows, such as a tube's "wall" or a plate's "depth"."""
        rules = self.report.part.process.rules(self.profile.height)
        return (
            (rules.depth_tolerance if name == "depth" else self.tight)
            if self._matters.get(name, True)
            else self.general
        )

    @property
    def unshown(self) -> list[str]:
        """The names that matter, and are in the cut file alone."""
        shown = {name for item in self.items for name in self._names(item)}
        return [name for name, matters in self._matters.items() if matters and name not in {*shown, "depth"}]

    @cached_property
    def notes(self) -> dict[str, str]:
        """The mark that each dimension's note goes by."""
        texts = dict.fromkeys(printable(item.note) for item in self.items if item.note)
        return {text: f"({ascii_lowercase[index % 26] * (1 + index // 26)})" for index, text in enumerate(texts)}

    def draw(self, sheet: Sheet, toleranced: bool) -> None:
        show, span = Display.of(self.report.part.body.size), sheet.high - sheet.low
        corner = complex(sheet.high.real, sheet.low.imag)
        across = Dimension("", span.real, sheet.low, corner, "⌀" * bool(self.profile.stock))
        overall = [across, Dimension("", span.imag, corner, sheet.high)]
        extra = [
            item
            for item in overall
            if not any(other.end is not None and math.isclose(other.value, item.value) for other in self.items)
        ]

        def text(item: Dimension) -> str:
            def number(value: float) -> str:
                return (
                    f"{value:g}°"
                    if item.unit == "deg"
                    else show.drawn(value if show.micro else round(value, 3 + (value < 0.1)))
                )

            label = printable(words(item.label))
            label = f"{item.count}× " * (item.count > 1) + label + " =" * label[-1:].isdigit()
            held = f" ±{number(self.tolerance(item))}" if toleranced and self.tolerance(item) else ""
            mark = f" {self.notes[printable(item.note)]}" if toleranced and item.note else ""
            return f"{label} {item.prefix}{number(item.value)}{held}{mark}".strip()

        sheet.dimension([(item, text(item)) for item in self.items + extra])
