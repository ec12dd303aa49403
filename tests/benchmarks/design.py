"""Sweeps and sizing: `python -m tests.benchmarks.design`."""

import math
from functools import partial

import numpy as np
from scipy.integrate import quad

import flexcad as fc
from tests.support import hinge, template

from .measure import gigabytes, row, seconds

MILLION = (
    "import flexcad as fc; from tests.support import hinge; fc.sweep(hinge(), "
    "{'thickness': '0.1:1:1000', 'radius': '1:8:1000'})"
)


def by_quadrature(thickness, radius, width=10, youngs=114e3, shear=42.9e3):
    """Plain beam theory's six compliances, as a script would get them."""

    def integral(density):
        return quad(lambda x: density(x, thickness + 2 * radius - 2 * math.sqrt(radius**2 - x**2)), -radius, radius)[0]

    return [
        integral(lambda x, h: 1 / (youngs * width * h)),
        integral(lambda x, h: 12 * x**2 / (youngs * width * h**3) + 1.2 / (shear * width * h)),
        integral(lambda x, h: 12 * x**2 / (youngs * width**3 * h) + 1.2 / (shear * width * h)),
        integral(lambda x, h: 3.5 * (width**2 + h**2) / (shear * width**3 * h**3)),
        integral(lambda x, h: 12 / (youngs * width**3 * h)),
        integral(lambda x, h: 12 / (youngs * width * h**3)),
    ]


def sweep(count):
    return fc.sweep(hinge(), {"thickness": f"0.1:1:{count // 100}", "radius": "1:8:100"})


def loop():
    """A hundredth of the sweep's grid."""
    return [by_quadrature(t, r) for t in np.linspace(0.1, 1, 40).tolist() for r in np.linspace(1, 8, 25).tolist()]


if __name__ == "__main__":
    # In turns, since a shared machine's speed drifts.
    calls = partial(sweep, 100_000), loop, partial(sweep, 1_000_000)
    swept, looped, million = np.array([[seconds(call, 1) for call in calls] for _ in range(5)]).T
    row("a sweep of 100,000 hinges", np.median(swept), "s", 1)
    row("its lead over a loop on `quad`, timed on 1,000 of them", np.median(100 * looped / swept), "times", least=100)
    row("ten times the points", np.median(million / swept), "times", 12)
    row("a million points: memory", gigabytes("-c", MILLION), "GB", 1)
    for name, most in (("sized_hinge", 2), ("sized_amplifier", 20)):
        row(
            f"sizing `{name}`, before the FEA check", seconds(partial(fc.size, template(name), fea=False), 1), "s", most
        )
