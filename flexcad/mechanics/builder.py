"""Places beams in space and joins them into a network."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..geometry.axes import ORIGIN, Axis, Point3D
from ..geometry.ports import FIXED
from ..geometry.rigid import rigid_transfer, to_local, transposed
from ..inputs.arrays import Array
from .beam import Beam
from .network import Cells, Member, Network


@dataclass(frozen=True)
class _PlacedBeam:
    name: str
    beam: Beam
    origin: Array
    axes: Array
    noded_edges: Array  # those of the beam's edges that have a node
    nodes: range


class Builder:
    """Starts with a node for the fixed port, and one at each of the moving ports' `origins`."""

    def __init__(self, origins: Mapping[str, Point3D]) -> None:
        self._origins = origins
        self.ports = {name: node for node, name in enumerate([FIXED, *origins])}  # each port's node
        self._master = list(self.ports.values())  # for each node, an earlier one that it is constrained to, or itself
        self._placed: list[_PlacedBeam] = []

    def add_beam(
        self, name: str, beam: Beam, origin: complex | Array, axes: Array, noded_edges: Sequence[int] | None = None
    ) -> range:
        """Returns its nodes: one at each of `noded_edges`, or else at every edge. The rows of `axes` are its own."""
        place = origin if isinstance(origin, np.ndarray) else np.array([origin.real, origin.imag, 0.0])
        edges = np.arange(len(beam.edges)) if noded_edges is None else np.array(noded_edges)
        nodes = range(len(self._master), len(self._master) + len(edges))
        self._master += nodes
        self._placed.append(_PlacedBeam(name, beam, place, axes, edges, nodes))
        return nodes

    def constrain(self, *nodes: int) -> None:
        """Makes these nodes one rigid body. They need not be in one place."""
        masters = [self._master_of(node) for node in nodes]
        for master in masters:
            self._master[master] = min(masters)

    def _master_of(self, node: int) -> int:
        while self._master[node] != node:
            node = self._master[node]
        return node

    def network(self) -> Network:
        """Each rigid body is one node, and the stretch of a beam between two nodes is one element."""
        placed = self._placed
        masters, number = np.unique([self._master_of(node) for node in range(len(self._master))], return_inverse=True)
        stations = [item.origin + item.beam.edges[item.noded_edges, None] * item.axes[Axis.X] for item in placed]
        starts = np.concatenate([points[:-1] for points in stations])
        ends = np.concatenate([points[1:] for points in stations])
        centres = (starts + ends) / 2
        first_nodes = np.array([node for item in placed for node in item.nodes[:-1]])
        first_elements = np.cumsum([0] + [len(item.nodes) - 1 for item in placed])
        cells, flexibility = self._cells(centres)
        return Network(
            origins=self._origins,
            nodes=np.concatenate([[ORIGIN, *self._origins.values()], *stations])[masters],
            ends=number[np.stack([first_nodes, first_nodes + 1], axis=1)],
            centres=centres,
            chords=ends - starts,
            flexibility=flexibility,
            cells=cells,
            members=tuple(
                Member(item.name, slice(first, last), number[item.nodes.start : item.nodes.stop], points)
                for item, first, last, points in zip(placed, first_elements, first_elements[1:], stations)
            ),
        )

    def _cells(self, centres: Array) -> tuple[Cells, Array]:
        """All the cells, and the flexibility of each element at its centre.

        An element's cells are springs in series, so F = Σ J·c·Jᵀ (Koseki and others, 2000). Here c is a cell's own
        flexibility, and J takes its deformation to the element's centre and into the part's axes.
        """
        beams = [item.beam for item in self._placed]
        owner = np.repeat(np.arange(len(beams)), [len(beam.height) for beam in beams])
        counts = np.concatenate([item.noded_edges[1:] - item.noded_edges[:-1] for item in self._placed])
        element = np.repeat(np.arange(len(counts)), counts)
        table = np.concatenate([_tabulate(beam) for beam in beams], axis=1)
        start, end, height, width, filled, sway, tilt, youngs, poisson = table[_SCALARS]
        origin = np.array([item.origin for item in self._placed])[owner]
        axes = np.array([item.axes for item in self._placed])[owner]
        middle = np.stack([(start + end) / 2, np.zeros_like(sway), sway], axis=1)  # in its beam's axes
        length, cell_axes = (end - start) / np.cos(tilt), _turned_toward_z(tilt)

        # Bending along a cell also shifts its end, by l²/12 times its flexibility in bending.
        own = table[_FLEXIBILITY].T.copy()
        own[:, Axis.Y] += own[:, Axis.RZ] * length**2 / 12
        own[:, Axis.Z] += own[:, Axis.RY] * length**2 / 12

        # A beam's fitted correction acts on the compliances about its origin.
        to_origin = np.sqrt([beam.correction for beam in beams])[owner, :, None] * rigid_transfer(-middle)
        to_centre = rigid_transfer(centres[element] - origin) @ transposed(to_local(axes))
        jacobian = to_centre @ to_origin @ transposed(to_local(cell_axes))
        flexibility = np.add.reduceat(jacobian * own[:, None] @ transposed(jacobian), np.cumsum(counts) - counts)

        centre, size = origin + (middle[:, None] @ axes)[:, 0], np.stack([length, height, width], axis=1)
        elastic = youngs, poisson, own[:, Axis.RZ] * (youngs > 0)
        return Cells(element, centre, cell_axes @ axes, size, table[_CONCENTRATION].T, filled, *elastic), flexibility


def _turned_toward_z(angles: Array) -> Array:
    """(angle, 3, 3): axes, as rows, whose x has turned toward z."""
    axes = np.tile(np.eye(3), (len(angles), 1, 1))
    axes[:, Axis.X, Axis.X] = axes[:, Axis.Z, Axis.Z] = np.cos(angles)
    axes[:, Axis.X, Axis.Z], axes[:, Axis.Z, Axis.X] = np.sin(angles), -np.sin(angles)
    return axes


_SCALARS, _FLEXIBILITY, _CONCENTRATION = slice(0, 9), slice(9, 15), slice(15, 21)  # the rows of a table of cells


def _tabulate(beam: Beam) -> Array:
    """A column for each cell, so that all the beams are worked on at once."""
    table = np.empty((_CONCENTRATION.stop, len(beam.height)))
    scalars = beam.edges[:-1], beam.edges[1:], beam.height, beam.width, beam.filled, beam.sway, beam.tilt
    moduli = (beam.moduli.youngs, beam.moduli.poisson) if beam.moduli else (0.0, 0.0)
    for row, values in enumerate([*scalars, *moduli]):
        table[row] = values
    table[_FLEXIBILITY], table[_CONCENTRATION] = beam.flexibility, beam.concentration
    return table
