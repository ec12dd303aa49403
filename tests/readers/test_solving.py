"""Drawn parts against closed forms, CalculiX, and the same part solved another way."""

import math

import cadquery as cq
import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import flexcad as fc
from flexcad.geometry.bodies import Extrusion, FreeForm
from tests import calculix
from tests.drawings import box, difference, new, polygon, said, saved, solution
from tests.support import STEEL, hinge, needs, needs_fea, needs_program, rules

pytestmark = needs_fea
PLAIN = STEEL | {"poisson_ratio": 0}
E, DENSITY = 200e3, 7.8e-9
INERTIA = 5 * 1**3 / 12


def strip(folder, ports=None, **keys):
    """60 by 1 by 5. Boxes hold 10 at each end, which leaves 40 to bend."""
    document, space = new()
    box(space, -10 - 0.5j, 50 + 0.5j)
    ports = ports or {
        "fixed": {"box": [[-11, -1], [0, 1]]},
        "tip": {"box": [[40, -1], [51, 1]], "origin": [40, 0], "motion": "y"},
    }
    return fc.Imported(**{"source": saved(document, folder), "width": 5, "material": PLAIN, "ports": ports} | keys)


def solid_strip(matrix=np.eye(3), **keys):  # noqa: B008
    turn = Rotation.from_matrix(matrix).as_rotvec(degrees=True)
    bar = cq.Workplane().box(40, 1, 5).translate((20, 0, 0)).val()
    bar = bar.rotate((0, 0, 0), tuple(turn), np.linalg.norm(turn)) if turn.any() else bar
    ports = {"fixed": {"at": [0, 0, 0]}, "tip": {"at": matrix @ [40, 0, 0], "motion": "y"}}
    return fc.Imported(**{"source": bar, "material": PLAIN, "ports": ports} | keys)


def test_a_box_holds_its_area_and_carries_its_mass(tmp_path):
    report = fc.analyze(strip(tmp_path, load={"gravity": [0, "-1 g", 0]}))
    assert report.stiffness == pytest.approx(3 * E * INERTIA / 40**3, rel=0.002)
    weight = DENSITY * 5 * 9806.65  # of each mm
    sag = weight * (40**4 / 8 + 10 * 40**3 / 3 + 50 * 40**2 / 2) / (E * INERTIA)
    assert report.deflection[1] == pytest.approx(-sag, rel=0.003)
    # By Rayleigh and Ritz, with a rigid end.
    powers = np.arange(2, 8)
    stiffness = np.outer(*[powers * (powers - 1)] * 2) / (powers[:, None] + powers - 3) * E * INERTIA / 40**3
    end = 1 / 4 + (powers[:, None] + powers) / 32 + np.outer(powers, powers) / 192
    mass = (1 / (powers[:, None] + powers + 1) + end) * DENSITY * 5 * 40
    first = math.sqrt(np.linalg.eigvals(np.linalg.solve(mass, stiffness)).real.min()) / math.tau
    assert report.first_frequency == pytest.approx(first, rel=0.003)


@pytest.mark.parametrize("off", [0, -1e-3, 1e-3, 0.02])
def test_a_box_a_hair_off_the_walls(off, tmp_path):
    ports = {"fixed": {"box": [[-10 + off, -0.5 + off], [0, 0.5 - off]]}, "tip": {"at": [50, 0], "motion": "y"}}
    report = fc.analyze(strip(tmp_path, ports))
    assert report.stiffness == pytest.approx(3 * E * INERTIA / 50**3, rel=0.01) and "stiffness" in report.tolerances


def test_the_band_is_that_of_the_outline_offset(tmp_path):
    process = {"name": "wire-edm", "tolerance": 0.05, "depth_tolerance": 0.1}
    report = fc.analyze(strip(tmp_path, process=process))
    band, travel = report.tolerances["stiffness"], report.tolerances["travel"]
    assert np.divide([band.low, band.high], report.stiffness) == pytest.approx([0.95**3 * 0.98, 1.05**3 * 1.02], 0.002)
    assert np.divide([travel.low, travel.high], report.travel) == pytest.approx([1 / 1.05, 1 / 0.95], rel=0.005)
    assert "vanishes" in said(fc.analyze(strip(tmp_path, process=process | {"tolerance": 1.2})), "no-band")


def test_a_drawn_hinge_has_the_catalogue_hinges_band_and_its_neck_is_dimensioned():
    """A drawn part's band has the process's tolerance all over, so the catalogue's is given that as its general one."""
    part = hinge(drawing={"general_tolerance": 0.005})
    ports = {"fixed": {"faces": "<X"}, "moving": {"faces": ">X", "origin": [0, 0, 0]}}
    report, own = fc.analyze(fc.Imported(source=fc.solid(part), material=part.material, ports=ports)), fc.analyze(part)
    assert "about z" in said(report, "working-motion")
    found, band = (each.tolerances["rotational_stiffness"] for each in (report, own))
    assert found.high / found.low == pytest.approx(band.high / band.low, rel=0.005)
    (neck,) = report.necks
    assert (neck.thickness, neck.radius, neck.place) == pytest.approx((0.3, 3, 0), abs=1e-6)
    assert "neck 0.3" in report._repr_html_() and "R3" in report._repr_html_()


@pytest.mark.slow
def test_an_etch_bias_is_counted(tmp_path):
    ports = {"fixed": {"box": [[-0.11, -1], [0, 1]]}, "tip": {"box": [[0.4, -1], [0.51, 1]], "motion": "y"}}
    process = {"name": "silicon-on-glass", "etch_bias": "1 um"}
    report = fc.analyze(strip(tmp_path, ports, scale=0.01, width=0.075, process=process))
    (finding,) = (each for each in report.findings if each.rule == "etch-bias")
    assert finding.measured / report.stiffness == pytest.approx(0.8**3, rel=0.005)


@pytest.mark.parametrize("turn", [(0, 0, 0), (90, 0, 0), (0, 90, 0), (20, 30, 10)], ids=str)
def test_a_solid_buckles_sags_and_vibrates_alike_in_any_plane(turn):
    matrix = Rotation.from_euler("xyz", turn, degrees=True).as_matrix()
    thrust, gravity = matrix @ [-10, 0, 0], matrix @ [0, -9.80665, 0]
    cases = [
        {"name": "thrust", "loads": {"tip": dict(zip(("fx", "fy", "fz"), thrust))}},
        {"name": "weight", "gravity": [f"{each} m/s^2" for each in gravity]},
    ]
    report = fc.analyze(solid_strip(matrix, cases=cases, process={"tolerance": 0, "depth_tolerance": 0}))
    assert isinstance(report.part.meshed_body, Extrusion)
    assert report.cases["thrust"].buckling_factor == pytest.approx(math.pi**2 * E * INERTIA / 80**2 / 10, rel=0.002)
    sag = DENSITY * 5 * 9806.65 * 40**4 / (8 * E * INERTIA)
    assert report.cases["weight"].deflection["tip"][:3] == pytest.approx(matrix @ [0, -sag, 0], abs=0.003 * sag)
    assert report.first_frequency == pytest.approx(1.8751**2 / 40**2 * math.sqrt(E / 12 / DENSITY) / math.tau, 0.002)


@pytest.mark.parametrize("kind", ["boxes", "askew"])
def test_it_follows_the_elastica(kind, tmp_path):
    """Bisshopp and Drucker (1945), at PL²/EI = 1: the tip drops 0.3017 L and draws in by 0.0564 L."""
    matrix = Rotation.from_euler("xyz", (20, 30, 10) if kind == "askew" else (0, 0, 0), degrees=True).as_matrix()
    keys = {
        "load": dict(zip(("fx", "fy", "fz"), matrix @ [0, E * INERTIA / 40**2, 0])),
        "process": {"tolerance": 0, "depth_tolerance": 0},
    }
    report = fc.analyze(strip(tmp_path, **keys) if kind == "boxes" else solid_strip(matrix, **keys), "nonlinear")
    assert matrix.T @ report.deflection[:3] / 40 == pytest.approx([-0.0564, 0.3017, 0], abs=0.001)


def test_the_travel_ends_where_two_walls_meet(tmp_path):
    """A cantilever of 40 by 1 stands 0.2 from a wall, which its tip passes."""
    document, space = new()
    polygon(space, -10 - 8j, 50 - 8j, 50 - 0.7j, 30 - 0.7j, 30 - 3j, -3j, -0.5j, 40 - 0.5j, 40 + 0.5j, -10 + 0.5j)
    ports = {"fixed": {"box": [[[-11, -9], [0, 1]], [[-11, -9], [51, -2]]]}, "tip": {"at": [40, 0], "motion": "y"}}
    part = fc.Imported(source=saved(document, tmp_path), width=5, material=PLAIN, ports=ports, load={"fy": -2})
    report = fc.analyze(part)
    assert report.travel == pytest.approx(0.2, rel=0.01) and "along -y" in said(report, "collision")
    assert "contact" in rules(report, "error") and "travel" not in report.tolerances
    assert "contact" not in rules(fc.analyze(part.replace(load={"fy": 2})))


def test_a_corner_of_the_frame_does_not_hide_a_leafs_stress(tmp_path):
    """The leaf's root is 1 from an inside corner of a frame that is 30 thick."""
    document, space = new()
    polygon(space, -40 - 30j, 30 - 30j, 30 - 1j, -1 - 1j, -1 - 0.1j, 8 - 0.1j, 8 + 0.1j, -1 + 0.1j, -1 + 30j, -40 + 30j)
    ports = {"fixed": {"at": [-40, 0]}, "tip": {"at": [8, 0], "motion": "y"}}
    part = fc.Imported(source=saved(document, tmp_path), width=2, material=PLAIN, ports=ports)
    report = fc.analyze(part)
    assert 6 * report.stiffness * report.travel * 9 / (2 * 0.2**2) == pytest.approx(1000 / 1.5, rel=0.04)
    assert "singular-stress" in rules(report, "warning")


@pytest.mark.slow
def test_a_port_on_one_flat_side_takes_the_general_path():
    bar = cq.Workplane().box(4, 5, 6).faces(">Z").hole(2)
    part = fc.Imported(source=bar, material=PLAIN, ports={"fixed": {"faces": "<Z"}, "top": {"faces": ">Z"}})
    assert isinstance(part.body, Extrusion) and isinstance(part.meshed_body, FreeForm)
    assert solution(part).compliance[2, 2] == pytest.approx(6 / (E * (20 - math.pi)), rel=1e-4)


def turned_hinge(**keys):
    outline = cq.Workplane().moveTo(-8, 0).lineTo(-8, 3.25).lineTo(-3, 3.25).threePointArc((0, 0.25), (3, 3.25))
    solid = outline.lineTo(8, 3.25).lineTo(8, 0).close().revolve(360, (0, 0, 0), (1, 0, 0))
    ports = {"fixed": {"faces": "<X"}, "tip": {"faces": ">X", "origin": [0, 0, 0], "motion": "rz"}}
    return fc.Imported(**{"source": solid, "material": STEEL, "ports": ports} | keys)


@pytest.mark.slow
@needs("gmsh")
@needs_program("ccx")
def test_a_turned_hinge_agrees_with_calculix(tmp_path):
    report = fc.build(part := turned_hinge(), tmp_path, name="pivot")
    expected = calculix.Model(part, tmp_path / "pivot/pivot.step", tmp_path, size=1.5, per_turn=20).compliance()
    assert difference(report.compliance, expected) < 0.02
    # Peterson's factor for a round bar with a deep groove of r/d = 6, in bending, is 1.02.
    assert report.peak_stress_per_degree / math.radians(1) == pytest.approx(
        1.02 * 32 / (math.pi * 0.5**3) * report.rotational_stiffness, rel=0.04
    )
    assert part.body.walls.thinnest == pytest.approx(0.5, rel=1e-3) and "thinnest wall 0.5" in report._repr_html_()
    assert {"no-cut-file", "no-band"} <= rules(report) and not [name for name in report.files if "dxf" in name]


@pytest.mark.slow
def test_a_box_holds_a_volume_of_any_solid():
    rod = cq.Workplane("YZ").circle(1).extrude(40).faces(">X").edges().chamfer(0.3)
    ports = {
        "fixed": {"box": [[-1, -2, -2], [5, 2, 2]]},
        "tip": {"box": [[35, -2, -2], [41, 2, 2]], "origin": [35, 0, 0]},
    }
    part = fc.Imported(source=rod, material=PLAIN, ports=ports)
    found, inertia = solution(part), math.pi / 4
    assert isinstance(part.body, FreeForm)
    assert found.compliance.diagonal()[[0, 5]] == pytest.approx([30 / (E * math.pi), 30 / (E * inertia)], rel=0.002)
    assert found.sag[0, 0] == pytest.approx((30**2 / 2 + 30 * 4.92) / E, rel=0.005)


@pytest.mark.slow
def test_a_rod_with_a_ball_builds(tmp_path):
    """A sphere's pole gives triangles of no area."""
    solid = cq.Workplane("YZ").circle(1).extrude(20).union(cq.Workplane().sphere(3).translate((21, 0, 0)))
    ports = {"fixed": {"faces": "<X"}, "ball": {"box": [[15, -9, -9], [40, 9, 9]], "motion": "rz"}}
    report = fc.build(fc.Imported(source=solid, material=PLAIN, ports=ports), tmp_path)
    assert report.rotational_stiffness == pytest.approx(E * math.pi / 4 / 15, rel=0.002)


@pytest.mark.slow
def test_the_general_path_finds_a_notch():
    """A nick in a corner makes the hinge no extrusion, and changes nothing."""
    part = hinge()
    solid = fc.solid(part)
    corner = solid.BoundingBox()
    nicked = solid.cut(cq.Solid.makeSphere(0.3, (corner.xmin, corner.ymin, corner.zmax), angleDegrees1=-90))
    ports = {"fixed": {"faces": "<X"}, "moving": {"faces": ">X", "origin": [0, 0, 0]}}
    drawn = fc.Imported(source=nicked, material=part.material, ports=ports)
    found, own, moment = solution(drawn), solution(part), np.eye(9)[5]
    assert isinstance(drawn.body, FreeForm) and drawn.body.walls.thinnest == pytest.approx(0.3, rel=1e-4)
    assert difference(found.compliance, own.compliance) < min(found.error_estimate, 0.01)
    assert found.surface.peak(moment)[0] == pytest.approx(own.surface.peak(moment)[0], rel=0.06)


def test_a_second_port_that_follows_is_an_output(tmp_path):
    ports = {
        "fixed": {"box": [[-11, -1], [0, 1]]},
        "input": {"box": [[19, -1], [21, 1]], "motion": "y"},
        "output": {"at": [50, 0], "motion": "y"},
    }
    assert fc.analyze(strip(tmp_path, ports)).amplification == pytest.approx(1, rel=1e-3)  # the input is guided
