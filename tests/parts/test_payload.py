"""What a spec says of payloads, gravity, cases and actuators."""

import json
import math
import pickle

import cadquery as cq
import numpy as np
import pytest

import flexcad as fc
from flexcad.spec import to_toml
from tests.support import flexcad, hinge, rules

STACK = {"free_stroke": 0.03, "stiffness": 3e4, "along": "y"}


def body(**payload):
    """Its mass and inertia, in kg and mm."""
    (found,) = hinge(payload=payload).rigid_bodies
    return found.kilograms, 1e3 * np.array(found.inertia)


def test_a_cylinder_and_a_box_have_the_textbook_inertia():
    mass, inertia = body(shape={"cylinder": ["1 in", 6], "axis": "y"}, density="2.2 g/cm^3")
    assert mass == pytest.approx(2.2e-6 * math.pi * 12.7**2 * 6)
    across = mass * (3 * 12.7**2 + 6**2) / 12
    assert inertia == pytest.approx(np.diag([across, mass * 12.7**2 / 2, across]))
    mass, inertia = body(shape={"box": [10, 20, 30]}, material="6061")
    assert mass == pytest.approx(0.0162) and inertia == pytest.approx(0.0162 / 12 * np.diag([1300, 1000, 500]))
    assert body(shape={"box": [10, 20, 30]}, mass=12)[1] == pytest.approx(np.diag([1300, 1000, 500]))


def spec_with_a_file(folder, shape="mirror.step", more=""):
    path = folder / "mount.toml"
    path.write_text(f'{to_toml(hinge())}\n[[payload]]\nshape = "{shape}"\ndensity = 1000\n{more}')
    return path


def test_a_step_file_is_read_beside_its_spec_and_kept_in_the_datasheet(tmp_path):
    """Two cubes on a diagonal: each has m·a²/6 of its own, and they stand 10 from their centre along x and y."""
    cubes = cq.Workplane().pushPoints([(20, 0), (40, 20)]).box(10, 10, 10)
    cq.exporters.export(cubes, str(tmp_path / "mirror.step"))
    part = fc.load(spec_with_a_file(tmp_path))
    (found,) = part.rigid_bodies
    expected = 0.002 * (100 / 6 * np.eye(3) + 100 * np.array([[1, -1, 0], [-1, 1, 0], [0, 0, 2]]))
    assert found.kilograms == pytest.approx(0.002) and 1e3 * np.array(found.inertia) == pytest.approx(expected)
    report = fc.analyze(part)
    assert "at = [30, 10, 0]" in next(item.message for item in report.findings if item.rule == "payload-place")
    assert "payload-place" not in rules(fc.analyze(fc.load(spec_with_a_file(tmp_path, more="at = [9, 0, 0]"))))
    assert fc.load(part.to_spec()) == part == pickle.loads(pickle.dumps(part))
    (tmp_path / "mirror.step").unlink()
    assert tmp_path.name not in report.to_json()
    again = fc.load(json.loads(report.to_json()))
    assert again.rigid_bodies == part.rigid_bodies == fc.load(again.to_spec()).rigid_bodies


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("gone.step", "there is no file"),
        ("junk.step", "can't be read"),
        ("face.step", "no solid"),
        ("a.stl", "no STEP"),
    ],
)
def test_a_file_that_holds_no_body_is_refused(name, cause, tmp_path):
    (tmp_path / "junk.step").write_text("ISO-10303-21;\nHEADER;")
    cq.exporters.export(cq.Workplane().box(1, 1, 1).faces(">Z"), str(tmp_path / "face.step"))
    with pytest.raises(fc.InputError, match=rf"payload\[0\]\.shape: .*{cause}"):
        fc.load(spec_with_a_file(tmp_path, name))


@pytest.mark.parametrize(
    "spelt",
    ["-1 g", "-1g", "−1 G", "-1000 mg", "-9.80665 m/s^2", "-9.80665 m/s²", "-9806.65 mm/s2", "-386.0886 in/s^2"],
)
def test_gravity_in_any_unit(spelt):
    part = hinge(load={"gravity": [0, "0", spelt]})
    assert part.load_case(part.load).gravity == pytest.approx((0, 0, -9806.65))
    assert part.replace(load=part.load.replace(fx=1)).load.gravity == part.load.gravity


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"payload": [{"mass": 1, "port": "stage"}]}, r"payload\[0\]\.port: unknown moving port 'stage'"),
        ({"payload": [{"mass": 1, "port": "fixed"}]}, r"payload\[0\]\.port: .*moving"),
        ({"payload": [{"mass": 1}, {"mass": "-5 g"}]}, r"payload\[1\]\.mass: must be from 0"),
        ({"payload": [{"mass": "5 N"}]}, r"payload\[0\]\.mass: .*wrong kind"),
        ({"payload": [{}]}, r"payload\[0\]\.mass: is missing"),
        ({"payload": [{"mass": 1, "inertia": [1, 1, 3]}]}, r"payload\[0\]\.inertia: no body has"),
        ({"payload": [{"mass": 1, "inertia": [1, 1, -0.001]}]}, r"payload\[0\]\.inertia: no body has"),
        ({"payload": [{"mass": 1, "inertia": [1, 1, 1, 0.9, 0, 0]}]}, r"payload\[0\]\.inertia: no body has"),
        ({"payload": [{"mass": 1, "inertia": [1, 1]}]}, r"payload\[0\]\.inertia: give xx"),
        ({"payload": [{"mass": 0, "inertia": [1, 1, 1]}]}, r"payload\[0\]\.inertia: no body without mass"),
        ({"payload": [{"shape": {"box": [1, 2, 3]}}]}, r"payload\[0\]\.shape: has no mass"),
        ({"payload": [{"shape": {"box": [1, 2, 3]}, "mass": 1, "density": 1}]}, r"payload\[0\]\.density: can't stand"),
        ({"payload": [{"shape": {"box": [1, 2, 3], "cylinder": [1, 2]}, "mass": 1}]}, r"payload\[0\]\.shape: give"),
        ({"payload": [{"shape": {"box": [1, 2, 3]}, "mass": 1, "inertia": [1, 1, 1]}]}, r"inertia: follows from"),
        ({"payload": [{"mass": 1, "material": "TC4"}]}, r"payload\[0\]\.material: needs a shape"),
        ({"load": {"gravity": [0, 0, -9.81]}}, r"load\.gravity\[2\]: -9.81 needs a unit"),
        ({"load": {"gravity": [0, 0, "-1"]}}, r"load\.gravity\[2\]: '-1' needs a unit"),
        ({"load": {"gravity": [0, 0, "1 kg"]}}, r"load\.gravity\[2\]: .*wrong kind"),
        ({"load": {"gravity": "1 g"}}, r"load\.gravity: give x, y and z"),
        ({"cases": [{"name": "a", "gravity": [20, 0, 0]}]}, r"cases\[0\]\.gravity\[0\]: 20 needs a unit"),
        ({"cases": [{"name": "a b"}, {"name": "A_B"}]}, r"cases\[1\]\.name: two cases are named"),
        ({"cases": [{"gravity": [0, 0, 0]}]}, r"cases\[0\]\.name: is missing"),
        ({"cases": [{"name": "[load]"}]}, r"cases\[0\]\.name: "),
        ({"cases": [{"name": "a", "loads": {"tip": {"fx": 1}}}]}, r"cases\[0\]\.loads\.tip: unknown moving port"),
        ({"cases": [{"name": "a", "loads": {"fx": 1}}]}, r"cases\[0\]\.loads\.fx: must be a table"),
        ({"cases": [{"name": "a", "loads": {"moving": {}, "Moving": {}}}]}, r"cases\[0\]\.loads: names a port twice"),
        ({"actuators": [STACK | {"port": "input"}]}, r"actuators\[0\]\.port: unknown moving port"),
        ({"actuators": [STACK | {"preload": -1}]}, r"actuators\[0\]\.preload: must be from 0"),
        ({"actuators": [STACK | {"along": "rz"}]}, r"actuators\[0\]\.along: unknown direction"),
        ({"actuators": [STACK | {"along": None}]}, r"actuators\[0\]\.along: is missing"),
        ({"actuators": [STACK] * 9}, r"actuators: there are 9"),
    ],
)
def test_bad_input_is_refused_by_its_key(keys, message):
    with pytest.raises(fc.InputError, match=message):
        hinge(**keys)


def test_a_refusal_is_status_two_and_writes_nothing(tmp_path):
    (tmp_path / "bad.toml").write_text(f"{to_toml(hinge())}\n[[payload]]\nmass = -1\n")
    done = flexcad("build", "bad.toml", cwd=tmp_path)
    assert done.returncode == 2 and "payload[0].mass" in done.stderr and not (tmp_path / "exports").exists()


def test_a_density_in_the_wrong_unit_is_a_finding():
    assert "suspect-unit" in rules(fc.analyze(hinge(payload={"shape": {"box": [9, 9, 9]}, "density": 2.2})))


@pytest.mark.parametrize(
    ("payload", "found"),
    [
        ({"mass": "10 g", "at": (15, 0, 0)}, set()),
        ({"mass": "10 g"}, {"payload-place"}),
        ({"mass": 10, "at": (15, 0, 0)}, {"suspect-unit"}),
        ({"mass": "10 g", "at": ("15 m", 0, 0)}, {"suspect-unit"}),
    ],
)
def test_a_payload_that_is_surely_a_slip_is_a_finding(payload, found):
    assert rules(fc.analyze(hinge(payload=payload)), "warning") == found
