"""What a mechanism is composed of. Points are (x, y), in mm unless they are text with a unit."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Annotated, Any, NamedTuple, Protocol, TypedDict, Unpack

from pydantic import BeforeValidator, Field

from ..geometry.curves import Line, cross, dot, heading
from ..geometry.dimensions import Dimension
from ..geometry.outline import Contour, close, mapped
from ..inputs.errors import InputError
from ..inputs.fields import Amount, Amounts, Angle, Coordinate, Length, Table, default
from ..inputs.names import choice
from ..inputs.parameters import Limit, Parameters
from .notches import AnyNotch, Notch

Point = tuple[Coordinate, Coordinate]
Name = Annotated[str, Field(min_length=1, max_length=60)]


class Keys(TypedDict, total=False):
    kind: str


class _PortKeys(Keys, total=False):
    origin: Amounts | None
    motion: str | None


class Root(NamedTuple):
    """Where a flexure's end meets a link."""

    middle: complex
    outward: complex
    height: float

    def is_endwise(self, link: "Link") -> bool:
        """Whether it stands on the link's end, and not on its side."""
        return abs(dot(self.outward, link.direction)) > 0.7


class Piece(Parameters):
    """Its main keys may be given by position. One that is left out is refused like any missing key."""

    kind: str


class Link(Piece):
    """A rectangular elastic bar from `start` to `end`. Links with one name may overlap, and are then one body."""

    kind: Annotated[str, choice("kind", "link")] = "link"
    name: Name
    start: Point
    end: Point
    thickness: Length

    def __init__(
        self,
        name: str | None = None,
        start: Amounts | None = None,
        end: Amounts | None = None,
        thickness: Amount | None = None,
        **more: Unpack[Keys],
    ) -> None:
        Parameters.__init__(self, name=name, start=start, end=end, thickness=thickness, **more)

    def _check(self) -> None:
        if self.length < 1e-5:
            raise InputError(f"link {self.name!r} starts and ends at one point; move its end")

    @classmethod
    def box(cls, name: str, corner: Amounts, opposite: Amounts) -> "Link":
        """The upright rectangle between two corners, as a bar along its longer side."""
        diagonal = cls(name=name, start=corner, end=opposite, thickness=1)  # which converts the units
        (x0, y0), (x1, y1) = diagonal.start, diagonal.end
        x, y = (x0 + x1) / 2, (y0 + y1) / 2
        if abs(x1 - x0) >= abs(y1 - y0):
            return cls(name=name, start=(x0, y), end=(x1, y), thickness=abs(y1 - y0))
        return cls(name=name, start=(x, y0), end=(x, y1), thickness=abs(x1 - x0))

    @property
    def length(self) -> float:
        return abs(complex(*self.end) - complex(*self.start))

    @property
    def direction(self) -> complex:
        return (complex(*self.end) - complex(*self.start)) / self.length

    def local(self, point: complex) -> complex:
        """A point as how far along the link it is, and how far to the left."""
        return (point - complex(*self.start)) / self.direction

    def alongside(self, other: "Link") -> tuple[float, float]:
        """From where to where along it the other lies."""
        low, high = sorted(self.local(complex(*end)).real for end in (other.start, other.end))
        return min(max(low, 0.0), self.length), min(max(high, 0.0), self.length)

    def covers(self, point: complex) -> bool:
        place = self.local(point)
        return 0 <= place.real <= self.length and abs(place.imag) <= self.thickness / 2

    def corners(self) -> list[complex]:
        side, start, end = 0.5j * self.thickness * self.direction, complex(*self.start), complex(*self.end)
        return [start - side, end - side, end + side, start + side]

    @cached_property
    def edges(self) -> list[Line]:
        corners = self.corners()
        return list(map(Line, corners, corners[1:] + corners[:1]))


class Joint(Piece):
    """A notch hinge with its centre `at` a point and its length along `angle`. Each end must lie on a link's edge."""

    kind: Annotated[str, choice("kind", "joint")] = "joint"
    name: Name
    hinge: AnyNotch
    at: Point
    angle: Angle = default(0.0)

    def __init__(
        self,
        name: str | None = None,
        hinge: Notch | Table | None = None,
        at: Amounts | None = None,
        angle: Amount | None = None,
        **more: Unpack[Keys],
    ) -> None:
        Parameters.__init__(self, name=name, hinge=hinge, at=at, angle=angle, **more)

    @property
    def thickness(self) -> float:
        return self.hinge.thickness

    def roots(self) -> list[Root]:
        shape, way = self.hinge.shape, heading(self.angle)
        return [
            Root(complex(*self.at) + out * float(shape.length) / 2, out, float(shape.end_height)) for out in (-way, way)
        ]

    def flanks(self) -> list[list[Any]]:
        shape, way, centre = self.hinge.shape, heading(self.angle), complex(*self.at)
        return [list(mapped(edge, lambda p: centre + way * p)) for edge in (shape.lower_edge(), shape.upper_edge())]

    def notes(self) -> list[Dimension]:
        flank = max((side[0].at(0.3) for side in self.flanks()), key=lambda point: point.imag)
        neck = Dimension("thickness", self.hinge.thickness, complex(*self.at), critical=True)
        return [neck, *self.hinge.notes(complex(flank))]


class FoldedBeam(Piece):
    """A slender beam along a centre line with corners. Each end must lie on a link's edge."""

    kind: Annotated[str, choice("kind", "folded_beam")] = "folded_beam"
    name: Name
    points: Annotated[tuple[Point, ...], Field(min_length=2)]
    thickness: Length

    def __init__(
        self,
        name: str | None = None,
        points: Sequence[Amounts] | None = None,
        thickness: Amount | None = None,
        **more: Unpack[Keys],
    ) -> None:
        Parameters.__init__(self, name=name, points=points, thickness=thickness, **more)

    def _limits(self) -> Iterator[Limit]:
        shortest = min(abs(end - start) for start, end in self.runs)
        yield Limit("thickness", self.thickness, f"the runs of {self.name!r} fuse", at_most=shortest / 1.2)

    def _check(self) -> None:
        if any(dot(before, after) < -0.51 for before, after in pairwise(self._ways)):
            raise InputError(f"points: {self.name!r} turns by more than 120° at a corner; turn back in two corners")

    @cached_property
    def runs(self) -> list[tuple[complex, complex]]:
        return list(pairwise(complex(*point) for point in self.points))

    @cached_property
    def _ways(self) -> list[complex]:
        return [(end - start) / abs(end - start) for start, end in self.runs]

    def roots(self) -> list[Root]:
        ways = self._ways
        return [Root(self.runs[0][0], -ways[0], self.thickness), Root(self.runs[-1][1], ways[-1], self.thickness)]

    def flanks(self) -> list[list[Any]]:
        ways = self._ways
        turns = zip([ways[0], *ways], [*ways, ways[-1]])
        mitres = [0.5j * self.thickness * (before + after) / (1 + dot(before, after)) for before, after in turns]
        centres = [complex(*point) for point in self.points]
        return [[p - m for p, m in zip(centres, mitres)], [p + m for p, m in zip(centres, mitres)][::-1]]

    def notes(self) -> list[Dimension]:
        highest = max((sum(run) / 2 for run in self.runs), key=lambda point: point.imag)
        return [Dimension("beam thickness", self.thickness, highest, critical=True)]


class Hole(Piece):
    """A round hole through a link. A port that names its centre holds its wall."""

    kind: Annotated[str, choice("kind", "hole")] = "hole"
    at: Point
    diameter: Length

    def __init__(self, at: Amounts | None = None, diameter: Amount | None = None, **more: Unpack[Keys]) -> None:
        Parameters.__init__(self, at=at, diameter=diameter, **more)

    def notes(self) -> list[Dimension]:
        return [Dimension("hole", self.diameter, complex(*self.at) + 0.5j * self.diameter, prefix="⌀")]


def _points(value: Any) -> Any:
    return [value] if isinstance(value, list | tuple) and value and not isinstance(value[0], list | tuple) else value


class Port(Piece):
    """Faces that move as one rigid body. `at` is a point, or several: each on a link's edge or at a hole's centre.

    One port is named "fixed". Motion is measured at `origin`, by default the mean of the points, and `motion`
    is the way that the port works: "x", "y" or "rz"; by default the softer of x and y.
    """

    kind: Annotated[str, choice("kind", "port")] = "port"
    name: Name
    at: Annotated[tuple[Point, ...], BeforeValidator(_points), Field(min_length=1)]
    origin: Point | None = None
    motion: Annotated[str, choice("motion", "x", "y", "rz")] | None = None

    def __init__(
        self, name: str | None = None, at: Amounts | Sequence[Amounts] | None = None, **more: Unpack[_PortKeys]
    ) -> None:
        Parameters.__init__(self, name=name, at=at, **more)

    @property
    def centre(self) -> complex:
        return complex(*self.origin) if self.origin else self.middle

    @property
    def middle(self) -> complex:
        """Of its points."""
        return sum(complex(*point) for point in self.at) / len(self.at)


class Flexure(Protocol):
    """What bends between two links."""

    @property
    def name(self) -> str: ...

    @property
    def thickness(self) -> float: ...

    def roots(self) -> list[Root]: ...

    def flanks(self) -> list[list[Any]]:
        """The two sides, as points and curves, anticlockwise: from the first end to the second, and back."""

    def notes(self) -> list[Dimension]:
        """Its thickness, then its other sizes."""


def flexure_contour(flexure: Flexure, tab: float = 0.0) -> Contour:
    """Its outline. A `tab` points into the link at each end, so that a union leaves no crack."""
    (first, second), (outward, back) = flexure.roots(), flexure.flanks()
    return close(first.middle + tab * first.outward, *outward, second.middle + tab * second.outward, *back)


def crossing(first: Link, second: Link) -> complex | None:
    """Where two links' centre lines meet; None if they are near parallel."""
    sine = cross(first.direction, second.direction)
    offset = complex(*second.start) - complex(*first.start)
    return None if abs(sine) < 0.3 else complex(*first.start) + first.direction * cross(offset, second.direction) / sine
