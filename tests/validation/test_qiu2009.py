import math

import pytest
from scipy.optimize import minimize_scalar

import flexcad as fc
from flexcad.published import qiu2009
from tests.support import needs_fea, template


@pytest.mark.parametrize(("force", "printed"), list(zip(range(5, 31, 5), (15.8, 31.6, 47.4, 63.4, 79.8, 96.1))))
def test_table_1(force, printed):
    published = template("slider", load={"fx": f"-{force} mN"}).published()["qiu2009"]
    assert -1e3 * published["displacement"].value == pytest.approx(printed, rel=0.01)


def test_equation_2_is_the_minimum_of_the_energy_with_loads_on_every_link():
    slider = qiu2009.Slider(3, 7, 1.1, -0.2, (5, 4, 6), 2)
    crank, coupler = qiu2009.LinkLoad(0.3, -0.2, 0.4, 1.5, 0.2), qiu2009.LinkLoad(-0.1, 0.25, -0.3, 4, -0.5)

    def energy(turn):
        first = complex(math.cos(1.1 + turn), math.sin(1.1 + turn))
        angle = math.asin(math.sin(-0.2) + 3 * (math.sin(1.1) - first.imag) / 7)
        second, tilt = complex(math.cos(angle), math.sin(angle)), angle + 0.2
        travel = (3 * first + 7 * second).real - 3 * math.cos(1.1) - 7 * math.cos(0.2)
        on_crank, on_coupler = first * (1.5 + 0.2j), 3 * first + second * (4 - 0.5j)
        work = (
            0.8 * travel + (on_crank * (0.3 + 0.2j)).real + (on_coupler * (-0.1 - 0.25j)).real + 0.4 * turn - 0.3 * tilt
        )
        return (5 * turn**2 + 4 * (turn - tilt) ** 2 + 6 * tilt**2 + 2 * travel**2) / 2 - work

    least = minimize_scalar(energy, bounds=(-0.5, 0.5), options={"xatol": 1e-10}).x
    assert qiu2009.solve(slider, 0.8, crank, coupler).crank_turn == pytest.approx(least, rel=1e-5)


@pytest.mark.slow
@needs_fea
def test_the_engine_is_within_2_percent_of_fea_on_the_sliders_own_solid():
    report = fc.analyze(template("slider"), fea=True)
    assert report.stiffness == pytest.approx(report.fea.stiffness, rel=0.02)
