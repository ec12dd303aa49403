"""Motions of a rigid body, as x, y, z, rx, ry, rz."""

import numpy as np
from numpy.typing import ArrayLike

from ..inputs.arrays import Array
from .axes import TRANSLATIONS, Axis

_CROSS_TERMS = [(axis, *axis.across, *(other.rotation for other in axis.across)) for axis in TRANSLATIONS]


def rigid_transfer(arm: ArrayLike) -> Array:
    """T, which takes a body's motion at one point to its motion at `arm` = r from there: u' = u + θ × r, θ' = θ.

    By virtual work, its transpose takes a load there back to the first point: f = f', m = m' + r × f'.
    """
    arm = np.asarray(arm, dtype=float)
    matrix = np.zeros((*arm.shape[:-1], 6, 6))
    matrix[...] = np.eye(6)
    for axis, first, second, about_first, about_second in _CROSS_TERMS:
        matrix[..., axis, about_first] = arm[..., second]
        matrix[..., axis, about_second] = -arm[..., first]
    return matrix


def lever_arms(length: float) -> Array:
    """A factor for each of the six axes. It makes a turn the shift that it gives at this length, to compare the two."""
    return np.array([length if axis.turns else 1.0 for axis in Axis])


def to_local(axes: Array) -> Array:
    """R, which takes a motion or a load into the frame whose axes are the rows of `axes`."""
    rotation = np.zeros((*axes.shape[:-2], 6, 6))
    rotation[..., :3, :3] = rotation[..., 3:, 3:] = axes
    return rotation


def in_plane(direction: complex) -> Array:
    """The axes, as rows, of a frame whose x runs along `direction` in the part's xy."""
    along = direction / abs(direction)
    return np.array([[along.real, along.imag, 0], [-along.imag, along.real, 0], [0, 0, 1]])


def in_sheet(direction: complex) -> Array:
    """As `in_plane`, for a beam that is cut from a sheet and bends out of it: its y is the sheet's normal."""
    along, across, normal = in_plane(direction)
    return np.array([along, normal, -across])


def transposed(matrices: Array) -> Array:
    return np.swapaxes(matrices, -1, -2)
