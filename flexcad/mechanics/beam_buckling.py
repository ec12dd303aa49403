"""Where a network buckles, and in what mode."""

import math
from contextlib import suppress
from functools import partial

import numpy as np

from ..geometry.axes import Axis
from ..geometry.rigid import rigid_transfer
from ..inputs.arrays import Array
from .cell_shapes import cell_shapes
from .corotational import PER_NODE, TURN
from .equilibrium import Loading, Stiffness
from .lanczos import least_factor
from .plates import Curl, curls
from .solver import Buckling
from .vibration import Operator

_BRACKET = 1.02  # of the factor, from which inverse iteration finds the rest
_CURLS = 2  # times the beams' factor: a leaf that could not wrinkle by then adds little to their mode
_ITERATIONS = 6
_NEARLY_ALL = (0.99, 0.9, 0.5)  # of K_G; the later ones are for a pose that round-off has put past its limit


def buckle(loading: Loading, most: float) -> Buckling:
    """The least λ at which K_E + λ·K_G is not positive definite; infinite if it is above `most`.

    That is linear buckling (Timoshenko and Gere, 1961): K_G is of the undeformed network, with the forces of linear
    theory.
    """
    elastic, geometric, forces = loading.undeformed()
    found = [_as_beams(loading, elastic, geometric, most)]
    if leaves := list(curls(loading.network, loading.strips, forces, _CURLS * min(found[0][0], most))):
        found.append(_as_plates(loading, elastic, geometric, leaves, most))
    factor, mode = min(found, key=lambda each: each[0])
    return _buckling(loading, factor, mode) if math.isfinite(factor) else Buckling(factor)


def instability(loading: Loading, share: float, pose: Array) -> Buckling:
    """The mode in which this equilibrium is about to give way."""
    elastic = loading.tangent(share, pose, 0.0)
    for geometric in _NEARLY_ALL:
        with suppress(np.linalg.LinAlgError):
            solve = loading.factor(loading.tangent(share, pose, geometric))
            return _buckling(loading, share, _softest(loading, solve, elastic))
    return Buckling(share)


def _as_beams(loading: Loading, elastic: Stiffness, geometric: Stiffness, most: float) -> tuple[float, Array]:
    """The factor and the mode. Bisection on whether the stiffness is positive definite can miss no mode."""

    def solver(factor: float) -> Operator | None:
        try:
            return loading.factor(elastic.plus(factor, geometric))
        except np.linalg.LinAlgError:
            return None

    if solver(most):
        return math.inf, np.zeros(0)
    low, high, solve = most * 1e-12, most, None
    while high > _BRACKET * low:
        middle = math.sqrt(low * high)
        low, high, solve = (middle, high, found) if (found := solver(middle)) else (low, middle, solve)
    mode = _softest(loading, solve or loading.factor(elastic), elastic)
    factor = -(mode.T @ loading.times(elastic, mode) / (mode.T @ loading.times(geometric, mode))).item()
    return min(max(factor, low), high), mode


def _as_plates(
    loading: Loading, elastic: Stiffness, geometric: Stiffness, leaves: list[Curl], most: float
) -> tuple[float, Array]:
    """The same with these leaves' further unknowns, which follow the nodes' in each vector."""
    size, within = PER_NODE * len(loading.network.nodes), loading.factor(elastic)
    starts = np.cumsum([size, *(len(leaf.geometric) for leaf in leaves)])

    def solve(loads: Array) -> Array:
        return np.concatenate([within(loads[:size]), loads[size:]])

    def softening(vector: Array) -> Array:
        motion, *amounts = np.split(vector, starts[:-1])
        on_nodes, on_leaves = loading.times(geometric, motion[:, None]).reshape(-1, PER_NODE), []
        for leaf, own in zip(leaves, amounts):
            np.add.at(on_nodes[:, TURN], leaf.nodes, leaf.coupling @ own)
            turns = motion.reshape(-1, PER_NODE)[leaf.nodes, TURN]
            on_leaves.append(leaf.geometric @ own + np.tensordot(turns, leaf.coupling, 3))
        return -np.concatenate([on_nodes.ravel(), *on_leaves])

    factor, mode = least_factor(solve, softening, np.random.default_rng(0).standard_normal(starts[-1]), most)
    return factor, mode[:size]


def _softest(loading: Loading, solve: Operator, elastic: Stiffness) -> Array:
    """The mode that has lost most of its elastic stiffness in the matrix that `solve` inverts."""
    mode = solve(loading.random_loads())
    for _ in range(_ITERATIONS):
        mode = solve(loading.times(elastic, mode / abs(mode).max()))
    return mode


def _buckling(loading: Loading, factor: float, mode: Array) -> Buckling:
    network, motion = loading.network, mode.reshape(-1, PER_NODE, 1)[:, : len(Axis)] / loading.size(mode.ravel())
    at_nodes = rigid_transfer(network.nodes - loading.loads.nodes) @ motion
    return Buckling(factor, partial(cell_shapes, network, at_nodes.reshape(1, -1)))
