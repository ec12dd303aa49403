import numpy as np
import pytest

from flexcad.calibration import accuracy, fit
from flexcad.mechanics.fitting import committee, train
from flexcad.mechanics.remainder import Remainder, remainder
from tests.support import needs_fea


def law(ratios):
    first, second = ratios.T
    return np.stack([1 + 0.3 * first * second, np.exp(0.2 * first - 0.1 * second**2)], axis=1)


@pytest.mark.parametrize(
    "fitted",
    [lambda *data: train(*data, [8, 8], 1e-8, steps=500), lambda *data: committee(*data, 6, [1e-8] * 2, members=2)],
    ids=["train", "committee"],
)
def test_a_fit_recovers_a_known_law_at_fresh_points(fitted, tmp_path):
    seen, fresh = np.random.default_rng(0).uniform(0, 1, (2, 100, 2))
    factors = law(seen)
    factors[::7, 1] = np.nan
    fitted(seen, factors).write(tmp_path / "fit.json")
    fresh = 0.1 + 0.8 * fresh
    found = Remainder.read(tmp_path / "fit.json").factors(list(fresh.T)).T
    assert found == pytest.approx(law(fresh), rel=0.003)


@pytest.mark.slow
@needs_fea
@pytest.mark.parametrize("family", ["circular_hinge", "x_hinge"])
def test_the_shipped_fit_agrees_with_its_data_solved_afresh(family, monkeypatch, tmp_path):
    monkeypatch.setenv("FLEXCAD_FEA_CACHE", str(tmp_path))
    ratios, factors = fit.samples(family, 2)
    assert remainder(family).factors(list(ratios.T)).T[:, :6] == pytest.approx(factors[:, :6], rel=0.02)


@pytest.mark.slow
@needs_fea
def test_a_study_gives_the_errors_of_the_engine_and_of_beam_theory(monkeypatch, tmp_path):
    monkeypatch.setenv("FLEXCAD_FEA_CACHE", str(tmp_path))
    table = accuracy.study({"circular_hinge": 1, "lever_amplifier": 1})
    [(engine, beam_theory)], [(lever, *_)] = table["stiffness_rx"], table["amplification"]
    assert 0 < engine < 0.05 < beam_theory and 0 < lever < 0.02
