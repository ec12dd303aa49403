"""The finite elements' error estimate against their real error: `python -m tests.benchmarks.error_estimate`.

Seeded designs that set no constant are solved at the usual accuracy, and again at the finest; a cylinder at 0.3%.
"""

import numpy as np

import flexcad as fc
from flexcad.analysis.study import Study, fea_problem, finite_elements
from flexcad.calibration.deflection import elastic_factor
from flexcad.calibration.designs import CYLINDERS_UNDER_LOADS, HINGES, IN_SERVICE, MIXED_LOADS, design
from flexcad.fea.job import Job

SEED = 1227
COUNTS = dict.fromkeys(HINGES, 5) | {
    "x_hinge": 4,
    "parallelogram": 2,
    "bridge_amplifier": 2,
    "lever_amplifier": 2,
    "cross_spring_cylinder": 10,
    IN_SERVICE: 10,
}
BUCKLED = {MIXED_LOADS: 15, CYLINDERS_UNDER_LOADS: 3}


def designs(counts):
    """Each one's name, the part, and the finest accuracy that it is solved to."""
    for family, count in counts.items():
        for index in range(count):
            part = fc.load(design(family, SEED, index))
            yield f"{family} {index}", part, 0.003 if isinstance(part, fc.CrossSpringCylinder) else 0.001


def figures(part, accuracy):
    """The estimate; each direct compliance and stiffness; the frequencies; and the working motion's peak stress."""
    with Job(fea_problem(part, accuracy)) as job:
        study, rigid = Study(part, solver := finite_elements(part, job)), np.s_[: 6 * len(part.ports[1:])]
    compliance, worst = solver.solution.compliance[rigid, rigid], study.drive.worst
    direct = np.concatenate([compliance.diagonal(), np.linalg.inv(compliance).diagonal()])
    frequencies = study.installed_modes.frequencies if study.installed_modes else np.nan
    return solver.solution.error_estimate, direct, frequencies, np.nan if worst.singular else worst.stress


def buckling_shares(part, accuracy):
    """Each case's buckling factor over its `elastic_factor`; infinite past ten."""
    limits = [(case, elastic_factor(part, case)) for case in map(part.load_case, part.cases)]
    with Job(fea_problem(part, accuracy)) as job:
        solver = finite_elements(part, job)
        return np.array([solver.buckle(case, 10 * most).factor / most for case, most in limits])


def print_range(name, shares):
    print(f"{name}: median {np.nanmedian(np.abs(shares)):.2%}, from {np.nanmin(shares):.2%} to {np.nanmax(shares):.2%}")


def compare_buckling():
    errors = []
    for name, part, finest in designs(BUCKLED):
        usual, fine = buckling_shares(part, 0.01), buckling_shares(part, finest)
        elastic = fine < 1
        errors.extend(found := usual[elastic] / fine[elastic] - 1)
        print(name, *(f"{each:.2%}" for each in found), flush=True)
    print_range(f"buckling, in {len(errors)} cases", errors)


def compare_figures():
    rows = []
    for name, part, finest in designs(COUNTS):
        (estimate, *usual), (left, *fine) = figures(part, 0.01), figures(part, finest)
        stiffness, frequency, stress = (ours / truer - 1 for ours, truer in zip(usual, fine))
        rows.append([estimate, np.max(abs(stiffness)), np.max(abs(frequency)), stress, left])
        print(name, *(f"{each:.2%}" for each in rows[-1]), flush=True)
    estimate, error, frequency, stress, left = np.transpose(rows)
    print(f"{len(rows)} designs, and {np.sum(error < estimate)} within the estimate")
    for name, each in {"estimate": estimate, "stiffness": error, "frequency": frequency, "stress": stress}.items():
        print_range(name, each)


if __name__ == "__main__":
    compare_figures()
    compare_buckling()
