"""The holes that are made after the cut, as a draughtsman shows them, and their table."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..geometry.bodies import Body, CutTube, Laminate, Profile
from ..geometry.curves import Arc, heading
from ..geometry.drilling import Drilling
from ..geometry.placement import Placement
from ..inputs.display import printable
from .sheet import Pen, Sheet

Holes = Mapping[str, Drilling]  # by the tag on the drawing


@dataclass(frozen=True)
class View:
    """A look at the part from the side that the placement's normal points to, drawn `shift` away."""

    placement: Placement
    shift: complex = 0j

    @classmethod
    def of(cls, profile: Profile) -> "View":
        if profile.stock:  # a tube, with z upward
            return cls(Placement((0.0, 1.0, 0.0) if profile.axes == "yz" else (1.0, 0.0, 0.0), (0.0, 0.0, 1.0)))
        return cls(profile.placement)

    def at(self, point: Sequence[float]) -> complex:
        return self.placement.in_plane(point) + self.shift

    def facing(self, hole: Drilling) -> int:
        """1 for a hole from the near face, -1 for one from the far face, and 0 for one that is seen from its side."""
        return int(-np.round(np.dot(hole.direction, self.placement.normal)))


def tagged(drillings: Sequence[Drilling]) -> dict[str, Drilling]:
    return {f"D{number}": hole for number, hole in enumerate(drillings, 1)}


def in_profile(holes: Holes, body: Body, profile: Profile) -> dict[str, Drilling]:
    """Those that belong on its drawing: for a layer, those that reach it; for a tube, all, on its first cut's."""
    if isinstance(body, CutTube):
        return dict(holes) if profile.name == body.view.name else {}
    if not isinstance(body, Laminate):
        return dict(holes)
    spans = [body.levels[index : index + 2] for index, layer in enumerate(body.layers) if layer.name == profile.name]

    def reaches(hole: Drilling) -> bool:
        low, high = sorted([hole.mouth[2], hole.at_depth(hole.drill.depth)[2]])
        spread = hole.widest / 2 * (not hole.direction[2]) - 1e-9
        return any(low - spread < top and high + spread > bottom for bottom, top in spans)

    return {tag: hole for tag, hole in holes.items() if reaches(hole)}


def alike(holes: Holes) -> list[dict[str, Drilling]]:
    groups: dict[tuple[str, str], dict[str, Drilling]] = {}
    for tag, hole in holes.items():
        groups.setdefault((hole.key, hole.callout), {})[tag] = hole
    return list(groups.values())


def listed(tags: Sequence[str]) -> str:
    """
    >>> listed(["D1", "D2", "D3", "D5"])
    'D1–D3, D5'
    """
    numbers = np.array([int(tag[1:]) for tag in tags])
    runs = np.split(np.array(tags), np.flatnonzero(np.diff(numbers) != 1) + 1)
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def callouts(holes: Holes) -> list[tuple[str, str]]:
    """The tags of each group, with what its holes are and the face that they are drilled from."""
    return [
        (listed(list(group)), f"{f'{len(group)}× ' * (len(group) > 1)}{printable(first.callout)}; from {face(first)}")
        for group in alike(holes)
        for first in list(group.values())[:1]
    ]


def face(hole: Drilling) -> str:
    axis = int(np.argmax(np.abs(hole.direction)))
    if np.count_nonzero(np.round(hole.direction, 9)) > 1:
        return "the face that looks along ({})".format(", ".join(f"{round(-way, 4) + 0.0:g}" for way in hole.direction))
    return f"{'+-'[hole.direction[axis] > 0]}{'xyz'[axis]}"


def draw_holes(sheet: Sheet, view: View, holes: Holes) -> None:
    """Holes that lie behind each other are drawn once."""
    seen = set()
    for hole in sorted(holes.values(), key=view.facing, reverse=True):
        mouth = view.at(hole.mouth)
        if (key := (hole.key, round(mouth.real, 6), round(mouth.imag, 6))) not in seen:
            seen.add(key)
            if facing := view.facing(hole):
                _end_on(sheet, hole, mouth, near=facing > 0)
            else:
                _side_on(sheet, hole, mouth, view.at(hole.at_depth(1)) - mouth)


def tag_holes(sheet: Sheet, view: View, holes: Holes) -> None:
    for tag, hole in holes.items():
        sheet.tag(tag, view.at(hole.mouth), "hole", hole.widest / 2)


def _end_on(sheet: Sheet, hole: Drilling, centre: complex, near: bool) -> None:
    """A thread is three quarters of a circle, round its drill."""
    for bore in hole.bores:
        visible = near or (hole.through and bore == hole.drill)
        sheet.rings.append(("hole" if visible else "hidden", centre, bore.diameter / 2))
    if hole.kind == "tapped":
        pen: Pen = "hole" if near or (hole.through and hole.thread_depth >= hole.drill.depth) else "hidden"
        sheet.arcs.append((pen, Arc.around(centre, centre + hole.widest / 2 * heading(80), 1.5 * math.pi)))
    sheet.centre_mark(centre, hole.widest / 2 + 0.3 * sheet.text)


def _side_on(sheet: Sheet, hole: Drilling, mouth: complex, way: complex) -> None:
    def section(diameter: float, top: float, bottom: float, floor: bool) -> None:
        left, right = (
            [mouth + way * complex(depth, side * diameter / 2) for depth in (top, bottom)] for side in (1, -1)
        )
        sheet.strokes += [("hidden", left + right[::-1])] if floor else [("hidden", left), ("hidden", right)]

    for top, bore in zip([0, *(bore.depth for bore in hole.bores)], hole.bores):
        section(bore.diameter, top, bore.depth, floor=not (hole.through and bore == hole.drill))
    if hole.kind == "tapped":
        section(hole.widest, 0, hole.thread_depth, floor=hole.thread_depth < hole.drill.depth)
    beyond = 0.4 * sheet.text
    sheet.strokes.append(("centre", [mouth - way * beyond, mouth + way * (hole.drill.depth + beyond)]))
