"""Curved triangles or tetrahedra, as arrays. A "node" is one of the shape functions that they share."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np

from ..geometry.axes import Axis
from ..geometry.ports import Port
from ..inputs.arrays import Array
from ..mechanics.perforation import HOLLOW_SOFTENING, SOFTENING
from . import shapes
from .merging import Merges
from .parity import reflection
from .shapes import Points, tabulate

CURVE = 3  # the order of an element's shape. One that is solved at a lower order can't turn without strain.
HIGHEST = 7  # order of a displacement
NO_PORT = -1
_STRAIGHT = 1e-8  # in a part of size 100: a smaller bulge is round-off
_ON_MIRROR = 1e-5
_FLATTEST = 0.1  # of its straight volume, that curving may leave anywhere in an element


def port_label(index: int) -> str:
    """What Netgen knows a port's sides and material by."""
    return f"port{index}"


def label_port_faces(solid: Any, ports: Sequence[Port]) -> None:
    """On a solid of Netgen's OpenCascade."""
    for index, port in enumerate(ports):
        for point in port.faces:
            solid.faces.Nearest(point).name = port_label(index)


@dataclass(frozen=True)
class Mesh:
    """An element's sides are numbered by the corners that they are opposite."""

    corners: Array  # (element, corner): vertices, in rising order, so that neighbours agree on their shapes
    lattice: Array  # (element, point, axis): where its `shapes.lattice` of `CURVE` divisions lies
    boxed: Array  # (element,): the port whose box it is in
    held: Array  # (element, side): the port that holds it
    mirrors: tuple[Axis, ...] = ()  # the part is this mesh with its images in the planes normal to these
    open_share: Array | float = 0.0  # (element,): what `pores` take of it
    bonded: Array | bool = False  # (element,): whether a `bond` holds its underside
    # (element,): the share of it that is drilled away and bears no load, and the share of its mass that is gone.
    hollowed: tuple[Array | float, Array | float] = 0.0, 0.0

    @classmethod
    def of(cls, corners: Array, lattice: Array, boxed: Array, held: Array) -> "Mesh":
        """From corners in any order."""
        order, rows = corners.argsort(axis=1), np.arange(len(corners))[:, None]
        steps = np.rint(np.multiply(shapes.lattice(corners.shape[1] - 1, CURVE), CURVE))
        digits = (CURVE + 1) ** np.arange(corners.shape[1])[::-1]
        points = np.searchsorted(steps @ digits, digits[order] @ steps.T)
        return cls(corners[rows, order], lattice[rows, points], boxed, held[rows, order])

    @classmethod
    def from_netgen(cls, netgen_mesh: Any, ports: int) -> "Mesh":
        """Its sides and its materials are named by `port_label`."""
        import ngsolve

        mesh, named = ngsolve.Mesh(netgen_mesh), {port_label(index): index for index in range(ports)}
        mesh.Curve(CURVE)
        vertex = ngsolve.GridFunction(ngsolve.H1(mesh, order=1))
        vertex.vec.FV().NumPy()[:] = np.arange(mesh.nv)

        def at(formula: Any, points: Points, where: Any) -> Array:
            rule = ngsolve.IntegrationRule([point[:-1] for point in points], [1.0] * len(points))
            return np.reshape(formula(mesh.MapToAllElements(rule, where)), (-1, len(points), formula.dim))

        def vertices_and_port(port: Any, count: int, where: Any) -> tuple[Array, Array]:
            found = np.rint(at(ngsolve.CF((vertex, port)), tuple(map(tuple, np.eye(count))), where)).astype(int)
            return found[..., 0], found[:, 0, 1]

        corners, boxed = vertices_and_port(mesh.MaterialCF(named, default=NO_PORT), mesh.dim + 1, ngsolve.VOL)
        sides, holders = vertices_and_port(mesh.BoundaryCF(named, default=NO_PORT), mesh.dim, ngsolve.BND)
        own = np.stack([np.delete(corners, side, axis=1) for side in range(mesh.dim + 1)], axis=1)
        listed, own_numbers = np.split(_numbered(np.sort([*sides, *own.reshape(-1, mesh.dim)])), [len(sides)])
        held = np.full(len(sides) + len(own_numbers), NO_PORT)
        held[listed] = holders
        place = ngsolve.CF((ngsolve.x, ngsolve.y, ngsolve.z)[: mesh.dim])
        lattice = at(place, shapes.lattice(mesh.dim, CURVE), ngsolve.VOL)
        return cls.of(corners, lattice, boxed, held[own_numbers].reshape(corners.shape))

    def __len__(self) -> int:
        return len(self.corners)

    @property
    def dimension(self) -> int:
        return int(self.lattice.shape[-1])

    @cached_property
    def elastic(self) -> Array:
        return np.asarray(self.boxed == NO_PORT)

    @cached_property
    def filled(self) -> Array:
        return np.asarray(np.ones(len(self)) - self.open_share)

    @cached_property
    def mass_share(self) -> Array:
        return np.asarray(self.filled * (1 - self.hollowed[1]))

    @cached_property
    def stiffness_share(self) -> Array:
        return np.asarray(self.filled**SOFTENING * (1 - self.hollowed[0]) ** HOLLOW_SOFTENING)

    @cached_property
    def vertices(self) -> Array:
        """(vertex, axis)."""
        places, points = np.zeros((self.corners.max() + 1, self.dimension)), shapes.lattice(self.dimension, CURVE)
        places[self.corners] = self.lattice[:, [points.index(tuple(each)) for each in np.eye(self.dimension + 1)]]
        return places

    @cached_property
    def _entities(self) -> dict[tuple[int, ...], Array]:
        """For each set of an element's corners, the number of that vertex, edge, face or cell among its like."""
        found = {tuple(range(self.dimension + 1)): np.arange(len(self))}
        for size in range(1, self.dimension + 1):
            sets = list(combinations(range(self.dimension + 1), size))
            found |= dict(zip(sets, _numbered(self.corners[:, sets].reshape(-1, size)).reshape(len(self), -1).T))
        return found

    @cached_property
    def _nodes(self) -> Array:
        own, first, count = shapes.shapes(self.dimension, HIGHEST), dict[tuple[int, ...], int](), 0
        for degrees in dict.fromkeys(shape.degrees for shape in own):
            first[degrees] = count
            count += 1 + max(each.max() for key, each in self._entities.items() if len(key) == len(degrees) + 1)
        return np.stack([first[shape.degrees] + self._entities[shape.corners] for shape in own], axis=1)

    def nodes(self, order: int) -> Array:
        """(element, shape). Those of the vertices come first."""
        return self._nodes[:, : shapes.count(self.dimension, order)]

    @cached_property
    def node_count(self) -> int:
        return int(self._nodes.max()) + 1

    @cached_property
    def sides(self) -> Array:
        """(element, side): their numbers."""
        sets = list(combinations(range(self.dimension + 1), self.dimension))[::-1]
        return np.stack([self._entities[corners] for corners in sets], axis=1)

    @cached_property
    def exposed(self) -> Array:
        """(element, side): whether no other element has it."""
        return np.asarray(np.bincount(self.sides.ravel())[self.sides] == 1)

    @cached_property
    def ports(self) -> Array:
        """(node,): the port that it moves with."""
        ports = np.full(self.node_count, NO_PORT)
        for port in range(max(self.held.max(), self.boxed.max()), NO_PORT, -1):
            ports[self._on_sides(self.held == port)] = ports[self._nodes[self.boxed == port]] = port
        return ports

    def _on_sides(self, sides: Array) -> Array:
        """Their nodes, from flags (element, side)."""
        own = shapes.shapes(self.dimension, HIGHEST)
        lies_on = np.array([[side not in shape.corners for shape in own] for side in range(self.dimension + 1)])
        return np.asarray(self._nodes[sides @ lies_on])

    @property
    def images(self) -> int:
        """How many of it make the part."""
        return 1 << len(self.mirrors)

    def _off(self, mirror: Axis) -> Array:
        """(element, corner)."""
        return np.asarray(abs(self.vertices[self.corners, mirror]) > _ON_MIRROR)

    def nodes_on(self, mirror: Axis) -> Array:
        off = self._off(mirror)
        return self._on_sides(off.sum(axis=1, keepdims=True) == off)  # no corner is off it but the opposite one

    @cached_property
    def doubled(self) -> "Mesh":
        """Its elements, and then their images in its first mirror. An image's corners rise in the same order."""
        mirror = self.mirrors[0]
        corners = np.unique([2 * self.corners, 2 * self.corners + self._off(mirror)], return_inverse=True)[1]
        return Mesh(
            corners.reshape(2 * len(self), -1),
            np.vstack([self.lattice, self.lattice * reflection(mirror)]),
            np.tile(self.boxed, 2),
            np.tile(self.held, (2, 1)),
            self.mirrors[1:],
        )

    @cached_property
    def places(self) -> Array:
        """(node, axis): the coefficients of the coordinates."""
        places, nodes = np.zeros((self.node_count, self.dimension)), self.nodes(CURVE)
        places[nodes] = np.linalg.inv(tabulate(CURVE, shapes.lattice(self.dimension, CURVE))[0]) @ self.lattice
        return np.where(abs(places).max(axis=1, keepdims=True) < _STRAIGHT, 0, places)

    @cached_property
    def curved(self) -> Array:
        return np.asarray(self.places[self.nodes(CURVE)[:, self.dimension + 1 :]].any(axis=(1, 2)))

    def at(self, points: Points, elements: Array | slice = np.s_[:]) -> Array:
        """(element, point, axis)."""
        return np.asarray(tabulate(CURVE, points)[0] @ self.places[self.nodes(CURVE)[elements]])

    def jacobians(self, points: Points, elements: Array | slice = np.s_[:]) -> Array:
        """(element, point, axis of its own, axis)."""
        slopes = tabulate(CURVE, points)[1].swapaxes(0, 1)
        found = slopes.reshape(-1, slopes.shape[-1]) @ self.places[self.nodes(CURVE)[elements]]
        return np.asarray(found.reshape(-1, len(points), self.dimension, self.dimension))

    @cached_property
    def volumes(self) -> Array:
        """Areas, for triangles."""
        points, weights = shapes.gauss(self.dimension, 2)
        return np.asarray(abs(np.linalg.det(self.jacobians(points))) @ weights)

    @cached_property
    def heights(self) -> Array:
        """The least of each triangle's three."""
        ends = self.vertices[self.corners]
        return np.asarray(2 * self.volumes / np.linalg.norm(ends - np.roll(ends, 1, axis=1), axis=2).max(axis=1))

    def swelling(self, points: Points) -> Array:
        """(element, point): its volume there, over what it would have if it were straight. Negative where it folds."""
        corners = self.places[self.nodes(1)]
        return np.asarray(invert(self.jacobians(points))[1] / np.linalg.det(corners[:, 1:] - corners[:, :1])[:, None])

    def eased(self, elements: Array, share: float) -> "Mesh":
        """With only this share of these elements' curvature."""
        places, nodes = self.places.copy(), self.nodes(CURVE)
        places[nodes[elements, self.dimension + 1 :]] *= share
        return replace(self, lattice=tabulate(CURVE, shapes.lattice(self.dimension, CURVE))[0] @ places[nodes])

    def unfolded(self) -> "Mesh":
        """Curved less wherever an element would fold over."""
        mesh = self
        while (folded := mesh.swelling(shapes.lattice(self.dimension, 4)).min(axis=1) < _FLATTEST).any():
            mesh = mesh.eased(folded, 0.75)
        return mesh

    def around(self, elements: Array) -> Array:
        """From some elements, as flags, to all that share a vertex with them."""
        return np.asarray(np.isin(self.corners, self.corners[elements]).any(axis=1))

    @cached_property
    def merges(self) -> Merges:
        """Of the elastic elements."""
        return Merges.of(np.flatnonzero(self.elastic), self.sides[self.elastic])


def _numbered(rows: Array) -> Array:
    """Rows that are alike get one number."""
    numbers = np.zeros(len(rows), int)
    for column in rows.T:
        numbers = np.unique(numbers * (column.max() + 1) + column, return_inverse=True)[1]
    return numbers


def invert(jacobians: Array) -> tuple[Array, Array]:
    """With their determinants. By cofactors, which is ten times as fast as LAPACK on so many small ones."""
    if jacobians.shape[-1] == 2:
        cofactors = jacobians[..., ::-1, ::-1] * [[1, -1], [-1, 1]]
    else:
        cofactors = np.cross(np.roll(jacobians, -1, axis=-2), np.roll(jacobians, 1, axis=-2))
    determinants = np.einsum("...i,...i->...", jacobians[..., 0, :], cofactors[..., 0, :])
    return cofactors.swapaxes(-1, -2) / determinants[..., None, None], determinants
