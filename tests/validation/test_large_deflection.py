import math

import numpy as np
import pytest

import flexcad as fc
from flexcad.export.step import write_step
from tests.calculix import Model
from tests.support import STEEL, needs, needs_program

BEAM = STEEL | {"poisson_ratio": 0}  # so that a leaf is the textbook's beam
RIGIDITY = 200e3 * 1 * 0.1**3 / 12


def leaf(load=None):
    return fc.LeafHinge(
        thickness=0.1, length=100, width=1, block_length=0.2, block_height=0.4, material=BEAM, load=load
    )


@pytest.mark.parametrize(
    ("load", "deflection", "shortening"),
    [(1, 0.30172, 0.05643), (2, 0.49346, 0.16064), (5, 0.71379, 0.38763), (10, 0.81061, 0.55500)],
)
def test_mattiassons_elastica_table(load, deflection, shortening):
    ux, uy, *_ = fc.analyze(leaf({"fy": load * RIGIDITY / 100**2, "at": (50, 0, 0)})).deflection
    assert (uy / 100, -ux / 100) == pytest.approx((deflection, shortening), rel=0.005)


def test_eulers_cantilever():
    assert fc.analyze(leaf()).buckling_load == pytest.approx(math.pi**2 * RIGIDITY / (4 * 100.2**2), rel=0.005)


@pytest.mark.parametrize("tension", [-4, 0, 4])
def test_awtars_parallelogram(tension):
    force = RIGIDITY / 100**2
    load = {"fx": tension * force, "fy": 0.5 * force}
    part = fc.Parallelogram(leaf_length=100, thickness=0.1, spacing=50, width=1, material=BEAM, load=load)
    report = fc.analyze(part)
    ux, uy = report.deflection[:2] / 100
    # Awtar's formulas are first order in the tension, which leaves 0.3% of the shortening here and 1% beyond.
    assert uy == pytest.approx(0.5 / (24 + 1.2 * tension), rel=0.005)
    assert -ux + tension * force / (2 * 200e3 * 0.1) == pytest.approx(0.6 * uy**2, rel=0.01)
    assert report.buckling_load == pytest.approx(2 * math.pi**2 * force, rel=0.01)


def calculix(part, folder, *mesh):
    write_step(part, fc.solid(part), folder / "part.step")
    return Model(part, folder / "part.step", folder, *mesh)


CONTOURS = {
    "circular_hinge": {"radius": 3},
    "elliptical_hinge": {"length": 8, "notch_depth": 1},
    "filleted_hinge": {"length": 6, "fillet_radius": 1},
    "leaf_hinge": {"length": 6},
}


@pytest.mark.slow
@needs("gmsh")
@needs_program("ccx")
@pytest.mark.parametrize("kind", CONTOURS)
def test_a_hinge_at_10_degrees_against_calculix(kind, tmp_path):
    blocks = {"block_length": 0.6, "block_height": 1.8}
    part = fc.load(
        {"part": kind, "thickness": 0.3, "width": 3, "material": STEEL, "load": {"rz": 10}} | CONTOURS[kind] | blocks
    )
    motion, load = calculix(part, tmp_path, 0.3, 16, 3).driven(5, math.radians(10))
    shift = fc.analyze(part).deflection[:2]
    turned = fc.analyze(part.replace(load={"mz": load[5]})).deflection[5]
    print(
        f"{kind}: moment {math.radians(10) / turned - 1:+.2%}, "
        f"shift {np.hypot(*shift) / np.hypot(*motion[:2]) - 1:+.2%}"
    )
    assert turned == pytest.approx(math.radians(10), rel=0.02)
    assert np.hypot(*shift) == pytest.approx(np.hypot(*motion[:2]), rel=0.1)
