"""A laminate's mesh, and its answers against the solver for extrusions."""

import numpy as np
import pytest

import flexcad as fc
from flexcad.analysis.study import fea_problem
from flexcad.fea.job import Job
from flexcad.fea.parity import mirrors_of
from flexcad.fea.problem import Problem
from flexcad.geometry.axes import Axis
from flexcad.geometry.bodies import Extrusion, Laminate, Layer
from flexcad.geometry.outline import Outline, close, rectangle
from flexcad.geometry.placement import Placement
from flexcad.geometry.ports import Box, Port
from tests.support import needs_fea, template

ELASTICITY = fc.Material(youngs_modulus=1000, poisson_ratio=0.3).elasticity()
PORTS = Port("fixed", ((-8.0, 0.0, 0.0),)), Port("moving", (), boxes=(Box((7, -9, -9), (9, 9, 9)),))


def solved(body):
    with Job(Problem(body, PORTS, ELASTICITY, modes=2)) as job:
        return job.result()


def test_only_a_stack_that_reads_the_same_both_ways_is_mirrored():
    assert mirrors_of(fea_problem(template("cross_strip_pivot"))) == (Axis.Z,)
    assert mirrors_of(fea_problem(template("cross_strip_pivot", layers=2))) == ()


@needs_fea
@pytest.mark.parametrize("below", [1.0, 0.5])
def test_a_stepped_bar_is_the_extrusion_of_its_side_view(below):
    """A web between two blocks, stacked along z or extruded along y. Only the first is its own mirror image."""
    plate = Outline(rectangle(-8 - 1j, 8 + 1j))
    ends = tuple(Outline(rectangle(left - 1j, left + 3 + 1j)) for left in (-8, 5))
    stack = solved(Laminate((Layer("ends", ends, below), Layer("web", (plate,), 2.0), Layer("ends", ends, 2 - below))))
    right = [5 + 1j * (below - 2), 5 - 2j, 8 - 2j, 8 + 2j, 5 + 2j, 5 + 1j * below]
    side = Outline(close(*right, *(-point.conjugate() for point in reversed(right))))
    whole = solved(Extrusion(side, 2.0, Placement(right=(1.0, 0.0, 0.0), up=(0.0, 0.0, 1.0))))
    scale = np.sqrt(whole.compliance.diagonal())
    assert abs((stack.compliance - whole.compliance) / np.outer(scale, scale)).max() < stack.error_estimate <= 0.01
    assert stack.basis.flexibilities[:2] == pytest.approx(whole.basis.flexibilities[:2], rel=0.01)
    assert np.linalg.norm(stack.sag - whole.sag) < 0.01 * np.linalg.norm(whole.sag)
    assert stack.surface.peak(np.eye(9)[Axis.RY])[1]  # in a step between two layers
