"""A drawn part's keys, ports, files and commands."""

import hashlib
import json
import math
import pickle
import shutil

import cadquery as cq
import pytest
from PIL import Image

import flexcad as fc
from flexcad.spec import parse, to_toml
from tests.drawings import PLATE_AREA, box, new, plate, said, saved
from tests.support import ROOT, dxf_region, flexcad, needs, needs_fea, rules, template

PORTS = {"fixed": {"at": [8, 10]}, "tip": {"at": [40, 10], "motion": "y"}}
SPEC = """part = "imported"
source = "part.dxf"
material = "7075-T6"
width = 2
process = { tolerance = 0, depth_tolerance = 0 }
[ports]
fixed = { at = [8, 10] }
tip = { at = [40, 10], motion = "z" }
"""


@pytest.fixture
def source(tmp_path):
    document, space = new()
    plate(space)
    (tmp_path / "plate.toml").write_text(SPEC)
    return saved(document, tmp_path)


def drawn(source, **keys):
    return fc.Imported(**{"source": source, "width": 2, "material": "7075-T6", "ports": PORTS} | keys)


def bracket():
    return cq.Workplane("XZ").rect(40, 20).pushPoints([(-12, 0)]).circle(2).extrude(-2)


@pytest.mark.parametrize(
    ("table", "origin"),
    [
        ({"at": [39.9, 5]}, (40, 10, 0)),
        ({"at": [[25, 8], [25, "12000 um"]]}, (25, 10, 0)),
        ({"at": [37 + 4.5**0.5, 17 + 4.5**0.5]}, (37 + 6 / math.pi, 17 + 6 / math.pi, 0)),
        ({"box": [[35, 15], [25, 5]]}, ((100 * 30 - 20 * 27.5) / 80, 10, 0)),
        ({"faces": ">X"}, (40, 10, 0)),
        ({"faces": ">X", "origin": [1, 2]}, (1, 2, 0)),
    ],
)
def test_a_ports_origin_is_its_centroid(source, table, origin):
    part = drawn(source, ports={"tip": table, "Fixed": {"at": [8.5, 10]}})
    assert [port.name for port in part.ports] == ["fixed", "tip"] and part.ports[1].origin == pytest.approx(origin)
    assert part.ports[0].origin == pytest.approx((8, 10, 0)) and part.meshed_body is part.body


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"width": None}, "width: is missing"),
        ({"cell": "TOP"}, "cell: part.dxf has none"),
        ({"units": "kg"}, "units: "),
        ({"source": "nowhere.dxf"}, "source: there is no file"),
        ({"source": "part.dwg"}, "is no .dxf"),
        ({"source": 3}, "source: must name"),
        ({"ports": None}, "ports: is missing"),
        ({"ports": {"tip": PORTS["tip"]}}, 'ports: needs one named "fixed"'),
        ({"ports": PORTS | {"tip": {"motion": "y"}}}, "ports.tip: holds nothing"),
        ({"ports": PORTS | {"tip": {"at": [14, 10]}}}, r"ports.tip.at: \[14, 10\] is on no face.* 4 mm away"),
        ({"ports": PORTS | {"tip": {"at": [25, 10]}}}, "is on no face"),
        ({"ports": PORTS | {"tip": {"at": [20, 8]}}}, "as near to one face as to another"),
        ({"ports": PORTS | {"tip": {"at": [40, 10, 9]}}}, "off the part"),
        ({"ports": PORTS | {"tip": {"box": [[21, 9], [29, 11]]}}}, "ports.tip.box: there is no material"),
        ({"ports": PORTS | {"tip": {"box": [[9, 0], [40, 20]]}}}, "'fixed' and 'tip' touch"),
        ({"ports": PORTS | {"tip": {"faces": "leftmost"}}}, "ports.tip.faces: .* is no selector"),
        ({"ports": PORTS | {"tip": {"faces": "%SPHERE"}}}, "selects no face"),
        ({"ports": PORTS | {"fixed": {"at": [8, 10], "motion": "x"}}}, "does not move"),
    ],
)
def test_refusals(source, keys, cause):
    with pytest.raises(fc.InputError, match=cause):
        drawn(**{"source": source} | keys)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"width": 2}, "has its own"),
        ({"ports": {"fixed": {"at": [-12, 0]}, "tip": {"faces": ">X"}}}, "needs three coordinates"),
        ({"ports": {"fixed": {"at": [0, 9, 0]}, "tip": {"faces": ">X"}}}, "7 mm away"),
        ({"ports": {"fixed": {"faces": ">Y"}, "tip": {"faces": ">X"}}}, "touch"),
        ({"ports": {"fixed": {"box": [[0, 3, 0], [1, 4, 1]]}, "tip": {"faces": ">X"}}}, "no material"),
    ],
)
def test_refusals_for_a_solid(keys, cause):
    ports = {"fixed": {"at": [-12, 1, 0]}, "tip": {"faces": ">X"}}
    with pytest.raises(fc.InputError, match=cause):
        fc.Imported(**{"source": bracket(), "material": "7075-T6", "ports": ports} | keys)


def test_a_hole_is_held_along_all_its_faces():
    drill = cq.Workplane("XZ").center(10, 0).circle(1).extrude(9, both=True)
    ports = {"fixed": {"faces": "<X"}, "pin": {"at": [10, 1, 0]}}
    part = fc.Imported(source=cq.Workplane().box(40, 8, 5).cut(drill, clean=False), material="7075-T6", ports=ports)
    assert part.ports[1].origin == pytest.approx((10, 0, 0), abs=1e-6)


def test_it_is_a_parameter_object(source):
    part = drawn(source)
    assert part == pickle.loads(pickle.dumps(part)) == fc.load(parse(to_toml(part))) == fc.load(part.to_spec())
    assert hash(part) == hash(drawn(source)) and len(repr(part)) < 2000
    source.unlink()
    assert part.replace(width=4).volume == pytest.approx(4 * PLATE_AREA)


@pytest.mark.slow
@needs_fea
def test_the_json_builds_again_anywhere_and_tells_of_a_changed_source(source, tmp_path, tmp_path_factory):
    assert flexcad("build", "plate.toml", cwd=tmp_path).returncode == 0
    moved = shutil.copytree(tmp_path, tmp_path_factory.mktemp("moved") / "project")
    path = moved / "exports/plate/plate.json"
    sheet = json.loads(path.read_text())
    assert sheet["analytic"] is None and str(tmp_path) not in path.read_text()
    assert sheet["spec"]["source_sha256"] == hashlib.sha256(source.read_bytes()).hexdigest()
    assert dxf_region(path.with_suffix(".dxf")).area() * 1e-12 == pytest.approx(PLATE_AREA, rel=1e-5)
    assert fc.load(path) == fc.load(tmp_path / "plate.toml") and not list(fc.load(path).findings())

    document, space = new()
    plate(space)
    box(space, 32 + 8j, 34 + 12j)
    saved(document, moved)
    done = flexcad("build", path, "--out", moved / "exports")
    assert done.returncode == 0 and "source has changed" in " ".join(done.stdout.split())
    assert fc.load(path).volume == pytest.approx(2 * (PLATE_AREA - 8))


@pytest.mark.slow
@needs_fea
def test_a_shape_is_kept_beside_its_datasheet(tmp_path):
    ports = {"fixed": {"at": [-12, 1, 0]}, "tip": {"faces": ">X", "motion": "y"}}
    part = fc.Imported(
        source=bracket(), material="7075-T6", ports=ports, process={"tolerance": 0, "depth_tolerance": 0}
    )
    assert "arm_source.step" in fc.build(part, tmp_path, name="arm").files
    kept = (tmp_path / "arm/arm_source.step").read_bytes()
    again = fc.load(tmp_path / "arm/arm.json")
    assert again == part and "source-changed" not in rules(fc.build(again, tmp_path))
    assert (tmp_path / "arm/arm_source.step").read_bytes() == kept
    solid = cq.importers.importStep(str(tmp_path / "arm/arm.step")).val()
    assert solid.Center().toTuple() == pytest.approx(bracket().val().Center().toTuple())


@pytest.mark.parametrize("linked", [False, True])
def test_a_build_never_writes_over_its_source(source, tmp_path, linked):
    (folder := tmp_path / "part").mkdir()
    inside, data = source.rename(folder / "part.dxf"), source.parent / "link.dxf"
    data.symlink_to(inside)
    before = inside.read_bytes()
    with pytest.raises(fc.InputError, match="its own source"):
        fc.build(drawn(data if linked else inside), tmp_path, name="part")
    assert list(folder.iterdir()) == [inside] and inside.read_bytes() == before


@pytest.mark.slow
@needs_fea
@needs("gdstk")
def test_a_mask_is_held_by_its_anchors_and_written_again(tmp_path):
    import klayout.db as db

    document, space = new(13)
    space.add_lwpolyline([(0, -30), (60, -30), (60, -3), (360, -3), (360, 3), (60, 3), (60, 30), (0, 30)], close=True)
    ports = {"fixed": {"box": [[0, -1], ["60 um", 1]]}, "tip": {"at": ["360 um", 0], "motion": "y"}}
    keys = {"width": "75 um", "material": "silicon", "process": "silicon-on-glass", "ports": ports}
    report = fc.build(fc.Imported(source=saved(document, tmp_path), **keys), tmp_path, name="beam")
    assert report.ok
    (layout := db.Layout()).read(str(tmp_path / "beam/beam.gds"))
    areas = [db.Region(layout.top_cell().begin_shapes_rec(layout.layer(layer, 0))).area() / 1e6 for layer in (1, 2)]
    assert areas == pytest.approx([3600 + 1800, 3600])
    again = fc.Imported(
        source=tmp_path / "beam/beam.gds", layer=1, **keys | {"ports": ports | {"fixed": {"at": [0, 0]}}}
    )
    assert "a box on each anchor" in said(fc.build(again, tmp_path, name="again"), "anchor")


@pytest.mark.slow
def test_bad_input_gives_one_message_and_writes_nothing(source, tmp_path):
    source.write_bytes(source.read_bytes()[:5000])
    before = sorted(tmp_path.iterdir())
    for command in (["build", "plate.toml"], ["new", "--from", "part.dxf"]):
        done = flexcad(*command, cwd=tmp_path)
        assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1) and "cut short" in done.stderr
    assert sorted(tmp_path.iterdir()) == before


@pytest.mark.slow
def test_the_template_comes_with_its_drawing(tmp_path):
    assert flexcad("new", "imported", cwd=tmp_path).returncode == 0
    assert fc.load(tmp_path / "imported.toml").volume == pytest.approx(template("circular_hinge").volume)


@pytest.mark.slow
def test_new_writes_a_spec_that_loads_and_never_overwrites(source, tmp_path):
    name = source.rename(tmp_path / 'a "plate" #2.dxf').name
    assert flexcad("new", "--from", name, "--out", "start.toml", "--units", "in", cwd=tmp_path).returncode == 0
    text = (tmp_path / "start.toml").read_text()
    assert "at = [203.2, 254], 101.6 across" in text and min(Image.open(tmp_path / "start.png").size) > 1000
    assert fc.load(tmp_path / "start.toml").body.outline.area == pytest.approx(PLATE_AREA * 25.4**2)
    (tmp_path / "start.toml").unlink()
    assert flexcad("new", "--from", name, "--out", "start.toml", cwd=tmp_path).returncode == 2
    assert not (tmp_path / "start.toml").exists()


@pytest.mark.slow
@pytest.mark.parametrize("suffix", ["step", pytest.param("gds", marks=needs("gdstk"))])
def test_new_settles_what_the_file_leaves_open(suffix, tmp_path):
    assert flexcad("new", "--from", ROOT / f"exports/slider/slider.{suffix}", cwd=tmp_path).returncode == 0
    assert fc.load(tmp_path / "slider.toml").volume == pytest.approx(template("slider").volume)
