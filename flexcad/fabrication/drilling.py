"""Places a spec's mounting holes on a body, and refuses those that don't fit. The allowances are typical ones."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, product

import numpy as np

from ..geometry.drilling import Bore, Drilling
from ..geometry.placement import Placement, to_point
from ..inputs.arrays import Array
from ..inputs.errors import InputError
from ..inputs.mounting import DOWELS, MOST_HOLES, Mounting
from ..inputs.parameters import rounded_inward
from ..inputs.threads import THREADS, to_thread
from .stock import Run, Stock

_WALL = 0.25  # of the screw or the dowel, that is left around its hole
_UNDER_HEAD = 1 / 3  # of the screw, that is left under a counterbore
_ENGAGED = 3  # pitches, that hold a screw
_RUNOUT = 3  # pitches, that a drill goes past the full thread
_POINT = 0.3  # of a drill's diameter: its 118° point, which the solid leaves out
_SLACK = 1e-4  # of a limit, since arcs are measured as polygons


@dataclass(frozen=True)
class _Size:
    """A kind of hole at one size."""

    kind: str
    size: str | float

    @property
    def name(self) -> str:
        return self.size if isinstance(self.size, str) else f"⌀{self.size:g}"

    @property
    def nominal(self) -> float:
        return to_thread(self.size).diameter if isinstance(self.size, str) else self.size

    @property
    def drill(self) -> float:
        if self.kind == "dowel":
            return self.nominal
        return to_thread(self.size).tap_drill if self.kind == "tapped" else to_thread(self.size).clearance

    @property
    def widest(self) -> float:
        return to_thread(self.size).counterbore if self.kind == "counterbored" else max(self.drill, self.nominal)

    @property
    def room(self) -> float:
        """From its axis to any edge."""
        return self.widest / 2 + _WALL * self.nominal

    @property
    def pitch(self) -> float:
        """Zero unless it is tapped."""
        return to_thread(self.size).pitch if self.kind == "tapped" else 0.0

    @property
    def shortest(self) -> float:
        """Of the material along it."""
        if self.kind == "counterbored":
            return to_thread(self.size).head_depth + _UNDER_HEAD * self.nominal
        return _ENGAGED * self.pitch

    def or_smaller(self, room: float = math.inf, length: float = math.inf) -> str:
        """As one more cure, the largest coarse size that has enough with these."""
        sizes = DOWELS if self.kind == "dowel" else [name for name in THREADS if name[0] == "M" and "x" not in name]
        fitting = [each for size in sizes if (each := _Size(self.kind, size)).room <= room and each.shortest <= length]
        return f", or choose size {fitting[-1].name} or smaller" if fitting else ""


def drillings(stock: Stock, tables: Mapping[str, Mounting]) -> tuple[Drilling, ...]:
    """`tables` are by their keys in the spec."""
    if (count := sum(len(table.offsets) * max(len(table.at), 1) for table in tables.values())) > MOST_HOLES:
        raise InputError(f"mounting: there are {count} holes, and the limit is {MOST_HOLES}")
    placed = []
    for key, table in tables.items():
        try:
            placed += [_drilled(stock, key, table, *axis) for axis in axes(table, stock.top)]
        except InputError as error:
            raise InputError(f"{key}.{error}" if key.endswith("]") else f"{key}: {_unkeyed(error)}") from None
    _check_apart(placed, {key: _Size(table.kind, table.size) for key, table in tables.items()})
    return tuple(placed)


def _unkeyed(error: InputError) -> str:
    """A part's own holes have no table whose keys the user could change."""
    return str(error).partition(": ")[2]


def axes(table: Mounting, top: Array) -> Iterator[tuple[Array, Array]]:
    """A point on each hole's axis, and the way that it is drilled. `top` is the way that the usual face looks."""
    outward = np.eye(3)["xyz".index(table.face[1])] * int(f"{table.face[0]}1") if table.face else top
    right, up, _ = Placement.across(outward, np.zeros(3)).axes
    for point, offset in product(table.at or [(0.0, 0.0)], table.offsets):
        yield np.array([*point, 0.0][:3]) + offset.real * right + offset.imag * up, 0.0 - outward


def _at(point: Sequence[float] | Array, inward: Sequence[float] | Array) -> str:
    shown = point[:2] if abs(inward[2]) == 1 else point
    return f"({', '.join(f'{round(place, 4) + 0.0:g}' for place in shown)})"


def _drilled(stock: Stock, key: str, table: Mounting, point: Array, inward: Array) -> Drilling:
    size, moved = _Size(table.kind, table.size), "circle" if table.circle else "at"
    hole = f"the {table.kind} {size.name} hole at {_at(point, inward)}"
    if not (run := stock.run(point, inward, size.room)):
        raise InputError(f"{moved}: {hole} misses the material; its centre must be {size.room:g} mm or more inside")
    depth = _drill_depth(size, table.depth, run, hole)
    wall = stock.wall(run.mouth, inward, depth)
    if wall.distance < size.room * (1 - _SLACK):
        fault = "breaks into" if wall.distance < size.widest / 2 else "leaves too thin a wall to"
        raise InputError(
            f"{moved}: {hole} {fault} {wall.name} at {_at(wall.place, inward)}; its centre must be at least "
            f"{size.room:g} mm from there, not {wall.distance:.4g}. Move it, or give it more material"
            f"{size.or_smaller(room=wall.distance)}"
        )
    ends = [(run.mouth, -inward, size.widest), (run.mouth + depth * inward, inward, size.drill)]
    for (end, outward, diameter), verb in zip(ends[: 1 if table.depth else 2], ("starts", "comes out")):
        if not stock.is_flat(end, outward, diameter / 2):
            raise InputError(
                f"{moved}: {hole} {verb} at {_at(end, inward)}, where it needs a flat face at least {diameter:g} mm "
                "across, square to it; move it"
            )
    head = [Bore(size.widest, to_thread(size.size).head_depth)] if table.kind == "counterbored" else []
    return Drilling(
        key,
        table.kind,
        _callout(size, table.depth, depth),
        to_point(run.mouth.round(12)),
        to_point(inward),
        (*head, Bore(size.drill, round(depth, 12))),
        through=not table.depth,
        widest=size.widest,
        port=table.port,
        thread_depth=(table.depth or depth) if size.pitch else 0.0,
    )


def _drill_depth(size: _Size, asked: float | None, run: Run, hole: str) -> float:
    """`asked` is the depth of a blind dowel hole, or of a blind hole's full thread."""
    what = "thread" if size.kind == "tapped" else "head"
    if not asked:
        if not run.may_break_out:
            raise InputError(
                f"kind: {hole} would break into a cut, {run.length:.4g} mm down; make it tapped or dowel, with a depth"
            )
        if run.length < size.shortest * (1 - _SLACK):
            raise InputError(
                f"size: {hole} needs at least {size.shortest:.4g} mm of material for its {what}, and has "
                f"{run.length:.4g}; make the part thicker there{size.or_smaller(length=run.length)}"
            )
        return run.length
    if asked < size.shortest:
        raise InputError(f"depth: must be at least {size.shortest:g} mm, not {asked:g}, or the thread of {hole} strips")
    runout = math.ceil(2 * _RUNOUT * size.pitch) / 2
    below = runout + _POINT * size.drill + _WALL * size.nominal
    if asked + below > run.length * (1 + _SLACK):
        cure = ", or drop depth to go right through" if run.may_break_out else ""
        most = run.length - below
        limit = f"must be at most {rounded_inward(most, 'most'):g} mm, not {asked:g}, or " * (most >= size.shortest)
        raise InputError(
            f"depth: {limit}the drill of {hole} breaks {'out' if run.may_break_out else 'into a cut'}; it needs "
            f"{asked + below:.4g} mm of material and has {run.length:.4g}. Make the part longer there{cure}"
        )
    return asked + runout


def _callout(size: _Size, asked: float | None, depth: float) -> str:
    reach = f", {depth:g} deep" if asked else " through"
    if size.kind == "dowel":
        return f"⌀{size.drill:g} H7{reach}, reamed for a dowel"
    thread = to_thread(size.size)
    if size.kind == "tapped":
        return f"{thread.designation}{f', {asked:g} deep' if asked else reach}; drill ⌀{size.drill:g}{reach}"
    head = f"; counterbore ⌀{thread.counterbore:g}, {thread.head_depth:g} deep" * (size.kind == "counterbored")
    return f"⌀{size.drill:g} through, for {thread.name.partition('x')[0]}{head}"


def _check_apart(holes: Sequence[Drilling], sizes: Mapping[str, _Size]) -> None:
    for first, second in combinations(holes, 2):
        wall = _WALL * min(sizes[first.key].nominal, sizes[second.key].nominal)
        for one, other in product(_envelopes(first), _envelopes(second)):
            if shortfall := _too_near(first, one, second, other, wall):
                apart, needed = shortfall
                fault = "breaks into" if apart < needed - wall else "leaves too thin a wall to"
                raise InputError(
                    f"{second.key}: the hole at {_at(second.mouth, second.direction)} {fault} the one of {first.key} "
                    f"at {_at(first.mouth, first.direction)}; their axes must be at least {needed:.4g} mm apart, not "
                    f"{apart:.4g}. Move one, or choose a smaller size"
                )


def _envelopes(hole: Drilling) -> list[Bore]:
    """With the crests of its thread, and its drill's point."""
    *head, (diameter, depth) = hole.bores
    return [*head, Bore(diameter if head else hole.widest, depth + (0 if hole.through else _POINT * diameter))]


def _too_near(first: Drilling, one: Bore, second: Drilling, other: Bore, wall: float) -> tuple[float, float] | None:
    """How far apart the axes of two bores are, and must be. They are parallel, or square to each other."""
    between, ways = np.subtract(second.mouth, first.mouth), np.array([first.direction, second.direction])
    radii, cosine = (np.array([one.diameter, other.diameter]) + wall) / 2, round(ways[0] @ ways[1])
    if cosine:
        along = between @ ways[0]
        low, high = sorted([along, along + cosine * other.depth])
        apart = float(np.linalg.norm(between - along * ways[0]))
        needed = radii.sum() * (low < one.depth + wall and high > -wall)
    else:
        # Each reaches the other with a chord of its circle, which is shorter where the other stops short of its axis.
        stations = np.array([-between @ ways[1], between @ ways[0]])
        short = abs(stations - np.clip(stations, 0, [other.depth, one.depth]))
        apart = abs(float(between @ np.cross(*ways)))
        needed = np.sqrt(radii**2 - short**2).sum() if (short < radii).all() else 0
    return (apart, float(needed)) if apart < needed * (1 - _SLACK) else None
