"""A user's part on a grid of its own coordinates, with its holes marked."""

import io
from collections import defaultdict
from typing import Any

import numpy as np

from ..readers.landmarks import Landmarks
from ..readers.words import where
from .plots import plain_style

_LABELLED = 40  # holes
_COLOURS = {"part": "#dde3ea", "hole": "#c62828", "port": "#1b7f3b"}


@plain_style()
def port_picture(marks: Landmarks) -> bytes:
    """As PNG. A solid is seen along each axis."""
    from matplotlib.figure import Figure

    span = marks.high - marks.low
    views = sorted([(0, 1), (0, 2), (1, 2)] if len(span) == 3 else [(0, 1)], key=lambda view: -span[list(view)].prod())
    figure = Figure(figsize=(16, 11), layout="constrained")
    plots = figure.subplot_mosaic("aab;aac" if views[1:] else "a")
    for plot, view in zip(plots.values(), views):
        _draw(plot, marks, list(view), labelled=view == views[0])
    figure.savefig(buffer := io.BytesIO(), format="png", dpi=110, metadata={"Software": "flexcad"})
    return buffer.getvalue()


def _draw(plot: Any, marks: Landmarks, view: list[int], labelled: bool) -> None:
    from matplotlib.collections import LineCollection
    from matplotlib.patches import PathPatch, Rectangle
    from matplotlib.path import Path

    if len(marks.low) == 2:
        region = Path.make_compound_path(*(Path(line, closed=True) for line in marks.lines))
        plot.add_artist(PathPatch(region, facecolor=_COLOURS["part"], linewidth=0, zorder=0))
    plot.add_collection(LineCollection([line[:, view] for line in marks.lines], colors="black", linewidths=0.8))
    for name, (low, high) in marks.ends.items():
        box = Rectangle(tuple(low[view]), *(high - low)[view], fill=False, color=_COLOURS["port"], linestyle="--")
        plot.add_patch(box)
        label = f"{name} (a guess)" * labelled
        plot.annotate(
            label, (0.5, 1), (0, 4), xycoords=box, textcoords="offset points", ha="center", color=_COLOURS["port"]
        )
    centres = np.reshape([centre for centre, _ in marks.holes], (-1, len(marks.low)))
    plot.plot(*centres[:, view].T, "+", color=_COLOURS["hole"], markersize=9)
    labels = defaultdict(list)  # holes on one axis share a place
    for number, centre in enumerate(centres[:_LABELLED], 1):
        in_full = labelled and len(centres) <= _LABELLED / 2
        labels[tuple(centre[view])].append(f"{number}" + f": {where(centre, marks.fineness)}" * in_full)
    paper = {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 1}
    for place, lines in labels.items():
        style = {"color": _COLOURS["hole"], "size": 9, "bbox": paper, "va": "bottom"}
        plot.annotate("\n".join(lines), place, (6, 6), textcoords="offset points", **style)
    plot.set(xlabel=f"{'xyz'[view[0]]}, mm", ylabel=f"{'xyz'[view[1]]}, mm")
    plot.set_aspect("equal", "datalim")
    plot.autoscale_view()
    plot.minorticks_on()
    plot.ticklabel_format(useOffset=False)
    plot.locator_params(nbins=16 if labelled else 8)
    plot.grid(which="major", alpha=0.6, linewidth=0.6)
    plot.grid(which="minor", alpha=0.25, linewidth=0.4)
