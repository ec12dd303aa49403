"""DXF: the cut file, which holds closed contours of lines and arcs and nothing else, and the shop drawing."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ..datasheet.drawing import ShopDrawing
from ..datasheet.sheet import DASHES
from ..geometry.biarcs import lines_and_arcs
from ..geometry.bodies import Profile
from ..geometry.curves import Arc, Curve, Line
from ..geometry.outline import area, trace
from .dxf_tables import typeset

_COLOURS = {"cut": 7, "dimension": 5, "extension": 9, "finding": 1, "wire": 30, "stock": 8, "mask": 3, "notes": 7}
_COLOURS |= {"tab": 30, "neck": 6, "datum": 7, "view": 7, "hole": 134, "hidden": 134, "centre": 134, "title": 7}
_LONGEST = 255  # bytes in a string
_CODES = {"^": "^ ", "\\": "\\U+005C", "⌀": "%%c", "±": "%%p"}


def write_cut_file(profile: Profile, path: Path, version: str, plain: bool = False) -> None:
    """`plain` gives a LINE or an ARC for each edge, in place of a polyline for each contour."""
    with _document(path, version, ["cut"], plain) as drawing:
        drawing.contours(profile)


def write_shop_drawing(shop: ShopDrawing, path: Path, version: str, plain: bool = False) -> None:
    """At full size, in the cut file's coordinates."""
    sheet, paper = shop.sheet, typeset(shop)
    stock = [("stock", [*trace(sheet.profile.stock), sheet.profile.stock[0].start])] if sheet.profile.stock else []
    strokes = [*sheet.strokes, *stock, *(("title", rule) for rule in paper.rules)]
    pens = {item[0] for item in [*strokes, *sheet.patches, *sheet.rings, *sheet.arcs]}
    layers = [name for name in _COLOURS if name in {"cut", "notes", *pens, *(label.pen for label in sheet.labels)}]
    with _document(path, version, layers, plain, sheet.text) as drawing:
        drawing.contours(sheet.profile)
        drawing.decimals = 3 - math.floor(math.log10(min(sheet.text, 1) / 2))  # the rest is only to be looked at
        for pen, points in strokes:
            heavy = sheet.text / 6 if pen == "neck" else 0
            drawing.path(list(map(Line, points, points[1:])), pen, closed=False, width=heavy)
        for pen, points in sheet.patches:
            drawing.path(list(map(Line, points, [*points[1:], points[0]])), pen, closed=True)
        for pen, arc in sheet.arcs:
            drawing.path([arc], pen, closed=False)
        for pen, centre, radius in sheet.rings:
            drawing.circle(centre, radius, pen)
        for label in sheet.labels:
            drawing.text(_literals(label.text)[0], label.at, sheet.text, label.pen, "CENTER", 90 * label.upright)
        for line in paper.lines:
            for literal in _literals(line.text):
                drawing.text(literal, line.at, line.size, line.layer, "LEFT")


def _literals(text: str) -> list[str]:
    """The text with DXF's escapes, in as many strings as that takes. %%, ^ and \\ start no code."""
    codes, strings = _CODES | ({"%": "%%%"} if "%%" in text else {}), [""]
    for letter in text:
        code = codes.get(letter, letter)
        if not code.encode("cp1252", "ignore"):
            halves = letter.encode("utf-16-be").hex().upper()
            code = "".join(f"\\U+{halves[first : first + 4]}" for first in range(0, len(halves), 4))
        if len(strings[-1]) + len(code) > _LONGEST:
            strings.append("")
        strings[-1] += code
    return strings if text else []


def _tidy(*values: float, decimals: int = 12) -> tuple[float, ...]:
    return tuple(round(float(value), decimals) + 0.0 for value in values)


def _xy(point: complex, decimals: int = 12) -> tuple[float, ...]:
    return _tidy(point.real, point.imag, decimals=decimals)


class _Drawing:
    def __init__(self, space: Any, plain: bool) -> None:
        self._space, self._plain = space, plain
        self.decimals = 12
        self.covered: list[complex] = []  # points whose bounding box is the drawing's

    def contours(self, profile: Profile) -> None:
        # Openings first, which is the order to cut them in.
        for contour in sorted(profile.contours, key=lambda contour: area(contour) > 0):
            self.path(lines_and_arcs(contour), "cut", closed=True)

    def path(self, curves: Sequence[Curve], layer: str, closed: bool, width: float = 0) -> None:
        space, attributes = self._space, {"layer": layer.upper()}
        self.covered += [point for curve in curves for point in _extremes(curve)]
        if not self._plain and (len(curves) > 1 or closed or width):
            bulges = [math.tan(curve.sweep / 4) if isinstance(curve, Arc) else 0 for curve in curves]
            vertices = [(*_xy(curve.start, self.decimals), *_tidy(bulge)) for curve, bulge in zip(curves, bulges)]
            vertices += [(*_xy(curves[-1].end, self.decimals), 0.0)] * (not closed)
            old = space.doc.acad_release == "R12"
            widths = ["default_start_width", "default_end_width"] if old else ["const_width"]
            weight = dict.fromkeys(widths, round(width, self.decimals)) if width else {}
            add = space.add_polyline2d if old else space.add_lwpolyline
            add(vertices, "xyb", close=closed, dxfattribs=attributes | weight)
            return
        for curve in curves:
            if isinstance(curve, Line):
                space.add_line(_xy(curve.start, self.decimals), _xy(curve.end, self.decimals), dxfattribs=attributes)
            else:
                # An ARC always runs anticlockwise.
                ends = np.array([curve.start, curve.end][:: 1 if curve.sweep > 0 else -1])
                angles = (angle % 360 for angle in _tidy(*np.angle(ends - curve.centre, deg=True)))
                space.add_arc(_xy(curve.centre), *_tidy(abs(curve.u)), *angles, dxfattribs=attributes)

    def circle(self, centre: complex, radius: float, layer: str) -> None:
        self._space.add_circle(_xy(centre, self.decimals), *_tidy(radius), dxfattribs={"layer": layer.upper()})
        self.covered += [centre + way * radius * (1 + 1j) for way in (1, -1)]

    def text(self, literal: str, at: complex, size: float, layer: str, align: str, rotation: float = 0) -> None:
        from ezdxf.enums import TextEntityAlignment

        entity = self._space.add_text(
            literal, height=round(0.68 * size, self.decimals), rotation=rotation, dxfattribs={"layer": layer.upper()}
        )
        if align == "LEFT":
            entity.dxf.insert = _xy(at, self.decimals)
        else:
            entity.set_placement(_xy(at, self.decimals), align=TextEntityAlignment[align])


def _extremes(curve: Curve) -> list[complex]:
    """Its ends, and where a circular arc passes its circle's top, bottom or sides."""
    if isinstance(curve, Line):
        return [curve.start, curve.end]
    ways, way = np.array([1, 1j, -1, -1j]), math.copysign(1, curve.sweep)
    passed = way * np.angle(ways / (curve.start - curve.centre)) % (2 * math.pi) < abs(curve.sweep)
    return [curve.start, curve.end, *(curve.centre + abs(curve.u) * ways[passed])]


@contextmanager
def _document(path: Path, version: str, layers: list[str], plain: bool, text: float = 0) -> Iterator[_Drawing]:
    import ezdxf
    from ezdxf import zoom

    # Fixed dates and identifiers, so that a second build gives the same bytes.
    before, ezdxf.options.write_fixed_meta_data_for_testing = (ezdxf.options.write_fixed_meta_data_for_testing, True)
    try:
        document = ezdxf.new(version, units=0 if version == "R12" else ezdxf.units.MM)
        document.appids.add("FLEXCAD")
        for layer in layers:
            added = document.layers.add(layer.upper(), color=_COLOURS[layer])
            if dashes := [text * length * (-1) ** index for index, length in enumerate(DASHES.get(layer, ()))]:
                document.linetypes.add(layer.upper(), list(_tidy(sum(map(abs, dashes)), *dashes)))
                added.dxf.linetype = layer.upper()
        space = document.modelspace()
        yield (drawing := _Drawing(space, plain))
        points = np.array(drawing.covered)
        low, high = (complex(end(points.real), end(points.imag)) for end in (np.min, np.max))
        # The layout's values replace the header's on saving, unless they are at the origin.
        for name, corner in (("min", _xy(low)), ("max", _xy(high))):
            for key, value in ((f"ext{name}", (*corner, 0.0)), (f"lim{name}", corner)):
                space.dxf.set(key, value)
                document.header[f"${key.upper()}"] = value
        zoom.center(space, _xy((low + high) / 2), _xy(1.2 * (high - low)))
        # ezdxf adds these from a set, whose order changes from run to run.
        for name in sorted(document.entitydb.dxf_types_in_use()):
            document.classes.add_class(name)
        document.saveas(path)
    finally:
        ezdxf.options.write_fixed_meta_data_for_testing = before
