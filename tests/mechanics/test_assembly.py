"""The assembled matrix, against SciPy's dense eigensolver."""

import numpy as np
import pytest
from scipy.linalg import cholesky_banded, eigvalsh
from threadpoolctl import threadpool_info, threadpool_limits

from flexcad.mechanics.assembly import Assembly


@pytest.mark.parametrize("count", [20, 400], ids=["dense", "banded"])
def test_the_condition_of_springs_in_a_row(count):
    springs = np.random.default_rng(1).uniform(1, 1000, count)
    ends = np.column_stack([np.arange(count), np.arange(count) + 1])
    matrices = springs[:, None, None] * np.array([[1, -1], [-1, 1]])
    diagonal = np.diag(springs + np.append(springs[1:], 0))
    stiffness = diagonal - np.diag(springs[1:], 1) - np.diag(springs[1:], -1)

    assembly = Assembly(ends, count + 1, per_node=1)
    found = assembly.condition(matrices, assembly.factor(matrices))
    assert found == pytest.approx(eigvalsh(diagonal, stiffness)[-1], rel=0.05)


def test_a_band_is_factored_on_one_thread_and_the_callers_threads_are_put_back(monkeypatch):
    def threads():
        return {each["num_threads"] for each in threadpool_info() if "scipy.libs" in each["filepath"]}

    def spied(*arguments, **options):
        during.append(threads())
        return cholesky_banded(*arguments, **options)

    during, ends = [], np.column_stack([np.arange(400), np.arange(400) + 1])
    monkeypatch.setattr("scipy.linalg.cholesky_banded", spied)
    with threadpool_limits(2, "blas"):
        if threads() != {2}:
            pytest.skip("this SciPy brings no threaded BLAS of its own")
        Assembly(ends, 401, per_node=1).factor(np.tile([[1.0, -1], [-1, 1]], (400, 1, 1)))
        assert (during, threads()) == ([{1}], {2})
