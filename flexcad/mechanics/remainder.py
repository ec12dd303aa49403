"""What the physical models leave over, fitted to 3-D elasticity in dimensionless ratios. `fitting` makes these."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from ..geometry.axes import Axis
from ..inputs.arrays import Array, Numbers

FITS = Path(__file__).parent / "fits"
# A hinge's factors: one on each direct compliance, then those on the stress.
COMPLIANCES, STRESSES = slice(len(Axis)), slice(len(Axis), None)


@dataclass(frozen=True)
class Remainder:
    """A small tanh network. Beyond the ratios it was fitted on, it keeps the value at their edge."""

    low: Array
    high: Array
    layers: list[Array]  # each holds the weights W, and in its last row the bias b

    def write(self, path: Path) -> None:
        def rounded(array: Array) -> object:
            return np.round(array, 6).tolist()

        data = {"low": rounded(self.low), "high": rounded(self.high), "layers": list(map(rounded, self.layers))}
        path.write_text(json.dumps(data, separators=(",", ":")) + "\n", encoding="utf-8")

    @classmethod
    def read(cls, path: Path) -> "Remainder":
        data = json.loads(path.read_text(encoding="utf-8"))
        return cls(np.array(data["low"]), np.array(data["high"]), [np.array(layer) for layer in data["layers"]])

    def inputs(self, ratios: Array) -> Array:
        """(design, ratio), each scaled to run from -1 to 1 over the fit."""
        return np.asarray(np.clip(2 * (ratios - self.low) / np.maximum(self.high - self.low, 0.01) - 1, -1, 1))

    def factors(self, ratios: Sequence[Numbers]) -> Array:
        """(factor, ...): exp(Wᵀ·z + b), where z has passed through z ← tanh(Wᵀ·z + b) in each hidden layer."""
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


def fit_path(family: str) -> Path:
    return FITS / f"{family}.json"


@cache
def remainder(family: str) -> Remainder:
    return Remainder.read(fit_path(family))
