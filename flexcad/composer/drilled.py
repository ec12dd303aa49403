"""A mechanism's pieces with the holes that are drilled after the cut, for its network."""

from collections.abc import Iterator, Sequence

from ..geometry.bodies import Extrusion
from ..geometry.drilled import is_meshed, is_square_to
from ..geometry.drilling import Drilling
from .groups import ungrouped
from .pieces import Hole, Piece, Port


def drilled_pieces(pieces: Sequence[Piece], holes: Sequence[Drilling], body: Extrusion) -> Iterator[Piece]:
    """A drilled hole takes the place of a cut one that it is centred on. Each port keeps its origin."""
    upright = upright_centres(holes, body)
    for piece in ungrouped(pieces):
        if isinstance(piece, Port) and (own := [hole.mouth[:2] for hole in holes if hole.port == piece.name]):
            yield piece.replace(at=own, origin=(piece.centre.real, piece.centre.imag))
        elif not isinstance(piece, Hole) or not is_drilled_out(piece, upright):
            yield piece
    yield from wall_shares(holes, body)


def wall_shares(holes: Sequence[Drilling], body: Extrusion) -> dict[Hole, float]:
    """Of the plate's depth, what each hole's drill leaves as a wall. A counterbored or blind one has less than all."""
    return {
        Hole(hole.mouth[:2], hole.drill.diameter): hole.wall_length / body.depth
        for hole in holes
        if is_meshed(hole, body)
    }


def upright_centres(holes: Sequence[Drilling], body: Extrusion) -> list[complex]:
    return [complex(*hole.mouth[:2]) for hole in holes if is_square_to(hole, body)]


def is_drilled_out(hole: Hole, centres: Sequence[complex]) -> bool:
    return any(abs(centre - complex(*hole.at)) < hole.diameter / 200 for centre in centres)
