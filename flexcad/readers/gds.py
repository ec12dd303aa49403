"""The part on a layer of a GDS file: its polygons and paths, united on the file's grid."""

import warnings
from collections import Counter
from typing import Any

from ..fabrication.processes import layer_and_datatype
from ..geometry.arc_fits import simplified
from ..geometry.bodies import Extrusion
from ..geometry.edges import Edges
from ..geometry.overlay import polygons
from ..inputs.errors import FlexcadError, InputError, quote, unknown
from ..inputs.findings import Finding
from ..inputs.scratch import scratch_file
from ..inputs.units import length_text
from .choice import SLIVER, check_joined, outline_of, picked, the_only_one
from .source import DEEPEST, MOST_EDGES, Ambiguous, Options, Reading
from .words import counted, listed

_HEADER, _ENDLIB = b"\0\6\0\2", 0x04
_GRID = 1e-6  # mm
_FIT = 4  # steps of that grid, within which a polygon's sides are taken as one line or arc
_Layer = tuple[int, int]


def read_mask(data: bytes, options: Options) -> Reading:
    import shapely

    library = _library(data)
    factor = (options.unit or library.unit * 1e3) * (options.scale or 1)
    cell = _top_cell(library, options.cell)
    _count(cell, (), {})
    shapes = cell.get_polygons()
    present = Counter[_Layer]()
    for shape in shapes:
        present[shape.layer, shape.datatype] += shape.size
    layers = _layers(present, options.layers)
    drawn = [
        shapely.Polygon(each.points * factor)
        for each in shapes
        if (each.layer, each.datatype) in layers and each.size > 2
    ]
    # A polygon reaches its holes along a cut of no width, and a fractured slanted edge leaves cracks of a step or so.
    united = shapely.union_all(shapely.make_valid(drawn, method="structure", keep_collapsed=False), grid_size=_GRID)
    united = shapely.set_precision(united, 0).buffer(_GRID, join_style="mitre").buffer(-_GRID, join_style="mitre")
    if not (parts := polygons(shapely.orient_polygons(united))):
        raise InputError("has no area on that layer; choose another layer")
    chosen = picked(parts, options.picks) if options.picks else [the_only_one(parts, _FIT * _GRID)]
    others = [part for index, part in enumerate(parts) if index not in chosen]
    check_joined(
        parts[chosen[0]], [each for each in others if each.area > SLIVER * parts[chosen[0]].area], _FIT * _GRID
    )
    fit = min(_FIT * _GRID, options.tolerance or 1)
    rings = [
        shapely.get_coordinates(ring)[:-1] @ [1, 1j] for index in chosen for ring in shapely.get_rings(parts[index])
    ]
    outline = outline_of([simplified(Edges.around(ring), fit) for ring in rings], _GRID)
    message = (
        f"Mended: united {counted(len(drawn), 'polygon')} of the cell {quote(cell.name)}, and merged their sides into "
        f"{len(outline.curves):,} lines and arcs. No edge moved by more than {length_text(fit + _GRID)}."
    )
    left_out = [f"the layers {listed(map(_label, rest))}"] if (rest := sorted(present.keys() - layers)) else []
    left_out += [f"{counted(len(others), 'other region')} on this layer"] * bool(others)
    findings = [Finding("note", "mended", message)]
    findings += [Finding("note", "left-out", f"Left out: {'; '.join(left_out)}.")] * bool(left_out)
    assert options.width
    return Reading(Extrusion(outline, options.width), tuple(findings), fit + _GRID)


def _library(data: bytes) -> Any:
    try:
        import gdstk
    except ImportError:
        raise FlexcadError("reading GDS needs gdstk; pip install gdstk") from None
    _check_records(data)
    with scratch_file("mask.gds") as path, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of records that draw nothing; a missing cell is refused by its name
        path.write_bytes(data)
        try:
            return gdstk.read_gds(path)
        except (OSError, RuntimeError, ValueError) as error:
            raise InputError(f"can't be read as GDS ({error}); export it again") from None


def _check_records(data: bytes) -> None:
    """gdstk trusts a file's structure, and may crash on one that is damaged."""
    if not data.startswith(_HEADER):
        raise InputError("is no GDSII stream, whatever its name; export it as GDSII")
    at, cells, elements, seen = 0, set(), 0, set[int]()
    within: list[int] = []
    while True:
        length, kind = int.from_bytes(data[at : at + 2]), int.from_bytes(data[at + 2 : at + 3])
        if at + max(length, 4) > len(data):
            raise InputError("is cut short, as it has no ENDLIB at its end; export or copy it again")
        body = data[at + 4 : at + length]
        sound = length >= 4 and length % 2 == 0
        if kind in _RECORDS:
            form, size, place = _RECORDS[kind]
            sound &= data[at + 3] == form and len(within) == place
            sound &= len(body) == size if size >= 0 else len(body) > 0 and len(body) % -size == 0
        if kind == _XY and sound:
            sound = len(body) // 8 >= _LEAST_POINTS[within[-1]]
        if kind in (_ENDEL, _ENDSTR) and sound:
            sound = _NEEDS[within.pop()] <= seen
        if kind in _LEAST_POINTS and sound:
            sound = _STRNAME in seen
            seen, elements = {_STRNAME}, elements + 1
        if kind == _BGNSTR:
            seen = set()
        if not sound:
            raise InputError(f"is damaged at byte {at:,}; export or copy it again")
        if elements > MOST_EDGES // 3:
            raise InputError(_TOO_MANY)
        if kind == _ENDLIB:
            return
        within += [kind] * (kind in _NEEDS)
        seen.add(kind)
        at += length


_BGNSTR, _STRNAME, _ENDSTR, _XY, _ENDEL, _SNAME, _COLROW, _STRING = 0x05, 0x06, 0x07, 0x10, 0x11, 0x12, 0x13, 0x19
_BOUNDARY, _PATH, _SREF, _AREF, _TEXT, _NODE, _BOX = 0x08, 0x09, 0x0A, 0x0B, 0x0C, 0x15, 0x2D
_LEAST_POINTS = {_BOUNDARY: 2, _PATH: 1, _SREF: 1, _AREF: 3, _TEXT: 1, _NODE: 1, _BOX: 2}
_NEEDS = {_BGNSTR: {_STRNAME}, **dict.fromkeys(_LEAST_POINTS, {_XY})}
_NEEDS |= {_SREF: {_XY, _SNAME}, _AREF: {_XY, _SNAME, _COLROW}, _TEXT: {_XY, _STRING}}
# Each one's data type; its size, or the negative of its entries'; and whether it is in the library, a cell or an element.
_RECORDS = {
    **{0x03: (5, 16, 0), _ENDLIB: (0, 0, 0), _BGNSTR: (2, 24, 0), _STRNAME: (6, -2, 1), _ENDSTR: (0, 0, 1)},
    **dict.fromkeys(_LEAST_POINTS, (0, 0, 1)),
    **{_XY: (3, -8, 2), _ENDEL: (0, 0, 2), _SNAME: (6, -2, 2), _COLROW: (2, 4, 2)},
}
_TOO_MANY = f"has more than {MOST_EDGES:,} vertices, the limit; export the part's cell by itself"


def _top_cell(library: Any, name: str | None) -> Any:
    cells = {cell.name: cell for cell in library.cells}
    if name is not None:
        if name not in cells:
            raise InputError(f"cell: {unknown('cell', name, cells)}")
        return cells[name]
    tops = [cell for cell in library.top_level() if not cell.name.startswith("$$$")] or library.cells[:1]
    if not tops:
        raise InputError("has no cells; export it again")
    if len(tops) > 1:
        names = [cell.name for cell in sorted(tops, key=lambda cell: -len(cell.polygons) - len(cell.references))]
        raise Ambiguous(f"has {len(tops)} top cells; set cell to one of {listed(map(quote, names))}", "cell", names[0])
    return tops[0]


def _count(cell: Any, within: tuple[str, ...], known: dict[str, tuple[int, int]]) -> tuple[int, int]:
    """How many vertices it stands for, and how deep its cells go. It refuses too many of either."""
    total, depth = sum(shape.size for shape in [*cell.polygons, *cell.paths]), 0
    for reference in cell.references:
        inner, name = reference.cell, reference.cell_name
        if isinstance(inner, str):
            raise InputError(f"does not hold its cell {quote(name)}; export it with all its cells")
        if name in (*within, cell.name):
            raise InputError(f"has the cell {quote(name)} inside itself; flatten it, and export it again")
        if name not in known and len(within) < DEEPEST:
            known[name] = _count(inner, (*within, cell.name), known)
        count, below = known.get(name, (0, DEEPEST))
        total, depth = total + (count + 1) * max(reference.repetition.size, 1), max(depth, below + 1)
    if depth > DEEPEST:
        raise InputError(f"nests cells more than {DEEPEST} deep, the limit; flatten them")
    if total > MOST_EDGES:
        raise InputError(_TOO_MANY)
    return total, depth


def _label(layer: _Layer) -> str:
    return f"{layer[0]}/{layer[1]}" if layer[1] else str(layer[0])


def _layers(present: Counter[_Layer], wanted: tuple[str, ...]) -> set[_Layer]:
    """A bare number stands for datatype 0, or for the only one that its layer has."""
    if not present:
        raise InputError("has no polygons in that cell; choose another cell")
    names = listed(map(_label, sorted(present)))
    if not wanted and len(present) > 1:
        guess = _label(present.most_common(1)[0][0])
        raise Ambiguous(f"has {len(present)} layers; set layer to the device's, of {names}", "layer", guess)
    layers = set()
    for name in wanted:
        try:
            layer = layer_and_datatype(name)
        except InputError as error:
            raise InputError(f"layer: {error}") from None
        alike = [each for each in present if each[0] == layer[0] and name.isdecimal()]
        if layer not in present and len(alike) != 1:
            raise InputError(f"layer: nothing is drawn on {name}; use one of {names}")
        layers.add(layer if layer in present else alike[0])
    return layers or set(present)
