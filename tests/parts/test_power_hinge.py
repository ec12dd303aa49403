import math
from itertools import pairwise

import cadquery as cq
import numpy as np
import pytest

import flexcad as fc
import flexcad.plugin
from flexcad.calibration.designs import unseen
from flexcad.calibration.unfitted import study
from flexcad.export.dxf import write_cut_file
from flexcad.geometry.curves import Line, turn_between
from tests.support import STEEL, dxf_region, needs_fea, rules, template


def power(**changes):
    return fc.PowerHinge(**{"thickness": 0.5, "length": 10, "width": 8, "material": STEEL} | changes)


@pytest.mark.parametrize("exponent", [2, 2.7, 4, 16])
def test_a_slender_one_meets_beam_theory(exponent):
    """12/Eb·∫dx/h³ over a notch without end is a beta function."""
    thickness, length, depth, width = 0.05, 20, 5, 0.1
    part = power(thickness=thickness, length=length, notch_depth=depth, width=width, exponent=exponent)
    bending = length * (thickness / (2 * depth)) ** (1 / exponent) * math.gamma(1 + 1 / exponent)
    bending *= math.gamma(3 - 1 / exponent) / 2
    report = fc.analyze(part)
    assert report.rotational_stiffness == pytest.approx(200e3 * width * thickness**3 / 12 / bending, rel=0.02)
    assert part.beam_theory().rotational == pytest.approx(12 * bending / thickness**3, rel=1e-4)


@pytest.mark.parametrize("exponent", [2, 2.05, 2.5, 3, 8, 16])
@pytest.mark.parametrize(
    ("thickness", "length", "depth"), [(0.002, 0.2, 0.01), (0.5, 10, 2.5), (5, 400, 240), (1, 50, 0.05)]
)
def test_the_outline_is_the_power_function_in_tangent_arcs(tmp_path, exponent, thickness, length, depth):
    part = power(thickness=thickness, length=length, notch_depth=depth, exponent=exponent, width=length)
    edge = part.shape.upper_edge()
    assert len(edge) < 64 and all(isinstance(curve, Line) or curve.circular for curve in edge)
    assert max(abs(turn_between(*pair)) for pair in pairwise(edge)) < 1e-9
    points = np.concatenate([curve.at(np.linspace(0, 1, 21)) for curve in edge])
    exact = thickness / 2 + depth * abs(2 * points.real / length) ** exponent
    assert points.imag.min() == pytest.approx(thickness / 2, rel=1e-9)
    slope = 2 * exponent * depth / length * abs(2 * points.real / length) ** (exponent - 1)
    assert (abs(points.imag / exact - 1) / np.hypot(1, slope)).max() < 3.5e-4  # square to the contour

    area = length * (thickness + 2 * depth / (exponent + 1)) + 2 * (thickness + 2 * depth) ** 2
    solid = fc.solid(part)
    assert solid.isValid() and (solid.Volume(), part.volume) == pytest.approx([area * length] * 2, rel=1e-4)
    write_cut_file(part.body.profiles[0], tmp_path / "part.dxf", "R2000")
    region = dxf_region(tmp_path / "part.dxf", unit := thickness * 1e-4)
    assert region.count() == 1 and region.area() * unit**2 == pytest.approx(area, rel=5e-3)


def test_a_higher_exponent_trades_the_centre_for_travel():
    reports = [fc.analyze(power(exponent=exponent)) for exponent in (2, 4, 16)]
    assert reports[0].travel < reports[1].travel < reports[2].travel
    assert sorted(shifts := [report.centre_shift / report.travel**2 for report in reports]) == shifts


def test_a_low_block_cuts_the_notch_short():
    low, short = (
        power(block_height=0.5 + 5 / 16, block_length=1),
        power(length=5, notch_depth=2.5 / 16, block_length=3.5),
    )
    assert (fc.solid(low).Volume(), low.volume) == pytest.approx([fc.solid(short).Volume(), short.volume])
    assert fc.analyze(low).compliance == pytest.approx(fc.analyze(short).compliance)


@pytest.mark.slow
def test_arrays_give_what_single_parts_give():
    swept = fc.sweep(power(), {"exponent": [1, 2, 5.5, 16], "length": [4, 12]})
    assert "from 2 to 16" in swept.reasons[0, 0]
    for row, column in np.ndindex(3, 2):
        single = fc.analyze(power(exponent=swept.exponent[row + 1], length=swept.length[column]))
        for result in ("rotational_stiffness", "stiffness_rx", "travel", "mass"):
            assert swept.results[result][row + 1, column] == pytest.approx(getattr(single, result), rel=1e-9)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"exponent": 17}, "exponent: must be from 2 to 16"),
        ({"notch_depth": 0.001}, "notch_depth: .* use a leaf_hinge"),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(fc.InputError, match=message):
        power(**changes)


def test_a_shallow_notch_is_outside_the_measured_range():
    assert "accuracy-range" in rules(fc.analyze(power(length=5, notch_depth=0.3))) - rules(fc.analyze(power(length=5)))


@pytest.mark.slow
@pytest.mark.filterwarnings("error::flexcad.FlexcadWarning")
@pytest.mark.parametrize("exponent", [2, 9])
def test_it_cuts_into_a_bar(exponent):
    cut = cq.Workplane().box(40, 5.5, 8).cutFlexure(power(exponent=exponent)).val()
    assert cut.isValid() and cut.Volume() == pytest.approx(8 * (220 - 50 * exponent / (exponent + 1)), rel=1e-4)


@pytest.mark.slow
@needs_fea
def test_unseen_hinges_and_an_amplifiers_joints_meet_the_finite_elements(monkeypatch, tmp_path):
    monkeypatch.setenv("FLEXCAD_FEA_CACHE", str(tmp_path))
    notch = fc.PowerNotch(thickness=0.6, length=6, exponent=3)
    lever = template("lever_amplifier", arms=[15, 45], hinge=notch, fulcrum_hinge=None, actuator=None)
    for errors in study([unseen("power_hinge", 0), unseen("power_hinge", 1), lever.to_spec()]):
        assert max(map(abs, errors.working.values())) < 0.03
        assert max(map(abs, [*errors.others.values(), *errors.stress.values()])) < 0.1
