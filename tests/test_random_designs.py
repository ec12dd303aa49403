"""A share of the seeded random designs that `python -m tests.random_designs.run` tries."""

import pytest

import flexcad as fc
from tests.random_designs.checks import analyzed, check_figures, check_files, check_refusal
from tests.random_designs.designs import DRAWN_EVERY, MODELLED, SEED, design, kind_of
from tests.support import hinge, needs_fea

QUICK, SHARE = len(MODELLED), 2 * DRAWN_EVERY
ONCE_FAULTY = [
    5862,  # its neck's pieces share edges, whose union divides by zero unless it is on a grid
    6101,  # it is so wide that round-off leaves its stiffness at rest indefinite
    8156,  # round-off puts its last equilibrium past the limit of stability
]


@pytest.mark.parametrize(
    "index",
    [*ONCE_FAULTY, *(pytest.param(index, marks=[pytest.mark.slow] * (index >= QUICK)) for index in range(SHARE))],
)
def test_finite_figures_or_a_clear_refusal(index, tmp_path):
    analyzed(design(SEED, index, tmp_path))


@pytest.mark.slow
@pytest.mark.parametrize("kind", [*MODELLED, pytest.param("imported", marks=needs_fea)])
def test_the_first_of_each_part_builds_into_files_that_other_programs_accept(kind, tmp_path):
    specs = (design(SEED, index, tmp_path) for index in range(10 * DRAWN_EVERY) if kind_of(index) == kind)
    check_files(next(report for report in map(analyzed, specs) if isinstance(report, fc.Report)).part, tmp_path)


@pytest.mark.slow
def test_a_tube_whose_splines_stray_at_the_first_try_is_accepted(tmp_path):
    check_files(fc.load(design(SEED, 505, tmp_path)), tmp_path)


@pytest.mark.parametrize("message", ["math domain error", "radius: must be at least nan mm", "width: bad\nTraceback"])
def test_an_unclear_refusal_is_a_fault(message):
    with pytest.raises(AssertionError):
        check_refusal(fc.InputError(message))


def test_a_figure_that_is_not_finite_is_a_fault():
    report = fc.analyze(hinge())
    report.curves["stress"].values[3] = float("inf")
    with pytest.raises(AssertionError, match="the curve of stress"):
        check_figures(report)
