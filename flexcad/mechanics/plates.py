"""What beams miss in buckling: a wide leaf curls across its width, and so wrinkles along an edge or in shear.

In the leaf's axes it deflects along y by w = v(x) - z·θ(x) + Σ a·X(x)·Z(z). The first two terms are the beam's. The
others are more unknowns, by Ritz's method: each X is clamped at the leaf's ends, and each Z is of degree two or more.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Legendre, legendre

from ..geometry.axes import Axis
from ..inputs.arrays import Array
from .network import Network
from .strips import ELASTIC, Strips

_WIDE = 0.1  # of its length: a narrower leaf keeps its section straight, as a beam does
_FLAT = 1.5  # times a leaf's least thickness: what is thicker is one of its ends
_ALONG, _POINTS = 6, 4  # shapes along a leaf, and Gauss's points in each of its elements
_ACROSS, _MOST_ACROSS = 4, 24  # shapes across it; and three more for each length that it is wide


class Curl(NamedTuple):
    """The further unknowns of one leaf, scaled so that their elastic stiffness is the identity."""

    geometric: Array  # (unknown, unknown)
    nodes: Array  # (element, 2)
    coupling: Array  # (element, 2, 3, unknown): the geometric stiffness between those nodes' turns and the unknowns


def curls(network: Network, strips: Strips, forces: Array, most: float) -> Iterator[Curl]:
    """Under these forces in the strips' own axes, for each leaf that could curl within `most` times them.

    A plate can't buckle until its greatest compression would buckle it if it acted all round. With its ends clamped L
    apart, that is about π²·E·t²/3L² (Timoshenko and Gere, 1961).
    """
    pull, shear, moment = forces[:, [Axis.X, Axis.Z, Axis.RY]].T / (strips.thin * strips.wide)
    along = 6 * abs(moment) / strips.wide - pull
    compression = along / 2 + np.hypot(along / 2, shear)
    for leaf in _leaves(strips):
        length, first = strips.length[leaf].sum(), leaf[0]
        critical = strips.youngs[first] * (math.pi * strips.thin[first] / length) ** 2 / 3
        if strips.wide[first] > _WIDE * length and most * compression[leaf].max() > critical:
            yield _curl(network, strips, leaf, (forces[leaf, None, ELASTIC] @ strips.to_local[leaf])[:, 0])


def _curl(network: Network, strips: Strips, leaf: Array, forces: Array) -> Curl:
    """From Kirchhoff's energy of bending, and ∫ (N_x·w_x² + 2·N_xz·w_x·w_z)/2 for a beam's membrane forces."""
    (along, normal, across), width, poisson = (
        strips.to_local[leaf[0], :3, :3],
        strips.wide[leaf].mean(),
        strips.poisson[leaf[0]],
    )
    steps, (points, weights) = network.chords[leaf] @ along, legendre.leggauss(_POINTS)
    offsets, middles, length = np.outer(steps / 2, points), network.centres[leaf] @ along, abs(steps).sum()
    x = (middles[:, None] + offsets - (middles - abs(steps) / 2).min()).ravel() * 2 / length - 1
    dx = np.outer(abs(steps) / 2, weights).ravel()
    clamped = Legendre.fromroots([-1, -1, 1, 1])
    lengthwise = _tabulate([clamped * Legendre.basis(degree) for degree in range(_ALONG)], x, length)
    count = min(_ACROSS + round(3 * width / length), _MOST_ACROSS)
    z, dz = legendre.leggauss(count + 3)
    crosswise, dz = _tabulate([Legendre.basis(degree + 2) for degree in range(count)], z, width), dz * width / 2

    def slope(by_x: int, by_z: int) -> Array:
        """(x, z, unknown)."""
        return np.asarray(lengthwise[by_x, :, None, :, None] * crosswise[by_z, :, None]).reshape(len(x), len(z), -1)

    def integral(weight: Array, first: Array, second: Array) -> Array:
        return np.asarray(np.tensordot(first * (weight * np.outer(dx, dz))[..., None], second, ((0, 1), (0, 1))))

    rigidity = np.repeat(strips.youngs[leaf] * strips.thin[leaf] ** 3 / 12 / (1 - poisson**2), _POINTS)[:, None]
    w_x, w_z, w_xx, w_zz, w_xz = slope(1, 0), slope(0, 1), slope(2, 0), slope(0, 2), slope(1, 1)
    elastic = integral(rigidity, w_xx, w_xx + poisson * w_zz) + integral(rigidity, w_zz, w_zz + poisson * w_xx)
    scale = np.linalg.inv(np.linalg.cholesky(elastic + integral(2 * (1 - poisson) * rigidity, w_xz, w_xz))).T

    force, moment = np.split(forces * np.sign(steps)[:, None], 2, axis=1)
    pull, shear = (np.repeat(force @ axis, _POINTS)[:, None] for axis in (along, across))
    bending = ((moment @ normal)[:, None] + (force @ across)[:, None] * offsets).reshape(-1, 1)
    n_x, n_xz = pull / width + 6 * bending * z / width**2, 1.5 * shear * (1 - z * z) / width
    on_x, on_z = n_x[..., None] * w_x + n_xz[..., None] * w_z, n_xz[..., None] * w_x  # what works on w_x and on w_z
    geometric = integral(np.ones(1), on_x, w_x) + integral(np.ones(1), on_z, w_z)

    # A beam's w_x is its turn about z, less z times its rate of twist, and its w_z is minus its twist.
    by_slope, by_rate, by_twist = (
        (np.einsum("xzu,z->xu", each, weight) * dx[:, None]).reshape(len(leaf), _POINTS, -1)
        for each, weight in ((on_x, dz), (on_x, -z * dz * width / 2), (on_z, -dz))
    )
    shares = np.array([1 - points, 1 + points]) / 2
    twisting = shares @ by_twist + by_rate.sum(axis=1, keepdims=True) * np.outer(1 / steps, [-1, 1])[..., None]
    coupling = (shares @ by_slope)[:, :, None] * across[:, None] + twisting[:, :, None] * along[:, None]
    return Curl(scale.T @ geometric @ scale, network.ends[leaf], coupling @ scale)


def _tabulate(shapes: list[Legendre], places: Array, size: float) -> Array:
    """(derivative, place, shape): of polynomials that run from -1 to 1 over this size."""
    return np.array(
        [[shape.deriv(order)(places) * (2 / size) ** order for shape in shapes] for order in range(3)]
    ).swapaxes(1, 2)


def _leaves(strips: Strips) -> list[Array]:
    """Each is the elements that run on from a thinnest one, for as long as they are nearly as thin."""
    neighbours: dict[int, list[int]] = {}
    for first, second in [*strips.links.tolist(), *strips.links[:, ::-1].tolist()]:
        neighbours.setdefault(first, []).append(second)
    thin, taken, leaves = strips.thin.tolist(), set(), []
    for start in sorted(neighbours, key=thin.__getitem__):
        leaf = [] if start in taken else [start]
        for element in leaf:  # which grows as it goes
            taken.add(element)
            leaf += [each for each in neighbours[element] if each not in taken and thin[each] < _FLAT * thin[start]]
        leaves += [np.array(leaf)] * bool(leaf)
    return leaves
