"""Sweeps and sizing by parameters, and by a function."""

import tomllib

import numpy as np
import pytest

import flexcad as fc
from flexcad.cli import app
from tests.support import STEEL, hinge, needs_fea

SHARED = hinge(
    parameters={"t": 0.3, "R": "3 mm", "width": 5, "spare": 1}, thickness="= t", radius="= R + t", width="= 2 * width"
)
GUIDE = """
part = "parallelogram"
material = { youngs_modulus = 200e3, poisson_ratio = 0.3, density = 7800, yield_strength = 1000 }
leaf_length = "= L"
thickness = "= t"
spacing = "= L"
width = 2

[parameters]
t = 0.3
L = "5 cm"
least = "0.5 N/mm"

[size]
vary = { t = ["200 um", "= 3 * t"] }
require = ["stiffness >= 2 * least"]
minimize = "t"
"""


def make(t, R=3.0):
    if t > 0.9:
        raise fc.InputError("too thick for its pocket")
    return hinge(thickness=t, radius=R)


def one_by_one(parts):
    return [fc.sweep(part, {"safety_factor": [1.5]}).rotational_stiffness[0] for part in parts]


@pytest.mark.parametrize("results", [(), ["first_frequency"]], ids=["as arrays", "one by one"])
def test_a_sweep_by_parameters_is_that_of_the_plain_parts(results):
    vary = {"T": "200um:0.4mm:2", "parameters.r": ["0.1 in", 4], "width": [3]}
    swept = fc.sweep(SHARED, vary, results=results)
    plain = [hinge(thickness=t, radius=r + t, width=6) for t in (0.2, 0.4) for r in (2.54, 4)]
    assert swept.rotational_stiffness.ravel() == pytest.approx(one_by_one(plain), rel=1e-9)
    assert [(axis.key, axis.unit) for axis in swept.axes] == [("t", "mm"), ("parameters.R", "mm"), ("width", "mm")]


def test_a_sweep_as_arrays_builds_no_part_for_a_point(monkeypatch):
    built, check = [], fc.CircularHinge._check
    monkeypatch.setattr(fc.CircularHinge, "_check", lambda part: built.append(check(part)))
    swept = fc.sweep(SHARED.replace(thickness="= sqrt(t - 0.2)"), {"t": "0.1:1:500"})
    assert len(built) < 5 and "no real" in swept.reasons[0] and np.isnan(swept.travel[0]) and swept.travel[-1] > 0


def test_a_parameter_of_a_table_or_beside_another_contour_is_swept_point_by_point():
    part = SHARED.replace(parameters={"E": "100 GPa"}, material=STEEL | {"youngs_modulus": "= E * (1 + t / 1 mm)"})
    swept = fc.sweep(part, {"E": ["50 GPa"], "t": [0.25, 1]})
    plain = [hinge(thickness=t, radius=3 + t, material=STEEL | {"youngs_modulus": 5e4 * (1 + t)}) for t in (0.25, 1)]
    assert swept.rotational_stiffness[0] == pytest.approx(one_by_one(plain), rel=1e-9)
    swept = fc.sweep(SHARED, {"part": ["leaf_hinge"], "t": [0.5]})
    leaf = fc.LeafHinge(thickness=0.5, length=7, width=10, material="TC4")
    assert swept.rotational_stiffness[0] == pytest.approx(one_by_one([leaf]), rel=1e-9)


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({"spare": [1, 2]}, "spare: no key follows from it"),
        ({"R": [1, 2], "radius": [2, 3]}, "R: no key follows from it.*varied themselves"),
        ({"spar": [1, 2]}, "did you mean 'spare'"),
        ({"parameters.radius": [1, 2]}, "unknown parameter 'radius'"),
        ({"t": [1], "parameters.t": [2]}, "given twice"),
        ({"t": ["1 N", "2 N"]}, "t: 'N' is the wrong kind of unit"),
    ],
)
def test_what_would_change_nothing_is_refused(vary, message):
    with pytest.raises(fc.InputError, match=message):
        fc.sweep(SHARED, vary)
    with pytest.raises(fc.InputError, match=message):
        fc.size(SHARED, vary=vary, fea=False)


def test_a_sized_spec_keeps_its_expressions(tmp_path, capsys):
    (tmp_path / "guide.toml").write_text(GUIDE)
    app(
        ["size", str(tmp_path / "guide.toml"), "--out", str(tmp_path / "sized.toml"), "--no-fea"], standalone_mode=False
    )
    sized = tomllib.loads((tmp_path / "sized.toml").read_text())
    t = sized["parameters"]["t"]
    # Two guided leaves: k = 2 E w t^3 / L^3.
    assert t == pytest.approx((1 * 50**3 / (2 * 200e3 * 2)) ** (1 / 3), rel=0.02) and t == round(t, 3)
    assert (sized["thickness"], sized["spacing"], sized["parameters"]["L"]) == ("= t", "= L", "5 cm")
    assert f"t = {t:g} mm" in capsys.readouterr().out


def test_a_parameter_named_like_a_result_leaves_that_result_alone():
    part = hinge(parameters={"travel": 0.3, "twice": "= 2 * travel"}, thickness="= travel")
    sizing = fc.size(part, vary={"travel": (0.1, 1)}, require="travel >= 2 deg", maximize="twice", fea=False)
    assert np.degrees(fc.analyze(sizing.part).travel) == pytest.approx(2.01, abs=0.011)
    assert sizing.parameters == {"travel": sizing.part.thickness}
    with pytest.raises(fc.InputError, match="travel is varied, and a limit must stand still"):
        fc.size(part, vary={"travel": (0.1, 1)}, require="travel >= twice", fea=False)


def test_a_count_takes_each_whole_number_within_its_bounds():
    leaf = {"kind": "folded_beam", "name": "leaf", "points": [[0, 0], [0, 30]], "thickness": 0.3}
    pieces = [
        {"kind": "link", "name": "base", "start": [-2, -3], "end": ["= 5 * n", -3], "thickness": 6},
        {"kind": "link", "name": "top", "start": [-2, 33], "end": ["= 5 * n", 33], "thickness": 6},
        {"kind": "group", "pieces": [leaf], "count": "= n", "step": [5, 0]},
        {"kind": "port", "name": "fixed", "at": [0, -6]},
        {"kind": "port", "name": "top", "at": [0, 36], "motion": "x"},
    ]
    comb = fc.Mechanism(parameters={"n": 2}, pieces=pieces, width=1, material=STEEL)
    # Each guided leaf gives E w t^3 / L^3 = 0.2 N/mm.
    sizing = fc.size(comb, vary={"n": [2, 6]}, require="stiffness >= 0.7", minimize="mass", fea=False)
    assert repr(sizing.parameters) == "{'n': 4}" and sizing.part.pieces[2].count == 4


def test_a_function_is_swept():
    swept = fc.sweep(make, {"t": ["200 um", 0.4, 1], "R": "2:4:2"})
    plain = [hinge(thickness=t, radius=r) for t in (0.2, 0.4) for r in (2, 4)]
    assert swept.rotational_stiffness[:2].ravel() == pytest.approx(one_by_one(plain), rel=1e-9)
    assert list(swept.reasons[2]) == ["too thick for its pocket"] * 2 and list(swept.R) == [2, 4]


def test_a_function_gets_counts_and_choices_as_they_were_given():
    calls = []

    def record(**given):
        calls.append(given)
        return hinge()

    fc.sweep(record, {"n": [2, 3], "N": [0.5], "alloy": ["7075", "65Mn"], "flag": [True], "k": np.arange(1)})
    assert repr(calls[-1]) == repr({"n": 3, "N": 0.5, "alloy": "65Mn", "flag": True, "k": 0})


def test_a_function_is_sized_as_its_part_would_be():
    goals = {"require": ["rotational_stiffness >= 10 N*m/rad", "travel >= 1.5 deg"], "minimize": "mass"}
    plain = fc.size(hinge(size={"vary": {"thickness": [0.1, 1], "radius": [1, 8]}} | goals), fea=False).part
    for sizing in (
        fc.size(make, vary={"t": (0.1, "1 mm"), "R": ("1 mm", 8)}, **goals, fea=False),
        fc.size(make, fc.Size(vary={"t": (0.1, 1), "R": (1, 8)}, **goals), fea=False),
    ):
        assert sizing.ok and sizing.part == make(**sizing.parameters)
        assert sizing.part.volume == pytest.approx(plain.volume, rel=0.02)


@pytest.mark.parametrize(
    ("function", "vary", "message"),
    [
        (make, {"t": [0.2, 0.3], "RR": [1, 2]}, "make: unknown argument 'RR'"),
        (make, {"R": [1, 2]}, "needs the argument 't'"),
        (make, {"t": [1, 2]}, "gives no part for any.*too thick"),
        (make, {"t": ["1 mm", "2 N"]}, "one kind of unit"),
        (make, {"t": ["1 g", "2 g"]}, "no one usual unit"),
        (lambda t: None, {"t": [1, 2]}, "returned None for {'t': 1"),
        (lambda t: hinge() if t < 1.6 else 7, {"t": [1, 2]}, "returned 7"),
    ],
)
def test_a_faulty_function_is_refused(function, vary, message):
    with pytest.raises(fc.InputError, match=message):
        fc.sweep(function, vary)
    with pytest.raises(fc.InputError, match=message):
        fc.size(function, vary=vary, maximize="mass", fea=False)


@needs_fea
def test_the_journal_serves_a_function_and_parameters_alike(tmp_path):
    first = fc.sweep(make, {"t": [0.5, 1]}, fea=True, out=tmp_path)
    assert first.fea_rotational_stiffness[0] == pytest.approx(first.rotational_stiffness[0], rel=0.02)
    journal = (tmp_path / "circular_hinge.sweep.journal").read_text()
    second = fc.sweep(hinge(parameters={"h": 1}, thickness="= h / 2"), {"h": [1]}, fea=True, out=tmp_path)
    assert second.fea_rotational_stiffness[0] == first.fea_rotational_stiffness[0]
    assert (tmp_path / "circular_hinge.sweep.journal").read_text() == journal
