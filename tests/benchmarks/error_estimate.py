"""The finite elements' error estimate against their real error: `python -m tests.benchmarks.error_estimate`.

Seeded designs that set no constant are solved at the usual accuracy, and again at the finest.
"""

import numpy as np

import flexcad as fc
from flexcad.analysis.study import fea_problem
from flexcad.calibration.designs import HINGES, design
from flexcad.fea.job import Job

SEED = 18
COUNTS = dict.fromkeys(HINGES, 5) | {"x_hinge": 4, "parallelogram": 2, "bridge_amplifier": 2, "lever_amplifier": 2}


def figures(part, accuracy):
    with Job(fea_problem(part, accuracy)) as job:
        solution = job.result()
    rigid = 6 * len(part.ports[1:])
    compliance, loads = solution.compliance[:rigid, :rigid], np.eye(solution.surface.stress.shape[-1])
    stress, singular = solution.surface.peak(
        loads[part.motions[0].drive.axis + 6 * part.ports[1:].index(part.port(part.motions[0].drive.port))]
    )
    direct = np.concatenate([compliance.diagonal(), np.linalg.inv(compliance).diagonal()])
    return solution.error_estimate, direct, solution.basis.flexibilities[:6] ** -0.5, np.nan if singular else stress


if __name__ == "__main__":
    rows = []
    for family, count in COUNTS.items():
        for index in range(count):
            part = fc.load(design(family, SEED, index))
            (estimate, *usual), (left, *fine) = figures(part, 0.01), figures(part, 0.001)
            rows.append(
                [estimate, *(np.max(abs(ours / truer - 1), initial=0) for ours, truer in zip(usual, fine)), left]
            )
            print(family, index, *(f"{each:.2%}" for each in rows[-1]), flush=True)
    estimate, error, frequency, stress, left = np.transpose(rows)
    print(f"{len(rows)} designs, and {np.sum(error < estimate)} within the estimate")
    for name, each in {"estimate": estimate, "stiffness": error, "frequency": frequency, "stress": stress}.items():
        print(f"{name}: median {np.nanmedian(each):.2%}, worst {np.nanmax(each):.2%}")
