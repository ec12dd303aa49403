"""Grades a triangle mesh geometrically toward the vertices at which the stress is singular."""

from collections.abc import Mapping

import numpy as np

from ..inputs.arrays import Array
from .mesh import CURVE, NO_PORT, Mesh
from .sampling import within
from .shapes import lattice, tabulate

_RATIO = 0.15  # of one ring's size to the next's (Szabó and Babuška, 1991)
_AT_VERTEX = 4e-4  # in a part of size 100
_POINTS = lattice(2, CURVE)
# Each child's corners, as weights of its parent's: the singular corner, then the farther and the nearer other one.
_TIP, _FAR, _NEAR = np.eye(3)
_ON_FAR, _ON_NEAR = _TIP + _RATIO * (_FAR - _TIP), _TIP + _RATIO * (_NEAR - _TIP)
_CHILDREN = np.array([[_TIP, _ON_FAR, _ON_NEAR], [_ON_FAR, _FAR, _NEAR], [_ON_FAR, _NEAR, _ON_NEAR]])
_CORNERS = [[0, 3, 4], [3, 1, 2], [3, 2, 4]]  # the same, by their places among the five
_SIDES = [[3, 1, 2], [0, 3, 2], [1, 3, 3]]  # which of the parent's sides each of theirs lies on; 3 for none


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
    """Each element at a singular vertex becomes three. With each new element's parent."""
    split = singular[mesh.corners].any(axis=1)
    corners, rows = mesh.corners[split], np.flatnonzero(split)[:, None]
    ends, tips = mesh.vertices[corners] @ [1, 1j], singular[corners]
    order = np.where(tips, -np.inf, -abs(ends - ends[tips][:, None])).argsort(axis=1)
    corners, held = mesh.corners[rows, order], np.column_stack([mesh.held[rows, order], np.full(len(rows), NO_PORT)])
    edges = np.unique((corners[:, :1] * len(singular) + corners[:, 1:]).ravel(), return_inverse=True)[1]
    corners = np.column_stack([corners, len(singular) + edges.reshape(-1, 2)])

    lattices, to_shapes = np.empty((len(rows), 3 * len(_POINTS), 2)), np.linalg.inv(tabulate(CURVE, _POINTS)[0])
    for kind in np.unique(order, axis=0):
        points = (_POINTS @ _CHILDREN).reshape(-1, 3)[:, np.argsort(kind)]
        alike = (order == kind).all(axis=1)
        lattices[alike] = tabulate(CURVE, tuple(map(tuple, points)))[0] @ to_shapes @ mesh.lattice[split][alike]
    parents = np.append(np.flatnonzero(~split), rows.repeat(3))
    finer = Mesh.of(
        np.vstack([mesh.corners[~split], corners[:, _CORNERS].reshape(-1, 3)]),
        np.vstack([mesh.lattice[~split], lattices.reshape(-1, len(_POINTS), 2)]),
        mesh.boxed[parents],
        np.vstack([mesh.held[~split], held[:, _SIDES].reshape(-1, 3)]),
    )
    return finer, parents
