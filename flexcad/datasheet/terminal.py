"""The datasheet in a terminal."""

import io

from rich import box
from rich.console import Console
from rich.table import Table as Grid
from rich.text import Text

from ..analysis.report import Report
from ..inputs.display import printable
from .table import Table
from .tables import Tables

_COLOURS = {"error": "bold red", "warning": "yellow", "note": "dim"}


def show(report: Report, console: Console) -> None:
    tables = Tables(report)
    console.print(Text(printable(report.part.name), "bold"), Text(tables.subtitle), Text(tables.verdict), sep="\n")
    if tables.scope:
        console.print(Text(tables.scope))
    for table in tables.in_order():
        if table.rows:
            show_table(table, console)
    if report.findings:
        console.print(Text("\nFindings", "bold"))
    show_findings(report, console)


def show_table(table: Table, console: Console) -> None:
    grid = Grid(box=box.SIMPLE_HEAD, show_header=bool(table.head), show_edge=False, padding=(0, 1, 0, 0))
    for column in range(len(table.rows[0])):
        grid.add_column(
            table.head[column] if table.head else "",
            justify="right" if column in table.numeric else "left",
            overflow="fold",
        )
    for row in table.rows:
        grid.add_row(*map(Text, row))
    console.print(Text(f"\n{table.title}", "bold"), grid)
    if table.note:
        console.print(Text(table.note, "dim"))


def show_findings(report: Report, console: Console) -> None:
    for finding in report.findings:
        console.print(
            Text.assemble((f"{finding.level} [{finding.rule}] ", _COLOURS[finding.level]), printable(finding.message)),
            soft_wrap=True,
        )


def as_text(report: Report) -> str:
    buffer = io.StringIO()
    show(report, Console(file=buffer, width=110, force_jupyter=False, color_system=None))
    return "\n".join(line.rstrip() for line in buffer.getvalue().splitlines())
