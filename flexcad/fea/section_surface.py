"""Samples an extrusion's displacement and stress on its two faces and its side walls."""

from collections import Counter

import ngsolve
import numpy as np

from ..geometry.curves import Curve
from ..geometry.outline import FINE_TURN
from ..inputs.arrays import Array
from .problem import Surface
from .sampling import CORNER_REACH, DIVISIONS, PORT_REACH, lattice, near, stress_of
from .section_basis import SectionBasis
from .section_mesh import WallThickness


def sample_surface(
    basis: SectionBasis,
    levels: Array,
    depths: Array,
    field: Array,
    terms: Array,
    elasticity: Array,
    walls: WallThickness,
    ports: list[Curve],
) -> Surface:
    """`depths` tabulates the depth's polynomials at `levels`; each field is (node, component, degree, load)."""
    weights, facets = lattice()
    rule = ngsolve.IntegrationRule([tuple(point) for point in weights[:, :2]], [1.0] * len(weights))
    mapped = basis.mesh.MapToAllElements(rule, ngsolve.VOL)
    plane = (ngsolve.x + 1j * ngsolve.y)(mapped).ravel()
    shapes = basis.tabulate(rule).transpose(0, 1, 3, 2).reshape(len(basis.nodes), -1, basis.nodes.shape[1])

    def sampled(coefficients: Array, rows: slice) -> Array:
        """(point, row, component, degree, load). The rows are the slope in x, the slope in y and the value."""
        table = shapes.reshape(len(shapes), -1, 3, shapes.shape[-1])[:, :, rows].astype(np.float32)
        local = coefficients.reshape(basis.count, -1).astype(np.float32)[basis.nodes]
        values = table.reshape(len(table), -1, table.shape[-1]) @ local
        return np.asarray(values.reshape(len(plane), table.shape[2], *coefficients.shape[1:]))

    section, of_terms = sampled(field, np.s_[:]), sampled(terms, np.s_[2:])

    rim = _rim(basis, weights)
    patches = [(np.arange(len(plane)), [0, -1]), (rim.ravel(), list(range(len(levels))))]
    points, displacement, gradient, drawn = [], [], [], []
    for places, heights in patches:
        table, values = depths[heights].astype(np.float32), section[places]
        flat, z = np.meshgrid(plane[places], levels[heights], indexing="ij")
        points.append(np.stack([flat.real, flat.imag, z], axis=-1).reshape(-1, 3))
        displacement.append((table[..., 0] @ values[:, 2]).swapaxes(1, 2).reshape(flat.size, 3, -1))
        drawn.append((table[..., 0] @ of_terms[places, 0]).swapaxes(1, 2).reshape(flat.size, 3, terms.shape[-1]))
        slopes = table.transpose(2, 0, 1)[:, None] @ values
        gradient.append(slopes.transpose(0, 3, 2, 1, 4).reshape(flat.size, 3, 3, -1))

    face = 2 * (facets + len(weights) * np.arange(len(basis.nodes))[:, None, None]).reshape(-1, 3)
    grid = 2 * len(plane) + np.arange(rim.size * len(levels)).reshape(len(rim), DIVISIONS + 1, -1)
    a, b, c, d = grid[:, :-1, :-1], grid[:, 1:, :-1], grid[:, 1:, 1:], grid[:, :-1, 1:]
    sides = [np.stack(corners, axis=-1).reshape(-1, 3) for corners in ((a, b, c), (a, c, d))]

    def everywhere(flags: Array) -> Array:
        return np.concatenate([np.repeat(flags[places], len(heights)) for places, heights in patches])

    corners = np.array(list(walls.corners), complex)
    rims = [curve.at(curve.steps(5 * FINE_TURN)) for curve in ports]
    starts, ends = np.concatenate([rim[:-1] for rim in rims]), np.concatenate([rim[1:] for rim in rims])
    return Surface(
        points=np.concatenate(points),
        triangles=np.concatenate([face, face + 1, *sides]),
        displacement=np.concatenate(displacement),
        stress=stress_of(np.concatenate(gradient), elasticity),
        near_corner=everywhere(near(plane, corners, corners, CORNER_REACH * np.array(list(walls.corners.values())))),
        unreliable=everywhere(near(plane, starts, ends, np.full(len(starts), PORT_REACH * walls.thinnest))),
        terms=np.concatenate(drawn),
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
