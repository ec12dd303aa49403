"""Finite rotations, each given by its rotation vector θ: the axis times the angle (Géradin and Cardona, 2001).

A spin w is a small further turn about the fixed axes, so that R becomes exp([w])·R.
"""

from typing import NamedTuple

import numpy as np

from ..inputs.arrays import Array
from .rigid import transposed

IDENTITY = np.eye(3)
_CROSS = np.cross(IDENTITY[:, None], IDENTITY).transpose(0, 2, 1).reshape(3, 9)
_SMALL = 1e-3  # a squared angle below which differences of sines would cancel, and their series are used


def skew(vectors: Array) -> Array:
    """[a], the matrix for which [a]·b = a × b."""
    return np.asarray(vectors @ _CROSS).reshape(*vectors.shape, 3)


def axial(dyads: Array) -> Array:
    """a × b, from a·bᵀ or from a sum of such."""
    return np.asarray(-dyads.reshape(*dyads.shape[:-2], 9) @ _CROSS.T)


def trace(matrices: Array) -> Array:
    """As a multiple of the identity."""
    return np.asarray(np.einsum("...ii", matrices)[..., None, None] * IDENTITY)


def pendulum(dyads: Array) -> Array:
    """The stiffness against a spin that a force f of fixed direction gives at the arm r, from r·fᵀ or a sum of such.

    It is (f·r)·I - (r·fᵀ + f·rᵀ)/2, and so negative for a weight that stands above its pivot.
    """
    return np.asarray(trace(dyads) - (dyads + transposed(dyads)) / 2)


class Turns(NamedTuple):
    """Each array is (..., 3, 3)."""

    swing: Array  # R - I, which takes an arm to the motion of its tip. Unlike R, it keeps small motions exact.
    spin: Array  # T, for which a change in θ is the spin T·δθ

    @classmethod
    def of(cls, vectors: Array) -> "Turns":
        """By Rodrigues' formula: R = I + a·[θ] + b·[θ]², and T = I + b·[θ] + c·[θ]²."""
        once = skew(vectors)
        twice, (a, b, c) = once @ once, _coefficients((vectors * vectors).sum(axis=-1)[..., None, None])
        return cls(a * once + b * twice, IDENTITY + b * once + c * twice)


def _coefficients(square: Array) -> tuple[Array, Array, Array]:
    """sin θ/θ, (1 - cos θ)/θ² and (θ - sin θ)/θ³."""
    square = square + 1e-300
    half = np.sqrt(square) / 2
    ratio = np.sin(half) / half
    a = ratio * np.cos(half)
    return a, ratio * ratio / 2, np.where(square < _SMALL, 1 / 6 - square / 120, (1 - a) / square)


def curving(vectors: Array, moments: Array) -> Array:
    """The symmetric part of ∂(Tᵀ·m)/∂θ, for moments m about the fixed axes.

    A stiffness K against spins is Tᵀ·K·T against θ, and this besides.
    """
    square = (vectors * vectors).sum(axis=-1)[..., None, None]
    (a, b, c), wide = _coefficients(square), np.maximum(square, _SMALL)
    b_slope = np.where(square < _SMALL, -1 / 12, (a - 2 * b) / wide)  # each is the slope over θ
    c_slope = np.where(square < _SMALL, -1 / 60, (b - 3 * c) / wide)
    once, row = skew(vectors), vectors[..., None, :]
    dyad, across = moments[..., None] * row, once @ moments[..., None]
    slope = c * (trace(dyad) - dyad) + (c_slope * (once @ across) - b_slope * across) * row
    return np.asarray((slope + transposed(slope)) / 2)
