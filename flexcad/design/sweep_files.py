"""A sweep as a CSV and a plot."""

import csv
import itertools
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import Array
from ..datasheet.display import printable
from ..errors import InputError
from .grid import Axis
from .sweeps import Sweep

_MOST_LINES, _ROWS = 8, 20_000


def write_sweep(swept: Sweep, folder: Path, name: str, plotted: Sequence[str], against: str | None) -> list[Path]:
    table, plot = folder / f"{name}.sweep.csv", folder / f"{name}.sweep.png"
    drafts = [path.with_name(f".{path.name}") for path in (table, plot)]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        try:
            _write_csv(swept, drafts[0])
            _plot(swept, plotted, against).savefig(drafts[1], dpi=130, metadata={"Software": "flexcad"})
            return [draft.replace(path) for draft, path in zip(drafts, (table, plot))]
        finally:
            for draft in drafts:
                draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"can't write to {folder}: {error.strerror}; choose another folder") from None


def _heading(name: str, unit: str | None) -> str:
    return f"{name} [{unit}]" if unit else name


def _label(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.10g}"
    value = value.to_spec() if hasattr(value, "to_spec") else value
    return printable(value if isinstance(value, str) else json.dumps(value, default=str))


def _inert(text: str) -> str:
    """A spreadsheet runs a cell that starts like a formula; an apostrophe keeps it text."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def _write_csv(swept: Sweep, path: Path) -> None:
    labels = [
        [_label(value) if axis.unit is not None else _inert(_label(value)) for value in axis.values]
        for axis in swept.axes
    ]
    settings, reasons = itertools.product(*labels), swept.reasons.ravel()
    # With the byte-order mark, Excel reads it as UTF-8.
    with path.open("w", newline="", encoding="utf-8-sig") as file:
        writer = csv.writer(file)
        writer.writerow(
            [
                *(_heading(axis.key, axis.unit) for axis in swept.axes),
                *itertools.starmap(_heading, swept.units.items()),
                "reason",
            ]
        )
        for first in range(0, reasons.size, _ROWS):
            block = np.stack([array.ravel()[first : first + _ROWS] for array in swept.results.values()], axis=1)
            writer.writerows(
                [
                    *setting,
                    *(f"{value:.6g}" if value == value else "" for value in row),
                    reason and _inert(printable(reason)),
                ]
                for row, reason, setting in zip(block.tolist(), reasons[first:], settings)
            )


def _plot(swept: Sweep, plotted: Sequence[str], against: str | None) -> Any:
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

    def title(name: str) -> str:
        return _heading(name, {"rad": "deg"}.get(swept.units[name], swept.units[name]))

    figure = Figure(figsize=(7, 4.4), layout="constrained")
    axes = figure.subplots()
    if rest and rest[0].unit is not None and len(rest[0].values) > _MOST_LINES and not against:
        _contours(axes, first, rest[0], plane(plotted[0]).T, title(plotted[0]))
    else:
        names = [name for name in plotted if swept.units[name] == swept.units[plotted[0]]]
        names += [f"fea_{name}" for name in names if f"fea_{name}" in swept.results]
        along = (
            first.values if first.unit is not None else [_label(value).replace("$", r"\$") for value in first.values]
        )
        for name, line in itertools.product(names, range(plane(names[0]).shape[1])):
            words = [name] * (len(names) > 1) + [f"{axis.key} = {_label(axis.values[line])}" for axis in rest[:1]]
            style = "o" if name.startswith("fea_") or first.unit is None or len(along) == 1 else "-"
            axes.plot(
                plane(against)[:, line] if against else along,
                plane(name)[:, line],
                style,
                label=", ".join(words).replace("$", r"\$"),
            )
        axes.set(xlabel=title(against) if against else _heading(first.key, first.unit), ylabel=title(plotted[0]))
        axes.grid(linewidth=0.3)
        if 1 < len(axes.lines) <= 3 * _MOST_LINES:
            axes.legend()
    axes.set_title(
        ", ".join(f"{axis.key} = {_label(axis.values[middle])}" for axis, middle in zip(rest[1:], middles)),
        parse_math=False,
    )
    return figure


def _contours(axes: Any, across: Axis, up: Axis, values: Array, title: str) -> None:
    from matplotlib import ticker

    axes.set(xlabel=_heading(across.key, across.unit), ylabel=_heading(up.key, up.unit))
    known = values[np.isfinite(values)]
    if known.size:
        wide = known.min() > 0 and known.max() > 30 * known.min()
        levels = {"locator": ticker.LogLocator(subs=(1, 2, 5))} if wide else {"levels": 12}
        axes.figure.colorbar(axes.contourf(across.values, up.values, values, **levels), label=title, format="%.3g")
