"""The plan for a wire: where it is threaded, where it joins each contour, and in what order."""

import math
from dataclasses import dataclass

import numpy as np

from ..geometry.bodies import Profile
from ..geometry.outline import Contour, Outline, area, line_strings, trace, xy
from ..geometry.spacing import narrows


@dataclass(frozen=True)
class Pass:
    contour: Contour
    start: complex  # the start hole, or a point outside the stock
    drilled: bool
    entry: complex  # where the lead-in meets the contour


def _closed(profile: Profile, contour: Contour) -> bool:
    """Whether the wire must be threaded into it, because it can't come in from outside."""
    return area(contour) < 0 and all(profile.touches(curve.start) for curve in contour)


def _roomiest(contour: Contour, precision: float = 1e-3) -> tuple[complex, float]:
    import shapely

    centres = {getattr(curve, "centre", None) for curve in contour}
    if len(centres) == 1 and (centre := centres.pop()) is not None:
        return centre, 2 * abs(contour[0].start - centre)
    radius = shapely.maximum_inscribed_circle(Outline(contour).polygon(), precision * abs(area(contour)) ** 0.5)
    return complex(*radius.coords[0]), 2 * radius.length


def _start_hole(contour: Contour) -> complex:
    """The roomiest place, in round figures."""
    centre, room = _roomiest(contour)
    if len({getattr(curve, "centre", curve) for curve in contour}) == 1:
        return centre
    decimals = -math.floor(math.log10(room / 20))
    return complex(round(centre.real, decimals), round(centre.imag, decimals))


def cramped_openings(profile: Profile, needed: float) -> list[tuple[float, complex]]:
    """The diameter and the centre of the largest circle in each closed opening that has less room than this."""
    closed = [contour for contour in profile.contours if _closed(profile, contour)]
    doubtful = [_roomiest(contour) for contour in closed if _roomiest(contour, precision=0.2)[1] < needed]
    return sorted(((room, centre) for centre, room in doubtful if room < needed), key=lambda hole: hole[0])


def stock_margin(profile: Profile) -> float:
    """Material to leave around a plate, for clamping it."""
    low, high = profile.bounds
    return float(f"{max(abs(high - low) / 20, 3):.1g}")


def plan(profile: Profile) -> list[Pass]:
    """Closed openings first, the smallest leading, since the part is no longer held once its outside is cut."""
    import shapely

    size = abs(np.subtract(*Outline(profile.contours[0]).bounds))
    webs = narrows(profile.contours, size / 2, material=True, turn=np.radians(10))
    # A lead-in leaves a witness mark, which must not be on or beside anything that bends.
    necks = [web for web in webs if web.width < 3 * webs[0].width]
    thin = shapely.union_all(
        [shapely.LineString([(p.real, p.imag) for p in web.run]).buffer(web.width) for web in necks]
    )

    def lead(contour: Contour) -> Pass:
        pieces = [(curve.at(share), curve.velocity(share)) for curve in contour for share in (0.5, 0.25, 0.75)]
        places, ways = np.array(pieces).T
        outward = -1j * ways / abs(ways)
        clear = shapely.distance(shapely.points(xy(places)), thin) if necks else np.ones(len(places))
        if _closed(profile, contour):
            start = _start_hole(contour)
            starts = np.full(len(places), start)
        elif area(contour) > 0:
            starts = places + outward * stock_margin(profile) / 2
        else:
            outside = max(trace(contour), key=lambda point: abs(point.real))
            return Pass(contour, complex(outside), False, complex(outside))
        leads = line_strings(starts, places + 1e-3 * (starts - places))
        blocked = shapely.intersects(leads, Outline(contour).polygon().exterior)
        # Once it is well clear, the shorter lead-in is the better.
        best = int(np.argmax(np.minimum(clear, 0.6 * clear.max()) - 1e-3 * abs(starts - places) - 1e9 * blocked))
        return Pass(contour, complex(starts[best]), True, complex(places[best]))

    return [
        lead(contour)
        for contour in sorted(profile.contours, key=lambda c: (not _closed(profile, c), round(abs(area(c)), 6)))
    ]


def cut_length(profile: Profile) -> float:
    return sum(curve.length for contour in profile.contours for curve in contour)
