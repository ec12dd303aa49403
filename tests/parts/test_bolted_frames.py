"""The compound parallelogram, the XY stage and the bistable beam."""

import math

import numpy as np
import pytest
import shapely

import flexcad as fc
from flexcad.fabrication.masks import masks
from tests.support import STEEL, rules, template

# So thin, and so narrow, that the leaves are Euler's beams between rigid bodies.
SLENDER = {"thickness": 0.04, "width": 0.4, "fillet_radius": 0, "material": STEEL}
GUIDED_LEAF = 200e3 * 0.4 * 0.04**3 / 30**3  # 12EI/L³


@pytest.mark.parametrize(("mirrored", "leaves"), [(False, 1), (True, 2)])
def test_two_pairs_of_leaves_in_series_are_as_stiff_as_one_leaf(mirrored, leaves):
    guide = fc.CompoundParallelogram(leaf_length=30, mirrored=mirrored, **SLENDER)
    assert guide.network.compliance.stiffness(guide.motions[0].drive) == pytest.approx(leaves * GUIDED_LEAF, rel=0.01)


def test_a_single_compound_guide_goes_straight_where_a_parallelogram_draws_in():
    report = fc.analyze(template("compound_parallelogram", mirrored=False))
    assert report.parasitic_motion < 0.01 * 0.6 * report.travel**2 / 25 and not rules(report, "warning")


def test_the_frame_ends_the_travel_of_a_guide_with_little_clearance():
    report = fc.analyze(template("compound_parallelogram", clearance=1.5))
    assert report.travel == pytest.approx(1.5, rel=0.01) and "collision" in rules(report, "warning")


@pytest.mark.slow
def test_an_input_of_the_stage_bends_twelve_leaves():
    swept = fc.sweep(fc.XYStage(leaf_length=30, **SLENDER), {"leaf_length": [30]})
    assert swept.input_stiffness[0] == pytest.approx(12 * GUIDED_LEAF, rel=0.01)
    assert swept.amplification[0] == pytest.approx(1, abs=1e-3) and swept.cross_coupling[0] < 1e-4


@pytest.mark.slow
def test_the_stage_has_two_like_inputs_whose_stacks_stand_on_its_frame():
    report = fc.analyze(template("xy_stage"))
    assert report.x_input_stroke == pytest.approx(report.y_input_stroke, rel=0.002)
    assert report.x_input_force == pytest.approx(report.y_input_force, rel=0.02)
    assert 0 < report.cross_coupling < 0.005 and sum("stands on the part" in line for line in report.actuation) == 2


def test_a_slender_bistable_pair_has_the_forces_of_qiu_lang_and_slocum():
    beam = fc.BistableBeam(span=80, rise=1, shuttle_length=6, **SLENDER | {"width": 1, "thickness": 0.06})
    report, unit = fc.analyze(beam), 2 * 200e3 * 0.06**3 / 12 / 74**3  # EIh/l³, for two
    driven, force = (report.snap_curves[name].values for name in ("displacement", "force"))
    for at in (0.4, 1, 1.7):
        assert np.interp(at, driven, force) / (64 * math.pi**2 * unit) == pytest.approx(4 / 3 - at, abs=0.03)
    assert (report.switching_force, report.return_force) == pytest.approx((740 * unit, -370 * unit), rel=0.02)
    assert report.second_position == pytest.approx(1.99, rel=0.01)


@pytest.mark.parametrize(("rise", "said"), [(0.55, "back again"), (0.2, "does not snap")])
def test_beams_that_rise_too_little_to_stay_are_a_warning(rise, said):
    # Qiu, Lang and Slocum: bistable from 2.31 thicknesses. An arch has a peak of force from 1.15.
    report = fc.analyze(template("bistable_beam", rise=rise))
    assert [
        said in each.message for each in report.findings if (each.level, each.rule) == ("warning", "snap-through")
    ] == [True]


def test_a_snap_that_overstrains_the_beams_is_a_warning():
    report = fc.analyze(template("bistable_beam", span=60))
    assert report.snap_stress > 830 / 1.5 and "snap-through" in rules(report, "warning")


def test_a_shuttle_that_tilts_is_allowed_for():
    beam = template("bistable_beam", span=80)
    level = fc.analyze(beam)
    # So far that two of the four half beams are nearly straight again: each is π²h²/8l longer than its span.
    tilted = fc.analyze(beam.replace(load={"uy": -1.8, "rz": 0.85 * math.degrees(math.pi**2 * 1.8**2 / (8 * 73) / 5)}))
    assert 1.1 < tilted.load_stress / level.snap_stress < 1.25
    assert level.snap_stress < 830 / 1.5 and "snap-through" in rules(level, "warning")


def test_a_snap_that_would_tire_the_beams_says_so():
    for span, tires in ((85, True), (90, False)):
        report = fc.analyze(template("bistable_beam", span=span))
        assert (report.snap_stress * 1.5 * (1 / 510 + 1 / 830) / 2 > 1) == tires  # Soderberg
        assert any("will tire" in each.message for each in report.findings) == tires


@pytest.mark.parametrize(
    ("name", "key", "value"),
    [
        ("xy_stage", "platform", 5),
        ("xy_stage", "shuttle_length", 3),
        ("xy_stage", "hole_diameter", 12),
        ("xy_stage", "pocket_width", 40),
        ("compound_parallelogram", "spacing", 1),
        ("compound_parallelogram", "fillet_radius", 14),
        ("bistable_beam", "rise", 30),
        ("bistable_beam", "shuttle_length", 60),
    ],
)
def test_a_dimension_that_leaves_no_room_is_refused_with_its_limit(name, key, value):
    with pytest.raises(fc.InputError, match=f"^{key}: must be at"):
        template(name, **{key: value})


def test_the_support_between_the_points_that_are_solved_is_that_under_a_load():
    guide = template("compound_parallelogram")
    curves = fc.analyze(guide).support_curves
    for index in (22, 27, 38):
        loaded = fc.analyze(guide.replace(load={"uy": curves["displacement"].values[index]}))
        assert curves["stiffness_x"].values[index] == pytest.approx(loaded.loaded_stiffness_x, rel=0.002)


def test_a_mask_gives_each_arc_the_sides_that_its_own_radius_needs():
    beam = fc.BistableBeam(span=1.5, thickness=0.005, width=0.025, material="Si", process="soimumps")
    device = masks(beam.body.outline, beam.anchors(), beam.process)[0].region
    # A quarter turn of 5 µm is within 2 nm in 28 sides; the flattest arcs' step would give it thousands.
    assert shapely.get_num_coordinates(device) < 4000 and device.area == pytest.approx(beam.body.outline.area, rel=1e-4)


@pytest.mark.parametrize("name", ["compound_parallelogram", "cartwheel_hinge"])
def test_a_default_fillet_is_one_that_the_wire_can_cut(name):
    sizes = {"part": name, "leaf_length": 10, "thickness": 0.12, "width": 4, "material": "TC4"}
    assert "inside-radius" not in rules(fc.analyze(fc.load(sizes)))
