"""Natural frequencies, for both solvers: the lowest eigenvalues of K·u = λ·M·u."""

from collections.abc import Callable

import numpy as np

from ..inputs.arrays import Array
from .solver import Modes

Operator = Callable[[Array], Array]  # acts on the columns of a matrix
_TONNES_PER_CUBIC_MM = 1e-12  # in 1 kg/m³; the density that goes with N and mm
_MOST_BLOCKS = 30


def modes_of(eigenvalues: Array, density: float | None) -> Modes:
    """f = √(λ/ρ) / 2π, from the eigenvalues λ at unit density."""
    if not density:
        return Modes(np.zeros(0))
    return Modes(np.sqrt(eigenvalues / (density * _TONNES_PER_CUBIC_MM)) / (2 * np.pi))


def lowest_eigenvalues(solve: Operator, mass: Operator, start: Array, count: int, settled: float = 1e-3) -> Array:
    """By block Lanczos (Golub and Underwood, 1977), until no value changes by more than the share `settled`.

    `solve` applies K⁻¹ and `mass` applies M. The basis V grows from the columns of `start`, by one product with K⁻¹·M
    at each step, and is kept so that Vᵀ·M·V = I. The eigenvalues of Vᵀ·M·K⁻¹·M·V then approach 1/λ.
    """
    basis = weighted = images = np.zeros((len(start), 0))  # V, M·V and K⁻¹·M·V
    block, found = start, np.zeros(count)
    for _ in range(_MOST_BLOCKS):
        for _ in range(2):  # twice, to restore the orthogonality that cancellation loses
            block, loads = _orthonormal(block - basis @ (weighted.T @ block), mass)
        basis, weighted = np.hstack([basis, block]), np.hstack([weighted, loads])
        block = solve(loads)
        images = np.hstack([images, block])
        before, found = found, 1 / np.linalg.eigvalsh(weighted.T @ images)[::-1][:count]
        if len(found) == len(before) and np.allclose(found, before, rtol=settled, atol=0):
            break
    return found


def _orthonormal(block: Array, mass: Operator) -> tuple[Array, Array]:
    """B and M·B, where B spans the block's independent columns and Bᵀ·M·B = I."""
    block = block / np.linalg.norm(block, axis=0)
    loads = mass(block)
    sizes, shapes = np.linalg.eigh(block.T @ loads)
    independent = sizes > 1e-13 * sizes[-1]
    mix = shapes[:, independent] / np.sqrt(sizes[independent])
    return block @ mix, loads @ mix
