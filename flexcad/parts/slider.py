"""The compliant crank-slider of Qiu, Dai, Yu and Weng (2009)."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate
from typing import Annotated, ClassVar

from ..composer.notches import LeafNotch
from ..composer.pieces import FoldedBeam, Joint, Link, Piece, Port
from ..fabrication.pads import padded_anchor
from ..geometry.axes import Axis
from ..geometry.dimensions import Dimension
from ..geometry.motion import Motion
from ..geometry.ports import MOVING, Freedom
from ..inputs.errors import InputError
from ..inputs.fields import (
    DERIVED,
    Amounts,
    Converted,
    Length,
    LengthEntry,
    Quantity,
    Scalar,
    default,
)
from ..inputs.findings import Value, Values
from ..inputs.parameters import Limit
from ..mechanics.beam import Moduli
from ..published import qiu2009
from .base.composition import Composition
from .base.traits import Published

# The first bend is toward the crank. That way round the springs stay nearly linear, as the paper's results are.
_RUN_DIRECTIONS = (1j, -1, 1j, 1, 1j, -1, 1j)
_PAPER_RUNS = (114, 142, 56, 284, 56, 142, 122)  # for an 8 µm beam
_Runs = tuple[LengthEntry, LengthEntry, LengthEntry, LengthEntry, LengthEntry, LengthEntry, LengthEntry]


class Slider(Composition, Published):
    """A crank along y, from hinge H1 at the origin, and a coupler along x drive a shuttle on two S-shaped springs.

    `spring` is the seven runs of one spring's centre line: out, toward the crank, out, back, and so on.
    """

    part: str = "slider"
    crank: Length
    coupler: Length
    hinge_length: Length
    thickness: Length
    spring_thickness: Length = DERIVED
    spring: Converted[_Runs, Amounts] = DERIVED
    link_thickness: Length = DERIVED
    anchor_size: Length = DERIVED
    published_spring: Annotated[Scalar, Quantity("N/mm", 0)] = default(0.24)  # the paper's figure for its own springs

    assumptions: ClassVar[tuple[str, ...]] = (
        *Composition.assumptions,
        "The published model puts published_spring on the slider, whatever springs are drawn. Read as a "
        "centre line, the paper's dimensions give springs about 10% softer than its 240 N/m.",
    )

    def _defaults(self) -> Iterator[tuple[str, object]]:
        yield "spring_thickness", self.thickness
        yield "spring", tuple(run * self.spring_thickness / 8 for run in _PAPER_RUNS)
        yield "link_thickness", 6 * self.thickness
        yield "anchor_size", max(3 * self.link_thickness, padded_anchor(self.process))

    def _limits(self) -> Iterator[Limit]:
        yield Limit("link_thickness", self.link_thickness, "the links are hinges too", at_least=1.5 * self.thickness)
        yield Limit(
            "crank",
            self.crank,
            "the anchor of H1 meets the coupler",
            at_least=self.anchor_size / 2 + self.link_thickness,
        )
        yield Limit(
            "coupler",
            self.coupler,
            "it is too short for hinges H2 and H3",
            at_least=self.hinge_length + self.link_thickness,
        )

    @property
    def _centre(self) -> complex:
        """Of the shuttle, which is as long as its springs are wide."""
        half = max(self.spring[1], self.spring[3] - self.spring[1]) + self.spring_thickness
        return complex(self.coupler + self.hinge_length / 2 + half, self.crank)

    def compose(self) -> Sequence[Piece]:
        hinge = LeafNotch(thickness=self.thickness, length=self.hinge_length)
        link, anchor, half, level = self.link_thickness, self.anchor_size, self.hinge_length / 2, self.crank
        start, end = self.coupler + half, 2 * self._centre.real - self.coupler - half
        held = [(half + anchor, 0.0)]
        pieces: list[Piece] = [
            Link("anchor", (half, 0), held[0], anchor),
            Joint("H1", hinge, (0, 0)),
            Link("crank", (-half - link / 2, -link / 2), (-half - link / 2, level + link / 2), link),
            Joint("H2", hinge, (0, level)),
            Link("coupler", (half, level), (self.coupler - half, level), link),
            Joint("H3", hinge, (self.coupler, level)),
            Link("shuttle", (start, level), (end, level), 2 * link),
        ]
        turns = list(accumulate((run * way for run, way in zip(self.spring, _RUN_DIRECTIONS)), initial=1j * link))
        for side, name in ((1, "upper"), (-1, "lower")):
            points = [(self._centre.real + turn.real, level + side * turn.imag) for turn in turns]
            held.append((points[-1][0], points[-1][1] + side * anchor))
            pieces += [
                FoldedBeam(f"{name} spring", points, self.spring_thickness),
                Link("anchor", points[-1], held[-1], anchor),
            ]
        return [*pieces, Port("fixed", held), Port("moving", (end, level), origin=(self._centre.real, level))]

    @cached_property
    def motions(self) -> tuple[Motion, ...]:
        return (Motion(Freedom(MOVING, Axis.X), sense=-1),)

    def dimensions(self) -> list[Dimension]:
        corner, half = 1j * self.crank, self.hinge_length / 2
        return [
            *super().dimensions(),
            Dimension("hinge_length", self.hinge_length, -half + 0j, half + 0j),
            Dimension("coupler", self.coupler, corner, corner + self.coupler),
            Dimension("crank", self.crank, 0j, corner),
        ]

    def toleranced(self) -> dict[str, list[str]]:
        return {
            "beam thickness": ["thickness", "spring_thickness"],
            "hinge_length": ["hinge_length"],
            "width": ["width"],
        }

    def published(self) -> dict[str, Values]:
        hinge = qiu2009.hinge_stiffness(self.hinge_length, self.thickness, self.width, Moduli.of(self.material).youngs)
        model = qiu2009.Slider(self.crank, self.coupler, math.pi / 2, 0, (hinge, hinge, hinge), self.published_spring)
        values = {
            "hinge_stiffness": Value(hinge, "N*mm/rad", "EI/l"),
            "stiffness": Value(self.published_spring + 2 * hinge / self.crank**2, "N/mm", "equation 2 at rest"),
        }
        if self.load and self.load.fx:
            try:
                pose = qiu2009.solve(model, self.load.fx)
                values["displacement"] = Value(pose.travel, "mm", "equation 2, under the load's fx")
                values["crank_rotation"] = Value(pose.crank_turn, "rad", "equation 2, under the load's fx")
            except InputError as error:
                values["displacement"] = Value(None, "mm", str(error))
        return {"qiu2009": values}
