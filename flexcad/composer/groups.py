"""Groups of pieces that are mirrored, turned or repeated, and the plain list that they stand for."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Annotated, Any, TypeVar, Unpack

from pydantic import BeforeValidator, Field, SerializeAsAny

from ..geometry.curves import heading
from ..geometry.isometry import Isometry
from ..geometry.ports import FIXED
from ..inputs.errors import InputError, quote
from ..inputs.fields import ANGLE, Amount, Amounts, Angle, Converted, OptionalScalar, Table, default
from ..inputs.names import choice, fold_keys, pick
from ..inputs.parameters import Parameters
from .between import Carried, JointBetween
from .curved_beam import CurvedBeam
from .pieces import FoldedBeam, Hole, Joint, Keys, Link, Name, Piece, Point, Port

_IN_X, _IN_Y = Isometry(flips=True), Isometry(-1, flips=True)
_IMAGES = {None: [], "x": [_IN_X], "y": [_IN_Y], "xy": [_IN_X, _IN_Y, _IN_X.after(_IN_Y)]}
Copied = TypeVar("Copied", bound=Piece)
_DIGITS = 9  # decimals of a millimetre, in which two pieces are in one place


def _to_piece(value: Any) -> Any:
    if isinstance(value, Piece):
        return value
    if not isinstance(value, Mapping):
        raise InputError(f"{quote(value)} is no piece; give a Link, Joint, FoldedBeam, CurvedBeam, Hole, Port or Group")
    table = fold_keys(value)
    kinds = {
        kind.model_fields["kind"].default: kind for kind in (Link, Joint, FoldedBeam, CurvedBeam, Hole, Port, Group)
    }
    kind = pick("kind", table.get("kind"), kinds)
    if kind is Joint and "between" in table:
        if "at" in table:
            raise InputError("at: can't stand beside between, which places the joint; shift it with offset")
        kind = JointBetween
    return kind(**table)


AnyPiece = Annotated[SerializeAsAny[Piece], BeforeValidator(_to_piece)]


class _GroupKeys(Keys, total=False):
    mirror: str | None
    count: int
    turn: Amount | None
    step: Amounts | None
    about: Amounts
    angle: Amount
    shift: Amounts
    shared: Sequence[str]


class Group(Piece):
    """Pieces with their images in a `mirror` through `about`, and `count` copies of all that.

    Each copy is a `turn` about that point, or a `step`, from the last; with neither they go evenly round it.
    The whole is then turned by `angle` and moved by `shift`. Copies are numbered, as "arm 1" and "arm 2", but for the
    links and ports that are named outside the group, or are `shared`.
    """

    kind: Annotated[str, choice("kind", "group")] = "group"
    pieces: Annotated[Converted[tuple[AnyPiece, ...], Sequence[Piece | Table]], Field(min_length=1)]
    mirror: Annotated[str, choice("mirror", "x", "y", "xy")] | None = None
    count: Annotated[int, Field(ge=1, le=1000)] = 1
    turn: Annotated[OptionalScalar, ANGLE] = default(None)
    step: Point | None = None
    about: Point = (0.0, 0.0)
    angle: Angle = default(0.0)
    shift: Point = (0.0, 0.0)
    shared: Annotated[
        Converted[tuple[Name, ...], Sequence[str]],
        BeforeValidator(lambda value: [value] if isinstance(value, str) else value),
    ] = default(())

    def __init__(self, pieces: Sequence[Piece | Table] | None = None, **more: Unpack[_GroupKeys]) -> None:
        Parameters.__init__(self, pieces=pieces, **more)

    def _check(self) -> None:
        if "count" not in self.model_fields_set and (self.turn is not None or self.step):
            raise InputError("count: is missing; say how many there are in all, or place one with angle and shift")
        for number, move in enumerate(self._repeats()[1:], 2):
            if not round(abs(move.turn - 1) + abs(move.shift), _DIGITS):
                raise InputError(f"count: copies 1 and {number} are in one place; lower it, or change turn or step")
        named = {piece.name for piece in leaves(self.pieces) if isinstance(piece, Link | Port)}
        for name in (name for name in self.shared if name not in named):
            raise InputError(f"shared: no link or port of the group is named {name!r}")

    def _repeats(self) -> list[Isometry]:
        turn = self.turn if self.turn is not None else 0 if self.step else 360 / self.count
        return [Isometry(heading(n * turn), n * complex(*self.step or (0, 0))) for n in range(self.count)]

    def moves(self) -> list[Isometry]:
        """One for each copy."""
        placing, images = Isometry(heading(self.angle), complex(*self.shift)), [Isometry(), *_IMAGES[self.mirror]]
        return [
            placing.after(repeat).after(image).about(complex(*self.about))
            for repeat in self._repeats()
            for image in images
        ]


def leaves(pieces: Sequence[Piece]) -> Iterator[Piece]:
    """All that are no groups, as they were given."""
    for piece in pieces:
        yield from leaves(piece.pieces) if isinstance(piece, Group) else [piece]


def count(pieces: Sequence[Piece]) -> int:
    """Of the pieces that these stand for, at most."""
    return sum(len(piece.moves()) * count(piece.pieces) if isinstance(piece, Group) else 1 for piece in pieces)


def ungrouped(pieces: Sequence[Piece], outside: Collection[str] = (FIXED,)) -> list[Piece]:
    """With each group's copies in its place. Links and ports with the names from `outside` keep them."""
    named = {*outside, *(piece.name for piece in pieces if isinstance(piece, Link | Port))}
    groups = [piece for piece in pieces if isinstance(piece, Group)]
    copied = {piece.name for piece in leaves(groups) if isinstance(piece, Port)}
    found: dict[object, Piece] = {}
    for piece in pieces:
        for each in _copies(piece, {*named, *piece.shared}) if isinstance(piece, Group) else [piece]:
            if isinstance(each, Port) and each.name in copied:
                earlier = found.get(each.name)
                found[each.name] = _merged(earlier, each) if isinstance(earlier, Port) else each
            else:
                found[len(found)] = each
    return list(found.values())


def _merged(first: Port, second: Port) -> Port:
    """One port, with the faces of both."""
    at = tuple(dict.fromkeys(first.at + second.at))
    return _with(first, at=at, origin=first.origin or second.origin, motion=first.motion or second.motion)


def _copies(group: Group, shared: Collection[str]) -> Iterator[Piece]:
    """What is its own image, such as a link along the mirror, is kept once, and needs no number."""
    moves = group.moves()
    # For each copy, what each of its bodies is named. Those come first, since a joint may name them.
    bodies: list[dict[str, str]] = [{} for _ in moves]
    pieces = ungrouped(group.pieces, shared)
    own = {piece.name for piece in pieces if isinstance(piece, Link)}
    for name, whole in _wholes(pieces, shared):
        if isinstance(joint := whole[0], JointBetween) and own.isdisjoint(joint.between):
            images = [[_carried(joint, move)] for move in moves]
        else:
            images = [[_moved(piece, move, names) for piece in whole] for move, names in zip(moves, bodies)]
        places = [frozenset(map(_place, image)) for image in images]
        numbers = {place: number for number, place in enumerate(dict.fromkeys(places), 1)}
        done = set()
        for image, place, names in zip(images, places, bodies):
            renamed = {"name": f"{name} {numbers[place]}"} if name and len(numbers) > 1 else {}
            if renamed and isinstance(whole[0], Link):
                names[name] = renamed["name"]
            if place not in done:
                done.add(place)
                yield from (_with(piece, **renamed) for piece in image)


def _wholes(pieces: Sequence[Piece], shared: Collection[str]) -> Iterator[tuple[str, list[Piece]]]:
    """What is copied as one, with the name that its copies number, if any: each body, and then each other piece."""
    bodies, rest = defaultdict[str, list[Piece]](list), []
    for piece in pieces:
        name = "" if isinstance(piece, Link | Port) and piece.name in shared else getattr(piece, "name", "")
        if name and isinstance(piece, Link):
            bodies[name].append(piece)
        else:
            rest.append((name, [piece]))
    yield from [*bodies.items(), *rest]


def _with(piece: Copied, **changes: object) -> Copied:
    """Unchecked, since a copy is as sound as its original."""
    return piece.model_construct(None, **dict(piece) | changes)


def _carried(joint: JointBetween, move: Isometry) -> Piece:
    earlier = joint.move if isinstance(joint, Carried) else Isometry()
    return Carried.model_construct(None, **dict(joint) | {"move": move.after(earlier)})


def _moved(piece: Piece, move: Isometry, bodies: Mapping[str, str]) -> Piece:
    match piece:
        case Link():
            return _with(piece, start=move.point(piece.start), end=move.point(piece.end))
        case Joint():
            return _with(piece, at=move.point(piece.at), angle=move.angle(piece.angle))
        case JointBetween():
            between = tuple(bodies.get(name, name) for name in piece.between)
            angle = None if piece.angle is None else move.angle(piece.angle)
            further = {"move": move.after(piece.move).after(move.undone())} if isinstance(piece, Carried) else {}
            offset = -piece.offset if move.flips else piece.offset
            return _with(piece, between=between, angle=angle, offset=offset, **further)
        case FoldedBeam() | CurvedBeam():
            return _with(piece, points=tuple(map(move.point, piece.points)))
        case Hole():
            return _with(piece, at=move.point(piece.at))
    assert isinstance(piece, Port)
    motion = piece.motion
    if motion in ("x", "y"):  # one that is turned off the axes is found again
        motion = {0: "x", 90: "y"}.get(round(move.angle(90 * (motion == "y"))) % 180)
    at, origin = tuple(map(move.point, piece.at)), piece.origin and move.point(piece.origin)
    return _with(piece, at=at, origin=origin, motion=motion)


def _place(piece: Piece) -> object:
    """Alike for two images of a piece that are drawn alike."""
    match piece:
        case JointBetween():
            return piece.between, piece.angle, piece.offset, isinstance(piece, Carried) and piece.move
        case Link():
            points = piece.corners()
        case Joint():
            points = [root.middle for root in piece.roots()]
        case FoldedBeam() | CurvedBeam():
            points = [complex(*point) for point in piece.points]
        case Port():
            points = [complex(*point) for point in piece.at]
        case Hole():
            points = [complex(*piece.at)]
    return frozenset((round(point.real, _DIGITS), round(point.imag, _DIGITS)) for point in points)
