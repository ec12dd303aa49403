"""Corrects the 6×6 compliance of a network with one moving port, in terms that don't depend on each other.

With the rotations first, C = L·Lᵀ by Cholesky's method. L's diagonal then has each rotation's compliance, and each
translation's at the point where a force gives no rotation; its other terms say where that point is. The true compliance
is L·G·Gᵀ·Lᵀ, where G is lower triangular and near the identity.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..geometry.axes import ROTATIONS, TRANSLATIONS, Axis
from ..geometry.rigid import rigid_transfer, transposed
from ..inputs.arrays import Array
from .network import Network

Couplings = Sequence[tuple[Axis, Axis]]  # the terms of G that are corrected beside its diagonal, as row and column
_SCREWS = list(zip(TRANSLATIONS, ROTATIONS))
_ORDER = np.ix_(*[[*ROTATIONS, *TRANSLATIONS]] * 2)


def _root(compliance: Array) -> Array:
    """L, with its rows and columns from x to rz again."""
    root = np.empty_like(compliance)
    root[_ORDER] = np.linalg.cholesky(compliance[_ORDER])
    return root


def _exists(root: Array, term: tuple[Axis, Axis]) -> bool:
    """What a symmetry of the part makes zero stays zero. One that screws about any axis has no mirror plane."""
    alike = _SCREWS if term in _SCREWS else [term]
    return any(abs(root[row, column]) > 1e-7 * root[row, row] for row, column in alike)


def factors_between(model: Array, true: Array, couplings: Couplings) -> Array:
    """G_ii² for each axis, and then exp(G_ij) for each coupling, or NaN. So all are 1 where the model is true."""
    root = _root(model)
    gap = np.linalg.solve(root, _root(true))
    return np.array(
        [*gap.diagonal() ** 2, *(np.exp(gap[term]) if _exists(root, term) else np.nan for term in couplings)]
    )


def scaling(model: Array, factors: Array, couplings: Couplings) -> Array:
    """S = L·G·L⁻¹, which makes the compliance S·C·Sᵀ."""
    gap, root = np.diag(np.sqrt(factors[: len(Axis)])), _root(model)
    for term, factor in zip(couplings, factors[len(Axis) :], strict=True):
        gap[term] = np.log(factor) * _exists(root, term)
    return np.asarray(root @ gap @ np.linalg.inv(root))


def corrected(network: Network, factors: Array, couplings: Couplings) -> Network:
    """Every element's flexibility is scaled alike, by S as it is seen from its centre. The port is at the origin."""
    at_origin = scaling(network.compliance.matrix, factors, couplings)
    own = rigid_transfer(network.centres) @ at_origin @ rigid_transfer(-network.centres)
    return replace(network, flexibility=own @ network.flexibility @ transposed(own))
