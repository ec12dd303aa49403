"""What ten load cases add to a build: `python -m tests.benchmarks.cases`."""

import compileall
import statistics
import tempfile
import time
from pathlib import Path

import numpy as np

import flexcad
from flexcad.spec import to_toml
from tests.support import template

from .measure import row, run


def with_cases(part):
    """Each has a shock in a direction of its own, and a force on the last port."""
    port, random = part.ports[-1].name, np.random.default_rng(0)
    cases = [
        {"name": f"case {number}", "gravity": [f"{each:.2f} g" for each in 5 * random.normal(size=3)]}
        | {"loads": {port: {"fx": 0.1 * number}}}
        for number in range(10)
    ]
    return part.replace(cases=cases)


def build_time(spec, folder):
    start = time.perf_counter()
    run("-m", "flexcad", "build", spec, "--out", folder / "out")
    return time.perf_counter() - start


if __name__ == "__main__":
    compileall.compile_dir(Path(flexcad.__file__).parent, quiet=1)  # as an installed copy is
    with tempfile.TemporaryDirectory() as scratch:
        bare, loaded = (Path(scratch) / f"{name}.toml" for name in ("bare", "loaded"))
        for name, pairs in (("circular_hinge", 5), ("lever_amplifier", 5), ("cross_spring_cylinder", 3)):
            part = template(name)
            part = part.replace(payload={"port": part.ports[-1].name, "mass": "5 g"})
            bare.write_text(to_toml(part))
            loaded.write_text(to_toml(with_cases(part)))
            ratios = [build_time(loaded, bare.parent) / build_time(bare, bare.parent) for _ in range(pairs)]
            row(f"ten cases, {name.replace('_', ' ')}", 100 * (statistics.median(ratios) - 1), "% more", 20)
