"""The travel, each way, and the actuator's stroke at large deflection, where linear theory may overstate them."""

import math
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Literal

import numpy as np

from ..geometry.axes import Axis
from ..inputs.findings import Finding
from .answer import Answer
from .drive import Drive
from .snap import Snap
from .support import Support
from .travel import Obstacle, Travel, at_zero, driven_text, within_reach

_STRAIN = 0.005  # sets the range where the material gives no strength
_QUARTER = 0.999 * math.pi / 2
_NOTABLE = 0.05  # a difference from linear theory that is worth a finding


class LargeDeflection:
    def __init__(self, drive: Drive) -> None:
        self._drive, self._motion, part = drive, drive.motion, drive.part
        self._strength = part.material.yield_strength
        self._allowed = (
            self._strength / part.safety_factor if self._strength else _STRAIN * part.material.youngs_modulus
        )

    @property
    def _linear_stroke(self) -> float:
        """To the allowed stress."""
        return min(float(self._allowed / self._drive.worst.stress), self._motion.stop)

    @cached_property
    def _fold(self) -> Travel:
        return Travel(self._drive, 1.5 * self._linear_stroke, "travel", 1, points=9)

    def folded(self, linear: float) -> Answer:
        """The angle at which a fold has the stress that linear theory gives at this one."""
        fold = self._fold
        overstress = fold.stress - linear * self._drive.worst.stress
        if overstress.max() < 0 and (fold.cut_short or not fold.complete):
            return Answer(float(fold.driven[-1]), "where it is folded flat" if fold.complete else fold.end)
        return Answer(min(at_zero(fold.driven, overstress), math.pi), "at large deflection")

    @cached_property
    def _to_stress(self) -> list[Travel]:
        """Each way, to where linear theory gives the allowed stress; or to where a fold really has it."""
        stroke = float(self.folded(self._linear_stroke).value or 0) if self._motion.folds else self._linear_stroke
        return [self._to_linear_travel(Travel(self._drive, stroke, "travel", sense)) for sense in (1, -1)]

    def _to_linear_travel(self, way: Travel) -> Travel:
        """An output that lags behind linear theory is driven on, or the rest of its travel would go unchecked."""
        if self._motion.output is None or way.obstacle or way.stress[-1] > self._allowed:
            return way
        linear, moved = way.stroke * float(self._drive.gain), way.moved[-1]
        if moved >= 0.99 * linear:
            return way
        return Travel(self._drive, way.stroke * (linear / max(moved, linear / 2)) ** 1.2, "travel", way.sense)

    @cached_property
    def obstacle(self) -> Obstacle | None:
        """The nearest, either way."""
        return min(filter(None, (way.obstacle for way in self._to_stress)), key=lambda met: met.travel, default=None)

    @cached_property
    def in_use(self) -> list[Travel]:
        """Each way that it is used: as far as the actuator drives it, or else to the end of the travel."""
        if self._drive.is_driven:
            return [self._stroke(way) for way in ([self._motion.sense] if self._motion.sense else [1, -1])]
        if self.obstacle and self.obstacle.drive:
            return [Travel(self._drive, 0.999 * self.obstacle.drive, "travel", way) for way in (1, -1)]
        return self._to_stress

    def _stroke(self, sense: int) -> Travel:
        """To where the actuator's force meets the part's."""
        first = Travel(self._drive, self._drive.input_stroke, "stroke", sense)
        if not first.complete:
            return first
        stroke = at_zero(first.driven, first.effort - self._drive.effort(first.driven))
        if math.isclose(stroke, first.stroke, rel_tol=1e-3):
            return first
        return Travel(self._drive, stroke, "stroke", sense)

    @cached_property
    def plotted(self) -> Travel:
        """The way that the part works, if it has one, or else the way in which its stress rises faster."""
        ways = [way for way in self.in_use if self._motion.sense in (0, way.sense)]
        first, last = (way.stress[-1] / (way.moved[-1] or 1) for way in (ways[0], ways[-1]))
        return ways[-1] if last > first * (1 + 1e-6) else ways[0]

    @cached_property
    def support(self) -> Support:
        return Support(self._drive, self.in_use)

    @cached_property
    def snap(self) -> Snap | None:
        """The nearest, if the part snaps through within its travel."""
        unstable = {way.obstacle.drive: way for way in self._to_stress if way.obstacle}
        return next(filter(None, (Snap.of(self._drive, unstable[drive]) for drive in sorted(unstable))), None)

    @cached_property
    def travel(self) -> Answer | None:
        """To the allowed stress or an obstacle, the worse way."""
        if not self._strength or not self._drive.gain or not all(way.path for way in self._to_stress):
            return None
        reach = min(map(self._reach, self._to_stress))
        return within_reach(Answer(reach, "at large deflection, the worse way"), self.obstacle)

    def _reach(self, way: Travel) -> float:
        overstress = way.stress - self._allowed
        return at_zero(way.moved, overstress) if overstress.max() > 0 else float(way.moved[-1])

    @property
    def output_stroke(self) -> float | None:
        """The shorter, of the ways that the actuator may push."""
        if not self._drive.is_driven or not all(way.path and way.complete for way in self.in_use):
            return None
        return min((float(way.output[-1]) for way in self.in_use), key=abs)

    def findings(self) -> Iterator[Finding]:
        in_stroke = [way.obstacle for way in self.in_use if way.name == "stroke" and way.obstacle]
        yield from (obstacle.finding for obstacle in in_stroke[:1] or filter(None, [self.obstacle]))
        if self.snap:
            yield from self.snap.findings(self._strength and self._allowed)
        yield from self.support.findings()
        axis, linear = self._motion.watched.axis, within_reach(self._drive.travel(self._strength), self.obstacle)
        if self.travel and self.travel.value is not None and linear.value and not self._motion.folds:
            found, stated = float(self.travel.value), float(linear.value)
            # A travel that comes out longer does no harm, and a turn that was followed for a quarter may go on.
            if found <= stated and not (axis.turns and found > _QUARTER):
                yield from _difference("travel", found, stated, axis)
        if self.output_stroke is not None:
            yield from _difference("output_stroke", self.output_stroke, self._drive.output_stroke, axis)


class SpotCheck(LargeDeflection):
    """For a costly solver, which solves only the end of each way. Those are the engine's, if the part has one."""

    def __init__(self, drive: Drive, engine: LargeDeflection | None, reached: Callable[[], list[float]]) -> None:
        """`reached` gives how far each load drives the part. A travel that those cover needs no solving again."""
        super().__init__(drive)
        self._engine, self._reached = engine, reached

    @cached_property
    def in_use(self) -> list[Travel]:
        name: Literal["travel", "stroke"] = "stroke" if self._drive.is_driven else "travel"
        strokes = dict.fromkeys((1, -1), self._drive.input_stroke if self._drive.is_driven else self._linear_stroke)
        reached = self._reached()
        if self._engine:
            ways = self._engine.in_use
            if len(ways) == 2 and _are_alike(*ways):
                ways, reached = ways[:1], [abs(each) for each in reached]
            strokes = {way.sense: float(way.driven[-1]) for way in ways}
        covered = all(any(sense * each >= stroke for each in reached) for sense, stroke in strokes.items())
        return [Travel(self._drive, stroke, name, sense, points=1 - covered) for sense, stroke in strokes.items()]

    @property
    def _to_stress(self) -> list[Travel]:
        return self.in_use

    @property
    def snap(self) -> None:
        return None

    @cached_property
    def travel(self) -> Answer | None:
        """On the parabola that starts as linear theory does, and passes through the one point."""
        obstacle = self._engine.obstacle if self._engine else None
        if self._drive.is_driven or obstacle or not self._strength or not self._followed:
            return None
        reaches = []
        for way in self.in_use:
            share, start = np.linspace(0, 1.5, 151), np.multiply(way.linear_slopes, way.stroke)
            stress, output = (
                share * (start[index] + share * (values[-1] - start[index]))
                for index, values in ((1, way.stress), (2, way.output))
            )
            reaches.append(min(at_zero(abs(output), stress - self._allowed), abs(output[-1])))
        most = math.pi if self._motion.folds else min(self._motion.stop, self._linear_stroke * float(self._drive.gain))
        return Answer(min(*reaches, most), "at large deflection, the worse way")

    @property
    def _followed(self) -> bool:
        return all(way.path and way.complete for way in self.in_use)

    @property
    def output_stroke(self) -> float | None:
        if not self._drive.is_driven or not self._followed:
            return None
        return min((at_zero(way.output, way.effort - self._drive.effort(way.driven)) for way in self.in_use), key=abs)


def _are_alike(first: Travel, second: Travel) -> bool:
    """Whether one is the other's mirror image."""
    ends = [[series.values[-1] for series in way.curves.values()] for way in (first, second)]
    return np.allclose(ends[0], ends[1], rtol=1e-3, atol=0)


def _difference(name: str, found: float, linear: float, axis: Axis) -> Iterator[Finding]:
    if linear and abs(found / linear - 1) > _NOTABLE:
        message = (
            f"At large deflection the {name.replace('_', ' ')} is {driven_text(found, axis)}, where linear theory "
            f"gives about {driven_text(linear, axis)}. Design with nonlinear_{name}."
        )
        yield Finding("warning", "nonlinear", message, measured=found, limit=linear)
