"""How well a part still supports its port as it moves: its stiffness along each axis, and its parasitic frequency."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from ..geometry.axes import Axis
from ..geometry.ports import Freedom, freedoms
from ..inputs.arrays import Array
from ..inputs.findings import Finding
from ..mechanics.solver import Path
from .drive import Drive
from .travel import Series, Travel, is_smooth, stiffness_unit

FREQUENCY = "parasitic_frequency"
_PLAIN = 5e-3  # the fourth difference of a compliance, up to which it is interpolated within about 0.1%
_NOTABLE = 0.5  # of a stiffness at rest: to be left with less is worth a finding


def stiffness_name(axis: Axis) -> str:
    return f"stiffness_{axis.label}"


class Support:
    """Of the watched port, at its origin and along the fixed axes. Every input is locked where it has come to."""

    def __init__(self, drive: Drive, ways: Sequence[Travel]) -> None:
        self._motion, self._ways = drive.motion, sorted(ways, key=lambda way: way.sense)
        self._locked = [held for motion in drive.part.motions for held in (motion.drive, *motion.guides)]

    @cached_property
    def curves(self) -> dict[str, Series]:
        """From one end of the travel to the other. The first is the abscissa. There are none without a path."""
        rows = {
            way.sense * driven + 0.0: row
            for way in self._ways
            if way.path
            for driven, row in zip(way.driven.tolist(), self._along(way))
        }
        if not rows:
            return {}
        places = sorted(rows)
        *stiffnesses, frequencies = np.array([rows[place] for place in places]).T
        name, along = next(iter(self._ways[0].curves.items()))
        curves = {name: Series(np.array(places), along.unit)}
        curves |= {
            stiffness_name(axis): Series(values, stiffness_unit(axis)) for axis, values in zip(Axis, stiffnesses)
        }
        return curves | ({FREQUENCY: Series(frequencies, "Hz")} if np.isfinite(frequencies).all() else {})

    def _along(self, way: Travel) -> Array:
        """(point, 7): the six stiffnesses and the frequency, or NaN for that."""
        solved = self._on(way.path)
        if not way.is_interpolated or is_smooth(np.nan_to_num(solved)):
            return way.at_each_point(solved)
        # A stiffness that falls steeply may have a compliance that is a plain parabola.
        powers = np.array([1 if is_smooth(column) else -1 for column in np.nan_to_num(solved).T])
        if (solved[:, powers < 0] > 0).all() and is_smooth(np.nan_to_num(solved**powers), _PLAIN):
            return np.asarray(way.at_each_point(solved**powers) ** powers)
        return self._on(way.in_full())

    def _on(self, path: Path | None) -> Array:
        assert path
        rows, watched = [], freedoms(self._motion.watched.port)
        for tangent in (path.tangent(index, self._locked) for index in range(len(path.shares))):
            rows.append([*(tangent.stiffness(each, self._locked) for each in watched), tangent.frequency or np.nan])
        return np.array(rows)

    def least(self, name: str) -> float | None:
        return float(self.curves[name].values.min()) if name in self.curves else None

    @cached_property
    def kept(self) -> dict[Axis, float]:
        """For each axis that is not an input's, the least share of its stiffness at rest that is left."""
        if not self.curves:
            return {}
        rest = abs(next(iter(self.curves.values())).values).argmin()
        supporting = [axis for axis in Axis if Freedom(self._motion.watched.port, axis) not in self._locked]
        return {
            axis: float(values.min() / values[rest])
            for axis in supporting
            for values in [self.curves[stiffness_name(axis)].values]
        }

    def findings(self) -> Iterator[Finding]:
        """Not for a pivot, whose port turns away from the axes that its stiffness at rest was along."""
        lost = {axis: share for axis, share in self.kept.items() if share < _NOTABLE}
        if lost and not self._motion.watched.axis.turns:
            listed = ", ".join(f"{axis.label} to {100 * share:.2g}%" for axis, share in lost.items())
            message = (
                f"Over the travel the support stiffness falls from its value at rest: {listed}. "
                f"Design with least_{stiffness_name(next(iter(lost)))} and its like."
            )
            yield Finding("note", "support", message, measured=min(lost.values()), limit=_NOTABLE)
