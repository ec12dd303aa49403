import math
import re

import numpy as np
import pytest

import flexcad as fc
from flexcad.spec import templates
from tests.support import flexcad, hinge, needs_fea, template

BOUNDS = {"thickness": [0.1, 1.0], "radius": [1, 8]}

RESONATOR = {"vary": {"beam_length": ["200 um", "600 um"]}}


def sized(fea=False, **size):
    return fc.size(hinge(size={"vary": BOUNDS} | size), fea=fea)


@pytest.mark.parametrize(("stiffness", "travel"), [(10, 1), (10, 1.5), (3, 2.5)])
def test_the_optimum_matches_a_fine_grid(stiffness, travel):
    found = sized(require=[f"rotational_stiffness >= {stiffness} N*m/rad", f"travel >= {travel}°"], minimize="mass")
    axes = {key: np.geomspace(*bounds, 200) for key, bounds in BOUNDS.items()}
    for _ in range(2):  # the whole range, then ten times finer around its best
        grid = fc.sweep(hinge(), axes)
        meets = (grid.rotational_stiffness >= 1e3 * stiffness) & (grid.travel >= math.radians(travel))
        best = np.unravel_index(np.where(meets, grid.mass, np.inf).argmin(), meets.shape)
        axes = {
            key: np.clip(axes[key][index] * np.geomspace(0.9, 1.1, 200), *BOUNDS[key]) for key, index in zip(axes, best)
        }
    report = fc.analyze(found.part)
    assert found.ok and report.rotational_stiffness >= 1e3 * stiffness and report.travel >= math.radians(travel)
    assert report.mass == pytest.approx(grid.mass[meets].min(), rel=0.01)
    assert all(round(size, 3) == size for size in (found.part.thickness, found.part.radius))


def test_a_process_rule_binds():
    found = sized(vary={"thickness": [0.02, 1]}, maximize="travel")
    assert found.part.thickness == 0.1 and found.binding == ["the thin-web rule"]


def test_choices_vary_too():
    found = sized(
        vary={"material": ["6061-T6", "TC4", "65Mn"], "part": ["circular_hinge", "filleted_hinge"]}, maximize="travel"
    )
    assert (found.part.material.name, type(found.part)) == (
        "Ti-6Al-4V",
        fc.FilletedHinge,
    )  # the most strength for its modulus


def test_an_equality_is_met_within_1_percent():
    assert fc.analyze(sized(require=["rotational_stiffness == 5000"]).part).rotational_stiffness == pytest.approx(
        5000, rel=0.01
    )


def test_conflicting_requirements_are_named_with_the_nearest_design(tmp_path):
    spec = templates()["sized_hinge"].read_text().replace('"travel >= 1.5 deg"', '"travel >= 6 deg", "mass <= 1 kg"')
    (tmp_path / "hard.toml").write_text(spec)
    done = flexcad("size", "hard.toml", "--out", "best.toml", cwd=tmp_path)
    conflict = next(line for line in done.stdout.splitlines() if line.startswith("In conflict"))
    assert done.returncode == 1 and not (tmp_path / "best.toml").exists()
    assert (
        "travel" in conflict
        and "rotational_stiffness" in conflict
        and "mass" not in conflict
        and "missed, with" in done.stdout
    )


@pytest.mark.parametrize(
    ("size", "message"),
    [
        ({"require": ["stifness >= 1"]}, "unknown result 'stifness'"),
        ({"require": ["travel >= 1 mm"]}, "wrong kind of unit"),
        ({"require": ["__import__('os').system('true') >= 1"]}, "can't read"),
        ({"vary": {"thickness": [1, 0.1]}}, "reversed"),
        ({"vary": {"thicknes": [0.1, 1]}}, "did you mean 'thickness'"),
        ({"vary": {"material": ["TC4", "unobtainium"]}}, "unknown material"),
        ({"vary": {"block_height": [0.1, 0.2]}}, "no part exists"),
        ({"minimize": "cost"}, "unknown result"),
    ],
)
def test_refusals(size, message):
    with pytest.raises(fc.InputError, match=message):
        sized(**size)


@pytest.mark.slow
def test_the_design_bears_its_load():
    size = {"vary": {"thickness": [0.1, 1.5]}, "minimize": "rotational_stiffness"}
    found = fc.size(hinge(load={"fx": -150, "fy": 2, "at": (12, 0, 0)}, size=size), fea=False)
    report = fc.analyze(found.part)
    assert found.ok and {each.rule for each in report.findings if each.level != "note"} == {"loaded-frequency"}
    assert 1.5 <= report.margin < 1.55 or "the buckling rule" in found.binding


def test_a_repeated_number_makes_two_numbers_choices():
    found = sized(vary={"width": [6, 10, 10]}, require=["rotational_stiffness >= 1.9 N*m/rad"], minimize="mass")
    assert found.part.width in (6, 10)


@needs_fea
def test_a_design_is_corrected_until_it_holds_under_fea(monkeypatch):
    half = fc.CircularHinge.half
    monkeypatch.setattr(
        fc.CircularHinge, "half", lambda part: half(part.replace(width=1.1 * part.width))
    )  # 10% too stiff
    found = sized(True, require=["rotational_stiffness >= 10 N*m/rad"], minimize="mass")
    assert found.ok and 1e4 <= found.fea.rotational_stiffness < 1.03e4


@pytest.mark.slow
@needs_fea
@pytest.mark.parametrize(
    ("name", "least"),
    [
        ("sized_hinge", {"rotational_stiffness": 1e4, "travel": math.radians(1.5)}),
        ("sized_amplifier", {"output_stiffness": 450, "installed_frequency": 400}),
        ("sized_cylinder", {"travel": math.radians(2.3), "axial_stiffness": 1.6e4}),
    ],
)
def test_each_sized_template_meets_its_requirements_under_fea(tmp_path, name, least):
    from flexcad.design.sized_spec import write_sized

    found = fc.size(template(name))
    assert found.ok and all(getattr(found.fea, result) >= bound for result, bound in least.items())
    write_sized(found, tmp_path / "sized.toml")
    assert fc.load(tmp_path / "sized.toml") == found.part and fc.analyze(found.part).ok


@pytest.mark.slow
@pytest.mark.parametrize("least_radius", [0, 0.3])
def test_the_search_follows_a_curved_limit_to_the_grids_optimum(least_radius):
    vary = {"corner_radius": [least_radius, 0.8], "thickness": [0.3, 1.5]}
    size = {"vary": vary, "require": ["travel >= 25 deg"], "maximize": "rotational_stiffness"}
    found = fc.analyze(fc.size(template("x_hinge", size=size), fea=False).part)
    grid = fc.sweep(template("x_hinge"), {"corner_radius": "0.2:0.8:4", "thickness": "0.3:1.5:25"})
    assert found.rotational_stiffness >= grid.rotational_stiffness[grid.travel >= math.radians(25)].max()


@pytest.mark.slow
def test_release_holes_count_toward_the_release_rule():
    size = {"vary": {"thickness": ["6 um", "8 um"]}, "maximize": "stiffness"}
    part = template("slider", width="25 um", load=None, process={"name": "soi", "release_holes": True}, size=size)
    assert fc.size(part, fea=False).ok


@pytest.mark.slow
def test_a_sized_spec_that_was_edited_is_replaced_only_by_sizing_it(tmp_path):
    def size(spec):
        return flexcad("size", spec, "--out", "best.toml", "--no-fea", cwd=tmp_path)

    assert size(templates()["sized_hinge"]).returncode == size(templates()["sized_hinge"]).returncode == 0
    best = tmp_path / "best.toml"
    best.write_text(edited := best.read_text("utf-8") + "# mine\n", "utf-8")
    assert "has been edited" in size(templates()["sized_hinge"]).stderr and best.read_text("utf-8") == edited
    assert size("best.toml").returncode == 0


def test_the_nearest_design_can_still_be_cut():
    found = sized(vary={"thickness": [0.02, 1]}, require=["travel >= 5 deg"])
    assert found.part.thickness == 0.1 and found.conflicts == ["travel >= 5 deg", "the thin-web rule"]


def test_a_hard_stop_is_named_where_it_ends_the_travel():
    size = {"vary": {"leaf_thickness": [0.5, 0.6]}, "require": ["travel >= 4 deg"]}
    assert "vary slot_width" in str(fc.size(template("cross_spring_cylinder", corner_radius=0.5, size=size), fea=False))


def test_an_equality_is_aimed_at_and_not_only_met():
    found = fc.size(template("folded_beam_suspension"), **RESONATOR, require=["first_frequency == 10 kHz"], fea=False)
    assert fc.analyze(found.part).first_frequency == pytest.approx(10e3, rel=1.1e-3)


def test_an_equality_that_no_round_size_meets_closely_still_holds_within_1_percent():
    stiffness = 1.006 * fc.analyze(template("circular_hinge", width=8)).rotational_stiffness
    found = fc.size(
        template("circular_hinge"),
        vary={"width": [6, 8, 10]},
        require=[f"rotational_stiffness == {stiffness}"],
        fea=False,
    )
    assert found.ok and found.part.width == 8


@needs_fea
def test_a_window_that_is_narrower_than_the_solvers_differ_says_so():
    part = template("circular_hinge")
    require = [f"peak_stress_per_degree {bound}" for bound in (">= 250", "<= 250.25")]
    found = fc.size(part, vary={"width": [5, 20], "radius": [2, 6]}, require=require)
    assert not found.ok and "Both solvers must meet each bound" in found.summary


def test_a_sized_spec_is_the_authors_text_with_the_new_values(tmp_path):
    text = templates()["folded_beam_suspension"].read_text("utf-8")
    text += '[size]\nvary = { beam_length = ["200 um", "600 um"] }\nrequire = ["first_frequency == 10 kHz"]\n'
    (tmp_path / "mine.toml").write_text(text, "utf-8")
    for source in ("mine.toml", "sized.toml"):
        assert flexcad("size", source, "--out", "sized.toml", "--no-fea", cwd=tmp_path).returncode == 0
        summary, _, spec = (tmp_path / "sized.toml").read_text("utf-8").partition("\n\n")
        length = float(re.search(r"beam_length = (\S+) mm", summary)[1])
        assert spec == text.replace('beam_length = "300 um"', f'beam_length = "{1000 * length:g} um"')
