"""The hard stops of a pivot about z: an ear on each side of each block, which reaches toward the other block's."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from .curves import Arc, Curve, Line
from .outline import Contour, Outline, backwards, close, mapped


class Edge(NamedTuple):
    """The upper edge of a block, as if that were at +x."""

    front: float
    back: float
    level: float


@dataclass(frozen=True)
class Ear:
    """A post on a block's edge, and a horn from its top toward x = 0. It stands for its mirror image in y = 0 too."""

    side: int  # -1 on the fixed block
    edge: Edge
    arm: float  # from the axis to the top of the horn, where two horns meet
    gap: float
    thickness: float
    fillet: float

    @property
    def post(self) -> float:
        """Its inner face."""
        return max(self.edge.front, self.gap / 2) + 2 * self.fillet

    @property
    def _path(self) -> Contour:
        """In place of the edge, from its back to its front."""
        (front, back, level), radius, quarter = self.edge, self.fillet, -math.pi / 2
        inner, outer, under = self.post, self.post + self.thickness, self.arm - self.thickness
        steps: list[complex | Curve] = [
            complex(back, level),
            Arc.around(complex(outer + radius, level + radius), complex(outer + radius, level), quarter),
            *(complex(outer, self.arm), complex(self.gap / 2, self.arm), complex(self.gap / 2, under)),
            Arc.around(complex(inner - radius, under - radius), complex(inner - radius, under), quarter),
            Arc.around(complex(inner - radius, level + radius), complex(inner, level + radius), quarter),
            complex(front, level),
        ]
        return close(*steps)[:-1]

    def paths(self) -> list[Contour]:
        """Of both ears, anticlockwise around the block."""
        upper = self._path
        lower = backwards(mapped(upper, complex.conjugate))
        return [mapped(path, lambda point: self.side * point) for path in (upper, lower)]


def with_ears(outline: Outline, ears: Sequence[Ear]) -> Outline:
    """On those of the blocks that it has."""
    paths = [path for ear in ears for path in ear.paths()]

    def replaced(curve: Curve) -> Contour:
        for path in paths if isinstance(curve, Line) else ():
            if abs(path[0].start - curve.start) + abs(path[-1].end - curve.end) < 1e-6 * curve.length:
                return path
        return (curve,)

    return (
        Outline(tuple(piece for curve in outline.outer for piece in replaced(curve)), outline.holes)
        if ears
        else outline
    )
