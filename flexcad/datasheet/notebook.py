"""The datasheet as one piece of HTML that needs no network."""

from html import escape

from ..analysis.report import Report
from .drawing import part_drawing
from .svg import to_svg
from .table import Table
from .tables import Tables


def as_html(report: Report) -> str:
    tables = Tables(report)
    findings = "".join(f"<li><b>{finding.level}</b> {escape(finding.message)}</li>" for finding in report.findings)
    return (
        f"<div><h3>{escape(report.part.name)}</h3><p>{escape(tables.subtitle)}<br>{escape(tables.verdict)}</p>"
        f'<div style="max-width:640px;background:white">{to_svg(part_drawing(report))}</div><ul>{findings}</ul>'
        f"{''.join(_table(table) for table in tables.in_order() if table.rows)}</div>"
    )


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
