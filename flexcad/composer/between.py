"""A joint that takes its place from the two links that it joins, and so follows them."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any, NamedTuple, Unpack

from pydantic import BeforeValidator, InstanceOf, SerializeAsAny

from ..geometry.curves import dot, heading
from ..geometry.isometry import Isometry, angle_of
from ..geometry.snapping import snap_tolerance
from ..inputs.display import significant
from ..inputs.errors import InputError, unknown
from ..inputs.fields import (
    ANGLE,
    COORDINATE,
    LENGTH,
    Amount,
    Converted,
    Length,
    OptionalScalar,
    Quantity,
    Scalar,
    Table,
    default,
)
from ..inputs.names import choice, fold_keys, pick
from ..inputs.parameters import Parameters
from ..inputs.units import length_text
from .notches import NOTCHES, Notch, to_notch
from .pieces import Joint, Keys, Link, Name, Piece

_PARALLEL = 1e-3  # radians


class OpenNotch(Parameters):
    """A notch's keys without its `length`, or a circular one's without its `radius`. It is as long as its gap."""

    part: str
    thickness: Length
    fillet_radius: Annotated[OptionalScalar, LENGTH] = default(None)
    notch_depth: Annotated[OptionalScalar, LENGTH] = default(None)
    exponent: Annotated[OptionalScalar, Quantity("")] = default(None)
    half_angle: Annotated[OptionalScalar, Quantity("deg", 1, 90)] = default(None)

    def across(self, gap: float) -> Notch:
        radius = gap / 2 / math.sin(math.radians(self.half_angle or 90))
        size = {"length": gap} if "length" in pick("hinge", self.part, NOTCHES).model_fields else {"radius": radius}
        return to_notch(self.to_spec() | size)


def _to_hinge(value: Any) -> Notch | OpenNotch:
    if isinstance(value, Mapping) and not {"length", "radius"} & fold_keys(value).keys():
        return OpenNotch(**fold_keys(value))
    return value if isinstance(value, OpenNotch) else to_notch(value)


class _BetweenKeys(Keys, total=False):
    angle: Amount | None
    offset: Amount


class JointBetween(Piece):
    """A notch hinge across the narrowest gap between two links, in the middle of where their edges face each other.

    `angle` picks the gap that runs that way from the first link to the second, and `offset` moves the hinge to the
    left of that way. A hinge with no `length` or `radius` spans the gap. Any other is met by the ends of the bars.
    """

    kind: Annotated[str, choice("kind", "joint")] = "joint"
    name: Name
    hinge: Annotated[Converted[SerializeAsAny[Notch | OpenNotch], Notch | Table], BeforeValidator(_to_hinge)]
    between: Converted[tuple[Name, Name], Sequence[str]]
    angle: Annotated[OptionalScalar, ANGLE] = default(None)
    offset: Annotated[Scalar, COORDINATE] = default(0.0)

    def __init__(
        self,
        name: str | None = None,
        hinge: Notch | Table | None = None,
        between: Sequence[str] | None = None,
        **more: Unpack[_BetweenKeys],
    ) -> None:
        Parameters.__init__(self, name=name, hinge=hinge, between=between, **more)

    def _check(self) -> None:
        if self.between[0] == self.between[1]:
            raise InputError(f"between: names {self.between[0]!r} twice; a joint is between two bodies")


class Carried(JointBetween):
    """A group's copy of a joint whose links the group does not copy. It is where `move` takes the original."""

    move: InstanceOf[Isometry]


class _Gap(NamedTuple):
    links: tuple[int, int]
    start: complex  # on the first link, in the middle of the stretch that faces the second
    way: complex
    size: float
    breadth: float  # of that stretch


def with_joints_placed(pieces: Sequence[Piece], links: list[Link]) -> Iterator[Piece]:
    """Lengthens or shortens those of the `links` that must meet them. A joint that is its own image is kept once."""
    taken = set()
    for piece in pieces:
        if not isinstance(piece, JointBetween):
            yield piece
            continue
        joint = _placed(piece, links)
        place = joint.hinge, *(round(value, 9) for value in joint.at)
        if not (isinstance(piece, Carried) and piece.move.flips and place in taken):
            yield joint
        taken.add(place)


def _placed(joint: JointBetween, links: list[Link]) -> Joint:
    gap = _narrowest(joint, links, None if joint.angle is None else heading(joint.angle))
    start = gap.start + 1j * joint.offset * gap.way
    if isinstance(joint, Carried):
        start = joint.move(start)
        gap = _narrowest(joint, links, joint.move.vector(gap.way), start)
        start += gap.way * dot(gap.start - start, gap.way)
    try:
        hinge = joint.hinge if isinstance(joint.hinge, Notch) else joint.hinge.across(significant(gap.size, 12))
    except InputError as error:
        raise InputError(f"{joint.name!r} spans a gap of {length_text(gap.size)}: {error}") from None
    length = float(hinge.shape.length)
    if abs(spare := gap.size - length) > snap_tolerance(hinge.thickness):
        bars = [index for index in gap.links if _ends_at(links[index], gap.way)]
        if not bars or any(links[index].length + spare / len(bars) < hinge.thickness for index in bars):
            raise InputError(
                f"{joint.name!r} is {length_text(length)} long, but {joint.between[0]!r} and {joint.between[1]!r} are "
                f"{length_text(gap.size)} apart, and no bar's end can follow it; move them, or leave out the hinge's "
                "length or radius, so that it spans the gap"
            )
        for index in bars:
            links[index] = _lengthened(links[index], gap.way * (1 if index == gap.links[0] else -1), spare / len(bars))
        start += gap.way * spare / len(bars) * (gap.links[0] in bars)
    centre = start + gap.way * length / 2
    return Joint(joint.name, hinge, (centre.real, centre.imag), angle_of(gap.way))


def _ends_at(link: Link, way: complex) -> bool:
    return abs(dot(link.direction, way)) > 0.7 and link.length > link.thickness


def _lengthened(link: Link, way: complex, by: float) -> Link:
    key = "end" if dot(link.direction, way) > 0 else "start"
    moved = complex(*getattr(link, key)) + by * way
    return link.replace(**{key: (moved.real, moved.imag)})


def _narrowest(joint: JointBetween, links: Sequence[Link], way: complex | None, through: complex | None = None) -> _Gap:
    """Of the gaps that run this way, and are in line with this point."""
    for name in (name for name in joint.between if not any(link.name == name for link in links)):
        raise InputError(f"{joint.name!r} is between {unknown('link', name, (link.name for link in links))}")
    first, second = joint.between
    gaps = [
        gap
        for gap in _gaps(*({i: link for i, link in enumerate(links) if link.name == name} for name in joint.between))
        if way is None or dot(gap.way, way) > math.cos(math.radians(1))
        if through is None or abs(dot(through - gap.start, 1j * gap.way)) <= gap.breadth / 2
    ]
    if not gaps:
        along = "" if way is None else f" at {angle_of(way):g}°" + " where its group puts it," * (through is not None)
        raise InputError(
            f"{joint.name!r} joins nothing: no edge of {first!r} faces one of {second!r}{along} across a gap; "
            "move them apart, with an edge of each square to the hinge"
        )
    least, snap = min(gap.size for gap in gaps), snap_tolerance(joint.hinge.thickness)
    best, *others = sorted((gap for gap in gaps if gap.size < least + snap), key=lambda gap: -gap.breadth)
    for other in others:
        aside = abs(dot(other.start - best.start, 1j * best.way)) > (other.breadth + best.breadth) / 2
        if aside or dot(other.way, best.way) < 1 - _PARALLEL:
            raise InputError(
                f"{joint.name!r} has two places, since {first!r} and {second!r} face each other twice across "
                f"{length_text(least)}; give its `angle`, from the first to the second, or place it with `at`"
            )
    return best


def _gaps(firsts: Mapping[int, Link], seconds: Mapping[int, Link]) -> Iterator[_Gap]:
    opposite = [(index, edge, edge.outward) for index, link in seconds.items() for edge in link.edges]
    for first, edge in ((index, edge) for index, link in firsts.items() for edge in link.edges):
        way = edge.outward
        for second, other in ((index, other) for index, other, back in opposite if abs(back + way) < _PARALLEL):
            # Across the gap, and along the first edge.
            far, near = ((end - edge.start) / way for end in (other.start, other.end))
            low, high, size = max(near.imag, 0), min(far.imag, edge.length), (far.real + near.real) / 2
            if min(size, high - low) > 1e-6 * edge.length:
                yield _Gap((first, second), edge.start + 0.5j * (low + high) * way, way, size, high - low)
