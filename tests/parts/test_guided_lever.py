"""An amplifier's guided output."""

import math

import pytest

import flexcad as fc
from tests.support import STEEL, needs_fea, released, rules, template

GUIDE = {"thickness": 0.35, "leaf_length": 30}


@pytest.mark.slow
@needs_fea
def test_the_piezo_amplifier_moves_straight_by_finite_elements():
    report = fc.analyze(template("piezo_amplifier"), fea=True)
    assert report.fea.parasitic_ratio < 0.002 and report.fea.output_tilt < 0.2e-3  # a fifth of what it must meet
    assert report.fea.amplification > 0.85 * 40 * 34 / 12**2
    assert not rules(report, "warning") | rules(report, "error")
    for result in ("output_stroke", "output_force", "installed_frequency", "preload_turn", "preload_shift"):
        assert getattr(report, result) == pytest.approx(getattr(report.fea, result), rel=0.02)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("lever_amplifier", {"guide": GUIDE}),
        ("lever_amplifier", {"guide": GUIDE, "arms": [20, 58]}),
        ("lever_amplifier", {"guide": GUIDE, "arms": [20, 40, 16, 70]}),  # whose tip is left of the first fulcrum
        ("bridge_amplifier", {"guide": {"thickness": 0.15, "leaf_length": 12}}),
    ],
)
def test_a_guide_takes_the_stray_motion_and_leaves_the_amplification(name, changes):
    part = released(name, **changes)
    guided, free = fc.analyze(part), fc.analyze(part.replace(guide=None))
    assert guided.parasitic_ratio < 0.005 < 0.1 < free.parasitic_ratio and guided.output_tilt < 0.5e-3
    assert 0.9 < guided.amplification / free.amplification < 1
    assert fc.load(part.to_spec()) == part


@pytest.mark.slow
def test_the_stage_has_the_stiffness_of_four_guided_leaves():
    """Two guides that differ in their leaves alone. Each leaf has 12EI/L³, and is narrow enough to be a beam.

    Its roots give as if it were 0.44 thicknesses longer at each end (O'Donnell, 1960).
    """
    stiffness = [
        fc.analyze(released("lever_amplifier", width=2, material=STEEL, guide=guide)).output_stiffness
        for length in (20, 40)
        for guide in [{"thickness": 0.5, "leaf_length": length, "fillet_radius": 0, "coupler_length": 20, "stage": 20}]
    ]
    assert stiffness[0] - stiffness[1] == pytest.approx(4 * 200e3 * 2 * 0.5**3 * (20.44**-3 - 40.44**-3), rel=0.03)


@pytest.mark.slow
def test_a_guide_that_costs_much_is_a_warning():
    part = template("piezo_amplifier", guide={"thickness": 0.9, "leaf_length": 24})
    guided, free = fc.analyze(part), fc.analyze(part.replace(guide=None))
    (finding,) = (each for each in guided.findings if each.rule == "stiff-guide")
    assert finding.measured == pytest.approx(1 - guided.amplification / free.amplification, abs=0.05)


def test_a_coupler_that_a_blocked_output_would_buckle_is_a_warning():
    part = template("piezo_amplifier", guide={"thickness": 0.2, "leaf_length": 20, "coupler_length": 20, "stage": 16})
    (finding,) = (each for each in part.findings() if each.rule == "coupler")
    assert finding.limit * 1.5 == pytest.approx(4 * math.pi**2 * 114e3 * 10 * 0.2**3 / 12 / 20**2)


@pytest.mark.parametrize(
    ("name", "guide", "said"),
    [
        ("lever_amplifier", {"thickness": 0.4}, "guide.leaf_length: is missing"),
        ("lever_amplifier", GUIDE | {"stage": 4}, "guide.stage: must be at least 6.125 mm"),
        ("bridge_amplifier", GUIDE | {"stage": 10}, "guide.leaf_length: must be at most 13.4 mm"),
    ],
)
def test_refusals(name, guide, said):
    with pytest.raises(fc.InputError, match=said):
        released(name, guide=guide)
