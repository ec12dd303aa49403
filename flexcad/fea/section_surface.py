"""Samples an extrusion's displacement and stress on its two faces and its side walls."""

from collections import Counter

import ngsolve
import numpy as np

from ..geometry.curves import Curve
from ..geometry.outline import FINE_TURN
from ..inputs.arrays import Array
from .depth import Depth
from .problem import Surface
from .sampling import DIVISIONS, PORT_REACH, lattice, near, stress_of
from .section_basis import SectionBasis
from .wall_thickness import WallThickness


class SectionSurface:
    """Each field is (node, component, degree, load)."""

    def __init__(self, basis: SectionBasis, depth: Depth) -> None:
        self._basis, (weights, facets) = basis, lattice()
        rule = ngsolve.IntegrationRule([tuple(point) for point in weights[:, :2]], [1.0] * len(weights))
        self._plane = plane = (ngsolve.x + 1j * ngsolve.y)(basis.mesh.MapToAllElements(rule, ngsolve.VOL)).ravel()
        self._shapes = basis.tabulate(rule).transpose(0, 1, 3, 2)
        self._levels = levels = depth.depth / 2 * np.cos(np.linspace(np.pi, 0, 2 * depth.degree + 1))
        self._depths, rim = depth.tabulate(levels), _rim(basis, weights)
        # The faces and then the walls, each as places in the plane at some of the levels.
        self._patches = [(np.arange(len(plane)), [0, -1]), (rim.ravel(), list(range(len(levels))))]

        face = 2 * (facets + len(weights) * np.arange(len(basis.nodes))[:, None, None]).reshape(-1, 3)
        grid = 2 * len(plane) + np.arange(rim.size * len(levels)).reshape(len(rim), DIVISIONS + 1, -1)
        a, b, c, d = grid[:, :-1, :-1], grid[:, 1:, :-1], grid[:, 1:, 1:], grid[:, :-1, 1:]
        sides = [np.stack(corners, axis=-1).reshape(-1, 3) for corners in ((a, b, c), (a, c, d))]
        self._walls = np.moveaxis(np.stack([grid[:, :-1], grid[:, 1:]], -1)[:, :, [0, -1]], 2, 0).reshape(2, -1, 2)
        self._triangles = np.concatenate([face, face + 1, *sides])

    def _in_plane(self, field: Array, rows: slice, kind: type[np.floating]) -> Array:
        """(place, row, component, degree, load). The rows are the slope in x, the slope in y and the value."""
        table, basis = np.asarray(self._shapes[:, :, rows], kind), self._basis
        values = (
            table.reshape(len(table), -1, table.shape[-1]) @ field.reshape(basis.count, -1).astype(kind)[basis.nodes]
        )
        return np.asarray(values.reshape(len(self._plane), table.shape[2], *field.shape[1:]))

    def displacement(self, field: Array) -> Array:
        """(point, 3, load)."""
        values, table = self._in_plane(field, np.s_[2:], np.float32)[:, 0], self._depths[..., 0].astype(np.float32)
        found = [(table[heights] @ values[places]).swapaxes(1, 2) for places, heights in self._patches]
        return np.concatenate([each.reshape(len(each) * each.shape[1], 3, field.shape[-1]) for each in found])

    def gradient(self, field: Array, kind: type[np.floating] = np.float32) -> Array:
        """(point, component, direction, load)."""
        values, table = (
            self._in_plane(field, np.s_[:], kind),
            np.asarray(self._depths, kind).transpose(2, 0, 1)[:, None],
        )
        found = [(table[:, :, heights] @ values[places]).transpose(0, 3, 2, 1, 4) for places, heights in self._patches]
        return np.concatenate([each.reshape(-1, 3, 3, field.shape[-1]) for each in found])

    def _everywhere(self, values: Array) -> Array:
        return np.concatenate([np.repeat(values[places], len(heights)) for places, heights in self._patches])

    def sample(
        self, field: Array, terms: Array, elasticity: Array, walls: WallThickness, ports: list[Curve]
    ) -> Surface:
        plane, flat = self._plane, self._everywhere(self._plane)
        z = np.concatenate([np.tile(self._levels[heights], len(places)) for places, heights in self._patches])
        corners, reaches = np.array(list(walls.corners), complex), walls.corner_reaches()
        rims = [curve.at(curve.steps(5 * FINE_TURN)) for curve in ports]
        starts, ends = np.concatenate([rim[:-1] for rim in rims]), np.concatenate([rim[1:] for rim in rims])
        return Surface(
            points=np.stack([flat.real, flat.imag, z], axis=-1),
            triangles=self._triangles,
            displacement=self.displacement(field),
            stress=stress_of(self.gradient(field), elasticity),
            near_corner=self._everywhere(near(plane, corners, corners, reaches)),
            unreliable=self._everywhere(near(plane, starts, ends, np.full(len(starts), PORT_REACH * walls.thinnest))),
            terms=self.displacement(terms),
            walls=self._walls,
        )


def _rim(basis: SectionBasis, weights: Array) -> Array:
    """(edge, point): the lattice points along each edge of the outline."""
    vertices = [[vertex.nr for vertex in element.vertices] for element in basis.mesh.Elements(ngsolve.VOL)]
    sides = {
        (element, opposite): frozenset(corners) - {corners[opposite]}
        for element, corners in enumerate(vertices)
        for opposite in range(3)
    }
    uses = Counter(sides.values())
    along = [np.flatnonzero(weights[:, opposite] == 0) for opposite in range(3)]
    return np.array([e * len(weights) + along[opposite] for (e, opposite), side in sides.items() if uses[side] == 1])
