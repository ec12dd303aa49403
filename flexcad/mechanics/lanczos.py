"""The lowest eigenvalues of K·u = λ·M·u, from a solver for K that is already factored."""

from collections.abc import Callable

import numpy as np

from ..arrays import Array

Operator = Callable[[Array], Array]  # acts on the columns of a matrix


def lowest_eigenvalues(solve: Operator, mass: Operator, start: Array, count: int, settled: float = 1e-3) -> Array:
    """Block Lanczos from the columns of `start`, until no value changes by more than the share `settled`."""
    basis = weighted = images = np.zeros((len(start), 0))
    block, found = start, np.zeros(count)
    for _ in range(30):
        for _ in range(2):  # twice, to restore the orthogonality that cancellation loses
            block = block - basis @ (weighted.T @ block)
            block = block / np.linalg.norm(block, axis=0)
            loads = mass(block)
            sizes, shapes = np.linalg.eigh(block.T @ loads)
            useful = sizes > 1e-13 * sizes[-1]
            mix = shapes[:, useful] / np.sqrt(sizes[useful])
            block, loads = block @ mix, loads @ mix
        basis, weighted = np.hstack([basis, block]), np.hstack([weighted, loads])
        block = solve(loads)
        images = np.hstack([images, block])
        before, found = found, 1 / np.linalg.eigvalsh(weighted.T @ images)[::-1][:count]
        if len(found) == len(before) and np.allclose(found, before, rtol=settled, atol=0):
            break
    return found
