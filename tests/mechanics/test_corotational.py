"""The derivatives that Newton's method and buckling rest on, against differences, and SciPy's rotations."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from flexcad.geometry.rotations import Turns, curving
from flexcad.mechanics.corotational import TURN, Deformation
from flexcad.mechanics.strips import STRAINS, Strips
from tests.support import template

RANDOM = np.random.default_rng(0)
NETWORK = template("parallelogram").network
STRIPS, ARMS = Strips(NETWORK), NETWORK.centres[:, None] - NETWORK.nodes[NETWORK.ends]


@pytest.mark.parametrize("size", [1e-9, 0.02, 0.04, 2.5])
def test_a_rotation_vector_and_its_slopes(size):
    vector, moment = size * np.array([0.6, -0.48, 0.64]), np.array([1.0, 2.0, -0.5])
    turns, steps = Turns.of(vector), 1e-6 * np.eye(3)
    assert turns.swing + np.eye(3) == pytest.approx(Rotation.from_rotvec(vector).as_matrix())
    spins = (Rotation.from_rotvec(vector + steps) * Rotation.from_rotvec(vector - steps).inv()).as_rotvec() / 2e-6
    assert turns.spin == pytest.approx(spins.T, abs=1e-8)
    slope = moment @ (Turns.of(vector + steps).spin - Turns.of(vector - steps).spin) / 2e-6
    assert curving(vector, moment) == pytest.approx((slope + slope.T) / 2, abs=1e-5)


def test_a_rigid_motion_strains_nothing():
    swing = Turns.of(np.array([1.0, -2.0, 0.7])).swing
    motion = np.zeros((len(NETWORK.nodes), 7))
    motion[:, :3] = NETWORK.nodes @ swing.T + [3, 4, 5]
    found = Deformation(STRIPS, ARMS, motion[NETWORK.ends], np.broadcast_to(swing, (*NETWORK.ends.shape, 3, 3)))
    assert abs(found.strains).max() < 1e-12


def test_the_slope_and_the_geometric_stiffness_are_the_derivatives_of_the_strains():
    motion, forces = 0.15 * RANDOM.normal(size=(len(ARMS), 2, 7)), RANDOM.normal(size=(len(ARMS), STRAINS))
    frames = Rotation.from_rotvec((motion[..., TURN] + [1, -1, 0.5]).reshape(-1, 3)).as_matrix().reshape(-1, 2, 3, 3)

    def deformed(change):
        spun = Rotation.from_rotvec(change.reshape(2, 7)[:, TURN]).as_matrix() @ frames
        return Deformation(STRIPS, ARMS, motion + change.reshape(2, 7), spun - np.eye(3))

    here = deformed(np.zeros(14))
    for way in RANDOM.normal(size=(5, 14)):
        ahead, behind = (deformed(step * way).strains for step in (1e-4, -1e-4))
        assert here.slope @ way == pytest.approx((ahead - behind) / 2e-4, rel=1e-4, abs=1e-4)
        curvature = ((ahead - 2 * here.strains + behind) * forces).sum(axis=1) / 1e-8
        assert here.geometric_stiffness(forces) @ way @ way == pytest.approx(curvature, rel=1e-4, abs=1e-3)
