"""The least λ > 0 for which (K + λ·K_G)·u = 0, by Lanczos's (1950) method on -K⁻¹·K_G. Both solvers use it."""

import math

import numpy as np

from ..inputs.arrays import Array
from .vibration import Operator

_MOST_STEPS, _LEAST_STEPS = 60, 8
_RESIDUAL = 2e-3  # of the eigenvalue. Ten times as much would do for its accuracy, but may overlook a lower mode.


def least_factor(solve: Operator, softening: Operator, noise: Array, most: float) -> tuple[float, Array]:
    """It is infinite above `most`. With its mode. `solve` applies K⁻¹ to one vector, and `softening` applies -K_G."""
    # Random loads favour the modes that are soft, and a random motion favours those of a leaf between stiff ends.
    starts = softening(solve(noise)), softening(noise)
    loads = np.sum([each / (math.sqrt(abs(solve(each) @ each)) or 1) for each in starts], axis=0)
    shapes, held_by = np.empty((2, _MOST_STEPS, len(noise)))  # V and K·V, as rows, with Vᵀ·K·V = I
    reduced, largest, mix = np.zeros((_MOST_STEPS, _MOST_STEPS)), 0.0, np.zeros(0)
    for step in range(_MOST_STEPS):
        shape, found = solve(loads), slice(step + 1)
        norm = math.sqrt(max(float(shape @ loads), 0))
        if not norm or (step >= _LEAST_STEPS and norm * abs(mix[-1]) < max(_RESIDUAL * largest, 1 / most - largest)):
            break
        shapes[step], held_by[step] = shape / norm, loads / norm
        loads = softening(shapes[step])
        reduced[step, found] = shapes[found] @ loads
        for _ in range(2):  # twice, to restore the orthogonality that cancellation loses
            loads = loads - (shapes[found] @ loads) @ held_by[found]
        sizes, mixes = np.linalg.eigh(reduced[found, found])
        largest, mix = sizes[-1], mixes[:, -1]
    return 1 / largest if largest * most > 1 else math.inf, mix @ shapes[: len(mix)]
