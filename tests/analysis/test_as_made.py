import pytest

import flexcad as fc
from tests.support import needs_fea, rules, template


def finding(part, rule):
    return next(item for item in fc.analyze(part).findings if item.rule == rule)


def leaves(**process):
    sizes = {"leaf_length": 0.8, "thickness": 0.008, "spacing": 0.012, "width": 0.025, "block_length": 0.1}
    return fc.Parallelogram(**sizes, material="silicon", process={"name": "soi", "undercut": 0} | process)


@pytest.mark.slow
@needs_fea
def test_a_sharp_corner_is_given_the_travel_of_the_wires_radius():
    exact = fc.analyze(template("x_hinge", corner_radius=0.14), fea=True)
    assert "tool-radius" not in rules(exact)
    warned = finding(template("x_hinge", corner_radius=0), "tool-radius")
    assert warned.measured == pytest.approx(exact.fea.travel, rel=0.05)


@pytest.mark.slow
@needs_fea
def test_the_stress_keeps_rising_below_the_fitted_radii():
    report = fc.analyze(template("x_hinge", corner_radius=0.03), fea=True)
    assert report.travel == pytest.approx(report.fea.travel, rel=0.1) and "accuracy-range" in rules(report)


def test_an_etch_bias_softens_a_leaf_as_the_cube_of_its_thickness():
    warned = finding(leaves(), "etch-bias")
    assert warned.measured / warned.limit == pytest.approx((7 / 8) ** 3, rel=0.02)
    assert "etch-bias" not in rules(fc.analyze(leaves(compensate_bias=True)))


@pytest.mark.parametrize(
    ("rule", "compensate", "harmless", "harmful"), [("mask-gap", True, 0.9, 1.1), ("etched-away", False, 3.9, 4)]
)
def test_an_etch_bias_may_close_a_gap_or_take_a_beam(rule, compensate, harmless, harmful):
    for bias in (harmless, harmful):
        report = fc.analyze(leaves(etch_bias=f"{bias} um", compensate_bias=compensate))
        assert (rule in rules(report, "error")) == (bias == harmful)


def test_an_etch_bias_without_its_unit_is_refused():
    with pytest.raises(fc.InputError, match="give its unit"):
        leaves(etch_bias=0.5)
