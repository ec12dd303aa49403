"""DXF: the cut file, which holds closed polylines of lines and arcs and nothing else, and the shop drawing."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..datasheet.drawing import ShopDrawing
from ..geometry.biarcs import lines_and_arcs
from ..geometry.bodies import Profile
from ..geometry.curves import Arc
from ..geometry.outline import area, trace

_COLOURS = {"cut": 7, "dimension": 5, "extension": 9, "finding": 1, "wire": 30, "stock": 8, "mask": 3, "notes": 7}


def write_cut_file(profile: Profile, path: Path, version: str) -> None:
    with _document(path, version, ["cut"]) as space:
        _contours(space, profile)


def write_shop_drawing(drawing: ShopDrawing, path: Path, version: str) -> None:
    from ezdxf.enums import TextEntityAlignment

    sheet = drawing.sheet
    with _document(path, version, list(_COLOURS)) as space:

        def write(text: str, at: complex, layer: str, align: Any, rotation: float = 0) -> None:
            entity = space.add_text(
                _literal(text), height=0.68 * sheet.text, rotation=rotation, dxfattribs={"layer": layer.upper()}
            )
            entity.set_placement((at.real, at.imag), align=align)

        _contours(space, sheet.profile)
        stock = sheet.profile.stock
        for pen, points in [*sheet.strokes, *([("stock", [*trace(stock), stock[0].start])] if stock else [])]:
            _polyline(space, [(point.real, point.imag, 0) for point in points], pen, closed=False)
        for pen, centre, radius in sheet.rings:
            space.add_circle((centre.real, centre.imag), radius, dxfattribs={"layer": pen.upper()})
        for label in sheet.labels:
            write(label.text, label.at, label.pen, TextEntityAlignment.CENTER, 90 * label.upright)
        at = sheet.extent()[0]
        for table in drawing.tables:
            widths = [max(map(len, column)) + 3 for column in zip(*table.rows, *([table.head] if table.head else []))]
            for row in [[], [table.title], *([table.head] if table.head else []), *table.rows, [table.note]]:
                at -= 1.5j * sheet.text
                for column, cell in enumerate(row):
                    if cell:
                        write(cell, at + sheet.width(" " * sum(widths[:column])), "notes", TextEntityAlignment.LEFT)


def _literal(text: str) -> str:
    """Keeps %%, ^ and \\ from starting a DXF code; the diameter and tolerance signs become theirs."""
    escaped = text.replace("%", "%%%") if "%%" in text else text
    return escaped.replace("^", "^ ").replace("\\", "\\U+005C").replace("⌀", "%%c").replace("±", "%%p")[:250]


def _contours(space: Any, profile: Profile) -> None:
    # Openings first, which is the order to cut them in.
    for contour in sorted(profile.contours, key=lambda contour: area(contour) > 0):
        vertices = [
            (curve.start.real, curve.start.imag, math.tan(curve.sweep / 4) if isinstance(curve, Arc) else 0)
            for curve in lines_and_arcs(contour)
        ]
        _polyline(space, vertices, "cut", closed=True)


def _polyline(space: Any, vertices: list[tuple[float, float, float]], layer: str, closed: bool) -> None:
    add = space.add_polyline2d if space.doc.acad_release == "R12" else space.add_lwpolyline
    tidy = [tuple(round(float(value), 12) + 0.0 for value in vertex) for vertex in vertices]
    add(tidy, format="xyb", close=closed, dxfattribs={"layer": layer.upper()})


@contextmanager
def _document(path: Path, version: str, layers: list[str]) -> Iterator[Any]:
    import ezdxf
    from ezdxf import bbox, zoom

    # Fixed dates and identifiers, so that a second build gives the same bytes.
    before, ezdxf.options.write_fixed_meta_data_for_testing = (ezdxf.options.write_fixed_meta_data_for_testing, True)
    try:
        document = ezdxf.new(version, units=0 if version == "R12" else ezdxf.units.MM)
        document.appids.add("FLEXCAD")
        for layer in layers:
            document.layers.add(layer.upper(), color=_COLOURS[layer])
        space = document.modelspace()
        yield space
        box = bbox.extents(space.query("LWPOLYLINE POLYLINE"), fast=True)
        zoom.center(space, box.center, box.size * 1.2)
        # ezdxf adds these from a set, whose order changes from run to run.
        for name in sorted(document.entitydb.dxf_types_in_use()):
            document.classes.add_class(name)
        document.saveas(path)
    finally:
        ezdxf.options.write_fixed_meta_data_for_testing = before
