import numpy as np
import pytest

from flexcad.fea.fronts import Fronts
from flexcad.fea.merging import Merges
from flexcad.fea.substructures import Factor

BLOCK, MOTIONS = 7, 4


def grid(rows, columns, missing):
    """Squares, as their corners and their sides."""
    corner = np.arange((rows + 1) * (columns + 1)).reshape(rows + 1, -1)
    corners = np.stack([corner[:-1, :-1], corner[:-1, 1:], corner[1:, :-1], corner[1:, 1:]], -1).reshape(-1, 4)
    sides = 2 * corners[:, [0, 0, 1, 2]] + [0, 1, 1, 0]
    kept = np.arange(len(corners)) % columns != missing
    return corners[kept], sides[kept]


@pytest.mark.parametrize("cores", [1, 3])
@pytest.mark.parametrize("shape", [(1, 1, -1), (1, 40, -1), (12, 13, -1), (6, 9, 4)], ids=str)
def test_it_solves_as_lapack_does(shape, cores):
    random, (corners, sides) = np.random.default_rng(1), grid(*shape)
    unknowns = (BLOCK * corners[..., None] + np.arange(BLOCK)).reshape(len(corners), -1)
    roots = random.standard_normal((len(corners), 4 * BLOCK, 5 * BLOCK))
    matrices, count = roots @ roots.swapaxes(1, 2), unknowns.max() + 1
    kind = random.choice(["free", "kept", "tied", "held"], count, p=[0.6, 0.1, 0.2, 0.1])
    ties = random.standard_normal((count, MOTIONS)) * (kind == "tied")[:, None]
    elements, loads = np.arange(len(corners)), random.standard_normal((count, 2))

    flags = (kind == each for each in ("free", "kept", "tied"))
    fronts = Fronts(Merges.of(elements, sides), [(elements, unknowns)], *flags, MOTIONS)
    factor = Factor(fronts, matrices.__getitem__, ties, cores)
    reduced, carried = factor.forward(loads)
    found = factor.backward(reduced, np.linalg.solve(factor.condensed, carried))

    whole, basis = np.zeros((count, count)), np.hstack([np.eye(count)[:, np.isin(kind, ["free", "kept"])], ties])
    np.add.at(whole, (unknowns[:, :, None], unknowns[:, None]), matrices)
    assert found == pytest.approx(basis @ np.linalg.solve(basis.T @ whole @ basis, basis.T @ loads), abs=1e-10)
