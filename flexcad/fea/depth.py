"""An extrusion's displacement through its depth, as Legendre polynomials, and its integrals over the solid.

A field is (node, component, degree): a coefficient for each shape function of the section times each polynomial.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre

from ..geometry.axes import Point3D
from ..inputs.arrays import Array
from .section_basis import SectionBasis


@dataclass(frozen=True)
class Depth:
    """Legendre polynomials up to `degree`, orthonormal over the depth."""

    depth: float
    degree: int

    def tabulate(self, z: Array) -> Array:
        """(level, polynomial, 3): what multiplies the section's slope in x, its slope in y, and its value."""
        series = np.diag(np.sqrt((2 * np.arange(self.degree + 1) + 1) / self.depth))
        values = legendre.legval(2 * z / self.depth, series).T
        slopes = legendre.legval(2 * z / self.depth, legendre.legder(series)).T * 2 / self.depth
        return np.stack([values, values, slopes], axis=-1)

    def gauss(self) -> tuple[Array, Array]:
        """The table at Gauss's points, and their weights."""
        points, weights = legendre.leggauss(self.degree + 1)
        return self.tabulate(points * self.depth / 2), weights * self.depth / 2

    def blocks(self, elasticity: Array) -> Array:
        """(a, b, unknown, unknown): the partner of each 2-D integral. An unknown is a component and a degree."""
        table, weights = self.gauss()
        integrals = np.einsum("q,qma,qnb->abmn", weights, table, table)
        size = 3 * (self.degree + 1)
        return np.asarray(np.einsum("iakb,abmn->abimkn", elasticity, integrals)).reshape(3, 3, size, size)

    def unknowns(self, parity: int) -> Array:
        """In the plane (parity 0), x and y are even through the depth and z is odd."""
        component, degree = np.divmod(np.arange(3 * (self.degree + 1)), self.degree + 1)
        return np.flatnonzero((degree + (component == 2)) % 2 == parity)

    def place(self, linear: Array, origin: Point3D | Array) -> tuple[Array, Array]:
        """The function 1, as (node, degree), and the field of arms from `origin`.

        `linear` has the nodes' coefficients of 1, x and y.
        """
        terms = np.zeros((len(linear), 4, self.degree + 1))
        terms[:, :3, 0] = linear * math.sqrt(self.depth)
        terms[:, 3, 1] = linear[:, 0] * math.sqrt(self.depth**3 / 12)
        return terms[:, 0], terms[:, 1:] - terms[:, :1] * np.reshape(origin, (3, 1))


def rigid_motions(one: Array, arms: Array) -> Array:
    """(node, unknown, 6): the fields of a unit shift along each axis and a unit turn about each, from `Depth.place`."""
    shifts = one[:, None, :, None] * np.eye(3)[:, None]
    turns = np.cross(np.eye(3)[:, None], arms[..., None], axisa=0, axisb=1, axisc=1)
    return np.concatenate([shifts, turns], axis=-1).reshape(len(one), -1, 6)


class Quadrature:
    """Gauss's points in the solid. A tensor is (3, 3, element, point, level), with the slope's direction second."""

    def __init__(self, basis: SectionBasis, depth: Depth) -> None:
        self._basis, (table, levels) = basis, depth.gauss()
        shapes, weights = basis.quadrature()
        self._shapes = np.ascontiguousarray(shapes.transpose(3, 0, 1, 2))  # (direction, element, point, node)
        self._table = np.ascontiguousarray(table.T)  # (direction, degree, level)
        self.weights = (weights * basis.elastic[:, None])[..., None] * levels
        pairs = self._table[:, None, :, None] * self._table[None, :, None]
        self._pairs = np.moveaxis(pairs.reshape(3, 3, -1, len(levels)), -1, -2).copy()

    def gradient(self, field: Array) -> Array:
        local = field.swapaxes(0, 1)[:, self._basis.nodes]
        on_levels = local.reshape(3, 1, -1, local.shape[-1]) @ self._table
        return np.asarray(self._shapes @ on_levels.reshape(3, 3, *local.shape[1:3], -1))

    def loads(self, tensor: Array) -> Array:
        """∫ P : ∇v, for each shape v: the nodal loads that hold this stress."""
        on_levels = self._shapes.swapaxes(-1, -2) @ (tensor * self.weights)
        local = (on_levels.reshape(3, 3, -1, on_levels.shape[-1]) @ self._table.swapaxes(1, 2)).sum(axis=1)
        return self._basis.gathered(local.swapaxes(0, 1))

    def matrix(self, element: int, moduli: Array) -> Array:
        """(node, node, unknown, unknown): ∫ ∇v : A : ∇u over an element, where A is (point, level, 3, 3, 3, 3)."""
        shapes, degrees = self._shapes[:, element], self._table.shape[1]
        points, nodes = shapes.shape[1:]
        weighted = (moduli * self.weights[element].reshape(points, -1, 1, 1, 1, 1)).transpose(3, 5, 0, 2, 4, 1)
        through = weighted.reshape(3, 3, 9 * points, -1) @ self._pairs
        products = shapes[:, None, :, :, None] * shapes[None, :, :, None]
        whole = products.reshape(9 * points, -1).T @ through.reshape(9 * points, -1)
        return np.asarray(whole.reshape(-1, 3, 3, degrees, degrees).swapaxes(2, 3)).reshape(
            nodes, nodes, 3 * degrees, -1
        )


def product(first: Array, second: Array) -> Array:
    """Of two tensors, at each point."""
    return np.asarray(np.einsum("ij...,jk...->ik...", first, second))


def stress(elasticity: Array, strain: Array) -> Array:
    return np.asarray(elasticity.reshape(9, 9) @ strain.reshape(9, -1)).reshape(strain.shape)
