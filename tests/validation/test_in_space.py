"""Large deflection and buckling in space, against CalculiX and the literature.

CalculiX's figures are from quadratic bricks. Halving its mesh moved each by 1% or less.
"""

import math
from functools import cache

import numpy as np
import pytest

import flexcad as fc
from flexcad.calibration.deflection import errors
from flexcad.calibration.designs import MIXED_LOADS
from flexcad.geometry.axes import Axis
from flexcad.geometry.ports import MOVING, Freedom
from flexcad.mechanics.beam import Moduli
from flexcad.mechanics.engine import Engine
from flexcad.mechanics.load_case import LoadCase
from tests.support import FOLD, STEEL, fault, frame, needs_fea, rules

GUIDE = fc.Parallelogram(leaf_length=40, thickness=0.4, width=10, spacing=30, block_length=5, material=STEEL)
solvers = pytest.mark.parametrize(
    ("fea", "within"), [(False, 0.05), pytest.param(True, 0.02, marks=needs_fea)], ids=["engine", "fea"]
)


def column(part, fea):
    report = fc.analyze(part, fea=fea)
    return report.fea if fea else report


@solvers
def test_a_leaf_buckles_sideways_where_calculix_has_it(fea, within):
    found = column(fault("leaf_buckles_sideways"), fea)
    assert 100 * found.buckling_factor == pytest.approx(9.80, rel=within) and found.margin is None


@pytest.mark.slow
@solvers
def test_a_thin_stage_buckles_where_calculix_has_it(fea, within):
    stage = fault("sized_stage_buckles", thickness=0.1, width=6.75, leaf_length=50)
    assert 1.15 * (1 - within) < 30 * column(stage, fea).buckling_factor < 1.25 * (1 + within)  # its 1.2 N, unrounded


@pytest.mark.slow
@solvers
def test_a_deflected_guide_is_as_in_calculix(fea, within):
    # It is as far as this material's travel goes, so the finite elements solve nothing else.
    found = column(GUIDE.replace(load={"uy": 4}, safety_factor=2), fea and "nonlinear")
    figures = found.reaction_fy, found.deflection[Axis.X], found.stiffness_z, found.loaded_stiffness_z
    assert figures == pytest.approx((16.6, -0.2405, 1880, 1130), rel=within)


@pytest.mark.slow
@solvers
def test_a_deflected_guide_sags_as_in_calculix(fea, within):
    found = column(fault("support_at_full_travel", safety_factor=3), fea and "nonlinear")
    assert found.deflection[Axis.Z] == pytest.approx(0.047, rel=within)


def test_a_thrust_softens_both_axes_of_a_mount_alike():
    report = fc.analyze(fault("cylinder_under_thrust"))
    # A rigid column on a spring: the side force's moment, over the stiffness less the thrust times its height.
    expected = [2.5 * 30 / (stiffness - 160 * 30) for stiffness in (report.stiffness_rx, report.stiffness_ry)]
    assert abs(report.deflection[[Axis.RX, Axis.RY]]) == pytest.approx(expected, rel=0.06)
    assert -report.deflection[Axis.RX] == pytest.approx(report.deflection[Axis.RY], rel=0.02)


def test_prandtls_narrow_cantilever():
    beam = fc.LeafHinge(
        thickness=0.02,
        length=100,
        width=1,
        block_length=0.01,
        block_height=0.1,
        material=STEEL | {"poisson_ratio": 0},
        load={"fz": 1e-5, "at": (50, 0, 0)},
    )
    bending, twisting = 200e3 * 0.02**3 / 12, 100e3 * 0.02**3 / 3 * (1 - 0.63 * 0.02)
    critical = 4.013 * math.sqrt(bending * twisting) / 100**2
    assert 1e-5 * fc.analyze(beam).buckling_factor == pytest.approx(critical, rel=0.02)


def test_bathe_and_bolourchis_bend():
    arc = [100 * complex(1 - math.cos(angle), math.sin(angle)) for angle in np.linspace(0, math.pi / 4, 17)]
    bend = Engine(frame(arc, cells=1, width=1.0, moduli=Moduli(1e7, 5e6, 5e6, 0)))
    path = bend.follow(LoadCase({Freedom(MOVING, Axis.Z): 600}), 1)
    assert path.motion.on(MOVING)[-1, :3] == pytest.approx([-13.6, -23.6, 53.5], rel=0.02)


@pytest.mark.parametrize(("weights", "drop"), list(enumerate([89, 149, 195, 227, 251, 268, 281])))
def test_the_strip_that_belendez_and_the_neipps_measured(weights, drop):
    density = 0.758 / 9.80665 / (25e-3 * 0.4e-3)
    strip = fc.LeafHinge(
        thickness=0.4,
        length=400,
        width=25,
        block_length=0.05,
        block_height=0.8,
        material={"youngs_modulus": 194.3e3, "poisson_ratio": 0.3, "density": density},
        load={"fy": -0.098 * weights, "at": (200, 0, 0), "gravity": [0, "-1 g", 0]},
    )
    assert -fc.analyze(strip).deflection[Axis.Y] == pytest.approx(drop, rel=0.03)


SPAN, RISE, THICK, WIDE = 100, 3, 0.15, 1
PLATEAU = 2 * 64 * math.pi**2 * (200e3 * WIDE * THICK**3 / 12) * RISE / SPAN**3  # of a pair


def bistable_pair(**changes):
    """Two cosine beams, one above the other, that a shuttle joins in the middle. Each half starts level."""
    shuttle, gap = 0.5, 30  # far enough apart to keep it from turning
    pieces = [
        fc.Link("frame", (-SPAN / 2 - 10.5, -15), (SPAN / 2 + 10.5, -15), 10),
        fc.Link("shuttle", (0, RISE - 1), (0, RISE + gap + 1), 2 * shuttle),
    ]
    along = np.linspace(0, SPAN / 2, 21)
    rise = RISE / 2 * (1 + np.cos(2 * np.pi * along / SPAN))
    rise[1], rise[-2] = RISE, 0
    for side in (1, -1):
        wall = side * (SPAN / 2 + shuttle + 5)
        pieces.append(fc.Link("frame", (wall, -15), (wall, gap + 3), 10))
        for level in (0, gap):
            points = [(side * (shuttle + x), level + y) for x, y in zip(along.tolist(), rise.tolist())]
            pieces.append(fc.FoldedBeam(f"beam {len(pieces)}", points, THICK))
    ports = [
        fc.Port("fixed", [(-SPAN / 2 - 10.5, 0), (SPAN / 2 + 10.5, 0)]),
        fc.Port("shuttle", (0, RISE + gap + 1), motion="y"),
    ]
    return fc.Mechanism(width=WIDE, material=STEEL | {"poisson_ratio": 0}, pieces=pieces + ports, **changes)


@cache
def snapping():
    return fc.analyze(bistable_pair())


@pytest.mark.slow
def test_the_plateau_of_qiu_lang_and_slocum():
    driven, force = (snapping().snap_curves[name].values for name in ("displacement", "force"))
    out = np.s_[: driven.argmax() + 1]
    for share in (0.5, 0.8, 1.0, 1.7):
        expected = PLATEAU * (4 / 3 - share)
        assert np.interp(share * RISE, driven[out], force[out]) == pytest.approx(expected, rel=0.02)


def test_a_snap_has_its_switching_forces_and_its_second_position():
    report = snapping()
    driven, force = (report.snap_curves[name].values for name in ("displacement", "force"))
    # The forces are at the plateau's two ends, which for an endless rise would be at nothing and at twice the rise.
    top, bottom = (driven[force == each][0] / RISE for each in (report.switching_force, report.return_force))
    expected = [PLATEAU * (4 / 3 - share) for share in (top, bottom)]
    assert (report.switching_force, report.return_force) == pytest.approx(expected, rel=0.02)
    assert top == pytest.approx(8 / 3 * THICK / RISE, rel=0.05) and 1.9 < bottom < 2
    assert report.second_position == pytest.approx(2 * RISE, rel=0.01)
    assert "snap-through" in rules(report) and report.to_dict()["analytic"]["snap_curves"]["force"]["unit"] == "N"


@pytest.mark.slow
def test_a_force_past_the_switching_force_is_an_error_with_the_load_that_held():
    report = fc.analyze(bistable_pair(load={"fy": -2 * snapping().switching_force}))
    assert "stability" in rules(report, "error") and report.deflection is None
    assert (report.load_held, report.buckling_factor) == pytest.approx((0.5, 0.5), rel=0.03)


def test_the_parasitic_frequency_follows_the_support_stiffness():
    mass = 5  # kg, beside which the part's own is nothing
    report = fc.analyze(GUIDE.replace(payload={"mass": f"{mass} kg"}))
    driven, frequency = (report.support_curves[name].values for name in ("displacement", "parasitic_frequency"))
    expected = [math.sqrt(1e3 * stiffness / mass) / math.tau for stiffness in (1130, 1880, 1130)]
    assert np.interp([-4, 0, 4], driven, frequency) == pytest.approx(expected, rel=0.025)
    assert report.least_parasitic_frequency == frequency.min() < expected[0]


def test_the_parasitic_frequency_of_a_bare_guide_is_that_of_its_leaves():
    narrow = GUIDE.replace(
        width=10, thickness=0.1, block_length=2, material=STEEL | {"poisson_ratio": 0}, safety_factor=100
    )
    clamped = 22.373 / math.tau * math.sqrt(200e3 * 0.1**2 / 12 / 7800e-12) / 40**2
    assert fc.analyze(narrow).least_parasitic_frequency == pytest.approx(clamped, rel=0.02)


def test_awtars_axial_stiffness_over_the_travel():
    slender = fc.Parallelogram(
        leaf_length=100, thickness=0.1, spacing=50, width=1, material=STEEL | {"poisson_ratio": 0}, safety_factor=30
    )
    curves = fc.analyze(slender).support_curves
    driven, axial = curves["displacement"].values, curves["stiffness_x"].values
    assert driven.max() > 5
    expected = 2 / (100 / (200e3 * 0.1) + driven**2 * 100 / (700 * 200e3 * 0.1**3 / 12))
    assert axial == pytest.approx(expected, rel=0.03)


@pytest.mark.slow
@solvers
def test_the_x_hinge_folded_a_quarter_turn(fea, within):
    """The figures are from another total Lagrangian code, at order 4 and degree 4."""
    found = column(FOLD.replace(load={"ry": 90}), fea and "nonlinear")
    assert found.reaction_my == pytest.approx(37.20, rel=within)
    assert abs(found.deflection[[Axis.X, Axis.Z]]) == pytest.approx([3.59, 3.59], rel=within if fea else 0.1)


def test_the_x_hinges_travel_is_that_of_its_fold():
    report = fc.analyze(FOLD.replace(thickness=0.16))
    angle, stress = (report.curves[name].values for name in ("rotation", "stress"))
    assert report.travel > math.pi / 2 and not report.curves_are_linear
    assert (angle[-1], stress[-1]) == pytest.approx((report.travel, 1170 / 1.5), rel=1e-3)
    assert report.travel < 0.98 * math.radians(1170 / 1.5 / report.peak_stress_per_degree)
    flat = fc.analyze(FOLD.replace(thickness=0.08))
    assert flat.travel == pytest.approx(math.pi) and "folded flat" in flat.results["travel"].note


@pytest.mark.slow
@needs_fea
@pytest.mark.parametrize(("study", "index"), [*((MIXED_LOADS, index) for index in (0, 1, 2)), ("x_hinge", 0)])
def test_unseen_designs_against_the_finite_elements(study, index):
    found = errors(study, index)
    assert abs(found["force or moment"]) < 0.05
    assert study != MIXED_LOADS or (
        abs(found["support stiffness"]) < 0.1 and abs(found.get("buckling factor", 0)) < 0.05
    )


@pytest.mark.slow
@needs_fea
def test_a_cylinder_buckles_in_the_finite_elements_as_a_column_on_a_spring():
    mount = fault("cylinder_under_thrust", axes=1, corner_radius=0, load={"fz": -1, "at": (0, 0, 2000)})
    report = fc.analyze(mount, fea="nonlinear")
    for found in (report, report.fea):
        assert found.buckling_factor == pytest.approx(found.rotational_stiffness / 2000, rel=0.01)
    assert "linear-check" in rules(report, "warning") and "buckling" in report.fea.checked
