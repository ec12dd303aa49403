"""The travel at large deflection for a costly solver, which solves only the end of each way."""

from collections.abc import Callable
from functools import cached_property
from typing import Literal

import numpy as np

from ..geometry.motion import FOLDED_FLAT
from ..inputs.arrays import Array
from .answer import Answer
from .drive import Drive
from .large_deflection import LargeDeflection
from .travel import Travel, at_zero

_SHARES = np.linspace(0, 1.5, 151)  # of the stroke that was solved, over which its curves are estimated


class SpotCheck(LargeDeflection):
    """The ways are the engine's, if the part has one."""

    def __init__(self, drive: Drive, engine: LargeDeflection | None, led_to: Callable[[], list[float]]) -> None:
        """`led_to` gives how far each load drives the part. A travel that those cover needs no solving again."""
        super().__init__(drive)
        self._engine, self._led_to = engine, led_to

    @cached_property
    def in_use(self) -> list[Travel]:
        drive, led_to = self._drive, self._led_to()
        name: Literal["travel", "stroke"] = "stroke" if drive.is_driven else "travel"
        strokes = dict.fromkeys((1, -1), drive.input_stroke if drive.is_driven else self._linear_stroke)
        if self._engine:
            ways = self._engine.in_use
            if len(ways) == 2 and _are_alike(*ways):
                ways, led_to = ways[:1], [abs(each) for each in led_to]
            strokes = {way.sense: float(way.driven[-1]) for way in ways}
        covered = all(any(sense * each >= stroke for each in led_to) for sense, stroke in strokes.items())
        return [Travel(drive, stroke, name, sense, points=0 if covered else 1) for sense, stroke in strokes.items()]

    @property
    def _to_stress(self) -> list[Travel]:
        return self.in_use

    @property
    def snap(self) -> None:
        return None

    @property
    def _followed(self) -> bool:
        return all(way.path and way.complete for way in self.in_use)

    @cached_property
    def travel(self) -> Answer | None:
        obstructed = self._engine and self._engine.obstacle
        if self._drive.is_driven or obstructed or not self._strength or not self._followed:
            return None
        linear = min(self._motion.stop, self._linear_stroke * float(self._drive.gain))
        reaches = [FOLDED_FLAT if self._motion.folds else linear]
        for way in self.in_use:
            _, stress_slope, output_slope = way.linear_slopes
            moved = abs(_parabola(output_slope * way.stroke, way.output[-1]))
            overstress = _parabola(stress_slope * way.stroke, way.stress[-1]) - self._allowed
            reaches.append(min(at_zero(moved, overstress), moved[-1] if self._motion.folds else way.moved[-1]))
        return self._reached(min(reaches))

    @property
    def output_stroke(self) -> float | None:
        if not self._drive.is_driven or not self._followed:
            return None
        return min((at_zero(way.output, way.effort - self._drive.effort(way.driven)) for way in self.in_use), key=abs)


def _parabola(linear: float, solved: float) -> Array:
    """The curve that starts as linear theory does, from its value and the true one at the end of the stroke."""
    return _SHARES * (linear + _SHARES * (solved - linear))


def _are_alike(first: Travel, second: Travel) -> bool:
    """Whether one is the other's mirror image."""
    ends = [[series.values[-1] for series in way.curves.values()] for way in (first, second)]
    return np.allclose(ends[0], ends[1], rtol=1e-3, atol=0)
