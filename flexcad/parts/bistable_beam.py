"""The pair of cosine beams of Qiu, Lang and Slocum (2004), which snaps between two positions."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import ClassVar

import numpy as np

from ..composer.curved_beam import CurvedBeam
from ..composer.groups import Group
from ..composer.pieces import Hole, Link, Piece, Port
from ..geometry.axes import Axis
from ..geometry.dimensions import Dimension
from ..geometry.motion import Motion
from ..geometry.ports import MOVING, Freedom
from ..inputs.fields import DERIVED, Length
from ..inputs.parameters import Limit
from .base.bolted_frame import BoltedFrame
from .base.round_sizes import bolt_hole, tidy
from .base.traits import Ranges

_POINTS = 6  # of the cosine, that half a beam passes through; it strays by under 0.5% of the rise between them


class BistableBeam(BoltedFrame):
    """Two beams arch across the `span` along x, and rise toward +y. A shuttle at the origin joins their middles.

    Pushed along -y, it snaps through by nearly twice the `rise`. The shuttle keeps the beams from doing so sideways.
    """

    part: str = "bistable_beam"
    span: Length
    rise: Length = DERIVED
    spacing: Length = DERIVED  # between the beams' centre lines
    shuttle_length: Length = DERIVED  # along the span

    assumptions: ClassVar[tuple[str, ...]] = (
        *BoltedFrame.assumptions,
        "The snap is slow, and the bolts do not slip. A shuttle that nothing guides may tilt on its way, which "
        "changes the forces by up to 5% and raises the stress by up to a quarter.",
    )

    def _defaults(self) -> Iterator[tuple[str, object]]:
        yield from super()._defaults()
        yield "rise", 6 * self.thickness
        yield "spacing", tidy(max(self.span / 8, 2 * self.seat))
        yield "shuttle_length", tidy(self.span / 12)
        yield "clearance", tidy(max(self.rise / 2, 3 * self.corner_radius))
        yield "frame_thickness", tidy(self.span / 12)
        yield "hole_diameter", bolt_hole(1.25 * min(self.shuttle_length, self.frame_thickness, self.spacing))

    def _limits(self) -> Iterator[Limit]:
        yield Limit("shuttle_length", self.shuttle_length, "it leaves the beams no room", at_most=self.span / 2)
        free = self.span - self.shuttle_length
        yield Limit("thickness", self.thickness, "the beams are too stubby to bend", at_most=free / 30)
        yield Limit("rise", self.rise, "the beams are too steep", at_most=free / 5)
        yield Limit("fillet_radius", self.fillet_radius, "the fillets leave no curve", at_most=free / 12)
        yield Limit("spacing", self.spacing, "the beams fuse", at_least=self.seat)
        room = 0.7 * min(self.shuttle_length, 2 * self.frame_thickness, self.spacing)
        yield Limit("hole_diameter", self.hole_diameter, "the holes leave too thin a wall", at_most=room)

    def compose(self) -> Sequence[Piece]:
        wall, frame, top = self.span / 2, self.frame_thickness, (self.spacing + self.seat) / 2
        root, shares = self.shuttle_length / 2, np.linspace(0, 1, _POINTS)[1:-1]
        along = [root, *(root + self.fillet_radius + shares * (wall - root - 2 * self.fillet_radius)), wall]
        fallen = self.rise * np.array([0, *(1 - np.cos(np.pi * shares)) / 2, 1])
        low, high = -top - 2 * self.rise - self.clearance - frame / 2, top + self.clearance + frame / 2
        bolts = [(wall + frame, way * top - self.rise) for way in (-1, 1)]
        side: list[Piece] = [
            Link("frame", (wall + frame, low - frame / 2), (wall + frame, high + frame / 2), 2 * frame),
            *(
                CurvedBeam(name, list(zip(along, level - fallen)), self.thickness, fillet_radius=self.fillet_radius)
                for name, level in (("upper beam", self.spacing / 2), ("lower beam", -self.spacing / 2))
            ),
            *(Hole(centre, self.hole_diameter) for centre in bolts),
            Port("fixed", bolts),
        ]
        return [
            Link("shuttle", (0, -top), (0, top), self.shuttle_length),
            *(Link("frame", (-wall, level), (wall, level), frame) for level in (low, high)),
            Group(side, mirror="y"),
            Hole((0, 0), self.hole_diameter),
            Port(MOVING, (0, 0), motion="y"),
        ]

    @cached_property
    def motions(self) -> tuple[Motion, ...]:
        return (Motion(Freedom(MOVING, Axis.Y), sense=-1, snaps=2 * self.rise),)

    def dimensions(self) -> list[Dimension]:
        root = complex(self.span, -self.spacing) / 2 - 1j * self.rise
        return [
            *super().dimensions(),
            Dimension("span", self.span, -root.conjugate(), root),
            Dimension("rise", self.rise, -root.conjugate(), -root.conjugate() + 1j * self.rise, critical=True),
            Dimension("spacing", self.spacing, root, root + 1j * self.spacing),
        ]

    def toleranced(self) -> dict[str, list[str]]:
        return {"beam thickness": ["thickness"], "width": ["width"]}

    def ranges(self) -> Ranges:
        return super().ranges() | {
            "span over thickness": (self.span / self.thickness, 100, 350),
            "rise over thickness": (self.rise / self.thickness, 3, 10),
            "width over span": (self.width / self.span, 0.03, 0.15),
            "spacing over span": (self.spacing / self.span, 0.08, 0.2),
        }
