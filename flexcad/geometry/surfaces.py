"""Questions about a surface of triangles."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..inputs.arrays import Array
from .bodies import Facets

_WELD = 1e-8  # of the part's size
_SHARP = np.cos(np.radians(25))
_MOST_HALVINGS = 24


def normals(facets: Facets) -> Array:
    first, second, third = np.moveaxis(facets.points[facets.triangles], 1, 0)
    across = np.cross(second - first, third - first)
    return np.asarray(across / np.maximum(np.linalg.norm(across, axis=1, keepdims=True), np.finfo(across.dtype).tiny))


def welded(facets: Facets) -> tuple[Facets, Array]:
    """With one point for those that coincide; and the number that each has there."""
    cells = np.rint(facets.points / (_WELD * np.ptp(facets.points))).astype(int)
    _, first, number = np.unique(cells, axis=0, return_index=True, return_inverse=True)
    triangles = number.ravel()[facets.triangles]
    # A sphere's pole gives triangles of no area.
    triangles = triangles[(triangles != np.roll(triangles, 1, axis=1)).all(axis=1)]
    return Facets(facets.points[first], triangles), number.ravel()


def _edges(facets: Facets) -> tuple[Array, Array]:
    """(edge, end); and which of those each side is, three for each triangle."""
    count, triangles = len(facets.points), facets.triangles
    low, high = np.sort([triangles.ravel(), np.roll(triangles, 1, axis=1).ravel()], axis=0)
    keys, number = np.unique(low.astype(np.int64) * count + high, return_inverse=True)
    return np.stack(np.divmod(keys, count), axis=1), number


def is_closed(facets: Facets) -> bool:
    """Whether each edge of a welded surface has two triangles."""
    return bool((np.bincount(_edges(facets)[1]) == 2).all())


def graph(facets: Facets) -> Any:
    """The lengths of the edges, as a sparse matrix."""
    from scipy.sparse import coo_array

    edges, _ = _edges(facets)
    lengths = np.linalg.norm(np.subtract(*facets.points[edges.T]), axis=1)
    return coo_array((lengths, tuple(edges.T.astype(np.int32))), shape=(len(facets.points),) * 2).tocsr()


def creases(facets: Facets) -> Array:
    """(edge, end): where a welded surface folds."""
    edges, number = _edges(facets)
    order, facing = number.argsort(), normals(facets)
    shared = np.flatnonzero(np.diff(number[order]) == 0)
    folds = abs((facing[order[shared] // 3] * facing[order[shared + 1] // 3]).sum(axis=1)) < _SHARP
    return np.asarray(edges[number[order[shared[folds]]]])


def refined(facets: Facets, is_too_long: Callable[[Array, Array], Array]) -> Facets:
    """Each triangle is halved in turn, across the longest side that `is_too_long`, by its middle and its span.

    Whether an edge is halved depends on that edge alone, so both its triangles come to agree, and leave no crack.
    """
    corners, done = facets.points[facets.triangles], []
    for _ in range(_MOST_HALVINGS):
        following = np.roll(corners, -1, axis=1)
        middles, spans = (corners + following) / 2, following - corners
        lengths = np.linalg.norm(spans, axis=-1)
        lengths *= is_too_long(middles.reshape(-1, 3), spans.reshape(-1, 3)).reshape(-1, 3)
        coarse = np.flatnonzero(lengths.any(axis=1))
        done.append(np.delete(corners, coarse, axis=0))
        side = lengths[coarse].argmax(axis=1)
        start, end, apex = (corners[coarse, (side + step) % 3] for step in range(3))
        middle = middles[coarse, side]
        corners = np.concatenate([np.stack([start, middle, apex], axis=1), np.stack([middle, end, apex], axis=1)])
        if not len(corners):
            break
    points = np.concatenate([*done, corners]).reshape(-1, 3)
    return welded(Facets(points, np.arange(len(points)).reshape(-1, 3)))[0]


def crossings(facets: Facets, start: Array, direction: Array) -> Array:
    """How many times `direction` from `start` a line meets each triangle; NaN where it misses.

    By Möller and Trumbore (1997). `direction` may differ for each triangle.
    """
    first, second, third = np.moveaxis(facets.points[facets.triangles], 1, 0)
    along, across, offset = second - first, third - first, start - first
    sweep, lean = np.cross(direction, across), np.cross(offset, along)
    with np.errstate(all="ignore"):
        shares = np.array([offset * sweep, direction * lean, across * lean]).sum(axis=-1) / (along * sweep).sum(axis=1)
        inside = (shares[:2] > -1e-6).all(axis=0) & (shares[:2].sum(axis=0) < 1 + 1e-6)
    return np.where(inside, shares[2], np.nan)


def face_numbers(facets: Facets) -> Array:
    """For each triangle. Faces must share no points."""
    from scipy.sparse.csgraph import connected_components

    return np.asarray(connected_components(graph(facets), directed=False)[1][facets.triangles[:, 0]])


def triangle_at(facets: Facets, point: Array) -> int:
    """The nearest of those that the point is over or under."""
    return int(np.nan_to_num(abs(crossings(facets, point, normals(facets))), nan=np.inf).argmin())
