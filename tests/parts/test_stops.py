"""Hard stops. Where they close is measured on the finite elements' own walls, or on the exported files."""

import json
import math
import re
from itertools import product

import cadquery as cq
import numpy as np
import pytest

import flexcad as fc
from flexcad.analysis.study import fea_problem, finite_elements
from flexcad.export.dxf import write_cut_file
from flexcad.fea.contact import first_touch
from flexcad.fea.job import Job
from flexcad.geometry.axes import Axis
from flexcad.geometry.ports import Freedom
from flexcad.mechanics.load_case import LoadCase
from tests.support import STEEL, dxf_region, hinge, needs_fea, rules, template

FLAT = {
    "parallelogram": {"load": None},
    "compound_parallelogram": {"mirrored": False},
    "xy_stage": {"thickness": 0.45, "actuators": []},
    "cartwheel_hinge": {},
    "circular_hinge": {"load": None},
    "filleted_hinge": {"load": None},
}
ALL = FLAT | {
    "cross_strip_pivot": {},
    "elliptical_hinge": {},
    "power_hinge": {},
    "cross_spring_cylinder": {"slot_width": None},
}


def stopped(name, stops=True, **changes):
    return template(name, stops=stops, **ALL[name] | changes)


def allowed(part):
    return part.material.yield_strength / part.safety_factor


def solved(part):
    with Job(fea_problem(part)) as job:
        return finite_elements(part, job)


def closing(surface, loads, places, across):
    """The multiple of the loads at which the walls nearest to two places meet, along a coordinate."""
    near = [np.linalg.norm(surface.points - place, axis=1).argmin() for place in places]
    gap, approach = np.diff(surface.points[near, across]), -np.diff((surface.displacement[near] @ loads)[:, across])
    return (gap / approach).item()


@pytest.mark.slow
@needs_fea
@pytest.mark.parametrize("name", FLAT)
def test_driven_until_its_walls_touch_it_is_below_its_allowed_stress(name):
    part = stopped(name)
    solver, corners = solved(part), []
    for motion in part.motions:
        response, ends = solver.respond(LoadCase.driving(motion)), []
        for far in (2 * motion.stop, -2 * motion.stop):
            ends.append(far * first_touch(solver.solution.surface, part.body, far * response.all_loads).share)
            assert abs(ends[-1] * response.motion[motion.watched]) == pytest.approx(motion.stop, rel=0.025)
        corners.append([LoadCase.driving(motion, end).motions for end in ends])
    cases = (
        LoadCase(motions={key: value for each in corner for key, value in each.items()}) for corner in product(*corners)
    )
    assert 0.65 * allowed(part) < max(solver.respond(case).stress for case in cases) < allowed(part)


@pytest.mark.slow
@needs_fea
def test_a_cross_strip_pivots_ears_meet_below_its_allowed_stress():
    part = stopped("cross_strip_pivot", layers=2)
    solver = solved(part)
    response, (_, height, depth) = solver.respond(LoadCase.driving(part.motions[0])), part.body.size
    for up in (1, -1):
        horns = [(side * part.stop_gap / 2, up * height / 2, depth / 2) for side in (-1, 1)]
        turn = closing(solver.solution.surface, response.all_loads, horns, 0)
        assert turn == pytest.approx(up * part.motions[0].stop, rel=0.02)
        assert 0.65 * allowed(part) < abs(turn) * response.stress < allowed(part)


@pytest.mark.slow
@needs_fea
def test_the_mirror_mount_builds_with_no_warning_and_its_stops_protect_it(tmp_path):
    part = template("mirror_mount")
    report = fc.build(part, tmp_path)
    assert report.fea and not rules(report, "warning") | rules(report, "error") and "rough-stop" not in rules(report)
    assert part.axis_spacing == 0 and part.safety_factor >= 1.5 and len(part.drillings) == 8
    assert report.payload_mass == pytest.approx(2200e-9 * math.pi * 25**2 * 10)
    shock = report.fea.cases["shock"]
    assert part.cases[0].gravity == "20 g" and shock.load_stress < 830 / 1.5 and shock.tilt < report.stop_angle / 2

    # A line down the tube's skin meets one slot of each wall, as the STEP has it.
    solid = cq.importers.importStep(str(next(tmp_path.rglob("*.step")))).val()
    assert part.payload[0].at[2] - 5 == pytest.approx(solid.BoundingBox().zmax, abs=0.05)
    surface, matrix, turns = report.fea.surface, report.fea.compliance, {}
    for axis, (x, y) in ((Axis.RX, (0, 31.99)), (Axis.RY, (31.99, 0))):
        inside = cq.Edge.makeLine((x, y, -50), (x, y, 50)).intersect(solid)
        levels = np.sort([vertex.Z for vertex in inside.Vertices()])[1:-1].reshape(-1, 2)
        slot = min(levels, key=np.ptp)
        loads = np.zeros(surface.displacement.shape[-1])
        loads[axis] = 1
        turns[axis] = closing(surface, loads, [(x, y, z) for z in slot], 2) * loads
        assert abs(turns[axis][axis]) * matrix[axis, axis] == pytest.approx(report.stop_angle, rel=0.02)
    stress = max(surface.peak(turns[Axis.RX] + way * turns[Axis.RY])[0] for way in (1, -1))
    assert stress < 830 / 1.5 and report.fea.stop_stress == pytest.approx(stress, rel=0.04)


@pytest.mark.parametrize("name", ALL)
def test_the_stops_end_the_travel_with_no_warning_and_the_spec_keeps_them(name):
    part = stopped(name)
    report = fc.analyze(part)
    assert not rules(report, "warning") | rules(report, "error") and "rough-stop" not in rules(report)
    assert report.travel == report.results["stop_angle" if "stop_angle" in report.results else "stop_travel"].value
    assert 0.75 * allowed(part) < report.stop_stress < 0.92 * allowed(part)
    assert fc.load(part.to_spec()) == part == fc.load(json.loads(report.to_json()))
    (gap, *_) = (each for each in part.dimensions() if each.label == part.stop_key)
    assert gap.value == part.closing_gap and 0.005 <= gap.tolerance <= max(gap.value / 100, 0.005)
    low, high = report.tolerances["travel"].low, report.tolerances["travel"].high
    assert (high - low) / report.travel == pytest.approx(2 * gap.tolerance / gap.value, rel=0.05)


@pytest.mark.parametrize("name", ["parallelogram", "cartwheel_hinge", "circular_hinge", "cross_strip_pivot"])
def test_the_engine_carries_the_stops_mass(name):
    bare, part = stopped(name, None), stopped(name)
    added = [each.network.cells for each in (part, bare)]
    engine = np.subtract(*((cells.size.prod(axis=1) * cells.filled).sum() for cells in added))
    assert engine == pytest.approx(fc.solid(part).Volume() - fc.solid(bare).Volume(), rel=0.03)


def test_a_given_travel_is_the_gap_in_the_cut_file(tmp_path):
    part = stopped("parallelogram", "400 um")
    write_cut_file(part.body.view, tmp_path / "cut.dxf", "R2000")
    region = dxf_region(tmp_path / "cut.dxf")
    level = [pair for pair in region.space_check(405_000).each() if pair.first.dy() == pair.second.dy() == 0]
    assert [abs(pair.first.y1 - pair.second.y1) for pair in level] == [pytest.approx(400_000, abs=2)] * 2


@pytest.mark.parametrize("name", ["cartwheel_hinge", "circular_hinge", "cross_spring_cylinder"])
def test_a_given_angle_is_in_degrees_and_is_all_there(name):
    assert math.radians(1.5) <= stopped(name, 1.5).motions[0].stop <= math.radians(1.502)
    assert stopped(name, "26.18 mrad").stops == pytest.approx(1.5, rel=1e-4)


def test_a_small_angle_gets_an_arm_that_is_long_enough_for_the_wire():
    part = stopped("circular_hinge", 1)
    assert part.stop_gap >= 0.28 and part.stop_arm == pytest.approx(part.stop_gap / math.radians(1), rel=1e-3)


def test_a_guided_leafs_stop_is_where_beam_theory_puts_it():
    """u = σ·L²/(3·E·t), less a tenth for the engine's error, 1% for the gap, and what the leaf's tolerance adds."""
    process = {"name": "fdm", "tolerance": 0.05, "min_web": 0}
    part = fc.Parallelogram(
        leaf_length=60,
        thickness=1,
        spacing=40,
        width=2,
        material=STEEL | {"poisson_ratio": 0},
        process=process,
        stops=True,
    )
    ideal = 1000 / 1.5 * 60**2 / (3 * 200e3)
    assert part.stop_gap == pytest.approx(ideal / 1.1 / 1.05 - 0.05, rel=0.04)


def test_a_sharp_corners_stop_is_set_for_the_radius_that_the_wire_leaves():
    sharp = template("leaf_hinge", stops=True)
    cut = fc.analyze(sharp.rounded_to(0.14))
    assert cut.stop_angle == sharp.motions[0].stop and cut.stop_stress < allowed(sharp)


@pytest.mark.parametrize(
    ("name", "stops", "changes", "key"),
    [
        ("parallelogram", 0.1, {}, "stops"),
        ("circular_hinge", 0.1, {}, "stops"),
        ("cross_spring_cylinder", 0.2, {}, "stops"),
        ("compound_parallelogram", True, {"leaf_length": 9, "thickness": 1}, "thickness"),
        ("xy_stage", True, {"thickness": 0.9}, "thickness"),
        ("parallelogram", 3, {"spacing": 12}, "spacing"),
        ("cartwheel_hinge", 3, {"block_length": 2}, "block_length"),
        ("parallelogram", True, {"stop_gap": 0.2}, "stop_gap"),
    ],
)
def test_a_refusal_gives_a_limit_that_is_accepted(name, stops, changes, key):
    with pytest.raises(fc.InputError) as refusal:
        stopped(name, stops, **changes)
    limit = float(re.search(rf"{key}(?:: must be)? at (?:least|most) ([\d.]+)", str(refusal.value))[1])
    mended = stopped(name, **{"stops": stops} | changes | {key: limit})
    assert mended.closing_gap >= 0.28


def test_a_refusal_advises_no_flexure_that_is_too_thin_to_cut():
    with pytest.raises(fc.InputError, match="make the flexures longer or thinner"):
        stopped("compound_parallelogram", True, leaf_length=3, thickness=0.5)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"stops": True, "material": {"youngs_modulus": 2e5, "poisson_ratio": 0.3}}, "needs the material's yield"),
        ({"stop_gap": 1}, "stop_gap: sizes the stops, and there are none"),
        ({"stops": 2, "stop_gap": 1, "stop_arm": 10}, "stop_gap: is 1 mm, and stops = 2 needs 0.349"),
        ({"stops": "2 mm"}, "stops: "),
        ({"stops": -1}, "stops: must be greater than zero"),
    ],
)
def test_stops_that_make_no_sense_are_refused(changes, message):
    with pytest.raises(fc.InputError, match=message):
        hinge(**changes)


def test_false_is_no_stops_and_true_follows_the_other_keys():
    assert hinge(stops=False) == hinge() and "stops" not in hinge().to_spec()
    assert hinge(stops=True).replace(thickness=0.2).motions[0].stop > 1.1 * hinge(stops=True).motions[0].stop


def test_a_default_block_grows_to_carry_the_ears():
    assert hinge(thickness=1, radius=2).block_length == 5 and hinge(thickness=1, radius=2, stops=1).block_length == 8


def test_a_stroke_past_the_stop_says_so():
    report = fc.analyze(stopped("parallelogram", 3, actuators=[{"free_stroke": 4, "stiffness": 100}]))
    assert "collision" not in rules(report) and any("raise stops" in each.message for each in report.findings)


def test_an_etched_gaps_wide_tolerance_is_allowed_for():
    part = hinge(thickness="5 um", radius="50 um", width="25 um", material="silicon", process="soimumps", stops=True)
    report, widest = fc.analyze(part), (part.stop_gap + 0.0005) / part.stop_arm
    assert report.peak_stress_per_degree * math.degrees(widest) * 1.099 < report.stop_stress < allowed(part) / 1.1


@pytest.mark.slow
def test_a_load_past_the_second_stop_is_an_error():
    cases = [{"name": "push", "loads": {"y_input": {"uy": -0.35}}}]
    report = fc.analyze(stopped("xy_stage", 0.3, cases=cases))
    assert any("its stop closes at 300 µm" in each.message for each in report.findings if each.level == "error")
    assert report.motion.watched == Freedom("platform", Axis.X)


def test_a_sweep_and_a_sizing_keep_the_stops_safe():
    swept = fc.sweep(hinge(stops=1.5), {"stops": [1, 2], "thickness": [0.2, 0.3]})
    assert sorted(np.degrees(swept.stop_angle).ravel()) == pytest.approx([1, 1, 2, 2], rel=2e-3)
    size = {"vary": {"thickness": [0.1, 0.6]}, "maximize": "rotational_stiffness"}
    found = fc.size(hinge(stops=2, size=size), fea=False)
    assert found.ok and 0.98 < fc.analyze(found.part).stop_stress / allowed(found.part) <= 1


def test_the_band_of_a_travel_that_a_slot_ends_has_the_slots_tolerance():
    """The drawing gives the 1.47 mm slot ±0.01, and it closes at the rim of a 73 mm tube."""
    band = fc.analyze(template("cross_spring_cylinder")).tolerances["travel"]
    assert (band.low, band.high) == pytest.approx((1.46 / 36.5, 1.48 / 36.5), rel=2e-3)
