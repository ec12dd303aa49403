"""Lays beams out in space and ties them into a network."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Numbers
from ..rigid import carry, transposed
from .beam import Beam
from .network import Cells, Network, Placed, to_local


def in_plane(direction: complex) -> Array:
    """The axes of a beam that runs along `direction` in xy and has its width along z."""
    along = direction / abs(direction)
    return np.array([[along.real, along.imag, 0], [-along.imag, along.real, 0], [0, 0, 1]])


@dataclass(frozen=True)
class _Laid:
    name: str
    beam: Beam
    origin: Array
    axes: Array
    cuts: Array  # the edges that have a node
    nodes: range


class Builder:
    """Node 0 is the fixed port, and the next ones are the moving ports, at `origins`."""

    def __init__(self, origins: Iterable[Sequence[float]]) -> None:
        self._ports = np.array([(0.0, 0.0, 0.0), *origins])
        self._leader = list(range(len(self._ports)))
        self._laid: list[_Laid] = []

    def lay(self, name: str, beam: Beam, origin: Numbers, axes: Array, cuts: Sequence[int] | None = None) -> range:
        """Adds a beam and returns its nodes: one at each of the edges `cuts`, by default at all of them."""
        if isinstance(origin, complex):
            origin = (origin.real, origin.imag, 0.0)
        edges = np.arange(len(beam.edges)) if cuts is None else np.array(cuts)
        nodes = range(len(self._leader), len(self._leader) + len(edges))
        self._leader += nodes
        self._laid.append(_Laid(name, beam, np.array(origin, float), axes, edges, nodes))
        return nodes

    def tie(self, *nodes: int) -> None:
        """Makes these nodes one rigid body."""
        leaders = [self._find(node) for node in nodes]
        for leader in leaders:
            self._leader[leader] = min(leaders)

    def _find(self, node: int) -> int:
        while self._leader[node] != node:
            node = self._leader[node]
        return node

    def network(self) -> Network:
        laid = self._laid
        leaders, number = np.unique([self._find(node) for node in range(len(self._leader))], return_inverse=True)
        stations = [item.origin + item.beam.edges[item.cuts, None] * item.axes[0] for item in laid]
        starts, ends = (np.concatenate([points[side] for points in stations]) for side in (np.s_[:-1], np.s_[1:]))
        centres = (starts + ends) / 2
        first_nodes = np.array([node for item in laid for node in item.nodes[:-1]])
        cells, flexibility = self._cells(centres)
        offsets = np.cumsum([0] + [len(item.nodes) - 1 for item in laid])
        return Network(
            nodes=np.concatenate([self._ports, *stations])[leaders],
            ports=len(self._ports) - 1,
            ends=number[np.stack([first_nodes, first_nodes + 1], axis=1)],
            centres=centres,
            chords=ends - starts,
            flexibility=flexibility,
            cells=cells,
            beams=tuple(
                Placed(item.name, slice(first, last), number[item.nodes.start : item.nodes.stop], points)
                for item, first, last, points in zip(laid, offsets, offsets[1:], stations)
            ),
        )

    def _cells(self, centres: Array) -> tuple[Cells, Array]:
        """All the cells, and their flexibilities summed into the elements."""
        beams = [item.beam for item in self._laid]
        owner = np.repeat(np.arange(len(beams)), [len(beam.height) for beam in beams])
        counts = np.concatenate([item.cuts[1:] - item.cuts[:-1] for item in self._laid])
        element = np.repeat(np.arange(len(counts)), counts)
        table = np.concatenate([_tabulate(beam) for beam in beams], axis=1)
        start, end, height, width, filled = table[:5]
        sway, tilt = table[17:]
        origin, axes = (np.array([getattr(item, key) for item in self._laid])[owner] for key in ("origin", "axes"))
        middle, length = np.stack([(start + end) / 2, 0 * sway, sway], axis=1), (end - start) / np.cos(tilt)
        tilted = np.eye(3) + 0 * axes
        tilted[:, 0, 0] = tilted[:, 2, 2] = np.cos(tilt)
        tilted[:, 0, 2], tilted[:, 2, 0] = np.sin(tilt), -np.sin(tilt)

        own = table[5:11].T.copy()
        own[:, 1:3] += own[:, [5, 4]] * length[:, None] ** 2 / 12  # bending along the cell also shifts its end
        stretch = np.sqrt([beam.correction for beam in beams])[owner, :, None] * carry(-middle)
        reach = carry(centres[element] - origin) @ transposed(to_local(axes)) @ stretch @ transposed(to_local(tilted))
        flexibility = np.add.reduceat(reach * own[:, None] @ transposed(reach), np.cumsum(counts) - counts)
        size = np.stack([length, height, width], axis=1)
        return Cells(
            element, origin + (middle[:, None] @ axes)[:, 0], tilted @ axes, size, table[11:17].T, filled
        ), flexibility


def _tabulate(beam: Beam) -> Array:
    table = np.empty((19, len(beam.height)))
    table[0], table[1], table[2], table[3], table[4] = (
        beam.edges[:-1],
        beam.edges[1:],
        beam.height,
        beam.width,
        beam.filled,
    )
    table[5:11], table[11:17], table[17], table[18] = beam.flexibility, beam.concentration, beam.sway, beam.tilt
    return table
