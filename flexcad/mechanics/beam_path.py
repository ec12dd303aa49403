"""A network's answer at large deflection."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from ..geometry.axes import Axis
from ..geometry.ports import Freedom, PortVector
from ..geometry.rotations import IDENTITY, Turns
from ..inputs.arrays import Array
from .assembly import Assembly
from .beam_buckling import instability
from .contact import first_contact
from .continuation import Point, Trace
from .corotational import PER_NODE, SHIFT, TURN
from .equilibrium import Loading
from .network import Hinge
from .solver import Buckling, Contact, HingeState, Poses, Tangent
from .vibration import lowest_frequency

_TRACKED = 8  # modes, among which the lowest is sought from one pose to the next


class BeamPath:
    """A `Path`, through those `points` of the trace."""

    def __init__(self, loading: Loading, trace: Trace, points: list[Point]) -> None:
        self._loading, self._network, self._trace, self._points = loading, loading.network, trace, points
        self.complete, self.stable_to = trace.complete, trace.stable_to
        self.shares = np.array([point.share for point in points])
        self._nodal = np.array([loading.split(point.pose)[0][:, : len(Axis)] for point in points])
        self.motion = PortVector(self._network.ports, self._nodal[:, self._network.port_nodes])
        self._modes: Array | None = None

    @cached_property
    def _outcomes(self) -> list[tuple[Array, Array]]:
        return [self._loading.outcome(share, pose) for share, pose, _ in self._points]

    @cached_property
    def applied(self) -> PortVector:
        return PortVector(self._network.ports, np.array([loads for loads, _ in self._outcomes]))

    @cached_property
    def stress(self) -> Array:
        return np.array([stresses.max() for _, stresses in self._outcomes])

    def through(self, indices: Sequence[int]) -> "BeamPath":
        points = [self._points[index] for index in indices]
        return BeamPath(self._loading, Trace(points, complete=True), points)

    def poses(self) -> Poses:
        return Poses(self._loading.loads.nodes, self._nodal, np.array([stresses for _, stresses in self._outcomes]))

    def contact(self) -> Contact | None:
        return self._contact

    @cached_property
    def _contact(self) -> Contact | None:
        return first_contact(self._network, self._loading.loads.nodes, self.shares.tolist(), self._nodal)

    def hinges(self) -> dict[str, HingeState]:
        return {name: self._hinge(hinge) for name, hinge in self._network.hinges.items()}

    def _hinge(self, hinge: Hinge) -> HingeState:
        """Each half's far end carries the centre with it. The centre shift δ is how far those two points part.

        The hinge turns by θ about a point that is δ_sideways / θ from its middle. If that point is beyond the hinge's
        ends, the hinge is guided, not turned.
        """
        ends, centre = [half.nodes[-1] for half in hinge.halves], np.array([hinge.centre.real, hinge.centre.imag, 0])
        poses, arms = self._nodal[-1, ends], centre - self._loading.loads.nodes[ends]
        first, second = poses[:, SHIFT] + (Turns.of(poses[:, TURN]).swing @ arms[..., None])[..., 0]
        shift, rotation = second - first, abs(poses[1, Axis.RZ] - poses[0, Axis.RZ])
        half_chord = (Turns.of(poses[:, TURN].mean(axis=0)).swing + IDENTITY) @ (hinge.halves[0].stations[-2] - centre)
        guided = abs(np.cross(half_chord, shift)[Axis.Z]) > rotation * half_chord @ half_chord
        stress = max(self._outcomes[-1][1][half.elements].max() for half in hinge.halves)
        return HingeState(rotation, stress, None if guided else float(np.linalg.norm(shift)))

    def instability(self) -> Buckling | None:
        last = next((point for point in self._trace.points if point.share == self.stable_to), None)
        return last and instability(self._loading, last.share, last.pose)

    @cached_property
    def _ports_held(self) -> tuple[Assembly, Array]:
        """And the ports' unknowns."""
        ports = self._network.port_nodes
        assembly = self._loading.holding([(node, axis) for node in range(ports.start, ports.stop) for axis in Axis])
        return assembly, assembly.numbering[ports, : len(Axis)].ravel()

    def tangent(self, index: int, held: Iterable[Freedom] = ()) -> Tangent:
        """The ports' stiffness is Uᵀ·K·U, where U has the shapes in which each port moves alone (Guyan, 1965)."""
        loading, (share, pose, _), (assembly, ports) = self._loading, self._points[index], self._ports_held
        tangent, shapes = loading.tangent(share, pose), np.zeros((assembly.size, len(ports)))
        within = assembly.factor(*tangent)
        shapes[ports, np.arange(len(ports))] = 1
        shapes -= within(loading.times(tangent, shapes))
        stiffness = shapes.T @ loading.times(tangent, shapes)
        found = Tangent.of(PortVector(self.motion.ports, self.motion.values[index]), stiffness, None)
        if loading.masses is None:
            return found

        locked = {node * PER_NODE + axis for node, axis in [*loading.loads.held, *map(loading.loads.unknown, held)]}
        free, masses = [each not in locked for each in ports.tolist()], loading.mass_in(pose)
        shapes, compliance = shapes[:, free], np.linalg.inv(stiffness[free][:, free])
        if self._modes is None:
            self._modes = np.random.default_rng(0).standard_normal((assembly.size, _TRACKED))
        frequency, self._modes = lowest_frequency(
            lambda loads: within(loads) + shapes @ (compliance @ (shapes.T @ loads)),
            lambda columns: (masses @ columns.reshape(len(masses), PER_NODE, -1)).reshape(columns.shape),
            self._modes,
        )
        return found._replace(frequency=frequency)
