"""A table of text, which the terminal, the notebook and the PDF can all show."""

from dataclasses import dataclass, field

from ..inputs.findings import Value


@dataclass(frozen=True)
class Table:
    title: str
    head: list[str]  # empty for none
    rows: list[list[str]]
    numeric: list[int] = field(default_factory=list)  # the columns that are set flush right
    note: str = ""


def absent(item: Value) -> str:
    """What stands in the place of a result that has no value."""
    return "singular" if "singular" in item.note else "none"


def folded(table: Table, longest: int = 10) -> Table:
    """A long, narrow table as two halves side by side."""
    if len(table.rows) <= longest:
        return table
    half, count = (len(table.rows) + 1) // 2, len(table.head)
    rows = [first + second for first, second in zip(table.rows[:half], [*table.rows[half:], [""] * count])]
    numeric = [*table.numeric, *(column + count for column in table.numeric)]
    return Table(table.title, table.head * 2, rows, numeric, table.note)
