"""The finite elements' error estimate against their real error: `python -m tests.benchmarks.error_estimate`.

Seeded designs that set no constant are solved at the usual accuracy, and again at the finest; a cylinder at 0.3%.
"""

import numpy as np

import flexcad as fc
from flexcad.analysis.study import Study, fea_problem, finite_elements
from flexcad.calibration.designs import HINGES, IN_SERVICE, design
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


def figures(part, accuracy):
    """The estimate; each direct compliance and stiffness; the frequencies; and the working motion's peak stress."""
    with Job(fea_problem(part, accuracy)) as job:
        study, rigid = Study(part, solver := finite_elements(part, job)), np.s_[: 6 * len(part.ports[1:])]
    compliance, worst = solver.solution.compliance[rigid, rigid], study.drive.worst
    direct = np.concatenate([compliance.diagonal(), np.linalg.inv(compliance).diagonal()])
    frequencies = study.installed_modes.frequencies if study.installed_modes else np.nan
    return solver.solution.error_estimate, direct, frequencies, np.nan if worst.singular else worst.stress


if __name__ == "__main__":
    rows = []
    for family, count in COUNTS.items():
        for index in range(count):
            part = fc.load(design(family, SEED, index))
            finest = 0.003 if isinstance(part, fc.CrossSpringCylinder) else 0.001
            (estimate, *usual), (left, *fine) = figures(part, 0.01), figures(part, finest)
            stiffness, frequency, stress = (ours / truer - 1 for ours, truer in zip(usual, fine))
            rows.append([estimate, np.max(abs(stiffness)), np.max(abs(frequency)), stress, left])
            print(family, index, *(f"{each:.2%}" for each in rows[-1]), flush=True)
    estimate, error, frequency, stress, left = np.transpose(rows)
    print(f"{len(rows)} designs, and {np.sum(error < estimate)} within the estimate")
    for name, each in {"estimate": estimate, "stiffness": error, "frequency": frequency, "stress": stress}.items():
        print(f"{name}: median {np.nanmedian(abs(each)):.2%}, from {np.nanmin(each):.2%} to {np.nanmax(each):.2%}")
