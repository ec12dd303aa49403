"""Where mounting holes go, what the files hold of them, and which are refused."""

import json
import math
import random
import re

import cadquery as cq
import pytest
from OCP.BRepAdaptor import BRepAdaptor_Surface

import flexcad as fc
import flexcad.plugin
from flexcad.spec import to_toml
from tests.support import dxf_region, template


def hinge(*mounting, **changes):
    """Its blocks run from x = ±3 to ±19, and from y = -7 to 7."""
    sizes = {"thickness": 0.6, "radius": 3, "width": 8, "block_height": 14, "block_length": 16}
    return fc.CircularHinge(material="Ti-6Al-4V", mounting=mounting, **sizes | changes)


def tube(*mounting, **changes):
    sizes = {"outer_diameter": 50, "wall": 8, "leaf_length": 14, "leaf_thickness": 0.8, "end_length": 10}
    return fc.CrossSpringCylinder(material="Ti-6Al-4V", mounting=mounting, **sizes | changes)


def hole(kind, size, at=(), **more):
    return {"kind": kind, "size": size, "at": at} | more


EACH_KIND = (
    hole("counterbored", "M4", [-13, 0]),
    hole("through", "M2", [-6.5, 4.5]),
    hole("dowel", 3, [7, -4], depth=4, face="-z"),
    hole("tapped", "M3", [7, 4]),
    hole("tapped", "M4", [0, 0], depth=5, face="+x"),
)


def bores(solid):
    """Each whole cylinder in a solid, as its diameter, its length and its centre."""
    found = []
    for face in solid.Faces():
        if face.geomType() == "CYLINDER":
            surface = BRepAdaptor_Surface(face.wrapped)
            if surface.LastUParameter() - surface.FirstUParameter() > 6.28:
                diameter = 2 * surface.Cylinder().Radius()
                sizes = diameter, face.Area() / math.pi / diameter, *face.Center().toTuple()
                found.append(tuple(round(size, 3) + 0.0 for size in sizes))
    return sorted(found)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("drilled")
    fc.build(hinge(), folder, name="plain", fea=False)
    return folder, fc.build(hinge(*EACH_KIND), folder, name="drilled", fea=False)


@pytest.mark.slow
def test_the_step_has_each_hole_at_its_standard_size(built):
    solid = cq.importers.importStep(str(built[0] / "drilled/drilled.step")).val()
    assert bores(solid) == [
        (2.4, 8, -6.5, 4.5, 0),  # ISO 273, medium
        (2.5, 8, 7, 4, 0),  # the tap drill, which is the thread less its pitch
        (3, 4, 7, -4, -2),
        (3.3, 7.5, 15.25, 0, 0),
        (4.5, 3.6, -13, 0, -2.2),
        (8, 4.4, -13, 0, 1.8),  # DIN 974, for a head that is 7 across and 4 high
    ]
    assert built[1].mass == pytest.approx(solid.Volume() * 4430e-9, rel=1e-6)


def test_the_cut_file_has_none_of_them(built):
    plain, drilled = (dxf_region(built[0] / name / f"{name}.dxf") for name in ("plain", "drilled"))
    assert (plain ^ drilled).is_empty()


def test_the_shop_drawing_calls_each_out(built):
    import ezdxf

    text = " ".join(each.dxf.text for each in ezdxf.readfile(built[0] / "drilled/drilled_shop.dxf").query("TEXT"))
    assert [
        word for word in ("0.5-6H through", "0.7-6H, 5 deep", "H7, 4 deep", "8, 4.4 deep") if word not in text
    ] == []


def test_the_datasheet_and_the_spec_give_the_same_part_again(built, tmp_path):
    (tmp_path / "again.toml").write_text(to_toml(built[1].part), encoding="utf-8")
    datasheet = built[0] / "drilled/drilled.json"
    assert fc.load(datasheet) == fc.load(tmp_path / "again.toml") == hinge(*EACH_KIND)
    assert json.loads(datasheet.read_text())["spec"]["mounting"][0] == hole("counterbored", "M4", [[-13, 0]])


def test_a_bolt_circle_lies_on_a_tubes_end():
    part = tube(hole("tapped", "M3", circle=42, count=3, angle=90, depth=4, face="-z"))
    solid, z = fc.solid(part), round(5.5 / 2 - part.length / 2, 3)
    assert [each for each in bores(solid) if each[0] == 2.5] == [
        (2.5, 5.5, -18.187, -10.5, z),
        (2.5, 5.5, 0, 21, z),
        (2.5, 5.5, 18.187, -10.5, z),
    ]
    assert part.volume == pytest.approx(solid.Volume(), rel=1e-4)


def test_a_hole_of_the_parts_own_is_drilled_in_place_of_being_cut():
    plain = template("lever_amplifier")
    centres = [each.at for each in plain.layout.holes]
    part = plain.replace(mounting=hole("tapped", "M4", centres))
    assert len(part.exported_body.outline.holes) == len(plain.body.outline.holes) - len(centres)
    assert [each[:2] for each in bores(fc.solid(part))] == [(3.3, 8)] * len(centres)
    held = [min(math.dist(face[:2], centre) for centre in centres) for face in part.port("fixed").faces]
    assert held == pytest.approx([1.65] * 2 * len(centres))


def test_a_stack_of_plates_is_drilled_through_them_all():
    plain = template("cross_strip_pivot")
    block = plain._blocks[1]
    part = plain.replace(mounting=hole("tapped", "M3", [block.bolt.real, block.bolt.imag]))
    assert (2.5, round(part.width, 3)) in [each[:2] for each in bores(fc.solid(part))]
    with pytest.raises(fc.InputError, match="misses the material"):  # each layer has one leaf there, at most
        plain.replace(mounting=hole("dowel", 1, [0, 0]))


def test_a_users_solid_is_drilled_from_any_side():
    step = (
        cq.Workplane().box(30, 20, 6).faces(">Z").workplane().rect(10, 8).extrude(10).faces(">Z").edges("|X").chamfer(1)
    )
    ports = {"fixed": {"faces": "<X"}, "tip": {"faces": ">Z", "motion": "x"}}

    def drilled(*mounting):
        return fc.Imported(source=step, material="7075", ports=ports, mounting=mounting)

    part = drilled(hole("counterbored", "M3", [-10, 4]), hole("tapped", "M3", [0, 0, 7], face="-y"))
    assert bores(fc.solid(part)) == [(2.5, 8, 0, 0, 7), (3.4, 2.6, -10, 4, -1.7), (6.5, 3.4, -10, 4, 1.3)]
    with pytest.raises(fc.InputError, match=r"breaks into an edge at \(-15, 4\).*at least 2.45 mm from there, not 1\."):
        drilled(hole("through", "M3", [-14, 4]))
    with pytest.raises(fc.InputError, match=r"needs a flat face at least 3\.4 mm across"):
        drilled(hole("through", "M3", [-6, 0]))  # half under the boss


@pytest.mark.parametrize(
    ("mounting", "message"),
    [
        (
            [hole("through", "M3", [18, 0])],
            r"\[0\].at: .* breaks into an edge at \(19, 0\).* at least 2.45 mm .* not 1\.",
        ),
        ([hole("through", "M3", [17, 0])], r"too thin a wall .* not 2\. .* size M2 or smaller"),
        ([hole("dowel", 1, [0, 0])], "breaks into a neck"),
        ([hole("through", "M3", [0, 3])], "misses the material"),
        (
            [hole("through", "M3", [[10, 0], [12, 0]])],
            r"breaks into the one of mounting\[0\] .* 4.15 mm apart, not 2\.",
        ),
        (
            [hole("tapped", "M3", [10, 0]), hole("tapped", "M3", [11, 0], face="-y")],
            r"\[1\]: .* 3.75 mm apart, not 1\.",
        ),
        ([hole("tapped", "M6", [10, 0], face="-y")], r"the plate's face .* at least 4.5 mm .* size M5 or smaller"),
        ([hole("tapped", "M3", [0, 0], face="+x")], "breaks into (a neck|an edge)"),
        ([hole("tapped", "M3", [10, 0], depth=6)], r"\.depth: must be at most 5 mm, not 6, .* breaks out"),
        ([hole("tapped", "M3", [10, 0], depth=1)], r"\.depth: must be at least 1.5 mm, not 1,"),
        ([hole("counterbored", "M6", [11, 0])], r"\.size: .* at least 8.4 mm of material .* size M5 or smaller"),
        ([hole("tapped", "M16", [10, 0])], "size: unknown thread 'M16'"),
        ([hole("dowel", 3.3, [10, 0])], "size: no standard dowel is 3.3 across"),
        ([hole("through", "M3", [10, 0], depth=3)], "depth: a screw passes right through"),
        ([hole("through", "M3")], "at: is missing"),
        ([hole("through", "M3", circle=8)], "count: is missing"),
        ([hole("through", "M3", [10, 0], port="tip")], r"\[0\].port: unknown port 'tip'"),
    ],
)
def test_a_hole_that_does_not_fit_is_refused_with_its_limit(mounting, message):
    with pytest.raises(fc.InputError, match=message):
        hinge(*mounting)


@pytest.mark.parametrize(
    ("mounting", "message"),
    [
        (hole("tapped", "M3", circle=47, count=4, depth=4), r"\.circle: .* the tube's outside .* at least 2.25 mm"),
        (hole("tapped", "M3", circle=42, count=4, depth=12), r"\.depth: must be at most .* breaks into a cut"),
        (hole("through", "M3", circle=42, count=4), "would break into a cut"),
        (hole("tapped", "M3", circle=42, count=40, depth=4), "too thin a wall to the one"),
        (hole("tapped", "M3", [0, 0, 12], depth=2, face="+x"), "a tube is drilled from its ends"),
    ],
)
def test_the_same_on_a_tube(mounting, message):
    with pytest.raises(fc.InputError, match=message):
        tube(mounting)


def test_a_sheet_holds_no_thread_and_a_wafer_no_screw():
    with pytest.raises(fc.InputError, match=r"at least 1\.5 mm of material for its thread, and has 1"):
        hinge(hole("tapped", "M3", [10, 0]), width=1)
    with pytest.raises(fc.InputError, match="an etched part is held by its anchors"):
        hinge(hole("through", "M3", [10, 0]), process="soi")


def test_the_limit_in_a_refusal_is_accepted():
    table = hole("tapped", "M3", circle=42, count=4, angle=10)
    with pytest.raises(fc.InputError) as refusal:
        tube(table | {"depth": 12})
    assert tube(table | {"depth": float(re.search(r"at most ([\d.]+) mm", str(refusal.value))[1])}).drillings


@pytest.mark.slow
def test_holes_that_are_accepted_are_whole_and_apart():
    """The kernel finds the volume that they would have one by one, which any break or overlap would lessen."""
    draw, accepted = random.Random(1), []
    for _ in range(400):
        kind = draw.choice(["through", "counterbored", "tapped", "dowel"])
        at = [round(draw.uniform(-reach, reach), 1) for reach in (19, 7, 3)]
        depth = draw.choice([None, 2, 4]) if kind in ("tapped", "dowel") else None
        face = draw.choice("+-") + draw.choice("xyzz")
        table = hole(kind, 1.5 if kind == "dowel" else "M1.6", at, face=face, depth=depth)
        try:
            part = hinge(*accepted, table)
            accepted.append(table)
        except fc.InputError:
            continue
    assert len({(table["kind"], table["face"][1]) for table in accepted}) > 7
    assert fc.solid(part).Volume() == pytest.approx(part.volume, rel=1e-7)


def test_cutting_into_a_solid_says_that_it_drills_nothing():
    with pytest.warns(fc.FlexcadWarning, match="mounting holes"):
        cq.Workplane().box(60, 14, 8).cutFlexure(hinge(hole("through", "M3", [10, 0])))
    placed = cq.Workplane().flexure(hinge(hole("through", "M3", [10, 0])))
    assert bores(placed.val()) == [(3.4, 8, 10, 0, 0)]
