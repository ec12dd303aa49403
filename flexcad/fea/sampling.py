"""What both solvers need to sample their fields on the surface."""

import numpy as np

from ..geometry.outline import xy
from ..inputs.arrays import Array

DIVISIONS = 4  # of a triangle's side
# Stress this near a singular edge, in local thicknesses, is set aside.
CORNER_REACH, PORT_REACH = 0.5, 0.25


def corner_reach(own: float, distances: Array, thickness: Array) -> float:
    """For a corner in a wall of its `own` thickness. It stops short of any thin wall, which may hold the real peak."""
    thin = thickness < CORNER_REACH * own
    return float(np.maximum(distances - thickness, CORNER_REACH * thickness)[thin].min(initial=CORNER_REACH * own))


def lattice(divisions: int = DIVISIONS) -> tuple[Array, Array]:
    """Barycentric points that divide a triangle, and the small triangles between them."""
    steps = [(i, j) for i in range(divisions + 1) for j in range(divisions + 1 - i)]
    index = {step: number for number, step in enumerate(steps)}
    upright = [((i, j), (i + 1, j), (i, j + 1)) for i, j in steps if i + j < divisions]
    inverted = [((i + 1, j), (i + 1, j + 1), (i, j + 1)) for i, j in steps if i + j < divisions - 1]
    weights = np.array([(i, j, divisions - i - j) for i, j in steps]) / divisions
    return weights, np.array([[index[corner] for corner in facet] for facet in upright + inverted])


def stress_of(gradient: Array, elasticity: Array) -> Array:
    """(point, 6, load), from displacement gradients (point, component, direction, load)."""
    rows = elasticity[[0, 1, 2, 1, 0, 0], [0, 1, 2, 2, 2, 1]].reshape(6, 9).astype(gradient.dtype)
    return np.asarray(rows @ gradient.reshape(len(gradient), 9, -1))


def near(points: Array, starts: Array, ends: Array, reaches: Array) -> Array:
    """Whether each point is within reach of any segment. Points are complex, or rows of coordinates."""
    if np.iscomplexobj(points):
        points, starts, ends = xy(points), xy(starts), xy(ends)
    flags = np.zeros(len(points), bool)
    for start, chord, reach in zip(starts, ends - starts, reaches):
        share = np.clip((points - start) @ chord / (chord @ chord or 1), 0, 1)
        flags |= ((points - start - share[:, None] * chord) ** 2).sum(axis=1) < reach**2
    return flags
