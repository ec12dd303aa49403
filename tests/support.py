"""What several test files need."""

import cmath
import csv
import importlib.util
import itertools
import math
import shutil
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

import flexcad as fc
from flexcad.geometry.ports import FIXED, MOVING
from flexcad.geometry.rigid import in_plane
from flexcad.mechanics.beam import Beam, Moduli
from flexcad.mechanics.builder import Builder
from flexcad.spec import templates

ROOT = Path(__file__).parents[1]
BEAM_STEEL = Moduli(200e3, 80e3, 80e3, 0.25)
STEEL = {"youngs_modulus": 200e3, "poisson_ratio": 0.3, "density": 7800, "yield_strength": 1000}
COPPER_ALLOY = {"youngs_modulus": 128e3, "poisson_ratio": 0.29, "density": 8300, "yield_strength": 1170}
FOLD = fc.XHinge(length=24, width=50, thickness=0.3, leg_width=3, bar_length=10, pad_length=5, material=COPPER_ALLOY)


def needs(module):
    return pytest.mark.skipif(importlib.util.find_spec(module) is None, reason=f"{module} is not installed")


def needs_program(name):
    return pytest.mark.skipif(shutil.which(name) is None, reason=f"{name} is not installed")


needs_fea = needs("ngsolve")


def template(name, **changes):
    return fc.load(templates()[name]).replace(**changes)


def released(name, **changes):
    """A template as the first release had it."""
    return fc.load(ROOT / "tests" / "formats" / "1" / f"{name}.toml").replace(**changes)


def fault(name, **changes):
    """A spec on which a release was wrong."""
    return fc.load(ROOT / "tests" / "faults" / f"{name}.toml").replace(**changes)


def frame(points, cells=12, height=1.0, port=-1, clamped=(0,), width=2.0, moduli=BEAM_STEEL):
    """Beams from each point to the next."""
    builder = Builder({MOVING: (points[port].real, points[port].imag, 0)})
    runs = [
        builder.add_beam(
            "run",
            Beam.prism(np.linspace(0, abs(end - start), cells + 1), height, width, moduli),
            start,
            in_plane(end - start),
        )
        for start, end in itertools.pairwise(points)
    ]
    for before, after in itertools.pairwise(runs):
        builder.constrain(before[-1], after[0])
    nodes = [runs[0][0], *(run[-1] for run in runs)]
    builder.constrain(builder.ports[FIXED], *(nodes[index] for index in clamped))
    builder.constrain(builder.ports[MOVING], nodes[port])
    return builder.network()


def hinge(**changes):
    return fc.CircularHinge(**{"thickness": 0.3, "radius": 3, "width": 10, "material": "Ti-6Al-4V"} | changes)


def flexcad(*arguments, cwd=None, env=None):
    command = [sys.executable, "-m", "flexcad", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", cwd=cwd, env=env)


def rules(report, level=None):
    return {finding.rule for finding in report.findings if level in (None, finding.level)}


def table(name):
    with (ROOT / "tests" / "validation" / name).open() as file:
        return list(csv.DictReader(file))


def reference_hinges():
    """Hinges, each with its six direct compliances from converged 3-D elasticity."""
    for row in table("notch_hinges_3d.csv"):
        spec = {key: value for key, value in row.items() if value and not key.startswith("c_")}
        yield (
            fc.load(spec | {"material": STEEL}),
            [float(value) for key, value in row.items() if key.startswith("c_")],
        )


def dxf_region(path, unit=1e-6):
    """A DXF as KLayout reads it, on a grid of `unit` mm, with each polyline's region added by exclusive or."""
    import klayout.db as db

    options, layout = db.LoadLayoutOptions(), db.Layout()
    options.dxf_unit, options.dxf_dbu, options.dxf_circle_points, options.dxf_polyline_mode = 1, unit, 200_000, 2
    options.dxf_circle_accuracy = 4 * unit  # so that a very flat arc gets the sides that it needs
    layout.read(str(path), options)
    shapes = [shape for layer in layout.layer_indexes() for shape in layout.top_cell().shapes(layer).each()]
    assert shapes and all(shape.polygon for shape in shapes) and not any(shape.is_path() for shape in shapes), (
        "open contour"
    )
    region = db.Region()
    for shape in shapes:
        region ^= db.Region(shape.polygon)
    return region


def exact_region(contours, unit=1e-6):
    import klayout.db as db

    from flexcad.geometry.outline import trace

    region = db.Region()
    for contour in contours:
        turns = [min(0.0015, math.sqrt(32 * unit / abs(getattr(curve, "u", unit)))) for curve in contour]
        points = np.concatenate([trace([curve], turn) for curve, turn in zip(contour, turns)]) / unit
        region ^= db.Region(db.Polygon([db.Point(round(p.real), round(p.imag)) for p in points]))
    return region


def moved(part, degrees=0, mirror=False, shift=0j, decimals=12):
    """A mechanism mirrored in the x axis, then turned and shifted, with its coordinates typed to so many decimals."""
    way, swapped = cmath.rect(1, math.radians(degrees)), round(degrees / 90) % 2

    def vector(x, y):
        return complex(x, -y if mirror else y) * way

    def place(point):
        if isinstance(point[0], list):
            return [place(each) for each in point]
        there = vector(*point[:2]) + shift
        return [round(there.real, decimals), round(there.imag, decimals), *point[2:]]

    spec = part.to_spec()
    for piece in spec["pieces"]:
        piece |= {key: place(piece[key]) for key in ("start", "end", "at", "origin", "points") if key in piece}
        if "angle" in piece:
            piece["angle"] = ((-piece["angle"] if mirror else piece["angle"]) + degrees) % 360
        if swapped and piece.get("motion") in ("x", "y"):
            piece["motion"] = "xy"[piece["motion"] == "x"]
    if part.load:
        force = vector(part.load.fx or 0, part.load.fy or 0)
        spec["load"] = {"fx": force.real, "fy": force.imag, "at": part.load.at and place(list(part.load.at))}
    return fc.load(spec)


def as_mechanism(part):
    shared = {key: getattr(part, key, None) for key in ("material", "process", "width", "corner_radius", "actuator")}
    return fc.Mechanism(pieces=part.compose(), load=part.load, **shared)


def running_workers():
    import psutil

    children = psutil.Process().children()
    return [
        child
        for child in children
        if child.status() != psutil.STATUS_ZOMBIE and "flexcad.fea.worker" in " ".join(child.cmdline())
    ]


def waited(condition, seconds=120):
    """Whether it came to hold. The limit only keeps a failure from hanging."""
    deadline = time.monotonic() + seconds
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.05)
    return bool(condition())
