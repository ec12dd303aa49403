"""A test chip: the designs of a sweep as numbered cells, at an even pitch on one die."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from ..export.gds import Cell, cell_name
from ..fabrication import lettering
from ..fabrication.checks import check
from ..fabrication.masks import OUTLINE, Mask, extent, masks
from ..fabrication.processes import Mems
from ..fabrication.suitability import suitability
from ..geometry.bodies import Extrusion
from ..inputs.errors import InputError
from ..inputs.units import length_text
from ..parts.base.part import Part

MOST_CELLS = 999
_STREET = 0.1  # mm, at least, between two cells and between a design and its label
_OWN = {
    "release_holes",
    "aligned_holes",
    "compensate_bias",
    "pad_size",
    "die_outline",
}  # keys that a cell may differ in


class Site(NamedTuple):
    """Where a design is. Rows count from the top, and both count from 1."""

    row: int
    column: int
    cell: Cell


@dataclass(repr=False)
class Chip:
    """A label is a design's number in its sweep. It has a site, or else a reason that it was `left_off`."""

    name: str
    process: Mems
    labels: list[str]
    sites: dict[str, Site]
    left_off: dict[str, str]
    files: list[Path] = field(default_factory=list)

    def __repr__(self) -> str:
        return f"<Chip of {len(self.sites)} cells, with {len(self.left_off)} designs left off>"


class _Design(NamedTuple):
    part: Part
    process: Mems
    depth: float


def expect_room_for(count: int, example: Part) -> None:
    """What can be refused before any work."""
    _etched(example)
    if count > MOST_CELLS:
        raise InputError(
            f"chip: the sweep has {count:,} designs, and the limit for one die is {MOST_CELLS}; lower a count"
        )


def lay_out(
    name: str, points: Sequence[Part | str], per_row: int, reaches: Sequence[float], progress: Callable[[str], None]
) -> Chip:
    """`points` has each design, or why it was refused, and `reaches` how far it may move.

    Each `per_row` of them make a row, if that is not zero and the die has room for it.
    """
    labels = [f"{number:0{max(len(str(len(points))), 2)}}" for number in range(1, len(points) + 1)]
    left_off = {label: point for label, point in zip(labels, points) if isinstance(point, str)}
    designs = {label: _etched(point) for label, point in zip(labels, points) if isinstance(point, Part)}
    _check_one_wafer(list(designs.values()))
    drawn: dict[str, list[Mask]] = {}
    for label, design in designs.items():
        progress(f"laying out design {label} of {len(points)}")
        if fault := _fault(design):
            left_off[label] = fault
        else:
            holed = design.part.exported_body
            assert isinstance(holed, Extrusion)
            layers = masks(holed.outline, design.part.anchors(), design.process)
            drawn[label] = [mask for mask in layers if mask.name != OUTLINE]
    if not drawn:
        raise InputError(f"chip: none of the designs can be made. Of the first: {left_off[labels[0]]}")

    _, process, depth = designs[next(iter(drawn))]
    low, high = extent([mask for layers in drawn.values() for mask in layers])
    low, high = complex(_down(low.real), _down(low.imag)), -complex(_down(-high.real), _down(-high.imag))
    moves = max(reach for label, reach in zip(labels, reaches) if label in drawn)
    street, stroke = -_down(-max(_STREET, process.min_trench, moves)), lettering.stroke(process, depth)
    text, span = lettering.label_size(labels[0], stroke), high - low
    size = complex(max(span.real, text.real), span.imag + street + text.imag)
    # Each label stands nearer to its own design, above it, than to the one below.
    pitch, corner = size + complex(street, 2 * street), low - 1j * (street + text.imag)
    places = _places(list(drawn), labels, per_row, size, pitch, process)
    rows, columns = (1 + max(each) for each in zip(*places.values()))
    sites = {}
    for label, (row, column) in places.items():
        middle = complex(pitch.real * (column - (columns - 1) / 2), pitch.imag * ((rows - 1) / 2 - row))
        origin = middle - (corner + size / 2)
        layers = drawn[label] + lettering.label(label, corner, stroke, process)
        cell = Cell(cell_name(name, f"_{label}"), layers, complex(round(origin.real, 4), round(origin.imag, 4)))
        sites[label] = Site(row + 1, column + 1, cell)
    return Chip(name, process, labels, sites, dict(sorted(left_off.items())))


def _down(length: float) -> float:
    """To whole micrometres."""
    return math.floor(length * 1e3 + 1e-6) / 1e3


def _etched(part: Part) -> _Design:
    if not isinstance(part.process, Mems):
        raise InputError(
            f'process: a test chip is etched, and {part.process.name} is no MEMS process; choose "soi", "soimumps" '
            'or "silicon-on-glass"'
        )
    if not isinstance(part.body, Extrusion):
        raise InputError(f"part: a test chip has one flat layer, and a {part.kind_in_words} is none; drop the chip")
    part.process.check_layers(outlined=True)
    return _Design(part, part.process, part.body.depth)


def _check_one_wafer(designs: Sequence[_Design]) -> None:
    def wafer(design: _Design) -> dict[str, object]:
        shared = {f"process.{key}": value for key, value in design.process if key not in _OWN}
        depth_key = getattr(design.part, "depth_key", "width")
        return {depth_key: round(design.depth, 9), "material": design.part.material} | shared

    for design in designs[1:]:
        first = wafer(designs[0])
        for key in (key for key, value in wafer(design).items() if value != first.get(key, value)):
            raise InputError(f"{key}: differs between the designs, and a die has only one; make a chip for each value")


def _fault(design: _Design) -> str:
    """The first rule that it breaks. One loose piece can spoil a whole wafer, so such a design gets no cell."""
    part, process, _ = design
    try:
        findings = [*suitability(process, part.material), *check(part.exported_body, process, part.anchors())]
    except InputError as error:
        return str(error)
    broken = (each for each in findings if each.level == "error" and each.rule != "die-size")
    return next((f"[{each.rule}] {each.message}" for each in broken), "")


def _places(
    made: list[str], labels: list[str], per_row: int, size: complex, pitch: complex, process: Mems
) -> dict[str, tuple[int, int]]:
    """The row and the column of each that is `made`: as in the sweep's grid, or else packed near square."""

    def die_for(count: int, columns: int) -> float:
        rows, margin = math.ceil(count / columns), 2 * process.die_margin - 1e-9
        return max(size.real + (columns - 1) * pitch.real, size.imag + (rows - 1) * pitch.imag) + margin

    if per_row and die_for(len(labels), per_row) <= process.die_size:
        places = [divmod(labels.index(label), per_row) for label in made]
        rows, columns = (sorted(set(each)) for each in zip(*places))  # without those that are empty
        return {label: (rows.index(row), columns.index(column)) for label, (row, column) in zip(made, places)}
    per_row = min(range(1, len(made) + 1), key=lambda columns: die_for(len(made), columns))
    if (needed := die_for(len(made), per_row)) > process.die_size:
        room = process.die_size - 2 * process.die_margin + 1e-9
        most = math.prod(
            max(math.floor((room - own) / step) + 1, 0)
            for own, step in ((size.real, pitch.real), (size.imag, pitch.imag))
        )
        fewer = f"sweep at most {most} design{'s' * (most > 1)}" if most else "make the part smaller"
        raise InputError(
            f"process.die_size: the cells overflow the {length_text(process.die_size)} die. There are {len(made)}, "
            f"each {length_text(size.real)} by {length_text(size.imag)} with its label; "
            f"raise die_size to {length_text(math.ceil(needed * 100) / 100)}, or {fewer}"
        )
    return {label: divmod(index, per_row) for index, label in enumerate(made)}
