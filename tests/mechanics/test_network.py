import itertools
import math

import numpy as np
import pytest

import flexcad as fc
from flexcad.geometry.axes import Axis
from flexcad.geometry.ports import MOVING, Freedom, freedoms
from flexcad.mechanics.engine import Engine
from flexcad.mechanics.load_case import LoadCase
from flexcad.mechanics.neck import neck_flexibility
from tests.support import BEAM_STEEL, frame, hinge, rules, template

X, Y, RZ = (Freedom(MOVING, axis) for axis in Axis.Z.in_plane)


@pytest.mark.parametrize("cells", [1, 60])
def test_timoshenkos_cantilever_by_the_dense_and_the_banded_solver(cells):
    compliance, area = frame([0j, 50 + 0j], cells).compliance.matrix, 2.0
    bend_z, bend_y, shear = 200e3 * 2 / 12, 200e3 * 8 / 12, 5 / 6 * 80e3 * area
    expected = [
        50 / (200e3 * area),
        50**3 / (3 * bend_z) + 50 / shear,
        50**3 / (3 * bend_y) + 50 / shear,
        50 / (80e3 * 0.229 * 2),
        50 / bend_y,
        50 / bend_z,
    ]
    assert compliance.diagonal() == pytest.approx(expected, rel=2e-3)
    assert (compliance[1, 5], compliance[2, 4]) == pytest.approx((50**2 / (2 * bend_z), -(50**2) / (2 * bend_y)))


def test_a_network_that_is_not_held_says_so():
    with pytest.raises(fc.InputError, match="nothing joins"):
        Engine(frame([0j, 50 + 0j], clamped=())).compliance()


def test_a_bent_cantilever_twists_its_first_leg():
    bending = (100**3 + 60**3) / (3 * 200e3 * 8 / 12)
    assert frame([0j, 100 + 0j, 100 + 60j]).compliance.matrix[2, 2] == pytest.approx(
        bending + 100 * 60**2 / (80e3 * 0.458), rel=2e-3
    )


def test_a_cantilevers_frequency_and_root_stress():
    network = frame([0j, 200j])
    assert 1 / network.modal_basis(1)[0].flexibilities[0] == pytest.approx(1.8751**4 * 200e3 / 12 / 200**4, rel=0.005)
    assert Engine(network).respond(LoadCase({X: 1})).stress == pytest.approx(6 * 200 / 2)


def test_restrained_warping_is_vlasovs():
    height, width, half = 0.01, 1.0, 0.8
    twist = neck_flexibility(np.linspace(0, half, 201), np.full(200, height), width, BEAM_STEEL)[3].sum()
    free, warping = 80e3 * width * height**3 / 3, 200e3 * width**3 * height**3 / 144
    decay = half * math.sqrt(free / warping)
    assert twist == pytest.approx(half / free * (1 - math.tanh(decay) / decay), rel=0.01)


@pytest.mark.parametrize("name", ["circular_hinge", "slider", "lever_amplifier", "cross_spring_paper", "x_hinge"])
def test_small_loads_give_the_linear_compliance(name):
    part = template(name)
    for freedom in freedoms(part.motions[0].drive.port):
        compliance = part.engine.compliance()[freedom, freedom]
        load = 1e-7 / math.sqrt(compliance) * max(part.body.size) ** 1.5
        path = part.engine.follow(LoadCase({freedom: load}), 1)
        assert path.motion[freedom][-1] == pytest.approx(load * compliance, rel=1e-4)


def test_a_moment_rolls_a_strip_round_a_circle():
    angle = 1.75 * math.pi  # short of a whole turn, where a rotation vector is singular
    path = Engine(frame([0j, 100 + 0j], 24, 0.1, width=0.3)).follow(LoadCase({RZ: angle * 200e3 * 3e-4 / 12 / 100}), 1)
    expected = [100 * math.sin(angle) / angle - 100, 100 * (1 - math.cos(angle)) / angle, angle]
    assert [path.motion[freedom][-1] for freedom in (X, Y, RZ)] == pytest.approx(expected, abs=0.01)


def test_a_toggle_stops_at_its_limit_point_and_never_snaps_through():
    toggle, guides = Engine(frame([-100 + 0j, 3j, 100 + 0j], port=1, clamped=(0, 2))), {X: 0.0, RZ: 0.0}
    forces = -toggle.follow(LoadCase(motions=guides | {Y: -4.0}), 200).applied[Y]
    limit = next(first for first, second in itertools.pairwise(forces) if second < first)
    path = toggle.follow(LoadCase({Y: -3 * limit}, guides), 1)
    assert not path.complete and 3 * limit * path.shares[-1] == pytest.approx(limit, rel=0.01)


def test_a_load_past_buckling_gives_the_last_load_that_held_and_no_deflection():
    critical = fc.analyze(hinge()).buckling_load
    report = fc.analyze(hinge(load={"fx": -2 * critical, "at": (9.3, 0, 0)}))
    assert report.deflection is None and "stability" in rules(report, "error")
    assert report.load_held == pytest.approx(0.5, rel=0.01)


@pytest.mark.parametrize(
    ("part", "rule"),
    [
        (hinge(load={"rz": 5}), "yield"),
        (template("leaf_hinge", length=2, block_height=20, material="POM", load={"rz": 15}), "contact"),
        (template("cross_spring_paper", load={"rx": 4}), "contact"),
        (hinge(load={"mz": 1e12}), "yield"),
    ],
)
def test_a_load_that_the_part_cannot_bear_is_an_error(part, rule):
    assert rule in rules(fc.analyze(part), "error")


def test_a_small_load_out_of_the_plane_is_followed_too():
    report = fc.analyze(hinge(load={"fz": 2, "at": (5, 0, 0)}))
    assert report.deflection[2] == pytest.approx(2 * (report.compliance[2, 2] + 25 * report.compliance[4, 4]))
    assert "linear-only" not in rules(report) and report.buckling_factor > 1


def test_the_margin_is_yield_over_the_stress():
    report = fc.analyze(hinge(load={"mz": 30}))
    assert report.margin == pytest.approx(830 / (report.stress_concentration * 6 * 30 / (10 * 0.3**2)), rel=1e-3)
    assert report.travel == pytest.approx(math.radians(830 / 1.5 / report.peak_stress_per_degree))
