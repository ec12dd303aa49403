import math

import pytest

import flexcad as fc
from flexcad.calibration.designs import unseen
from flexcad.calibration.unfitted import study
from tests.support import STEEL, needs_fea, rules, template

G, YOUNGS, DENSITY = 9806.65, 200e3, 7800e-12  # in mm, N and tonnes
ETCHED = {"name": "soi", "release_holes": True, "compensate_bias": True}


def resonator(**changes):
    return template("folded_beam_suspension", **changes)


def slender(**changes):
    sizes = {"beam_length": 100, "thickness": 0.1, "width": 2, "mass_length": 20, "gap": 1, "truss_thickness": 1.5}
    return fc.FoldedBeamSuspension(**sizes | {"material": STEEL, "fillet_radius": 0, "process": "photo-etch"} | changes)


def masses(part):
    """Of the plate with its fingers, the trusses and the beams."""
    plate = part.mass_length * part.mass_breadth + 2 * part.fingers * part.finger_length * part.finger_thickness
    trusses = 2 * part.truss_thickness * (part.mass_length + part.beam_pitch + part.gap)
    return [DENSITY * part.width * area for area in (plate, trusses, 8 * part.beam_length * part.thickness)]


@pytest.mark.parametrize("fingers", [0, 30])
def test_slender_beams_meet_the_closed_forms(fingers):
    part = slender(fingers=fingers, finger_length=8)
    report, (plate, trusses, beams) = fc.analyze(part), masses(part)
    stiffness = 2 * YOUNGS * 2 * 0.1**3 / 100**3
    assert report.stiffness == pytest.approx(stiffness, rel=0.005)
    rayleigh = math.sqrt(stiffness / (plate + trusses / 4 + 12 / 35 * beams)) / math.tau
    assert report.first_frequency == pytest.approx(rayleigh, rel=0.005)
    # By reciprocity, a weight counts by the share of the mass's motion that it has.
    assert report.motion_per_g == pytest.approx(G * (plate + trusses / 2 + beams / 2) / stiffness, rel=0.005)
    assert report.proof_mass == pytest.approx(1e3 * plate)


def test_a_payload_weighs_on_it():
    bare, laden = fc.analyze(resonator()), fc.analyze(resonator(payload={"mass": "20 ug"}))
    weight = 20e-12 * G
    assert laden.motion_per_g - bare.motion_per_g == pytest.approx(weight / bare.stiffness)
    assert laden.sag_per_g - bare.sag_per_g == pytest.approx(weight / bare.stiffness_z)


def test_only_a_proof_mass_has_a_motion_per_g_and_it_needs_a_density():
    assert "motion_per_g" not in fc.analyze(template("parallelogram")).results
    weightless = fc.analyze(resonator(material={"youngs_modulus": 169e3, "poisson_ratio": 0.2}))
    assert (weightless.motion_per_g, weightless.proof_mass) == (None, None)


def test_the_anchors_stop_it():
    report = fc.analyze(resonator(gap="12 um"))
    assert report.travel == 0.012 and not rules(report, "warning") and "no-stator" in rules(report, "note")
    shocks = [
        {"name": name, "gravity": [0, f"{share * 0.012 / report.motion_per_g} g", 0]}
        for name, share in (("light", 0.95), ("heavy", 1.05))
    ]
    errors = [each for each in fc.analyze(resonator(gap="12 um", cases=shocks)).findings if each.level == "error"]
    assert errors and all(each.rule == "contact" and "heavy" in each.message for each in errors)


@pytest.mark.parametrize(("share", "touches"), [(0.9, False), (1.1, True)])
def test_a_turned_mass_strikes_an_anchor(share, touches):
    part = resonator(gap="3 um")
    turn = math.degrees(share * part.gap / (part.mass_breadth / 2))
    found = [each.message for each in fc.analyze(part.replace(load={"rz": turn})).findings if each.rule == "contact"]
    assert any("mass" in message and "anchor" in message for message in found) == touches


def test_a_first_mode_that_is_not_the_working_one_is_a_warning():
    assert "first-mode" in rules(fc.analyze(resonator(width="5 um")), "warning")


@pytest.mark.slow
def test_release_holes_lighten_and_soften_it():
    plain, holed = (fc.analyze(resonator(truss_thickness="29.5 um", process=each)) for each in ("soi", ETCHED))
    assert "release" in rules(plain, "error") and not rules(holed, "error") | rules(holed, "warning")
    pores = [hole for hole in holed.part.release_holes if abs(hole[0].start.real) < 0.26]
    lost = len(pores) * 0.005**2 * 0.025 * 2330e-9
    assert plain.proof_mass - holed.proof_mass == pytest.approx(lost) and lost > 0.15 * plain.proof_mass
    assert holed.first_frequency > 1.07 * plain.first_frequency and holed.stiffness_x < plain.stiffness_x


def test_it_is_sized_to_a_frequency():
    goals = {"vary": {"beam_length": ["200 um", "600 um"]}, "require": ["first_frequency == 10 kHz"]}
    sizing = fc.size(resonator(size=goals), fea=False)
    assert sizing.ok and fc.analyze(sizing.part).first_frequency == pytest.approx(1e4, rel=0.01)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"fingers": 40}, "mass_breadth: must be at least 1.184 mm.* fingers have no room"),
        ({"fingers": 2.5}, "fingers"),
        ({"fingers": 0, "mass_breadth": "200 um"}, "mass_breadth: .* the anchors meet"),
        ({"beam_pitch": "15 um"}, "beam_pitch: must be at least"),
        ({"mass_length": "40 um"}, "mass_length: must be at least"),
        ({"finger_pitch": "8 um"}, "finger_pitch: .* no stator fits"),
        ({"process": ETCHED | {"undercut": "45 um"}}, "anchor_size: must be at least"),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(fc.InputError, match=message):
        resonator(**changes)


@pytest.mark.slow
@needs_fea
def test_unseen_designs_meet_the_finite_elements(monkeypatch, tmp_path):
    monkeypatch.setenv("FLEXCAD_FEA_CACHE", str(tmp_path))
    for errors in study([unseen("folded_beam_suspension", index) for index in (0, 2)]):  # the second has release holes
        assert max(map(abs, [*errors.working.values(), *errors.frequency.values()])) < 0.03
        assert max(map(abs, [*errors.others.values(), *errors.stress.values()])) < 0.1


def test_its_frequency_has_a_tolerance_band():
    """The frequency goes as the beams' thickness to the power 3/2."""
    part = template("folded_beam_suspension")
    report, share = fc.analyze(part), part.process.tolerance / part.thickness
    band = report.tolerances["first_frequency"]
    expected = [report.first_frequency * (1 + way * share) ** 1.5 for way in (-1, 1)]
    assert [band.low, band.high] == pytest.approx(expected, rel=0.02)
