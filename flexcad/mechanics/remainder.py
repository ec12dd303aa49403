"""What the physical models leave over, fitted to 3-D elasticity in dimensionless ratios."""

import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..arrays import Array, Numbers


@dataclass(frozen=True)
class Remainder:
    """A small tanh network. Beyond the ratios it was fitted on, it keeps the value at their edge."""

    low: Array
    high: Array
    layers: list[Array]  # the last row of each is its bias

    @classmethod
    def read(cls, path: Path) -> "Remainder":
        data = json.loads(path.read_text())
        return cls(np.array(data["low"]), np.array(data["high"]), [np.array(layer) for layer in data["layers"]])

    def inputs(self, ratios: Array) -> Array:
        return np.asarray(np.clip(2 * (ratios - self.low) / np.maximum(self.high - self.low, 0.01) - 1, -1, 1))

    def factors(self, ratios: list[Numbers]) -> Array:
        """(factor, design)."""
        stacked = np.stack(np.broadcast_arrays(*ratios))
        signal = self.inputs(stacked.reshape(len(ratios), -1).T).T
        for layer in self.layers[:-1]:
            # tanh(x) = 1 - 2 / (1 + exp(2x)), in place, takes half the time of NumPy's own.
            signal = 2 * layer[:-1].T @ signal
            signal += 2 * layer[-1, :, None]
            np.exp(signal, out=signal)
            signal += 1
            np.divide(-2, signal, out=signal)
            signal += 1
        last = self.layers[-1]
        return np.asarray(np.exp(last[:-1].T @ signal + last[-1, :, None]).reshape(-1, *stacked.shape[1:]))
