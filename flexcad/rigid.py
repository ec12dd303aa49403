"""Small motions of a rigid body, as x, y, z, rx, ry, rz."""

import numpy as np

from .arrays import Array, Numbers

AXES = ("x", "y", "z", "rx", "ry", "rz")
IN_PLANE, OUT_OF_PLANE = [0, 1, 5], [2, 3, 4]


def carry(arm: Numbers) -> Array:
    """Takes a body's motion at one point to its motion `arm` away. The transpose carries a load back."""
    arm = np.asarray(arm, dtype=float)
    matrix = np.zeros((*arm.shape[:-1], 6, 6))
    matrix[...] = np.eye(6)
    for axis in range(3):
        after, before = (axis + 1) % 3, (axis + 2) % 3
        matrix[..., axis, 3 + after] = arm[..., before]
        matrix[..., axis, 3 + before] = -arm[..., after]
    return matrix


def transposed(matrices: Array) -> Array:
    return np.swapaxes(matrices, -1, -2)
