"""A comparison of pivots as text."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..inputs.display import Display, digits
from ..inputs.findings import LEVELS
from ..inputs.units import length_text
from ..parts.base.part import Part
from .pivots import Comparison, Pivot, Space

KEY = (
    "Pull is the stiffness from block to block. Across the axis, along it and in tilt, the stiffness is that of\n"
    "the softest direction: at rest → at the end of that row's travel. Shift is that of the centre."
)


class Column(NamedTuple):
    label: str
    unit: str
    values: dict[str, list[float]]  # by row: one, or that at rest and that at the end of the travel

    def text(self, row: str) -> str:
        return " → ".join(map(digits, self.values[row]))


def columns(comparison: Comparison, space: Space) -> Iterator[Column]:
    """Each in one unit, which suits its middle value."""
    pivots, show = comparison.pivots, Display.of([space.size, space.width])

    def column(label: str, unit: str, *figures: list[float]) -> Column:
        rows = list(zip(*figures))
        firsts = sorted(row[0] for row in rows)
        shown, factor = show.unit(unit, firsts[len(firsts) // 2] if firsts else 0)
        return Column(label, shown, {name: [value * factor for value in row] for name, row in zip(pivots, rows)})

    found = pivots.values()
    yield column("travel", "rad", [pivot.travel for pivot in found])
    yield column("stiffness", "N*mm/rad", [pivot.stiffness for pivot in found])
    yield column("pull", "N/mm", [pivot.pull for pivot in found])
    for index, (label, unit) in enumerate([("across", "N/mm"), ("along", "N/mm"), ("tilt", "N*mm/rad")]):
        rest, end = [pivot.at_rest[index] for pivot in found], [pivot.at_the_end[index] for pivot in found]
        yield column(label, unit, rest, end)
    at = f" at {math.degrees(comparison.angle):g}°" if pivots else ""
    yield column(f"shift{at}", "mm", [pivot.centre_shift for pivot in found])


def title(space: Space) -> str:
    size, width, thickness = map(length_text, (space.size, space.width, space.thickness))
    return (
        f"{size} square, {width} wide, {thickness} thick; {space.material.name}, {space.process.name}; "
        f"safety factor {Part.model_fields['safety_factor'].default:g}"
    )


def remark(row: Pivot | str) -> str:
    """Its findings by their rules, or the reason that it has no figures."""
    if isinstance(row, str):
        return row
    rules = (f"error: {each.rule}" if each.level == "error" else each.rule for each in row.findings)
    return ", ".join(dict.fromkeys(rules))


def as_text(space: Space, comparisons: Sequence[Comparison]) -> str:
    tables = ("\n".join(_table(comparison, space)) for comparison in comparisons)
    return "\n\n".join([title(space), *tables, KEY, *_first_findings(comparisons)])


def _table(comparison: Comparison, space: Space) -> Iterator[str]:
    """A reason runs across its row, where a grid would fold it into one cell."""
    figures = list(columns(comparison, space))
    lines = [
        (comparison.name.capitalize(), [each.label for each in figures], ""),
        ("", [each.unit for each in figures], ""),
    ]
    for name, row in comparison.rows.items():
        lines.append((name, [each.text(name) for each in figures if name in each.values], remark(row)))
    widths = [max(map(len, column)) for column in zip(*(cells for _, cells, _ in lines if cells))]
    names = max(len(name) for name, _, _ in lines)
    for name, cells, said in lines:
        yield "  ".join([name.ljust(names), *map(str.rjust, cells, widths), said]).rstrip()


def _first_findings(comparisons: Sequence[Comparison]) -> list[str]:
    """The first of each rule, in full."""
    lines: dict[tuple[int, str], str] = {}
    for name, pivot in (item for comparison in comparisons for item in comparison.pivots.items()):
        for each in pivot.findings:
            line = f"{each.level} [{each.rule}] {name}: {each.message}"
            lines.setdefault((LEVELS.index(each.level), each.rule), line)
    return [lines[key] for key in sorted(lines)]
