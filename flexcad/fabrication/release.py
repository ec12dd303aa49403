"""Freeing what moves in an etched part, and keeping what must stay."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..geometry.bodies import Body, Extrusion
from ..geometry.hole_grid import HoleGrid
from ..geometry.outline import Contour, Outline, backwards, close, rectangle
from ..geometry.overlay import joined, without
from ..geometry.spacing import narrows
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
    """The body with release holes wherever the undercut would not free it: in rows along x, if those will do."""
    if not isinstance(body, Extrusion):
        return body
    in_rows = _with(body, _in_rows(body, anchors, process))
    return (
        in_rows
        if not process.aligned_holes and _will_do(in_rows, body, anchors, process)
        else freed(body, anchors, process)
    )


def freed(body: Extrusion, anchors: Sequence[Contour], process: Mems) -> Extrusion:
    """With more holes for what is not yet free, along its own edges, wherever the rules leave room."""
    import shapely

    from .hole_fitting import HoleRules, fitted_holes

    if (stuck := shapely.union_all(unreleased(body.outline, anchors, process.undercut))).is_empty:
        return body
    side, web = _side_and_web(body.depth, process)
    rules = HoleRules(process.undercut, side, web, process.least_opening(body.depth), process.least_web(body.depth))
    _check_count(stuck.area / (side + web) ** 2)
    holes = fitted_holes(without(body.outline.region, region(anchors)), stuck, rules)
    return _with(body, tuple(backwards(close(*corners)) for corners in holes.tolist()))


def _with(body: Extrusion, holes: tuple[Contour, ...]) -> Extrusion:
    return replace(body, outline=Outline(body.outline.outer, body.outline.holes + holes))


def _will_do(holed: Extrusion, body: Extrusion, anchors: Sequence[Contour], process: Mems) -> bool:
    """Whether they free all that moves, and leave no thinner web than the rules, or the body itself, has."""
    if unreleased(holed.outline, anchors, process.undercut):
        return False
    least = (1 - 1e-9) * max(process.min_feature, body.depth / process.aspect_ratio)
    return len(narrows(holed.outline.contours, least, True)) <= len(narrows(body.outline.contours, least, True))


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
    side = max(process.least_opening(depth), process.undercut)
    # The farthest point from four holes is on their diagonal.
    return side, max(process.min_feature, 1.3 * process.undercut)


def _check_count(holes: float) -> None:
    if holes > _MOST_HOLES:
        raise InputError(
            f"process.release_holes: would be more than {_MOST_HOLES} holes; raise undercut, or narrow what moves. "
            f"{IN_MILLIMETRES}"
        )


def _in_rows(body: Extrusion, anchors: Sequence[Contour], process: Mems) -> tuple[Contour, ...]:
    import shapely

    side, web = _side_and_web(body.depth, process)
    rim = max(process.min_feature, 0.6 * process.undercut)
    room = without(body.outline.polygon(), region(anchors)).buffer(-(rim + side / 2), join_style="mitre")
    stuck = shapely.union_all(unreleased(body.outline, anchors, process.undercut))
    centres = [
        centre for patch in shapely.get_parts(room) if patch.intersects(stuck) for centre in _fill(patch, side + web)
    ]
    corner = (1 + 1j) * side / 2
    return tuple(
        backwards(rectangle(centre - corner, centre + corner)) for centre in _apart(centres, side + process.min_feature)
    )


def _fill(patch: Any, pitch: float) -> list[complex]:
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
    inset = 1e-6 * pitch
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
