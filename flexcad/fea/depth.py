"""An extrusion's displacement through its depth, as Legendre polynomials."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.polynomial import legendre

from ..inputs.arrays import Array
from .parity import Parity


@dataclass(frozen=True)
class Depth:
    """Legendre polynomials up to `degree`, orthonormal over the depth. Tetrahedra have none, and the constant 1."""

    depth: float | None
    degree: int

    @lru_cache(256)  # noqa: B019 - it holds two numbers
    def tabulate(self, shares: tuple[float, ...]) -> Array:
        """(level, polynomial, 3): what multiplies each of a `Batch`'s rows, at levels from -1 to 1."""
        if self.depth is None:
            return np.ones((1, 1, 3))
        series = np.diag(np.sqrt((2 * np.arange(self.degree + 1) + 1) / self.depth))
        values = legendre.legvander(shares, self.degree) @ series
        slopes = legendre.legvander(shares, self.degree - 1) @ legendre.legder(series) * 2 / self.depth
        return np.stack([values, values, slopes], axis=-1)

    @lru_cache(64)  # noqa: B019 - it holds two numbers
    def gauss(self) -> tuple[Array, Array]:
        """The table at Gauss's points, and their weights."""
        points, weights = legendre.leggauss(self.degree + 1)
        return self.tabulate(tuple(points)), weights * (self.depth or 1) / 2

    def blocks(self, elasticity: Array) -> Array:
        """(a, b, unknown, unknown): the partner of each integral of rows. An unknown is a component and a degree."""
        table, weights = self.gauss()
        integrals = np.einsum("q,qma,qnb->abmn", weights, table, table)
        size = 3 * (self.degree + 1)
        return np.asarray(np.einsum("iakb,abmn->abimkn", elasticity, integrals)).reshape(3, 3, size, size)

    def unknowns(self, parity: Parity) -> Array:
        return np.flatnonzero(parity.has(*np.divmod(np.arange(3 * (self.degree + 1)), self.degree + 1)))
