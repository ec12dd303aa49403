"""A part's real surface, carried by its beam network.

A point within a cell rides on the two nodes of that cell's element, and more on the nearer. Any other, as on a frame
or a stop, rides with the nearest such point along the surface; the nearest in space might be across a slot.
"""

import numpy as np

from ..geometry.axes import Axis
from ..geometry.bodies import Facets
from ..geometry.rotations import Turns
from ..geometry.surfaces import graph, normals, refined, welded
from ..inputs.arrays import Array
from .network import Network
from .solver import Poses

_CANDIDATES = 24  # cells, that a point is tried in
_SLACK = 0.05  # of a cell's thinner side: a curved wall stands so far out of the boxes that stand for it
_ACROSS = 0.25  # how much a length across a beam counts, beside one along it
_TIE = 1e-3  # of a cell's thickness: a point at a leaf's root is the leaf's, and not the block's
_STEP = 2  # a block is so many times thicker than a flexure
_FINEST = 0.01  # of the part's size: the shortest edge that is halved


class Skin:
    """`surface` has the triangles that it was given, divided where the part may bend."""

    def __init__(self, network: Network, facets: Facets) -> None:
        from scipy.spatial import KDTree

        self._network, cells = network, network.cells
        self._solid = np.flatnonzero(cells.filled > 0)
        self._tree, self._thickness = KDTree(cells.centre[self._solid]), cells.size[:, 1:].min(axis=1)
        least = _FINEST * np.ptp(facets.points, axis=0).max()
        self._spacing = np.maximum(np.linalg.norm(network.chords, axis=1), least)[cells.element]
        self.surface = refined(welded(facets)[0], self._is_too_long)

        cell, leader = self._leaders()
        beyond = np.linalg.norm(self.surface.points - leader, axis=1)
        is_on_a_beam = beyond <= np.maximum(self._thickness, cells.size[:, 0])[cell]
        self.surface, own, like = _parted(self.surface, np.where(is_on_a_beam, self._thickness[cell], np.inf), least)
        self._stressed, self._share_of_peak = cells.element[cell[like]], (self._narrowness[cell] * is_on_a_beam)[like]
        element, leader, beyond = cells.element[cell[own]], leader[own], beyond[own]
        chords = network.chords[element]
        along = ((leader - network.centres[element]) * chords).sum(axis=1) / (chords**2).sum(axis=1)
        self._shares, self._ends = np.clip(0.5 + np.outer([-1, 1], along), 0, 1), network.ends[element].T
        # A block at a beam's root would swing with the beam's first slope.
        distance, junction = _nearest_junctions(network)
        self._ends = np.where(distance[self._ends] < beyond, junction[self._ends], self._ends)

    @property
    def _narrowness(self) -> Array:
        """For each cell, the least section of its element over its own. Stress falls at least so fast from a neck."""
        cells = self._network.cells
        section, least = cells.size[:, 1:].prod(axis=1), np.full(len(self._network.ends), np.inf)
        np.minimum.at(least, cells.element[cells.youngs > 0], section[cells.youngs > 0])
        return np.asarray(np.minimum(least[cells.element] / section, 1))

    def _is_too_long(self, middles: Array, spans: Array) -> Array:
        """Whether these edges run along the nearest beam for more than an element. Across it, they stay straight."""
        distance, nearest = self._tree.query(middles)
        cell = self._solid[nearest]
        along = abs((spans * self._network.cells.axes[cell, Axis.X]).sum(axis=1))
        reach = np.maximum(along, _ACROSS * np.linalg.norm(spans, axis=1))
        return np.asarray(reach > np.maximum(self._spacing[cell], _ACROSS * distance))

    def _leaders(self) -> tuple[Array, Array]:
        """For each point, the cell that carries it, and the point in that cell that it rides with."""
        from scipy.sparse.csgraph import dijkstra

        cell, outside = self._nearest_cells()
        doubt = outside + self._faces(cell)
        within = np.flatnonzero(doubt <= max(doubt.min(), _SLACK))
        leader = dijkstra(graph(self.surface), False, within, return_predecessors=True, min_only=True)[2]
        leader = np.where(leader < 0, np.arange(len(cell)), leader)  # on the wall of a closed void
        return cell[leader], self.surface.points[leader]

    def _nearest_cells(self) -> tuple[Array, Array]:
        """The one that each point is least outside of, and by how much of its thickness."""
        points = self.surface.points
        near = self._solid[self._tree.query(points, range(1, min(_CANDIDATES, len(self._solid)) + 1))[1]]
        gaps = self._gaps(near)
        cell = near[np.arange(len(points)), (gaps + _TIE * self._thickness[near]).argmin(axis=1)]
        return cell, gaps.min(axis=1) / self._thickness[cell]

    def _gaps(self, near: Array) -> Array:
        """How far each point is outside each of its `near` cells."""
        cells = self._network.cells
        local = np.einsum("...ij,...j->...i", cells.axes[near], self.surface.points[:, None] - cells.centre[near])
        return np.asarray(np.linalg.norm(np.maximum(abs(local) - cells.size[near] / 2, 0), axis=-1))

    def _faces(self, cell: Array) -> Array:
        """Whether a wall at each point looks toward its cell, which may then only have reached over a slot."""
        triangles = self.surface.triangles
        toward = (self._network.cells.centre[cell] - self.surface.points) / self._thickness[cell, None]
        facing = (toward[triangles] * normals(self.surface)[:, None]).sum(axis=-1) > _SLACK
        return np.isin(np.arange(len(cell)), triangles[facing])

    def _riders(self, nodes: Array) -> list[tuple[Array, Array, Array]]:
        """For each end of the points' elements: its node, the arm from there, and its share."""
        points = self.surface.points
        return [(node, points - nodes[node], share[:, None]) for node, share in zip(self._ends, self._shares)]

    def in_poses(self, poses: Poses) -> Array:
        """(pose, point, 3): the displacement, at any turn."""
        shifts, swings = poses.motion[..., : Axis.RX], Turns.of(poses.motion[..., Axis.RX :]).swing
        moved = (
            share * (shifts[:, node] + np.einsum("kpij,pj->kpi", swings[:, node], arms))
            for node, arms, share in self._riders(poses.nodes)
        )
        return np.asarray(sum(moved))

    def in_modes(self, nodal: Array) -> Array:
        """The same by linear theory, for a motion of any scale."""
        (shifts, turns), riders = np.split(nodal, 2, axis=-1), self._riders(self._network.nodes)
        return np.asarray(sum(share * (shifts[:, at] + np.cross(turns[:, at], arms)) for at, arms, share in riders))

    def stress(self, poses: Poses) -> Array:
        """(pose, point): from the peak in the element that each is on, and nothing where there is no element."""
        cells, stress = self._network.cells, poses.stress[:, self._stressed] * self._share_of_peak
        # An element with no material of its own, as at the end of a slot, may well have the highest.
        for cell in np.flatnonzero(~np.isin(cells.element, cells.element[self._solid])):
            gaps = self._gaps(np.array([cell]))[:, 0]
            there = gaps <= gaps.min() + self._thickness[cell]
            stress[:, there] = np.maximum(stress[:, there], poses.stress[:, cells.element[cell], None])
        return np.asarray(stress)


def _parted(surface: Facets, thickness: Array, least: float) -> tuple[Facets, Array, Array]:
    """A long triangle from a flexure into a block gets a corner of its own there, or it would smear the stress.

    With, for each point, the one that it is a copy of, and the one whose stress it has.
    """
    points, triangles = surface.points, surface.triangles.copy()
    thickest = np.take_along_axis(triangles, thickness[triangles].argmax(axis=1, keepdims=True), axis=1)
    reach, own = np.linalg.norm(points[triangles] - points[thickest], axis=-1), thickness[triangles]
    smears = (thickness[thickest] > _STEP * own) & (reach > np.maximum(_STEP * own, least))
    kept, like = np.arange(len(points)), np.broadcast_to(thickest, triangles.shape)[smears]
    copied = np.concatenate([kept, triangles[smears]])
    triangles[smears] = len(points) + np.arange(len(like))
    return Facets(points[copied], triangles), copied, np.concatenate([kept, like])


def _nearest_junctions(network: Network) -> tuple[Array, Array]:
    """For each node, how far it is along the beams to a port or to where they branch or end; and that node."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import dijkstra

    count = len(network.nodes)
    is_junction = (np.bincount(network.ends.ravel(), minlength=count) != 2) | (np.arange(count) <= len(network.ports))
    beams = coo_array((np.linalg.norm(network.chords, axis=1), tuple(network.ends.T.astype(np.int32))), (count, count))
    distance, _, junction = dijkstra(beams, False, np.flatnonzero(is_junction), return_predecessors=True, min_only=True)
    return distance, junction
