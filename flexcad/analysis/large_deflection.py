"""The travel, each way, and the actuator's stroke at large deflection, where linear theory may overstate them."""

import math
from collections.abc import Iterator
from functools import cached_property

from ..geometry.axes import Axis
from ..geometry.motion import FOLDED_FLAT
from ..inputs.display import words
from ..inputs.findings import Finding, Level
from .answer import Answer
from .drive import Drive
from .fatigue import cyclic_strength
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
        """To the allowed stress, or to a hard stop."""
        return min(float(self._allowed / self._drive.worst.stress), self._motion.stop / float(self._drive.gain or 1))

    @cached_property
    def _fold(self) -> Travel:
        return Travel(self._drive, 1.5 * self._linear_stroke, "travel", 1, points=9)

    def folded(self, linear: float) -> Answer:
        """The angle at which a fold has the stress that linear theory gives at this one."""
        fold = self._fold
        overstress = fold.stress - linear * self._drive.worst.stress
        if overstress.max() < 0 and (fold.cut_short or not fold.complete):
            angle, note = float(fold.driven[-1]), "where it is folded flat" if fold.complete else fold.end
        else:
            angle, note = min(at_zero(fold.driven, overstress), FOLDED_FLAT), "at large deflection"
        return Answer(angle, note) if angle < self._motion.stop else Answer(self._motion.stop, "where the slots close")

    @cached_property
    def _meant_snap(self) -> Snap | None:
        return Snap.as_meant(self._drive)

    @cached_property
    def _to_stress(self) -> list[Travel]:
        """Each way, to where linear theory gives the allowed stress; or to where a fold really has it."""
        if self._meant_snap:
            return [self._meant_snap.way]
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
        if self._meant_snap:
            if self.obstacle and self.obstacle.drive < self._linear_stroke:
                return [self._meant_snap.way.until(self.obstacle.drive)]
            # It is overstressed before it snaps.
            return [Travel(self._drive, self._linear_stroke, "travel", self._motion.sense)]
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
        if self._meant_snap:
            return self._meant_snap
        unstable = {way.obstacle.drive: way for way in self._to_stress if way.obstacle}
        return next(filter(None, (Snap.of(self._drive, unstable[drive]) for drive in sorted(unstable))), None)

    @cached_property
    def travel(self) -> Answer | None:
        """To the allowed stress or an obstacle, the worse way."""
        if not self._strength or not self._drive.gain or not all(way.path for way in self._to_stress):
            return None
        reach = min(map(self._reach, self._to_stress))
        return within_reach(self._reached(reach), self.obstacle)

    def _reached(self, reach: float) -> Answer:
        ends = [float(way.moved[-1]) for way in self._to_stress if way.cut_short and not self._motion.folds]
        unfinished = any(math.isclose(reach, end) for end in ends)
        return Answer(
            reach, "at least; it is followed no further" if unfinished else "at large deflection, the worse way"
        )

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
        for obstacle in in_stroke[:1] or filter(None, [self.obstacle]):
            if not (self._meant_snap and obstacle.finding.rule == "stability"):
                yield obstacle.finding
        if self._motion.snaps and not self.snap:
            yield Finding("warning", "snap-through", "The part does not snap through, and has no second position.")
        if self.snap:
            part = self._drive.part
            cyclic = cyclic_strength(part, 0.0, one_way=True)
            yield from self.snap.findings(self._strength and self._allowed, cyclic and cyclic / part.safety_factor)
        yield from self.support.findings()
        axis, linear = self._motion.watched.axis, within_reach(self._drive.travel(self._strength), self.obstacle)
        if self.travel and self.travel.value is not None and linear.value and not self._motion.folds:
            found, stated = float(self.travel.value), float(linear.value)
            # A travel that comes out longer does no harm, and a turn that was followed for a quarter may go on.
            if found <= stated and not (axis.turns and found > _QUARTER):
                unreached = self.output_stroke is not None and abs(self.output_stroke) < found
                yield from _difference("travel", found, stated, axis, "note" if unreached else "warning")
        if self.output_stroke is not None:
            yield from _difference("output_stroke", self.output_stroke, self._drive.output_stroke, axis)


def _difference(name: str, found: float, linear: float, axis: Axis, level: Level = "warning") -> Iterator[Finding]:
    if linear and abs(found / linear - 1) > _NOTABLE:
        message = (
            f"At large deflection the {words(name)} is {driven_text(found, axis)}, where linear theory "
            f"gives about {driven_text(linear, axis)}. Design with nonlinear_{name}."
        )
        yield Finding(level, "nonlinear", message, measured=found, limit=linear)
