"""A triangle mesh of an outline, sized from its own thickness and curvature."""

import math
from itertools import pairwise
from typing import Any

import numpy as np

from ..geometry.curves import Arc, Curve, cross, dot
from ..geometry.outline import Outline, inside_corners, trace
from ..inputs.arrays import Array

_SLENDERNESS = 3.0  # of an element in a straight web
_TAPER = 0.5  # an element on a curved neck is this share of sqrt(thickness · radius) long
_TURN = 0.42  # radians, along one element
_CORNER = 0.04  # of the local thickness, at a sharp inside corner
_GROWTH = 0.6  # of the element size, for each unit of distance from a finer place


class WallThickness:
    """How thick the material is: behind an edge, at its `thinnest`, and at each sharp inside corner."""

    def __init__(self, outline: Outline) -> None:
        rings = [trace(contour, math.radians(6)) for contour in outline.contours]
        self._starts = np.concatenate(rings)
        self._chords = np.concatenate([np.roll(ring, -1) - ring for ring in rings])
        self.thinnest = float(min(self.behind(curve, np.array([0.5]))[0] for curve in outline.curves))
        self.corners = {corner: self._around(corner) for corner in inside_corners(outline.contours)}

    def behind(self, curve: Curve, shares: Array, squareness: float = 0.0) -> Array:
        """Infinite where the far side is less parallel than `squareness`, a cosine: a point is no thin web."""
        velocity = curve.velocity(shares)
        inward = (1j * velocity / abs(velocity))[:, None]
        offsets = self._starts - curve.at(shares)[:, None]
        facing = cross(inward, self._chords)
        with np.errstate(all="ignore"):
            reach, where = cross(offsets, self._chords) / facing, cross(offsets, inward) / facing
        hits = (facing > 0) & (reach > 0) & (abs(where - 0.5) <= 0.5 + 1e-9)
        reach = np.where(hits, reach, np.inf)
        first = np.arange(len(shares)), reach.argmin(axis=1)
        return np.where(facing[first] >= squareness * abs(self._chords[first[1]]), reach[first], np.inf)

    def _around(self, corner: complex) -> float:
        """The distance across the material from a corner to the nearest edge that does not touch it."""
        share = np.clip(dot(corner - self._starts, self._chords) / abs(self._chords) ** 2, 0, 1)
        offsets = self._starts + share * self._chords - corner
        across = cross(offsets, self._chords) > 0.3 * abs(offsets * self._chords)
        return float(abs(offsets)[across & (abs(offsets) > 1e-6)].min())


def section_mesh(outline: Outline, walls: WallThickness, labels: dict[Curve, str]) -> Any:
    """An NGSolve mesh. The edges of a curve in `labels` carry that name."""
    import ngsolve
    from netgen.geom2d import SplineGeometry

    sharp = {corner: _CORNER * thickness for corner, thickness in walls.corners.items()}
    # Clustered at the ends, where corners and changes of curvature are.
    samples = (1 - np.cos(np.pi * (np.arange(61) + 0.5) / 61)) / 2
    points = np.array([curve.at(samples) for curve in outline.curves])
    wanted = np.array([_sizes(curve, samples, walls) for curve in outline.curves])
    seeds, seed_sizes = np.append(points, list(sharp)), np.append(wanted, list(sharp.values()))

    geometry = SplineGeometry()
    for contour in outline.contours:
        pieces = []
        for curve in contour:
            shares = _shares(curve, seeds, seed_sizes)
            pieces += [(curve.between(*span), labels.get(curve, "free")) for span in pairwise(shares)]
        vertices = [geometry.AppendPoint(piece.start.real, piece.start.imag) for piece, _ in pieces]
        for (piece, label), (start, end) in zip(pieces, pairwise([*vertices, vertices[0]])):
            if isinstance(piece, Arc):
                # Netgen's three-point spline is the conic that touches both tangents.
                leaving, arriving = piece.velocity(0.0), piece.velocity(1.0)
                apex = piece.start + leaving * cross(piece.end - piece.start, arriving) / cross(leaving, arriving)
                edge = ["spline3", start, geometry.AppendPoint(apex.real, apex.imag), end]
            else:
                edge = ["line", start, end]
            geometry.Append(edge, bc=label, maxh=1.6 * piece.length)
    return ngsolve.Mesh(geometry.GenerateMesh(grading=_GROWTH, optsteps2d=2, curvaturesafety=0.1, segmentsperedge=0.1))


def _sizes(curve: Curve, shares: Array, walls: WallThickness) -> Array:
    thickness = walls.behind(curve, shares, squareness=0.85)
    radius = 1 / np.maximum(abs(curve.curvature(shares)), 1e-30)
    sizes = [_SLENDERNESS * thickness, _TAPER * np.sqrt(thickness * radius), _TURN * radius]
    return np.asarray(np.minimum(np.min(sizes, axis=0), 2 * curve.length))


def _shares(curve: Curve, seeds: Array, seed_sizes: Array) -> Array:
    """Where to put vertices along a curve, so that no element is larger than a seed nearby allows."""
    shares = (1 - np.cos(np.linspace(0, np.pi, 161))) / 2
    points = curve.at(shares)
    size = (seed_sizes + _GROWTH * abs(points[:, None] - seeds)).min(axis=1)
    elements = np.append(0, np.cumsum(2 * abs(np.diff(points)) / (size[1:] + size[:-1])))
    count = max(math.ceil(elements[-1] - 0.2), 1)
    return np.asarray(np.interp(np.linspace(0, elements[-1], count + 1), elements, shares))
