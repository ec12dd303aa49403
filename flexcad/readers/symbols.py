"""Circles and arcs that a draughtsman draws about holes, and that nobody cuts."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..geometry.arc_fits import Row
from ..geometry.curves import arc_centre
from ..geometry.outline import xy

_THREAD_SWEEP = math.radians(240), math.radians(320)
_THREAD_RATIO = 1.4  # the most that a thread's diameter is, over its drill's
_ON = 2e-3  # of a radius
_MOST = 5_000  # circles, past which no bolt circle is looked for


class Round(NamedTuple):
    centre: complex
    radius: float
    sweep: float

    @classmethod
    def of(cls, rows: Sequence[Row]) -> "Round":
        """Of the pieces of one arc or circle."""
        start, end, sweep = rows[0]
        centre = arc_centre(start, end, sweep)
        return cls(centre, abs(start - centre), abs(sum(row[2] for row in rows)))


def symbols(rounds: Sequence[Round]) -> dict[int, str]:
    """What each of them that is a symbol stands for."""
    from scipy.spatial import KDTree

    circles = [each for each in rounds if each.sweep > 0.999 * math.tau]
    if not circles:
        return {}
    centres, radii = np.array([each.centre for each in circles]), np.array([each.radius for each in circles])
    tree, found = KDTree(xy(centres)), dict[int, str]()
    for index, (centre, radius, sweep) in enumerate(rounds):
        if _THREAD_SWEEP[0] < sweep < _THREAD_SWEEP[1]:
            ratios = radius / radii[tree.query_ball_point([centre.real, centre.imag], _ON * radius)]
            found |= {index: "thread symbol"} if ((ratios > 1) & (ratios < _THREAD_RATIO)).any() else {}
        elif sweep > 0.999 * math.tau and len(circles) < _MOST:
            on_it = (abs(abs(centres - centre) - radius) < _ON * radius) & (radii < radius / 2)
            found |= {index: "bolt circle"} if len(np.unique(centres[on_it].round(6))) > 2 else {}
    return found
