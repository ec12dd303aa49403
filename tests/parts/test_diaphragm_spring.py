"""The diaphragm spring: its outline, closed forms for slender arms, and finite elements."""

import math

import pytest
import shapely

import flexcad as fc
from flexcad.calibration.designs import unseen
from flexcad.geometry.curves import turn_between
from flexcad.geometry.outline import Outline, corners
from tests.support import STEEL, needs_fea, rules, template


def spring(**keys):
    return fc.DiaphragmSpring(**{"diameter": 50, "thickness": 0.3, "material": STEEL} | keys)


def slender(arms, sweep, radius, thickness=0.25):
    """Arcs of unit width, whose roots hardly yield."""
    sizes = {"arm_width": 1, "slot_width": 0.2, "rim_width": 0.2, "thickness": thickness}
    return spring(pattern="arc", arms=arms, sweep=sweep, diameter=2 * (radius + 0.9), **sizes)


@pytest.mark.parametrize("arms, sweep", [(2, 170), (3, 100), (6, 45)])
def test_slender_arcs_are_clamped_and_guided(arms, sweep):
    """By Castigliano's theorem. The middle of an arm carries no bending, and its torque makes the energy least."""
    radius, half = 500, math.radians(sweep) / 2
    bending, torsion = 200e3 * 0.25**3 / 12, 200e3 / 2.6 * 0.281 * 0.25**3  # Timoshenko's 0.281, for sides of 4 to 1
    sines, cosines = half / 2 - math.sin(2 * half) / 4, half / 2 + math.sin(2 * half) / 4
    compliance = 2 * radius**3 / torsion * (half - math.sin(half) ** 2 / (sines * torsion / bending + cosines))
    assert 1 / slender(arms, sweep, radius).network.compliance.matrix[2, 2] == pytest.approx(
        arms / compliance, rel=0.01
    )


def test_the_hub_turns_as_short_arms_draw_in():
    """A guided beam draws in by 3δ²/5L."""
    radius, sweep = 1000, 6
    report = fc.analyze(slender(3, sweep, radius).replace(safety_factor=10))
    length = radius * math.radians(sweep)
    assert report.hub_turn == pytest.approx(0.6 * report.travel**2 / length / radius, rel=0.03)


@pytest.mark.parametrize("pattern", ["spiral", "arc"])
@pytest.mark.parametrize("arms", range(2, 7))
def test_the_defaults_are_sound(pattern, arms):
    part = spring(pattern=pattern, arms=arms)
    outline = part.body.outline
    assert outline.region.is_valid and all(curve.circular for curve in outline.curves)
    assert max(abs(turn_between(*pair)) for contour in outline.contours for pair in corners(contour)) < 1e-9
    edge, bore, *slots = (Outline(contour).polygon(0.005).exterior for contour in outline.contours)
    assert slots[0].distance(slots[1]) == pytest.approx(part.arm_width, rel=1e-3)
    assert slots[0].distance(edge) == pytest.approx(part.rim_width, rel=1e-3)
    assert slots[0].distance(shapely.Point(0, 0)) == pytest.approx(part.hub_diameter / 2, rel=1e-3)
    assert not bore.intersects(slots[0]) and all(low <= value <= high for value, low, high in part.ranges().values())
    assert fc.load(part.to_spec()) == part


def test_a_spiral_fills_the_room_that_it_is_given():
    for part in (spring(sweep=200), spring(arm_width=2), spring(bore=20), spring(bore=20, sweep=200)):
        hub = 20 + 2 * part.rim_width if part.bore == 20 else 12
        assert part.hub_diameter == pytest.approx(hub, rel=0.1)


@pytest.mark.parametrize(
    "keys, words",
    [
        ({"arms": 1}, "arms: "),
        ({"arms": 2.5}, "arms: "),
        ({"pattern": "zigzag"}, "pattern"),
        ({"arm_width": 12}, "diameter: leaves the arms no room"),
        ({"arms": 12, "arm_width": 6, "pattern": "arc"}, "arms: 12 have no room"),
        ({"arm_width": 4, "sweep": 700}, "sweep: must be at most .* leave no hub"),
        ({"pattern": "arc", "sweep": 119}, "sweep: must be at most .* run into each other"),
        ({"arm_width": 3, "sweep": 360, "bore": 30}, "bore: must be at most"),
    ],
)
def test_refusals(keys, words):
    with pytest.raises(fc.InputError, match=words):
        spring(**keys)


def test_two_arms_are_softest_along_neither_axis():
    report = fc.analyze(part := spring(arms=2, arm_width=4, sweep=130))
    moved = [
        part.network.compliance.matrix[:2, :2] @ way @ way
        for way in ([math.cos(turn / 100), math.sin(turn / 100)] for turn in range(315))
    ]
    assert report.radial_stiffness == pytest.approx(1 / max(moved), rel=1e-3)
    assert report.radial_stiffness < 0.95 * min(report.stiffness_x, report.stiffness_y)


def test_an_etched_spring_is_freed_from_behind():
    assert not rules(fc.analyze(spring(diameter=4, thickness=0.025, material="silicon", process="soimumps")), "error")


def test_it_is_cut_into_a_plate():
    import cadquery as cq

    import flexcad.plugin  # noqa: F401

    part = template("diaphragm_spring")
    plate = cq.Workplane().box(60, 60, 0.5).faces(">Z").workplane().cutFlexure(part).val()
    assert plate.isValid() and plate.Volume() == pytest.approx((60**2 - math.pi * 20**2) * 0.5 + part.volume)


@pytest.mark.slow
@needs_fea
@pytest.mark.parametrize("index", [9, 14])
def test_unseen_designs_against_finite_elements(index):
    report = fc.analyze(fc.load(unseen("diaphragm_spring", index)), fea=True)
    assert report.stiffness == pytest.approx(report.fea.stiffness, rel=0.03)
    assert report.first_frequency == pytest.approx(report.fea.first_frequency, rel=0.03)
    for name in ("radial_stiffness", "stiffness_ratio", "stiffness_rx", "stiffness_rz", "peak_stress_per_mm"):
        assert getattr(report, name) == pytest.approx(getattr(report.fea, name), rel=0.1)


@pytest.mark.slow
@needs_fea
def test_the_template_at_large_deflection():
    report = fc.analyze(template("diaphragm_spring"), fea="nonlinear")
    assert not rules(report, "warning") and report.modes[0].kind == "along z"
    assert report.fea.least_radial_stiffness < 0.85 * report.fea.radial_stiffness
    for name in ("travel_load", "least_radial_stiffness", "hub_turn"):
        assert getattr(report, name) == pytest.approx(getattr(report.fea, name), rel=0.05)
