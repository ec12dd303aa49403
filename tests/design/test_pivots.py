import math
from itertools import pairwise

import numpy as np
import pytest
from PIL import Image

import flexcad as fc
from flexcad.design.pivot_tables import as_text
from flexcad.design.pivots import Space, compare
from tests.support import flexcad

SIZE, WIDTH, THICKNESS, E, ALLOWED = 30, 20, 0.1, 100_000, 200
DIAGONAL = SIZE * math.sqrt(2)
# With next to no Poisson's ratio, a wide leaf is a beam.
MATERIAL = {"youngs_modulus": E, "poisson_ratio": 0.01, "yield_strength": 1.5 * ALLOWED}
SLENDER = Space(size=SIZE, width=WIDTH, thickness=THICKNESS, material=MATERIAL, process="wire-edm")
EI = E * WIDTH * THICKNESS**3 / 12
STRIP = 0.48  # of the width: what the spacers leave to the leaves that lean one way


@pytest.fixture(scope="module")
def comparisons():
    return compare(SLENDER)


@pytest.fixture(scope="module")
def rows(comparisons):
    return {name: row for each in comparisons for name, row in each.rows.items()}


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("circular notch", 2 * E * WIDTH * THICKNESS**2.5 / (9 * math.pi * math.sqrt(SIZE / 2))),  # Paros and Weisbord
        ("cartwheel", 8 * EI / DIAGONAL),
        ("cross-strip", 2 * STRIP * EI / DIAGONAL),
        ("offset cross-strip", 16 / 3 * STRIP * EI / (SIZE / 0.873)),
    ],
)
def test_stiffness_is_that_of_a_slender_pivot_which_fills_the_square(rows, name, expected):
    assert rows[name].stiffness == pytest.approx(expected, rel=0.05)


def test_centre_shifts_are_taken_at_one_angle_that_all_reach(comparisons, rows):
    angle = comparisons[0].angle
    # The circular notch has the least travel: 3π/4 · σ/E · √(R/t) is 3.3°.
    assert math.degrees(angle) == pytest.approx(3)
    crossed = math.sqrt(2) * DIAGONAL * angle**2
    assert rows["cross-strip"].centre_shift == pytest.approx(crossed / 12, rel=0.03)
    assert rows["cartwheel"].centre_shift == pytest.approx(crossed / 60, rel=0.05)
    assert rows["offset cross-strip"].centre_shift < crossed / 12 / 20


def test_travel_is_the_lesser_of_linear_theory_and_large_deflection(rows):
    linear = 2 * ALLOWED * DIAGONAL / (E * THICKNESS)  # of a leaf that bends evenly; crossed ones soon don't
    assert 0.3 * linear < rows["cross-strip"].travel < 0.8 * linear
    notch = 0.75 * math.pi * ALLOWED / E * math.sqrt(SIZE / 2 / THICKNESS)
    assert rows["circular notch"].travel == pytest.approx(notch, rel=0.05)  # the stated accuracy of its stress


def test_a_notch_trades_travel_for_support(rows):
    notches = [rows[name] for name in ("circular notch", "elliptical notch", "power notch", "filleted leaf")]
    for stubby, slender in pairwise(notches):
        assert stubby.travel < slender.travel and stubby.centre_shift < slender.centre_shift
        assert stubby.at_rest.across > slender.at_rest.across and stubby.stiffness > slender.stiffness


def test_support_at_rest_is_that_of_the_softest_direction(rows):
    stretch = STRIP * E * WIDTH * THICKNESS / DIAGONAL  # two leaves at right angles are as stiff every way
    assert (rows["cross-strip"].pull, rows["cross-strip"].at_rest.across) == pytest.approx([stretch] * 2, rel=0.05)
    # A leaf is softest in sway and in twist. Its fillets stiffen some of each end's tenth.
    leaf, twist = rows["filleted leaf"].at_rest, E / 2.02 * WIDTH * THICKNESS**3 / 3
    assert 12 * EI / SIZE**3 < leaf.across < 12 * EI / (0.8 * SIZE) ** 3
    assert twist / SIZE < leaf.tilt < 2.5 * twist / SIZE
    assert leaf.along > 100 * leaf.across


def test_the_softest_direction_turns_with_the_pivot(rows):
    """A bent leaf sways about as easily as a straight one, but no longer along y."""
    leaf = rows["filleted leaf"]
    assert leaf.at_the_end.across == pytest.approx(leaf.at_rest.across, rel=0.1)
    assert leaf.at_the_end.along < leaf.at_rest.along / 5
    strip, report = rows["cross-strip"], fc.analyze(rows["cross-strip"].part)
    assert strip.at_the_end.across < strip.at_rest.across / 10 and "nonlinear" in str(report.findings)
    assert "nonlinear" not in str(strip.findings)


def test_a_fold_is_measured_about_its_own_axis(rows):
    for name in ("X hinge", "LET hinge"):
        fold, report = rows[name], fc.analyze(rows[name].part)
        assert fold.part.body.size == pytest.approx((SIZE + WIDTH / 5, WIDTH, THICKNESS))
        assert fold.at_rest == pytest.approx((report.stiffness_z, report.stiffness_y, report.stiffness_rx), rel=0.01)


def test_a_warning_is_named_in_its_row_and_explained_once(comparisons):
    lines = as_text(SLENDER, comparisons).splitlines()
    assert next(line for line in lines if line.startswith("circular notch")).endswith("accuracy-range")
    explained = [line for line in lines if line.startswith("warning [accuracy-range]")]
    assert len(explained) == 1 and "Poisson's ratio is 0.01" in explained[0]


def test_a_pivot_that_defeats_the_engine_says_so_in_its_row(monkeypatch):
    monkeypatch.setattr("flexcad.design.pivots.analyze", lambda part: np.linalg.inv([[0]]))
    assert "circular notch      can't be solved" in as_text(SLENDER, compare(SLENDER))


@pytest.mark.slow
def test_the_command_takes_units_and_gives_a_misfit_its_reason(tmp_path):
    options = "--size", "0.5cm", "--width", "0.5 in", "--thickness", "500um", "--material", "7075"
    done = flexcad("pivots", *options, "--out", tmp_path)
    assert done.returncode == 0 and done.stdout.startswith("5 mm square, 12.7 mm wide, 500 µm thick; 7075-T6")
    assert "offset cross-strip  does not fit: leaf_length: must be at least" in done.stdout
    with Image.open(tmp_path / "pivots.png") as picture:
        assert min(picture.size) > 800


@pytest.mark.slow
def test_none_that_can_be_made_exits_with_1_and_only_its_own_picture_is_written_over(tmp_path):
    command = "pivots", "--size", 2, "--thickness", 1, "--process", "laser", "--out", tmp_path
    assert [flexcad(*command).returncode for _ in range(2)] == [1, 1]
    (tmp_path / "pivots.png").write_text("mine")
    assert "is in the way" in flexcad(*command).stderr and (tmp_path / "pivots.png").read_text() == "mine"
