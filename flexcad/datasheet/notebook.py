"""The datasheet as one piece of HTML that needs no network."""

from html import escape

from ..analysis.report import Report
from .drawing import part_drawing
from .svg import to_svg
from .table import Table
from .tables import Tables
from .views import buckling_view


def as_html(report: Report) -> str:
    tables = Tables(report)
    findings = "".join(f"<li><b>{finding.level}</b> {escape(finding.message)}</li>" for finding in report.findings)
    return (
        f"<div><h3>{escape(report.part.name)}</h3><p>{escape(tables.subtitle)}<br>{escape(tables.verdict)}"
        f"<br>{escape(tables.scope)}</p>"
        f'<div style="max-width:640px;background:white">{to_svg(part_drawing(report))}</div><ul>{findings}</ul>'
        f"{_buckled(report)}"
        f"{''.join(_table(table) for table in tables.in_order() if table.rows)}</div>"
    )


def _buckled(report: Report) -> str:
    if not (view := buckling_view(report)):
        return ""
    return f'<div style="max-width:340px;background:white">{view[0]}</div><p>{escape(view[1])}</p>'


def _table(table: Table) -> str:
    def row(cells: list[str], tag: str) -> str:
        sides = ("right" if column in table.numeric else "left" for column in range(len(cells)))
        return (
            "<tr>"
            + "".join(f'<{tag} style="text-align:{side}">{escape(cell)}</{tag}>' for side, cell in zip(sides, cells))
            + "</tr>"
        )

    body = row(table.head, "th") + "".join(row(cells, "td") for cells in table.rows)
    return f"<h4>{escape(table.title)}</h4><table>{body}</table><p>{escape(table.note)}</p>"
