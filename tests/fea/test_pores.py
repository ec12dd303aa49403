"""Plates with too many small holes to mesh."""

import subprocess
import sys

import numpy as np
import pytest
import shapely

import flexcad as fc
from flexcad.fea.job import Job
from flexcad.fea.pores import without_pores
from flexcad.fea.problem import Problem
from flexcad.geometry.bodies import Extrusion
from flexcad.geometry.outline import Outline, backwards, circle, rectangle
from flexcad.geometry.ports import Port
from tests.support import ROOT, needs_fea, rules

ELASTICITY = fc.Material(youngs_modulus=1000, poisson_ratio=0.25).elasticity()


def plate(columns, rows, hole=lambda at: rectangle(at - 0.2 - 0.2j, at + 0.2 + 0.2j)):
    """With its ports on its ends, and holes at a pitch of 1."""
    holes = tuple(backwards(hole(complex(x, y) + 0.5 + 0.5j)) for x in range(columns) for y in range(rows))
    ends = (("fixed", 0.5j * rows), ("moving", columns + 0.5j * rows))
    ports = tuple(Port.in_plane(name, at, origin=at) for name, at in ends)
    return Extrusion(Outline(rectangle(0j, complex(columns, rows)), holes), 1), ports


def test_only_many_small_holes_in_a_wide_plate_are_left_out():
    def count(body, ports):
        return len(without_pores(body, ports)[1])

    assert count(*plate(20, 25)) == 0 and count(*plate(20, 30)) >= 588  # a few at its corners are meshed
    assert count(*plate(200, 4)) == 0  # a link, in which it matters where they lie
    assert count(*plate(20, 30, lambda at: rectangle(at - 0.4 - 0.05j, at + 0.4 + 0.05j))) == 0  # slots
    assert count(*plate(20, 30, lambda at: rectangle(at - 0.4 - 0.4j, at + 0.4 + 0.4j))) == 0  # a lattice
    body, ports = plate(20, 30)
    pinned = without_pores(body, (ports[0], Port.in_plane("moving", 10.7 + 15.5j, origin=0j)))[0]
    assert any(abs(curve.at(0.5) - (10.7 + 15.5j)) < 1e-9 for curve in pinned.outline.curves)


@needs_fea
def test_a_few_percent_of_round_holes_soften_a_plate_as_in_the_dilute_limit():
    """Each takes three times its share off Young's modulus (Kirsch's field)."""
    share = np.pi * 0.1**2
    with Job(Problem(*plate(100, 6, lambda at: circle(at, 0.1)), ELASTICITY)) as job:
        solution = job.result()
    assert solution.compliance[0, 0] == pytest.approx((1 + 3 * share) * 100 / 6e3, rel=0.01)
    assert solution.sag[0, 0] == pytest.approx((1 + 3 * share) * (1 - share) * 100**2 / 2e3, rel=0.01)


@pytest.mark.slow
@needs_fea
def test_the_estimate_covers_what_meshing_them_would_change():
    script = """
import numpy as np
from flexcad.fea import pores
from flexcad.fea.problem import Means, Problem
from flexcad.fea.solved import Solved
from tests.fea.test_pores import ELASTICITY, plate

problem = Problem(*plate(7, 6), ELASTICITY, accuracy=0.05)
meshed, pores._MOST_MESHED = Solved(problem, Means()).solution, 30
spread = Solved(problem, Means()).solution
for invert in (np.asarray, np.linalg.inv):
    error = abs(invert(spread.compliance).diagonal() / invert(meshed.compliance).diagonal() - 1).max()
    assert 0.05 < error < spread.effort.by_pores < spread.error_estimate < 0.5
"""
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True, stdout=subprocess.DEVNULL)


@pytest.mark.slow
@needs_fea
def test_a_proof_mass_full_of_release_holes_swings_as_its_real_mass_does():
    """A rigid block on a short hinge: ω² = K / J, with J about the hinge."""
    hinge = {"thickness": "3 um", "length": "12 um", "fillet_radius": "2 um", "width": "25 um", "material": "silicon"}
    blocks = {"block_height": "300 um", "block_length": "300 um", "process": {"name": "soi", "release_holes": True}}
    report = fc.analyze(part := fc.FilletedHinge(**hinge, **blocks), fea=True)
    assert len(part.release_holes) > 500 and report.fea.unknowns < 300_000
    points = np.mgrid[0:0.31:0.00031, -0.15:0.15:0.0003].reshape(2, -1).T + 0.00015
    inside = points[shapely.contains_xy(part.exported_body.outline.polygon(), *points.T)]
    inertia = (inside**2).sum() * 0.00031 * 0.0003 * 0.025 * 2330e-12
    swinging = next(mode for mode in report.fea.modes if "about z" in mode.kind)
    assert swinging.frequency == pytest.approx((report.fea.rotational_stiffness / inertia) ** 0.5 / 2 / np.pi, rel=0.01)
    assert "small-holes" in rules(report)
