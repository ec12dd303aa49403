import math

import numpy as np
import pytest

import flexcad as fc
from flexcad.fea.job import Job
from flexcad.fea.problem import Problem
from flexcad.geometry.bodies import Extrusion
from flexcad.geometry.outline import Outline, rectangle
from flexcad.geometry.ports import Port
from tests.support import STEEL, hinge, needs_fea, reference_hinges, rules

pytestmark = needs_fea
ENDS = Port("fixed", ((0, 0, 0),)), Port("moving", ((100, 0, 0),), (100, 0, 0))
BAR = Extrusion(Outline(rectangle(-1j, 100 + 1j)), 3)


def solve(body, ports, material, **options):
    with Job(Problem(body, ports, material.elasticity(), **options)) as job:
        return job.result()


@pytest.mark.parametrize(("part", "reference"), list(reference_hinges()))
def test_both_solvers_against_converged_elasticity(part, reference):
    report = fc.analyze(part, fea=True)
    error = abs(report.fea.compliance.diagonal() / reference - 1).max()
    assert error < report.fea.error_estimate <= 0.01
    assert report.compliance.diagonal() == pytest.approx(reference, rel=0.05)
    assert report.compliance[5, 5] == pytest.approx(reference[5], rel=0.02)
    assert "fea-difference" not in rules(report)


def test_a_slender_bar_is_the_textbook_cantilever():
    solution = solve(BAR, ENDS, fc.Material(youngs_modulus=1000, poisson_ratio=0), modes=2)
    assert solution.compliance[[0, 4, 5], [0, 4, 5]] == pytest.approx([100 / 6e3, 100 / 4.5e3, 100 / 2e3], rel=1e-6)
    first = 1.8751**4 * 1000 / 6 / 100**4
    assert 1 / solution.basis.flexibilities[:2] == pytest.approx([2 * first, 4.5 * first], rel=0.003)
    assert solution.surface.peak(np.eye(9)[5]) == (pytest.approx(6 / (3 * 4), rel=1e-4), False)


@pytest.mark.parametrize(("direction", "modulus"), [("<110>", 169e3), ("<100>", 130e3)])
def test_silicon_has_its_modulus_along_each_direction(direction, modulus):
    solution = solve(BAR, ENDS, fc.Material(name="silicon", wafer_direction=direction), modes=0)
    assert solution.compliance[0, 0] == pytest.approx(100 / (6 * modulus), rel=0.005)


@pytest.mark.parametrize("direction", ["<110>", "<100>"])
def test_the_engine_follows_fea_in_silicon(direction):
    material = {"name": "silicon", "wafer_direction": direction}
    part = fc.FilletedHinge(thickness="4 um", length="60 um", fillet_radius="4 um", width="25 um", material=material)
    report = fc.analyze(part, fea=True)
    assert report.compliance.diagonal() == pytest.approx(report.fea.compliance.diagonal(), rel=0.05)
    assert report.rotational_stiffness == pytest.approx(report.fea.rotational_stiffness, rel=0.02)
    assert report.first_frequency == pytest.approx(report.fea.first_frequency, rel=0.02)


def test_stress_in_a_sharp_root_is_singular_and_has_no_number():
    part = fc.LeafHinge(thickness=1, length=8, width=3, material=STEEL, load={"mz": 100})
    fea = fc.analyze(part, fea=True).to_dict()["fea"]["results"]
    for name in ("peak_stress_per_degree", "stress_concentration", "load_stress"):
        assert fea[name]["value"] is None and "singular" in fea[name]["note"]


def test_the_stress_concentration_in_a_thin_plate_is_neubers():
    part = hinge(thickness=1, radius=1, width=0.1, material=STEEL)
    fea = fc.analyze(part, fea=True).fea
    ratio = 0.5  # half the neck over the radius, in Neuber's deep hyperbolic notch
    neuber = 4 * ratio * math.sqrt(ratio) / (3 * (math.sqrt(ratio) + (ratio - 1) * math.atan(math.sqrt(ratio))))
    assert fea.stress_concentration == pytest.approx(neuber, rel=0.02)
