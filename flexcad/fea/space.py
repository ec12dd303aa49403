"""The displacements that a mesh can take, at an order and a degree through the depth for each element.

A "term" is a node's shape function times a polynomial through the depth, and a field is (term, component).
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..geometry.axes import Point3D
from ..inputs.arrays import Array
from . import shapes
from .depth import Depth
from .mesh import HIGHEST, Mesh, invert
from .parity import Parity
from .shapes import Points, tabulate

_FEWER = np.array([0, 0, 0, 2, 4, 4, 4, 4])  # degrees through the depth, for a shape of each order
_BATCH = 1e6  # entries in the matrices of a batch, so that they stay in the processor's cache


class Space:
    """A node has the highest degree that any of its elements asks for.

    They ask less of their higher shapes: what is fine both in the plane and through the depth holds little energy.

    The last term is held at zero, and stands for those that an element's neighbours have and it lacks.
    """

    def __init__(self, mesh: Mesh, depth: float | None, orders: Array, degrees: Array) -> None:
        self.mesh, self.depth, self.orders, self.degrees = mesh, depth, orders, degrees
        self.counts = np.zeros(mesh.node_count, int)  # of each node's terms
        for order in np.unique(orders):
            nodes = mesh.nodes(order)[orders == order]
            own = np.array([shape.order for shape in shapes.shapes(mesh.dimension, order)])
            asked = degrees[orders == order, None]
            asked = np.maximum(asked - _FEWER[own], np.minimum(asked, 2))
            np.maximum.at(self.counts, nodes.ravel(), asked.ravel() + 1)
        if depth:
            self._taper(depth)
        self._first = np.cumsum(self.counts) - self.counts
        node = np.repeat(np.arange(mesh.node_count), self.counts)
        # Each is (term,).
        self.node, self.degree = np.append(node, 0), np.append(np.arange(len(node)) - self._first[node], 0)
        self.port = np.append(mesh.ports[node], 0)

    def _taper(self, depth: float) -> None:
        """A term of degree n fades over about depth / n of the plane: a nearer vertex that lacked it would pin it."""
        ends, vertices = self.mesh.vertices[self.mesh.corners], self.mesh.nodes(1)
        apart, fading = np.linalg.norm(ends[:, :, None] - ends[:, None], axis=-1), depth / (self.counts - 1).clip(1)
        while ((shorter := (fading[vertices][:, None] + apart).min(axis=2)) < fading[vertices]).any():
            np.minimum.at(fading, vertices, shorter)
        self.counts[vertices] = np.rint(depth / fading[vertices]) + 1

    def __len__(self) -> int:
        return len(self.node)

    @cached_property
    def batches(self) -> list["Batch"]:
        """Each has its elements in the order that a solver takes them."""
        mesh = self.mesh
        sequence = np.append(mesh.merges.elements, np.flatnonzero(~mesh.elastic))
        counts = self.counts[mesh.nodes(self.orders.max())[sequence]]
        orders = ((counts > 0) * [shape.order for shape in shapes.shapes(mesh.dimension, self.orders.max())]).max(1)
        kinds, batches = (counts.max(axis=1) * (HIGHEST + 1) + orders) * 2 + mesh.elastic[sequence], []
        for kind, first in zip(*np.unique(kinds, return_index=True)):
            order, degrees, alike = int(orders[first]), np.arange(counts[first].max()), sequence[kinds == kind]
            nodes = mesh.nodes(order)[alike, :, None]
            terms = np.where(degrees < self.counts[nodes], self._first[nodes] + degrees, len(self) - 1)
            most, depth = math.ceil(_BATCH / (2 * terms[0].size) ** 2), Depth(self.depth, len(degrees) - 1)
            batches += [
                Batch(mesh, alike[start : start + most], order, depth, terms[start : start + most])
                for start in range(0, len(alike), most)
            ]
        return batches

    def terms_in(self, finer: "Space") -> Array:
        """Where its terms stand in a space that has them all."""
        return np.append((finer._first[self.node] + self.degree)[:-1], len(finer) - 1)

    @cached_property
    def doubled(self) -> "Space":
        """On `Mesh.doubled`."""
        return Space(self.mesh.doubled, self.depth, np.tile(self.orders, 2), np.tile(self.degrees, 2))

    @property
    def whole(self) -> "Space":
        """On the whole part."""
        return self.doubled.whole if self.mesh.mirrors else self

    def to_whole(self, parity: Parity) -> tuple[Array, Array]:
        """For each term of the `whole`: the term that it repeats, and the signs (term, component) that it takes."""
        if not self.mesh.mirrors:
            return np.arange(len(self)), np.ones((len(self), 3), np.int8)
        doubled, (terms, signs) = self.doubled, self.doubled.to_whole(parity)
        own, images = np.split(doubled.mesh.nodes(HIGHEST), 2)
        repeated, is_image = np.empty(doubled.mesh.node_count, int), np.ones(doubled.mesh.node_count, bool)
        repeated[own], repeated[images], is_image[own] = self.mesh.nodes(HIGHEST), self.mesh.nodes(HIGHEST), False
        nodes = doubled.node[terms]
        signs[is_image[nodes]] *= parity.signs(self.mesh.mirrors[0])
        return np.append((self._first[repeated[nodes]] + doubled.degree[terms])[:-1], len(self) - 1), signs

    def place(self, origin: Point3D | Array, terms: Array | slice = np.s_[:]) -> tuple[Array, Array]:
        """The function 1, as (term,), and the field of arms from `origin`."""
        mesh, node, degree, depth = self.mesh, self.node[terms], self.degree[terms], self.depth or 1
        at_vertex, constant = node <= mesh.nodes(1).max(), (degree == 0) * math.sqrt(depth)
        places = mesh.places[node] * constant[:, None]
        if self.depth:
            places = np.column_stack([places, at_vertex * (degree == 1) * math.sqrt(depth**3 / 12)])
        return at_vertex * constant, places - np.outer(at_vertex * constant, origin)


@dataclass(frozen=True, eq=False)
class Batch:
    """Elements that are alike in their order, their degree, and whether they are elastic.

    Their "rows" are a shape's slopes along x, y and z. A triangle's last is its value, as the depth has the slope.
    """

    mesh: Mesh
    elements: Array
    order: int
    depth: Depth
    terms: Array  # (element, shape, degree)

    @property
    def elastic(self) -> bool:
        return bool(self.mesh.elastic[self.elements[0]])

    @property
    def rule(self) -> tuple[Points, Array]:
        """A tetrahedron's rows are all slopes, so less will do; and its rules past degree 8 have many more points."""
        spared = 0 if self.depth.depth else 1 if self.order <= 4 else 2
        return shapes.gauss(self.mesh.dimension, 2 * self.order - spared)

    @property
    def _stiffness_share(self) -> Array:
        return np.asarray(self.mesh.stiffness_share[self.elements, None])

    @cached_property
    def metric(self) -> tuple[Array, Array]:
        """At the points of its `rule`: the Jacobians' inverses, and the weights (element, point) of its stiffness.

        Those count its images, and what its pores and hollows take.
        """
        inverses, determinants = invert(self.mesh.jacobians(self.rule[0], self.elements))
        return inverses, abs(determinants) * self.rule[1] * self.mesh.images * self._stiffness_share

    def rows(self, points: Points, inverses: Array) -> Array:
        """(element, point, row, shape), from the Jacobians' inverses at these points."""
        values, slopes = tabulate(self.order, points)
        rows = np.empty((*inverses.shape[:2], 3, values.shape[1]))
        rows[:, :, -1] = values
        rows[:, :, : len(slopes)] = inverses @ slopes.swapaxes(0, 1)
        return rows

    def integrals(self) -> Array:
        """(element, shape, shape, 9): of the products of their rows."""
        inverses, weights = self.metric
        rows = self.rows(self.rule[0], inverses).reshape(*weights.shape, -1)
        products = (rows * weights[..., None]).swapaxes(1, 2) @ rows
        count = self.terms.shape[1]
        return np.asarray(
            products.reshape(-1, 3, count, 3, count).transpose(0, 2, 4, 1, 3).reshape(-1, count, count, 9)
        )

    @cached_property
    def mass(self) -> Array:
        """(element, shape, shape), at unit density."""
        values = tabulate(self.order, self.rule[0])[0]
        weights = self.metric[1] * self.mesh.mass_share[self.elements, None] / self._stiffness_share
        return np.asarray((values.T * weights[:, None]) @ values)


def rigid_motions(one: Array, arms: Array) -> Array:
    """(term, 3, 6): the fields of a unit shift along each axis and a unit turn about each, from `Space.place`."""
    turns = np.cross(np.eye(3), arms[:, None]).swapaxes(1, 2)
    return np.concatenate([one[:, None, None] * np.eye(3), turns], axis=-1)
