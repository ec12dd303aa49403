"""A network's answer at large deflection: nonlinear in the load case's plane, and linear for the rest."""

from functools import cached_property

import numpy as np

from ..geometry.axes import Axis
from ..geometry.curves import cross
from ..geometry.ports import Freedom, PortVector
from ..inputs.arrays import Array
from .compliance import Equilibrium
from .contact import first_contact
from .equilibrium import Loading
from .load_case import LoadCase
from .network import Hinge, Network
from .planar import in_xy, moved_point
from .solver import Contact, HingeState


class BeamPath:
    """A `Path`. At a share s of the load, u = u_planar(s) + s · u_rest, and likewise for the loads."""

    def __init__(self, network: Network, case: LoadCase, points: int, density: float | None) -> None:
        self._network, self._loading = network, Loading(network, case, density)
        self._states, self.complete = self._loading.follow(points)
        self.shares = np.array([state.share for state in self._states])
        self._rest = _out_of_plane(network, case, density)
        self.partly_linear = self._rest is not None

    def _on_ports(self, nodal: list[Array], rest: PortVector | None) -> PortVector:
        values = np.array(nodal)[:, self._network.port_nodes]
        if rest:
            values += self.shares[:, None, None] * rest.values
        return PortVector(self._network.ports, values)

    @cached_property
    def motion(self) -> PortVector:
        return self._on_ports([state.motion for state in self._states], self._rest.motion if self._rest else None)

    @cached_property
    def applied(self) -> PortVector:
        return self._on_ports([state.loads for state in self._states], self._rest.applied if self._rest else None)

    @cached_property
    def _stresses(self) -> list[Array]:
        """In each element."""
        rest = self._network.element_forces(self._rest.loads, self._rest.weight) if self._rest else 0.0
        return [self._network.stresses(state.forces + state.share * rest) for state in self._states]

    @cached_property
    def stress(self) -> Array:
        return np.array([stresses.max() for stresses in self._stresses])

    @cached_property
    def _poses(self) -> list[Array]:
        """Each node's motion in xy, with a port's moved from the load's point back to its origin."""
        arms = in_xy(self._network.nodes - self._loading.plane.nodes)
        poses = [state.motion.copy() for state in self._states]
        for pose in poses if arms.any() else ():
            shift = moved_point(pose, arms)
            pose[:, Axis.X], pose[:, Axis.Y] = shift.real, shift.imag
        return poses

    def contact(self) -> Contact | None:
        return first_contact(self._network, self.shares.tolist(), self._poses)

    def hinges(self) -> dict[str, HingeState]:
        return {name: self._hinge(hinge) for name, hinge in self._network.hinges.items()}

    def _hinge(self, hinge: Hinge) -> HingeState:
        """Each half's far end carries the centre with it. The centre shift δ is how far those two points part.

        The hinge turns by θ about a point that is δ_sideways / θ from its middle. If that point is beyond the hinge's
        ends, the hinge is guided, not turned.
        """
        ends = [half.nodes[-1] for half in hinge.halves]
        poses = self._poses[-1][ends]
        first, second = moved_point(poses, hinge.centre - in_xy(self._network.nodes[ends]))
        shift, turns = second - first, poses[:, Axis.RZ]
        rotation = abs(turns[1] - turns[0])
        half_chord = (in_xy(hinge.halves[0].stations[-2]) - hinge.centre) * np.exp(1j * turns.mean())
        guided = abs(cross(half_chord, shift)) > rotation * abs(half_chord) ** 2
        stress = max(self._stresses[-1][half.elements].max() for half in hinge.halves)
        return HingeState(rotation, stress, None if guided else abs(shift))

    def tangent_stiffness(self, freedom: Freedom) -> float:
        return self._loading.tangent_stiffness(self._states[-1], freedom)


def _out_of_plane(network: Network, case: LoadCase, density: float | None) -> Equilibrium | None:
    """The linear solution of the whole case, less that of its share in the plane. None if nothing is left."""
    if (planar_case := case.in_plane()) == case:
        return None
    whole, planar = network.equilibrium(case, density), network.equilibrium(planar_case, density)
    pairs = (whole.motion, planar.motion), (whole.applied, planar.applied), (whole.loads, planar.loads)
    vectors = (PortVector(network.ports, total.values - share.values) for total, share in pairs)
    rest = Equilibrium(*vectors, weight=whole.weight - planar.weight)
    return rest if rest.weight.any() or abs(rest.loads.values).max() > 1e-9 * abs(whole.loads.values).max() else None
