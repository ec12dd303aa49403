"""Lines and arcs. Each is traced by a parameter that runs from 0 to 1."""

import cmath
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Protocol, TypeAlias, cast, overload

import numpy as np

from ..inputs.arrays import Array, Numbers

Mapping2D: TypeAlias = Callable[[complex], complex]  # affine


@overload
def cross(first: complex, second: complex) -> float: ...
@overload
def cross(first: Array, second: complex | Array) -> Array: ...
def cross(first: complex | Array, second: complex | Array) -> Numbers:
    return first.real * second.imag - first.imag * second.real


@overload
def dot(first: complex, second: complex) -> float: ...
@overload
def dot(first: Array, second: complex | Array) -> Array: ...
def dot(first: complex | Array, second: complex | Array) -> Numbers:
    return first.real * second.real + first.imag * second.imag


class _AlongCurve(Protocol):
    @overload
    def __call__(self, share: float) -> complex: ...
    @overload
    def __call__(self, share: Array) -> Array: ...


def _along_curve(method: Callable[[Any, Numbers], complex | Array]) -> _AlongCurve:
    """Tells a type checker that the method gives one vector for one share, and an array for an array."""
    return cast(_AlongCurve, method)


def heading(degrees: float) -> complex:
    """The unit vector at this angle, exact at right angles."""
    quarters, rest = divmod(degrees, 90)
    return (1, 1j, -1, -1j)[int(quarters) % 4] * cmath.rect(1, math.radians(rest))


@dataclass(frozen=True)
class Line:
    start: complex
    end: complex

    @_along_curve
    def at(self, share: Numbers) -> complex | Array:
        return self.start + (self.end - self.start) * share

    @_along_curve
    def velocity(self, share: Numbers) -> complex | Array:
        return self.end - self.start + 0 * share

    def curvature(self, share: Array) -> Array:
        return 0 * share

    @property
    def length(self) -> float:
        return abs(self.end - self.start)

    @property
    def outward(self) -> complex:
        """The unit normal on its right, which is away from the material of a contour."""
        return -1j * (self.end - self.start) / self.length

    @property
    def swept_area(self) -> float:
        """The signed area between the curve and the origin."""
        return float(cross(self.start, self.end) / 2)

    def nearest(self, point: complex) -> complex:
        """The point of the line that is nearest to this one."""
        return complex(self.at(min(max(((point - self.start) / (self.end - self.start)).real, 0), 1)))

    def steps(self, turn: float) -> Array:
        return np.array([0.0, 1.0])

    def between(self, first: float, last: float) -> "Line":
        return Line(self.at(first), self.at(last))

    def beside(self, distance: float) -> "Line":
        """The parallel, so far to its left."""
        return Line(self.start - distance * self.outward, self.end - distance * self.outward)

    def mapped(self, move: Mapping2D) -> "Line":
        return Line(move(self.start), move(self.end))


@dataclass(frozen=True)
class Arc:
    """The points centre + u·cos(t) + v·sin(t), for t from `first` to `last`: part of a circle or an ellipse."""

    centre: complex
    u: complex
    v: complex
    first: float
    last: float

    @classmethod
    def around(cls, centre: complex, start: complex, sweep: float) -> "Arc":
        """A circular arc; a positive sweep is anticlockwise."""
        return cls(centre, start - centre, 1j * (start - centre), 0.0, sweep)

    @classmethod
    def tangent(cls, start: complex, direction: complex, end: complex) -> "Arc":
        """The circular arc that leaves `start` along `direction` and reaches `end`."""
        chord, along = end - start, direction / abs(direction)
        centre = start + 1j * along * abs(chord) ** 2 / (2 * cross(along, chord))
        return cls.around(centre, start, 2 * cmath.phase(chord / along))

    @_along_curve
    def at(self, share: Numbers) -> complex | Array:
        angle = self.first + (self.last - self.first) * share
        return self.centre + self.u * np.cos(angle) + self.v * np.sin(angle)

    @_along_curve
    def velocity(self, share: Numbers) -> complex | Array:
        angle = self.first + (self.last - self.first) * share
        return (self.v * np.cos(angle) - self.u * np.sin(angle)) * (self.last - self.first)

    def curvature(self, share: Array) -> Array:
        """Positive where the curve turns left."""
        return cross(self.u, self.v) * (self.last - self.first) ** 3 / abs(self.velocity(share)) ** 3

    @property
    def start(self) -> complex:
        return complex(self.at(0.0))

    @property
    def end(self) -> complex:
        return complex(self.at(1.0))

    @property
    def circular(self) -> bool:
        return math.isclose(abs(self.u), abs(self.v), rel_tol=1e-9)

    @property
    def sweep(self) -> float:
        """The angle that a circular arc turns through; positive to the left."""
        return (self.last - self.first) * math.copysign(1, cross(self.u, self.v))

    @property
    def length(self) -> float:
        return float(np.mean(abs(self.velocity((np.arange(256) + 0.5) / 256))))

    @property
    def swept_area(self) -> float:
        sector = cross(self.u, self.v) * (self.last - self.first)
        return float((sector + cross(self.centre, self.end - self.start)) / 2)

    def steps(self, turn: float) -> Array:
        """Parameters between which the curve turns by at most `turn`. They include its middle."""
        count = 2 * math.ceil(abs(self.last - self.first) / turn / 2 - 1e-9)
        shares = np.linspace(0, 1, max(count, 2) + 1)
        while not self.circular:
            velocity = self.velocity(shares)
            sharp = abs(np.angle(velocity[1:] / velocity[:-1])) > turn
            if not sharp.any():
                break
            shares = np.union1d(shares, (shares[1:] + shares[:-1])[sharp] / 2)
        return shares

    def between(self, first: float, last: float) -> "Arc":
        span = self.last - self.first
        return replace(self, first=self.first + span * first, last=self.first + span * last)

    def beside(self, distance: float) -> "Arc":
        """The parallel of a circular arc, so far to its left."""
        scale = 1 - math.copysign(1, self.sweep) * distance / abs(self.u)
        return replace(self, u=self.u * scale, v=self.v * scale)

    def mapped(self, move: Mapping2D) -> "Arc":
        shift = move(0j)
        return replace(self, centre=move(self.centre), u=move(self.u) - shift, v=move(self.v) - shift)


Curve: TypeAlias = Line | Arc


def arc_centre(start: complex, end: complex, sweep: float) -> complex:
    """Of the circular arc between two points; a positive sweep is anticlockwise."""
    return (start + end) / 2 + 0.5j * (end - start) / math.tan(sweep / 2)


def turn_between(before: Curve, after: Curve) -> float:
    """The angle of the corner where two curves meet; positive to the left."""
    return cmath.phase(after.velocity(0.0) / before.velocity(1.0))
