"""The random numbers of one design. Fits draw from FIT_SEED, and every measurement from another seed."""

import math
import random

Spec = dict[str, object]
FIT_SEED, TEST_SEED = 1, 2


class Draw(random.Random):
    """`margin` widens the ranges, so that a fit has data beyond the edges of its stated range."""

    def __init__(self, family: str, seed: int, index: int) -> None:
        super().__init__(f"{family} {seed} {index}")
        self.index = index
        self.margin = 1.2 if seed == FIT_SEED else 1.0
        self.late = seed == FIT_SEED and index >= (400 if family == "leaf_hinge" else 900)

    def ratio(self, low: float, high: float) -> float:
        """Even in its logarithm."""
        return math.exp(self.uniform(math.log(low / self.margin), math.log(high * self.margin)))

    def material(self) -> Spec:
        poisson = round(self.uniform(0.2 / self.margin, 0.4 * self.margin**0.4), 4)
        return {"youngs_modulus": 200e3, "poisson_ratio": poisson, "density": 7800, "yield_strength": 1000}
