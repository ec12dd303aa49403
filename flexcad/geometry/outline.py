"""Closed contours, and the outline of a plate."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np

from ..inputs.arrays import Array
from .curves import Arc, Curve, Line, Mapping2D, turn_between

Contour: TypeAlias = tuple[Curve, ...]  # closed; each curve starts where the one before ends
FINE_TURN = math.radians(2)
SMOOTH = math.radians(1)  # a smaller turn between two curves is no corner
SHARP = math.radians(20)  # at a milder inside corner, such as a facet's, the stress is hardly singular
UNIT_SQUARE = np.array([-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j]) / 2  # its corners, about the origin


def close(*steps: complex | Curve) -> Contour:
    """The contour through these points and curves, with straight lines across the gaps between them."""
    curves = [step if isinstance(step, Line | Arc) else Line(step, step) for step in steps]
    tiny = 2e-9 * max(abs(curve.end - curves[0].start) for curve in curves)
    contour: list[Curve] = []
    for curve, following in pairwise([*curves, curves[0]]):
        pair = (curve, Line(curve.end, following.start))
        contour += [piece for piece in pair if abs(piece.at(0.5) - piece.start) > tiny]
    return _merge_lines(contour)


def _merge_lines(curves: list[Curve]) -> Contour:
    def straight(before: Curve, after: Curve) -> bool:
        return isinstance(before, Line) and isinstance(after, Line) and abs(turn_between(before, after)) < 1e-7

    merged = curves[:1]
    for curve in curves[1:]:
        merged.append(Line(merged.pop().start, curve.end) if straight(merged[-1], curve) else curve)
    if straight(merged[-1], merged[0]):
        merged[0] = Line(merged.pop().start, merged[0].end)
    return tuple(merged)


def circle(centre: complex, radius: float) -> Contour:
    """Anticlockwise, as two halves, since neither a DXF bulge nor a CAM program takes a full turn well."""
    return Arc.around(centre, centre + radius, math.pi), Arc.around(centre, centre - radius, math.pi)


def backwards(curves: Iterable[Curve]) -> Contour:
    return tuple(curve.between(1, 0) for curve in reversed(tuple(curves)))


def mapped(curves: Iterable[Curve], move: Mapping2D) -> Contour:
    return tuple(curve.mapped(move) for curve in curves)


def area(contour: Contour) -> float:
    """Positive for an anticlockwise contour."""
    return sum(curve.swept_area for curve in contour)


def anticlockwise(contour: Contour) -> Contour:
    return contour if area(contour) > 0 else backwards(contour)


def corners(contour: Contour) -> Iterator[tuple[Curve, Curve]]:
    """Each curve with the one before it."""
    return pairwise([contour[-1], *contour])


def trace(contour: Contour, turn: float = FINE_TURN) -> Array:
    """The vertices of a polygon that follows the contour."""
    return np.concatenate([curve.at(curve.steps(turn)[:-1]) for curve in contour])


def xy(points: Array) -> Array:
    return np.stack([points.real, points.imag], axis=-1)


def points_of(shapes: Any) -> Array:
    """The vertices of any Shapely shapes, as complex numbers."""
    import shapely

    return np.asarray(shapely.get_coordinates(shapes) @ [1, 1j])


def envelope_side(region: Any) -> complex:
    """One side of the smallest rectangle around a Shapely region."""
    side: complex = np.diff(points_of(region.oriented_envelope))[0]
    return side


def line_strings(starts: Array, ends: Array) -> Any:
    """Straight segments, in Shapely."""
    import shapely

    return shapely.linestrings(np.stack([xy(starts), xy(ends)], axis=1))


@dataclass(frozen=True)
class Outline:
    """A connected region. Material lies to the left: `outer` runs anticlockwise and `holes` clockwise."""

    outer: Contour
    holes: tuple[Contour, ...] = ()

    @classmethod
    def of(cls, outer: Contour, *holes: Contour) -> "Outline":
        """From contours that run either way."""
        return cls(anticlockwise(outer), tuple(backwards(anticlockwise(hole)) for hole in holes))

    @property
    def contours(self) -> tuple[Contour, ...]:
        return (self.outer, *self.holes)

    @property
    def curves(self) -> list[Curve]:
        return [curve for contour in self.contours for curve in contour]

    @property
    def area(self) -> float:
        return sum(map(area, self.contours))

    @cached_property
    def bounds(self) -> tuple[complex, complex]:
        points = trace(self.outer)
        return complex(points.real.min(), points.imag.min()), complex(points.real.max(), points.imag.max())

    def mapped(self, move: Mapping2D) -> "Outline":
        return Outline.of(*(mapped(contour, move) for contour in self.contours))

    @cached_property
    def region(self) -> Any:
        """Its usual `polygon`, made once."""
        return self.polygon()

    def polygon(self, turn: float = FINE_TURN) -> Any:
        """A Shapely polygon that follows the outline. It serves checks; what is exported stays exact."""
        import shapely

        return shapely.Polygon(xy(trace(self.outer, turn)), [xy(trace(hole, turn)) for hole in self.holes])


def inside_corners(contours: Iterable[Contour], least: float = SMOOTH) -> list[complex]:
    """The sharp re-entrant corners of contours that have material on their left."""
    pairs = [pair for contour in contours for pair in corners(contour)]
    return [after.start for before, after in pairs if turn_between(before, after) < -least]


def distance_to(curve: Curve, point: complex) -> float:
    """Exact for a line; for an arc, to within the sag of a fine polygon."""
    vertices = curve.at(curve.steps(FINE_TURN))
    starts, chords = vertices[:-1], np.diff(vertices)
    nearest = starts + chords * np.clip(((point - starts) / chords).real, 0, 1)
    return float(abs(nearest - point).min())


def rectangle(low: complex, high: complex) -> Contour:
    return close(low, complex(high.real, low.imag), high, complex(low.real, high.imag))
