"""Where two of an extrusion's side walls first meet, by linear theory."""

from typing import NamedTuple

from ..geometry.bodies import Extrusion
from ..geometry.outline import line_strings
from ..inputs.arrays import Array
from .problem import Surface

_STEPS, _HALVINGS = 8, 10
_APART = 1e-6  # of the part's size: stretches of wall that start nearer to each other are neighbours


class Touch(NamedTuple):
    share: float  # the last of the loads that is still clear
    place: complex  # at rest, in the extrusion's plane


def first_touch(surface: Surface, body: Extrusion, loads: Array) -> Touch | None:
    """Under a growing share of these loads. Walls that have parted by the depth pass over each other."""
    import shapely

    assert surface.walls is not None
    rest = body.placement.to_local(surface.points[surface.walls]).mean(axis=0)  # (stretch, end, 3)
    moved = (surface.displacement[surface.walls] @ loads) @ body.placement.axes.T  # (face, stretch, end, 3)
    flat, shifts = rest[..., :2] @ [1, 1j], moved[..., :2] @ [1, 1j]
    at_rest, heights = line_strings(*flat.T), moved[..., 2].mean(axis=(0, 2))

    def touching(share: float) -> complex | None:
        for shift in shifts:
            stretches = line_strings(*(flat + share * shift).T)
            one, other = shapely.STRtree(stretches).query(stretches, "crosses")
            level = share * abs(heights[one] - heights[other]) < body.depth
            met = one[level & ~shapely.dwithin(at_rest[one], at_rest[other], _APART * max(body.span))]
            if len(met):
                return complex(flat[met[0]].mean())
        return None

    for step in range(_STEPS):
        clear, touched = step / _STEPS, (step + 1) / _STEPS
        if (place := touching(touched)) is not None:
            for _ in range(_HALVINGS):
                found = touching(middle := (clear + touched) / 2)
                clear, touched, place = (middle, touched, place) if found is None else (clear, middle, found)
            return Touch(clear or touched / 2, place)
    return None
