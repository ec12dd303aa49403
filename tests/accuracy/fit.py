"""Regenerates flexcad/parts/fits from the project's own FEA: `python -m tests.accuracy.fit FAMILY...`."""

import itertools
import json
import sys

import numpy as np
from scipy.linalg import block_diag
from scipy.optimize import minimize

from flexcad.mechanics.beam import nominal_stress
from flexcad.mechanics.remainder import Remainder
from flexcad.parts.notch_beam import STRESSED
from flexcad.parts.part import FITS
from flexcad.spec import load

from .designs import FIT_SEED, HINGES, design
from .solved import solved

IN_FULL = 24
# Designs, hidden units in each layer, and weight decay.
PLANS = dict.fromkeys(HINGES, (1500, (32, 32), 1e-7)) | {
    "leaf_hinge": (600, (20, 20), 1e-7),
    "x_hinge": (700, (20, 20), 1e-6),
    "cross_spring_cylinder": (800, (16,), 4e-6),  # chosen by cross-validation on those designs
}


def hinge_sample(part, record):
    """The ratios, and FEA over the physical model: six compliances, then the stress concentrations."""
    half = part.half()
    factors = np.diagonal(record["compliance"]) / (2 * half.physical().diagonal())
    stress = np.array(record["stress"], float) / (
        nominal_stress(part.thickness, part.width) * half.physical_concentration()
    )
    return half.ratios(half.physical()), [*factors, *(stress[STRESSED] if part.shape.run else [])]


def network_sample(part, record):
    network = part.physical()
    factors = np.diagonal(record["compliance"]) / network.compliance.diagonal()
    loads = [motion.loads(np.array(record["compliance"])) for motion in part.motions]
    stress = record["driven"][0] / max(network.stresses(network.forces(load)).max() for load in loads)
    # On coarse tetrahedra a sliver can spike the stress, and the fit must not chase that.
    return part.ratios(network), [*factors, np.nan if part.part == "cross_spring_cylinder" and stress > 1.8 else stress]


def train(ratios, factors, hidden, decay, seed=0, steps=10000):
    """Least squares on the logarithms. A factor that is NaN, such as a singular stress, is left out."""
    remainder = Remainder(ratios.min(axis=0), ratios.max(axis=0), [])
    inputs, targets = remainder.inputs(ratios), np.log(factors)
    # The stresses are noisier than the compliances, and matter less.
    weights = np.isfinite(targets) * np.where(np.arange(targets.shape[1]) < 6, 1.0, 0.1) / len(targets)
    weights[:, 7:9] *= 0.1
    targets = np.nan_to_num(targets)
    sizes = [inputs.shape[1], *hidden, targets.shape[1]]
    shapes = [(rows + 1, columns) for rows, columns in itertools.pairwise(sizes)]
    ends = np.cumsum([rows * columns for rows, columns in shapes])

    def unpack(flat):
        return [piece.reshape(shape) for piece, shape in zip(np.split(flat, ends[:-1]), shapes)]

    def loss(flat):
        layers, signals = unpack(flat), [inputs]
        for layer in layers[:-1]:
            signals.append(np.tanh(signals[-1] @ layer[:-1] + layer[-1]))
        errors = signals[-1] @ layers[-1][:-1] + layers[-1][-1] - targets
        back, slopes = 2 * weights * errors, []
        for layer, signal in zip(layers[::-1], signals[::-1]):
            slopes.append(np.vstack([signal.T @ back, back.sum(axis=0)]).ravel())
            back = back @ layer[:-1].T * (1 - signal**2)
        return 1e3 * ((weights * errors**2).sum() + decay * flat @ flat), 1e3 * (
            np.concatenate(slopes[::-1]) + 2 * decay * flat
        )

    start = 0.15 * np.random.default_rng(seed).standard_normal(ends[-1])
    best = minimize(
        loss,
        start,
        jac=True,
        method="L-BFGS-B",
        options={"maxiter": steps, "maxfun": 20000, "maxcor": 30, "ftol": 1e-12},
    )
    return Remainder(remainder.low, remainder.high, unpack(best.x))


def committee(ratios, factors, hidden, decay, members=5):
    """For each factor, the mean of several one-layer networks; all as one wide network.

    Few designs are fitted better so, since each factor depends on its own few ratios.
    """
    first, last, biases = [], [], []
    for index, column in enumerate(factors.T):
        noise = 10 if index == 6 else 1  # of the stress
        trained = [train(ratios, column[:, None], hidden, noise * decay, seed, 1000) for seed in range(members)]
        first += [each.layers[0] for each in trained]
        last.append(np.vstack([each.layers[1][:-1] for each in trained]) / members)
        biases.append(np.mean([each.layers[1][-1] for each in trained]))
    return Remainder(trained[0].low, trained[0].high, [np.hstack(first), np.vstack([block_diag(*last), biases])])


def cylinders_solved(specs):
    """The first few in full. The rest are solved one order lower, in less than half the time, and then corrected by
    the mean gap between the two orders."""
    full, quick = solved(specs[:IN_FULL]), solved(specs[IN_FULL:], refinement=-1)
    gap = np.mean([np.diagonal(each["compliance"]) / np.diagonal(each["coarse_compliance"]) for each in full], axis=0)
    return full + [each and each | {"compliance": each["compliance"] * np.sqrt(np.outer(gap, gap))} for each in quick]


def samples(family, count):
    specs = [design(family, FIT_SEED, index) for index in range(count)]
    sample = hinge_sample if family in HINGES else network_sample
    records = (cylinders_solved if family == "cross_spring_cylinder" else solved)(specs)
    pairs = [sample(load(spec), record) for spec, record in zip(specs, records) if record]
    return [np.array(side, float) for side in zip(*pairs)]


def write(family, remainder):
    def rounded(array):
        return np.round(array, 6).tolist()

    data = {
        "low": rounded(remainder.low),
        "high": rounded(remainder.high),
        "layers": list(map(rounded, remainder.layers)),
    }
    (FITS / f"{family}.json").write_text(json.dumps(data, separators=(",", ":")) + "\n")


if __name__ == "__main__":
    for family in sys.argv[1:] or PLANS:
        count, hidden, decay = PLANS[family]
        write(family, (train if len(hidden) > 1 else committee)(*samples(family, count), hidden, decay))
