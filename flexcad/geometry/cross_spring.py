"""The windows and slots that one wire pass cuts around a cross-spring pivot."""

import cmath
import math
from dataclasses import dataclass

import numpy as np

from ..inputs.arrays import Array
from .curves import Arc, Curve
from .outline import Contour, backwards, close, mapped


@dataclass(frozen=True)
class Pivot:
    """Leaves across a round window, seen along the axis, with z upward and the pivot at the origin.

    From each side of the window a slot runs level to `shoulder`, steps down by `step`, and runs out to `reach`.
    """

    radius: float
    thickness: float
    angle: float  # of each leaf from z, in radians
    fillet: float
    slot: float
    shoulder: float
    step: float
    reach: float

    @property
    def root(self) -> float:
        """How far along a leaf its straight edge ends."""
        return math.sqrt(max((self.radius - self.fillet) ** 2 - (self.thickness / 2 + self.fillet) ** 2, 0))

    def edges(self, offset: Array) -> tuple[Array, Array]:
        """The heights of the cut's lower and upper edges, this far to either side, as if it had no leaves."""
        out, half = abs(offset), self.slot / 2
        gap = np.sqrt(np.maximum(self.radius**2 - out**2, half**2))
        return -gap - self.step * (out > self.shoulder), gap - self.step * (out > self.shoulder + self.slot)

    def crossed(self) -> tuple[Contour, ...]:
        """The four regions around an X."""
        rising = math.pi / 2 - self.angle
        side, top = self._slotted(-rising, rising), close(*self._window(rising, math.pi - rising))
        return side, top, _mirrored(side), mapped(top, complex.conjugate)

    def single(self, lean: int) -> tuple[Contour, ...]:
        """The two regions beside one leaf, whose top leans to the right (1) or the left (-1)."""
        toward, away = math.pi / 2 - lean * self.angle, math.pi / 2 + lean * self.angle
        return self._slotted(toward - math.pi, toward), _mirrored(self._slotted(away - math.pi, away))

    def _window(self, first: float, last: float) -> list[complex | Curve]:
        """Anticlockwise between the leaves at two polar angles. The second-last step is the rim."""
        offset, half = self.thickness / 2 + self.fillet, (last - first) / 2
        ways = cmath.rect(1, first), cmath.rect(1, last)
        near, far = ways[0] * complex(self.root, offset), ways[1] * complex(self.root, -offset)
        rim_start, rim_end = (centre / abs(centre) * self.radius for centre in (near, far))
        rim = Arc.around(0j, rim_start, cmath.phase(rim_end / rim_start))
        apex = cmath.rect(offset / math.sin(half), first + half)
        if not self.fillet:
            return [apex, rim, rim_end]
        crotch = Arc.around(apex, apex + 1j * ways[1] * self.fillet, math.pi - 2 * half)
        leaving = Arc.tangent(near - 1j * ways[0] * self.fillet, ways[0], rim_start)
        return [crotch, leaving, rim, Arc.tangent(rim_end, 1j * rim_end, far + 1j * ways[1] * self.fillet)]

    def _slotted(self, first: float, last: float) -> Contour:
        """A window on the right, with its slot."""
        *before, rim, after = self._window(first, last)
        assert isinstance(rim, Arc)
        mouth, half = math.asin(self.slot / 2 / self.radius), 0.5j * self.slot
        low, high = ((turn - cmath.phase(rim.start)) / rim.sweep for turn in (-mouth, mouth))
        out = self.reach - 1j * self.step
        path: list[complex | Curve] = [out - half, out + half]
        if self.step:
            inner, outer, drop = self.shoulder - half, self.shoulder + self.slot + half, 1j * self.step
            # Round on the outside of each bend, as the wire leaves it.
            lower = Arc.around(outer - drop, inner - drop + 2 * half, math.pi / 2)
            path = [inner, lower, *path, outer - drop, Arc.around(inner, outer - 2 * half, math.pi / 2)]
        return close(*before, rim.between(0, low), *path, rim.between(high, 1), after)


def _mirrored(contour: Contour) -> Contour:
    return backwards(mapped(contour, lambda point: -point.conjugate()))
