"""The user's own mechanism."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import Field

from .actuator import Actuated
from .pieces import AnyPiece, FoldedBeam, Joint, Piece


class Mechanism(Actuated):
    """Your own mechanism, from `pieces`: each a `Link`, `Joint`, `FoldedBeam`, `Hole` or `Port`.

    With one moving port it gives that port's stiffness. With more, the first is the input and the second the output.
    """

    part: str = "mechanism"
    pieces: Annotated[tuple[AnyPiece, ...], Field(max_length=5000)]

    def compose(self) -> Sequence[Piece]:
        return self.pieces

    def toleranced(self) -> dict[str, list[str]]:
        keys = {Joint: "hinge.thickness", FoldedBeam: "thickness"}
        necks = [
            f"pieces.{index}.{keys[type(piece)]}" for index, piece in enumerate(self.pieces) if type(piece) in keys
        ]
        return {"flexure thickness": necks, "width": ["width"]}
