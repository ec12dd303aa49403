"""The notes on a drawn part's drawing: its thinnest necks, and its holes."""

from collections import defaultdict

from ..geometry.bodies import Body, Extrusion, FreeForm
from ..geometry.dimensions import Dimension
from ..geometry.necks import necks
from .walls import SideWalls

_NOTED = 4  # that a drawing has room for


def neck_notes(body: Body) -> list[Dimension]:
    """The thinnest first. Each points at the one of its kind that is nearest the row of notes, above the part."""
    if isinstance(body, FreeForm):
        place = body.view.placement.in_plane(body.walls.neck)
        return [Dimension("thinnest wall", _rounded(body.walls.thinnest), place, critical=True)]
    assert isinstance(body, Extrusion)
    walls, notes, holes = SideWalls(body.outline), [], defaultdict(list)
    for neck in necks(body.outline)[: _NOTED - 1]:
        place, count = max(neck.places, key=_height), len(neck.places)
        notes.append(Dimension("neck", _rounded(neck.thickness), place, count=count, critical=True))
        if neck.radius and len(notes) == 1:
            sides = walls.edges[(walls.edges.distance(place) < neck.thickness) & (walls.edges.sweep < 0)]
            notes.append(Dimension("", _rounded(neck.radius), max(sides.at(0.75).tolist(), key=_height), prefix="R"))
    for hole in (hole for hole in walls.holes if hole.is_circle):
        holes[_rounded(hole.diameter)].append(hole.centre + 0.5j * hole.diameter)
    notes = notes[: _NOTED - bool(holes)]
    notes += [Dimension("", size, max(tops, key=_height), prefix="⌀", count=len(tops)) for size, tops in holes.items()]
    return notes[:_NOTED]


def _height(point: complex) -> tuple[float, float]:
    return round(point.imag, 6), point.real


def _rounded(length: float) -> float:
    return float(f"{length:.4g}")
