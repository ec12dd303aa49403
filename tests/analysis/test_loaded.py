import math

import numpy as np
import pytest

import flexcad as fc
from tests.support import STEEL, hinge, released, rules, template

STAGE = fc.Parallelogram(leaf_length=100, thickness=0.5, spacing=60, width=5, material=STEEL)
BENDING = 200e3 * 5 * 0.5**3 / 12  # EI of one leaf
EULER = 2 * math.pi**2 * BENDING / 100**2  # of two guided leaves


def under(**load):
    return fc.analyze(STAGE.replace(load=load))


@pytest.mark.parametrize("aside", [{"fz": -0.1}, {"at": (0, 0, 1)}])
def test_a_little_load_out_of_the_plane_does_not_hide_buckling(aside):
    assert rules(under(fx=-1.2 * EULER, **aside), "error") & {"stability", "buckling"}


def test_a_load_of_nothing_leaves_the_stiffness_of_two_guided_leaves():
    assert under(fx=0).loaded_stiffness == pytest.approx(24 * BENDING / 100**3, rel=0.03)


def test_a_sway_lets_a_load_across_the_plane_sag_further():
    sway, aside, both = under(uy=10), under(fz=0.5), under(uy=10, fz=0.5)
    assert both.deflection[2] == pytest.approx(0.5 / sway.loaded_stiffness_z, rel=0.01)
    assert both.deflection[2] > 1.2 * aside.deflection[2]


@pytest.mark.parametrize(("share", "warned"), [(0.6, False), (0.8, True)])
def test_buckling_has_the_safety_factor_too(share, warned):
    assert ("buckling" in rules(under(fx=-share * EULER), "warning")) == warned


def test_a_prescribed_motion_gives_its_force():
    assert under(uy=1).reaction_fy == pytest.approx(24 * BENDING / 100**3, rel=0.03)
    twisted = fc.analyze(hinge(load={"rx": 0.01}))
    assert twisted.reaction_mx == pytest.approx(twisted.stiffness_rx * math.radians(0.01))


def test_the_travel_at_large_deflection_keeps_to_the_allowed_stress():
    notch = {"part": "filleted_hinge", "thickness": 0.3, "length": 2, "fillet_radius": 0.3}
    report = fc.analyze(fc.BridgeAmplifier(material="TC4", arm_length=18, offset=1, width=10, hinge=notch))
    output, stress = (report.curves[name].values for name in ("output", "stress"))
    assert np.interp(report.nonlinear_travel, output, stress) == pytest.approx(830 / 1.5)
    assert report.nonlinear_travel < 0.9 * report.travel and "nonlinear" in rules(report, "warning")
    short = fc.analyze(report.part.replace(actuator={"free_stroke": "2 um", "stiffness": "40 N/um"}))
    assert "nonlinear" in rules(short, "note") - rules(short, "warning")


def test_the_stroke_ends_where_the_stack_and_the_part_push_alike():
    stack = fc.Actuator(free_stroke="31 um", stiffness="41 N/um", grounded=True)
    report = fc.analyze(released("bridge_amplifier", offset=0.5, actuator=stack))
    pushed, force = (report.curves[name].values[-1] for name in ("displacement", "force"))
    assert force == pytest.approx(stack.stiffness * (stack.free_stroke - pushed), rel=0.01)
    assert pushed < 0.95 * report.input_stroke
    assert report.nonlinear_output_stroke == report.curves["output"].values[-1]


def test_a_stiff_lever_is_linear():
    report = fc.analyze(template("lever_amplifier"))
    assert (report.nonlinear_travel, report.nonlinear_output_stroke) == pytest.approx(
        (report.travel, report.output_stroke), rel=0.03
    )


def test_a_thrust_at_the_pivot_does_not_hide_buckling_from_the_face():
    pivot = hinge(block_length=60)
    tipping = fc.analyze(pivot).rotational_stiffness / 63  # a rigid column on a spring
    for share, warned in ((-1.2, True), (-0.5, False), (1.2, False)):
        assert ("buckling" in rules(fc.analyze(pivot.replace(load={"fx": share * tipping})))) == warned
