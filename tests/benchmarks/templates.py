"""Each template's commands, as multiples of importing CadQuery: `python -m tests.benchmarks.templates [NAME...]`."""

import compileall
import sys
import tempfile
from functools import partial
from pathlib import Path

import flexcad
from flexcad.spec import templates

from .measure import imports, row, run

STACKED = {"cross_strip_pivot": 6, "cross_spring_cylinder": 6, "cross_spring_paper": 6}  # solved on tetrahedra

if __name__ == "__main__":
    compileall.compile_dir(Path(flexcad.__file__).parent, quiet=1)  # as an installed copy is
    with tempfile.TemporaryDirectory() as out:
        for name in sys.argv[1:] or templates():
            command = partial(run, "-m", "flexcad")
            analyze, build = (
                partial(command, "analyze", templates()[name]),
                partial(command, "build", templates()[name], "--out", out),
            )
            row(f"`analyze`, {name}", imports(analyze), "imports", 0.5)
            row(f"`build`, {name}", imports(build, 3), "imports", STACKED.get(name, 4))
