"""Named load cases, on the datasheet and in sizing and sweeps."""

import json

import numpy as np
import pypdf
import pytest

import flexcad as fc
from flexcad.spec import to_toml
from tests.support import fault, hinge, needs_fea, rules, template

PAYLOAD = {"mass": "20 g", "at": (25, 0, 4)}
CASES = [
    {"name": "Lift Off", "gravity": [0, "20 g", 0]},
    {"name": "push", "loads": {"moving": {"fy": 1, "at": (9, 0, 0)}}},
    {"name": "parked"},
]


def mount(**changes):
    return hinge(**{"thickness": 0.5, "payload": PAYLOAD, "cases": CASES} | changes)


def test_a_case_is_solved_by_itself_as_a_load_is():
    report = fc.analyze(mount(load={"fz": 30}))
    for name, load in (("Lift Off", {"gravity": [0, "20 g", 0]}), ("push", CASES[1]["loads"]["moving"])):
        alone = fc.analyze(mount(cases=[], load=load))
        assert report.cases[name].deflection["moving"] == pytest.approx(alone.deflection)
        assert report.cases[name].results == {key: alone.results[key] for key in report.cases[name].results}
    assert report.cases["push"].tilt == pytest.approx(9 / report.rotational_stiffness, rel=0.001)
    assert report.cases["parked"].sag == 0 and report.cases["parked"].margin is None
    assert report.governing_case == "Lift Off" and report.least_margin == report.cases["Lift Off"].margin


def test_a_payloads_weight_is_a_force_at_its_centre():
    light = {"name": "TC4", "density": 1e-6}
    weight, force = (
        {"gravity": ["3 g", "-20 g", "5 g"]},
        dict(zip(("fx", "fy", "fz"), 0.02 * 9.80665 * np.array([3, -20, 5]))),
    )
    one, other = (fc.analyze(mount(material=light, load=load | {"at": PAYLOAD["at"]})) for load in (weight, force))
    assert one.deflection == pytest.approx(other.deflection, rel=1e-3)
    assert one.load_stress == pytest.approx(other.load_stress, rel=1e-3)


@pytest.mark.parametrize("fea", [False, pytest.param(True, marks=needs_fea)])
def test_loads_on_several_ports_at_once(fea):
    loads = {"output": {"fx": 0.3, "mz": 2}, "INPUT": {"uy": 0.002}}
    report = fc.analyze(template("lever_amplifier", actuator=None, cases=[{"name": "both", "loads": loads}]), fea=fea)
    column = report.fea or report
    applied = np.zeros(12)
    applied[[1, 6, 11]] = column.cases["both"].reaction_fy, 0.3, 2
    moved = np.concatenate(list(column.cases["both"].deflection.values()))
    assert moved[1] == pytest.approx(0.002) and moved == pytest.approx(column.compliance @ applied, rel=0.01, abs=1e-12)


def test_a_motion_that_is_prescribed_on_another_port_gives_its_force():
    report = fc.analyze(fault("two_inputs", cases=[{"name": "step", "loads": {"b": {"ux": 0.01}}}]))
    assert report.cases["step"].b_reaction_fx == pytest.approx(0.01 * report.b_stiffness, rel=1e-3)


def test_a_case_that_breaks_the_part_is_an_error_that_names_it():
    crash, topple = {"name": "crash", "gravity": [0, "90 g", 0]}, {"name": "topple", "gravity": ["-9000 g", 0, 0]}
    report = fc.analyze(mount(cases=[*CASES, crash, topple]))
    errors = {finding.rule: finding.message for finding in report.findings if finding.level == "error"}
    assert "In case 'topple'" in errors["stability"] and not report.ok
    assert any(item.rule == "yield" and item.message.startswith("In case 'crash'") for item in report.findings)
    assert report.governing_case == "topple" and report.least_margin is None


def test_the_datasheet_shows_each_case_and_which_governs(tmp_path):
    odd = {"name": "<b>#x$ *_é_*", "gravity": [0, 0, "1 g"]}
    stack = {"free_stroke": 0.02, "stiffness": 50, "along": "-y", "at": (9, 3, 0), "preload": 1}
    part = mount(cases=[*CASES, odd], actuators=[stack])
    report = fc.build(part, tmp_path, name="mount", fea=False)
    first, *rest = (
        " ".join(page.extract_text().split()) for page in pypdf.PdfReader(tmp_path / "mount/mount.pdf").pages
    )
    for shown in ("Key figures", "centre shift", "installed frequency", "Governing case", "Findings", "unverified"):
        assert shown in first
    assert "Compliance" not in first and report.governing_case in first.partition("Governing case")[2]
    for shown in ("Compliance", "(governs)", "parked", odd["name"], "Frequency response", "1: ", "3: "):
        assert shown in " ".join(rest)
    assert odd["name"] in str(report) and "<b>#x" not in report._repr_html_()
    sheet = json.loads((tmp_path / "mount/mount.json").read_text())
    assert len(sheet["analytic"]["cases"]["push"]["deflection"]["moving"]) == 6
    assert fc.load(tmp_path / "mount/mount.json") == part == fc.load(fc.spec.parse(to_toml(part)))


@pytest.mark.parametrize("name", ["cases.lift_off.sag", "Lift Off.sag", "cases.Lift Off.results.sag"])
def test_a_requirement_can_name_a_cases_result(name):
    goal = {"vary": {"thickness": [0.3, 2]}, "require": [f"{name} <= 40 um"], "minimize": "rotational_stiffness"}
    sizing = fc.size(mount(size=goal), fea=False)
    assert sizing.ok and fc.analyze(sizing.part).cases["Lift Off"].sag == pytest.approx(0.0396, rel=0.011)


@pytest.mark.parametrize("fea", [False, pytest.param(True, marks=needs_fea)])
def test_a_design_keeps_its_margin_in_every_case(fea):
    sizing = fc.size(mount(size={"vary": {"thickness": [0.1, 2]}, "maximize": "travel"}), fea=fea)
    report = fc.analyze(sizing.part, fea=fea)
    assert sizing.ok and sizing.binding == ["the yield rule in case 'Lift Off'"] and "yield" not in rules(report)
    assert 1.5 <= min(report.least_margin, (report.fea or report).least_margin) < 1.55


def test_a_stage_is_sized_for_its_payload():
    goal = {"vary": {"thickness": [0.3, 3]}, "require": ["first_frequency >= 100 Hz"], "maximize": "travel"}
    sizing = fc.size(template("parallelogram", load=None, payload={"mass": "1 kg"}, size=goal), fea=False)
    assert fc.analyze(sizing.part).stiffness == pytest.approx(1e-3 * (2 * np.pi * 100) ** 2, rel=0.04)


def test_a_sweep_varies_payloads_and_cases():
    vary = {"payload.0.mass": "10 g,30 g", "cases.push.loads.moving.fy": [1, 2]}
    swept = fc.sweep(mount(), vary, results=["first_frequency", "cases.push.load_stress"])
    stress, frequency = swept.results["cases.push.load_stress"], swept.first_frequency
    assert stress[:, 1] == pytest.approx(2 * stress[:, 0], rel=0.001)
    # Dunkerley's sum is exact for a rigid pendulum.
    per_kilogram = np.diff((2 * np.pi * frequency[:, 0]) ** -2.0) / 0.02
    assert per_kilogram == pytest.approx(1e-3 * 25**2 / swept.rotational_stiffness[0, 0], rel=0.01)
    shocks = fc.sweep(mount(), {"cases.0.gravity.1": "1 g,2 g"}, results=["lift_off.sag"]).results["lift_off.sag"]
    assert shocks[1] == pytest.approx(2 * shocks[0], rel=0.001)


@needs_fea
def test_a_sweep_by_finite_elements_has_the_cases():
    swept = fc.sweep(mount(), {"width": [10]}, results=["cases.push.margin"], fea=True, accuracy=0.001)
    assert swept.results["fea_cases.push.margin"] == pytest.approx(swept.results["cases.push.margin"], rel=0.03)


def test_an_unknown_case_or_a_missing_load_is_named():
    with pytest.raises(fc.InputError, match=r"did you mean 'cases\.push\.margin'"):
        fc.sweep(mount(), {"width": [10]}, results=["cases.posh.margin"])
    with pytest.raises(fc.InputError, match=r"ask for cases\.Lift Off\.margin"):
        fc.sweep(mount(), {"width": [10]}, results=["margin"])


def test_signs_tell_cases_apart():
    cases = [{"name": name, "gravity": [0, f"{size} g", 0]} for name, size in (("+y", 1), ("-y", -2), ("y", 3))]
    names = [f"cases.{name}.sag" for name in ("+y", "minus_y", "y")]
    swept = fc.sweep(mount(cases=cases), {"cases.-y.gravity.1": "-4 g:-2 g:2"}, results=names)
    sags = np.array([swept.results[name] for name in names])
    assert sags / sags[0] == pytest.approx(np.array([[1, 1], [4, 2], [3, 3]]), rel=0.002)


def test_a_sweep_of_a_payload_gives_a_result_that_it_changes():
    assert np.diff(fc.sweep(mount(), {"payload.0.mass": [0.01, 0.02]}).first_frequency) < 0


def test_a_missing_density_hides_no_other_fault():
    part = hinge(material={"name": "TC4", "density": None}, load={"mz": 500, "gravity": [0, 0, "-1 g"]})
    assert "yield" in rules(fc.analyze(part), "error")
    with pytest.raises(fc.InputError, match=r"material\.density"):
        fc.size(part.replace(size={"vary": {"thickness": [0.1, 1]}}))
