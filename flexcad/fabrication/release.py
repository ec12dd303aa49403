"""Freeing what moves in an etched part, and keeping what must stay."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..geometry.bodies import Body, Extrusion
from ..geometry.curves import Line
from ..geometry.hole_grid import HoleGrid
from ..geometry.outline import Contour, Outline, backwards, mapped, rectangle
from ..geometry.overlay import joined, without
from ..inputs.errors import InputError
from ..inputs.units import IN_MILLIMETRES
from .processes import Mems, Process

_MOST_HOLES = 20_000
_NEEDS_NONE = 1.6  # undercuts: a bar this thick is freed even where another joins it


def region(contours: Sequence[Contour]) -> Any:
    """The union of filled contours, in Shapely."""
    return joined([Outline(contour).polygon() for contour in contours])


def unreleased(outline: Outline, anchors: Sequence[Contour], undercut: float) -> list[Any]:
    """The patches of oxide that the undercut leaves beneath what should move."""
    import shapely

    left = outline.polygon().buffer(-undercut).difference(region(anchors).buffer(undercut))
    return [patch for patch in shapely.get_parts(left) if patch.area > (1e-4 * undercut) ** 2]


def perforate(body: Body, anchors: Sequence[Contour], process: Mems) -> Body:
    """The body with square release holes wherever the undercut would not free it."""
    if not isinstance(body, Extrusion):
        return body
    holes = _holes(body, anchors, process)
    if not _sound(body.outline, holes, anchors, process):
        along = _main_direction(body.outline)
        others = (_holes_along(way, body, anchors, process) for way in (along, 1j * along))
        holes = next((other for other in others if _sound(body.outline, other, anchors, process)), holes)
    return replace(body, outline=Outline(body.outline.outer, body.outline.holes + holes))


def hole_grid(size: complex, depth: float, process: Process) -> HoleGrid:
    """The fewest holes that free a rectangle, if the process asks for them and it has room."""
    if not (isinstance(process, Mems) and process.release_holes):
        return HoleGrid(size)
    side, web = _side_and_web(depth, process)
    lengths = size.real, size.imag
    counts = [math.ceil((length - web) / (side + web) - 1e-9) for length in lengths]
    _check_count(math.prod(counts))
    fits = (
        count and length - count * side >= (count + 1) * process.min_feature for length, count in zip(lengths, counts)
    )
    return HoleGrid(size, side, *counts) if all(fits) else HoleGrid(size)


def sturdy_bar(least: float, depth: float, process: Process) -> float:
    """The thickness, from `least`, of a bar that needs no holes, or whose `hole_grid` has the widest webs."""
    if not (isinstance(process, Mems) and process.release_holes) or least <= _NEEDS_NONE * process.undercut:
        return least
    side, web = _side_and_web(depth, process)
    return web + math.ceil((least - web) / (side + web) - 1e-9) * (side + web)


def _side_and_web(depth: float, process: Mems) -> tuple[float, float]:
    """Of a hole, and the widest between two."""
    side = max(
        process.min_gap + 2 * process.etch_bias * process.compensate_bias,
        depth / process.aspect_ratio,
        process.undercut,
    )
    # The farthest point from four holes is on their diagonal.
    return side, max(process.min_feature, 1.3 * process.undercut)


def _check_count(holes: float) -> None:
    if holes > _MOST_HOLES:
        raise InputError(
            f"process.release_holes: would be more than {_MOST_HOLES} holes; raise undercut, or narrow what moves. "
            f"{IN_MILLIMETRES}"
        )


def _main_direction(outline: Outline) -> complex:
    """Along or across which most of the outline runs, within 45° of x."""
    lines = [curve for curve in outline.curves if isinstance(curve, Line)]
    angles = np.angle([(line.end - line.start) ** 4 for line in lines]) / 4
    _, first, alike = np.unique(angles.round(4), return_index=True, return_inverse=True)
    lengths = np.bincount(alike, [line.length for line in lines])
    return cmath.rect(1, angles[first[lengths.argmax()]])


def _sound(outline: Outline, holes: tuple[Contour, ...], anchors: Sequence[Contour], process: Mems) -> bool:
    """Whether the holes free all that moves, and leave enough material at its edges."""
    if unreleased(Outline(outline.outer, outline.holes + holes), anchors, process.undercut):
        return False
    return not holes or outline.polygon().boundary.distance(region(holes)) >= 0.999 * process.min_feature


def _holes_along(way: complex, body: Extrusion, anchors: Sequence[Contour], process: Mems) -> tuple[Contour, ...]:
    upright = Extrusion(body.outline.mapped(lambda point: point / way), body.depth)
    # Typed coordinates leave the edges a little askew, and a row must not run off one.
    holes = _holes(upright, [mapped(anchor, lambda point: point / way) for anchor in anchors], process, slack=0.02)
    return tuple(mapped(hole, lambda point: point * way) for hole in holes)


def _holes(body: Extrusion, anchors: Sequence[Contour], process: Mems, slack: float = 1e-6) -> tuple[Contour, ...]:
    """In rows along x. The outer rows stand in by `slack` of a pitch."""
    import shapely

    side, web = _side_and_web(body.depth, process)
    rim = max(process.min_feature, 0.6 * process.undercut)
    room = without(body.outline.polygon(), region(anchors)).buffer(-(rim + side / 2), join_style="mitre")
    stuck = shapely.union_all(unreleased(body.outline, anchors, process.undercut))
    centres = [
        centre
        for patch in shapely.get_parts(room)
        if patch.intersects(stuck)
        for centre in _fill(patch, side + web, slack)
    ]
    corner = (1 + 1j) * side / 2
    return tuple(
        backwards(rectangle(centre - corner, centre + corner)) for centre in _apart(centres, side + process.min_feature)
    )


def _fill(patch: Any, pitch: float, slack: float) -> list[complex]:
    """Points in rows at most `pitch` apart, which reach the patch's edges."""
    import shapely

    _check_count(patch.area / pitch**2)

    def spread(low: float, high: float) -> Any:
        return (
            np.linspace(low, high, math.ceil((high - low) / pitch) + 1)
            if high - low > pitch / 2
            else [(low + high) / 2]
        )

    left, bottom, right, top = patch.bounds
    inset = slack * pitch
    points = []
    for y in spread(bottom + inset, top - inset):
        for run in shapely.get_parts(patch.intersection(shapely.LineString([(left, y), (right, y)]))):
            if not run.is_empty:
                points += [complex(x, y) for x in spread(run.bounds[0], run.bounds[2])]
    return points


def _apart(centres: list[complex], spacing: float) -> list[complex]:
    """Drops each hole that would leave too thin a web beside an earlier one."""
    cells: dict[tuple[int, int], complex] = {}
    for centre in centres:
        column, row = math.floor(centre.real / spacing), math.floor(centre.imag / spacing)
        offsets = [
            cells[key] - centre for i in (-1, 0, 1) for j in (-1, 0, 1) if (key := (column + i, row + j)) in cells
        ]
        if all(max(abs(offset.real), abs(offset.imag)) >= spacing for offset in offsets):
            cells[column, row] = centre
    return list(cells.values())
