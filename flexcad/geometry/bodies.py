"""The two kinds of body that flexcad makes."""

import math
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from ..inputs.arrays import Array
from .axes import Point3D
from .outline import Contour, Outline, anticlockwise, backwards, mapped, rectangle


@dataclass(frozen=True)
class Profile:
    """What the wire or the etch sees: closed contours with material on their left."""

    name: str  # empty where the body has only one
    axes: str  # the part's axes that run to the right and upward in the drawing
    contours: tuple[Contour, ...]
    height: float  # along the wire
    through: bool = True  # False for a cut that must stop inside the part
    stock: Contour | None = None  # the blank's silhouette, where the contours are only what is cut from it

    def touches(self, point: complex) -> bool:
        """False for a point where the wire runs in air, beside the blank."""
        return self.stock is None or abs(point.real) < max(curve.start.real for curve in self.stock)


@dataclass(frozen=True)
class Extrusion:
    """An outline in xy, `depth` deep and centred on z = 0."""

    outline: Outline
    depth: float

    @property
    def size(self) -> Point3D:
        low, high = self.outline.bounds
        return (high - low).real, (high - low).imag, self.depth

    @property
    def volume(self) -> float:
        return self.outline.area * self.depth

    @property
    def profiles(self) -> tuple[Profile, ...]:
        return (Profile("", "xy", self.outline.contours, self.depth),)

    def scaled(self, factor: float) -> "Extrusion":
        return Extrusion(self.outline.mapped(lambda point: point * factor), self.depth * factor)


@dataclass(frozen=True)
class Cut:
    """Regions swept along x, drawn in (y, z), or along y, drawn in (x, z)."""

    name: str
    axis: str
    regions: tuple[Contour, ...]
    side: int = 0  # 0 goes through both walls; +1 or -1 only through the wall on that side

    @property
    def frame(self) -> tuple[Point3D, Point3D]:
        """The directions of the drawing's abscissa, and of the sweep."""
        x, y = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0)
        return (y, x) if self.axis == "x" else (x, y)

    def span(self, reach: float) -> tuple[float, float]:
        """Where the sweep starts and ends."""
        return (0.0 if self.side > 0 else -reach), (0.0 if self.side < 0 else reach)


@dataclass(frozen=True)
class CutTube:
    """A tube along z, centred on the origin, less its cuts."""

    outer_radius: float
    inner_radius: float
    length: float
    cuts: tuple[Cut, ...]

    @property
    def size(self) -> Point3D:
        return 2 * self.outer_radius, 2 * self.outer_radius, self.length

    @property
    def volume(self) -> float:
        """By Green's theorem along each cut's edges. No two cuts may overlap inside the wall."""

        def section_up_to(offset: Array) -> Array:
            radii = np.array([self.outer_radius, self.inner_radius])
            sine = np.clip(offset[:, None] / radii, -1, 1)
            return np.asarray((np.arcsin(sine) + sine * np.sqrt(1 - sine**2)) @ (radii**2 * [1, -1]))

        shares, weights = np.polynomial.legendre.leggauss(16)
        shares = (shares + 1) / 2
        removed = sum(
            section_up_to(curve.at(shares).real) * curve.velocity(shares).imag @ weights / (4 if cut.side else 2)
            for cut in self.cuts
            for region in cut.regions
            for curve in anticlockwise(region)
        )
        return math.pi * (self.outer_radius**2 - self.inner_radius**2) * self.length - float(removed)

    @property
    def profiles(self) -> tuple[Profile, ...]:
        corner = complex(self.outer_radius, self.length / 2)
        return tuple(
            Profile(
                cut.name,
                "yz" if cut.axis == "x" else "xz",
                tuple(backwards(anticlockwise(region)) for region in cut.regions),
                2 * self.outer_radius,
                through=not cut.side,
                stock=rectangle(-corner, corner),
            )
            for cut in self.cuts
        )

    def scaled(self, factor: float) -> "CutTube":
        cuts = tuple(
            replace(cut, regions=tuple(mapped(region, lambda point: point * factor) for region in cut.regions))
            for cut in self.cuts
        )
        return CutTube(self.outer_radius * factor, self.inner_radius * factor, self.length * factor, cuts)


Body: TypeAlias = Extrusion | CutTube


@dataclass(frozen=True)
class Facets:
    """A body's surface as triangles. Faces share no points."""

    points: Array
    triangles: Array
