"""The views that stand to the left of a profile: a plate's edge, and a tube's ends."""

import numpy as np

from ..geometry.bodies import CutTube
from ..geometry.curves import Line
from ..geometry.outline import rectangle
from ..geometry.placement import Placement, to_point
from ..inputs.display import Display
from .drilled_holes import Holes, View, draw_holes, tag_holes
from .sheet import Label, Sheet


def edge_view(sheet: Sheet, thickness: str, holes: Holes) -> None:
    """Seen from the left, in third-angle projection. So datum A, the far face, is on its left."""
    profile, placement = sheet.profile, sheet.profile.placement
    bottom, top = sheet.low.imag, sheet.high.imag
    right = sheet.left_of_all(bottom - 4 * sheet.text, top) - 2 * sheet.text
    low, high = complex(right - profile.height, bottom), complex(right, top)
    sheet.trace("view", rectangle(low, high))
    view = View(Placement(to_point(placement.normal), placement.up), (low + high).real / 2 - placement.level)
    draw_holes(sheet, view, holes)
    sheet.dimension_below(low, complex(right, bottom), thickness)
    sheet.flag("A", Line(complex(low.real, top), low))


def end_views(sheet: Sheet, tube: CutTube, holes: Holes, show: Display) -> None:
    """Each end that has holes, seen from outside with x to the right. The upper end's is the upper."""
    views = {sense: View(Placement(up=(0.0, float(sense), 0.0))) for sense in (1, -1)}
    ends = {sense: {tag: hole for tag, hole in holes.items() if view.facing(hole) > 0} for sense, view in views.items()}
    ends = {sense: own for sense, own in ends.items() if own}
    reach = tube.outer_radius + 3 * sheet.text
    across = sheet.left_of_all(-len(ends) * reach, len(ends) * reach) - max(reach, 8 * sheet.text)
    for sense, own in ends.items():
        centre = complex(across, sense * reach * (len(ends) - 1))
        view, sign = View(views[sense].placement, centre), "+" if sense > 0 else "-"
        sheet.rings += [("view", centre, radius) for radius in (tube.outer_radius, tube.inner_radius)]
        arm = tube.outer_radius + 0.5 * sheet.text
        sheet.centre_mark(centre, arm)
        draw_holes(sheet, view, own)
        radii, counts = np.unique(
            [round(abs(view.at(hole.mouth) - centre), 6) for hole in own.values()], return_counts=True
        )
        circles = radii[counts > 1].tolist()
        sheet.rings += [("centre", centre, radius) for radius in circles]
        lines = [f"end {sign}z: x right, y {'up' if sense > 0 else 'down'}"]
        lines += [f"bolt circle {', '.join(f'⌀{show.drawn(round(2 * radius, 4))}' for radius in circles)}"] * bool(
            circles
        )
        for row, line in enumerate(lines):
            sheet.labels.append(Label(line, centre - 1j * (arm + sheet.text * (1.3 + 1.4 * row)), "view"))
        tag_holes(sheet, view, own)
