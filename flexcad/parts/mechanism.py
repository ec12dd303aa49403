"""The user's own mechanism."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Annotated

import numpy as np
from pydantic import Field

from ..composer.between import JointBetween
from ..composer.curved_beam import CurvedBeam
from ..composer.extent import MOST_PIECES, check_extent
from ..composer.groups import AnyPiece, Group
from ..composer.pieces import FoldedBeam, Joint, Piece
from ..geometry.axes import Axis
from ..geometry.ports import freedoms
from ..inputs.fields import Converted, Table
from ..inputs.findings import Finding
from .base.oblique_motion import OBLIQUE, oblique_finding, working_axes
from .base.pocketed import Pocketed
from .base.traits import Driven


class Mechanism(Driven, Pocketed):
    """Your own mechanism, from `pieces`: links, joints, beams, holes and ports, and groups of them.

    With one moving port it gives that port's stiffness. With more, the first is an input, and the next that follows it
    is its output. A port that follows no input, or has an actuator, is another input.
    """

    part: str = "mechanism"
    pieces: Annotated[Converted[tuple[AnyPiece, ...], Sequence[Piece | Table]], Field(max_length=MOST_PIECES)]

    def _check(self) -> None:
        check_extent(self.pieces)
        super()._check()

    def compose(self) -> Sequence[Piece]:
        return self.pieces

    def findings(self) -> Iterator[Finding]:
        yield from super().findings()
        working = working_axes(self.motions)
        shared = Counter(motion.watched.port for motion in self.motions)
        for port in (port for port in self.layout.ports if port.name in working and shared[port.name] < 2):
            softness, ways = np.linalg.eigh(self.network.compliance.among(freedoms(port.name, Axis.Z.across)))
            angle = math.degrees(math.atan2(ways[1, 1], ways[0, 1])) % 180
            if not port.motion and softness[1] > 2 * softness[0] and OBLIQUE < angle % 90 < 90 - OBLIQUE:
                cure = "Draw the mechanism so that it moves along an axis"
                yield oblique_finding(port.name, f"at {angle:.1f}° to x", 1 / softness[1], working[port.name], cure)

    def toleranced(self) -> dict[str, list[str]]:
        return {"flexure thickness": list(_necks(self.pieces)), "width": ["width"]}


def _necks(pieces: Sequence[Piece]) -> Iterator[str]:
    """The path to each flexure's thickness."""
    for index, piece in enumerate(pieces):
        if isinstance(piece, Group):
            yield from (f"pieces.{index}.{path}" for path in _necks(piece.pieces))
        elif isinstance(piece, Joint | JointBetween):
            yield f"pieces.{index}.hinge.thickness"
        elif isinstance(piece, FoldedBeam | CurvedBeam):
            yield f"pieces.{index}.thickness"
