"""No result depends on how a part is turned, mirrored or shifted, and so none on which way it is driven."""

import math
from functools import cache

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import flexcad as fc
from tests.support import as_mechanism, fault, moved, released, rules, template

NOTCH = fc.CircularNotch(thickness=0.4, radius=2)


def elbow():
    """A pivot with a bent arm, whose port has its origin on the face."""
    links = [("base", (-12, 0), (-2, 0), 8), ("arm", (2, 0), (25, 0), 5), ("arm", (22.5, 0), (22.5, 18), 5)]
    pieces = [*(fc.Link(*link) for link in links), fc.Joint("pivot", NOTCH, (0, 0)), fc.Hole((12, 0.5), 3)]
    ports = [fc.Port("fixed", (-12, 0)), fc.Port("tip", (22.5, 18), motion="rz")]
    return fc.Mechanism(width=6, material="TC4", pieces=pieces + ports, load={"fx": -1.5, "fy": 0.5})


def crank():
    """An input that slides, and an output that turns."""
    part = as_mechanism(template("lever_amplifier", arms=[20, 60], actuator=None))
    return part.replace(pieces=[*part.pieces[:-1], part.pieces[-1].replace(motion="rz")])


PARTS = {
    "pivot": lambda: fault("pivot_along_y", load={"fy": -8}),
    "elbow": elbow,
    "wall": lambda: fault("wall_on_one_side", load={"fx": -5}),
    "chevron": lambda: fault("chevron_snaps"),
    "hole": lambda: fault("hole_in_link"),
    "four-bar": lambda: template("mechanism"),
    "crank": crank,
    **{
        name: lambda name=name: as_mechanism(released(name))
        for name in ("lever_amplifier", "bridge_amplifier", "slider")
    },
}


@cache
def upright(name):
    return fc.analyze(PARTS[name]())


def assert_alike(name, degrees, mirror, shift):
    expected = upright(name)
    found = fc.analyze(moved(expected.part, degrees, mirror, shift))
    assert rules(found) == rules(expected) and found.results.keys() == expected.results.keys()
    # A result that is named for an axis goes with that axis.
    named = [f"{which}stiffness_{turn}" for which in ("", "least_") for turn in ("", "r")]
    axes = {name + own: name + other for name in named for own, other in ("xy", "yx")}
    for key, item in expected.results.items():
        if not (key in axes and degrees % 90):
            twin = found.results[axes.get(key, key) if degrees % 180 else key]
            value = None if item.value is None else pytest.approx(item.value, rel=2e-3, abs=1e-8)
            assert (key, twin.value, twin.unit) == (key, value, item.unit)
    for key, band in expected.tolerances.items():
        assert (found.tolerances[key].low, found.tolerances[key].high) == pytest.approx((band.low, band.high), rel=2e-3)
    for key, series in expected.curves.items():
        assert found.curves[key].values == pytest.approx(series.values, rel=5e-3, abs=1e-8), key


shifts = st.builds(complex, st.floats(-3, 3), st.floats(-3, 3))


@pytest.mark.slow
@pytest.mark.parametrize("name", PARTS)
@settings(max_examples=3)
@given(st.integers(0, 3), st.booleans(), shifts)
@example(1, False, 0j)
@example(2, True, 0j)
def test_a_quarter_turn_or_a_mirror_changes_no_result(name, quarters, mirror, shift):
    assert_alike(name, 90 * quarters, mirror, shift * max(upright(name).part.body.size))


@pytest.mark.parametrize("name", ["pivot", "elbow"])
@settings(max_examples=6)
@given(st.floats(0, 360), st.booleans(), shifts)
def test_a_pivot_is_the_same_at_any_angle(name, degrees, mirror, shift):
    assert_alike(name, degrees, mirror, 30 * shift)


def test_a_pivot_along_y_buckles_as_a_column_on_a_spring():
    report = upright("pivot")
    # A leaf of length l with a rigid arm a beyond it buckles where k·a·tan(k·l) = 1, with k² = P/EI.
    k = math.sqrt(report.buckling_load / (report.rotational_stiffness * 9.7))
    assert k * 25.15 * math.tan(k * 9.7) == pytest.approx(1, rel=0.02)
    assert "buckling" in rules(report, "warning")  # the 8 N, if they act on the face


def test_the_travel_ends_at_a_wall_on_either_side():
    report = fc.analyze(fault("wall_on_one_side"))
    assert (report.travel, report.nonlinear_travel, report.travel_to_fatigue) == pytest.approx([0.5] * 3, rel=0.002)
    assert "collision" in rules(report, "warning") and "travel" not in report.tolerances
    assert fc.sweep(report.part, {"width": [10]}).travel == pytest.approx(0.5, rel=0.002)


@pytest.mark.slow
def test_sizing_does_not_promise_a_travel_through_a_wall():
    for travel, possible in ((0.4, True), (1, False)):
        size = {"vary": {"width": [5, 10]}, "require": f"travel >= {travel}", "minimize": "mass"}
        assert fc.size(fault("wall_on_one_side", size=size), fea=False).ok == possible


def test_a_leaf_that_strikes_a_post_ends_the_travel():
    guide = fault("wall_on_one_side")
    post = [fc.Link("base", (20, -5), (20, 16), 3), fc.Link("base", (20, 14.9), (29.5, 14.9), 0.2)]
    report = fc.analyze(guide.replace(pieces=[guide.pieces[0], *guide.pieces[2:], *post]))
    assert report.travel == pytest.approx(2 * 0.3, rel=0.03)  # a guided leaf's middle moves half as far as its end


def test_the_travel_ends_where_a_chevron_loses_stability():
    report = upright("chevron")
    assert (report.travel, report.nonlinear_travel) == pytest.approx((0.083, 0.083), rel=0.01)
    assert any("along -y" in finding.message for finding in report.findings if finding.rule == "stability")


def test_tall_blocks_end_a_hinges_travel_in_a_sweep_too():
    part = template("leaf_hinge", thickness=0.1, length=2, block_height=50, load=None)
    closing = 2 * math.atan(2 / 50)
    assert fc.sweep(part, {"width": [5]}).travel == pytest.approx(closing)
    report = fc.analyze(part)
    assert (report.travel, report.nonlinear_travel) == pytest.approx((closing, closing), rel=0.002)
    assert "collision" in rules(report) and not fc.analyze(part.replace(load={"rz": 1.02 * math.degrees(closing)})).ok


def test_a_mechanism_that_moves_askew_is_told_its_true_stiffness():
    askew = fault("joint_at_30_degrees")
    message = next(finding.message for finding in fc.analyze(askew).findings if finding.rule == "oblique-motion")
    turned, upright = fc.analyze(moved(fault("wall_on_one_side"), 8)), fc.analyze(fault("wall_on_one_side"))
    assert (turned.axial_stiffness, turned.buckling_load) == pytest.approx(
        (upright.axial_stiffness, upright.buckling_load), rel=1e-3
    )
    assert "120.0°" in message and f"{fc.analyze(moved(askew, -30)).stiffness:.3g} N/mm" in message
