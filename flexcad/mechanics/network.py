"""Rigid nodes joined by elastic elements, and their linear response by the stiffness method (Przemieniecki, 1968)."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property

import numpy as np

from ..geometry.axes import Axis, Point3D
from ..geometry.ports import PortVector, port_index
from ..geometry.rigid import rigid_transfer, to_local, transposed
from ..inputs.arrays import Array
from ..inputs.errors import InputError
from .assembly import Assembly
from .beam import combined_stress, nominal_stress
from .compliance import Compliance, Equilibrium
from .load_case import LoadCase
from .vibration import ModalBasis, Operator, modal_basis

FIXED_NODE = 0  # the moving ports' nodes follow it, in their order
_LOOSE = "nothing joins some of the network's nodes to its fixed port; constrain each beam and port to another"
_LOST = (
    "the part is so slender, or its chain of hinges so long, that round-off could spoil its stiffness; "
    "check the units of its dimensions, or analyse a part of it"
)


@dataclass(frozen=True)
class Cells:
    """The boxes of material along the beams, which give the stress and the mass."""

    element: Array  # that each is in
    centre: Array  # (cell, 3)
    axes: Array  # (cell, 3, 3): the rows are the beam's own axes
    size: Array  # (cell, 3): its length, height and width
    concentration: Array  # (cell, 6): of the stress, for each load
    filled: Array  # the share of it that counts as mass
    # These are zero for a cell that is no true length of a beam.
    youngs: Array
    poisson: Array
    bending: Array  # its flexibility about its own z

    def joined(self, *columns: Array) -> "Cells":
        """With more, that give only stress or mass. `columns` are their fields, up to `filled`."""
        more = itertools.chain(columns, itertools.repeat(np.zeros(len(columns[0]))))
        return Cells(*(np.concatenate([getattr(self, key.name), added]) for key, added in zip(fields(Cells), more)))


@dataclass(frozen=True)
class Member:
    """A named beam, as elements and nodes of the network."""

    name: str
    elements: slice
    nodes: Array
    stations: Array  # (node, 3): where the beam's axis meets each of its nodes

    def owns(self, cells: Cells) -> Array:
        """Whether each cell is in one of its elements."""
        return np.asarray((self.elements.start <= cells.element) & (cells.element < self.elements.stop))


@dataclass(frozen=True)
class Hinge:
    """Two members that run outward from the middle of a neck."""

    centre: complex
    halves: tuple[Member, Member]


@dataclass(frozen=True)
class Network:
    """An element is a spring between two nodes.

    It feels their relative motion at its own centre, so any distance between a node and that centre is rigid.
    """

    origins: Mapping[str, Point3D]  # of the moving ports
    nodes: Array  # (node, 3)
    ends: Array  # (element, 2): its nodes
    centres: Array  # (element, 3)
    chords: Array  # (element, 3): from its start to its end
    flexibility: Array  # (element, 6, 6), at the centre and in the part's axes
    cells: Cells
    members: tuple[Member, ...]
    solids: tuple[Member, ...] = ()  # the members that may strike each other
    hinges: Mapping[str, Hinge] = field(default_factory=dict)  # those that get results of their own

    @property
    def ports(self) -> tuple[str, ...]:
        return tuple(self.origins)

    @property
    def port_nodes(self) -> slice:
        return slice(FIXED_NODE + 1, FIXED_NODE + 1 + len(self.origins))

    def node_of(self, port: str) -> int:
        return FIXED_NODE + 1 + port_index(self.ports, port)

    @cached_property
    def span(self) -> float:
        """The longest side of the box around the nodes that move."""
        return float(np.ptp(self.nodes[FIXED_NODE + 1 :], axis=0).max())

    @cached_property
    def stiffness(self) -> Array:
        """(element, 6, 6): k, the inverse of each element's flexibility."""
        return np.linalg.inv(self.flexibility)

    @cached_property
    def compatibility(self) -> Array:
        """(element, 6, 12): B in e = B·u, each element's deformation from the motion of its two nodes.

        e = T₂·u₂ - T₁·u₁, where T moves each node's motion to the element's centre.
        """
        to_centre = rigid_transfer(self.centres[:, None] - self.nodes[self.ends])
        return np.concatenate([-to_centre[:, 0], to_centre[:, 1]], axis=-1)

    @cached_property
    def _assembly(self) -> Assembly:
        return Assembly(self.ends, len(self.nodes), len(Axis))

    @cached_property
    def _solve(self) -> Operator:
        """Applies K⁻¹, where K = Σ Bᵀ·k·B."""
        matrices = transposed(self.compatibility) @ self.stiffness @ self.compatibility
        if solve := self._assembly.sound_factor(matrices):
            return solve
        raise InputError(_LOST if self._is_connected() else _LOOSE)

    def _is_connected(self) -> bool:
        from scipy.sparse import coo_array, csgraph

        graph = coo_array((np.ones(len(self.ends)), tuple(self.ends.T)), shape=(len(self.nodes),) * 2)
        return bool(csgraph.connected_components(graph, directed=False)[0] == 1)

    @cached_property
    def _port_unknowns(self) -> Array:
        """(port, 6)."""
        return self._assembly.numbering[self.port_nodes]

    @cached_property
    def _influence(self) -> Array:
        """(node · 6, port · 6): the motion of every node under a unit load on each axis of each port."""
        loaded = self._port_unknowns.ravel()
        unit_loads = np.zeros((self._assembly.size, len(loaded)))
        unit_loads[loaded, np.arange(len(loaded))] = 1
        return self._solve(unit_loads)

    @cached_property
    def compliance(self) -> Compliance:
        """The rows and columns of K⁻¹ that are the ports'. It is symmetric, by Maxwell's theorem, but for round-off."""
        at_ports = self._influence[self._port_unknowns.ravel()]
        return Compliance(self.origins, (at_ports + at_ports.T) / 2)

    @cached_property
    def _sag(self) -> Array:
        """(node · 6, 3): the motion of every node under a weight of 1 N/mm³ along each axis."""
        return self._solve(self.masses[..., : Axis.RX].reshape(self._assembly.size, -1))

    def equilibrium(self, case: LoadCase, density: float | None = None) -> Equilibrium:
        weight = case.weight(density)
        sag = self._sag[self._port_unknowns.ravel()] @ weight if weight.any() else None
        return self.compliance.equilibrium(case, weight, sag)

    def nodal_motion(self, loads: Array, weight: Array | None = None) -> Array:
        """(node · 6, ...): under these loads at the ports' origins, and its own weight."""
        sag = self._sag @ weight if weight is not None and weight.any() else 0.0
        return np.asarray(self._influence @ loads + sag)

    def element_forces(self, loads: PortVector, weight: Array | None = None) -> Array:
        """(element, 6): q = k·B·u, what each element carries at its centre."""
        motion = self.nodal_motion(loads.flat, weight)[self._assembly.unknowns]
        return np.asarray(self.stiffness @ self.compatibility @ motion[..., None])[..., 0]

    def energies(self, forces: Array) -> Array:
        """qᵀ·k⁻¹·q: twice the strain energy in each element."""
        return np.asarray(np.einsum("ei,eij,ej->e", forces, self.flexibility, forces))

    @cached_property
    def _stress_per_force(self) -> Array:
        """(2, cell, 6, 6): σ = Kt·σ_nominal·R·Tᵀ·q, at both tips of a cell, for each of the section's six loads."""
        cells = self.cells
        length, height, width = cells.size.T
        half_chord = 0.5 * length[:, None] * cells.axes[:, Axis.X]
        tips = np.array([cells.centre - half_chord, cells.centre + half_chord])
        section_loads = to_local(cells.axes) @ transposed(rigid_transfer(self.centres[cells.element] - tips))
        stress_per_load = nominal_stress(height, width).T * cells.concentration
        return np.asarray(stress_per_load[..., None] * section_loads)

    def stresses(self, forces: Array, at_edges: Array | None = None) -> Array:
        """The peak von Mises stress in each element, when they carry these forces and a further pull `at_edges`."""
        cells = self.cells
        parts = abs(self._stress_per_force @ forces[cells.element, :, None])[..., 0]
        if at_edges is not None:
            parts[..., Axis.X] += at_edges[cells.element] * (cells.youngs > 0)
        peaks = np.zeros(len(self.ends))
        np.maximum.at(peaks, cells.element, combined_stress(parts).max(axis=0))
        return peaks

    def peak_stress(self, loads: PortVector, weight: Array | None = None) -> float:
        """Anywhere in the network."""
        return float(self.stresses(self.element_forces(loads, weight)).max())

    @cached_property
    def masses(self) -> Array:
        """(node, 6, 6): lumped, at unit density. Each half of a cell is a box that rides on the nearer node.

        A box with sides a, b, c has m = diag(V, V, V, V·(b² + c²)/12, ...) at its centre, and adds (R·T)ᵀ·m·(R·T).
        """
        cells, masses = self.cells, np.zeros((len(self.nodes), 6, 6))
        size = cells.size * [0.5, 1, 1]
        gyration = ((size**2).sum(axis=1, keepdims=True) - size**2) / 12
        inertia = (size.prod(axis=1) * cells.filled)[:, None] * np.hstack([np.ones_like(size), gyration])
        for side in (-0.5, 0.5):
            centre = cells.centre + side * size[:, :1] * cells.axes[:, Axis.X]
            past_middle = ((centre - self.centres[cells.element]) * self.chords[cells.element]).sum(axis=1) > 0
            node = self.ends[cells.element, past_middle.astype(int)]
            motion = to_local(cells.axes) @ rigid_transfer(centre - self.nodes[node])
            np.add.at(masses, node, transposed(motion) @ (inertia[..., None] * motion))
        return masses

    def modal_basis(self, count: int) -> tuple[ModalBasis, Array]:
        """In which the lowest `count` modes have settled, and the nodes' motion in its `DRAWN_TERMS`."""

        def mass(columns: Array) -> Array:
            return np.asarray(self.masses @ columns.reshape(len(self.nodes), len(Axis), -1)).reshape(columns.shape)

        noise = np.random.default_rng(0).standard_normal((self._assembly.size, count))
        # A mode among close neighbours may stall for a step while it is still a percent off.
        return modal_basis(self._solve, mass, self._influence, noise, count, settled=1e-7)
