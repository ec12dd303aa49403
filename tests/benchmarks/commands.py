"""Whole commands, as multiples of importing CadQuery: `python -m tests.benchmarks.commands`."""

import compileall
import tempfile
from pathlib import Path

import flexcad
from flexcad.spec import templates
from tests.support import FOLD

from .measure import cadquery_import, gigabytes, row, run, seconds

CASES = [
    ("analyze", "circular_hinge", [], 0.25, 1),
    ("analyze", "folded_x_hinge", ["--nonlinear"], 10, 2),
    ("build", "circular_hinge", ["--no-fea"], 2, 1),
    ("build", "circular_hinge", [], 2.5, 1.5),
    ("build", "lever_amplifier", [], 6, 2),
    ("build", "cross_spring_cylinder", [], 15, 4),
]

if __name__ == "__main__":
    compileall.compile_dir(Path(flexcad.__file__).parent, quiet=1)  # as an installed copy is
    unit = cadquery_import()
    with tempfile.TemporaryDirectory() as out:
        specs = templates() | {"folded_x_hinge": Path(out) / "fold.json"}
        specs["folded_x_hinge"].write_text(flexcad.analyze(FOLD.replace(load={"ry": 90})).to_json())
        for command, name, options, most, memory in CASES:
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
            row(what, seconds(lambda line=line: run(*line), 3 if most < 5 else 1) / unit, "imports", most)
