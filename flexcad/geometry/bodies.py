"""The kinds of body: an extrusion, a laminate of several, a cut tube, and any other solid that a user has drawn."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

import numpy as np

from ..inputs.arrays import Array
from .axes import Axis, Point3D
from .drilling import Drilling, Hollow
from .outline import Contour, Outline, anticlockwise, area, backwards, mapped, rectangle, trace, xy
from .placement import Placement, to_point


@dataclass(frozen=True)
class Profile:
    """What the wire or the etch sees: closed contours with material on their left."""

    name: str  # empty where the body has only one
    axes: str  # the part's axes that run to the right and upward in the drawing
    contours: tuple[Contour, ...]
    height: float  # along the wire
    through: bool = True  # False for a cut that must stop inside the part
    stock: Contour | None = None  # the blank's silhouette, where the contours are only what is cut from it
    placement: Placement = Placement()  # noqa: RUF009 - it is frozen. Of an extrusion's, or of a silhouette

    @cached_property
    def bounds(self) -> tuple[complex, complex]:
        """Of the blank, or else of all its pieces."""
        pieces = [self.stock] if self.stock else [each for each in self.contours if area(each) > 0]
        corners = np.array([Outline(piece).bounds for piece in pieces])
        return complex(corners.real.min(), corners.imag.min()), complex(corners.real.max(), corners.imag.max())

    def touches(self, point: complex) -> bool:
        """False for a point where the wire runs in air, beside the blank."""
        return self.stock is None or abs(point.real) < max(curve.start.real for curve in self.stock)


@dataclass(frozen=True)
class Extrusion:
    """An outline, `depth` deep and centred on its plane. That is z = 0, unless it is a user's solid."""

    outline: Outline
    depth: float
    placement: Placement = Placement()  # noqa: RUF009 - it is frozen
    hollows: tuple[Hollow, ...] = ()  # for the finite elements alone

    @property
    def span(self) -> tuple[float, float]:
        """In its plane."""
        low, high = self.outline.bounds
        return (high - low).real, (high - low).imag

    @cached_property
    def size(self) -> Point3D:
        if self.placement == Placement():
            return *self.span, self.depth
        axes = self.placement.axes
        return to_point(np.ptp(xy(trace(self.outline.outer)) @ axes[:2], axis=0) + self.depth * abs(axes[2]))

    @property
    def volume(self) -> float:
        return self.outline.area * self.depth

    @property
    def profiles(self) -> tuple[Profile, ...]:
        return (self.view,)

    @property
    def view(self) -> Profile:
        """What its datasheet draws."""
        return Profile("", self.placement.labels[:2], self.outline.contours, self.depth, placement=self.placement)

    def scaled(self, factor: float) -> "Extrusion":
        outline = self.outline.mapped(lambda point: point * factor)
        hollows = tuple(hollow.scaled(factor) for hollow in self.hollows)
        return Extrusion(outline, self.depth * factor, self.placement.scaled(factor), hollows)


@dataclass(frozen=True)
class Layer:
    """The pieces that are cut from one plate. Layers that have one name are alike."""

    name: str
    pieces: tuple[Outline, ...]
    depth: float

    @property
    def profile(self) -> Profile:
        return Profile(self.name, "xy", tuple(each for piece in self.pieces for each in piece.contours), self.depth)


@dataclass(frozen=True)
class Laminate:
    """Layers that are bonded face to face, from -z to +z, and centred on z = 0."""

    layers: tuple[Layer, ...]
    hollows: tuple[Hollow, ...] = ()  # for the finite elements alone

    @property
    def levels(self) -> Array:
        """The z of each layer's lower face, and then of the top."""
        levels = np.cumsum([0, *(layer.depth for layer in self.layers)])
        return np.asarray(levels - levels[-1] / 2)

    @cached_property
    def size(self) -> Point3D:
        corners = np.array([profile.bounds for profile in self.profiles])
        return to_point(np.array([np.ptp(corners.real), np.ptp(corners.imag), np.ptp(self.levels)]))

    @property
    def volume(self) -> float:
        return sum(piece.area * layer.depth for layer in self.layers for piece in layer.pieces)

    @cached_property
    def profiles(self) -> tuple[Profile, ...]:
        """One for each different layer."""
        return tuple({layer.name: layer.profile for layer in self.layers}.values())

    @property
    def view(self) -> Profile:
        """The thickest layer; of two, the upper."""
        return max(reversed(self.profiles), key=lambda profile: profile.height)

    def scaled(self, factor: float) -> "Laminate":
        def scaled(layer: Layer) -> Layer:
            pieces = tuple(piece.mapped(lambda point: point * factor) for piece in layer.pieces)
            return Layer(layer.name, pieces, layer.depth * factor)

        return Laminate(tuple(map(scaled, self.layers)), tuple(hollow.scaled(factor) for hollow in self.hollows))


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

    def is_symmetric(self, mirror: Axis) -> bool:
        """Whether it is its own image in the plane normal to x or to y."""
        if mirror.label == self.axis:
            return not self.side
        marks = np.array([curve.at(np.linspace(0, 1, 3)) for region in self.regions for curve in region])
        images = -marks.conjugate()[:, None, ::-1], -marks.conjugate()[:, None]  # whichever way each runs
        return bool(abs(marks - images).max(axis=-1).min(axis=(0, 2)).max() < 1e-9 * abs(marks).max())


@dataclass(frozen=True)
class CutTube:
    """A tube along z, centred on the origin, less its cuts."""

    outer_radius: float
    inner_radius: float
    length: float
    cuts: tuple[Cut, ...]
    drillings: tuple[Drilling, ...] = ()  # for the finite elements alone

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

    @property
    def view(self) -> Profile:
        return self.profiles[0]

    def scaled(self, factor: float) -> "CutTube":
        cuts = tuple(
            replace(cut, regions=tuple(mapped(region, lambda point: point * factor) for region in cut.regions))
            for cut in self.cuts
        )
        holes = tuple(hole.scaled(factor) for hole in self.drillings)
        return CutTube(self.outer_radius * factor, self.inner_radius * factor, self.length * factor, cuts, holes)


@dataclass(frozen=True, eq=False)
class Walls:
    """Where a solid is thin, and where it has sharp inside edges."""

    points: Array  # on its faces
    thickness: Array
    spacing: Array  # the length over which its stress may change at each
    creases: Array  # (crease, 2, 3): the ends of short stretches of those edges
    crease_thickness: Array
    thinnest: float
    neck: Array  # the middle of that place

    def scaled(self, factor: float) -> "Walls":
        return Walls(*(factor * values for values in vars(self).values()))


@dataclass(frozen=True, eq=False)
class FreeForm:
    """Any solid. No wire cuts it, so it has no profiles, and its `view` is its silhouette."""

    brep: bytes  # as the kernel writes it
    size: Point3D
    volume: float
    view: Profile
    walls: Walls
    scale: float = 1.0  # of the solid, over what `brep` holds

    @property
    def profiles(self) -> tuple[Profile, ...]:
        return ()

    def scaled(self, factor: float) -> "FreeForm":
        """For a solver, which does not read its view."""
        size, walls = to_point(np.multiply(self.size, factor)), self.walls.scaled(factor)
        return replace(self, size=size, volume=self.volume * factor**3, walls=walls, scale=self.scale * factor)


Body: TypeAlias = Extrusion | Laminate | CutTube | FreeForm


def on_the_body(body: Body, cut: str, place: complex) -> Point3D:
    """Where a place in the drawing of one cut is: on its upper face, or in a tube's wall."""
    if isinstance(body, CutTube):
        own = next((each for each in body.cuts if each.name == cut), body.cuts[0])
        (right, sweep), radius = np.array(own.frame), (body.outer_radius + body.inner_radius) / 2
        depth = (own.side or 1) * math.sqrt(max(radius**2 - place.real**2, 0))
        return to_point(place.real * right + depth * sweep + [0, 0, place.imag])
    if isinstance(body, Laminate):
        tops = {layer.name: float(top) for layer, top in zip(body.layers, body.levels[1:])}
        return place.real, place.imag, tops.get(cut, tops[body.view.name])
    level = body.depth / 2 if isinstance(body, Extrusion) else 0.0
    return to_point(body.view.placement.to_part([place.real, place.imag, level]))


@dataclass(frozen=True)
class Facets:
    """A body's surface as triangles. Faces share no points."""

    points: Array
    triangles: Array
