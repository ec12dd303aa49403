"""Moves in a plane that keep distances: mirrors, turns and shifts."""

import cmath
import math
from dataclasses import dataclass

from .curves import heading


@dataclass(frozen=True)
class Isometry:
    """Mirrors in the x axis if it `flips`, then turns about the origin, and then shifts."""

    turn: complex = 1
    shift: complex = 0j
    flips: bool = False

    def __call__(self, point: complex) -> complex:
        return self.vector(point) + self.shift

    def vector(self, way: complex) -> complex:
        return self.turn * (way.conjugate() if self.flips else way)

    def point(self, point: tuple[float, float]) -> tuple[float, float]:
        moved = self(complex(*point))
        return moved.real + 0.0, moved.imag + 0.0

    def angle(self, degrees: float) -> float:
        return angle_of(self.vector(heading(degrees)))

    def after(self, first: "Isometry") -> "Isometry":
        return Isometry(self.vector(first.turn), self(first.shift), self.flips != first.flips)

    def undone(self) -> "Isometry":
        back = Isometry(self.turn if self.flips else self.turn.conjugate(), flips=self.flips)
        return back.after(Isometry(shift=-self.shift))

    def about(self, centre: complex) -> "Isometry":
        """The same, with this point in place of the origin."""
        return Isometry(shift=centre).after(self).after(Isometry(shift=-centre))


def angle_of(way: complex) -> float:
    """In degrees, from 0 up to 360, without round-off."""
    return round(math.degrees(cmath.phase(way)), 10) % 360
