import math

import pytest
from scipy.integrate import quad

import flexcad as fc
from flexcad.published import lu2016
from tests.support import template

ARMS = (20, 58, 16, 48)


def test_equation_21_gives_the_papers_amplification():
    assert round(lu2016.amplification(ARMS, lu2016.circular(1, 5).ratio), 3) == 8.673


def test_leaf_fulcrums_give_the_papers_optimum():
    part = template("lever_amplifier", fulcrum_hinge={"part": "leaf_hinge", "thickness": 1, "length": 10})
    assert round(fc.analyze(part).published["lu2016"]["amplification"].value, 3) == 8.748


@pytest.mark.parametrize("arms", [ARMS, (7, 31, 11, 19)])
def test_equations_2_to_19_reduce_to_equation_21(arms):
    hinge = lu2016.circular(2, 3)
    assert lu2016.amplification_by_hinge(arms, [hinge] * 5) == pytest.approx(lu2016.amplification(arms, hinge.ratio))


@pytest.mark.parametrize(
    ("hinge", "rise"),
    [
        (lu2016.leaf(1, 10), lambda x: 0),
        (lu2016.circular(1, 5), lambda x: 5 - math.sqrt(25 - x**2)),
        (lu2016.elliptical(1, 10, 2), lambda x: 2 - 2 * math.sqrt(1 - x**2 / 25)),
        (lu2016.filleted(1, 10, 2), lambda x: 2 - math.sqrt(4 - max(x - 3, 0) ** 2)),
    ],
)
def test_compliance_ratio_against_quadrature(hinge, rise):
    axial, rotational = (quad(lambda x, n=power: (1 + 2 * rise(x)) ** -n, 0, 5, points=[3])[0] for power in (1, 3))
    assert hinge.ratio == pytest.approx(axial / (12 * rotational), rel=1e-7)
