"""A slender beam along a smooth centre line."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Annotated, Any, Unpack

from pydantic import Field

from ..geometry.curves import Arc, Curve, Line, dot
from ..geometry.dimensions import Dimension
from ..geometry.outline import backwards
from ..geometry.splines import spline
from ..inputs.errors import InputError
from ..inputs.fields import Amount, Amounts, Length, LengthOrZero, default
from ..inputs.names import choice
from ..inputs.parameters import Parameters
from ..inputs.units import length_text
from .pieces import Keys, Link, Name, Piece, Point, Root

_TIGHTEST = 1.5  # thicknesses: the least radius of a centre line


class _CurvedKeys(Keys, total=False):
    fillet_radius: Amount


class CurvedBeam(Piece):
    """A slender beam that curves smoothly through `points`. Each end lies on a link's edge, and leaves it squarely.

    With a `fillet_radius` it runs straight for that far at each end.
    """

    kind: Annotated[str, choice("kind", "curved_beam")] = "curved_beam"
    name: Name
    points: Annotated[tuple[Point, ...], Field(min_length=2)]
    thickness: Length
    fillet_radius: LengthOrZero = default(0.0)

    def __init__(
        self,
        name: str | None = None,
        points: Sequence[Amounts] | None = None,
        thickness: Amount | None = None,
        **more: Unpack[_CurvedKeys],
    ) -> None:
        Parameters.__init__(self, name=name, points=points, thickness=thickness, **more)

    def seated(self, links: Sequence[Link]) -> "SeatedBeam":
        points = [complex(*point) for point in self.points]
        leaving, back = _way_out(links, points[0], points[1]), _way_out(links, points[-1], points[-2])
        inner = [points[0] + self.fillet_radius * leaving, *points[1:-1], points[-1] + self.fillet_radius * back]
        chords = [end - start for start, end in pairwise(inner)]
        ways = [leaving, *chords, -back]
        if min(map(abs, chords)) < self.thickness or any(
            dot(*pair) < -0.5 * math.prod(map(abs, pair)) for pair in pairwise(ways)
        ):
            raise InputError(
                f"{self.name!r} doubles back or has no room; keep its points a thickness apart and clear of its "
                "fillets, and add points where it turns by more than 120°"
            )
        centre_line = spline(inner, leaving, -back)
        tightest = min((abs(curve.u) for curve in centre_line if isinstance(curve, Arc)), default=math.inf)
        if tightest < _TIGHTEST * self.thickness:
            raise InputError(
                f"{self.name!r} curves with a radius of {length_text(tightest)}, and needs "
                f"{length_text(_TIGHTEST * self.thickness)}; ease its points, or thin it. It leaves each link squarely"
            )
        if self.fillet_radius:
            centre_line = [Line(points[0], inner[0]), *centre_line, Line(inner[-1], points[-1])]
        return SeatedBeam(self.name, self.thickness, self.fillet_radius, tuple(centre_line))


def _way_out(links: Sequence[Link], end: complex, following: complex) -> complex:
    """Square to the edge that the end is on. At a corner, to that which the beam leaves more squarely."""

    def remoteness(edge: Line) -> tuple[float, float]:
        return round(abs(edge.nearest(end) - end) / edge.length, 4), -dot(edge.outward, following - end)

    return min((edge for link in links for edge in link.edges), key=remoteness).outward


@dataclass(frozen=True)
class SeatedBeam:
    """A `CurvedBeam` between its links. Its first and its last curve are within any fillets."""

    name: str
    thickness: float
    fillet_radius: float
    centre_line: tuple[Curve, ...]

    @cached_property
    def length(self) -> float:
        return sum(curve.length for curve in self.centre_line)

    def roots(self) -> list[Root]:
        height = self.thickness + 2 * self.fillet_radius
        first, last = self.centre_line[0], self.centre_line[-1]
        ends = (first.start, -first.velocity(0.0)), (last.end, last.velocity(1.0))
        return [Root(middle, complex(way / abs(way)), height) for middle, way in ends]

    def flanks(self) -> list[list[Any]]:
        return [self._right_side(line) for line in (self.centre_line, backwards(self.centre_line))]

    def _right_side(self, centre_line: Sequence[Curve]) -> list[complex | Curve]:
        side = [curve.beside(-self.thickness / 2) for curve in centre_line]
        if self.fillet_radius:
            first, last = side[0], side[-1]
            out, back = first.end - first.start, last.end - last.start
            side[0] = Arc.around(first.end - 1j * out, first.start - 1j * out, -math.pi / 2)
            side[-1] = Arc.around(last.start - 1j * back, last.start, -math.pi / 2)
        # A line may stand for a very flat arc, and so be slightly askew. It is drawn to where the arcs end.
        steps: list[complex | Curve] = []
        for before, curve in pairwise([side[0], *side]):
            steps += [curve] if isinstance(curve, Arc) else [] if isinstance(before, Arc) else [curve.start]
        return [*steps, side[-1].end]

    def notes(self) -> list[Dimension]:
        middle = complex(self.centre_line[len(self.centre_line) // 2].at(0.5))
        fillet = Dimension("fillet_radius", self.fillet_radius, complex(self.flanks()[1][0].at(0.5)), prefix="R")
        return [
            Dimension("beam thickness", self.thickness, middle, critical=True),
            *[fillet] * bool(self.fillet_radius),
        ]
