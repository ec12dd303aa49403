"""The curves over a part's travel."""

import io
from typing import Any

from .display import Display
from .report import Report
from .tables import words


def figure_svg(figure: Any) -> str:
    """The same bytes each time, with text as text."""
    import matplotlib

    buffer = io.StringIO()
    with matplotlib.rc_context({"svg.hashsalt": "flexcad", "svg.fonttype": "none"}):
        figure.savefig(buffer, format="svg", metadata={"Date": None})
    return buffer.getvalue()


def travel_plots(report: Report) -> str:
    from matplotlib.figure import Figure

    show, scaled = Display.of(report.part), []
    for name, series in report.curves.items():
        unit, factor = show.unit(series.unit, abs(series.values).max())
        scaled.append((f"{words(name)}, {unit}", series.values * factor))
    (abscissa, along), *ordinates = scaled
    figure = Figure(figsize=(7.4, 1.9))
    figure.subplots_adjust(left=0.06, right=0.985, bottom=0.22, top=0.88, wspace=0.3)
    for axes, (label, values) in zip(figure.subplots(1, len(ordinates)), ordinates):
        axes.plot(along, values, color="#1f3f6b", linewidth=1.3)
        axes.set_title(label, fontsize=8, y=1)
        axes.set_xlabel(abscissa, fontsize=7.5)
        axes.locator_params(nbins=4)
        axes.tick_params(labelsize=7)
        axes.grid(linewidth=0.3)
    return figure_svg(figure)
