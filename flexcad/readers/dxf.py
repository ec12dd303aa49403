"""What a DXF draws: its cut lines in mm, apart from its text, dimensions and construction."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from ..geometry.arc_fits import Row, Smooth
from ..geometry.edges import Edges
from ..inputs.arrays import Array
from ..inputs.errors import InputError, quote, unknown
from ..inputs.findings import Finding, Level
from .dxf_curves import is_curve, pieces
from .dxf_file import Placed, open_dxf, walk
from .source import FURTHEST, Options
from .symbols import Round, symbols
from .words import listed

# In mm, by $INSUNITS.
_UNITS = {1: 25.4, 2: 304.8, 4: 1.0, 5: 10.0, 6: 1e3, 8: 25.4e-6, 9: 0.0254, 10: 914.4, 12: 1e-6, 13: 1e-3, 14: 100.0}
# A layer is annotation if its name has one of the first words, and no others but the second.
_ANNOTATION = re.compile(
    "defpoints|dims?|dimensions?|extension|texts?|notes?|annotations?|title(block)?|border|construction|hidden|hatch|"
    "cent(er|re)(lines?|marks?)?|engrav.*|bemassung"
)
_NEUTRAL = re.compile("lines?|marks?|block|layer|iso|ansi|din|narrow")
_NOT_THROUGH = re.compile("pocket|blind|depth|bore|sink|etch|bend|fold|score|mark")
_BROKEN = re.compile("CENT|DASH|HIDDEN|PHANTOM|DOT|DIVIDE")
_SURFACES = {"3DFACE", "3DSOLID", "BODY", "MESH", "POLYLINE", "REGION", "SURFACE"}
_TEXTS = {"TEXT", "MTEXT", "ATTRIB"}
_FLAT = 1e-4  # of a drawing's size: how far its heights may differ


@dataclass
class Drawing:
    rows: list[Row] = field(default_factory=list)
    smooth: list[Smooth] = field(default_factory=list)
    texts: list[tuple[complex, str]] = field(default_factory=list)  # a dimension is one with no words
    layers: Counter[str] = field(default_factory=Counter)  # that its curves are on
    left_out: Counter[str] = field(default_factory=Counter)
    findings: list[Finding] = field(default_factory=list)
    has_units: bool = True

    def edges(self, tolerance: float) -> Edges:
        return Edges.joined([Edges.listed(self.rows), *(curve.fitted(tolerance) for curve in self.smooth)])

    @property
    def points(self) -> Array:
        """Enough to tell its size."""
        rows = np.array(self.rows, complex).reshape(-1, 3)
        return np.concatenate([rows[:, :2].ravel(), *(each.samples(*each.knots[[0, -1]]) for each in self.smooth)])


def read_dxf(data: bytes, options: Options) -> Drawing:
    document = open_dxf(data)
    # Where a file has no header, ezdxf makes one, in metres.
    stated = _UNITS.get(document.header.get("$INSUNITS")) if b"$INSUNITS" in data else None
    try:
        with np.errstate(all="ignore"):
            return _drawing(document, options, stated)
    except InputError:
        raise
    except Exception as error:  # ezdxf checks an entity's values only when they are used
        raise InputError(
            f"has a damaged entity ({quote(str(error))}); export it in another DXF version, or as STEP or GDS"
        ) from None


def _drawing(document: Any, options: Options, stated: float | None) -> Drawing:
    factor = (options.unit or stated or 1.0) * (options.scale or 1.0)
    drawing, curves, hatches = Drawing(has_units=bool(options.unit or stated)), [], []
    for placed in walk(document):
        entity, kind = placed.entity, placed.entity.dxftype()
        if is_curve(entity):
            curves.append(placed)
            continue
        drawing.left_out[kind] += 1
        if kind in _TEXTS or kind == "DIMENSION":
            point = entity.dxf.get("defpoint" if kind == "DIMENSION" else "insert") or (0, 0, 0)
            x, y, _ = placed.matrix.transform(point) if placed.matrix else point
            drawing.texts.append((complex(x, y) * factor, entity.plain_text() if kind in _TEXTS else ""))
        hatches += [placed] * (kind == "HATCH")
    if not curves and hatches:
        curves = list(_boundaries(hatches))
        del drawing.left_out["HATCH"]
    if not curves:
        surfaces = drawing.left_out.keys() & _SURFACES
        cure = "it holds a mesh or surfaces, so export the solid as STEP" if surfaces else "draw the outline there"
        raise InputError(f"has no lines or arcs in its model space; {cure}")
    heights = _add_curves(_cut_lines(document, curves, options.layers, drawing), factor, drawing)
    points = drawing.points
    if not (abs(points) < FURTHEST).all() or not np.isfinite([row[2] for row in drawing.rows]).all():
        raise InputError("has a coordinate that is no number, or is over 10 km out; check its units, or remove that")
    if len(points) and heights * factor > _FLAT * abs(points - points[0]).max():
        message = "The lines are not all in one plane, and were flattened. For a part with pockets, use its STEP file."
        drawing.findings.append(Finding("warning", "mended", message))
    return drawing


def _add_curves(curves: list[Placed], factor: float, drawing: Drawing) -> float:
    """Gives the range of their heights."""
    heights, arcs = set[float](), []
    for placed in curves:
        drawing.layers[placed.layer] += 1
        rows = []
        for piece in pieces(placed.entity, placed.matrix, heights):
            if isinstance(piece, Smooth):
                drawing.smooth.append(Smooth(partial(_scaled, piece, factor), piece.knots))
            else:
                rows.append((piece[0] * factor, piece[1] * factor, piece[2]))
        if placed.entity.dxftype() in ("ARC", "CIRCLE") and len(rows) > 1 and np.isfinite(rows).all():
            arcs.append(rows)
        else:
            drawing.rows += rows
    found = symbols([Round.of(rows) for rows in arcs])
    drawing.left_out.update(found.values())
    drawing.rows += [row for index, rows in enumerate(arcs) if index not in found for row in rows]
    return max(heights, default=0) - min(heights, default=0)


def _scaled(curve: Smooth, factor: float, parameters: Array) -> Array:
    return factor * curve.at(parameters)


def _boundaries(hatches: list[Placed]) -> Iterator[Placed]:
    """Of filled regions, where nothing else is drawn."""
    from ezdxf.path import from_hatch, to_splines_and_polylines

    for placed in hatches:
        yield from (placed._replace(entity=each) for each in to_splines_and_polylines(from_hatch(placed.entity)))


def _is_annotation(layer: str) -> bool:
    words = [word for word in re.findall(r"[^\W\d_]+", layer) if not _NEUTRAL.fullmatch(word)]
    return bool(words) and all(map(_ANNOTATION.fullmatch, words))


def _cut_lines(document: Any, curves: list[Placed], wanted: tuple[str, ...], drawing: Drawing) -> list[Placed]:
    """Those on the layers that are wanted, or else on all that show and are not named as annotation."""
    names = {placed.layer.casefold(): placed.layer for placed in curves}
    for name in (name for name in wanted if name.casefold() not in names):
        raise InputError(f"layer: {unknown('layer', name, names.values())}")
    table = {layer.dxf.name.casefold(): layer for layer in document.layers}
    hidden = {name for name, layer in table.items() if layer.is_off() or layer.is_frozen()}
    plain = {name for name in names.keys() - hidden if not _is_annotation(name)}
    layers = {name.casefold() for name in wanted} or plain or set(names)
    broken = {
        linetype.dxf.name.upper()
        for linetype in document.linetypes
        if linetype.pattern_tags.tags.get_first_value(73, 0) > 1
    }

    def is_broken(placed: Placed) -> bool:
        layer, linetype = table.get(placed.layer.casefold()), placed.linetype
        linetype = layer.dxf.linetype.upper() if layer is not None and linetype in ("", "BYLAYER") else linetype
        return linetype in broken or bool(_BROKEN.search(linetype))

    if not wanted and (others := [quote(names[name]) for name in names if name not in layers]):
        message = f"Left out as hidden or as annotation: the layers {listed(others)}. Name any that is cut in `layer`."
        drawing.findings.append(Finding("note", "left-out", message))
    if not wanted and len(layers) > 1:
        level: Level = "warning" if any(map(_NOT_THROUGH.search, layers)) else "note"
        read = listed(quote(names[name]) for name in sorted(layers))
        message = f"All that is on the layers {read} is taken as cut right through. If not, set `layer`."
        drawing.findings.append(Finding(level, "layers", message))
    chosen = [placed for placed in curves if placed.layer.casefold() in layers]
    solid = [placed for placed in chosen if not is_broken(placed)] or chosen
    drawing.left_out["dashed or centre line"] += len(chosen) - len(solid)
    if any(getattr(placed.entity, "has_width", False) for placed in solid):
        message = "Some polylines have a width, and were read as their middle lines. Draw the edges of any material."
        drawing.findings.append(Finding("warning", "left-out", message))
    return solid
