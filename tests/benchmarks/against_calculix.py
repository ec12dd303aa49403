"""flexcad's FEA against gmsh with CalculiX, on the same STEP files: `python -m tests.benchmarks.against_calculix`.

Both start their own processes and give all six compliances. CalculiX's mesh is refined until it is within 2% of
the reference, and only that last run is timed. flexcad's time includes its second solve, for the error estimate.
"""

import sys
import tempfile
import time
from pathlib import Path

import flexcad as fc
from flexcad.export.step import write_step
from flexcad.fea.job import Job
from flexcad.fea.problem import Problem
from tests.calculix import Model
from tests.support import reference_hinges

from .measure import seconds

ROWS = (2,)  # of the reference table; name others on the command line


def ours(part):
    with Job(Problem(part.body, part.ports, part.material.elasticity(), modes=0)) as job:
        return job.result().compliance


def theirs(part, reference, folder):
    write_step(part, fc.solid(part), folder / "part.step")
    for level in range(12):
        fineness, start = 1.25**level, time.perf_counter()
        model = Model(part, folder / "part.step", folder, part.block_height / 3 / fineness, 12 * fineness)
        error = abs(model.compliance().diagonal() / reference - 1).max()
        if error < 0.02:
            return time.perf_counter() - start, error
    raise RuntimeError("CalculiX did not come within 2%")


if __name__ == "__main__":
    for part, reference in (list(reference_hinges())[index] for index in map(int, sys.argv[1:] or ROWS)):
        with tempfile.TemporaryDirectory() as folder:
            slow, their_error = theirs(part, reference, Path(folder))
        fast, error = (seconds(lambda part=part: ours(part), 3), abs(ours(part).diagonal() / reference - 1).max())
        what = f"{part.part.split('_')[0]}, {part.thickness:g} thick and {part.width:g} wide"
        print(
            f"| {what} | {slow:.1f} s | {their_error:.1%} | {fast:.2f} s | {error:.1%} | {slow / fast:.0f} |",
            flush=True,
        )
