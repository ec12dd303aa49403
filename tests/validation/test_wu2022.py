import math

import pytest

import flexcad as fc
from flexcad.published import wu2022
from tests.support import STEEL, rules, template


def test_table_2():
    report = fc.analyze(template("cross_spring_paper"))
    published = report.published["wu2022"]
    assert round(published["rotational_stiffness"].value / 1e3, 1) == 1483.6
    assert f"{published['axial_stiffness'].value * 1e3:.2e}" == "1.66e+07"
    assert "published-model" in rules(report)


def test_the_sizing_procedure():
    sizes = wu2022.size(math.radians(2.3), 1.6e4, 1.5e6, 106820, 895, digits=2)
    assert (sizes.ratio, round(sizes.wall, 1), round(sizes.thickness)) == (0.31, 15.8, 5)
    exact = wu2022.size(math.radians(2.3), 1.6e4, 1.5e6, 106820, 895)
    assert wu2022.largest_angle(exact.length, exact.thickness, 106820, 895) == pytest.approx(math.radians(2.3))


def slender(crossing, **changes):
    """Leaves 200 times as long as they are thick. With a Poisson's ratio of zero they bend as beams."""
    sizes = {"outer_diameter": 160, "wall": 30, "leaf_length": 20, "leaf_thickness": 0.1, "axes": 1, "slot_width": 4}
    return fc.CrossSpringCylinder(**sizes | changes, crossing=crossing, material=STEEL | {"poisson_ratio": 0})


RIGIDITY = 200e3 * 30 * 0.1**3 / 12


# The classical limits have rigid roots and a point for a hub, which is worth 1% to 2% at this slenderness.
@pytest.mark.parametrize(("crossing", "factor"), [("separate", 2), ("joined", 2 * 8)])
def test_slender_stiffness_is_the_classical_one(crossing, factor):
    assert fc.analyze(slender(crossing)).rotational_stiffness == pytest.approx(factor * RIGIDITY / 20, rel=0.02)


def test_the_classical_centre_shift():
    _, uy, uz, angle, *_ = fc.analyze(slender("separate", load={"rx": 2})).deflection
    assert math.hypot(uy, uz) == pytest.approx(math.sqrt(2) * 20 * angle**2 / 12, rel=0.02)


def test_the_mount_meets_the_papers_requirements():
    report = fc.analyze(template("cross_spring_cylinder"))
    assert report.ok and report.travel >= math.radians(2.3) and report.axial_stiffness >= 1.6e4
    assert report.rotational_stiffness == pytest.approx(1.5e6, rel=0.02)
