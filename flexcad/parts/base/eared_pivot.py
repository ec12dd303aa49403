"""What the pivots about z share for their hard stops."""

import math
from abc import abstractmethod
from collections.abc import Iterator

from ...geometry.dimensions import Dimension
from ...geometry.ears import Ear, Edge
from ...inputs.display import significant
from ...inputs.fields import default
from ...inputs.parameters import Limit
from .round_sizes import tidy
from .stops import PivotStops, Stopped, StopSize

_ROOM = 1.25  # times the narrowest slot: the gap that a longer arm is chosen for, so that its faces can be skimmed
_SLENDER = 10  # the tallest post, over its thickness


class EaredPivot(Stopped):
    """Its stops are ears on its blocks, which meet across `stop_gap` at `stop_arm` from the axis."""

    stops: PivotStops = default(None)
    stop_gap: StopSize = default(None)
    stop_arm: StopSize = default(None)

    @property
    @abstractmethod
    def _edges(self) -> tuple[Edge, Edge]:
        """Of the fixed block, and of the moving one."""

    @property
    def _shortest_edge(self) -> float:
        return min(edge.back - edge.front for edge in self._edges)

    @property
    def _least_edge(self) -> float:
        """That has room for an ear which is far stiffer than the neck, and for its fillets."""
        return tidy(max(8 * getattr(self, self.neck_key), 5.5 * self.least_gap))

    def _block_length(self, usual: float) -> float:
        return max(usual, self._least_edge) if self.stops else usual

    @property
    def _ear_thickness(self) -> float:
        edge = self._shortest_edge
        return significant(min(edge / 2.2, max(8 * getattr(self, self.neck_key), edge / 3)), 2)

    @property
    def _ear_fillet(self) -> float:
        return tidy(max(self._ear_thickness / 6, 0.55 * self.least_gap))

    @property
    def _arms(self) -> tuple[float, float]:
        """The shortest and the longest."""
        level, thickness = max(edge.level for edge in self._edges), self._ear_thickness
        return level + thickness + 3 * self._ear_fillet, level + _SLENDER * thickness

    def _arm_for(self, angle: float) -> float:
        """The shortest whose gap can be cut."""
        least, most = self._arms
        return min(tidy(max(least, _ROOM * self.least_gap / angle)), most)

    def _gap_for(self, travel: float) -> float:
        return 2 * (self.stop_arm or self._arm_for(travel)) * math.tan(travel / 2)

    @property
    def _closing(self) -> float:
        """The horns' outer corners are on one circle."""
        assert self.stop_arm
        return 2 * math.atan(self.closing_gap / 2 / self.stop_arm)

    def _stop_defaults(self) -> Iterator[tuple[str, object]]:
        if self.stops and "stop_arm" not in self.model_fields_set:
            yield "stop_arm", self._arm_for(self._wanted)
        yield from super()._stop_defaults()

    def _stop_limits(self) -> Iterator[Limit]:
        if self.stops and self.stop_arm:
            length = float(self.block_length)  # type: ignore[attr-defined]
            needed = self._least_edge + length - self._shortest_edge
            yield Limit("block_length", length, "the blocks have no room for stops", at_least=needed)
            least, most = self._arms
            yield Limit(
                "stop_arm", self.stop_arm, "the stops' ears don't clear the blocks", at_least=least, snap=least / 50
            )
            yield Limit("stop_arm", self.stop_arm, "the stops' ears are too slender", at_most=most, snap=most / 10)
            lacking = max(ear.post + ear.thickness + 1.2 * ear.fillet - ear.edge.back for ear in self.ears)
            if lacking > 0:
                reason = "the stops' ears overhang the blocks; or set stops to less"
                yield Limit("block_length", length, reason, at_least=length + 5 * lacking)  # as the ears grow with it
        yield from super()._stop_limits()

    @property
    def ears(self) -> list[Ear]:
        if not (self.stops and self.stop_arm):
            return []
        sizes = self.stop_arm, self.closing_gap, self._ear_thickness, self._ear_fillet
        return [Ear(side, edge, *sizes) for side, edge in zip((-1, 1), self._edges)]

    def _ear_dimensions(self) -> list[Dimension]:
        if not self.ears:
            return []
        ear = self.ears[0]
        back = complex(-ear.post - ear.thickness, ear.arm)
        return [
            self._gap_dimension(1j * (ear.arm - ear.thickness / 2), count=2),
            Dimension("stop_arm", ear.arm, back.real + 0j, back),
        ]
