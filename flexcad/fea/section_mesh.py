"""A triangle mesh of an outline, sized from its own thickness and curvature."""

import math
from collections.abc import Iterable
from itertools import pairwise
from typing import Any

import numpy as np
from netgen.geom2d import SplineGeometry
from netgen.meshing import NgException

from ..geometry.curves import Arc, Curve, cross
from ..geometry.ports import Port
from ..inputs.arrays import Array
from . import fingers
from .mesh import Mesh
from .sampling import near, within
from .section import Border, Section
from .wall_thickness import SQUARE, WallThickness

_SLENDERNESS = 3.0  # of an element in a straight web
_SLIVER = 5.0  # and of one where nothing bends
_NARROWEST = 0.002  # in a part of size 100: a gap is taken as no narrower, since a tangent one closes to nothing
_CHORD = 2.0  # in sqrt(gap · radius), which sags by half the gap
_TAPER = 0.5  # an element on a curved neck is this share of sqrt(thickness · radius) long
_TURN, _COARSE_TURN = 0.42, 0.8  # radians along one element: of a free wall, and of a port's
_FILLET, _MANY_FILLETS = 2.5, 20  # the largest radius of one, in the thinnest wall's thickness; and how many
_ABOUT_CORNER = 1.0  # of the local thickness, about a singular place, before it is graded
_CORNER = 0.7  # and after, at a sharp inside corner
_CLAMP = 0.5  # and where a box ends
_BOND, _MOST_AT_BOND = 1.5, 12  # depths, along the edge of a bond, where its load fades; and to each stretch of that
_PATCH = 0.5  # of a patch's length, along it
_TRIES = 3  # to seat the fingers, each time with those that found room
_GROWTH, _CROWDED_GROWTH = 0.6, 0.9  # of the element size, for each unit of distance from a finer place
# Along a border, clustered at its ends, where corners and changes of curvature are.
SAMPLES = (1 - np.cos(np.pi * (np.arange(61) + 0.5) / 61)) / 2


def singular_sizes(section: Section, walls: WallThickness, coarseness: float) -> dict[complex, float]:
    """How small the elements should be at each place where the stress is singular."""
    return {place: size * coarseness for place, size in _singular(section, walls, _CORNER, _CLAMP).items()}


def _singular(section: Section, walls: WallThickness, at_corner: float, at_clamp: float) -> dict[complex, float]:
    """These shares of the local thickness: at the sharp inside corners, and where a box's side meets a wall."""
    sizes: dict[complex, float] = {}
    for curve in (
        border.curve for border in section.borders if border.right and border.label != "free" and border.is_elastic
    ):
        sizes |= dict.fromkeys((curve.start, curve.end), at_clamp * min(curve.length, _SLENDERNESS * walls.thinnest))
    on_walls = {node for border in section.borders if border.is_wall for node in border.nodes}
    for border in (border for border in section.borders if border.ends_bond):
        size = at_clamp * min(border.curve.length, _SLENDERNESS * walls.thinnest)
        sizes |= {
            end: size for end, node in zip((border.curve.start, border.curve.end), border.nodes) if node in on_walls
        }
    return sizes | {corner: at_corner * thickness for corner, thickness in walls.corners.items()}


def section_mesh(section: Section, walls: WallThickness, ports: tuple[Port, ...], crowded: bool = False) -> Mesh:
    """Not yet graded toward its singular places. If `crowded`, a fillet has half the elements, and they grow faster."""
    seeds = _singular(section, walls, _ABOUT_CORNER, _ABOUT_CORNER)
    patches = {
        complex(*port.origin[:2]) + way * port.patch / 2: _PATCH * abs(port.patch)
        for port in ports
        for way in ((-1, 0, 1) if port.patch else ())
    }
    found = fingers.find_fingers(section, list(patches))
    for _ in range(_TRIES):
        if not found:
            break
        own, places = np.concatenate([finger.points for finger in found]), np.array(list(seeds), complex)
        elsewhere = places[~near(places, own, own, np.full(len(own), section.weld))].tolist()
        rest = _meshed(
            fingers.without(section, found), walls, {place: seeds[place] for place in elsewhere} | patches, crowded
        )
        seated = fingers.seats(mesh := Mesh.from_netgen(rest, len(ports)), found, section.weld)
        if len(seated) == len(found):
            return fingers.joined(mesh, seated)
        found = list(seated)
    return Mesh.from_netgen(_meshed(section, walls, seeds | patches, crowded), len(ports))


def _meshed(section: Section, walls: WallThickness, sharp: dict[complex, float], crowded: bool) -> Any:
    # One coarse ring of elements would spread a counterbore far from its bolt, where the strain is, and be too stiff.
    coarse = [
        (each.label != "free" and not section.is_sunk(each)) or (crowded and _is_fillet(each.curve, walls.thinnest))
        for each in section.borders
    ]
    sizes = _sizes(section.borders, SAMPLES, walls, np.where(coarse, _COARSE_TURN, _TURN)[:, None])
    for own, border in zip(sizes, section.borders):
        if border.ends_bond:
            np.minimum(own, max(_BOND * section.depth, border.curve.length / _MOST_AT_BOND), out=own)
    return triangulated(section, sizes, sharp, _CROWDED_GROWTH if crowded else _GROWTH)


def is_crowded(section: Section, walls: WallThickness) -> bool:
    """Whether it has so many small fillets that they would take most of the elements."""
    return sum(_is_fillet(border.curve, walls.thinnest) for border in section.borders) >= _MANY_FILLETS


def _is_fillet(curve: Curve, thinnest: float) -> bool:
    return isinstance(curve, Arc) and 1 < -curve.sweep < 2 and max(abs(curve.u), abs(curve.v)) <= _FILLET * thinnest


def triangulated(section: Section, wanted: Array, sharp: dict[complex, float], growth: float) -> Any:
    """By Netgen, with the sizes that are `wanted` at each border's `SAMPLES`, and at the `sharp` places.

    A port's edges and areas are named for it.
    """
    points = np.array([border.curve.at(SAMPLES) for border in section.borders])
    seeds, seed_sizes = np.append(points, list(sharp)), np.append(wanted, list(sharp.values()))
    middles = points[:, len(SAMPLES) // 2]
    starts, ends, reaches = points[:, 0], points[:, -1], abs(points - middles[:, None]).max(axis=1)
    nearby = within(seeds, starts, ends, wanted.max(axis=1) / growth + abs(middles - (starts + ends) / 2))

    geometry = SplineGeometry()
    places = {each.nodes[1]: each.curve.end for each in section.borders}
    places |= {each.nodes[0]: each.curve.start for each in section.borders}
    vertices = {node: geometry.AppendPoint(place.real, place.imag) for node, place in places.items()}
    for index, (border, own, matter) in enumerate(zip(section.borders, wanted, nearby)):
        curve = border.curve
        allowed = seed_sizes[matter] + growth * np.maximum(abs(seeds[matter] - middles[index]) - reaches[index], 0)
        matter = np.append(matter[allowed < own.max()], index * len(SAMPLES) + np.arange(len(SAMPLES)))
        shares = _shares(curve, seeds[matter], seed_sizes[matter], growth)
        inner = [geometry.AppendPoint(point.real, point.imag) for point in curve.at(shares[1:-1])]
        joints = [vertices[border.nodes[0]], *inner, vertices[border.nodes[1]]]
        for span, (start, end) in zip(pairwise(shares), pairwise(joints)):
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
        return geometry.GenerateMesh(grading=growth, optsteps2d=2, curvaturesafety=0.1, segmentsperedge=0.1)
    except NgException as error:
        cause = "move each box's side that grazes a wall" if section.boxes else "remove any sliver from the outline"
        raise NgException(f"{error}; {cause}") from None


def radii(curves: Iterable[Curve], shares: Array) -> Array:
    """(curve, share): of curvature, and huge along a line."""
    return np.asarray(1 / np.maximum(abs(np.array([curve.curvature(shares) for curve in curves])), 1e-30))


def _sizes(borders: list[Border], shares: Array, walls: WallThickness, turns: Array) -> Array:
    """(border, share)."""
    curves, sides = np.array([border.curve for border in borders]), np.array([bool(each.right) for each in borders])
    radius = radii(curves, shares)
    sizes = np.minimum(turns * radius, [[2 * curve.length] for curve in curves])

    def limit(chosen: Array, most: Array) -> None:
        sizes[chosen] = np.minimum(sizes[chosen], most)

    # A box's side may leave a sliver, on which the mesher would never finish.
    limit(sides, _SLIVER * np.maximum(walls.beside(list(curves[sides]), shares), _NARROWEST))
    thickness = walls.behind(list(curves[~sides]), shares, SQUARE)
    limit(~sides, thickness * [[_SLENDERNESS if each.is_wall else _SLIVER] for each in borders if not each.right])
    limit(~sides, _TAPER * turns[~sides] / _TURN * np.sqrt(thickness * radius[~sides]))
    # The mesher works on chords, which must not reach across a slit.
    arcs = ~sides & [isinstance(curve, Arc) for curve in curves]
    limit(arcs, _CHORD * np.sqrt(np.maximum(walls.in_front(list(curves[arcs]), shares), _NARROWEST) * radius[arcs]))
    return np.asarray(sizes)


def _shares(curve: Curve, seeds: Array, seed_sizes: Array, growth: float) -> Array:
    """Where to put vertices along a curve, so that no element is larger than a seed nearby allows."""
    shares = (1 - np.cos(np.linspace(0, np.pi, 161))) / 2
    points = curve.at(shares)
    size = (seed_sizes + growth * abs(points[:, None] - seeds)).min(axis=1)
    elements = np.append(0, np.cumsum(2 * abs(np.diff(points)) / (size[1:] + size[:-1])))
    count = max(math.ceil(elements[-1] - 0.2), 1)
    return np.asarray(np.interp(np.linspace(0, elements[-1], count + 1), elements, shares))
