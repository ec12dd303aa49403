"""GDSII on a 1 nm grid, compared with the masks after it is written."""

import datetime
import hashlib
import importlib.util
import re
from collections.abc import Sequence
from pathlib import Path
from statistics import median_low
from typing import Any, NamedTuple

from ..fabrication.masks import Mask
from ..fabrication.processes import layer_and_datatype
from ..geometry.outline import Outline
from ..geometry.overlay import joined, polygons, without
from ..inputs.errors import FlexcadError, InputError
from ..inputs.scratch import scratch_file
from ..inputs.units import IN_MILLIMETRES, length_text

LIBRARY = "FLEXCAD"
_GRID, _DECIMALS = 1e-3, 3  # µm
_MOST_POINTS = 199  # the vertex limit that every mask shop takes
_LONGEST_NAME = 32
_REACH = 2100  # mm: 32 bits of nanometres, less some room for a trench


class Cell(NamedTuple):
    name: str
    masks: list[Mask]
    origin: complex = 0j  # on the die


def available() -> bool:
    return importlib.util.find_spec("gdstk") is not None


def check_reach(outline: Outline) -> None:
    low, high = outline.bounds
    if (reach := max(-low.real, -low.imag, high.real, high.imag)) > _REACH:
        raise InputError(
            f"the part reaches {length_text(reach)} from its origin, which is far larger than a die, and more than a "
            f"GDS file can hold. {IN_MILLIMETRES}"
        )


def cell_name(name: str, suffix: str = "") -> str:
    """The part's name if GDS can hold it. If not, what it can hold, and a hash that keeps it apart from others."""
    plain, longest = re.sub(r"\W+", "_", name, flags=re.ASCII), _LONGEST_NAME - len(suffix)
    if plain == name and len(name) <= longest:
        return name + suffix
    digest = hashlib.sha256(name.encode(errors="surrogatepass")).hexdigest()[:8]
    return f"{plain.strip('_')[: longest - 9] or 'part'}_{digest}{suffix}"


def write_gds(masks: list[Mask], name: str, path: Path) -> None:
    write_cells(Cell(cell_name(name), masks), [], path)


def write_cells(top: Cell, placed: Sequence[Cell], path: Path) -> None:
    """The `top` cell has its own masks, and refers to each of the others."""
    import gdstk
    import shapely

    library = gdstk.Library(LIBRARY, unit=1e-6, precision=1e-9)
    layers = {cell.name: _on_grid(cell.masks) for cell in (top, *placed)}
    cells = {name: library.new_cell(name) for name in layers}
    for name, regions in layers.items():
        for (_, layer), region in regions.items():
            cells[name].add(*(gdstk.Polygon(piece.exterior.coords[:-1], *layer) for piece in _boundaries(region)))
    cells[top.name].add(*(gdstk.Reference(cells[cell.name], 1e3 * cell.origin) for cell in placed))
    with scratch_file("mask.gds") as draft:
        library.write_gds(draft, max_points=_MOST_POINTS, timestamp=datetime.datetime(2000, 1, 1))
        if not (data := draft.read_bytes()).endswith(b"\x00\x04\x04\x00"):  # ENDLIB; gdstk reports no failed write
            raise OSError("the file was cut short")
        written = {cell.name: cell.polygons for cell in gdstk.read_gds(draft).cells}
    for name, regions in layers.items():
        for (mask, layer), region in regions.items():
            found = joined([shapely.Polygon(one.points) for one in written[name] if (one.layer, one.datatype) == layer])
            if not all(stray.buffer(-_GRID / 2).is_empty for stray in (without(found, region), without(region, found))):
                raise FlexcadError(f"the {mask} layer did not read back as it was drawn; change a dimension slightly")
    path.write_bytes(data)


def _on_grid(masks: Sequence[Mask]) -> dict[tuple[str, tuple[int, int]], Any]:
    """In micrometres, by name and layer."""
    import shapely

    alike: dict[tuple[str, tuple[int, int]], list[Any]] = {}
    for mask in masks:
        alike.setdefault((mask.name, layer_and_datatype(mask.layer)), []).append(mask.region)
    regions = [joined(each) if len(each) > 1 else each[0] for each in alike.values()]
    # Rounded to the grid, but not tied to it, or Shapely would round all that is made from them too.
    in_micrometres = [shapely.transform(region, lambda points: points * 1e3) for region in regions]
    return dict(zip(alike, shapely.set_precision(shapely.set_precision(in_micrometres, _GRID), 0)))


def _boundaries(region: Any) -> list[Any]:
    """The cuts are put on the grid once, at the end, or a slanted edge would drift with each."""
    import shapely

    return polygons(shapely.set_precision(_without_holes(region), _GRID))


def _without_holes(region: Any) -> list[Any]:
    """A GDS polygon has no holes, so the region is cut through each, along a line of the grid."""
    import shapely

    pieces = []
    for patch in polygons(region):
        if not patch.interiors:
            pieces.append(patch)
            continue
        left, bottom, right, top = patch.bounds
        middle = round(median_low(ring.centroid.x for ring in patch.interiors), _DECIMALS)
        for side in (shapely.box(left, bottom, middle, top), shapely.box(middle, bottom, right, top)):
            pieces += _without_holes(patch.intersection(side))
    return pieces
