"""The findings of a design review, against closed forms."""

import math
import re

import pytest

import flexcad as fc
from tests.support import STEEL, needs_fea, released, rules, template

PLAIN = STEEL | {"poisson_ratio": 0}


def finding(report, rule):
    return next((each for each in report.findings if each.rule == rule), None)


def guide(**changes):
    return fc.Parallelogram(
        **{"leaf_length": 60, "thickness": 1, "spacing": 50, "width": 3, "material": PLAIN} | changes
    )


@pytest.mark.parametrize(("stops", "level", "limit"), [(2, None, None), (3, "warning", 1000 / 1.5), (5, "error", 1000)])
def test_a_late_stop_has_the_stress_of_a_guided_leaf(stops, level, limit):
    """In the roots that the wire leaves, 0.14 of the thickness, 3-D elasticity gives 1.73 times the nominal stress."""
    report, nominal = fc.analyze(guide(stops=stops)), 3 * 200e3 * stops / 60**2
    found = finding(report, "late-stop")
    assert report.stop_stress == pytest.approx(nominal, rel=0.05)
    assert (found and (found.level, found.limit)) == (level and (level, pytest.approx(limit)))
    if found:
        assert found.measured == pytest.approx(1.73 * nominal, rel=0.05)
        cure = float(re.search(r"Set stops to at most ([\d.]+) mm", found.message)[1])
        assert "late-stop" not in rules(fc.analyze(guide(stops=cure)))


def test_slots_that_close_after_yield_are_a_warning_and_after_the_allowed_stress_a_note():
    late = finding(fc.analyze(released("cross_spring_cylinder")), "late-stop")
    assert (late.level, late.limit) == ("warning", 895) and "2.82°" in late.message and "slot_width" in late.message
    assert late.measured > 895 * 2.82 / 2.35
    assert (
        finding(fc.analyze(released("cross_spring_cylinder", slot_width=1.2, safety_factor=1.5)), "late-stop").level
        == "note"
    )


def test_a_combs_gap_is_a_stop_too():
    wide = finding(fc.analyze(template("folded_beam_suspension", safety_factor=100)), "late-stop")
    assert wide.level == "note" and "gap" in wide.message


@pytest.mark.slow
@needs_fea
def test_the_finite_elements_decide_whether_a_cylinders_stop_is_safe():
    """This cylinder's analytic stress is too high, and its safety factor is chosen to leave it 2% over."""
    part = released("cross_spring_cylinder", slot_width=1.2)
    part = part.replace(safety_factor=1.02 * 895 / fc.analyze(part).stop_stress)
    checked = fc.analyze(part, fea=True)
    assert checked.fea.stop_stress < 895 / part.safety_factor and not rules(checked) & {"late-stop", "rough-stop"}
    assert "late-stop" in rules(fc.analyze(part))


@pytest.mark.slow
@needs_fea
def test_a_stress_that_leaves_out_sharp_corners_does_not_clear_a_stop():
    part = template("leaf_hinge", stops="25 deg")
    quick, checked = fc.analyze(part), fc.analyze(part, fea=True)
    assert checked.fea.stop_stress is None and "singular" in checked.fea.results["stop_stress"].note
    nominal = 114e3 * 0.5 * math.radians(25) / (2 * 10)
    assert finding(checked, "late-stop").measured >= finding(quick, "late-stop").measured > 0.9 * nominal


def test_a_stop_is_late_for_the_radius_that_the_wire_leaves_in_a_sharp_root():
    """At 9° the leaf's nominal stress is 450 MPa. A fillet of 0.28 of its thickness adds over a quarter."""
    report = fc.analyze(template("leaf_hinge", stops="9 deg"))
    late = finding(report, "late-stop")
    assert late.measured > 1.25 * 114e3 * 0.5 * math.radians(9) / (2 * 10) and "the tool leaves" in late.message


def test_a_stop_within_the_engines_error_asks_for_the_finite_elements():
    assert finding(fc.analyze(template("cross_spring_cylinder")), "rough-stop").level == "note"


@pytest.mark.slow
@needs_fea
def test_the_lever_strays_and_tilts_by_the_finite_elements_figures():
    report = fc.analyze(released("lever_amplifier"), fea=True)
    sideways, tilt = (finding(report, rule) for rule in ("parasitic-motion", "parasitic-tilt"))
    assert sideways.measured == pytest.approx(report.fea.parasitic_ratio, rel=1e-6) == pytest.approx(0.44, abs=0.01)
    assert tilt.measured == pytest.approx(report.fea.output_tilt, rel=1e-6) == pytest.approx(1 / 48, rel=0.02)
    assert (sideways.limit, tilt.limit) == pytest.approx((0.05, 0.2 / 118)) and "rough" not in tilt.message
    assert "rough" in report.results["output_tilt"].note and not report.fea.results["output_tilt"].note


@pytest.mark.parametrize(("thickness", "warned"), [(1, False), (0.3, True)])
def test_a_parallelograms_arc_is_large_beyond_a_sixth_of_its_length(thickness, warned):
    report = fc.analyze(guide(thickness=thickness))
    found = finding(report, "parasitic-motion")
    assert bool(found) == warned and "parasitic-tilt" not in rules(report)
    assert not found or found.measured == pytest.approx(0.6 * report.travel / 60, rel=0.05)


def test_a_long_leaf_that_turns_far_loses_its_centre():
    """Bent to an arc, the middle of its end's tangent moves along it by L·θ²/12."""
    report = fc.analyze(fc.LeafHinge(thickness=0.2, length=30, width=2, block_length=1, block_height=1, material=PLAIN))
    turn = report.travel
    assert turn == pytest.approx(1, rel=0.05) and math.isclose(max(report.part.body.size), 32)
    assert finding(report, "parasitic-motion").measured == pytest.approx(30 * turn / 12 / 16, rel=0.05)


@pytest.mark.parametrize(("width", "warned"), [(0.5, True), (3, False)])
def test_a_guide_that_is_thinner_than_its_leaves_is_no_guide(width, warned):
    found = finding(fc.analyze(guide(width=width, block_length=0.5)), "soft-guide")
    assert bool(found) == warned
    if found:  # each is two guided leaves, at the origin
        assert (found.measured, found.limit) == pytest.approx([2 * 200e3 * i / 60**3 for i in (0.5**3, 0.5)], rel=0.05)
        assert "along z" in found.message
