"""The datasheet of a part that has mounting holes is true of its drilled solid."""

import cadquery as cq
import numpy as np
import pytest

import flexcad as fc
from flexcad.analysis.study import fea_problem
from flexcad.calibration.mounting import solved_whole
from flexcad.fea.parity import mirrors_of
from tests import calculix
from tests.fabrication.test_drilling import hinge, hole, tube
from tests.support import STEEL, needs_fea, needs_program, rules, template

SMALL = {"thickness": 1.2, "radius": 2, "width": 6, "block_height": 9, "block_length": 10}


@pytest.mark.slow
@needs_fea
@needs_program("ccx")
def test_ports_on_holes_agree_with_calculix_on_the_step_file(tmp_path):
    part = hinge(hole("through", "M3", [-8, 0], port="fixed"), hole("tapped", "M4", [8, 0], port="moving"), **SMALL)
    report = fc.build(part, tmp_path, name="bolted")
    expected = calculix.Model(
        part, tmp_path / "bolted/bolted.step", tmp_path, size=1.4, per_turn=24, layers=3
    ).greens_compliance()
    assert report.fea.compliance.diagonal() == pytest.approx(expected.diagonal(), rel=0.01)
    assert report.compliance[5, 5] == pytest.approx(expected[5, 5], rel=0.02)
    assert "bolted-port" in rules(report, "warning")  # for the engine's other axes
    on_faces = fc.analyze(hinge(**SMALL)).compliance.diagonal()
    assert abs(on_faces / expected.diagonal() - 1).max() > 0.1


@pytest.mark.slow
@needs_fea
def test_a_cross_hole_and_a_blind_one_are_within_the_error_estimate():
    part = hinge(hole("tapped", "M3", [-7, 0], face="+y"), hole("dowel", 3, [7, 0], depth=3), **SMALL)
    report, true = fc.analyze(part, fea=True), solved_whole(part).compliance.diagonal()
    assert abs(report.fea.compliance.diagonal() / true - 1).max() < report.fea.error_estimate < 0.1
    assert "drilled-holes" in rules(report, "note") & rules(report, "warning")  # of the mesh, and of the engine
    assert "drilled-holes" not in rules(fc.analyze(hinge(hole("dowel", 1, [15, 5], depth=2))))


@needs_fea
def test_a_counterbored_port_is_meshed_with_its_bores():
    part = hinge(hole("counterbored", "M2.5", [-7.5, 0], port="fixed"), **SMALL)
    solid = fc.solid(part)
    problem = fea_problem(part)
    assert problem.body.volume == pytest.approx(solid.Volume())
    held = [min(solid.Faces(), key=cq.Vertex.makeVertex(*point).distance) for point in problem.ports[0].faces]
    # The wall of ⌀2.9 below a counterbore 2.9 deep, and the seat out to ⌀5.5.
    assert sorted({round(face.Area() / np.pi, 3) for face in held}) == [round((5.5**2 - 2.9**2) / 4, 3), 8.99]


@pytest.mark.slow
@needs_fea
def test_a_frame_rocks_on_counterbored_bolts_as_its_whole_solid_does():
    """Tetrahedra with every bore take minutes to find its third mode at 2,194 Hz. On plain holes it is 15% higher."""
    report = fc.analyze(template("xy_stage", bolt_holes={"size": "M4", "kind": "counterbored"}), fea=True)
    assert [report.third_frequency, report.fea.third_frequency] == pytest.approx([2194, 2194], rel=0.03)


@needs_fea
@pytest.mark.parametrize("table", [hole("dowel", 4, [9, 0], depth=3), hole("tapped", "M3", [9, 0], face="+y")])
def test_both_solvers_feel_the_weight_that_is_drilled_away(table):
    """The hinge turns by the moment of its moving half, which the kernel gives, over its stiffness."""
    part = hinge(table, **SMALL | {"thickness": 0.2}, load={"gravity": [0, "-1 g", 0]})
    half = fc.solid(part).intersect(cq.Solid.makeBox(20, 20, 20, (0, -10, -10)))
    moment = half.Volume() * 4430e-9 * 9.80665 * half.Center().x
    report = fc.analyze(part, fea=True)
    for column in (report, report.fea):
        assert -column.deflection[5] == pytest.approx(moment * column.compliance[5, 5], rel=0.01)
    assert report.deflection[5] / fc.analyze(part.replace(mounting=[])).deflection[5] < 0.95


@needs_fea
def test_a_cross_hole_that_may_hold_the_peak_stress_is_a_warning():
    part = hinge(hole("tapped", "M3", [-7, 0], face="+y"), **SMALL | {"thickness": 5.5, "radius": 1.5})
    assert "hole-stress" in rules(fc.analyze(part, fea=True), "warning")


@pytest.mark.slow
@needs_fea
def test_a_mechanisms_port_on_drilled_holes_is_as_one_on_cut_holes():
    plain = template("parallelogram", block_length=12)
    x, spread = plain.leaf_length / 2 + 6, plain.spacing / 4
    places = [(-x, -spread), (-x, spread)]
    drilled = plain.replace(mounting=hole("through", "M3", places, port="fixed"))
    pieces = [piece for piece in plain.compose() if getattr(piece, "name", "") != "fixed"]
    pieces += [*(fc.Hole(place, 3.4) for place in places), fc.Port("fixed", places)]
    cut = fc.Mechanism(pieces=pieces, width=plain.width, material=plain.material)
    ours, theirs = fc.analyze(drilled, fea=True), fc.analyze(cut, fea=True)
    assert ours.compliance.diagonal() == pytest.approx(theirs.compliance.diagonal(), rel=1e-6)
    assert ours.fea.compliance.diagonal() == pytest.approx(theirs.fea.compliance.diagonal(), rel=0.005)
    assert ours.compliance[0, 0] > 1.02 * fc.analyze(plain).compliance[0, 0]
    assert "bolted-port" not in rules(ours)


@pytest.mark.slow
@needs_fea
def test_a_drawn_parts_port_may_be_mounting_holes_alone():
    bar = cq.Workplane().box(80, 8, 6)
    drilled = fc.Imported(
        source=bar,
        material=STEEL,
        ports={"fixed": {}, "tip": {"motion": "y"}},
        mounting=[hole("through", "M3", [[-35, 0], [-25, 0]], port="fixed"), hole("tapped", "M3", [35, 0], port="tip")],
    )
    assert drilled.port("tip").origin == (35, 0, 0)
    cantilever = 3 * 200e3 * (6 * 8**3 / 12) / 60**3  # from the nearer bolt, which lets it turn a little
    assert 0.7 * cantilever < fc.analyze(drilled).stiffness < cantilever


@pytest.mark.parametrize(("count", "angle", "mirrors"), [(4, 45, 2), (3, 90, 1), (3, 10, 0)])
def test_a_tube_is_mirrored_only_where_its_holes_are(count, angle, mirrors):
    part = tube(hole("tapped", "M3", circle=42, count=count, angle=angle, depth=4))
    assert len(mirrors_of(fea_problem(part))) == mirrors


def test_a_sweep_counts_the_holes():
    part = hinge(hole("through", "M3", [12, 0]))
    swept = fc.sweep(part, {"width": [6, 8]}, results=["mass"])
    solids = [fc.solid(part.replace(width=width)).Volume() for width in (6, 8)]
    assert swept.mass == pytest.approx(np.multiply(solids, 4430e-9))


def test_one_more_bolt_joins_the_frames_own():
    stage = template("xy_stage", actuators=[], pocket_length=60)
    corner = [0.94 * each for each in np.array(stage.body.outline.bounds)[[0]].view(float)]
    bolted = stage.replace(mounting={"kind": "through", "size": "M3", "at": corner, "port": "Fixed"})
    assert len(bolted.port("fixed").faces) == 5 * len(stage.port("fixed").faces) // 4
    assert fc.analyze(bolted).first_frequency >= fc.analyze(stage).first_frequency
