"""A triangle mesh of an outline, sized from its own thickness and curvature."""

import math
from itertools import pairwise
from typing import Any

import numpy as np

from ..geometry.curves import Arc, Curve, cross, dot
from ..geometry.outline import SHARP, Outline, inside_corners, trace
from ..inputs.arrays import Array
from .sampling import corner_reach
from .section import Border, Section

_SLENDERNESS = 3.0  # of an element in a straight web
_TAPER = 0.5  # an element on a curved neck is this share of sqrt(thickness · radius) long
_TURN = 0.42  # radians, along one element
_CORNER = 0.04  # of the local thickness, at a sharp inside corner
_CLAMP = 0.25  # and where a box ends
_GROWTH = 0.6  # of the element size, for each unit of distance from a finer place


class WallThickness:
    """How thick the material is: behind an edge, at its `thinnest`, and at each sharp inside corner."""

    def __init__(self, outline: Outline, section: Section) -> None:
        rings = [trace(contour, math.radians(6)) for contour in outline.contours]
        self._starts = np.concatenate(rings)
        self._chords = np.concatenate([np.roll(ring, -1) - ring for ring in rings])
        curves = [border.curve for border in section.borders if border.is_wall] or outline.curves
        self.thinnest = float(min(self.behind(curve, np.array([0.5]))[0] for curve in curves))
        sharp = filter(section.is_elastic, inside_corners(outline.contours, SHARP))
        self.corners = {corner: self._around(corner) for corner in sharp}
        self._curves = curves

    def corner_reaches(self) -> Array:
        """How far from each of the `corners` the stress is set aside."""
        shares = np.linspace(0.02, 0.98, 25)
        points = np.concatenate([curve.at(shares) for curve in self._curves])
        thickness = np.concatenate([self.behind(curve, shares, squareness=0.85) for curve in self._curves])
        return np.array([corner_reach(own, abs(points - corner), thickness) for corner, own in self.corners.items()])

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


def section_mesh(section: Section, walls: WallThickness) -> Any:
    """An NGSolve mesh. A port's edges and areas are named for it."""
    import ngsolve
    from netgen.geom2d import SplineGeometry

    sharp = {corner: _CORNER * thickness for corner, thickness in walls.corners.items()}
    # Clustered at the ends, where corners and changes of curvature are.
    samples = (1 - np.cos(np.pi * (np.arange(61) + 0.5) / 61)) / 2
    points = np.array([border.curve.at(samples) for border in section.borders])
    wanted = np.array([_sizes(border, samples, walls) for border in section.borders])
    for border in (border for border in section.borders if border.right and border.is_elastic):
        # Where a box's side meets a wall, the stress is singular too.
        thickness = min(border.curve.length, _SLENDERNESS * walls.thinnest)
        sharp = dict.fromkeys((border.curve.start, border.curve.end), _CLAMP * thickness) | sharp
    seeds, seed_sizes = np.append(points, list(sharp)), np.append(wanted, list(sharp.values()))

    geometry = SplineGeometry()
    places = {each.nodes[1]: each.curve.end for each in section.borders}
    places |= {each.nodes[0]: each.curve.start for each in section.borders}
    vertices = {node: geometry.AppendPoint(place.real, place.imag) for node, place in places.items()}
    for border, own in zip(section.borders, wanted):
        curve = border.curve
        matter = seed_sizes + _GROWTH * (abs(seeds - curve.at(0.5)) - curve.length) <= own.max() + curve.length
        shares = _shares(curve, seeds[matter], seed_sizes[matter])
        inner = [geometry.AppendPoint(point.real, point.imag) for point in curve.at(shares[1:-1])]
        ends = [vertices[border.nodes[0]], *inner, vertices[border.nodes[1]]]
        for span, (start, end) in zip(pairwise(shares), pairwise(ends)):
            piece = curve.between(*span)
            if isinstance(piece, Arc):
                # Netgen's three-point spline is the conic that touches both tangents.
                leaving, arriving = piece.velocity(0.0), piece.velocity(1.0)
                apex = piece.start + leaving * cross(piece.end - piece.start, arriving) / cross(leaving, arriving)
                edge = ["spline3", start, geometry.AppendPoint(apex.real, apex.imag), end]
            else:
                edge = ["line", start, end]
            sides = {"leftdomain": section.domain(border.left), "rightdomain": section.domain(border.right)}
            geometry.Append(edge, bc=border.label, maxh=1.6 * piece.length, **sides)
    for name in section.areas:
        geometry.SetMaterial(section.domain(name), name)
    return ngsolve.Mesh(geometry.GenerateMesh(grading=_GROWTH, optsteps2d=2, curvaturesafety=0.1, segmentsperedge=0.1))


def _sizes(border: Border, shares: Array, walls: WallThickness) -> Array:
    curve = border.curve
    thickness = walls.behind(curve, shares, squareness=0.85) if border.is_wall else np.full(len(shares), np.inf)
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
