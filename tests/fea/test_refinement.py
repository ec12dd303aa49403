"""The accuracy that a user asks for, what limits it, and the parts that it spends few unknowns on."""

import json
import math
import subprocess
import sys

import numpy as np
import pytest

import flexcad as fc
from flexcad.analysis.analyze import make_report
from flexcad.analysis.study import fea_problem
from flexcad.fea import machine
from flexcad.fea.job import Job
from flexcad.fea.problem import Means, Problem
from flexcad.geometry.bodies import Extrusion
from flexcad.geometry.curves import Line
from flexcad.geometry.outline import Outline, backwards, rectangle
from flexcad.geometry.ports import Port
from tests.benchmarks.accelerometer import accelerometer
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


def test_an_accuracy_is_never_ignored():
    with pytest.raises(fc.InputError, match="which are not run"):
        fc.analyze(hinge(), accuracy=0.005)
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


def test_with_no_memory_for_even_that_the_datasheet_is_unverified(monkeypatch):
    monkeypatch.setattr(machine, "free_memory", lambda: 0)
    report = fc.analyze(hinge(), fea=True)
    assert report.fea is None and any("coarsest solve needs" in finding.message for finding in report.findings)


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


def comb(fingers, tip=((0, 60), (1, 60)), turn=1):
    """A block on a port at each end, with fingers 1 thick and 60 long on its top, at a pitch of 5."""
    end = 5 * fingers + 4
    teeth = [complex(x + dx, y) for x in range(4, end, 5) for dx, y in ((0, 0), *tip, (1, 0))]
    points = [turn * point for point in (-20j, end - 20j, end, *teeth[::-1], 0j)]
    ends = [turn * point for point in (-10j, end - 10j)]
    ports = [Port.in_plane(name, point, origin=point) for name, point in zip(("fixed", "moving"), ends)]
    outline = Outline(tuple(Line(*pair) for pair in zip(points, np.roll(points, -1).tolist())))
    return Extrusion(outline, 4), tuple(ports)


@pytest.mark.parametrize("turn", [1, np.exp(0.7j)], ids=["upright", "turned"])
def test_fingers_that_are_joined_on_give_what_netgen_s_give(turn):
    body, ports = comb(5, turn=complex(turn))
    many = solve(Problem(body, ports, ELASTICITY))
    # A hole makes a finger no mere dead end, so it is meshed as anything else is.
    holes = [backwards(rectangle(x + 0.4 + 59j, x + 0.6 + 59.2j)) for x in range(4, 29, 5)]
    pierced = Outline(comb(5)[0].outline.outer, tuple(holes)).mapped(lambda point: point * complex(turn))
    plain = solve(Problem(Extrusion(pierced, body.depth), ports, ELASTICITY))
    assert many.compliance.diagonal() == pytest.approx(plain.compliance.diagonal(), rel=0.005)
    assert many.sag == pytest.approx(plain.sag, rel=0.01, abs=0.005 * abs(plain.sag).max())
    assert many.effort.unknowns < plain.effort.unknowns


def test_a_finger_that_carries_no_load_takes_few_unknowns(tmp_path):
    """Its eight long elements and the few at its root, at the lowest order, have about 400."""
    few, many = (solve(fea_problem(accelerometer(tmp_path, fingers), 0.15)).effort for fingers in (16, 136))
    assert many.unknowns - few.unknowns < 120 * 600


@pytest.mark.parametrize(
    "tip", [((0, 60), (1, 60)), ((0, 59.9), (0.1, 60), (0.9, 60), (1, 59.9))], ids=["flat", "bevelled"]
)
def test_a_finger_s_own_mode_is_still_found(tip):
    """A cantilever that stands in a half-plane turns as if it were 0.44 thicknesses longer (O'Donnell, 1960)."""
    solution = solve(Problem(*comb(3, tip), ELASTICITY, modes=3))
    assert solution.basis.flexibilities[:3] ** -0.5 == pytest.approx(
        [1.8751**2 * (1000 / 12) ** 0.5 / 60.44**2] * 3, rel=0.01
    )


def test_release_holes_count_in_stiffness_and_frequency():
    """Against the same outline drawn by the user, in which they are holes like any other."""
    dimensions = {"thickness": "4 um", "length": "60 um", "fillet_radius": "4 um", "width": "25 um"}
    blocks = {"block_height": "36 um", "block_length": "50 um", "material": "silicon"}
    plain = fc.FilletedHinge(**dimensions, **blocks, process="soi")
    holed = plain.replace(process={"name": "soi", "release_holes": True})
    before, after = fc.analyze(plain, fea=True), fc.analyze(holed, fea=True)
    end = holed.body.size[0] / 2
    ports = {"fixed": {"at": [-end, 0, 0]}, "moving": {"at": [end, 0, 0], "origin": [0, 0, 0], "motion": "rz"}}
    drawn = solve(fea_problem(fc.Imported(source=fc.solid(holed), material="silicon", ports=ports)))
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
