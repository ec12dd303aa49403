"""The cross-strip pivot, against its closed forms and the finite elements, and as a shop gets it."""

import math

import ezdxf
import numpy as np
import pytest

import flexcad as fc
from flexcad.calibration.designs import unseen
from flexcad.geometry.axes import Axis
from flexcad.geometry.ports import Freedom
from flexcad.mechanics.load_case import LoadCase
from tests.support import needs_fea, rules, template

PLAIN = {"youngs_modulus": 200e3, "poisson_ratio": 0, "density": 7800, "yield_strength": 1000}


def pivot(**changes):
    return template("cross_strip_pivot", **changes)


def slender(**keys):
    """The leaves that lean each way are 2 wide in all."""
    sizes = {"leaf_length": 100, "thickness": 0.1, "fillet_radius": 0.05, "gap": 0.1, "width": 4.2}
    return fc.CrossStripPivot(**sizes | {"material": PLAIN} | keys)


def shift(part, turn):
    path = part.engine.follow(LoadCase.driving(part.motions[0], turn), 4)
    return float(np.hypot(*path.motion.on("moving")[-1, :2]))


@pytest.mark.parametrize("ratio", [0.5, 0.3, 0.127])
@pytest.mark.parametrize("keys", [{}, {"layers": 2, "width": 4.1}, {"leaf_angle": 30}])
def test_slender_leaves_have_the_classical_stiffness(ratio, keys):
    """It is 2EI/L where they cross in the middle."""
    stiffness = slender(crossing_ratio=ratio, **keys).engine.compliance().stiffness(Freedom("moving", Axis.RZ))
    rigidity = 200e3 * 2 * 0.1**3 / 12
    assert stiffness == pytest.approx(8 * (3 * ratio**2 - 3 * ratio + 1) * rigidity / 100, rel=0.005)


def test_the_centre_shifts_as_wittrick_found():
    middle = math.sqrt(2) * 100 * 0.1**2 / 12
    assert shift(slender(), 0.1) == pytest.approx(middle, rel=0.01)
    for ratio in (0.5 - math.sqrt(5) / 6, 0.5 + math.sqrt(5) / 6):
        assert shift(slender(crossing_ratio=ratio), 0.1) < 0.03 * middle


def test_a_force_across_the_axis_tilts_two_layers_and_not_three():
    def coupling(layers):
        matrix = pivot(layers=layers).engine.compliance().matrix
        scale = np.sqrt(matrix.diagonal())
        return abs(matrix / np.outer(scale, scale))[np.ix_(Axis.Z.in_plane, Axis.Z.out_of_plane)].max()

    assert coupling(3) < 1e-9 and coupling(2) > 0.3


def test_the_leaves_pass_each_other_and_the_blocks_do_not():
    part = slender(leaf_length=40, leaf_angle=65)
    report = fc.analyze(part)
    (message,) = [finding.message for finding in report.findings if finding.rule == "collision"]
    assert "the fixed block and the moving block collide" in message
    x, y, *_, turn = part.engine.follow(LoadCase.driving(part.motions[0], report.travel), 10).motion.on("moving")[-1]
    fixed, moving = part.body.layers[1].pieces
    moved = moving.mapped(lambda point: point * np.exp(1j * turn) + complex(x, y))
    assert fixed.region.distance(moved.region) < 0.05 and fixed.region.intersection(moved.region).area < 0.01


@pytest.mark.parametrize(("layers", "depths"), [(3, [3, 0.2, 6, 0.2, 3]), (2, [6.1, 0.2, 6.1])])
def test_the_solid_has_air_between_its_leaves(layers, depths):
    import cadquery as cq

    solid = fc.solid(pivot(layers=layers))
    on_axis = solid.intersect(cq.Solid.makeCylinder(0.1, 20, (0, 0, -10))).Solids()
    boxes = sorted((piece.BoundingBox() for piece in on_axis), key=lambda box: box.zmin)
    assert np.diff([end for box in boxes for end in (box.zmin, box.zmax)]) == pytest.approx(depths)
    assert solid.isValid() and solid.Volume() == pytest.approx(pivot(layers=layers).volume)


def test_the_engine_has_the_mass_of_the_moving_block():
    import cadquery as cq

    part = slender(leaf_length=30, crossing_ratio=0.3, thickness=0.02, fillet_radius=0.01)
    block = fc.solid(part).intersect(cq.Solid.makeBox(100, 100, 100, (0, -50, -50)))
    masses = part.network.masses[part.network.node_of("moving")]
    inertia = cq.Shape.matrixOfInertia(block)[2][2] + block.Volume() * block.Center().x ** 2
    assert [masses[0, 0], masses[5, 5]] == pytest.approx([block.Volume(), inertia], rel=0.005)


def test_each_layer_has_a_drawing_with_its_place_in_the_stack(tmp_path):
    report = fc.build(pivot(), tmp_path, name="p", fea=False)
    expected = {
        "outer": ("3 ±0.01 thick", "2, as layers 1 and 5 of 5"),
        "spacer": ("0.2 ±0.01 thick", "2 of each of its 2 pieces, as layers 2 and 4 of 5"),
        "middle": ("6 ±0.01 thick", "1, as layer 3 of 5"),
    }
    assert {name for name in report.files if name.endswith(".dxf")} == {
        f"p{kind}.{layer}.dxf" for kind in ("", "_shop") for layer in expected
    }
    for layer, notes in expected.items():
        texts = ezdxf.readfile(tmp_path / "p" / f"p_shop.{layer}.dxf").modelspace().query("TEXT")
        assert all(any(note in text.plain_text() for text in texts) for note in notes)
    assert "bonded-layers" in rules(report, "note") and any("bonded" in each for each in report.assumptions)


def test_the_rules_hold_for_each_layer_at_its_own_thickness():
    findings = fc.analyze(pivot(process={"name": "wire-edm", "max_height": 4})).findings
    assert [(each.rule, each.cut) for each in findings if each.level == "error"] == [("cut-height", "middle")]
    assert "flat-part" in rules(fc.analyze(pivot(process="soi", material="silicon")), "error")


def test_the_plates_tolerances_add_up():
    band = fc.analyze(pivot(process={"tolerance": 0, "depth_tolerance": 0.04})).tolerances["rotational_stiffness"]
    assert band.high / band.low == pytest.approx((12 + 3 * 0.04) / (12 - 3 * 0.04), rel=1e-3)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"layers": 4}, "layers: must be from 2 to 3"),
        ({"layers": 2.5}, "layers"),
        ({"crossing_ratio": 1}, "crossing_ratio: must be from"),
        ({"crossing_ratio": 0.05}, "leaf_length: must be at least .* roots run into each other"),
        ({"gap": 0}, "gap: must be greater than zero"),
        ({"gap": 3}, "gap: must be at most"),
        ({"block_length": 3}, "block_length: must be at least"),
        ({"crossing_ratio": 0.5, "leaf_angle": 70, "leaf_length": 8}, "no room to turn"),
    ],
)
def test_refusals(changes, words):
    with pytest.raises(fc.InputError, match=words):
        pivot(**changes)


@pytest.mark.slow
@needs_fea
def test_an_unseen_design_agrees_with_the_finite_elements():
    report = fc.analyze(part := fc.load(unseen("cross_strip_pivot", 0)), fea=True)
    assert report.fea.error_estimate <= 0.01
    for name, allowed in part.accuracy.items():
        assert report.results[name].value == pytest.approx(report.fea.results[name].value, rel=allowed), name
