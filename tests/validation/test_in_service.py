"""Payloads and gravity against closed forms, and against CalculiX."""

import math
from itertools import pairwise

import numpy as np
import pytest
from scipy.linalg import eigh
from scipy.optimize import brentq

import flexcad as fc
from flexcad.calibration.designs import IN_SERVICE, unseen
from tests.calculix import Model
from tests.support import STEEL, hinge, needs, needs_fea, needs_program, rules, template

G = 9806.65
LENGTH, THICKNESS, WIDTH = 100, 1, 4
BENDING, LINE_MASS = 200e3 * WIDTH * THICKNESS**3 / 12, 7800e-12 * WIDTH * THICKNESS  # in N, mm and tonnes
solvers = pytest.mark.parametrize("fea", [False, pytest.param(True, marks=needs_fea)], ids=["engine", "fea"])


def cantilever(**changes):
    """From x = -50 to 50. Its blocks are so short that they add nothing, and it does not contract."""
    sizes = {"thickness": THICKNESS, "length": LENGTH, "width": WIDTH, "block_length": 0.01, "block_height": 1.1}
    return fc.LeafHinge(**sizes, **{"material": STEEL | {"poisson_ratio": 0}} | changes)


def column(part, fea):
    report = fc.analyze(part, fea=fea)
    return report.fea if fea else report


def tip_loaded_roots(mass, inertia):
    """βL of a cantilever with a tip mass and rotary inertia, each over the beam's own m·L and m·L³."""

    def determinant(b):
        c, s, ch, sh = math.cos(b), math.sin(b), math.cosh(b), math.sinh(b)
        return (
            1 + c * ch + mass * b * (c * sh - s * ch) - inertia * b**3 * (c * sh + s * ch)
        ) + mass * inertia * b**4 * (1 - c * ch)

    grid = np.linspace(0.1, 9, 900)
    return [brentq(determinant, a, b) for a, b in pairwise(grid) if determinant(a) * determinant(b) < 0]


@solvers
@pytest.mark.parametrize(("mass", "inertia"), [(1, 0), (1, 0.02), (20, 1)])
def test_a_cantilever_with_a_tip_mass_and_rotary_inertia(fea, mass, inertia):
    own = 1e3 * LINE_MASS * LENGTH  # in kg
    payload = {"mass": mass * own, "at": (50, 0, 0), "inertia": np.full(3, inertia * own * LENGTH**2).tolist()}
    modes = column(cantilever(payload=payload), fea).modes
    in_plane = [mode.frequency for mode in modes if mode.motion["moving"][5]]
    expected = np.square(tip_loaded_roots(mass, inertia)[:2]) * math.sqrt(BENDING / LINE_MASS) / LENGTH**2 / math.tau
    assert in_plane[0] == pytest.approx(expected[0], rel=0.002) and in_plane[1] == pytest.approx(expected[1], rel=0.01)


@solvers
@pytest.mark.parametrize(("axis", "stiffer"), [(1, 1), (2, 16)])
def test_a_cantilever_sags_under_its_own_weight(fea, axis, stiffer):
    gravity = ["-2 g" if each == axis else 0 for each in range(3)]
    found = column(cantilever(load={"gravity": gravity, "at": (50, 0, 0)}), fea)
    weight = 2 * G * LINE_MASS
    assert -found.deflection[axis] == pytest.approx(weight * LENGTH**4 / (8 * BENDING * stiffer), rel=0.005)
    assert found.sag == pytest.approx(-found.deflection[axis], rel=0.001)
    if not fea:  # the finite elements give none, since the root is sharp
        modulus = WIDTH * THICKNESS * (THICKNESS, WIDTH)[axis - 1] / 6
        assert found.load_stress == pytest.approx(weight * LENGTH**2 / 2 / modulus, rel=0.01)


@needs_fea
def test_the_stress_under_its_own_weight_by_finite_elements():
    part = hinge(thickness=0.2, radius=10, width=1, block_length=30, load={"gravity": [0, "-1 g", 0]})
    # The moment of a block, and of a square less a half disc's two quarters.
    first_moment = 30 * 20.2 * 25 + 20.2 * 10**2 / 2 - 2 * 10**3 / 3
    nominal = 6 * 4430e-12 * G * first_moment / 0.2**2
    assert fc.analyze(part, fea=True).fea.load_stress == pytest.approx(nominal, rel=0.015)


@solvers
def test_a_rigid_body_on_a_known_stiffness_matrix(fea):
    """A massless beam has the textbook matrix at its tip. The body is eight point masses, so no theorem places it."""
    points = np.array([60, 8, -5]) + np.random.default_rng(1).uniform(-15, 15, (8, 3))
    arms, mass = points - (50, 0, 0), np.zeros((6, 6))
    for arm in arms:
        moves = np.hstack([np.eye(3), np.cross(np.eye(3), arm).T])
        mass += 0.01e-3 * moves.T @ moves
    stiffness = np.diag([200e3 * 4 / LENGTH, 0, 0, 0.2808 * 100e3 * WIDTH * THICKNESS**3 / LENGTH, 0, 0])
    for shift, turn, rigidity, sign in ((1, 5, BENDING, -1), (2, 4, 16 * BENDING, 1)):
        block = [[12, sign * 6 * LENGTH], [sign * 6 * LENGTH, 4 * LENGTH**2]]
        stiffness[np.ix_([shift, turn], [shift, turn])] = rigidity / LENGTH**3 * np.array(block)
    about_centre = points - points.mean(axis=0)
    tensor = 0.01 * ((about_centre**2).sum() * np.eye(3) - about_centre.T @ about_centre)
    entries = tensor[[0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]].tolist()
    whole = {"mass": "80 g", "at": points.mean(axis=0).tolist(), "inertia": entries}
    for payload in ([whole], [{"mass": "10 g", "at": point} for point in points.tolist()]):
        light = STEEL | {"poisson_ratio": 0, "density": 1e-3}
        load = {"gravity": ["1 mg", "2 mg", "-3 mg"], "at": (50, 0, 0)}
        found = column(cantilever(material=light, payload=payload, load=load), fea)
        expected = np.sqrt(eigh(stiffness, mass, eigvals_only=True)) / math.tau
        assert [mode.frequency for mode in found.modes] == pytest.approx(expected, rel=0.015)
        sag = np.linalg.solve(stiffness, mass[:, :3] @ [1e-3 * G, 2e-3 * G, -3e-3 * G])
        assert found.deflection[1:] == pytest.approx(sag[1:], rel=0.015)


def test_a_column_buckles_under_its_own_weight():
    """At q·L³ = 7.837·EI (Greenhill, 1881)."""
    critical = 7.837 * BENDING / LENGTH**3 / LINE_MASS / G
    for share, buckles in ((0.98, False), (1.02, True)):
        report = fc.analyze(cantilever(load={"gravity": [f"{-share * critical} g", 0, 0]}))
        assert bool(rules(report, "error") & {"stability", "buckling"}) == buckles


def test_a_high_payload_topples_a_pivot():
    """An inverted pendulum has the stiffness k - m·g·h."""
    light = STEEL | {"density": 1e-3}
    stiffness = fc.analyze(hinge(material=light)).rotational_stiffness

    def standing(share):
        payload = {"mass": share * stiffness / (9.80665 * 200), "at": (200, 0, 0)}
        return fc.analyze(hinge(material=light, payload=payload, load={"gravity": ["-1 g", 0, 0]}))

    assert standing(0.5).loaded_stiffness == pytest.approx(stiffness / 2, rel=0.005)
    assert "loaded-frequency" in rules(standing(0.5), "warning") - rules(standing(0.05))
    assert standing(1.1).margin is None and "stability" in rules(standing(1.1), "error")


@pytest.mark.slow
@needs_fea
@pytest.mark.parametrize("index", range(9))
def test_the_engine_agrees_with_the_finite_elements(index):
    """The first of the accuracy study's designs: one of each family."""
    report = fc.analyze(fc.load(unseen(IN_SERVICE, index)), fea=True)
    quick, exact = ([mode.frequency for mode in each.modes[:3]] for each in (report, report.fea))
    assert quick == pytest.approx(exact, rel=0.03)
    assert report.sag == pytest.approx(report.fea.sag, rel=0.05)


@pytest.mark.slow
@needs_fea
@needs("gmsh")
@needs_program("ccx")
def test_both_solvers_agree_with_calculix(tmp_path):
    box, centre, gravity = (8, 14, 6), (16, 5, 7), ["0.5 g", "-0.2 g", "-1 g"]
    payload = {"shape": {"box": box}, "at": centre, "density": 8900}
    part = template("circular_hinge", thickness=0.8, width=6, payload=payload, load={"gravity": gravity})
    report = fc.build(part, tmp_path, name="part")
    model = Model(part, tmp_path / "part" / "part.step", tmp_path, size=0.9, per_turn=48, layers=6)
    frequencies, sag = model.carrying(box, centre, 8900, G * np.array([0.5, -0.2, -1]))
    for name, found in (("engine", report), ("finite elements", report.fea)):
        ours = np.array([mode.frequency for mode in found.modes[:3]])
        print(f"{name}: frequencies {ours / frequencies - 1}, turns {found.deflection[3:] / sag[3:] - 1}")
        assert ours == pytest.approx(frequencies, rel=0.015)
        assert found.deflection[3:] == pytest.approx(sag[3:], rel=0.015)


@pytest.mark.parametrize(("share", "level"), [(0.6, None), (0.8, "warning"), (1.3, "error")])
def test_a_high_payload_topples_a_fold_too(share, level):
    fold = template("x_hinge")
    payload = {"mass": share * fc.analyze(fold).rotational_stiffness / (9.80665 * 200), "at": (200, 0, 0)}
    report = fc.analyze(fold.replace(payload=payload, load={"gravity": ["-1 g", 0, 0]}))
    assert [item.level for item in report.findings if item.rule in ("buckling", "stability")] == [level] * bool(level)
    assert report.buckling_factor == pytest.approx(1 / share, rel=0.02)


@solvers
def test_a_column_buckles_out_of_its_plane_too(fea):
    euler = math.pi**2 / 4 * 200e3 * 1 * 0.3**3 / 12 / LENGTH**2
    found = column(cantilever(load={"fx": -euler / 2, "at": (50, 0, 0)}).replace(width=0.3), fea)
    assert found.buckling_factor == pytest.approx(2, rel=0.005)
