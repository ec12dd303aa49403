"""Against a cantilever's closed forms, with L = 10 and EI = 1000, and a port at its middle and at its tip."""

import numpy as np
import pytest

from flexcad.geometry.axes import Axis
from flexcad.geometry.ports import Freedom
from flexcad.mechanics.beam import Beam, Moduli
from flexcad.mechanics.builder import Builder
from flexcad.mechanics.load_case import LoadCase

MIDDLE, TIP, TIP_TURN = Freedom("middle", Axis.Y), Freedom("tip", Axis.Y), Freedom("tip", Axis.RZ)


@pytest.fixture(scope="module")
def compliance():
    builder = Builder({"middle": (5, 0, 0), "tip": (10, 0, 0)})
    nodes = builder.add_beam("beam", Beam.prism(np.array([0, 5, 10]), 1, 1, Moduli(12e3, 1e14, 1e14, 0)), 0, np.eye(3))
    for port, node in zip(builder.ports.values(), nodes):
        builder.constrain(port, node)
    return builder.network().compliance


def test_one_port_moves_under_a_load_on_another(compliance):
    assert compliance[MIDDLE, TIP] == pytest.approx(5 * 10**3 / (48 * 1000))


def test_a_guided_tip_is_four_times_as_stiff(compliance):
    assert compliance.holding([TIP_TURN]).stiffness(TIP) == pytest.approx(12 * 1000 / 10**3)


def test_a_prop_at_the_tip_takes_five_sixteenths_of_a_load_in_the_middle(compliance):
    found = compliance.equilibrium(LoadCase({MIDDLE: 16}, {TIP: 0}))
    assert (found.applied[TIP], found.motion[MIDDLE]) == pytest.approx((-5, 7 * 16 * 10**3 / (768 * 1000)))


def test_a_load_on_a_rigid_arm_is_a_load_and_a_moment_at_the_origin(compliance):
    found = compliance.equilibrium(LoadCase({TIP: 1}, at={"tip": (12, 0, 0)}))
    assert found.loads[TIP_TURN] == pytest.approx(2)
    assert found.motion[TIP] == pytest.approx((12**3 - 2**3) / (3 * 1000))
