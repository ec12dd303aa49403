"""Reading a DXF of loose, shuffled segments with gaps between them: `python -m tests.benchmarks.reading`."""

import tempfile
import time
from pathlib import Path

import numpy as np

import flexcad as fc
from tests.drawings import new, pair


def comb(count, path):
    """Every fourth segment is an arc, on a finger's tip. Each line's ends are up to 0.3 µm off."""
    random, (document, space), fingers = np.random.default_rng(0), new(), count // 4 - 1
    length = 0.2 * fingers
    lines = [(length, length - 5j), (length - 5j, -5j), (-5j, 0)]
    for left in 0.2 * np.arange(fingers):
        lines += [(left, left + 3j), (left + 0.1 + 3j, left + 0.1), (left + 0.1, left + 0.2)]
        space.add_arc((left + 0.05, 3), 0.05, 0, 180)
    for index in random.permutation(len(lines)):
        space.add_line(*(pair(end + complex(*random.uniform(-2e-4, 2e-4, 2))) for end in lines[index]))
    document.saveas(path)
    return length, 5 * length + fingers * (0.3 + np.pi * 0.05**2 / 2)


def seconds(count, folder, run):
    length, area = comb(count, path := folder / f"{count}.dxf")
    ports = {"fixed": {"box": [[-1, -6], [1, 4]]}, "tip": {"at": [length, -2.5], "motion": "y"}}
    start = time.perf_counter()
    part = fc.Imported(source=path, width=1 + run, material="7075-T6", ports=ports)
    taken = time.perf_counter() - start
    assert abs(part.body.outline.area / area - 1) < 1e-4
    return taken


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        cold = seconds(10_000, Path(folder), 0)
        small, large = (min(seconds(count, Path(folder), run) for run in (1, 2)) for count in (10_000, 100_000))
    print(f"10,000 segments: {small:.2f} s, and {cold:.2f} s with the imports (target 3 s)")
    print(f"100,000 segments: {large:.2f} s, {large / small:.1f} times as long (target 15)")
