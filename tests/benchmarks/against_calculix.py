"""`fc.analyze(hinge, fea=True)` against gmsh with CalculiX: `python -m tests.benchmarks.against_calculix [ROW...]`.

CalculiX gives six compliances from the STEP file: in six load steps, and again as Green's functions, which share one
factor. Its mesh is not extended from the boundary, and is refined until it is within 2% of the reference; only the last
mesh is timed. flexcad's time is that of a whole datasheet, with its modes, stresses and error estimate, in a process
that has solved before.
"""

import sys
import tempfile
from pathlib import Path

import flexcad as fc
from flexcad.export.step import write_step
from tests.calculix import Model
from tests.support import reference_hinges

from .measure import seconds, timed

ROWS = 2, 5, 10  # of the reference table
SIZE, PER_TURN = 1.2 / 11, 45  # of the block's height, and elements to a circle


def ours(part):
    return fc.analyze(part.replace(), fea=True).fea.compliance  # a copy has nothing cached


def error(compliance, reference):
    return abs(compliance.diagonal() / reference - 1).max()


def theirs(part, reference, folder):
    """Its mesh, its error, and its time in steps and with one factor."""
    write_step(part, fc.solid(part), folder / "part.step")
    for level in range(-2, 3):
        size, per_turn = SIZE * part.block_height / 1.25**level, PER_TURN * 1.25**level
        model, meshing = timed(Model, part, folder / "part.step", folder, size, per_turn, extend=False)
        greens, once = timed(model.greens_compliance)
        if error(greens, reference) < 0.02:
            compliance, in_steps = timed(model.compliance)
            assert error(greens, compliance.diagonal()) < 1e-4
            return f"{size:.2g} mm, {per_turn:.0f}", error(compliance, reference), meshing + in_steps, meshing + once
    raise RuntimeError("CalculiX did not come within 2%")


if __name__ == "__main__":
    for part, reference in (list(reference_hinges())[index] for index in map(int, sys.argv[1:] or ROWS)):
        with tempfile.TemporaryDirectory() as folder:
            mesh, their_error, *times = theirs(part, reference, Path(folder))
        fast = seconds(lambda part=part: ours(part), 15)
        what = f"{part.part.split('_')[0]}, {part.thickness:g} thick and {part.width:g} wide"
        cells = [what, f"{fast:.2f} s, {error(ours(part), reference):.1%}", f"{mesh}; {their_error:.1%}"]
        print("|", " | ".join([*cells, *(f"{slow:.0f} s: {slow / fast:.0f} times" for slow in times)]), "|", flush=True)
