"""The one shape behind all four notch contours."""

import math
from dataclasses import dataclass

import numpy as np

from ..inputs.arrays import per_design
from .curves import Arc, Curve, Line
from .outline import Contour, Outline, backwards, close, mapped


@dataclass(frozen=True)
class NotchShape:
    """A neck that stays `thickness` thick for `flat` each way, then widens along an elliptic arc.

    The arc has semi-axes `run` along the hinge and `rise` across it, and ends at the eccentric angle `sweep`.
    In a sweep each size is an array, for which all but the edges and the outline hold.
    """

    thickness: float
    flat: float = 0.0
    run: float = 0.0
    rise: float = 0.0
    sweep: float = math.pi / 2

    @property
    def length(self) -> float:
        return per_design(2 * (self.flat + self.run * np.sin(self.sweep)))

    @property
    def end_height(self) -> float:
        return per_design(self.thickness + 2 * self.rise * (1 - np.cos(self.sweep)))

    @property
    def area(self) -> float:
        segment = self.run * self.rise * (2 * np.sin(self.sweep) - self.sweep - np.sin(2 * self.sweep) / 2)
        return per_design(self.length * self.thickness + 2 * segment)

    def within(self, height: float) -> "NotchShape":
        """The notch as it appears in a bar of this height, which may cut its arcs short."""
        cosine = 1 - (height - self.thickness) / np.maximum(2 * self.rise, 1e-300)
        sweep = np.minimum(self.sweep, np.arccos(np.clip(cosine, 0, 1)))
        return NotchShape(self.thickness, self.flat, self.run, self.rise, sweep)

    def upper_edge(self) -> Contour:
        """From +x to -x."""
        flat, top, sweep = float(self.flat), 1j * self.thickness / 2, float(self.sweep)
        centre = top + 1j * self.rise
        if not self.run:
            return (Line(top + flat, top - flat),)
        if not flat:
            return (Arc(centre, -1j * self.rise, self.run + 0j, sweep, -sweep),)
        edge: list[Curve] = [
            Arc(centre + flat, -1j * self.rise, self.run + 0j, sweep, 0.0),
            Line(top + flat, top - flat),
            Arc(centre - flat, -1j * self.rise, self.run + 0j, 0.0, -sweep),
        ]
        return tuple(edge)

    def lower_edge(self) -> Contour:
        """From -x to +x."""
        return backwards(mapped(self.upper_edge(), complex.conjugate))

    def outline(self, block_length: float, block_height: float) -> Outline:
        """The hinge with a plain block at each end."""
        shape = self.within(block_height)
        shoulder = complex(shape.length / 2, block_height / 2)
        corner = complex(self.length / 2 + block_length, block_height / 2)
        upper = [corner, shoulder, *shape.upper_edge(), -shoulder.conjugate(), -corner.conjugate()]
        lower = [-corner, -shoulder, *shape.lower_edge(), shoulder.conjugate(), corner.conjugate()]
        return Outline(close(*upper, *lower))
