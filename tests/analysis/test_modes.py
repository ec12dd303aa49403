"""Modes, their names, and the state-space model."""

import math

import numpy as np
import pytest
from scipy.linalg import block_diag, eigh

import flexcad as fc
from flexcad.calibration.designs import IN_SERVICE, design
from tests.support import STEEL, hinge, needs_fea, template

MIRROR = {"port": "output", "mass": "20 g", "at": (26, 75, 6), "inertia": [2, 3, 2]}


def directly(part):
    """The network's frequencies from its whole matrices, with the payloads and the stacks put in them."""
    network = part.network
    stiffness, mass = np.zeros((6 * len(network.nodes),) * 2), 7800e-12 * block_diag(*network.masses)
    for ends, strain, own in zip(network.ends, network.compatibility, network.stiffness):
        rows = (6 * ends[:, None] + np.arange(6)).ravel()
        np.add.at(stiffness, np.ix_(rows, rows), strain.T @ own @ strain)
    for body in part.rigid_bodies:
        first = 6 * network.node_of(body.port)
        mass[first : first + 6, first : first + 6] += body.mass_matrix(network.origins[body.port])
    for stack in part.stacks:
        along = stack.spring.unit_load(network.origins).flat
        stiffness[6 : 6 + len(along), 6 : 6 + len(along)] += stack.spring.stiffness * np.outer(along, along)
    return eigh(mass[6:, 6:], stiffness[6:, 6:], eigvals_only=True)[::-1][:6] ** -0.5 / math.tau


@pytest.mark.parametrize("index", range(10))
def test_no_mode_is_missed(index):
    part = fc.load(design(IN_SERVICE, 7, index))
    stack = {"free_stroke": 0.01, "stiffness": 2e4, "along": "+y", "at": part.ports[1].faces[0]}
    for each in (part, part.replace(actuators=[stack]), part.replace(payload=[])):
        modes = each.engine.modes(6, each.rigid_bodies, [stack.spring for stack in each.stacks])
        assert modes.frequencies == pytest.approx(directly(each), rel=1e-4)


@pytest.mark.parametrize(
    ("name", "kinds"),
    [
        ("circular_hinge", ["about z", "about x", "about y"]),
        ("parallelogram", ["along y", "along z", "local, along y", "local, along y", "about x"]),
        ("mechanism", ["along x", "along z", "about y"]),
        ("x_hinge", ["about y", "about x", "about z"]),
        ("cross_spring_cylinder", ["about x", "about y"]),
        ("lever_amplifier", ["output along y", "output along z"]),
    ],
)
def test_modes_are_named_as_a_designer_would(name, kinds):
    report = fc.analyze(template(name))
    assert [mode.kind for mode in report.modes[: len(kinds)]] == kinds
    sheet = report.to_dict()["analytic"]
    assert len(sheet["modes"]) == 6 and sheet["modes"][0]["frequency"] == sheet["results"]["first_frequency"]["value"]
    assert list(sheet["modes"][0]["motion"]) == [port.name for port in report.part.ports[1:]]


def test_a_mode_has_a_modal_mass_of_one_kilogram():
    stage = template("parallelogram", load=None, payload={"mass": 400})
    assert fc.analyze(stage).modes[0].motion["moving"] == pytest.approx([0, 0.05, 0, 0, 0, 0], abs=1e-4)


def check_model(system, compliance, modes, damping):
    gain = system.D - system.C @ np.linalg.solve(system.A, system.B)
    scale = np.sqrt(np.outer(compliance.diagonal(), compliance.diagonal()))
    assert gain / scale == pytest.approx(compliance / scale, abs=1e-9)
    poles = sorted((pole for pole in np.linalg.eigvals(system.A) if pole.imag > 0), key=abs)
    assert np.abs(poles) / math.tau == pytest.approx([mode.frequency for mode in modes])
    assert -np.real(poles) / np.abs(poles) == pytest.approx([damping] * 6)
    # What the higher modes leave is a compliance too.
    assert np.linalg.eigvalsh(system.D / scale).min() > -1e-6


def test_the_state_space_model_has_the_compliance_and_the_modes():
    from scipy.signal import StateSpace

    report = fc.analyze(template("lever_amplifier", payload=MIRROR))
    assert isinstance(report.state_space(), StateSpace)
    check_model(report.state_space(0.05), report.compliance, report.modes, 0.05)
    check_model(report.state_space(installed=True), report.installed_compliance, report.installed_modes, 0.02)


@needs_fea
def test_so_has_that_of_the_finite_elements():
    fea = fc.analyze(hinge(payload={"mass": "5 g", "at": (12, 2, 3)}), fea=True).fea
    check_model(fea.state_space(0.01), fea.compliance, fea.modes, 0.01)


def test_a_mass_on_a_spring_rings_as_the_textbook_says():
    from scipy.signal import lsim

    report = fc.analyze(template("parallelogram", load=None, payload={"mass": 5}))
    rate, force = math.sqrt(report.stiffness / 5e-3), np.zeros((200, 6))
    times, force[:, 1] = np.linspace(0, 12 / rate, 200), 1
    ringing = rate * math.sqrt(1 - 0.1**2) * times
    expected = 1 - np.exp(-0.1 * rate * times) * (np.cos(ringing) + 0.1 / math.sqrt(1 - 0.1**2) * np.sin(ringing))
    assert lsim(report.state_space(0.1), force, times)[1][:, 1] * report.stiffness == pytest.approx(expected, abs=0.01)


def test_the_frequency_response_of_a_driven_mass():
    stack = {"free_stroke": 0.02, "stiffness": 40, "along": "+y"}
    report = fc.analyze(template("parallelogram", load=None, payload={"mass": 5}, actuators=[stack]))
    (frequencies, motion), natural = report.frequency_response["moving"], math.sqrt((report.stiffness + 40) / 5e-3)
    assert report.installed_frequency == pytest.approx(natural / math.tau, rel=0.002)
    ratio = frequencies[frequencies < 3 * report.installed_frequency] / report.installed_frequency
    assert motion[: len(ratio)] == pytest.approx(1 / (1 - ratio**2 + 0.04j * ratio), rel=0.02)


@pytest.mark.parametrize("damping", [-0.1, 2, math.nan, "much"])
def test_a_damping_ratio_that_cannot_be_is_refused(damping):
    with pytest.raises(fc.InputError, match="damping_ratio"):
        fc.analyze(hinge()).state_space(damping)


@pytest.mark.parametrize("fea", [False, pytest.param(True, marks=needs_fea)])
def test_without_a_density_what_needs_one_is_null_with_the_reason(fea):
    cases = [{"name": "shock", "gravity": ["20 g", 0, 0]}, {"name": "push", "loads": {"moving": {"mz": 1}}}]
    part = hinge(material=STEEL | {"density": None}, payload={"mass": 0.1}, cases=cases)
    report = fc.analyze(part.replace(load={"gravity": [0, 0, "-1 g"]}), fea=fea)
    sheet = report.to_dict()["fea" if fea else "analytic"]
    shock = sheet["cases"]["shock"]
    assert sheet["modes"] is sheet["deflection"] is shock["deflection"] is None
    needed = [sheet["results"][name] for name in ("first_frequency", "third_frequency", "margin", "least_margin")]
    for item in [*needed, *(shock["results"][name] for name in ("load_stress", "margin", "sag"))]:
        assert item["value"] is None and "no density" in item["note"]
    assert sheet["cases"]["push"]["results"]["margin"]["value"] > 1
    assert "'shock'" in next(finding.message for finding in report.findings if finding.rule == "no-density")
    assert "none" in str(report)
    with pytest.raises(fc.InputError, match="no density"):
        report.state_space()


@pytest.mark.parametrize("leg_width", [1, 3])
def test_where_an_x_hinges_beams_overlap_their_mass_counts_once(leg_width):
    fold = fc.XHinge(material="TC4", length=30, width=50, thickness=0.5, leg_width=leg_width, bar_length=8)
    assert fold.network.masses[:, 0, 0].sum() == pytest.approx(fold.volume)
