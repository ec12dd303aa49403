"""`fc.analyze(hinge, fea=True)` against gmsh with CalculiX: `python -m tests.benchmarks.against_calculix [ROW...]`.

CalculiX gives six compliances from the STEP file. Its mesh is not extended from the boundary, and is refined until it
is within 2% of the reference; only that last run is timed. flexcad's time is that of a whole datasheet, with its modes,
stresses and error estimate, in a process that has solved before.
"""

import sys
import tempfile
import time
from pathlib import Path

import flexcad as fc
from flexcad.export.step import write_step
from tests.calculix import Model
from tests.support import reference_hinges

from .measure import seconds

ROWS = 2, 5, 10  # of the reference table
SIZE, PER_TURN = 1.2 / 11, 45  # of the block's height, and elements to a circle


def ours(part):
    return fc.analyze(part.replace(), fea=True).fea.compliance  # a copy has nothing cached


def theirs(part, reference, folder):
    write_step(part, fc.solid(part), folder / "part.step")
    for level in range(-2, 8):
        fineness, start = 1.25**level, time.perf_counter()
        size, per_turn = SIZE * part.block_height / fineness, PER_TURN * fineness
        model = Model(part, folder / "part.step", folder, size, per_turn, extend=False)
        error = abs(model.compliance().diagonal() / reference - 1).max()
        if error < 0.02:
            return time.perf_counter() - start, error, f"{size:.2g} mm, {per_turn:.0f}"
    raise RuntimeError("CalculiX did not come within 2%")


if __name__ == "__main__":
    for part, reference in (list(reference_hinges())[index] for index in map(int, sys.argv[1:] or ROWS)):
        with tempfile.TemporaryDirectory() as folder:
            slow, their_error, mesh = theirs(part, reference, Path(folder))
        fast, error = seconds(lambda part=part: ours(part), 15), abs(ours(part).diagonal() / reference - 1).max()
        what = f"{part.part.split('_')[0]}, {part.thickness:g} thick and {part.width:g} wide"
        print(
            f"| {what} | {mesh} | {slow:.1f} s | {their_error:.1%} | {fast:.2f} s | {error:.1%} | {slow / fast:.0f} |",
            flush=True,
        )
