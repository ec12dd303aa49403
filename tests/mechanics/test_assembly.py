"""The assembled matrix, against SciPy's dense eigensolver."""

import numpy as np
import pytest
from scipy.linalg import eigvalsh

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
