"""Rigid nodes joined by elastic elements, and their linear response."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..rigid import carry, transposed
from .assembly import Assembly, Solver
from .beam import combined_stress, nominal_stress
from .lanczos import lowest_eigenvalues

_LOST = (
    "the part is so slender, or its chain of hinges so long, that round-off would spoil its stiffness; "
    "check the units of its dimensions, or analyse a part of it"
)


@dataclass(frozen=True)
class Cells:
    """The boxes of material along the beams, which give the stress and the mass."""

    element: Array
    centre: Array  # (cell, 3)
    axes: Array  # (cell, 3, 3): the rows are the beam's own axes
    size: Array  # (cell, 3)
    concentration: Array  # (cell, 6)
    filled: Array


@dataclass(frozen=True)
class Placed:
    """Where a named beam went in the network."""

    name: str
    elements: slice
    nodes: Array
    stations: Array  # (node, 3): where the beam's axis meets each of its nodes


@dataclass(frozen=True)
class Network:
    """Node 0 is fixed, and nodes 1 to `ports` are the moving ports.

    An element is a spring between two nodes. It feels their relative motion at its own centre, so any
    distance between a node and that centre is rigid.
    """

    nodes: Array  # (node, 3)
    ports: int
    ends: Array  # (element, 2)
    centres: Array  # (element, 3)
    chords: Array  # (element, 3)
    flexibility: Array  # (element, 6, 6), at the centre and in the part's axes
    cells: Cells
    beams: tuple[Placed, ...]

    @cached_property
    def stiffness(self) -> Array:
        return np.linalg.inv(self.flexibility)

    @cached_property
    def strain(self) -> Array:
        """(element, 6, 12): each element's deformation, from the motion of its two nodes."""
        arms = carry(self.centres[:, None] - self.nodes[self.ends])
        return np.concatenate([-arms[:, 0], arms[:, 1]], axis=-1)

    @cached_property
    def _assembly(self) -> Assembly:
        return Assembly(self.ends, len(self.nodes), 6, np.arange(6))

    @cached_property
    def _solve(self) -> Solver:
        try:
            return self._assembly.factor(transposed(self.strain) @ self.stiffness @ self.strain)
        except np.linalg.LinAlgError:
            raise InputError(_LOST) from None

    @cached_property
    def influence(self) -> Array:
        """(node · 6, port · 6): the motion of every node under a unit load on each port."""
        influence = self._solve(np.eye(self._assembly.size, 6 * self.ports, k=-6))
        # The work of each load on the first port is the strain energy, unless round-off has spoilt the solution.
        strains = self.strain @ influence[self._assembly.unknowns, :6]
        energy = np.einsum("eil,eil->l", strains, self.stiffness @ strains)
        if not np.allclose(energy, influence[6:12].diagonal(), rtol=0.005, atol=0):
            raise InputError(_LOST)
        return influence

    @property
    def compliance(self) -> Array:
        at_ports = self.influence[6 : 6 * self.ports + 6]
        return np.asarray((at_ports + at_ports.T) / 2)

    def forces(self, loads: Array) -> Array:
        """(element, 6): what each element carries under these port loads."""
        motion = (self.influence @ loads)[self._assembly.unknowns]
        return np.asarray(self.stiffness @ self.strain @ motion[..., None])[..., 0]

    @cached_property
    def _stress_per_force(self) -> Array:
        cells = self.cells
        tips = cells.centre + np.array([-0.5, 0.5])[:, None, None] * cells.size[:, :1] * cells.axes[:, 0]
        to_tips = to_local(cells.axes) @ transposed(carry(self.centres[cells.element] - tips))
        scale = nominal_stress(cells.size[:, 1], cells.size[:, 2]).T * cells.concentration
        return np.asarray(scale[..., None] * to_tips)

    def stresses(self, forces: Array) -> Array:
        """The peak von Mises stress in each element."""
        at_tips = combined_stress((self._stress_per_force @ forces[self.cells.element, :, None])[..., 0])
        peaks = np.zeros(len(self.ends))
        np.maximum.at(peaks, self.cells.element, at_tips.max(axis=0))
        return peaks

    def masses(self) -> Array:
        """(node, 6, 6) at unit density. Each half of a cell rides on the nearer node of its element."""
        cells, masses = self.cells, np.zeros((len(self.nodes), 6, 6))
        size = cells.size * [0.5, 1, 1]
        gyration = ((size**2).sum(axis=1, keepdims=True) - size**2) / 12
        inertia = (size.prod(axis=1) * cells.filled)[:, None] * np.hstack([np.ones_like(size), gyration])
        for side in (-0.5, 0.5):
            centre = cells.centre + side * size[:, :1] * cells.axes[:, 0]
            beyond = ((centre - self.centres[cells.element]) * self.chords[cells.element]).sum(axis=1) > 0
            node = self.ends[cells.element, beyond.astype(int)]
            motion = to_local(cells.axes) @ carry(centre - self.nodes[node])
            np.add.at(masses, node, transposed(motion) @ (inertia[..., None] * motion))
        return masses

    def eigenvalues(self, count: int) -> Array:
        """The lowest squared angular frequencies at unit density, with the ports free."""
        masses = self.masses()

        def mass(columns: Array) -> Array:
            return np.asarray(masses @ columns.reshape(len(masses), 6, -1)).reshape(columns.shape)

        noise = self._solve(mass(np.random.default_rng(0).standard_normal((self._assembly.size, count + 2))))
        # From noise alone, a mode among close neighbours may stall for a step while it is still a percent off.
        return lowest_eigenvalues(self._solve, mass, noise, count, settled=1e-7)

    def corrected(self, factors: Array) -> "Network":
        """The network with each direct compliance about the origin multiplied by its factor."""
        stretch = carry(self.centres) @ (np.sqrt(factors)[:, None] * carry(-self.centres))
        return replace(self, flexibility=stretch @ self.flexibility @ transposed(stretch))


def to_local(axes: Array) -> Array:
    """The 6x6 rotation into axes that are given as rows."""
    rotation = np.zeros((*axes.shape[:-2], 6, 6))
    rotation[..., :3, :3] = rotation[..., 3:, 3:] = axes
    return rotation
