"""The plan for a wire, a beam or a jet: where each cut starts, where it joins its contour, and in what order."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..geometry.bodies import Profile
from ..geometry.outline import Contour, Outline, area, line_strings, trace
from ..inputs.display import significant
from .blank import Blank
from .tabs import KeepOff, Tab, hold
from .tool import Tool


@dataclass(frozen=True)
class Pass:
    """Right round a contour that has no tab."""

    contour: Contour
    start: complex  # the start hole, or a point outside the stock
    drilled: bool
    entry: complex  # where the lead-in meets the contour


@dataclass(frozen=True)
class Plan:
    """First the passes. Then a cut from each tab's start hole to the next tab, and last the tabs, in their order."""

    passes: list[Pass]
    tabs: list[Tab]
    loose: list[complex]  # a point in each piece that no tab can hold
    between: list[str]  # the side holes to drill once the part is off its stock, before the other tabs are cut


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


def stock_margin(profile: Profile, tool: Tool) -> float:
    """Material to leave around a plate, for its start holes and for clamping it."""
    low, high = profile.bounds
    return significant(max(abs(high - low) / 20, 5, 3.5 * tool.reach), 1)


def plan(blank: Blank, tool: Tool, keep_off: KeepOff, side_holes: Mapping[str, complex]) -> Plan:
    """Of the passes, those that free no neck come first, then the other closed ones, the smallest leading."""
    profile, holding = blank.profile, hold(blank, tool, keep_off, list(side_holes.values()))
    tabbed = {root.contour for tab in holding.tabs for root in tab.roots}
    plain = [contour for index, contour in enumerate(profile.contours) if index not in tabbed and not tool.dissolves]

    def turn(contour: Contour) -> tuple[bool, bool, float]:
        frees = blank.to_necks(np.array([curve.at(0.5) for curve in contour])).min() < blank.flexure / 4
        return not _closed(profile, contour), bool(frees), round(abs(area(contour)), 6)

    plain.sort(key=turn)
    between = [name for name, held in zip(side_holes, holding.held_off_stock) if held]
    return Plan([_pass(blank, contour, tool, keep_off) for contour in plain], holding.tabs, holding.loose, between)


def _pass(blank: Blank, contour: Contour, tool: Tool, keep_off: KeepOff) -> Pass:
    import shapely

    pieces = [(curve.at(share), curve.velocity(share)) for curve in contour for share in (0.5, 0.25, 0.75)]
    places, ways = np.array(pieces).T
    outward = -1j * ways / abs(ways)
    if _closed(blank.profile, contour):
        starts = np.full(len(places), _start_hole(contour))
    elif area(contour) > 0:
        starts = places + outward * tool.lead
    else:
        outside = max(trace(contour), key=lambda point: abs(point.real))
        return Pass(contour, complex(outside), False, complex(outside))
    leads = line_strings(starts, places + 0.02 * (starts - places))
    blocked = shapely.intersects(leads, blank.material)
    # A lead-in leaves a witness mark. Of those that do no harm, the shorter is the better.
    harm = np.minimum(keep_off.cost(blank, places, outward, tool.kerf), 10 - blank.to_necks(places) / blank.size)
    best = int(np.round(harm + abs(starts - places) / blank.size + 1e3 * blocked, 6).argmin())
    return Pass(contour, complex(starts[best]), True, complex(places[best]))


def cut_length(profile: Profile) -> float:
    return sum(curve.length for contour in profile.contours for curve in contour)
