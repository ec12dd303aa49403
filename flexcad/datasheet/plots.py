"""The curves over a part's travel, and over frequency."""

import io
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from ..analysis.report import Report, Series
from ..inputs.arrays import Array
from ..inputs.display import Display, printable, words
from .fonts import FAMILY

_COLUMNS = 4
_DECADES = 100  # a curve that falls by more than this is drawn on a logarithmic scale
_SPARSE = 3  # points; a line through so few could show several times the true value between them
_LONG = 9e4  # past this, a tick's digits don't fit, and Matplotlib's common factor would lie on the title


@contextmanager
def plain_style(families: Sequence[str] = ()) -> Iterator[None]:
    """Matplotlib's defaults, whatever the user has set. An SVG is the same bytes each time, with text as text."""
    import matplotlib.style

    own = {"svg.hashsalt": "flexcad", "svg.fonttype": "none", "font.family": [FAMILY, *families]}
    with matplotlib.style.context(["default", own]):
        yield


def curve_sets(report: Report) -> list[tuple[str, dict[str, Series], str]]:
    """Each set, between its title and its caption."""
    driven = f"At large deflection, driven {report.motion.direction(report.sense)}, with no other load."
    port = printable(report.motion.watched.port)
    support = f"At the origin of port {port}, along the fixed axes, with the inputs locked and no other load."
    sets = [
        ("Over the travel", report.curves, "Linear theory." if report.curves_are_linear else driven),
        ("Support over the travel", report.support_curves, support),
        ("Through the snap", report.snap_curves, "Led by its displacement, the way that it snaps."),
    ]
    return [
        (title, curves, caption + " Nothing between the points is solved." * _are_sparse(curves))
        for title, curves, caption in sets
    ]


def _are_sparse(curves: dict[str, Series]) -> bool:
    return any(len(series.values) <= _SPARSE for series in curves.values())


def labelled(report: Report, curves: dict[str, Series]) -> Iterator[tuple[str, Array]]:
    """Each in the unit that suits it."""
    show = Display.of(report.part.body.size)
    for name, series in curves.items():
        unit, factor = show.unit(series.unit, abs(series.values).max())
        yield f"{words(name)}, {unit}", series.values * factor


def is_logarithmic(values: Array) -> bool:
    return bool(0 < values.min() < values.max() / _DECADES)


@plain_style()
def curve_plots(report: Report, curves: dict[str, Series]) -> str | None:
    """Each against the first, four to a row."""
    from matplotlib.figure import Figure
    from matplotlib.ticker import FuncFormatter, NullLocator

    if not curves:
        return None
    (abscissa, along), *ordinates = labelled(report, curves)
    columns, rows = min(len(ordinates), _COLUMNS), math.ceil(len(ordinates) / _COLUMNS)
    height = 0.3 + 1.6 * rows
    figure = Figure(figsize=(7.4, height))
    figure.subplots_adjust(0.06, 0.42 / height, 0.985, 1 - 0.23 / height, wspace=0.36, hspace=0.62)
    for number, (label, values) in enumerate(ordinates, 1):
        axes = figure.add_subplot(rows, columns, number)
        axes.plot(along, values, "o" if _are_sparse(curves) else "-", color="#1f3f6b", linewidth=1.3, markersize=4)
        axes.set_title(label, fontsize=8, y=1)
        axes.set_xlabel(abscissa, fontsize=7.5)
        axes.locator_params(nbins=4)
        if is_logarithmic(values):
            axes.set_yscale("log")
            axes.yaxis.set(major_formatter=FuncFormatter(lambda value, _: f"{value:g}"), minor_locator=NullLocator())
        elif values.min() > 0:  # or a trifling change would fill the plot
            axes.set_ylim(0, 1.1 * values.max())
        if abs(values).max() > _LONG:
            axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:.4g}".replace("e+0", "e")))
        axes.tick_params(labelsize=7)
        axes.grid(linewidth=0.3)
    return _as_svg(figure)


@plain_style()
def response_plot(report: Report) -> str | None:
    """Gain and phase against frequency, for each input that has an actuator."""
    from matplotlib.figure import Figure
    from matplotlib.ticker import FuncFormatter, NullFormatter

    if not report.frequency_response:
        return None
    figure = Figure(figsize=(7.4, 2.0))
    figure.subplots_adjust(left=0.06, right=0.985, bottom=0.21, top=0.88, wspace=0.18)
    gain, phase = figure.subplots(1, 2)
    for index, (frequencies, motion) in enumerate(report.frequency_response.values()):
        style = {"color": "#1f3f6b" if not index else f"C{index}", "linewidth": 1.1, "dashes": (4, 2) if index else ()}
        gain.semilogx(frequencies, 20 * np.log10(abs(motion)), **style)
        phase.semilogx(frequencies, np.degrees(np.unwrap(np.angle(motion))), **style)
    if len(report.frequency_response) > 1:
        legend = gain.legend(gain.lines, [printable(port) for port in report.frequency_response], fontsize=7)
        for text in legend.get_texts():
            text.set_parse_math(False)
    for axes, title in ((gain, "output over its value at rest, dB"), (phase, "phase, °")):
        axes.set_title(title, fontsize=8, y=1)
        axes.set_xlabel("frequency, Hz", fontsize=7.5)
        axes.xaxis.set(major_formatter=FuncFormatter(lambda value, _: f"{value:.0f}" if value >= 1 else f"{value:g}"))
        axes.xaxis.set_minor_formatter(NullFormatter())
        axes.tick_params(labelsize=7)
        axes.grid(linewidth=0.3)
    return _as_svg(figure)


def _as_svg(figure: Any) -> str:
    buffer = io.StringIO()
    figure.savefig(buffer, format="svg", metadata={"Date": None})
    return buffer.getvalue()
