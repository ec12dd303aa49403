"""Linear buckling of a solid: the least λ > 0 for which (K + λ·K_G)·u = 0, with K_G from linear theory's stress."""

import numpy as np

from ..geometry.axes import ORIGIN, Axis
from ..geometry.rotations import Turns, pendulum
from ..inputs.arrays import Array
from ..mechanics.compliance import Compliance, Equilibrium
from ..mechanics.lanczos import least_factor
from ..mechanics.load_case import LoadCase
from ..mechanics.node_loads import NodeLoads
from .solid import Solid


def buckle(
    solid: Solid, compliance: Compliance, case: LoadCase, linear: Equilibrium, most: float
) -> tuple[float, Array]:
    """The factor, which is infinite above `most`; and the mode's field.

    A vector is a field and then the ports' motion, since a force that acts off a
    port's faces has a geometric stiffness of its own.
    """
    size, ports = len(solid.static), len(compliance.matrix)
    static, (along, own) = solid.static[:, :ports], compliance.restraints(case)
    restrained = along @ np.linalg.solve(along.T @ compliance.matrix @ along + own, along.T)
    geometric, on_faces = solid.stressed(linear.all_loads)
    swaying = _swaying(compliance, case, linear) - pendulum(on_faces)

    def solve(loads: Array) -> Array:
        on_field, on_ports = np.split(loads, [size])
        by_field = on_field @ static  # by Betti's theorem
        on_ports = on_ports - restrained @ (by_field + compliance.matrix @ on_ports)
        field = solid.solve(on_field) + static @ on_ports
        return np.concatenate([field, by_field + compliance.matrix @ on_ports])

    def softening(vector: Array) -> Array:
        on_ports = np.zeros((len(swaying), len(Axis)))
        on_ports[:, Axis.RX :] = (swaying @ vector[size:].reshape(-1, len(Axis), 1)[:, Axis.RX :])[..., 0]
        return -np.concatenate([geometric(vector[:size]), on_ports.ravel()])

    factor, mode = least_factor(solve, softening, np.random.default_rng(0).standard_normal(size + ports), most)
    return factor, mode[:size]


def _swaying(compliance: Compliance, case: LoadCase, linear: Equilibrium) -> Array:
    """(port, 3, 3): the geometric stiffness of all that acts on each port, about its origin."""
    origins = np.array([ORIGIN, *compliance.origins.values()])
    loads, rest = NodeLoads(case, compliance.origins, origins), np.zeros((len(origins), len(Axis)))
    swaying = loads.carried(1.0, rest, Turns.of(rest[:, Axis.RX :]), linear.pushes).swaying
    arms, forces = (loads.nodes - origins)[1:, :, None], linear.loads.values[:, None, : Axis.RX]
    return np.asarray(swaying[1:] + pendulum(arms * forces))
