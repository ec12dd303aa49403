"""Opens a DXF, and walks its model space with every block in place."""

import io
import logging
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..inputs.errors import InputError, quote
from .source import DEEPEST, MOST_EDGES

_BINARY = b"AutoCAD Binary DXF"
_QUIET = logging.NullHandler()  # or what ezdxf mends would be printed
_TOO_MANY = f"has more than {MOST_EDGES:,} entities and vertices, the limit; export the part's outline by itself"


class Placed(NamedTuple):
    """An entity in its block's coordinates, with the layer and the line type that it has where it stands."""

    entity: Any
    matrix: Any  # to the drawing's coordinates; None outside any block
    layer: str
    linetype: str


def open_dxf(data: bytes) -> Any:
    import ezdxf
    from ezdxf import recover
    from ezdxf.document import Drawing
    from ezdxf.lldxf.tagger import binary_tags_loader

    binary = data.startswith(_BINARY)
    if not binary and not re.search(rb"\bSECTION\s", data[:100_000]):
        kind = "a DWG" if data.startswith(b"AC10") else "no DXF"
        raise InputError(f"is {kind}, whatever its name; export it as DXF")
    if not re.search(rb"EOF[\s\0\x1a]*(999\s.*)?\Z", data[-2000:], re.DOTALL):
        raise InputError("is cut short, as it has no EOF at its end; export or copy it again")
    # Each has a group 10, and counting those is much quicker than parsing them.
    if (data.count(b"\n\0") if binary else len(re.findall(rb"\n *10\r?\n", data))) > MOST_EDGES:
        raise InputError(_TOO_MANY)
    logging.getLogger("ezdxf").addHandler(_QUIET)
    try:
        if binary:
            return Drawing.load(binary_tags_loader(data))
        try:
            return ezdxf.read(io.StringIO(data.decode("utf-8-sig"), newline=None))
        except (ezdxf.DXFError, UnicodeError):  # an old code page, or a flaw that the slower reader gets past
            return recover.read(io.BytesIO(data))[0]
    except Exception as error:  # a damaged file can fail anywhere in the parser
        raise InputError(f"can't be read as DXF ({quote(str(error))}); try another DXF version, STEP or GDS") from None


def walk(document: Any) -> Iterator[Placed]:
    _count(document, document.modelspace(), (), {})
    return _placed(document, document.modelspace(), None, "0", "")


def _count(document: Any, layout: Any, within: tuple[str, ...], known: dict[str, tuple[int, int]]) -> tuple[int, int]:
    """How many entities and vertices it stands for, and how deep its blocks go. It refuses too many of either."""
    total = depth = 0
    for entity in layout:
        if entity.dxftype() != "INSERT":
            total += len(entity) if entity.dxftype() in ("LWPOLYLINE", "POLYLINE") else 1
            total += len(entity.control_points) if entity.dxftype() == "SPLINE" else 0
            continue
        name = str(entity.dxf.name)
        if (block := document.blocks.get(name)) is None or block.block.is_xref:
            raise InputError(f"does not hold its block {quote(name)}; bind any external reference, and export it again")
        if name in within:
            raise InputError(f"has the block {quote(name)} inside itself; explode it, and export it again")
        if name not in known and len(within) < DEEPEST:
            known[name] = _count(document, block, (*within, name), known)
        count, below = known.get(name, (0, DEEPEST))
        total, depth = total + (count + 1) * max(entity.mcount, 1), max(depth, below + 1)
    if depth > DEEPEST:
        raise InputError(f"nests blocks more than {DEEPEST} deep, the limit; explode them")
    if total > MOST_EDGES:
        raise InputError(_TOO_MANY)
    return total, depth


def _placed(document: Any, layout: Any, matrix: Any, layer: str, linetype: str) -> Iterator[Placed]:
    for entity in layout:
        if not hasattr(entity, "dxf") or not entity.dxf.is_supported("layer") or entity.dxf.get("invisible"):
            continue
        own_layer, own_type = entity.dxf.layer, entity.dxf.linetype.upper()
        own_layer, own_type = layer if own_layer == "0" else own_layer, linetype if own_type == "BYBLOCK" else own_type
        if entity.dxftype() != "INSERT":
            yield Placed(entity, matrix, own_layer, own_type)
            continue
        yield from (Placed(attribute, matrix, own_layer, own_type) for attribute in entity.attribs)
        for insert in entity.multi_insert() if entity.mcount > 1 else [entity]:
            inner = insert.matrix44() if matrix is None else insert.matrix44() @ matrix
            yield from _placed(document, document.blocks.get(entity.dxf.name), inner, own_layer, own_type)
