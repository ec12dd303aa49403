"""A compound parallelogram: a straight guide, single or mirrored."""

from collections.abc import Iterator, Sequence
from typing import ClassVar

from ..composer.groups import Group
from ..composer.pieces import Hole, Joint, Link, Piece, Port
from ..geometry.dimensions import Dimension
from ..inputs.fields import DERIVED, Length
from ..inputs.parameters import Limit
from .base.bolted_frame import LeafGuide
from .base.round_sizes import bolt_hole, tidy
from .base.traits import Ranges

_STRAIN = 0.006  # that the default clearance leaves room for, which is more than most metals allow


class CompoundParallelogram(LeafGuide):
    """A stage at the origin moves along y. Two leaves run from it along x to a bar, and two more back to the frame.

    Both pairs draw in alike, so the stage goes straight. If `mirrored`, it has the same on its other side.
    """

    part: str = "compound_parallelogram"
    mirrored: bool = False
    spacing: Length = DERIVED  # between the centre lines of the stage's two leaves
    stage_length: Length = DERIVED  # along the leaves
    bar_thickness: Length = DERIVED

    stop_key: ClassVar[str] = "clearance"  # the stage's ends meet the frame

    def _defaults(self) -> Iterator[tuple[str, object]]:
        yield from super()._defaults()
        yield "spacing", tidy(max(0.8 * self.leaf_length, 3 * self.seat))
        yield "stage_length", tidy(max(0.4 * self.leaf_length, 2 * self.seat))
        yield "bar_thickness", tidy(max(0.2 * self.leaf_length, self.seat))
        # Two guided leaves in series go 2εL²/3t at the strain ε.
        travel = 2 * _STRAIN * self.leaf_length**2 / (3 * self.thickness)
        if not self.stops:
            yield "clearance", tidy(min(max(travel, 3 * self.corner_radius), self.leaf_length / 2))
        yield "frame_thickness", tidy(0.7 * self.stage_length)
        yield "hole_diameter", bolt_hole(min(self.stage_length, self.spacing))

    def _limits(self) -> Iterator[Limit]:
        yield from super()._limits()
        yield Limit("spacing", self.spacing, "the leaves fuse", at_least=self.seat)
        room = min(0.6 * self.stage_length, 0.4 * self.spacing, 1.2 * self.frame_thickness)
        yield Limit("hole_diameter", self.hole_diameter, "the holes leave too thin a wall", at_most=room)

    @property
    def _boss(self) -> float:
        """From the centre to the face of the frame that the stage moves toward."""
        return (self.spacing + self.seat) / 2 + self.clearance

    def compose(self) -> Sequence[Piece]:
        half, frame, boss, seat = self.stage_length / 2, self.frame_thickness, self._boss, self.seat
        tip, middle, top = half + self.leaf_length, half + self.leaf_length / 2, (self.spacing + seat) / 2
        # The bar goes half as far as the stage, and a tenth of that sideways.
        roof, gap = boss + seat + self.clearance / 2 + 2 * self.corner_radius, seat / 2 + self.clearance / 5
        right = tip + self.bar_thickness + gap
        left = -right if self.mirrored else -half - gap
        side = [
            Link.box("bar", (tip, -boss - seat), (tip + self.bar_thickness, boss + seat)),
            Group(
                [
                    Joint("inner leaf", self.leaf, (middle, self.spacing / 2)),
                    Joint("outer leaf", self.leaf, (middle, boss + seat / 2)),
                ],
                mirror="x",
            ),
        ]
        ends = [
            *(
                Link("frame", (start, roof + frame / 2), (end, roof + frame / 2), frame)
                for start, end in ((-half, left - frame), (half, right + frame))
            ),
            Link("frame", (0, boss), (0, roof + frame), self.stage_length),
            Hole((0, roof), self.hole_diameter),
            Port("fixed", (0, roof)),
        ]
        mounts = [(0.0, way * self.spacing / 4) for way in (-1, 1)]
        return [
            Link("stage", (0, -top), (0, top), self.stage_length),
            *(
                Link("frame", (x, -roof - frame), (x, roof + frame), frame)
                for x in (left - frame / 2, right + frame / 2)
            ),
            Group(ends, mirror="x"),
            Group(side, mirror="y" if self.mirrored else None),
            *(Hole(centre, self.hole_diameter) for centre in mounts),
            Port("moving", mounts, origin=(0, 0), motion="y"),
        ]

    def dimensions(self) -> list[Dimension]:
        root = complex(self.stage_length, -self.spacing) / 2
        return [
            *super().dimensions(),
            Dimension("leaf_length", self.leaf_length, root, root + self.leaf_length),
            Dimension("stage_length", self.stage_length, -root.conjugate(), root),
            Dimension("spacing", self.spacing, root + self.leaf_length, root.conjugate() + self.leaf_length),
            *([self._gap_dimension(1j * (self._boss - self.clearance / 2), count=2)] if self.stops else []),
        ]

    def ranges(self) -> Ranges:
        return super().ranges() | {
            "leaf length over thickness": (self.leaf_length / self.thickness, 25, 120),
            "width over leaf length": (self.width / self.leaf_length, 0.15, 0.7),
            "spacing over leaf length": (self.spacing / self.leaf_length, 0.5, 1.5),
            "stage length over leaf length": (self.stage_length / self.leaf_length, 0.3, 0.6),
        }
