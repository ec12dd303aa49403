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
        signal = self.inputs(np.stack(np.broadcast_arrays(*ratios), axis=-1))
        for layer in self.layers[:-1]:
            signal = signal @ layer[:-1]
            np.tanh(np.add(signal, layer[-1], out=signal), out=signal)
        return np.asarray(np.exp(signal @ self.layers[-1][:-1] + self.layers[-1][-1]).T)
