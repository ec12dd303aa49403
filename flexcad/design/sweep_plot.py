"""A sweep as a plot."""

import itertools
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..datasheet.fonts import Fonts, fonts_for
from ..datasheet.plots import plain_style
from ..inputs.arrays import Array
from .grid import Axis, heading, label
from .swept import Sweep

_MOST_LINES = 8


def write_plot(swept: Sweep, plotted: Sequence[str], against: str | None, path: Path) -> None:
    from matplotlib.font_manager import fontManager
    from matplotlib.ft2font import FT2Font

    fonts = fonts_for("".join(label(value) for axis in swept.axes if axis.unit is None for value in axis.values))
    for file in fonts.files:
        fontManager.addfont(file)
    with plain_style([FT2Font(str(file)).family_name for file in fonts.files]):
        figure = _plot(swept, plotted, against, fonts)
        figure.savefig(path, dpi=130, metadata={"Software": "flexcad"})


def _plot(swept: Sweep, plotted: Sequence[str], against: str | None, fonts: Fonts) -> Any:
    """Lines over the first axis of numbers, or contours over two. Any further axis is held at its middle."""
    from matplotlib.figure import Figure

    order = sorted(
        range(len(swept.axes)), key=lambda index: (len(swept.axes[index].values) == 1, swept.axes[index].unit is None)
    )
    first, *rest = (swept.axes[index] for index in order)
    middles: Any = tuple(len(axis.values) // 2 for axis in rest[1:])

    def plane(name: str) -> Array:
        values = swept.results[name].transpose(order)[(..., *middles)].reshape(len(first.values), -1)
        return np.degrees(values) if swept.units[name] == "rad" else values

    def literal(text: str) -> str:
        return fonts.legible(text).replace("$", r"\$")

    def title(name: str) -> str:
        return heading(name, {"rad": "deg"}.get(swept.units[name], swept.units[name]))

    figure = Figure(figsize=(7, 4.4), layout="constrained")
    axes = figure.subplots()
    if rest and rest[0].unit is not None and len(rest[0].values) > _MOST_LINES and not against:
        _contours(axes, first, rest[0], plane(plotted[0]).T, title(plotted[0]))
    else:
        names = [name for name in plotted if swept.units[name] == swept.units[plotted[0]]]
        names += [f"fea_{name}" for name in names if f"fea_{name}" in swept.results]
        along = first.values if first.unit is not None else [literal(label(value)) for value in first.values]
        lines = plane(names[0]).shape[1]
        for name, line in itertools.product(names, range(lines)):
            words = [name] * (len(names) > 1) + [_setting(axis, line) for axis in rest[:1]]
            style = "o" if name.startswith("fea_") or first.unit is None or len(along) == 1 else "-"
            axes.plot(
                plane(against)[:, line] if against else along,
                plane(name)[:, line],
                style,
                color=f"C{names.index(name.removeprefix('fea_')) * lines + line}",
                label=literal(", ".join(words)),
            )
        axes.set(xlabel=title(against) if against else heading(first.key, first.unit), ylabel=title(plotted[0]))
        axes.grid(linewidth=0.3)
        if 1 < len(axes.lines) <= 3 * _MOST_LINES:
            axes.legend()
    axes.set_title(literal(", ".join(map(_setting, rest[1:], middles))))
    return figure


def _setting(axis: Axis, index: int) -> str:
    return f"{axis.key} = {label(axis.values[index])} {axis.unit or ''}".rstrip()


def _contours(axes: Any, across: Axis, up: Axis, values: Array, title: str) -> None:
    from matplotlib import ticker

    axes.set(xlabel=heading(across.key, across.unit), ylabel=heading(up.key, up.unit))
    known = values[np.isfinite(values)]
    if known.size:
        wide = known.min() > 0 and known.max() > 30 * known.min()
        levels = {"locator": ticker.LogLocator(subs=(1, 2, 5))} if wide else {"levels": 12}
        axes.figure.colorbar(axes.contourf(across.values, up.values, values, **levels), label=title, format="%.3g")
