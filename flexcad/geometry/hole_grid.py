"""Square holes in rows and columns over a rectangle."""

import math
from dataclasses import dataclass

import numpy as np

from ..inputs.arrays import Array
from .outline import Contour, backwards, rectangle


@dataclass(frozen=True)
class HoleGrid:
    """The rectangle is centred on the origin. Its rims are as wide as the webs between the holes."""

    size: complex
    side: float = 0.0
    columns: int = 0
    rows: int = 0

    @property
    def open_share(self) -> float:
        return self.columns * self.rows * self.side**2 / (self.size.real * self.size.imag)

    @property
    def thinnest_web(self) -> float:
        """Infinite if there are no holes."""
        return min(float(webs[1] - webs[0]) for webs in self.webs) - self.side if self.open_share else math.inf

    @property
    def webs(self) -> tuple[Array, Array]:
        """Where their middles are, along x and along y, with the rims'."""
        x, y = (
            (np.arange(count + 1) - count / 2) * (size + self.side) / (count + 1)
            for size, count in ((self.size.real, self.columns), (self.size.imag, self.rows))
        )
        return x, y

    @property
    def centres(self) -> Array:
        x, y = ((webs[1:] + webs[:-1]) / 2 for webs in self.webs)
        return np.asarray(x + 1j * y[:, None]).ravel()

    def holes(self, middle: complex = 0j) -> tuple[Contour, ...]:
        corner = (1 + 1j) * self.side / 2
        return tuple(backwards(rectangle(at - corner, at + corner)) for at in (self.centres + middle).tolist())

    def clear_of_sides(self, point: complex) -> complex:
        """The nearest in the first quadrant that is, each way, in the middle of a web or of a hole."""
        if not self.open_share:
            return point
        halves = ((webs[1] - webs[0]) / 2 for webs in self.webs)
        x, y = (max(round(at / half), 1) * half for at, half in zip((point.real, point.imag), halves))
        return complex(x, y)
