"""A parallel-kinematic XY stage, cut from one plate."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import ClassVar

from ..composer.between import JointBetween
from ..composer.groups import Group
from ..composer.pieces import Hole, Joint, Link, Piece, Port
from ..geometry.dimensions import Dimension
from ..inputs.fields import DERIVED, Length, default
from ..inputs.mounting import Mounting
from ..inputs.parameters import Limit
from ..inputs.threads import Thread
from .base.bolted_frame import LeafGuide
from .base.fastened import Fastened
from .base.pocketed import Pocketed
from .base.round_sizes import bolt_hole, tidy
from .base.seat import FACE, LENGTH
from .base.stops import StopSize
from .base.traits import Ranges


class XYStage(LeafGuide, Fastened, Pocketed):
    """A square platform at the origin, on two leaves from each of four shuttles. Four more leaves guide each shuttle.

    Stacks in the pockets at -x and -y push the ports `x_input` and `y_input`. The frame is bolted at its corners.
    """

    part: str = "xy_stage"
    platform: Length = DERIVED
    shuttle_length: Length = DERIVED
    pocket_length: Length = DERIVED
    pocket_width: Length = DERIVED
    stop_gap: StopSize = default(None)

    assumptions: ClassVar[tuple[str, ...]] = (
        *LeafGuide.assumptions,
        "The cross-coupling comes from the frame's slight bending, so the analytic figure gives only its order. "
        "Tolerances and the stacks' alignment add to it.",
    )

    def _defaults(self) -> Iterator[tuple[str, object]]:
        yield from super()._defaults()
        yield "platform", tidy(max(1.5 * self.leaf_length, 4 * self.seat))
        yield "shuttle_length", tidy(max(0.4 * self.platform, 2.5 * self.seat))
        yield "pocket_length", self._stack_length() or self.leaf_length
        yield "pocket_width", max(tidy(self.platform / 5), self._stack_width())
        yield "clearance", tidy(max(self.leaf_length / 10, 3 * self.corner_radius + (self.stop_gap or 0)))
        yield "frame_thickness", tidy(self.platform / 2)
        yield from self._bolt_defaults(bolt_hole(min(self.platform / 2, 1.25 * self.shuttle_length)))

    def _limits(self) -> Iterator[Limit]:
        yield from super()._limits()
        yield Limit("platform", self.platform, "it has no room for two leaves on a side", at_least=2.5 * self.seat)
        yield Limit("shuttle_length", self.shuttle_length, "its guiding leaves fuse", at_least=2 * self.seat)
        yield Limit(
            "pocket_width", self.pocket_width, "the stack is wider than its shuttle", at_most=0.9 * self.platform
        )
        room = min(self.platform / 3, self.shuttle_length, self.frame_thickness + self.clearance)
        yield Limit("hole_diameter", self.hole_diameter, "the holes leave too thin a wall", at_most=room)
        if self.stops:
            least, room = self.closing_gap + 2 * self.corner_radius, self.platform - 2 * self.seat - 2 * self.clearance
            yield Limit("clearance", self.clearance, "the shuttles meet the frame, not the stops", at_least=least)
            yield Limit("pocket_width", self.pocket_width, "the stops have no room beside it", at_most=room)

    def _own_limit(self, limit: Limit) -> Limit:
        return replace(limit, key={LENGTH: "pocket_length", FACE: "pocket_width"}.get(limit.key, limit.key))

    def _output_mounting(self, thread: Thread) -> Mounting:
        return Mounting(kind="tapped", size=thread.name, at=self._piece("platform").at)

    @property
    def _back(self) -> float:
        """From the centre to a shuttle's far edge."""
        return self.platform / 2 + self.leaf_length + self.shuttle_length

    def compose(self) -> Sequence[Piece]:
        half, back, boss = self.platform / 2, self._back, self._back + self.clearance
        front = back - self.shuttle_length
        leaves = [
            JointBetween("link", self.leaf, ("platform", "shuttle"), offset=half - self.seat / 2),
            Joint("inner guide", self.leaf, (front + self.seat / 2, half + self.leaf_length / 2), angle=90),
            Joint("outer guide", self.leaf, (back - self.seat / 2, half + self.leaf_length / 2), angle=90),
        ]
        pieces: list[Piece] = [
            Link.box("platform", (-half, -half), (half, half)),
            Group([Link.box("shuttle", (front, -half), (back, half)), Group(leaves, mirror="x")], count=4),
            Link("shuttle 3", (-back, 0), (-boss, 0), self.pocket_width),
            Link("shuttle 4", (0, -back), (0, -boss), self.pocket_width),
        ]
        # Each side of the frame: where its corner blocks start, and the two faces of the wall between them.
        low, high = -(boss + self.pocket_length), boss
        sides = [(-front, low, low - self.frame_thickness), (front, high, high + self.frame_thickness)]
        pieces += [Link.box("frame", (x[0], y[0]), (x[2], y[2])) for x, y in product(sides, sides)]
        for _, inner, outer in sides:
            pieces += [
                Link.box("frame", (inner, -front), (outer, front)),
                Link.box("frame", (-front, inner), (front, outer)),
            ]
        pieces += self._stop_posts(low, high) if self.stops else []
        bolts, mounts = (list(product((-reach, reach), repeat=2)) for reach in (back, half / 2))
        thread = self.output_thread
        return [
            *pieces,
            *(Hole(centre, self.hole_diameter) for centre in bolts),
            *(Hole(centre, thread.tap_drill if thread else self.hole_diameter) for centre in mounts),
            Port("fixed", bolts),
            Port("x_input", (-boss, 0), motion="x"),
            Port("y_input", (0, -boss), motion="y"),
            Port("platform", mounts),
        ]

    def _stop_posts(self, *walls: float) -> Iterator[Link]:
        """From the frame to behind both ends of each shuttle, which stops the platform's travel toward it."""
        for wall, aside in product(walls, (-1, 1)):
            tip, level = math.copysign(self._back + self.closing_gap, wall), aside * (self.platform - self.seat) / 2
            yield Link("frame", (wall, level), (tip, level), self.seat)
            yield Link("frame", (level, wall), (level, tip), self.seat)

    def dimensions(self) -> list[Dimension]:
        corner, back = complex(1, -1) * self.platform / 2, self._back
        boss = -back - self.clearance + 0j
        pocket = Dimension("pocket_length", self.pocket_length, boss - self.pocket_length, boss)
        gap = complex((self.platform - self.seat) / 2, back + (self.stop_gap or 0) / 2)
        return [
            *super().dimensions(),
            *([] if self._seat_dimensions() else [pocket]),
            Dimension("leaf_length", self.leaf_length, corner, corner + self.leaf_length),
            Dimension("platform", self.platform, corner, corner.conjugate()),
            Dimension("bolt spacing", 2 * back, complex(back, -back), complex(back, back)),
            *([self._gap_dimension(gap, count=8)] if self.stops else []),
        ]

    def ranges(self) -> Ranges:
        return super().ranges() | {
            "leaf length over thickness": (self.leaf_length / self.thickness, 14, 70),
            "width over leaf length": (self.width / self.leaf_length, 0.25, 1),
            "platform over leaf length": (self.platform / self.leaf_length, 1.2, 2.5),
            "shuttle length over platform": (self.shuttle_length / self.platform, 0.35, 0.7),
        }
