"""The accuracy that a user asks for, and what limits it."""

import json
import math
import subprocess
import sys

import numpy as np
import pytest

import flexcad as fc
from flexcad.analysis.analyze import make_report
from flexcad.analysis.study import fea_problem
from flexcad.datasheet.tables import Tables
from flexcad.fea import machine
from flexcad.fea.job import Job
from flexcad.fea.problem import Means, Problem
from flexcad.geometry.bodies import Extrusion
from flexcad.geometry.outline import Outline, rectangle
from flexcad.geometry.ports import Port
from tests.support import ROOT, flexcad, hinge, needs_fea, reference_hinges, rules, template

pytestmark = needs_fea
ELASTICITY = fc.Material(youngs_modulus=1000, poisson_ratio=0).elasticity()


def solve(problem):
    with Job(problem) as job:
        return job.result()


def test_a_finer_accuracy_takes_more_unknowns_and_is_met():
    part, reference = list(reference_hinges())[2]
    found = [fc.analyze(part, fea=True, accuracy=accuracy).fea for accuracy in (0.15, None, "0.2%")]
    assert found[0].unknowns < found[1].unknowns < found[2].unknowns
    for fea, accuracy in zip(found, (0.15, 0.01, 0.002)):
        assert abs(fea.compliance.diagonal() / reference - 1).max() < accuracy and fea.error_estimate <= accuracy


@pytest.mark.slow
@pytest.mark.parametrize("name", ["leaf_hinge", "lever_amplifier"])
def test_the_estimate_covers_the_stiffness_with_the_rest_held_too(name):
    usual, fine = (solve(fea_problem(template(name), accuracy)) for accuracy in (0.01, 0.002))
    rigid = np.s_[: 6 * len(template(name).ports[1:])]
    for invert in (np.asarray, np.linalg.inv):
        ours, truer = (invert(each.compliance[rigid, rigid]).diagonal() for each in (usual, fine))
        assert abs(ours / truer - 1).max() + fine.error_estimate < usual.error_estimate <= 0.01


@pytest.mark.parametrize("depth", [0.01, 0.025, 0.05, 0.1])
def test_the_estimate_covers_a_thin_strip_s_edge_layer(depth):
    """Saint-Venant's torsion, less the length that each clamp keeps from warping (Vlasov)."""
    ports = tuple(Port.in_plane(name, at, origin=at) for name, at in (("fixed", 0.5j), ("moving", 40 + 0.5j)))
    solution = solve(Problem(Extrusion(Outline(rectangle(0j, 40 + 1j)), depth), ports, ELASTICITY))
    exact = (40 - 2 / 24**0.5) / (500 * depth**3 / 3 * (1 - 0.630 * depth))
    assert abs(solution.compliance[3, 3] / exact - 1) < solution.error_estimate <= 0.01


@pytest.mark.slow
def test_an_idle_corner_does_not_pin_a_wide_leaf():
    """Its blocks stand out so little that their corners are unstressed, yet lie close beside the leaf."""
    part = fc.LeafHinge(thickness=1, width=90, length=40, block_height=1.29, block_length=5.1, material="Ti-6Al-4V")
    usual, fine = (solve(fea_problem(part, accuracy)) for accuracy in (0.004, 0.001))
    assert abs(usual.compliance.diagonal() / fine.compliance.diagonal() - 1).max() < usual.error_estimate


@pytest.mark.parametrize("accuracy", [1, "1", 0, -0.01, "fine", "50%", math.nan, True, [0.01]], ids=str)
def test_a_bad_accuracy_is_refused(accuracy, tmp_path):
    with pytest.raises(fc.InputError, match=r"accuracy: must be from 0.1% to 20%, written as 0.5% or 0.005"):
        fc.build(hinge(), tmp_path / "out", accuracy=accuracy)
    assert not (tmp_path / "out").exists()


@pytest.mark.slow
def test_an_accuracy_is_never_ignored():
    with pytest.raises(fc.InputError, match="which are not run"):
        fc.analyze(hinge(), accuracy=0.005)
    with pytest.raises(fc.InputError, match="which are not run"):
        fc.size(template("sized_hinge"), fea=False, accuracy=0.005)
    assert fc.size(template("sized_hinge"), accuracy=0.002).fea.error_estimate <= 0.002
    done = flexcad("analyze", ROOT / "templates" / "circular_hinge.toml", "--accuracy", "0.3%", "--json")
    assert json.loads(done.stdout)["fea"]["error_estimate"] <= 0.003


def test_past_the_free_memory_it_is_coarser_and_says_so(monkeypatch):
    part, reference = list(reference_hinges())[2]
    with Job(fea_problem(part)) as job:
        whole = job.result().effort
    monkeypatch.setattr(machine, "free_memory", lambda: (0.2e9 + 0.7 * whole.memory) / 0.8)
    report = fc.analyze(part, fea=True)
    assert report.fea.unknowns < whole.unknowns
    assert abs(report.fea.compliance.diagonal() / reference - 1).max() < report.fea.error_estimate
    (finding,) = (finding for finding in report.findings if finding.rule == "fea-error")
    assert finding.level == "warning" and "coarser than was asked" in finding.message and "memory" in finding.message


def test_after_one_solve_the_error_is_not_known():
    part = fc.Imported(
        source=fc.solid(hinge()),
        material="TC4",
        ports={"fixed": {"faces": "<X"}, "end": {"faces": ">X", "motion": "rz"}},
    )
    with Job(fea_problem(part, 0.2)) as job:
        least = job.result().effort.memory
    with Job(fea_problem(part), means=Means(1, 0.6 * least)) as job:
        report = make_report(part, job)
    assert Tables(report).verdict.endswith("error in stiffness is not known") and "fea-error" in rules(report)


def test_with_no_memory_for_even_that_the_datasheet_is_unverified(monkeypatch):
    monkeypatch.setattr(machine, "free_memory", lambda: 0)
    report = fc.analyze(hinge(), fea=True)
    assert report.fea is None and any("coarsest solve needs" in finding.message for finding in report.findings)


@pytest.mark.slow
def test_past_the_free_memory_large_deflection_is_coarser_and_says_so():
    part = hinge(load={"rz": 1})
    roomy = fc.analyze(part, fea="nonlinear")
    with Job(fea_problem(part)) as job:
        linear = job.result().effort.memory
    with Job(fea_problem(part), means=Means(1, 1.5 * linear)) as job:
        tight = make_report(part, job, nonlinear=True)
    assert tight.fea.unknowns == roomy.fea.unknowns and "fea-error" not in rules(roomy)
    assert 1.001 < tight.fea.reaction_mz / roomy.fea.reaction_mz < 1.05
    assert tight.fea.load_stress == pytest.approx(roomy.fea.load_stress, rel=0.1)
    (finding,) = (finding for finding in tight.findings if finding.rule == "fea-error")
    assert finding.level == "warning" and "At large deflection" in finding.message and "memory" in finding.message


@pytest.mark.slow
def test_release_holes_count_in_stiffness_and_frequency():
    """Against the same outline drawn by the user, in which they are holes like any other."""
    dimensions = {"thickness": "4 um", "length": "60 um", "fillet_radius": "4 um", "width": "25 um"}
    blocks = {"block_height": "36 um", "block_length": "50 um", "material": "silicon"}
    plain = fc.FilletedHinge(**dimensions, **blocks, process="soi")
    holed = plain.replace(process={"name": "soi", "release_holes": True})
    before, after = fc.analyze(plain, fea=True), fc.analyze(holed, fea=True)
    end = holed.body.size[0] / 2
    ports = {
        "fixed": {"box": [[-1, -1, -1], [-0.03, 1, 1]]},
        "moving": {"at": [end, 0, 0], "origin": [0, 0, 0], "motion": "rz"},
    }
    drawn = solve(fea_problem(fc.Imported(source=fc.solid(holed), material="silicon", process="soi", ports=ports)))
    assert after.fea.compliance.diagonal() == pytest.approx(drawn.compliance.diagonal(), rel=0.005)
    assert after.fea.compliance[0, 0] > 1.02 * before.fea.compliance[0, 0]
    assert after.fea.first_frequency > 1.05 * before.fea.first_frequency
    assert after.first_frequency == pytest.approx(after.fea.first_frequency, rel=0.025)
    assert after.compliance[0, 0] == pytest.approx(after.fea.compliance[0, 0], rel=0.05)
    assert "release-holes" in rules(after, "note")


@pytest.mark.parametrize("failure", ["raise NgException('meshing failed')", "return Mesh()"])
def test_the_cylinder_s_mesher_tries_other_sizes(failure):
    script = f"""
import math
from netgen import occ
from netgen.meshing import Mesh, NgException
from flexcad.fea.tube_mesh import tube_mesh
from flexcad.geometry.axes import Axis
from tests.support import template

def first_fails(geometry, sizing, tried=[], generate=occ.OCCGeometry.GenerateMesh):
    tried.append(sizing)
    if len(tried) == 1:
        {failure}
    return generate(geometry, sizing)

occ.OCCGeometry.GenerateMesh = first_fails
part = template("cross_spring_cylinder", axes=1)
assert math.isclose(tube_mesh(part.body, part.ports, (Axis.X, Axis.Y)).volumes.sum(), part.volume / 4, rel_tol=0.002)
"""
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True, stdout=subprocess.DEVNULL)


def test_a_sweep_solves_again_only_what_was_cut_short(monkeypatch, tmp_path):
    def sweep():
        return fc.sweep(hinge(), {"thickness": [0.5]}, fea=True, out=tmp_path).fea_error_estimate[0]

    with monkeypatch.context() as tight:
        tight.setattr(machine, "free_memory", lambda: 0.29e9)
        assert sweep() > 0.01
    assert sweep() <= 0.01
    monkeypatch.setattr(machine, "free_memory", lambda: 0)
    assert sweep() <= 0.01
