"""The part on a layer of a GDS file: its polygons and paths, united on a grid."""

from collections import Counter
from typing import Any

import numpy as np

from ..fabrication.processes import layer_and_datatype
from ..geometry.arc_fits import simplified
from ..geometry.bodies import Extrusion
from ..geometry.edges import Edges
from ..geometry.overlay import polygons
from ..inputs.arrays import Array
from ..inputs.errors import InputError, quote
from ..inputs.findings import Finding
from ..inputs.units import length_text
from .choice import SLIVER, neighbour_findings, outline_of, picked, shares_an_edge, the_only_one
from .gds_file import open_cell
from .source import FURTHEST, Ambiguous, Options, Reading
from .words import counted, listed

_GRID = 1e-6  # mm
_FIT = 4 * _GRID  # within which a polygon's sides are taken as one line or arc
_Layer = tuple[int, int]


def read_mask(data: bytes, options: Options) -> Reading:
    import shapely

    cell, stated = open_cell(data, options.cell)
    factor, shapes, present = (options.unit or stated) * (options.scale or 1), cell.get_polygons(), Counter[_Layer]()
    for shape in shapes:
        present[shape.layer, shape.datatype] += shape.size
    layers = _layers(present, options.layers)
    drawn = [each.points * factor for each in shapes if (each.layer, each.datatype) in layers and each.size > 2]
    parts = _united(drawn)
    chosen = picked(parts, options.picks) if options.picks else [the_only_one(parts, _FIT)]
    part, others = parts[chosen[0]], [part for index, part in enumerate(parts) if index not in chosen]
    shares_an_edge(part, [other for other in others if other.area > SLIVER * part.area], _FIT)
    fit = min(_FIT, options.tolerance or _FIT)
    rings = shapely.get_rings([parts[index] for index in chosen])
    contours = [simplified(Edges.of_ring(ring), fit) for ring in rings]
    outline = outline_of(contours, _GRID)

    message = (
        f"Mended: united {counted(len(drawn), 'polygon')} of the cell {quote(cell.name)}, and merged their sides into "
        f"{len(outline.curves):,} lines and arcs. No edge moved by more than {length_text(fit + _GRID)}."
    )
    left_out = [f"the layers {listed(map(_label, rest))}"] if (rest := sorted(present.keys() - layers)) else []
    left_out += [f"{counted(len(others), 'other region')} on this layer"] * bool(others)
    findings = [Finding("note", "mended", message)]
    findings += [Finding("note", "left-out", f"Left out: {'; '.join(left_out)}.")] * bool(left_out)
    findings += neighbour_findings(part, others)
    assert options.width
    return Reading(Extrusion(outline, options.width), tuple(findings), fit + _GRID)


def _united(drawn: list[Array]) -> list[Any]:
    """Its connected regions, in Shapely, with material to the left of their rings."""
    import shapely

    if not all((abs(points) < FURTHEST).all() for points in drawn):
        raise InputError("has a coordinate that is no number, or is over 10 km out; check its units")
    # A polygon reaches its holes along a cut of no width, and a fractured slanted edge leaves cracks of a step or so.
    each = shapely.make_valid(
        np.array(list(map(shapely.Polygon, drawn)), object), method="structure", keep_collapsed=False
    )
    united = shapely.set_precision(shapely.union_all(each, grid_size=_GRID), 0)
    closed = united.buffer(_GRID, join_style="mitre").buffer(-_GRID, join_style="mitre")
    if not (parts := polygons(shapely.orient_polygons(closed))):
        raise InputError("has no area on that layer; choose another layer")
    return parts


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
