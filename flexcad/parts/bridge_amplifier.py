"""A bridge amplifier: the stack lengthens the bridge along x, and its top rises along y."""

from collections.abc import Iterator, Sequence

from ..composer.pieces import Hole, Joint, Link, Piece, Port
from ..geometry.dimensions import Dimension
from ..inputs.fields import (
    DERIVED,
    Length,
)
from ..inputs.parameters import Limit
from .base.amplifier import Amplifier, seat
from .base.round_sizes import bolt_hole, tidy


class BridgeAmplifier(Amplifier):
    """Four arms, whose two hinges are `arm_length` apart along x and `offset` apart along y.

    The block at -x is bolted down and seats the stack, which pushes the block at +x. So the output also moves
    along x, by half of the input.
    """

    part: str = "bridge_amplifier"
    arm_length: Length
    offset: Length
    pocket_width: Length = DERIVED

    @property
    def ideal_ratio(self) -> float:
        return self.arm_length / (2 * self.offset)

    @property
    def _inside(self) -> float:
        """From the middle to each end block."""
        return seat(self.hinge) + float(self.hinge.shape.length) + self.arm_length

    def _defaults(self) -> Iterator[tuple[str, object]]:
        yield "link_thickness", seat(self.hinge) + self.offset
        yield "frame_thickness", tidy(max(2 * seat(self.hinge), self.arm_length / 2))
        yield "pocket_length", min(tidy(1.4 * self._inside), 1.8 * self._inside)
        yield "pocket_width", tidy(self.pocket_length / 4)
        yield "hole_diameter", bolt_hole(self.frame_thickness)
        yield "corner_radius", tidy(self.pocket_width / 12)

    def _limits(self) -> Iterator[Limit]:
        notch = float(self.hinge.shape.length)
        yield Limit(
            "arm_length",
            self.arm_length,
            "the arm is too short for its two hinges",
            at_least=notch + seat(self.hinge) / 2,
        )
        needed = float(self.hinge.shape.end_height) + self.offset
        yield Limit(
            "link_thickness", self.link_thickness, "the hinges overhang the arms", at_least=needed, snap=self.hinge.snap
        )
        yield Limit("pocket_length", self.pocket_length, "it does not fit the bridge", at_most=1.96 * self._inside)

    def compose(self) -> Sequence[Piece]:
        hinge, pad, frame, inside = self.hinge, seat(self.hinge), self.frame_thickness, self._inside
        notch, seated = float(hinge.shape.length), self.pocket_length / 2
        # The arms clear the stack by a tenth of their length, which is more than any hinge allows.
        arm = self.pocket_width / 2 + self.arm_length / 10 + self.link_thickness / 2
        inner, outer = arm - self.offset / 2, arm + self.offset / 2
        reach, end, crown = outer + pad / 2, inside + frame / 2, outer + pad
        bolts = [(-end, side * max(reach - frame / 2, frame / 4)) for side in (-1, 1)]
        pieces: list[Piece] = []
        for way, block in ((-1, "base"), (1, "input block")):
            pieces += [
                Link(block, (way * end, -reach), (way * end, reach), frame),
                Link(block, (way * end, 0), (way * seated, 0), self.pocket_width),
            ]
            for side, level in ((1, "upper"), (-1, "lower")):
                name = f"{level} {'left' if way < 0 else 'right'}"
                pieces += [
                    Joint(f"{name} inner", hinge, (way * (pad + notch / 2), side * inner)),
                    Link(
                        f"{name} arm",
                        (way * (pad + notch), side * arm),
                        (way * (inside - notch), side * arm),
                        self.link_thickness,
                    ),
                    Joint(f"{name} outer", hinge, (way * (inside - notch / 2), side * outer)),
                ]
        return [
            *pieces,
            Link("output block", (0, inner - pad / 2), (0, crown), 2 * pad),
            Link("lower block", (0, pad / 2 - inner), (0, -crown), 2 * pad),
            *(Hole(centre, self.hole_diameter) for centre in bolts),
            Port("fixed", bolts),
            Port("input", (seated, 0), motion="x"),
            Port("output", (0, crown), motion="y"),
        ]

    def dimensions(self) -> list[Dimension]:
        hinges, seated = self._joint_centres(), self.pocket_length / 2 + 0j
        inner, outer = hinges["lower right inner"], hinges["lower right outer"]
        return [
            *super().dimensions(),
            Dimension("arm_length", self.arm_length, inner, outer),
            Dimension("pocket_length", self.pocket_length, -seated, seated),
            Dimension("offset", self.offset, outer, outer + 1j * self.offset),
        ]
