"""Whole commands, as multiples of importing CadQuery: `python -m tests.benchmarks.commands [TEMPLATE...]`."""

import compileall
import sys
import tempfile
from pathlib import Path

import flexcad
from flexcad.spec import templates
from tests.support import FOLD

from .measure import gigabytes, imports, row, run

CASES = [
    ("analyze", "circular_hinge", [], 0.25, 1),
    ("analyze", "folded_x_hinge", ["--nonlinear"], 10, 2),
    ("build", "circular_hinge", ["--no-fea"], 2, 1),
    ("build", "circular_hinge", [], 2.5, 1.5),
    ("build", "lever_amplifier", [], 2.2, 2),
    ("build", "slider", [], 2.5, 2),
    ("build", "cross_spring_cylinder", [], 6, 4),
]

if __name__ == "__main__":
    compileall.compile_dir(Path(flexcad.__file__).parent, quiet=1)  # as an installed copy is
    with tempfile.TemporaryDirectory() as out:
        specs = templates() | {"folded_x_hinge": Path(out) / "fold.json"}
        specs["folded_x_hinge"].write_text(flexcad.analyze(FOLD.replace(load={"ry": 90})).to_json())
        for command, name, options, most, memory in (case for case in CASES if case[1] in (sys.argv[1:] or case)):
            line = [
                "-m",
                "flexcad",
                command,
                specs[name],
                *options,
                *(["--out", out] if command == "build" else []),
            ]
            what = f"`{' '.join([command, *options])}`, {name.replace('_', ' ')}"
            row(f"{what}: memory", gigabytes(*line), "GB", memory)
            row(what, imports(lambda line=line: run(*line), 5 if most < 5 else 3), "imports", most)
