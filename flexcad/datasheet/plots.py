"""The curves over a part's travel."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from ..analysis.report import Report
from ..inputs.display import Display, words
from .fonts import FAMILY


@contextmanager
def plain_style(families: Sequence[str] = ()) -> Iterator[None]:
    """Matplotlib's defaults, whatever the user has set. An SVG is the same bytes each time, with text as text."""
    import matplotlib.style

    own = {"svg.hashsalt": "flexcad", "svg.fonttype": "none", "font.family": [FAMILY, *families]}
    with matplotlib.style.context(["default", own]):
        yield


@plain_style()
def travel_plots(report: Report) -> str:
    from matplotlib.figure import Figure

    show, scaled = Display.of(report.part.body.size), []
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
    buffer = io.StringIO()
    figure.savefig(buffer, format="svg", metadata={"Date": None})
    return buffer.getvalue()
