"""Grades a triangle mesh toward the corners at which the stress is singular, and a sheet's walls."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ..inputs.arrays import Array
from .mesh import CURVE, NO_PORT, Mesh
from .sampling import within
from .shapes import lattice, tabulate

_RATIO = 0.15  # of one ring's size to the next's (Szabó and Babuška, 1991)
_AT_VERTEX = 4e-4  # in a part of size 100
_POINTS = lattice(2, CURVE)


class _Pattern(NamedTuple):
    """How a triangle becomes three."""

    added: list[list[float]]  # vertices, as weights of its corners
    corners: list[list[int]]  # of each child, among its own and those
    sides: list[list[int]]  # which of its sides each of theirs lies on; 3 for none


# The singular corner comes first, then the farther and the nearer other one.
_TO_CORNER = _Pattern(
    [[1 - _RATIO, _RATIO, 0], [1 - _RATIO, 0, _RATIO]],
    [[0, 3, 4], [3, 1, 2], [3, 2, 4]],
    [[3, 1, 2], [0, 3, 2], [1, 3, 3]],
)
# The corner across from the wall comes first.
_TO_WALL = _Pattern(
    [[_RATIO, (1 - _RATIO) / 2, (1 - _RATIO) / 2]], [[3, 1, 2], [0, 3, 2], [0, 1, 3]], [[0, 3, 3], [3, 1, 3], [3, 3, 2]]
)


def vertex_sizes(mesh: Mesh, sizes: Mapping[complex, float]) -> Array:
    """The size for each vertex that is at one of these places, and infinity for the rest."""
    places, vertices = np.array(list(sizes), complex), mesh.vertices @ [1, 1j]
    wanted = np.full(len(vertices), np.inf)
    for found, size in zip(within(vertices, places, places, np.full(len(places), _AT_VERTEX)), sizes.values()):
        wanted[found] = size
    return wanted


def graded(mesh: Mesh, sizes: Mapping[complex, float], stressed: Array) -> tuple[Mesh, Array]:
    """Until the elements at each of these places are within its size, if any of them is `stressed`.

    With each new element's ancestor.
    """
    wanted, ancestors = vertex_sizes(mesh, sizes), np.arange(len(mesh))
    wanted[~np.isin(np.arange(len(wanted)), mesh.corners[stressed])] = np.inf
    while True:
        ends, singular = mesh.vertices[mesh.corners] @ [1, 1j], np.zeros(mesh.corners.max() + 1, bool)
        reach = abs(ends[:, :, None] - ends[:, None]).max(axis=2) * mesh.elastic[:, None]
        wanted = np.append(wanted, np.full(len(singular) - len(wanted), np.inf))
        singular[mesh.corners[reach > wanted[mesh.corners]]] = True
        if not singular.any():
            return mesh, ancestors
        # An element is split toward one corner at a time, so the others wait.
        flags = singular[mesh.corners]
        singular[mesh.corners[flags & (flags.cumsum(axis=1) > 1)]] = False
        mesh, parents = _split(mesh, singular)
        ancestors = ancestors[parents]


def _split(mesh: Mesh, singular: Array) -> tuple[Mesh, Array]:
    """Each element at a singular vertex. With each new element's parent."""
    split = np.asarray(singular[mesh.corners].any(axis=1))
    ends, tips = mesh.vertices[mesh.corners[split]] @ [1, 1j], singular[mesh.corners[split]]
    order = np.where(tips, -np.inf, -abs(ends - ends[tips][:, None])).argsort(axis=1)
    corners = np.take_along_axis(mesh.corners[split], order, axis=1)
    edges = np.unique((corners[:, :1] * len(singular) + corners[:, 1:]).ravel(), return_inverse=True)[1]
    return _divided(mesh, split, order, edges.reshape(-1, 2), _TO_CORNER)


def lined(mesh: Mesh, walls: Array) -> tuple[Mesh, Array]:
    """With a thin element along these sides, (element, side), but only one in each. With each new element's parent."""
    split = np.asarray(walls.any(axis=1))
    order = np.argsort(~walls[split], axis=1, kind="stable")
    return _divided(mesh, split, order, np.arange(split.sum())[:, None], _TO_WALL)


def _divided(mesh: Mesh, split: Array, order: Array, added: Array, pattern: _Pattern) -> tuple[Mesh, Array]:
    """The elements that are `split` have their corners in that `order`, and `added` numbers their new vertices."""
    rows, children = np.flatnonzero(split)[:, None], np.vstack([np.eye(3), pattern.added])[pattern.corners]
    corners = np.column_stack([mesh.corners[rows, order], mesh.corners.max() + 1 + added])
    held = np.column_stack([mesh.held[rows, order], np.full(len(rows), NO_PORT)])
    lattices, to_shapes = np.empty((len(rows), 3 * len(_POINTS), 2)), np.linalg.inv(tabulate(CURVE, _POINTS)[0])
    for kind in np.unique(order, axis=0):
        points = (_POINTS @ children).reshape(-1, 3)[:, np.argsort(kind)]
        alike = (order == kind).all(axis=1)
        lattices[alike] = tabulate(CURVE, tuple(map(tuple, points)))[0] @ to_shapes @ mesh.lattice[split][alike]
    parents = np.append(np.flatnonzero(~split), rows.repeat(3))
    finer = Mesh.of(
        np.vstack([mesh.corners[~split], corners[:, pattern.corners].reshape(-1, 3)]),
        np.vstack([mesh.lattice[~split], lattices.reshape(-1, len(_POINTS), 2)]),
        mesh.boxed[parents],
        np.vstack([mesh.held[~split], held[:, pattern.sides].reshape(-1, 3)]),
    )
    return finer, parents
