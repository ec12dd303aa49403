"""The two shapes behind all the notch contours."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ..inputs.arrays import per_design
from .curves import Arc, Curve, Line
from .outline import Contour, Outline, backwards, close, mapped
from .power_curve import power_curve

_WIDENED = 0.12  # of the thickness, where a fillet best stands for a power curve; set against finite elements


@dataclass(frozen=True)
class NotchShape(ABC):
    """A neck that stays `thickness` thick for `flat` each way, then widens along a curve.

    The curve spans `run` along the hinge and `rise` across it. In a sweep each size is an array, for which all but
    the edges and the outline hold.
    """

    thickness: float
    flat: float = 0.0
    run: float = 0.0
    rise: float = 0.0

    @property
    @abstractmethod
    def length(self) -> float: ...

    @property
    @abstractmethod
    def end_height(self) -> float: ...

    @property
    @abstractmethod
    def area(self) -> float: ...

    @property
    @abstractmethod
    def bluntness(self) -> float:
        """The thickness over the radius with which the neck starts to widen."""

    @abstractmethod
    def within(self, height: float) -> Self:
        """The notch as it appears in a bar of this height, which may cut its curves short."""

    @abstractmethod
    def upper_edge(self) -> Contour:
        """From +x to -x."""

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


@dataclass(frozen=True)
class EllipticShape(NotchShape):
    """Its curve is an arc with the semi-axes `run` and `rise`, which ends at the eccentric angle `sweep`."""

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

    @property
    def bluntness(self) -> float:
        return per_design(self.thickness * self.rise / np.maximum(self.run, 1e-30) ** 2)

    def within(self, height: float) -> Self:
        cosine = 1 - (height - self.thickness) / np.maximum(2 * self.rise, 1e-300)
        return replace(self, sweep=np.minimum(self.sweep, np.arccos(np.clip(cosine, 0, 1))))

    def upper_edge(self) -> Contour:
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


@dataclass(frozen=True)
class PowerShape(NotchShape):
    """Its curve is y = rise·(x/run)^exponent, from the very middle: it has no `flat`."""

    exponent: float = 2.0

    @property
    def length(self) -> float:
        return 2 * self.run

    @property
    def end_height(self) -> float:
        return self.thickness + 2 * self.rise

    @property
    def area(self) -> float:
        return self.length * (self.thickness + 2 * self.rise / (self.exponent + 1))

    @property
    def bluntness(self) -> float:
        """Of the fillet that would leave a flat neck and touch the curve: R = 2y/y'². A parabola's is its own."""
        gain = _WIDENED * self.thickness / 2
        slope = self.exponent * gain / (self.run * (gain / self.rise) ** (1 / self.exponent))
        return per_design(self.thickness * slope**2 / (2 * gain))

    def within(self, height: float) -> Self:
        share = np.minimum((height - self.thickness) / (2 * self.rise), 1)
        return replace(self, run=self.run * share ** (1 / self.exponent), rise=self.rise * share)

    def upper_edge(self) -> Contour:
        curve = power_curve(*map(float, (self.thickness, self.run, self.rise, self.exponent)))
        right = mapped(curve, lambda point: point + 0.5j * self.thickness)
        left = mapped(right, lambda point: -point.conjugate())
        if isinstance(right[0], Line):
            return *backwards(right[1:]), Line(right[0].end, left[0].end), *left[1:]
        return *backwards(right), *left
