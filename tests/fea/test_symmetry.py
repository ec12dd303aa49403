"""A tube that is its own mirror image is solved as a quarter, or a half."""

from dataclasses import replace

import numpy as np
import pytest

import flexcad as fc
from flexcad.analysis.study import Study, fea_problem, finite_elements
from flexcad.fea.job import Job
from flexcad.fea.parity import Parity, mirrors_of
from flexcad.fea.problem import Problem
from flexcad.geometry.axes import Axis
from flexcad.geometry.bodies import Cut, CutTube
from flexcad.geometry.outline import circle, rectangle
from flexcad.geometry.ports import Port
from flexcad.inputs.materials import turned
from tests.support import needs_fea, template

ELASTICITY = fc.Material(youngs_modulus=1000, poisson_ratio=0).elasticity()
ENDS = Port("fixed", ((4.5, 0.0, -50.0),)), Port("moving", ((4.5, 0.0, 50.0),))


def tube(*cuts, ports=ENDS, elasticity=ELASTICITY):
    return Problem(CutTube(5, 4, 100, cuts), ports, elasticity, modes=3)


def askew(problem):
    """The same problem, but for a trifle that leaves it no mirror."""
    fixed, moving = problem.ports
    return replace(problem, ports=(replace(fixed, origin=(1e-9, 1e-9, 0.0)), moving))


def test_each_rigid_motion_has_one_parity():
    assert [parity.axes for parity in Parity().split([Axis.Z])] == [list(Axis.Z.in_plane), list(Axis.Z.out_of_plane)]
    quarters = [parity.axes for parity in Parity().split([Axis.X, Axis.Y])]
    assert quarters == [[Axis.Z], [Axis.Y, Axis.RX], [Axis.X, Axis.RY], [Axis.RZ]]


def test_a_mirror_must_suit_the_cuts_the_ports_and_the_crystal():
    def found(problem):
        return "".join(mirror.label for mirror in mirrors_of(problem))

    centred, aside = (rectangle(-1 - 1j, 1 + 1j),), (rectangle(-1 - 1j, 1.001 + 1j),)
    assert found(fea_problem(template("cross_spring_cylinder"))) == "xy"
    assert found(fea_problem(template("cross_spring_cylinder", crossing="separate"))) == ""
    assert found(tube(Cut("", "x", aside))) == "x" and found(tube(Cut("", "x", centred, side=1))) == "y"
    assert found(tube(ports=(ENDS[0], replace(ENDS[1], origin=(2.0, 0.0, 0.0))))) == "y"
    for degrees, expected in ((0, "xy"), (45, "xy"), (20, "")):
        cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
        cubic = ELASTICITY + 300 * np.einsum("ai,aj,ak,al->ijkl", *[np.eye(3)] * 4)
        assert found(tube(elasticity=turned(cubic, np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])))) == expected


@pytest.mark.slow
@needs_fea
def test_a_quarter_of_a_tube_is_the_textbook_cantilever():
    """Its only cut passes beside it."""
    with Job(replace(tube(Cut("", "x", (circle(-8 + 0j, 1), circle(8 + 0j, 1)))), accuracy=0.03)) as job:
        solution = job.result()
    area, inertia = np.pi * (5**2 - 4**2), np.pi * (5**4 - 4**4) / 4
    direct = solution.compliance.diagonal()
    assert direct[2:] == pytest.approx(0.1 / np.array([area, inertia, inertia, inertia]), rel=0.003)
    assert solution.sag[Axis.Z, Axis.Z] == pytest.approx(100**2 / 2 / 1000, rel=0.003)
    # Shear and rotary inertia take 2% off Euler's and Bernoulli's.
    bending = 1.8751**2 * (1000 * inertia / area) ** 0.5 / 100**2
    assert solution.basis.flexibilities[:2] ** -0.5 == pytest.approx([0.99 * bending] * 2, rel=0.01)


@pytest.mark.slow
@needs_fea
def test_a_half_gives_what_the_whole_does():
    ends = tuple(replace(port, faces=((4.0, 0.0, z),)) for port, z in zip(ENDS, (-6.0, 6.0)))
    problem = Problem(CutTube(5, 3, 12, (Cut("", "x", (circle(5 + 0j, 3.5),)),)), ends, ELASTICITY)
    with Job(problem) as half, Job(askew(problem)) as whole:
        ours, theirs = half.result(), whole.result()
    scale = np.sqrt(theirs.compliance.diagonal())
    assert abs((ours.compliance - theirs.compliance) / np.outer(scale, scale)).max() < 0.01
    assert ours.sag == pytest.approx(theirs.sag, abs=0.01 * abs(theirs.sag).max())


@pytest.mark.slow
@needs_fea
def test_a_quarter_gives_what_the_whole_does_under_a_load_with_no_symmetry():
    load = {"fx": 30, "fy": -20, "fz": -3000, "mz": 2000, "gravity": ["300 g", "200 g", "-100 g"]}
    part = template("cross_spring_cylinder", axes=1, payload={"mass": "50 g", "at": [10, 5, 60]}, load=load)
    found = []
    for problem in (fea_problem(part), askew(fea_problem(part))):
        with Job(problem) as job:
            study = Study(part, solver := finite_elements(part, job))
            loaded, surface = study.loaded.states[0], solver.solution.surface
            moved = surface.displacement @ loaded.linear.all_loads
            corners = [(surface.points @ [x, y, 1]).argmax() for x in (-1, 1) for y in (-1, 1)]
            found.append((loaded.linear, study.modes.frequencies, loaded.linear_buckling.factor, moved[corners]))
    (quarter, *ours), (whole, *theirs) = found
    assert quarter.motion.values == pytest.approx(whole.motion.values, rel=0.01)
    assert quarter.stress == pytest.approx(whole.stress, rel=0.05)
    assert ours[0] == pytest.approx(theirs[0], rel=0.005) and ours[1] == pytest.approx(theirs[1], rel=0.01)
    assert ours[2] == pytest.approx(theirs[2], abs=0.1 * abs(theirs[2]).max())


@pytest.mark.slow
@needs_fea
def test_a_crystal_tube_is_as_stiff_as_its_leaves_are_along_their_length():
    """With x along <100> they run along <110>, which is 30% stiffer."""
    sizes = {"outer_diameter": 40, "wall": 5, "leaf_length": 10, "leaf_thickness": 0.4, "corner_radius": 0.3}
    part = fc.CrossSpringCylinder(**sizes, axes=1, material={"name": "silicon", "wafer_direction": "<100>"})
    report = fc.analyze(part, fea=True)
    assert report.rotational_stiffness == pytest.approx(report.fea.rotational_stiffness, rel=0.04)
    assert report.peak_stress_per_degree == pytest.approx(report.fea.peak_stress_per_degree, rel=0.05)
    assert any(finding.rule == "accuracy-range" and "crystal" in finding.message for finding in report.findings)
