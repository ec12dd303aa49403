import math

import cadquery as cq
import pytest
import shapely
import shapely.affinity

import flexcad as fc
import flexcad.plugin
from flexcad.calibration.designs import unseen
from tests.support import STEEL, needs_fea, rules, template

pytestmark = pytest.mark.filterwarnings("error::flexcad.inputs.errors.FlexcadWarning")
E, G = 200e3, 200e3 / 2.6


def slender(leg_length, slot, window, thickness=1):
    """With legs and bars 1 mm wide, and connectors 2 mm."""
    sizes = {"length": window + 2 * (slot + 1), "width": 2 * leg_length + 4, "thickness": thickness, "slot_width": slot}
    return fc.LETHinge(**sizes, leg_width=1, bar_width=1, pad_length=1, corner_radius=0, material=STEEL)


# Saint-Venant's J over a·t³ (Timoshenko and Goodier, 1970)
@pytest.mark.parametrize(("thickness", "beta"), [(1, 0.1406), (0.5, 0.229), (0.25, 0.281)])
@pytest.mark.parametrize(("slot", "window"), [(2, 2), (200, 300)])
def test_a_slender_one_is_four_torsion_bars_and_the_bars_that_bend(thickness, beta, slot, window):
    twist, bend = G * beta * thickness**3 / 400, E * thickness**3 / 12
    each_side = 2 / twist + window / bend
    expected = 1 / (each_side / 2 + 2 * slot / (2 * bend))
    assert fc.analyze(slender(400, slot, window, thickness)).rotational_stiffness == pytest.approx(expected, rel=0.01)


def test_pulled_along_x_its_legs_are_guided_beams():
    assert fc.analyze(slender(600, 1, 1)).stiffness_x == pytest.approx(E / 600**3, rel=0.015)  # 12 EI / L³


def test_a_slender_one_folds_until_its_legs_yield_in_shear():
    # A square bar has τ = 0.675·G·a·θ/L, and each leg takes half the fold.
    travel = 2 * 200 * (1000 / 1.5 / math.sqrt(3)) / (0.675 * G)
    assert fc.analyze(slender(200, 2, 2)).travel == pytest.approx(travel, rel=0.02)


def test_its_centre_shifts_as_that_of_two_pivots_in_series():
    part = slender(150, 2, 9)
    report, apart = fc.analyze(part), 10  # the legs' axes
    assert report.travel > 2
    assert report.centre_shift == pytest.approx(apart * (1 - math.cos(report.travel / 2)), rel=0.05)


def test_thick_legs_stop_the_fold_where_they_meet():
    part = template("let_hinge", thickness=3, leg_width=1, length=3.5, material=STEEL | {"yield_strength": 1e4})
    report = fc.analyze(part)

    def meet(fold):
        left, right = (
            shapely.affinity.rotate(shapely.box(x - 0.5, -1.5, x + 0.5, 1.5), way * fold / 2, use_radians=True)
            for x, way in ((-0.75, -1), (0.75, 1))
        )
        return left.intersects(right)

    assert meet(1.01 * report.stop_angle) and not meet(0.99 * report.stop_angle)
    assert report.travel == pytest.approx(report.stop_angle, rel=0.01)
    assert "stop_angle" not in fc.analyze(template("let_hinge")).results


def test_its_solid_and_its_network_have_the_drawn_volume():
    part = template("let_hinge")
    volume = 34 * 50 - 4 * 7 * 22 - 7 * 44 + 12 * 1.125**2 * (1 - math.pi / 4)
    assert fc.solid(part).Volume() == pytest.approx(volume)
    assert part.network.masses[:, 0, 0].sum() == pytest.approx(volume, rel=1e-3)


@pytest.mark.parametrize("length", [6, 24, 50])
@pytest.mark.parametrize("thickness", [0.25, 1, 1.9])
def test_three_keys_give_a_design_within_the_measured_ranges(length, thickness):
    part = fc.LETHinge(length=length, width=50, thickness=thickness, material=STEEL)
    assert all(low <= round(value, 6) <= high for value, low, high in part.ranges().values())


def test_sharp_slot_ends_are_said_to_be_singular_and_the_wires_radius_to_cost_travel():
    assert {"singular-stress", "tool-radius"} <= rules(fc.analyze(template("let_hinge", corner_radius=0)))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"leg_width": 12}, "leg_width: .* no room for the slots"),
        ({"slot_width": 10.5}, "slot_width: .* window between the legs closes"),
        ({"bar_width": 13}, "width: must be at least 55 mm.* lower bar_width"),
        ({"corner_radius": 4}, "corner_radius: .* fillets run into each other"),
    ],
)
def test_a_shape_that_cannot_exist_is_refused(changes, message):
    with pytest.raises(fc.InputError, match=message):
        template("let_hinge", **changes)


@needs_fea
@pytest.mark.parametrize("index", [0, 1])
def test_an_unseen_design_agrees_with_the_finite_elements(index):
    report = fc.analyze(fc.load(unseen("let_hinge", index)), fea=True)
    for name, allowed in (fc.LETHinge.accuracy | {"peak_stress_per_degree": 0.1}).items():
        assert report.results[name].value == pytest.approx(report.fea.results[name].value, rel=allowed), name


@pytest.mark.slow
@needs_fea
def test_its_fold_agrees_with_the_finite_elements_at_large_deflection():
    report = fc.analyze(template("let_hinge"), fea="nonlinear")
    for name in ("nonlinear_travel", "travel_load", "centre_shift"):
        assert report.results[name].value == pytest.approx(report.fea.results[name].value, rel=0.05), name


def test_cutting_a_strip_gives_the_hinge():
    part = template("let_hinge")
    cut, solid = cq.Workplane().box(34, 50, 1).cutFlexure(part).val(), fc.solid(part)
    assert cut.cut(solid).Volume() + solid.cut(cut).Volume() < 1e-6


def test_a_row_of_them_frees_the_fold_line():
    part = template("let_hinge")
    sheet = cq.Workplane().box(130, 100, 1).pushPoints([(-30, 0), (30, 0)]).cutFlexure(part, angle=90).val()
    assert len(sheet.Solids()) == 1
    assert sheet.Volume() == pytest.approx((100 - 24) * 130 + 2 * (part.volume - 2 * 5 * 50))


@pytest.mark.parametrize(("pitch", "cause"), [(70, "run off the solid"), (45, "overlap")])
def test_a_row_of_broken_ones_is_refused(pitch, cause):
    with pytest.raises(fc.InputError, match=cause):
        cq.Workplane().box(120, 180, 1).pushPoints([(0, 0), (0, pitch)]).cutFlexure(template("let_hinge"))
