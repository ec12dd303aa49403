"""Fits a `Remainder` to data: `ratios` is (design, ratio), and `factors` is (design, factor)."""

import itertools
from collections.abc import Sequence

import numpy as np
from scipy.linalg import block_diag
from scipy.optimize import minimize

from ..inputs.arrays import Array, Numbers
from .remainder import Remainder

_LOSS_SCALE = 1e3  # keeps the loss above the optimiser's absolute tolerances


def train(
    ratios: Array,
    factors: Array,
    hidden: Sequence[int],
    decay: float,
    importance: Numbers = 1.0,
    seed: int = 0,
    steps: int = 10_000,
) -> Remainder:
    """Minimises mean(Σ importance · ln²(fitted / factor)) + decay · Σ (W² + b²).

    That is by L-BFGS (Liu and Nocedal, 1989). `hidden` has the number of units in each layer.
    A factor that is NaN, such as a singular stress, is left out.
    """
    unfitted = Remainder(ratios.min(axis=0), ratios.max(axis=0), [])
    inputs, targets = unfitted.inputs(ratios), np.log(factors)
    weights = np.isfinite(targets) * importance / len(targets)
    targets = np.nan_to_num(targets)
    sizes = [inputs.shape[1], *hidden, targets.shape[1]]
    shapes = [(rows + 1, columns) for rows, columns in itertools.pairwise(sizes)]
    ends = np.cumsum([rows * columns for rows, columns in shapes])

    def as_layers(flat: Array) -> list[Array]:
        return [piece.reshape(shape) for piece, shape in zip(np.split(flat, ends[:-1]), shapes)]

    def loss_and_slope(flat: Array) -> tuple[float, Array]:
        """The slope is by back-propagation, with tanh' = 1 - tanh²."""
        layers, signals = as_layers(flat), [inputs]
        for layer in layers[:-1]:
            signals.append(np.tanh(signals[-1] @ layer[:-1] + layer[-1]))
        errors = signals[-1] @ layers[-1][:-1] + layers[-1][-1] - targets
        back, slopes = 2 * weights * errors, []
        for layer, signal in zip(layers[::-1], signals[::-1]):
            slopes.append(np.vstack([signal.T @ back, back.sum(axis=0)]).ravel())
            back = back @ layer[:-1].T * (1 - signal**2)
        loss = (weights * errors**2).sum() + decay * flat @ flat
        return _LOSS_SCALE * loss, _LOSS_SCALE * (np.concatenate(slopes[::-1]) + 2 * decay * flat)

    start = 0.15 * np.random.default_rng(seed).standard_normal(ends[-1])
    options = {"maxiter": steps, "maxfun": 20_000, "maxcor": 30, "ftol": 1e-12}
    best = minimize(loss_and_slope, start, jac=True, method="L-BFGS-B", options=options)
    return Remainder(unfitted.low, unfitted.high, as_layers(best.x))


def committee(ratios: Array, factors: Array, units: int, decays: Sequence[float], members: int = 5) -> Remainder:
    """For each factor, with its own decay, the mean of several one-layer networks; all as one wide network.

    Few designs are fitted better so, since each factor depends on its own few ratios.
    """
    first, last, biases = [], [], []
    for column, decay in zip(factors.T, decays):
        trained = [train(ratios, column[:, None], [units], decay, seed=seed, steps=1000) for seed in range(members)]
        first += [each.layers[0] for each in trained]
        last.append(np.vstack([each.layers[1][:-1] for each in trained]) / members)
        biases.append(np.mean([each.layers[1][-1] for each in trained]))
    return Remainder(trained[0].low, trained[0].high, [np.hstack(first), np.vstack([block_diag(*last), biases])])
