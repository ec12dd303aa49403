"""The plan of a proof mass on folded beams, symmetric about both axes. Its points are the first quadrant's."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from .hole_grid import HoleGrid
from .outline import Contour, Outline, close, rectangle
from .rounding import round_outline

QUADRANTS = ((1, 1), (-1, 1), (-1, -1), (1, -1))  # the signs of x and y


def mirrored(point: complex, signs: tuple[int, int]) -> complex:
    return complex(signs[0] * point.real, signs[1] * point.imag)


@dataclass(frozen=True)
class Comb:
    """Fingers along y, on each end of the mass."""

    count: int
    length: float
    thickness: float
    pitch: float

    def edge(self, level: float) -> list[complex]:
        """The corners of those that stand at this y, from left to right."""
        half, tip = self.thickness / 2, 1j * self.length
        roots = [complex((index - (self.count - 1) / 2) * self.pitch, level) for index in range(self.count)]
        return [root + corner for root in roots for corner in (-half, tip - half, tip + half, half)]


@dataclass(frozen=True)
class FoldedSuspension:
    """An inner beam runs along x from the mass's corner to a truss, and an outer one back to an anchor beside it."""

    corner: complex  # of the mass
    beam_length: float
    thickness: float
    fillet_radius: float
    pitch: float
    gap: float  # between the mass and an anchor
    truss_thickness: float
    anchor_size: float
    rim: float  # of an anchor, outside the area that is held
    comb: Comb
    perforate: Callable[[complex], HoleGrid]  # gives the release holes for a rectangle of this size

    @property
    def margin(self) -> float:
        """From a beam's centre line to the end of what it stands on."""
        return (self.pitch - self.gap) / 2

    @property
    def roots(self) -> tuple[complex, complex]:
        """Of the inner beam and of the outer."""
        inner = self.corner - 1j * self.margin
        return inner, inner + 1j * self.pitch

    @property
    def truss_end(self) -> complex:
        """On its centre line."""
        return self.roots[1] + complex(self.beam_length + self.truss_thickness / 2, self.margin)

    @cached_property
    def mass_holes(self) -> HoleGrid:
        return self.perforate(2 * self.corner)

    @cached_property
    def truss_holes(self) -> HoleGrid:
        return self.perforate(complex(self.truss_thickness, 2 * self.truss_end.imag))

    @property
    def thinnest_web(self) -> float:
        """Beside a release hole."""
        return min(self.mass_holes.thinnest_web, self.truss_holes.thinnest_web)

    @property
    def patch(self) -> complex:
        """The corner of the moving port's box, which is about a quarter of the mass each way."""
        return self.mass_holes.clear_of_sides(self.corner / 4)

    def release_holes(self) -> tuple[Contour, ...]:
        place = self.truss_end.real
        return self.mass_holes.holes() + self.truss_holes.holes(place) + self.truss_holes.holes(-place)

    def anchors(self, inset: float = 0.0) -> list[tuple[complex, complex]]:
        """The lowest corner and the highest, of each quadrant's."""
        middle = self.corner + 1j * self.gap + (1j - 1) * self.anchor_size / 2
        reach = (1 + 1j) * (self.anchor_size / 2 - inset)
        return [(mirrored(middle, signs) - reach, mirrored(middle, signs) + reach) for signs in QUADRANTS]

    def outline(self) -> Outline:
        """Without the release holes. The fingers' roots stay sharp."""
        (inner, outer), (low, high) = self.roots, self.anchors()[0]
        half, run, side = 0.5j * self.thickness, self.beam_length, self.truss_thickness / 2
        quarter = [
            *(self.corner, inner + half, inner + half + run, outer - half + run, outer - half),
            *(complex(high.real, low.imag), low, complex(low.real, high.imag), high),
            *(outer + half, outer + half + run, self.truss_end - side, self.truss_end + side),
        ]
        top = [*(-point.conjugate() for point in reversed(quarter)), *self.comb.edge(self.corner.imag), *quarter]
        windows = [rectangle(way * (inner - half).conjugate(), way * (inner - half + run)) for way in (1, -1)]
        sharp = Outline.of(close(*top, *(-point for point in top)), *windows)
        return round_outline(sharp, self.fillet_radius, keep=lambda at: abs(at.real) < low.real)
