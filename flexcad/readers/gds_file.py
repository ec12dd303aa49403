"""Opens a GDS file, and gives one cell's polygons with all that it refers to in place."""

import warnings
from collections.abc import Iterator
from enum import IntEnum
from typing import Any

from ..inputs.errors import FlexcadError, InputError, quote, unknown
from ..inputs.scratch import scratch_file
from .source import DEEPEST, MOST_EDGES, Ambiguous
from .words import listed


class _Record(IntEnum):
    UNITS = 0x03
    ENDLIB = 0x04
    BGNSTR = 0x05
    STRNAME = 0x06
    ENDSTR = 0x07
    BOUNDARY = 0x08
    PATH = 0x09
    SREF = 0x0A
    AREF = 0x0B
    TEXT = 0x0C
    XY = 0x10
    ENDEL = 0x11
    SNAME = 0x12
    COLROW = 0x13
    NODE = 0x15
    STRING = 0x19
    BOX = 0x2D


_HEADER = b"\0\6\0\2"
# Each element's least number of points, and the other records that it needs.
_ELEMENTS: dict[int, tuple[int, set[int]]] = {
    _Record.BOUNDARY: (2, set()),
    _Record.BOX: (2, set()),
    _Record.PATH: (1, set()),
    _Record.NODE: (1, set()),
    _Record.TEXT: (1, {_Record.STRING}),
    _Record.SREF: (1, {_Record.SNAME}),
    _Record.AREF: (3, {_Record.SNAME, _Record.COLROW}),
}
# A record's data type, its least size, and how deep it stands: in the library, in a cell, or in an element.
_FORMS: dict[int, tuple[int, int, int]] = {
    _Record.UNITS: (5, 16, 0),
    _Record.ENDLIB: (0, 0, 0),
    _Record.BGNSTR: (2, 0, 0),
    _Record.STRNAME: (6, 2, 1),
    _Record.ENDSTR: (0, 0, 1),
    **dict.fromkeys(_ELEMENTS, (0, 0, 1)),
    _Record.XY: (3, 8, 2),
    _Record.SNAME: (6, 2, 2),
    _Record.COLROW: (2, 4, 2),
    _Record.ENDEL: (0, 0, 2),
}
_TOO_MANY = f"has more than {MOST_EDGES:,} vertices, the limit; export the part's cell by itself"


def open_cell(data: bytes, name: str | None) -> tuple[Any, float]:
    """The cell of this name, or the only top one; and the size of the file's unit, in mm."""
    try:
        import gdstk
    except ImportError:
        raise FlexcadError("reading GDS needs gdstk; pip install gdstk") from None
    _check_structure(data)
    with scratch_file("mask.gds") as path, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of records that draw nothing; a missing cell is refused by its name
        path.write_bytes(data)
        try:
            library = gdstk.read_gds(path)
            _count(cell := _top_cell(library, name), (), {})
        except InputError:
            raise
        except (OSError, RuntimeError, TypeError, ValueError) as error:  # such as a name that is no text
            raise InputError(f"can't be read as GDS ({error}); export it again") from None
    return cell, library.unit * 1e3


def _records(data: bytes) -> Iterator[tuple[int, int, int, int]]:
    """Each one's place, kind, data type and size, up to the library's end."""
    at, kind = 0, 0
    while kind != _Record.ENDLIB:
        length = int.from_bytes(data[at : at + 2])
        if at + max(length, 4) > len(data):
            raise InputError("is cut short, as it has no ENDLIB at its end; export or copy it again")
        kind = data[at + 2]
        yield at, kind, data[at + 3], length - 4
        at += length


def _check_structure(data: bytes) -> None:
    """gdstk trusts it, and may crash on a file that is damaged."""
    if not data.startswith(_HEADER):
        raise InputError("is no GDSII stream, whatever its name; export it as GDSII")
    depth, element, named, seen, elements = 0, 0, False, set[int](), 0
    for at, kind, form, size in _records(data):
        own_form, least, own_depth = _FORMS.get(kind, (form, 0, depth))
        sound = form == own_form and size >= least and size % 2 == 0 and depth == own_depth
        if sound and kind == _Record.XY:
            sound = size % 8 == 0 and size // 8 >= _ELEMENTS[element][0]
        elif sound and kind == _Record.ENDEL:
            sound = _Record.XY in seen and _ELEMENTS[element][1] <= seen
        elif kind in _ELEMENTS or kind == _Record.ENDSTR:
            sound, element, seen, elements = sound and named, kind, set(), elements + 1
        if not sound:
            raise InputError(f"is damaged at byte {at:,}; export or copy it again")
        if elements > MOST_EDGES:
            raise InputError(_TOO_MANY)
        named = kind == _Record.STRNAME or (named and kind != _Record.ENDSTR)
        depth += (kind in _ELEMENTS or kind == _Record.BGNSTR) - (kind in (_Record.ENDEL, _Record.ENDSTR))
        seen.add(kind)


def _top_cell(library: Any, name: str | None) -> Any:
    cells = {cell.name: cell for cell in library.cells}
    if name is not None:
        if name not in cells:
            raise InputError(f"cell: {unknown('cell', name, cells)}")
        return cells[name]
    # KLayout keeps its own data in a cell whose name starts so.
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
