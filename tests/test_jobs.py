"""The manual's four jobs are short, and what they build meets their requirements by finite elements."""

import json
import math

import pytest

import flexcad as fc
from tests.etching import faults, read_masks
from tests.pages import JOBS, blocks, run_page
from tests.support import dxf_region, needs, needs_fea

TUTORIAL, EXAMPLES = JOBS


@pytest.mark.parametrize(("page", "count"), [(TUTORIAL, 2), (EXAMPLES, 3)], ids=lambda each: getattr(each, "stem", ""))
def test_each_spec_or_script_has_at_most_25_lines(page, count):
    lengths = [code.count("\n") for language, code in blocks(page) if language in ("toml", "python")]
    assert len(lengths) == count and max(lengths) <= 25


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    run_page(EXAMPLES, folder := tmp_path_factory.mktemp("examples"))
    return folder


def datasheet(folder, name, warnings=()):
    """With the values of the finite elements' results."""
    sheet = json.loads((folder / "exports" / name / f"{name}.json").read_text())
    assert [each["rule"] for each in sheet["findings"] if each["level"] != "note"] == list(warnings)
    return sheet, values(sheet["fea"])


def values(column):
    return {name: result["value"] for name, result in column["results"].items()}


@pytest.mark.slow
@needs_fea
def test_the_xy_stage(tmp_path):
    run_page(TUTORIAL, tmp_path)
    sheet, found = datasheet(tmp_path, "xy50")
    assert (sheet["material"]["name"], sheet["spec"]["process"], found["payload_mass"]) == ("7075-T6", "wire-edm", 0.1)
    assert min(found["x_input_stroke"], found["y_input_stroke"]) >= 0.050 and found["fatigue_margin"] >= 1.5
    softest = sheet["tolerances"]["input_stiffness"]["low"] / values(sheet["analytic"])["input_stiffness"]
    assert min(found["first_frequency"], found["installed_frequency"]) * math.sqrt(softest) > 500


@pytest.mark.slow
@needs_fea
def test_the_mirror_mount(examples):
    sheet, found = datasheet(examples, "mount")
    shock = values(sheet["fea"]["cases"]["shock"])
    assert sheet["spec"]["axes"] == 2 and sheet["spec"]["cases"][0]["gravity"] == "20 g"
    # The page says that it has room for twice the shock.
    assert min(shock["margin"], shock["buckling_factor"]) > 2 * 1.5 and 2 * shock["tilt"] < found["stop_angle"]
    shown = shock["margin"], shock["buckling_factor"], math.degrees(shock["tilt"]), found["first_frequency"]
    assert shown == pytest.approx((5.2, 73, 0.7, 79), rel=0.03)


@pytest.mark.slow
@needs_fea
@needs("gdstk")
def test_the_resonator(examples):
    sheet, found = datasheet(examples, "res10k")
    assert found["first_frequency"] == pytest.approx(10e3, rel=1e-3) and sheet["fea"]["modes"][0]["kind"] == "along y"
    band = sheet["tolerances"]["first_frequency"]
    assert (sheet["size"][2], band["low"], band["high"]) == pytest.approx((0.025, 8800, 11300), rel=0.01)
    process = fc.load(sheet).process
    assert not faults(read_masks(examples / "exports/res10k/res10k.gds", process), process)


@pytest.mark.slow
@needs_fea
def test_the_fold(examples):
    sheet, found = datasheet(examples, "fold", ["fea-only"])
    assert "the loads at large deflection" in sheet["fea"]["checked"] and found["tilt"] == pytest.approx(math.pi / 2)
    assert found["margin"] >= 1.5 and found["buckling_factor"] >= 1.5
    shown = found["margin"], found["reaction_my"], found["fatigue_margin"]
    assert shown == pytest.approx((1.9, 22, 0.8), rel=0.06)
    (cut,) = dxf_region(examples / "exports/fold/fold.dxf", unit=1e-4).merged().each()
    assert (cut.bbox().width(), cut.bbox().height(), cut.holes()) == (1_200_000, 800_000, 5)
    assert cut.area() * 1e-8 * 0.3 * 8250e-9 == pytest.approx(found["mass"], rel=1e-3)
