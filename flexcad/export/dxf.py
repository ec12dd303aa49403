"""DXF: the cut file, which holds closed contours of lines and arcs and nothing else, and the shop drawing."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ..datasheet.drawing import ShopDrawing
from ..geometry.biarcs import lines_and_arcs
from ..geometry.bodies import Profile
from ..geometry.curves import Arc, Curve, Line
from ..geometry.outline import area, trace

_COLOURS = {"cut": 7, "dimension": 5, "extension": 9, "finding": 1, "wire": 30, "stock": 8, "mask": 3, "notes": 7}
_LONGEST = 255  # bytes in a string
_CODES = {"^": "^ ", "\\": "\\U+005C", "⌀": "%%c", "±": "%%p"}


def write_cut_file(profile: Profile, path: Path, version: str, plain: bool = False) -> None:
    """`plain` gives a LINE or an ARC for each edge, in place of a polyline for each contour."""
    with _document(path, version, ["cut"], plain) as drawing:
        drawing.contours(profile)


def write_shop_drawing(shop: ShopDrawing, path: Path, version: str, plain: bool = False) -> None:
    sheet = shop.sheet
    with _document(path, version, list(_COLOURS), plain) as drawing:
        drawing.contours(sheet.profile)
        stock = sheet.profile.stock
        for pen, points in [*sheet.strokes, *([("stock", [*trace(stock), stock[0].start])] if stock else [])]:
            drawing.path(list(map(Line, points, points[1:])), pen, closed=False)
        for pen, centre, radius in sheet.rings:
            drawing.circle(centre, radius, pen)
        for label in sheet.labels:
            drawing.text(_literals(label.text)[0], label.at, sheet.text, label.pen, "CENTER", 90 * label.upright)
        drawing.covered += sheet.extent()
        at = sheet.extent()[0]
        for table in shop.tables:
            widths = [max(map(len, column)) + 3 for column in zip(*table.rows, *([table.head] if table.head else []))]
            for row in [[], [table.title], *([table.head] if table.head else []), *table.rows, [table.note]]:
                cells = [_literals(cell) for cell in row]
                for column, lines in enumerate(cells):
                    for line, text in enumerate(lines, 1):
                        start = at + sheet.width(" " * sum(widths[:column])) - 1.5j * sheet.text * line
                        drawing.text(text, start, sheet.text, "notes", "LEFT")
                        drawing.covered.append(start + sheet.width(row[column]) - 0.5j * sheet.text)
                at -= 1.5j * sheet.text * max([1, *map(len, cells)])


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


def _tidy(*values: float) -> tuple[float, ...]:
    return tuple(round(float(value), 12) + 0.0 for value in values)


def _xy(point: complex) -> tuple[float, ...]:
    return _tidy(point.real, point.imag)


class _Drawing:
    def __init__(self, space: Any, plain: bool) -> None:
        self._space, self._plain = space, plain
        self.covered: list[complex] = []  # points whose bounding box is the drawing's

    def contours(self, profile: Profile) -> None:
        # Openings first, which is the order to cut them in.
        for contour in sorted(profile.contours, key=lambda contour: area(contour) > 0):
            self.path(lines_and_arcs(contour), "cut", closed=True)

    def path(self, curves: Sequence[Curve], layer: str, closed: bool) -> None:
        space, attributes = self._space, {"layer": layer.upper()}
        self.covered += [point for curve in curves for point in _extremes(curve)]
        if not self._plain:
            bulges = [math.tan(curve.sweep / 4) if isinstance(curve, Arc) else 0 for curve in curves]
            vertices = [(*_xy(curve.start), *_tidy(bulge)) for curve, bulge in zip(curves, bulges)]
            add = space.add_polyline2d if space.doc.acad_release == "R12" else space.add_lwpolyline
            add(vertices + [(*_xy(curves[-1].end), 0.0)] * (not closed), "xyb", close=closed, dxfattribs=attributes)
            return
        for curve in curves:
            if isinstance(curve, Line):
                space.add_line(_xy(curve.start), _xy(curve.end), dxfattribs=attributes)
            else:
                # An ARC always runs anticlockwise.
                ends = np.array([curve.start, curve.end][:: 1 if curve.sweep > 0 else -1])
                angles = (angle % 360 for angle in _tidy(*np.angle(ends - curve.centre, deg=True)))
                space.add_arc(_xy(curve.centre), *_tidy(abs(curve.u)), *angles, dxfattribs=attributes)

    def circle(self, centre: complex, radius: float, layer: str) -> None:
        self._space.add_circle(_xy(centre), radius, dxfattribs={"layer": layer.upper()})
        self.covered += [centre + way * radius * (1 + 1j) for way in (1, -1)]

    def text(self, literal: str, at: complex, size: float, layer: str, align: str, rotation: float = 0) -> None:
        from ezdxf.enums import TextEntityAlignment

        entity = self._space.add_text(
            literal, height=0.68 * size, rotation=rotation, dxfattribs={"layer": layer.upper()}
        )
        entity.set_placement(_xy(at), align=TextEntityAlignment[align])


def _extremes(curve: Curve) -> list[complex]:
    """Its ends, and where a circular arc passes its circle's top, bottom or sides."""
    if isinstance(curve, Line):
        return [curve.start, curve.end]
    ways, way = np.array([1, 1j, -1, -1j]), math.copysign(1, curve.sweep)
    passed = way * np.angle(ways / (curve.start - curve.centre)) % (2 * math.pi) < abs(curve.sweep)
    return [curve.start, curve.end, *(curve.centre + abs(curve.u) * ways[passed])]


@contextmanager
def _document(path: Path, version: str, layers: list[str], plain: bool) -> Iterator[_Drawing]:
    import ezdxf
    from ezdxf import zoom

    # Fixed dates and identifiers, so that a second build gives the same bytes.
    before, ezdxf.options.write_fixed_meta_data_for_testing = (ezdxf.options.write_fixed_meta_data_for_testing, True)
    try:
        document = ezdxf.new(version, units=0 if version == "R12" else ezdxf.units.MM)
        document.appids.add("FLEXCAD")
        for layer in layers:
            document.layers.add(layer.upper(), color=_COLOURS[layer])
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
