"""A comparison of pivots as a picture: each drawn to one scale, beside its figures."""

import io
import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..datasheet.plots import plain_style
from ..export.folder import replacing
from ..geometry.bodies import Profile
from ..geometry.outline import trace, xy
from ..inputs.units import length_text
from ..parts.base.part import Part
from .pivot_tables import KEY, Column, columns, remark, title
from .pivots import Comparison, Space

# In inches.
_NAME, _DRAWING, _COLUMN, _ROW, _HEAD, _MARGIN = 1.5, 1.9, 1.25, 0.95, 0.5, 0.45
_BAR, _CROSS, _PAD = 0.13, 0.035, 0.1
_INK, _PALE, _WARNING = "#1f3f6b", "#b9c8dc", "#c62828"


def write_picture(space: Space, comparisons: Sequence[Comparison], folder: Path) -> Path:
    from PIL import Image, PngImagePlugin

    with plain_style():
        _figure(space, comparisons).savefig(buffer := io.BytesIO(), format="png", dpi=100)
    signature = PngImagePlugin.PngInfo()
    signature.add_text("Software", "flexcad")
    with replacing(folder, lambda path: b"flexcad" in path.read_bytes()) as draft:
        # A palette makes the file a third of the size.
        Image.open(buffer).convert("RGB").quantize(128, Image.Quantize.MAXCOVERAGE).save(
            draft / "pivots.png", pnginfo=signature
        )
    return folder / "pivots.png"


def _figure(space: Space, comparisons: Sequence[Comparison]) -> Any:
    from matplotlib.figure import Figure

    tables = [list(columns(each, space)) for each in comparisons]
    width = _NAME + _DRAWING + _COLUMN * len(tables[0])
    height = 2 * _MARGIN + sum(_HEAD + _ROW * len(each.rows) for each in comparisons)
    figure = Figure(figsize=(width, height))
    page = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(-height, 0))
    page.set_axis_off()
    page.text(_PAD, -_MARGIN / 2, title(space), size=11, va="center")
    page.text(_PAD, _MARGIN / 2 - height, f"{KEY} The axis is red.", size=8.5, va="center")

    bounds = [each.bounds for one in comparisons for pivot in one.pivots.values() for each in pivot.part.body.profiles]
    corners = np.ravel([space.size * (0.5 + 0.5j), *np.ravel(bounds)])
    scale = 0.46 * min(_DRAWING / abs(corners.real).max(), _ROW / abs(corners.imag).max())
    page.plot(width - _PAD - np.array([0, scale * space.size]), [-0.75 * _MARGIN] * 2, color="black")
    page.text(width - _PAD - scale * space.size / 2, -0.6 * _MARGIN, length_text(space.size), size=8.5, ha="center")

    top = -_MARGIN
    for comparison, figures in zip(comparisons, tables):
        top -= _HEAD
        page.text(_PAD, top + _PAD, comparison.name.capitalize(), size=11, weight="bold")
        lefts = _NAME + _DRAWING + _COLUMN * np.arange(len(figures))
        for left, column in zip(lefts, figures):
            page.text(left, top + _PAD, f"{column.label}\n{column.unit}", size=9)
        for name, row in comparison.rows.items():
            page.axhline(top, color=_PALE, linewidth=0.6)
            middle, top = top - _ROW / 2, top - _ROW
            page.text(_PAD, middle, name, size=10)
            if isinstance(row, str):
                page.text(_NAME, middle, textwrap.fill(row, 130), size=8.5, color=_WARNING, va="center")
                continue
            page.text(_PAD, middle - _PAD, textwrap.fill(remark(row), 22), size=8, color=_WARNING, va="top")
            _draw(page, row.part, complex(_NAME + _DRAWING / 2, middle), scale)
            for left, column in zip(lefts, figures):
                _bars(page, column, name, complex(left, middle))
    return figure


def _draw(page: Any, part: Part, centre: complex, scale: float) -> None:
    """With its axis, which is a cross where it is seen end on."""
    view = part.body.view
    for profile in sorted(part.body.profiles, key=lambda profile: profile.name == view.name):
        _fill(page, profile, centre, scale)
    lies_along = dict(zip(view.axes, (1, 1j))).get(part.motions[0].drive.axis.translation.label)
    for way in [lies_along * 0.45 * _ROW] if lies_along else [_CROSS, _CROSS * 1j]:
        page.plot(*xy(centre + np.array([-way, way])).T, color=_WARNING, linewidth=0.7)


def _fill(page: Any, profile: Profile, centre: complex, scale: float) -> None:
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path as Line

    def patch(*contours: Any, colour: str) -> Any:
        lines = (xy(centre + scale * np.append(points := trace(each), points[0])) for each in contours)
        region = Line.make_compound_path(*(Line(line, closed=True) for line in lines))
        return page.add_patch(PathPatch(region, facecolor=colour, edgecolor=_INK, linewidth=0.4))

    if profile.stock:  # its contours are what is cut away, and run on into the air
        blank = patch(profile.stock, colour=_PALE)
        patch(*profile.contours, colour="white").set_clip_path(blank)
    else:
        patch(*profile.contours, colour=_PALE)


def _bars(page: Any, column: Column, row: str, start: complex) -> None:
    """Against the column's largest. That at the end of the travel lies over that at rest."""
    largest = max((value for values in column.values.values() for value in values if value > 0), default=1)
    page.text(start.real, start.imag + _BAR / 3, column.text(row), size=9)
    for value, colour in zip(reversed(column.values[row]), (_INK, _PALE)):
        length = 0.9 * _COLUMN * max(value, 0) / largest
        page.barh(start.imag - _BAR * 2 / 3, length, _BAR, start.real, color=colour, zorder=2 if colour == _INK else 1)
