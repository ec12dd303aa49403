"""The parts that have no fit, against finite elements: `python -m flexcad.calibration.unfitted [--trials] PART...`.

With `--trials` it lists the signed errors of other designs. Work on a model with those, so that these stay unseen.
"""

import sys
from typing import NamedTuple

import numpy as np

from ..analysis.measure import measure
from ..analysis.study import Study
from ..geometry.axes import Axis
from ..geometry.ports import freedoms
from ..inputs.names import pick
from ..parts.base.traits import BeamModel
from ..spec import load
from .accuracy import Recorded
from .designs import design, unseen
from .draw import FIT_SEED, Spec
from .families import UNFITTED
from .solved import solved

COUNT = 20


class Errors(NamedTuple):
    """The engine's, relative and signed."""

    working: dict[str, float]  # in the stiffness along each working motion, and in what an output follows
    others: dict[str, float]  # in the watched port's stiffness along each other axis
    stress: dict[str, float]  # none where it is singular
    frequency: dict[str, float]


def errors(engine: Study, exact: Study) -> Errors:
    def of_results(*names: str) -> dict[str, float]:
        ours, true = measure(engine, names), measure(exact, names)
        pairs = {name: (ours[name].value, true[name].value) for name in ours.keys() & true.keys()}
        return {name: quick / value - 1 for name, (quick, value) in sorted(pairs.items()) if quick and value}

    worked = {motion.watched.axis for motion in engine.part.motions}
    direct = {
        each.axis: float(engine.compliance.stiffness(each) / exact.compliance.stiffness(each)) - 1
        for each in freedoms(engine.motion.watched.port)
    }
    return Errors(
        {axis.label: direct[axis] for axis in Axis if axis in worked}
        | of_results("amplification", "input_stiffness", "output_stiffness"),
        {axis.label: direct[axis] for axis in Axis if axis not in worked},
        of_results("peak_stress_per_degree", "peak_stress_per_mm"),
        of_results("first_frequency"),
    )


def study(specs: list[Spec]) -> list[Errors]:
    found = []
    for spec, record in zip(specs, solved(specs)):
        part = load(spec)
        assert isinstance(part, BeamModel) and record, spec
        found.append(errors(Study(part, part.engine, obstacles=False), Study(part, Recorded(part, record))))
    return found


def _print_trials(family: str) -> None:
    for index, found in enumerate(study([design(family, FIT_SEED, index) for index in range(COUNT)])):
        print(f"{index:2}", *(f"{name} {error:+6.1%}" for group in found for name, error in group.items()), sep="  ")


def _print_row(family: str) -> None:
    columns = zip(*study([unseen(family, index) for index in range(COUNT)]))
    worst = [[max(map(abs, group.values())) for group in column if group] for column in columns]
    print(f"| `{family}` |", *(f"{np.median(each):.1%} / {max(each):.1%} |" if each else "|" for each in worst))


if __name__ == "__main__":
    names = [pick("part", name, {known: known for known in UNFITTED}) for name in sys.argv[1:] if name != "--trials"]
    print("| median / worst | working | others | peak stress | first frequency |" * ("--trials" not in sys.argv))
    for name in names or UNFITTED:
        (_print_trials if "--trials" in sys.argv else _print_row)(name)
