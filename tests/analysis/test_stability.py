"""What a datasheet says of buckling, of paths that fail, and of what the finite elements checked."""

import json
import math

import numpy as np
import pypdf
import pytest

import flexcad as fc
from flexcad.fea.job import FeaError, Job
from flexcad.geometry.axes import Axis
from flexcad.geometry.ports import MOVING, Freedom
from flexcad.mechanics.engine import Engine
from flexcad.mechanics.equilibrium import Loading
from flexcad.mechanics.load_case import LoadCase
from tests.support import STEEL, fault, flexcad, frame, hinge, needs_fea, released, rules, template

X, Y, RZ = (Freedom(MOVING, axis) for axis in Axis.Z.in_plane)
STAGE = fc.Parallelogram(leaf_length=100, thickness=0.5, spacing=60, width=5, material=STEEL)
EULER = 2 * math.pi**2 * 200e3 * 5 * 0.5**3 / 12 / 100**2  # of two guided leaves
STRIP = fc.LeafHinge(thickness=1, length=60, width=2, block_length=2, block_height=3, material=STEEL, safety_factor=5)


def message(report, rule):
    return next(finding.message for finding in report.findings if finding.rule == rule)


def test_a_load_past_buckling_names_the_load_that_held_and_draws_the_mode(tmp_path):
    report = fc.build(fault("leaf_buckles_sideways"), tmp_path, name="leaf", fea=False)
    assert not report.ok and "fz = 9.7" in message(report, "stability") and "along y" in message(report, "stability")
    shape = report.buckled.shape.displacement[0]
    assert abs(shape[:, 1]).max() > 5 * abs(shape[:, 2]).max()
    pages = [
        page
        for page in pypdf.PdfReader(tmp_path / "leaf" / "leaf.pdf").pages
        if "How it buckles" in page.extract_text()
    ]
    assert len(pages) == 1 and pages[0].images and "How it buckles" in report._repr_html_()


@pytest.mark.parametrize("fea", [False, pytest.param(True, marks=needs_fea)], ids=["engine", "fea"])
def test_each_case_has_its_own_factor_and_a_pull_has_none(fea):
    cases = [
        {"name": name, "loads": {"moving": {"fx": share * EULER, "at": (65, 0, 0)}}}
        for name, share in (("push", -0.25), ("pull", 1))
    ]
    weighed = {"name": "weight", "gravity": [f"{-0.5 * EULER / 9.80665} g", 0, 0]}
    report = fc.analyze(STAGE.replace(cases=[*cases, weighed], payload={"mass": "1000 g"}), fea=fea)
    found = (report.fea if fea else report).cases
    assert found["push"].buckling_factor == pytest.approx(4, rel=0.03) and found["pull"].buckling_factor is None
    assert found["weight"].buckling_factor == pytest.approx(2 / (1 + report.mass / 2), rel=0.03)


@pytest.mark.parametrize("fea", [False, pytest.param(True, marks=needs_fea)], ids=["engine", "fea"])
def test_what_is_prescribed_braces_the_part(fea):
    # Held from swaying, the leaves buckle between their ends, at four times the load.
    report = fc.analyze(STAGE.replace(load={"fx": -EULER, "uy": 0}), fea=fea)
    assert (report.fea if fea else report).buckling_factor == pytest.approx(4, rel=0.03)


def test_a_strip_that_only_bends_far_is_not_failed_by_linear_buckling():
    bent = STRIP.replace(width=1.2, thickness=1, material=STEEL | {"yield_strength": 1e5}, safety_factor=1.5)
    report = fc.analyze(bent.replace(load={"fy": 8 * 200e3 * 0.1 / 60**2, "at": (30, 0, 0)}))
    assert report.ok and report.buckling_factor < 1 and "stays stable" in message(report, "buckling")


@pytest.mark.slow
def test_a_shallow_arch_snaps_before_linear_theory_buckles_it():
    chevron = fault("chevron_snaps")
    switching = fc.analyze(chevron).switching_force
    report = fc.analyze(chevron.replace(load={"fy": -switching / 1.2}))
    assert report.buckling_factor == pytest.approx(1.2, rel=0.02) and "buckling" in rules(report, "warning")


@pytest.mark.parametrize("times", [1.02, 1.5, 3, 5, 7, 10, 30])
def test_no_force_jumps_a_snap_unawares(times):
    toggle, guides = Engine(frame([-100 + 0j, 1.6j, 100 + 0j], port=1, clamped=(0, 2))), {X: 0.0, RZ: 0.0}
    forces = -toggle.follow(LoadCase(motions=guides | {Y: -2.0}), 100).applied[Y]
    limit = forces[np.flatnonzero(np.diff(forces) < 0)[0]]
    path = toggle.follow(LoadCase({Y: -times * limit}, guides), 1)
    assert not path.complete and times * path.stable_to == pytest.approx(1, rel=0.005)


def test_a_fold_past_flat_is_an_error():
    assert "folded flat" in message(fc.analyze(template("x_hinge", thickness=0.05, load={"ry": 200})), "contact")


def test_a_path_that_does_not_converge_is_a_finding(monkeypatch):
    correction = Loading.correction

    def stalling(self, share, pose, geometric=1.0):
        change = correction(self, share, pose, geometric)
        return change * np.nan if share > 0.4 else change

    monkeypatch.setattr(Loading, "correction", stalling)
    report = fc.analyze(hinge(load={"mz": 30}))
    assert "convergence" in rules(report, "error") and "stability" not in rules(report)
    assert report.deflection is None and report.margin is None and report.load_held == pytest.approx(0.4, rel=1e-3)


@pytest.mark.parametrize("load", [{"mz": 1e12}, {"fx": -1e9, "fy": 1e9, "fz": 1e9}, {"rx": 360}, {"uy": 1e4}])
def test_an_absurd_load_ends_in_an_error(load):
    assert not fc.analyze(hinge(load=load)).ok


WIDE = fc.LeafHinge(thickness=0.08, length=10, width=10, block_length=2, block_height=2, material=STEEL)
GUIDED = {"uy": 0, "rx": 0, "rz": 0}


@needs_fea
@pytest.mark.parametrize(
    ("forces", "within"), [({"fx": 100, "fz": 200}, 0.05), ({"fx": 40, "my": 200}, 0.07)], ids=["shear", "edge"]
)
def test_a_wide_leaf_wrinkles_as_in_the_finite_elements(forces, within):
    """As a beam it would bear a quarter more in shear, and half as much again along its edge."""
    report = fc.analyze(WIDE.replace(load=forces | GUIDED), fea=True)
    assert report.buckling_factor == pytest.approx(report.fea.buckling_factor, rel=within)


@pytest.mark.slow
@needs_fea
def test_the_finite_elements_fail_a_part_whose_buckling_the_engine_misses(monkeypatch):
    monkeypatch.setattr("flexcad.mechanics.beam_buckling.curls", lambda *_: [])
    part = WIDE.replace(width=20, load={"fx": 400, "fz": 800} | GUIDED)
    report = fc.analyze(part, fea=True)
    assert report.buckling_factor > 1.5 and report.fea.buckling_factor < 1 and report.fea.buckled
    assert message(report, "buckling").startswith("By finite elements") and not report.ok
    size = {"vary": {"thickness": [0.08, 0.3]}, "minimize": "mass"}
    assert fc.size(part.replace(size=size)).fea.buckling_factor >= 1.5


@pytest.mark.slow
def test_sizing_keeps_the_safety_factor_to_buckling():
    sizing = fc.size(fault("sized_stage_buckles"), fea=False)
    assert sizing.ok and "the buckling rule" in sizing.binding
    assert fc.analyze(sizing.part).buckling_factor == pytest.approx(1.5, rel=0.02)


@pytest.mark.slow
def test_sizing_can_require_a_support_stiffness_over_the_travel():
    size = {"vary": {"width": [4, 30]}, "require": ["least_stiffness_z >= 300"], "minimize": "mass"}
    report = fc.analyze(fc.size(template("parallelogram", size=size), fea=False).part)
    assert report.least_stiffness_z == pytest.approx(300, rel=0.02) and report.stiffness_z > 1.2 * 300


def test_a_short_travel_is_interpolated_to_what_each_point_would_give(monkeypatch):
    quick = fc.analyze(template("lever_amplifier"))
    monkeypatch.setattr("flexcad.analysis.travel._SHORT", 0)
    full = fc.analyze(template("lever_amplifier"))
    for ours, theirs in ((quick.curves, full.curves), (quick.support_curves, full.support_curves)):
        for name, series in theirs.items():
            assert ours[name].values == pytest.approx(series.values, abs=5e-4 * abs(series.values).max()), name


@needs_fea
def test_the_datasheet_says_what_was_checked_and_names_the_flag():
    small = fc.analyze(hinge(load={"fz": 1}), fea=True)
    assert small.fea.checked == ["stiffness", "stress", "modes", "buckling"] and "--nonlinear" not in str(small)
    far = fc.analyze(STRIP.replace(safety_factor=1), fea=True)
    assert far.to_dict()["fea"]["checked"] == ["stiffness", "stress", "modes"]
    assert "--nonlinear" in message(far, "linear-check") and "too large for a linear check" in str(far)


@pytest.mark.slow
@needs_fea
def test_the_flag_shows_progress_and_follows_the_load_and_the_travel(tmp_path):
    elastica = {"fy": 2 * 200e3 * 2 * 0.5**3 / 12 / 60**2, "at": (30, 0, 0)}
    strip = STRIP.replace(thickness=0.5, load=elastica, material=STEEL | {"poisson_ratio": 0, "yield_strength": 9e3})
    (tmp_path / "strip.json").write_text(fc.analyze(strip).to_json())
    done = flexcad("analyze", tmp_path / "strip.json", "--nonlinear", "--json")
    sheet = json.loads(done.stdout)
    assert "% of the way" in done.stderr and "linear-check" not in {each["rule"] for each in sheet["findings"]}
    # Mattiasson's table, with the little that the roots add.
    assert sheet["fea"]["deflection"][:2] == pytest.approx([-0.16064 * 60, 0.49346 * 60], rel=0.02)
    assert sheet["fea"]["checked"][-2:] == ["the loads at large deflection", "the travel at large deflection"]
    for name in ("centre_shift", "travel_load", "least_stiffness_z", "nonlinear_travel"):
        assert sheet["fea"]["results"][name]["value"] == pytest.approx(
            sheet["analytic"]["results"][name]["value"], rel=0.08
        )


@pytest.mark.slow
@needs_fea
def test_a_small_load_at_large_deflection_is_the_linear_one_with_a_seated_stack():
    stack = {"free_stroke": "0.02 um", "stiffness": "41 N/um"}
    bridge = released("bridge_amplifier", actuator=stack, width=3, load={"gravity": ["0.1 g"] * 3})
    linear, large = (fc.analyze(bridge, fea=fea).fea for fea in (True, "nonlinear"))
    assert bridge.seats and "the loads at large deflection" in large.checked
    for name in ("loaded_stroke", "load_stress", "sag"):
        assert large.find(name).value == pytest.approx(linear.find(name).value, rel=5e-3), name


@needs_fea
def test_a_question_that_goes_unanswered_leaves_the_linear_check(monkeypatch):
    def late(*_):
        raise FeaError("the worker passed its time limit of 1 s")

    monkeypatch.setattr(Job, "ask", late)
    report = fc.analyze(hinge(load={"fz": 1}), fea="nonlinear")
    assert "time limit" in message(report, "fea-unfinished") and report.fea.checked == ["stiffness", "stress", "modes"]
    assert "buckling_factor" not in report.fea.results and report.fea.margin == pytest.approx(report.margin, rel=0.2)


def test_what_the_finite_elements_are_asked_for_is_checked(tmp_path):
    with pytest.raises(fc.InputError, match="nonlinear"):
        fc.analyze(hinge(), fea="non-linear")
    with pytest.raises(fc.InputError, match="linear"):
        fc.sweep(hinge(), {"width": [5]}, fea="nonlinear")
    (tmp_path / "pivot.json").write_text(fc.analyze(hinge()).to_json())
    done = flexcad("build", "pivot.json", "--nonlinear", "--no-fea", cwd=tmp_path)
    assert done.returncode == 2 and "--no-fea" in done.stderr
