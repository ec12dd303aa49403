"""A comb's fingers, which get a few long elements each."""

import subprocess
import sys

import numpy as np
import pytest

from flexcad.analysis.study import fea_problem
from flexcad.fea.fingers import find_fingers
from flexcad.fea.problem import Problem
from flexcad.fea.section import Section
from flexcad.geometry.bodies import Extrusion
from flexcad.geometry.curves import Arc, Line
from flexcad.geometry.outline import Outline, backwards, rectangle
from flexcad.geometry.ports import Port
from tests.benchmarks.accelerometer import accelerometer
from tests.fea.test_refinement import ELASTICITY, solve
from tests.support import ROOT, needs_fea

pytestmark = needs_fea


def comb(fingers, tip=((0, 60), (1, 60)), turn=1):
    """A block on a port at each end, with fingers 1 thick and 60 long on its top, at a pitch of 5."""
    end = 5 * fingers + 4
    teeth = [complex(x + dx, y) for x in range(4, end, 5) for dx, y in ((0, 0), *tip, (1, 0))]
    points = [turn * point for point in (-20j, end - 20j, end, *teeth[::-1], 0j)]
    ends = [turn * point for point in (-10j, end - 10j)]
    ports = [Port.in_plane(name, point, origin=point) for name, point in zip(("fixed", "moving"), ends)]
    outline = Outline(tuple(Line(*pair) for pair in zip(points, np.roll(points, -1).tolist())))
    return Extrusion(outline, 4), tuple(ports)


@pytest.mark.slow
@pytest.mark.parametrize("turn", [1, np.exp(0.7j)], ids=["upright", "turned"])
def test_fingers_that_are_joined_on_give_what_netgen_s_give(turn):
    body, ports = comb(5, turn=complex(turn))
    many = solve(Problem(body, ports, ELASTICITY))
    # A hole makes a finger no mere dead end, so it is meshed as anything else is.
    holes = [backwards(rectangle(x + 0.4 + 59j, x + 0.6 + 59.2j)) for x in range(4, 29, 5)]
    pierced = Outline(comb(5)[0].outline.outer, tuple(holes)).mapped(lambda point: point * complex(turn))
    plain = solve(Problem(Extrusion(pierced, body.depth), ports, ELASTICITY))
    assert many.compliance.diagonal() == pytest.approx(plain.compliance.diagonal(), rel=0.005)
    assert many.sag == pytest.approx(plain.sag, rel=0.01, abs=0.005 * abs(plain.sag).max())
    assert many.effort.unknowns < plain.effort.unknowns


@pytest.mark.slow
def test_a_finger_that_carries_no_load_takes_few_unknowns(tmp_path):
    """Its eight long elements and the few at its root, at the lowest order, have about 400."""
    few, many = (solve(fea_problem(accelerometer(tmp_path, fingers), 0.15)).effort for fingers in (16, 136))
    assert many.unknowns - few.unknowns < 120 * 600


@pytest.mark.parametrize(
    "tip", [((0, 60), (1, 60)), ((0, 59.9), (0.1, 60), (0.9, 60), (1, 59.9))], ids=["flat", "bevelled"]
)
def test_a_finger_s_own_mode_is_still_found(tip):
    """A cantilever that stands in a half-plane turns as if it were 0.44 thicknesses longer (O'Donnell, 1960)."""
    solution = solve(Problem(*comb(3, tip), ELASTICITY, modes=3))
    assert solution.basis.flexibilities[:3] ** -0.5 == pytest.approx(
        [1.8751**2 * (1000 / 12) ** 0.5 / 60.44**2] * 3, rel=0.01
    )


TIPS = {
    "round": [(0, 60), (1, 60)],
    "faceted": [(0.5 - 0.5 * np.cos(turn), 60 + 0.5 * np.sin(turn)) for turn in np.linspace(0, np.pi, 9)],
    "stepped": [(0, 50), (0.25, 50), (0.25, 60), (0.75, 60), (0.75, 50), (1, 50)],
    "tapered": [(0.3, 60), (0.7, 60)],
    "off a grid": [(0, 60), (1, 60)],
}


def styled(name):
    body, ports = comb(3, TIPS[name], complex(np.exp(0.7j)) if name == "off a grid" else 1)
    curves = body.outline.outer
    if name == "round":
        curves = [Arc.tangent(each.start, 1j, each.end) if each.at(0.5).imag == 60 else each for each in curves]
    if name == "off a grid":
        curves = [Line(*np.round([each.start, each.end], 3).tolist()) for each in curves]
    return Extrusion(Outline(tuple(curves)), body.depth), ports


def test_fingers_of_each_style_are_joined_on_with_their_whole_area():
    script = """
import math
from flexcad.fea.section_mesh import Section, WallThickness, section_mesh
from tests.fea.test_fingers import TIPS, styled

for name in TIPS:
    body, ports = styled(name)
    section = Section.of(body, ports)
    mesh = section_mesh(section, WallThickness(body.outline, section), ports)
    assert math.isclose(mesh.volumes.sum(), body.outline.area, rel_tol=2e-5), name
    assert (abs(mesh.vertices[mesh.corners].mean(axis=1) @ [1, 1j]) > 30).sum() < 3 * 16, name
"""
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True, stdout=subprocess.DEVNULL)


def test_a_round_tip_counts_in_a_finger_s_mode():
    """As a square one of the same area does."""
    rounded = solve(Problem(*styled("round"), ELASTICITY, modes=3)).basis.flexibilities[0] ** -0.5
    assert rounded == pytest.approx(1.8751**2 * (1000 / 12) ** 0.5 / (60.44 + np.pi / 8) ** 2, rel=0.005)


def test_a_dead_end_with_a_neck_is_no_finger():
    side = [(0, 5), (0.4, 5), (0.4, 6), (0, 6), (0, 60)]
    assert len(find_fingers(Section.of(*comb(3)), [])) == 3
    assert find_fingers(Section.of(*comb(3, [*side, *((1 - x, y) for x, y in side[::-1])])), []) == []
