"""A comb accelerometer, 3.6 by 3.8 mm in a 25 µm layer of silicon: `python -m tests.benchmarks.accelerometer`."""

import sys
import tempfile
import time
from pathlib import Path

import ezdxf
import shapely
import shapely.affinity

import flexcad as fc

from .measure import cadquery_import, gigabytes, row

FINGERS = 136  # which make 612 edges
MASS, FINGER, BEAM = (2.6, 2.4), (0.5, 0.004), 0.006  # mm: its width and height, their length and thickness


def outline(fingers):
    """Shapely's polygon. The mass moves along y on four folded springs, and has half its fingers on each side."""
    right, top = MASS[0] / 2, MASS[1] / 2 * max(fingers / 144, 1)
    path = [(0.1, top), (0.1, top + 0.15), (0.9, top + 0.15), (0.9, top + 0.25), (0.1, top + 0.25), (0.1, top + 0.5)]
    spring = shapely.LineString(path).buffer(BEAM / 2, cap_style="square", join_style="mitre")
    anchor = shapely.box(0.04, top + 0.5, 0.24, top + 0.7)
    pitch = 2 * top / (fingers // 2)
    rows = [pitch * (row + 0.5) - top for row in range(fingers // 2)]
    comb = [shapely.box(-right - FINGER[0], y - FINGER[1] / 2, right + FINGER[0], y + FINGER[1] / 2) for y in rows]
    corners = [
        shapely.affinity.scale(each, x, y, origin=(0, 0)) for each in (spring, anchor) for x in (-1, 1) for y in (-1, 1)
    ]
    return shapely.union_all([shapely.box(-right, -top, right, top), *comb, *corners]).simplify(1e-9)


def accelerometer(folder, fingers=FINGERS):
    """With more fingers its mass is longer, at the same pitch."""
    drawing, shape = ezdxf.new(units=4), outline(fingers)
    drawing.modelspace().add_lwpolyline(shape.exterior.coords[:-1], close=True)
    drawing.saveas(source := folder / f"accelerometer_{fingers}.dxf")
    end = shape.bounds[3]
    ports = {
        "fixed": {"box": [[[-0.3, way * (end - 0.19)], [0.3, way * (end + 0.01)]] for way in (-1, 1)]},
        "mass": {"box": [[-0.05, -0.05], [0.05, 0.05]], "motion": "y"},
    }
    return fc.Imported(source=source, width="25 um", material="silicon", process="soi", ports=ports)


def analyse(fingers):
    with tempfile.TemporaryDirectory() as folder:
        part = accelerometer(Path(folder), fingers)
        fea = fc.analyze(part).fea
    edges = len(part.body.outline.curves)
    print(f"{edges} edges, {fea.unknowns} unknowns, an estimated error of {fea.error_estimate:.2%}", file=sys.stderr)


if __name__ == "__main__":
    costs, unit = [], cadquery_import()
    for fingers in (FINGERS, 10 * FINGERS):
        start = time.perf_counter()
        memory = gigabytes("-c", f"from tests.benchmarks.accelerometer import analyse; analyse({fingers})")
        costs.append(((time.perf_counter() - start) / unit, memory))
    (took, memory), (longer, more) = costs
    row("`analyze`, with its tolerance band", took, "imports", 15)
    row("its memory", memory, "GB", 3)
    row("ten times the fingers: time", longer / took, "times", 15)
    row("and memory", more / memory, "times", 15)
