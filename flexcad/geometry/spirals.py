"""Slots that wind inward about the origin, anticlockwise, as tangent circular arcs."""

import cmath
import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from .curves import Arc, heading
from .isometry import Isometry
from .outline import Contour, backwards

_CORNERS = 6  # at least, of the polygon that a spiral is drawn from
_SLIVER = 0.02  # of a whole arc: less than this at the end is added to the arc before


def spiral(radius: float, pitch: float, starts: int, sweep: float) -> list[Arc]:
    """The involute of a regular polygon, from this distance from the origin, until it has turned through `sweep`.

    Its `starts` copies about the origin have the same centres, so each is exactly `pitch` from the next.
    """
    corners = starts * math.ceil(_CORNERS / starts)
    turn, side = math.tau / corners, starts * pitch / corners
    centre = side / 2 * (1 - 1j / math.tan(turn / 2))
    string = math.sqrt(max(radius**2 - centre.imag**2, 0)) - centre.real
    cuts = [index * turn for index in range(max(math.ceil(sweep / turn - _SLIVER), 1))]
    return [
        Arc(centre * cmath.rect(1, first), left, 1j * left, first, last)
        for index, (first, last) in enumerate(pairwise([*cuts, sweep]))
        for left in [string - index * side]
    ]


def longest_spiral(radius: float, pitch: float, starts: int) -> float:
    """The sweep at which its radius of curvature is down to about `pitch`, and its copies start to crowd."""
    base = starts * pitch / math.tau
    return (math.sqrt(max(radius**2 - base**2, 0)) - pitch) / base


def step_angle(radius: float, pitch: float) -> float:
    """About the origin, that the step in `stepped` takes."""
    return 2 * math.asin(math.sqrt(0.75 * pitch**2 / (radius * (radius - pitch))))


def stepped(radius: float, pitch: float, sweep: float) -> list[Arc]:
    """A circle that steps in by `pitch` half way through its `sweep`, in an S whose bends have that radius."""
    run, inner = (sweep - step_angle(radius, pitch)) / 2, radius - pitch
    first, last = Arc.around(0j, radius, run), Arc.around(0j, cmath.rect(inner, sweep - run), run)
    joint = (first.end * inner / radius + last.start * radius / inner) / 2  # midway between the bends' centres
    bend = Arc.tangent(first.end, first.velocity(1.0), joint)
    return [first, bend, Arc.tangent(joint, bend.velocity(1.0), last.start), last]


def up_to(arcs: Iterable[Arc], sweep: float) -> Iterator[Arc]:
    """The start of a line that turns left, until it has turned so far."""
    for arc in arcs:
        if sweep < (1 + _SLIVER) * arc.sweep:
            yield arc.between(0, sweep / arc.sweep)
            return
        yield arc
        sweep -= arc.sweep


def beside(arcs: Iterable[Arc], distance: float) -> list[Arc]:
    """The parallel line, so far to the left."""
    return [arc.beside(distance) for arc in arcs]


def copies(arcs: Sequence[Arc], count: int) -> list[list[Arc]]:
    """Evenly spaced about the origin."""
    turns = (Isometry(heading(360 * index / count)) for index in range(count))
    return [[arc.mapped(turn) for arc in arcs] for turn in turns]


def slot(middle: list[Arc], width: float) -> Contour:
    """Along this line, with round ends."""
    right, left = beside(middle, -width / 2), backwards(beside(middle, width / 2))
    far, near = Arc.around(middle[-1].end, right[-1].end, math.pi), Arc.around(middle[0].start, left[-1].end, math.pi)
    return *right, far, *left, near
