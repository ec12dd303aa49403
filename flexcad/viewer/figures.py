"""A report as the page shows it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import flexcad as fc

from ..datasheet.plots import curve_sets, is_logarithmic, labelled
from ..datasheet.tables import Tables
from ..geometry.bodies import on_the_body
from ..inputs.display import printable
from ..readers.words import counted

_MARKS = 12  # at most, of one finding's places


def figures(report: fc.Report) -> dict[str, Any]:
    tables, body = Tables(report), report.part.body
    levels = Counter(finding.level for finding in report.findings)
    key_figures, *others = tables.in_order()
    return {
        "subtitle": tables.subtitle,
        "verdict": tables.verdict,
        "scope": tables.scope,
        "counts": {level: counted(count, level) for level, count in levels.items() if level != "note"},
        "key_figures": asdict(key_figures),
        "tables": [asdict(table) for table in others if table.rows],
        "plots": list(_plots(report)),
        "findings": [
            {
                "level": finding.level,
                "rule": finding.rule,
                "message": printable(finding.message),
                "places": [on_the_body(body, finding.cut, place) for place in finding.places[:_MARKS]],
            }
            for finding in report.findings
        ],
    }


def _plots(report: fc.Report) -> Iterator[dict[str, Any]]:
    for title, curves, caption in (each for each in curve_sets(report) if each[1]):
        (abscissa, along), *ordinates = labelled(report, curves)
        yield {
            "title": title,
            "caption": caption,
            "abscissa": abscissa,
            "along": along.tolist(),
            "curves": [
                {"label": label, "values": values.tolist(), "is_logarithmic": is_logarithmic(values)}
                for label, values in ordinates
            ],
        }
