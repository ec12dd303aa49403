import math

import pytest
from scipy.integrate import quad

import flexcad as fc
from flexcad.published import wu2002
from tests.support import hinge

# Table 1, in SI: t, R, b, θm in degrees, E, G.
HINGES = [
    (0.3e-3, 0.4e-3, 6e-3, 90, 2.000e11, 8.000e10),
    (2.16e-3, 1.89e-3, 15.72e-3, 62.3, 1.875e11, 6.360e10),
    (0.892e-3, 3.465e-3, 7.68e-3, 36.2, 9.326e10, 3.296e10),
]
# Table 2. Its second αz/Fz column is a misprint for αy/Fz.
TABLE_2 = [
    (1.369e-1, -5.477e-5, 2.116e-7, 1.053e-10, 3.967e-9, 5.290e-4, 2.116e-7, -5.477e-5, 2.486e-8, 3.967e-9, 1.587e-9),
    (8.124e-4, -1.359e-6, 3.496e-8, 7.484e-11, 1.268e-9, 2.089e-5, 3.496e-8, -1.359e-6, 2.720e-9, 1.268e-9, 4.302e-10),
    (4.589e-2, -9.392e-5, 1.954e-6, 5.021e-9, 1.328e-8, 9.547e-4, 1.954e-6, -9.392e-5, 2.207e-7, 1.328e-8, 4.692e-9),
]


@pytest.mark.parametrize(("sizes", "printed"), list(zip(HINGES, TABLE_2)))
def test_table_2_to_the_printed_digit(sizes, printed):
    found = wu2002.general(*sizes[:3], math.radians(sizes[3]), *sizes[4:])
    assert [float(f"{value:.3e}") for value in found] == list(printed)


@pytest.mark.parametrize("radius", [0.3, 1, 30])
def test_right_circular_forms_agree_with_the_general_ones_and_with_quadrature(radius):
    found = wu2002.right_circular(1, radius, 5, 200, 80)
    assert found == pytest.approx(wu2002.general(1, radius, 5, math.pi / 2, 200, 80), rel=1e-9)

    def bending(x):
        return 12 * (x + radius) ** 2 / (200 * 5 * (1 + 2 * radius - 2 * math.sqrt(radius**2 - x**2)) ** 3)

    assert found.y_fy == pytest.approx(quad(bending, -radius, radius, points=[0], epsabs=0, epsrel=1e-11)[0], rel=1e-8)


def test_paros_weisbord_is_the_thin_neck_limit():
    assert wu2002.paros_weisbord(1, 1000, 5, 200) == pytest.approx(
        wu2002.right_circular(1, 1000, 5, 200, 80).rz_mz, rel=1e-3
    )


def test_the_datasheet_shows_the_paper_unchanged():
    part = hinge(radius=0.4, width=6, material={"youngs_modulus": 200e3, "poisson_ratio": 0.25})
    assert fc.analyze(part).published["wu2002"]["rz_mz"].value == pytest.approx(1.369e-4, rel=4e-4)
