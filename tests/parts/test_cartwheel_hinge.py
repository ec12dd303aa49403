import math

import cadquery as cq
import pytest

import flexcad as fc
import flexcad.plugin
from flexcad.calibration.designs import unseen
from flexcad.calibration.unfitted import study
from flexcad.geometry.outline import inside_corners
from tests.support import STEEL, needs_fea, rules, template


def cartwheel(**changes):
    return template("cartwheel_hinge", **changes)


def test_slender_spokes_meet_beam_theory():
    """The hub turns θ/2 and stays put, so a spoke l = L/2 takes 4EI/l·θ/2 there, and draws in by l·(θ/2)²/15.

    Each pair of spokes closes by √2 times that, which is Smith's (2000) √2·l·θ²/30 for both.
    """
    length, thickness, width, youngs = 100, 0.1, 0.1, STEEL["youngs_modulus"]
    material = STEEL | {"yield_strength": 100}
    sizes = {"leaf_length": length, "thickness": thickness, "width": width}
    report = fc.analyze(cartwheel(**sizes, block_length=1, material=material))  # blocks too short to give
    assert report.rotational_stiffness == pytest.approx(8 * youngs * width * thickness**3 / 12 / length, rel=0.015)
    assert report.stiffness_x == pytest.approx(youngs * width * thickness / length, rel=0.015)
    assert report.centre_shift == pytest.approx(math.sqrt(2) * length / 2 * report.travel**2 / 30, rel=0.015)


def spokes_area(length=24, thickness=0.4, radius=0.4):
    """Two leaves less their crossing; and four fillets each of 90°, 45° and 135°."""
    fillets = sum(math.tan(turn / 2) - turn / 2 for turn in (math.pi / 4, math.pi / 2, 3 * math.pi / 4))
    return 2 * length * thickness - thickness**2 + 4 * radius**2 * fillets


def test_the_solid_has_the_closed_form_size_and_no_sharp_inside_corner():
    part = cartwheel()
    assert (fc.solid(part).Volume(), part.volume) == pytest.approx([8 * (spokes_area() + 2 * 6 * 24)] * 2)
    assert not inside_corners(part.body.outline.contours)


@pytest.mark.slow
def test_only_very_high_blocks_meet_before_the_stress_ends_the_travel():
    assert "collision" not in rules(fc.analyze(cartwheel()))
    report = fc.analyze(cartwheel(block_height=400))
    assert "collision" in rules(report)
    assert report.travel == pytest.approx(2 * math.atan(24 / math.sqrt(2) / 400), rel=0.01)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"thickness": 3}, "thickness: must be at most 2.4 mm.*spokes fuse"),
        ({"fillet_radius": 4}, "fillet_radius: must be at most.*overlap"),
        ({"fillet_radius": 0.001}, "fillet_radius: must be at least 0.02 mm"),
        ({"block_height": 17}, "block_height: must be at least.*miss the blocks"),
    ],
)
def test_refusals_give_the_dimension_and_its_limit(changes, message):
    with pytest.raises(fc.InputError, match=message):
        cartwheel(**changes)


@pytest.mark.filterwarnings("error::flexcad.FlexcadWarning")
def test_it_cuts_into_a_plate():
    cut = cq.Workplane().box(60, 30, 8).cutFlexure(cartwheel()).val()
    assert cut.isValid() and len(cut.Solids()) == 1
    assert cut.Volume() == pytest.approx(8 * ((60 - 24 / math.sqrt(2)) * 30 + spokes_area()))


@pytest.mark.slow
@needs_fea
def test_unseen_designs_meet_the_finite_elements(monkeypatch, tmp_path):
    monkeypatch.setenv("FLEXCAD_FEA_CACHE", str(tmp_path))
    for errors in study([unseen("cartwheel_hinge", index) for index in range(2)]):
        assert max(map(abs, errors.working.values())) < 0.03
        assert max(map(abs, [*errors.others.values(), *errors.stress.values()])) < 0.1
