"""A triangle mesh of an outline, sized from its own thickness and curvature."""

import math
from itertools import pairwise
from typing import Any

import numpy as np

from ..geometry.curves import Arc, Curve, cross
from ..inputs.arrays import Array
from .section import Border, Section
from .wall_thickness import SQUARE, WallThickness

_SLENDERNESS = 3.0  # of an element in a straight web
_SLIVER = 5.0  # and of one where nothing bends
_NARROWEST = 0.002  # in a part of size 100: a gap is taken as no narrower, since a tangent one closes to nothing
_CHORD = 2.0  # in sqrt(gap · radius), which sags by half the gap
_TAPER = 0.5  # an element on a curved neck is this share of sqrt(thickness · radius) long
_TURN = 0.42  # radians, along one element
_CORNER = 0.04  # of the local thickness, at a sharp inside corner
_CLAMP = 0.25  # and where a box ends
_GROWTH = 0.6  # of the element size, for each unit of distance from a finer place


def section_mesh(section: Section, walls: WallThickness) -> Any:
    """An NGSolve mesh. A port's edges and areas are named for it."""
    import ngsolve
    from netgen.geom2d import SplineGeometry
    from netgen.meshing import NgException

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
    try:
        mesh = geometry.GenerateMesh(grading=_GROWTH, optsteps2d=2, curvaturesafety=0.1, segmentsperedge=0.1)
    except NgException as error:
        cause = "move each box's side that grazes a wall" if section.boxes else "remove any sliver from the outline"
        raise NgException(f"{error}; {cause}") from None
    return ngsolve.Mesh(mesh)


def _sizes(border: Border, shares: Array, walls: WallThickness) -> Array:
    curve = border.curve
    radius = 1 / np.maximum(abs(curve.curvature(shares)), 1e-30)
    sizes = [_TURN * radius, np.full(len(shares), 2 * curve.length)]
    if border.right:  # a box's side may leave a sliver, on which the mesher would never finish
        sizes.append(_SLIVER * np.maximum(walls.beside(curve, shares), _NARROWEST))
    else:
        thickness = walls.behind(curve, shares, SQUARE)
        sizes.append((_SLENDERNESS if border.is_wall else _SLIVER) * thickness)
        sizes.append(_TAPER * np.sqrt(thickness * radius))
        # The mesher works on chords, which must not reach across a slit.
        sizes.append(_CHORD * np.sqrt(np.maximum(walls.in_front(curve, shares), _NARROWEST) * radius))
    return np.asarray(np.min(sizes, axis=0))


def _shares(curve: Curve, seeds: Array, seed_sizes: Array) -> Array:
    """Where to put vertices along a curve, so that no element is larger than a seed nearby allows."""
    shares = (1 - np.cos(np.linspace(0, np.pi, 161))) / 2
    points = curve.at(shares)
    size = (seed_sizes + _GROWTH * abs(points[:, None] - seeds)).min(axis=1)
    elements = np.append(0, np.cumsum(2 * abs(np.diff(points)) / (size[1:] + size[:-1])))
    count = max(math.ceil(elements[-1] - 0.2), 1)
    return np.asarray(np.interp(np.linspace(0, elements[-1], count + 1), elements, shares))
