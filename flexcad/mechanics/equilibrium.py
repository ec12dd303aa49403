"""A network under one load case, at large deflection in space: its Newton's step and its tangent."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..geometry.axes import Axis
from ..geometry.rigid import rigid_transfer, transposed
from ..geometry.rotations import IDENTITY, Turns
from ..inputs.arrays import Array
from ..inputs.errors import InputError
from .assembly import Assembly
from .attachments import TONNES_PER_CUBIC_MM
from .corotational import PER_NODE, SHIFT, TURN, WARP, Deformation
from .load_case import LoadCase
from .network import Network
from .node_loads import NodeLoads, nodal_stiffness, on_rotation_vectors
from .strips import ELASTIC, STRAINS, Strips
from .vibration import Operator

_MOST_BENT = 0.7  # radians, within one element: its series hold no further


class Stiffness(NamedTuple):
    """K = Σ k_e, and a 3×3 more against each node's rotation."""

    elements: Array
    nodes: Array

    def plus(self, factor: float, other: "Stiffness") -> "Stiffness":
        return Stiffness(self.elements + factor * other.elements, self.nodes + factor * other.nodes)


class Loading:
    """A `Structure`. A pose has each node's unknowns, and then each element's forces q."""

    largest_turn, smallest_step = 0.25, 1e-4

    def __init__(self, network: Network, strips: Strips, case: LoadCase, density: float | None) -> None:
        self.network, self.strips, self._case, self._density = network, strips, case, density
        self.loads = loads = NodeLoads(case, network.origins, network.nodes)
        if any(case.gravity):
            loads.masses += self._own_masses
        self._arms = network.centres[:, None] - loads.nodes[network.ends]
        self._ends = np.concatenate([network.ends, loads.ends])
        self._assembly = self.holding(loads.held)
        self._held = np.array([self._assembly.numbering[unknown] for unknown in loads.held], int)
        # Motions are compared as angles, so that no unit of length matters.
        self._as_angles = np.tile([*[1 / network.span] * 3, 1, 1, 1, 0], len(network.nodes))

    @cached_property
    def _own_masses(self) -> Array:
        to_network = rigid_transfer(self.network.nodes - self.loads.nodes)
        masses = transposed(to_network) @ self.network.masses @ to_network
        return np.asarray((self._density or 0.0) * TONNES_PER_CUBIC_MM * masses)

    @cached_property
    def masses(self) -> Array | None:
        """(node, 6, 6): with the payloads. None without a density."""
        if not self._density:
            return None
        return self.loads.masses if any(self._case.gravity) else self.loads.masses + self._own_masses

    def holding(self, held: Sequence[tuple[int, int]]) -> Assembly:
        unwarped = [(node, WARP) for node in np.flatnonzero(~self.strips.warps).tolist()]
        return Assembly(self._ends, len(self.network.nodes), PER_NODE, [*held, *unwarped])

    def rest(self) -> Array:
        return np.zeros(self._assembly.size + len(self.network.ends) * STRAINS)

    def split(self, pose: Array) -> tuple[Array, Array]:
        """The motion, as (node, unknown), and the forces, as (element, strain)."""
        size = self._assembly.size
        return pose[:size].reshape(-1, PER_NODE), pose[size:].reshape(-1, STRAINS)

    def size(self, change: Array) -> float:
        return float(abs(change[: self._assembly.size] * self._as_angles).max())

    def random_loads(self) -> Array:
        """(unknown, 1), seeded."""
        return np.asarray(np.random.default_rng(0).standard_normal(self._assembly.size) * self._as_angles)[:, None]

    def nudge(self) -> Array:
        change = self.rest()
        change[: self._assembly.size] = self.factor(self._at_rest[0])(self.random_loads())[:, 0]
        return change

    def _deformation(self, motion: Array) -> tuple[Turns, Deformation]:
        turns, ends = Turns.of(motion[:, TURN]), self.network.ends
        return turns, Deformation(self.strips, self._arms, motion[ends], turns.swing[ends])

    def _internal(self, deformation: Deformation, forces: Array) -> Array:
        """Σ Bᵀ·q: the loads on the nodes' shifts and spins that hold the elements so."""
        return self._assembly.assemble(forces[:, None] @ deformation.slope).reshape(-1, PER_NODE)

    def _against_rotation_vectors(self, turns: Turns, matrices: Array) -> Array:
        """Tᵀ·k·T, for each element and then each spring."""
        spin = np.tile(np.eye(2 * PER_NODE), (len(matrices), 1, 1))
        by_node = spin.reshape(-1, 2, PER_NODE, 2, PER_NODE)
        for side in range(2):
            by_node[:, side, TURN, side, TURN] = turns.spin[self._ends[:, side]]
        return np.asarray(transposed(spin) @ matrices @ spin)

    def _linearise(
        self, share: float, pose: Array, geometric: float = 1.0
    ) -> tuple[Stiffness, Deformation, Turns, Array]:
        """K_E + `geometric`·K_G in this pose, and what its weights and springs put on the nodes."""
        motion, forces = self.split(pose)
        turns, deformation = self._deformation(motion)
        loads, swaying, springs = self.loads.carried(share, motion, turns)
        beams = deformation.elastic_stiffness() + deformation.geometric_stiffness(geometric * forces)
        nodes, ports = np.zeros_like(swaying), self.network.port_nodes
        if self.loads.twisted or swaying.any():
            # No other node has a moment left over in equilibrium.
            net = np.zeros_like(loads)
            net[ports] = self._internal(deformation, forces)[ports, : len(Axis)] - loads[ports]
            nodes = geometric * nodal_stiffness(motion, turns, swaying, net)
        elements = self._against_rotation_vectors(turns, np.concatenate([beams, springs]))
        return Stiffness(elements, nodes), deformation, turns, loads

    def tangent(self, share: float, pose: Array, geometric: float = 1.0) -> Stiffness:
        return self._linearise(share, pose, geometric)[0]

    def factor(self, stiffness: Stiffness) -> Operator:
        return self._assembly.factor(*stiffness)

    def times(self, stiffness: Stiffness, columns: Array) -> Array:
        return self._assembly.times(*stiffness, columns)

    def correction(self, share: float, pose: Array, geometric: float = 1.0) -> Array:
        """K_T·Δu = s·f - Σ Bᵀ·k·ε, and the forces that this predicts are q = k·(ε + B·Δu).

        The tangent takes the forces that the last correction predicted. Those of the trial pose would be far too large
        in stiff elements (Magisano, Leonetti and Garcea, 2017).
        """
        (motion, forces), stiffness = self.split(pose), self.strips.stiffness
        tangent, deformation, turns, carried = self._linearise(share, pose, geometric)
        if not abs(deformation.motion[:, TURN]).max() < _MOST_BENT:
            raise OverflowError
        strained = stiffness @ deformation.strains[..., None]
        net = self._internal(deformation, strained[..., 0])
        net[:, : len(Axis)] -= carried
        unbalanced, step = self.loads.unbalanced(share, turns, net).reshape(-1, 1), np.zeros((motion.size, 1))
        step[self._held, 0] = share * self.loads.prescribed - pose[self._held]
        if step.any():
            unbalanced -= self.times(tangent, step)
        step += self.factor(tangent)(unbalanced)

        spun = step.reshape(-1, PER_NODE, 1).copy()
        spun[:, TURN] = turns.spin @ spun[:, TURN]
        predicted = strained + stiffness @ (deformation.slope @ spun[self.network.ends].reshape(len(forces), -1, 1))
        return np.concatenate([step.ravel(), predicted.ravel() - forces.ravel()])

    def outcome(self, share: float, pose: Array) -> tuple[Array, Array]:
        """What acts on the ports from outside, but for weights and springs; and the stress in each element."""
        motion, forces = self.split(pose)
        turns, deformation = self._deformation(motion)
        net = self._internal(deformation, forces)[:, : len(Axis)] - self.loads.carried(share, motion, turns).loads
        at_edges = self.strips.edge_stress(deformation.motion[:, Axis.RX], deformation.motion[:, Axis.RZ])
        stresses = self.network.stresses((forces[:, None, ELASTIC] @ self.strips.to_local)[:, 0], at_edges)
        return on_rotation_vectors(turns, net)[self.network.port_nodes], stresses

    def mass_in(self, pose: Array) -> Array:
        """(node, unknown, unknown): the `masses`, which have turned with their nodes."""
        assert self.masses is not None
        turns = Turns.of(self.split(pose)[0][:, TURN])
        to_body, unturn = np.zeros((len(self.masses), len(Axis), PER_NODE)), transposed(turns.swing) + IDENTITY
        to_body[:, SHIFT, SHIFT], to_body[:, TURN, TURN] = unturn, unturn @ turns.spin
        return np.asarray(transposed(to_body) @ self.masses @ to_body)

    @cached_property
    def _at_rest(self) -> tuple[Stiffness, Deformation]:
        return self._linearise(0.0, self.rest())[:2]

    def check_round_off(self) -> None:
        """Stiffness to warping grows as a strip's width cubed, so this K can be lost where the linear one is sound."""
        if not self._assembly.sound_factor(self._at_rest[0].elements):
            raise InputError(
                "the part is so wide or so slender that round-off could spoil its buckling and its travel; "
                "check the units of its dimensions"
            )

    def undeformed(self) -> tuple[Stiffness, Stiffness, Array]:
        """K_E at rest; K_G there, under the forces of linear theory; and those forces."""
        network, (elastic, deformation), (motion, forces) = self.network, self._at_rest, self.split(self.rest())
        linear = network.equilibrium(self._case, self._density)
        carried = network.element_forces(linear.loads, linear.weight)
        forces[:, ELASTIC] = (self.strips.to_local @ carried[..., None])[..., 0]
        beams = deformation.geometric_stiffness(forces)
        swaying = self.loads.carried(1.0, motion, Turns.of(motion[:, TURN]), linear.pushes).swaying
        return elastic, Stiffness(np.concatenate([beams, 0 * elastic.elements[len(beams) :]]), swaying), forces
