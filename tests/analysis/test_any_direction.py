"""A case whose `gravity` is one size: a shock from any direction."""

import json
import math

import numpy as np
import pytest

import flexcad as fc
from flexcad.mechanics.worst_direction import worst_direction
from tests.support import STEEL, needs_fea, rules, template

LENGTH, THICKNESS, WIDTH, MASS, SHOCK = 40, 1, 1.5, 0.01, 2
FORCE = MASS * SHOCK * 9.80665


def shaken(part, size=f"{SHOCK} g", **keys):
    return part.replace(cases=[{"name": "shock", "gravity": size} | keys])


def cantilever():
    """So light that only the mass at its tip counts."""
    sizes = {"length": LENGTH, "thickness": THICKNESS, "width": WIDTH, "block_length": 0.5, "block_height": 4}
    payload = {"mass": MASS, "at": [LENGTH / 2, 0, 0]}
    return fc.LeafHinge(**sizes, material=STEEL | {"density": 1, "poisson_ratio": 0.01}, payload=payload)


@pytest.mark.parametrize("seed", range(20))
def test_the_search_finds_the_largest_singular_value(seed):
    """Of the worst of several points, as for a peak stress, and with a steady part, as from a preload."""
    random = np.random.default_rng(seed)
    matrices = random.normal(size=(8, 5, 3)) * random.uniform(0.05, 1, 3)
    steady = random.normal(size=(8, 5)) * (seed % 2)
    sphere = random.normal(size=(50_000, 3))
    sphere /= np.linalg.norm(sphere, axis=1, keepdims=True)

    def effect(loads):
        return np.linalg.norm(matrices @ np.transpose(np.atleast_2d(loads)) + steady[..., None], axis=1).max()

    most = effect(sphere) if seed % 2 else np.linalg.svd(matrices, compute_uv=False).max()
    assert 0.995 * most <= effect(worst_direction(effect, 0.005)) <= 1.001 * most


def test_a_cantilever_meets_the_closed_forms():
    shock = fc.analyze(shaken(cantilever())).cases["shock"]
    about_z, about_y = WIDTH * THICKNESS**3 / 12, THICKNESS * WIDTH**3 / 12
    in_a_corner = FORCE * LENGTH * math.hypot(THICKNESS / 2 / about_z, WIDTH / 2 / about_y)
    assert shock.load_stress == pytest.approx(in_a_corner, rel=0.03)
    assert shock.sag == pytest.approx(FORCE * LENGTH**3 / (3 * 200e3 * about_z), rel=0.06)  # its roots yield a little
    assert shock.buckling_factor == pytest.approx(math.pi**2 * 200e3 * about_z / (2 * LENGTH) ** 2 / FORCE, rel=0.05)
    assert "loaded_stiffness" not in shock.results and "loaded_frequency" not in shock.results


def test_a_part_that_passes_along_each_axis_can_fail_between_them():
    part = cantilever().replace(payload={"mass": 0.1, "at": [LENGTH / 2, 0, 0]})
    along_axes = [{"name": axis, "gravity": ["3.8 g" if axis == each else 0 for each in "xyz"]} for axis in "xyz"]
    assert "yield" not in rules(fc.analyze(part.replace(cases=along_axes)))
    assert "yield" in rules(fc.analyze(shaken(part, "3.8 g")), "warning")


@pytest.mark.parametrize("name", ["mirror_mount", "parallelogram"])
def test_no_random_direction_is_worse(name):
    part = template(name, payload={"mass": "50 g", "at": [9, -14, 30]}, mounting=[], load=None)
    ways = np.random.default_rng(0).normal(size=(12, 3))
    ways *= SHOCK / np.linalg.norm(ways, axis=1, keepdims=True)
    cases = [{"name": f"way {index}", "gravity": [f"{each} g" for each in way]} for index, way in enumerate(ways)]
    found = fc.analyze(part.replace(cases=[*cases, *shaken(part).cases])).cases
    worst = found.pop("shock")
    for result in ("load_stress", "sag", "tilt"):
        assert 0.7 < max(getattr(case, result) for case in found.values()) / getattr(worst, result) < 1.02
    assert min(case.buckling_factor or math.inf for case in found.values()) > 0.98 * worst.buckling_factor


def test_it_finds_the_shock_that_closes_a_stop_or_lifts_a_stack():
    stage = template("parallelogram", payload={"mass": "100 g"}, load=None, stops=1)
    closing = fc.analyze(stage).stiffness * 1 / (0.1 * 9.80665)  # in g, without the stage's own weight
    assert "contact" not in rules(fc.analyze(shaken(stage, f"{0.8 * closing} g")))
    assert "contact" in rules(fc.analyze(shaken(stage, f"{closing} g")), "error")
    driven = stage.replace(actuators=[{"free_stroke": 0.02, "stiffness": "40 N/um", "preload": 10, "along": "+y"}])
    assert "lift-off" not in rules(fc.analyze(shaken(driven, "8 g", powered=False)))
    assert "lift-off" in rules(fc.analyze(shaken(driven, "11 g", powered=False)))


@needs_fea
def test_the_finite_elements_find_their_own_worst():
    part = shaken(template("filleted_hinge", payload={"mass": "20 g", "at": [9, 5, 7]}, load=None))
    report = fc.analyze(part, fea=True)
    assert "fea-difference" not in rules(report)
    for result in ("load_stress", "sag", "tilt", "buckling_factor"):
        ours, theirs = (getattr(column.cases["shock"], result) for column in (report, report.fea))
        assert theirs == pytest.approx(ours, rel=0.1)


def test_it_is_written_read_and_varied_as_any_other_key():
    part = shaken(cantilever(), "= 2 * 1 g")
    report = fc.analyze(part)
    assert fc.load(json.loads(report.to_json())) == part == shaken(cantilever())
    assert "2 g from any direction" in " ".join(str(report).split())
    stress = fc.sweep(part, {"cases.shock.gravity": "1 g:2 g:2"}, results=["cases.shock.load_stress"])
    low, high = stress.results["cases.shock.load_stress"]
    assert high == pytest.approx(2 * low, rel=0.01)


@pytest.mark.parametrize(("size", "cause"), [(20, "needs a unit"), ("-20 g", "more than zero"), ("20 mm", "mm")])
def test_a_bad_size_is_refused(size, cause):
    with pytest.raises(fc.InputError, match=rf"cases\[0\]\.gravity: .*{cause}"):
        shaken(cantilever(), size)


def test_a_steady_weight_has_a_direction():
    with pytest.raises(fc.InputError, match="give x, y and z"):
        cantilever().replace(load={"gravity": "1 g"})
