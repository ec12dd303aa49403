"""Regenerates `mechanics/fits` from flexcad's own finite elements: `python -m flexcad.calibration.fit FAMILY...`."""

import sys
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..geometry.axes import Axis
from ..geometry.ports import moving_origins
from ..inputs.arrays import Array, Numbers
from ..inputs.names import pick
from ..mechanics.beam import nominal_stress
from ..mechanics.compliance import Compliance
from ..mechanics.correction import factors_between
from ..mechanics.fitting import committee, train
from ..mechanics.half_hinge import STRESSED
from ..mechanics.load_case import LoadCase
from ..mechanics.remainder import Remainder, fit_path
from ..parts.base.fitted import FittedPart
from ..parts.base.notch_hinge import NotchHinge
from ..spec import load
from .designs import HINGES, design
from .draw import FIT_SEED, Spec
from .solved import Record, solved

_CYLINDER = "cross_spring_cylinder"
_STRESS_IMPORTANCE = 0.1  # the stresses are noisier than the compliances, and matter less
_SPIKE = 1.8  # of the physical stress; on coarse tetrahedra a sliver can give more, and the fit must not chase that


class Plan(NamedTuple):
    designs: int
    hidden: tuple[int, ...]  # the units in each layer; one layer is fitted as a committee
    decay: float


PLANS = dict.fromkeys(HINGES, Plan(1500, (32, 32), 1e-7)) | {
    "leaf_hinge": Plan(600, (20, 20), 1e-7),
    "x_hinge": Plan(700, (20, 20), 1e-6),
    _CYLINDER: Plan(800, (16,), 4e-6),  # chosen by cross-validation on those designs
}


class Sample(NamedTuple):
    ratios: Sequence[Numbers]
    factors: list[float]  # finite elements over the physical model: the compliances, then the stresses


def _hinge_sample(part: NotchHinge, record: Record) -> Sample:
    half = part.half()
    physical = half.physical()
    factors = np.diagonal(record["compliance"]) / (2 * physical.diagonal())
    nominal = nominal_stress(part.thickness, part.width) * half.physical_concentration()
    stresses = np.array(record["stress"], float) / nominal
    return Sample(half.ratios(physical), [*factors, *(stresses[STRESSED] if part.shape.run else [])])


def _network_sample(part: FittedPart, record: Record) -> Sample:
    network, exact = part.physical(), Compliance(moving_origins(part.ports), np.array(record["compliance"]))
    factors = factors_between(network.compliance.matrix, exact.matrix, part.couplings)
    loads = [exact.equilibrium(LoadCase.driving(motion)).loads for motion in part.motions]
    stress = record["driven"][0] / max(map(network.peak_stress, loads))
    return Sample(part.ratios(network), [*factors, np.nan if part.part == _CYLINDER and stress > _SPIKE else stress])


def _sample(spec: Spec, record: Record) -> Sample:
    part = load(spec)
    assert isinstance(part, NotchHinge | FittedPart)
    return _hinge_sample(part, record) if isinstance(part, NotchHinge) else _network_sample(part, record)


def samples(family: str, count: int) -> tuple[Array, Array]:
    """The ratios and the factors of the family's first designs, one design to a row."""
    specs = [design(family, FIT_SEED, index) for index in range(count)]
    found = [_sample(spec, record) for spec, record in zip(specs, solved(specs)) if record]
    return np.array([each.ratios for each in found], float), np.array([each.factors for each in found], float)


def fit(family: str, plan: Plan) -> Remainder:
    ratios, factors = samples(family, plan.designs)
    count = len(Axis) if family in HINGES else factors.shape[1] - 1
    compliances, stresses = [1.0] * count, [_STRESS_IMPORTANCE] * (factors.shape[1] - count)
    if len(plan.hidden) == 1:
        return committee(ratios, factors, plan.hidden[0], [plan.decay / each for each in compliances + stresses])
    if len(stresses) == len(STRESSED):  # a hinge's stress under the loads out of its plane matters less still
        stresses = [each * (0.1 if axis in Axis.Z.out_of_plane else 1) for each, axis in zip(stresses, STRESSED)]
    return train(ratios, factors, plan.hidden, plan.decay, np.array(compliances + stresses))


if __name__ == "__main__":
    for name in [pick("family", name, {known: known for known in PLANS}) for name in sys.argv[1:]] or PLANS:
        fit(name, PLANS[name]).write(fit_path(name))
