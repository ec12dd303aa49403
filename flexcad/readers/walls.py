"""What a point or a box takes of an outline: a side wall, a hole's wall, or an area."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..geometry.axes import Point3D
from ..geometry.curves import Curve
from ..geometry.edges import Edges
from ..geometry.outline import Outline
from ..inputs.arrays import Array
from ..inputs.errors import InputError
from ..inputs.units import length_text
from .words import where

REACH = 0.005  # of the part's size: how near a typed point must be to its face
_ONE_FACE = math.radians(0.5), math.radians(3)  # the most that it turns between two lines, and between two arcs
_ROUND = 1.25  # a hole's perimeter squared over a circle's of its area; a hexagon's is 1.1, and a square's 1.27
_SLOT = 2.0, 0.03  # the same for a bolt's slot, and its area over the part's
_SNAP = 2e-4  # of the part's size: a box's side so near to a vertex is level with it


class Opening(NamedTuple):
    """That a pin or a bolt may go through."""

    centre: complex
    diameter: float  # of a circle of its area
    roundness: float  # 1 for a circle
    edges: Array

    @property
    def is_circle(self) -> bool:
        return self.roundness < 1 + 1e-5

    @property
    def is_round(self) -> bool:
        return self.roundness < _ROUND


class SideWalls:
    def __init__(self, outline: Outline) -> None:
        self.outline, self.edges = outline, Edges.of(outline.curves)
        self.size = abs(np.subtract(*outline.bounds))
        self._contours = np.split(np.arange(len(self.edges)), np.cumsum(list(map(len, outline.contours)))[:-1])

    @cached_property
    def polygon(self) -> Any:
        return self.outline.polygon(0.01)

    @cached_property
    def holes(self) -> list[Opening]:
        return list(self._holes())

    def _holes(self) -> Iterator[Opening]:
        import shapely

        for edges, ring in zip(self._contours[1:], self.polygon.interiors):
            region, area = shapely.Polygon(ring), -self.edges[edges].swept_area.sum()
            roundness = self.edges[edges].length.sum() ** 2 / (4 * math.pi * area)
            is_slot = (
                roundness < _SLOT[0] and area < _SLOT[1] * self.polygon.area and region.convex_hull.area < 1.01 * area
            )
            if roundness < _ROUND or is_slot:
                centre = complex(*region.centroid.coords[0])
                yield Opening(centre, 2 * math.sqrt(area / math.pi), roundness, edges)

    def hole_at(self, point: complex) -> Opening | None:
        return next((hole for hole in self.holes if abs(point - hole.centre) < hole.diameter / 4), None)

    def at(self, point: complex) -> Array:
        """The edges of the hole that has this centre, or else of the face that it is on."""
        if hole := self.hole_at(point):
            return hole.edges
        distances = self.edges.distance(point)
        nearest = int(distances.argmin())
        if distances[nearest] > REACH * self.size:
            raise self._on_nothing(point, self.edges[[nearest]])
        face = self.face(nearest)
        if np.delete(distances, face).min(initial=np.inf) < 1.5 * distances[nearest] + 1e-7 * self.size:
            raise on_a_corner(point)
        return face

    def _on_nothing(self, point: complex, edge: Edges) -> InputError:
        foot, fineness = complex(edge.at(edge.nearest(point))[0]), self.size / 1e4
        centres = sorted((hole.centre for hole in self.holes), key=lambda centre: abs(centre - point))
        hole = f", and the nearest hole at {where(centres[0], fineness)}" if centres else ""
        return InputError(
            f"{where(point)} is on no face and at no hole's centre; the nearest edge is "
            f"{length_text(abs(foot - point))} away, at {where(foot, fineness)}{hole}. To hold an area, give a box"
        )

    def face(self, edge: int) -> Array:
        """It with its neighbours, as far as they go on in one line or in one smooth curve."""
        contour = next(each for each in self._contours if each[0] <= edge <= each[-1])
        own, following = self.edges[contour], self.edges[np.roll(contour, -1)]
        turn = abs(np.angle(following.direction(0) / own.direction(1)))
        goes_on = (np.sign(own.sweep) == np.sign(following.sweep)) & (turn < np.take(_ONE_FACE, own.sweep != 0))
        number = np.roll(np.cumsum(~goes_on), 1) % max(np.count_nonzero(~goes_on), 1)
        return np.asarray(contour[number == number[edge - contour[0]]])

    def curves(self, edges: Array) -> list[Curve]:
        curves = self.outline.curves
        return [curves[edge] for edge in edges]

    def box(self, first: complex, second: complex) -> tuple[complex, complex, Any]:
        """Its corners, and the material in it as a Shapely region."""
        import shapely

        sides = []
        for part in (np.real, np.imag):
            levels, given = part(self.edges.start), np.sort(part([first, second]))
            nearest = levels[abs(levels - given[:, None]).argmin(axis=1)]
            sides.append(np.where(abs(nearest - given) < _SNAP * self.size, nearest, given))
        (left, right), (bottom, top) = sides
        held = self.polygon.intersection(shapely.box(left, bottom, right, top))
        if held.area <= (1e-5 * self.size) ** 2:
            raise empty_box((first, second), self.outline.bounds, self.size)
        # Drawn in round its material, so that its middle marks that, but clear of any wall that it need not cross.
        low, high = np.reshape(held.bounds, (2, 2)) + 0.01 * self.size * np.array([[-1], [1]])
        return complex(max(left, low[0]), max(bottom, low[1])), complex(min(right, high[0]), min(top, high[1])), held


def on_a_corner(point: complex | Point3D) -> InputError:
    return InputError(f"{where(point)} is as near to one face as to another; move it to the middle of one")


def empty_box(box: Sequence[complex | Point3D], bounds: Sequence[complex | Point3D], size: float) -> InputError:
    low, high = (where(corner, size / 1e4) for corner in bounds)
    return InputError(
        f"there is no material between {where(box[0])} and {where(box[1])}; the part runs from {low} to {high}"
    )
