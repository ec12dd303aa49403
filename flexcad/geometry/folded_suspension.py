"""The plan of a proof mass on folded beams. It is symmetric about both axes, and its points are the first quadrant's."""

from dataclasses import dataclass

from .outline import Outline, close, rectangle
from .rounding import round_outline

QUADRANTS = ((1, 1), (-1, 1), (-1, -1), (1, -1))  # the signs of x and y


def mirrored(point: complex, signs: tuple[int, int]) -> complex:
    return complex(signs[0] * point.real, signs[1] * point.imag)


@dataclass(frozen=True)
class Comb:
    """Fingers along x, on each end of the mass."""

    count: int
    length: float
    thickness: float
    pitch: float

    def edge(self, root: float) -> list[complex]:
        """The fingers' corners, upward."""
        half = self.thickness / 2
        finger = (-1j * half, self.length - 1j * half, self.length + 1j * half, 1j * half)
        levels = [(index - (self.count - 1) / 2) * self.pitch for index in range(self.count)]
        return [complex(root, level) + corner for level in levels for corner in finger]


@dataclass(frozen=True)
class FoldedSuspension:
    """An inner beam runs along y from the mass's corner to a truss, and an outer one back to an anchor beside it."""

    corner: complex  # of the mass
    beam_length: float
    thickness: float
    fillet_radius: float
    pitch: float
    gap: float  # between the mass and an anchor
    truss_thickness: float
    anchor_size: float
    comb: Comb

    @property
    def margin(self) -> float:
        """From a beam's centre line to the end of what it stands on."""
        return (self.pitch - self.gap) / 2

    @property
    def roots(self) -> tuple[complex, complex]:
        """Of the inner beam and of the outer."""
        inner = self.corner - self.margin
        return inner, inner + self.pitch

    @property
    def truss_end(self) -> complex:
        """On its centre line."""
        return self.roots[1] + complex(self.margin, self.beam_length + self.truss_thickness / 2)

    def anchors(self, inset: float = 0.0) -> list[tuple[complex, complex]]:
        """The lowest corner and the highest, of each quadrant's."""
        middle = self.corner + self.gap + (1 - 1j) * self.anchor_size / 2
        reach = (1 + 1j) * (self.anchor_size / 2 - inset)
        return [(mirrored(middle, signs) - reach, mirrored(middle, signs) + reach) for signs in QUADRANTS]

    def outline(self) -> Outline:
        """The fingers' roots stay sharp."""
        (inner, outer), (low, high) = self.roots, self.anchors()[0]
        half, rise, side = self.thickness / 2, 1j * self.beam_length, 0.5j * self.truss_thickness
        quarter = [
            *(self.corner, inner + half, inner + half + rise, outer - half + rise, outer - half),
            *(complex(low.real, high.imag), low, complex(high.real, low.imag), high),
            *(outer + half, outer + half + rise, self.truss_end - side, self.truss_end + side),
        ]
        end = [*(point.conjugate() for point in reversed(quarter)), *self.comb.edge(self.corner.real), *quarter]
        windows = [rectangle(way * (half - inner.conjugate()), way * (inner - half + rise)) for way in (1, -1)]
        sharp = Outline.of(close(*end, *(-point for point in end)), *windows)
        return round_outline(sharp, self.fillet_radius, keep=lambda at: abs(at.imag) < low.imag)
