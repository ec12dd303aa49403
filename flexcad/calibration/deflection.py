"""The engine against finite elements in buckling and at large deflection, on designs that chose nothing in it.

`python -m flexcad.calibration.deflection STUDY...`
"""

import math
import os
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from ..analysis.buckling import MOST_STRAIN
from ..analysis.study import Study, fea_problem, finite_elements
from ..analysis.support import Support, stiffness_name
from ..analysis.travel import Travel
from ..fea.job import Job
from ..geometry.axes import Axis
from ..inputs.names import pick
from ..mechanics.load_case import LoadCase
from ..mechanics.solver import Solver
from ..parts.base.traits import BeamModel
from ..spec import load, templates
from .designs import CYLINDERS_UNDER_LOADS, MIXED_LOADS, unseen

STUDIES = {MIXED_LOADS: 30, CYLINDERS_UNDER_LOADS: 6, "x_hinge": 12, "slider": 1}
_TIME_LIMIT = 3600.0
Errors = Iterator[tuple[str, float]]  # each relative to the finite elements


def elastic_factor(part: BeamModel, case: LoadCase) -> float:
    """The multiple of the case at which the engine's peak strain is `MOST_STRAIN`."""
    return MOST_STRAIN * part.material.youngs_modulus / float(part.engine.respond(case).stress)


def in_buckling(part: BeamModel, exact: Solver) -> Errors:
    """In each case in which either solver has it buckle while it is elastic; or else in the one that comes nearest."""
    found = []
    for case in map(part.load_case, part.cases):
        most = elastic_factor(part, case)
        ours, theirs = (solver.buckle(case, 10 * most) for solver in (part.engine, exact))
        assert ours and theirs
        found.append((min(ours.factor, theirs.factor) / most, ours.factor / theirs.factor - 1))
    yield from (("buckling factor", error) for strain, error in found if strain <= max(1, min(found)[0]))


def at_full_travel(part: BeamModel, exact: Solver) -> Errors:
    """Or at 90°, for a fold. There are none for a part that the finite elements don't follow."""
    engine = Study(part, part.engine)
    stroke = math.pi / 2 if engine.motion.folds else engine.large_deflection.in_use[0].stroke
    drives = engine.drive, Study(part, exact).drive
    ours, theirs = ways = [Travel(drive, stroke, "travel", 1, points=1) for drive in drives]
    if theirs.path:
        assert ours.complete and theirs.complete
        quick, true = (Support(drive, [way]).curves for drive, way in zip(drives, ways))
        for name in map(stiffness_name, Axis):
            yield "support stiffness", quick[name].values[-1] / true[name].values[-1] - 1
        yield "force or moment", ours.effort[-1] / theirs.effort[-1] - 1
        yield "centre shift or parasitic motion", ours.parasitic[-1] / theirs.parasitic[-1] - 1
        if not engine.drive.worst.singular and not drives[1].worst.singular:
            yield "stress", ours.stress[-1] / theirs.stress[-1] - 1


def along_the_sliders_curve(part: BeamModel, exact: Solver) -> Errors:
    """Up to the 30 mN of Qiu, Dai, Yu and Weng (2009)."""
    drive = part.motions[0].drive
    ours, theirs = (solver.follow(LoadCase({drive: -0.03}), points=6) for solver in (part.engine, exact))
    assert ours and theirs and ours.complete and theirs.complete
    for quick, true in zip(*(np.asarray(path.motion[drive])[1:] for path in (ours, theirs))):
        yield "travel under a force", quick / true - 1


def errors(study: str, index: int) -> dict[str, float]:
    """The worst of each kind, for one design."""
    part = load(templates()[study] if study == "slider" else unseen(study, index))
    assert isinstance(part, BeamModel)
    with Job(fea_problem(part), _TIME_LIMIT) as job:
        exact = finite_elements(part, job, nonlinear=True)
        compared = [along_the_sliders_curve] if study == "slider" else [in_buckling, at_full_travel]
        found = [error for compare in compared for error in compare(part, exact)]
    return dict(sorted(found, key=lambda error: abs(error[1])))


def _print_study(title: str) -> None:
    count = pick("study", title, STUDIES)
    with ThreadPoolExecutor(os.cpu_count()) as pool:  # each thread mostly waits for its worker process
        designs = list(pool.map(errors, [title] * count, range(count)))
    print(f"\n{title}: designs, the median size of each one's worst error, and the lowest and the highest of those")
    for name in sorted({name for design in designs for name in design}):
        found = np.array([design[name] for design in designs if name in design])
        print(f"| {name} | {len(found)} | {np.median(abs(found)):.1%} | {found.min():+.1%} | {found.max():+.1%} |")


if __name__ == "__main__":
    for title in sys.argv[1:] or STUDIES:
        _print_study(title)
