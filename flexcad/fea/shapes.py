"""Hierarchical polynomials on a triangle or a tetrahedron (Szabó and Babuška, 1991): each order adds to the last.

A point is given by its barycentric weights, one for each corner.
"""

import math
from functools import cache
from itertools import combinations, product
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from ..inputs.arrays import Array

Points = tuple[tuple[float, ...], ...]
_TINY = 1e-30  # a complex step, whose imaginary part gives a slope with no cancellation


class Shape(NamedTuple):
    """It belongs to the vertex, edge, face or cell between these corners, and is zero on any side that lacks them."""

    corners: tuple[int, ...]
    degrees: tuple[int, ...]  # of a Legendre polynomial from the first corner toward each other one

    @property
    def order(self) -> int:
        return len(self.corners) + sum(self.degrees)

    def at(self, weights: Array) -> Array:
        first, *others = own = weights[..., self.corners].T
        factors = [legendre.legval(other - first, np.eye(n + 1)[n]) for other, n in zip(others, self.degrees)]
        return np.asarray(np.prod([*own, *factors], axis=0).T)


@cache
def shapes(dimension: int, order: int) -> list[Shape]:
    """The lowest first."""
    found = [
        Shape(corners, degrees)
        for size in range(1, dimension + 2)
        for corners in combinations(range(dimension + 1), size)
        for degrees in product(range(order), repeat=size - 1)
    ]
    return sorted((shape for shape in found if shape.order <= order), key=lambda shape: shape.order)


def count(dimension: int, order: int) -> int:
    return math.comb(order + dimension, dimension)


@cache
def tabulate(order: int, points: Points) -> tuple[Array, Array]:
    """The values (point, shape), and the slopes (axis, point, shape) from the first corner toward each other one."""
    weights = np.array(points)
    corners = np.eye(weights.shape[1])
    stepped = weights + 1j * _TINY * (corners[1:] - corners[0])[:, None]
    table = np.stack([shape.at(stepped) for shape in shapes(len(stepped), order)], axis=-1)
    return table[0].real.copy(), table.imag / _TINY


@cache
def gauss(dimension: int, degree: int) -> tuple[Points, Array]:
    """Points and weights that integrate a polynomial of this degree."""
    import ngsolve

    rule = ngsolve.IntegrationRule(ngsolve.TRIG if dimension == 2 else ngsolve.TET, degree)
    return tuple((1 - sum(point[:dimension]), *point[:dimension]) for point in rule.points), np.array(rule.weights)


@cache
def lattice(dimension: int, divisions: int) -> Points:
    """Evenly spaced."""
    steps = (step for step in product(range(divisions + 1), repeat=dimension + 1) if sum(step) == divisions)
    return tuple(tuple(each / divisions for each in step) for step in steps)


@cache
def small_triangles(divisions: int) -> Array:
    """Between the points of a triangle's `lattice`."""
    index = {(round(a * divisions), round(b * divisions)): n for n, (a, b, _) in enumerate(lattice(2, divisions))}
    upright = [((i, j), (i + 1, j), (i, j + 1)) for i, j in index if i + j < divisions]
    inverted = [((i + 1, j), (i + 1, j + 1), (i, j + 1)) for i, j in index if i + j < divisions - 1]
    return np.array([[index[corner] for corner in triangle] for triangle in upright + inverted])


def on_side(points: Points, opposite: int) -> Points:
    """Points of one dimension less, on the side opposite this corner."""
    return tuple((*point[:opposite], 0.0, *point[opposite:]) for point in points)
