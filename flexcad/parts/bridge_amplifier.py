"""A bridge amplifier: the stack lengthens the bridge along x, and its top rises along y."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..composer.notches import leaf
from ..composer.pieces import Hole, Joint, Link, Piece, Port
from ..geometry.dimensions import Dimension
from ..inputs.fields import (
    DERIVED,
    Length,
)
from ..inputs.parameters import Limit
from .base.amplifier import Amplifier, seat
from .base.round_sizes import bolt_hole, tidy
from .base.seat import FACE, ROOM


class BridgeAmplifier(Amplifier):
    """Four arms, whose two hinges are `arm_length` apart along x and `offset` apart along y.

    The block at -x is bolted down and seats the stack, which pushes the block at +x. So the output also moves
    along x, by half of the input. With a `guide`, the output is a stage on two leaves from that block, and does not.
    Two more leaves then keep the input block from swinging aside under a load.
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
        yield "frame_thickness", tidy(max(2 * seat(self.hinge), self.arm_length / 2, self._bolt_room))
        yield "pocket_length", self._stack_length() or min(tidy(1.4 * self._inside), 1.8 * self._inside)
        yield "pocket_width", self._stack_width() or tidy(self.pocket_length / 4)
        yield from self._bolt_defaults(bolt_hole(self.frame_thickness))
        yield "corner_radius", tidy(self.pocket_width / 12)

    def _limits(self) -> Iterator[Limit]:
        yield from super()._limits()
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
        if self.guide:
            longest = self._inside - self.guide.stage / 2
            yield Limit("guide.leaf_length", self.guide.leaf_length, "the leaves reach past the base", at_most=longest)
            yield Limit(
                "frame_thickness", self.frame_thickness, "the input's leaves fuse", at_least=2 * self.guide.root
            )
        if stack := self._stack_length():
            least = self.arm_length + min(stack, self.pocket_length) / 1.96 - self._inside
            yield Limit("arm_length", self.arm_length, "the stack does not fit the bridge", at_least=least)
        yield Limit("pocket_length", self.pocket_length, "it does not fit the bridge", at_most=1.96 * self._inside)

    def _own_limit(self, limit: Limit) -> Limit:
        """The arms clear the pocket's width by a tenth of their length."""
        if limit.key in (FACE, ROOM):
            least = self.pocket_width + limit.at_least - limit.value
            return replace(limit, key="pocket_width", value=self.pocket_width, at_least=least)
        return super()._own_limit(limit)

    @property
    def _pocket(self) -> tuple[float, float]:
        """Its two faces. With a preload screw it starts at the base, so that the tapped hole is no deeper than that."""
        start = -self._inside if self._screw else -self.pocket_length / 2
        return start, start + self.pocket_length

    def compose(self) -> Sequence[Piece]:
        hinge, pad, frame, inside = self.hinge, seat(self.hinge), self.frame_thickness, self._inside
        notch, (floor, push), guide = float(hinge.shape.length), self._pocket, self.guide
        # The arms clear the stack by a tenth of their length, which is more than any hinge allows.
        arm = self.pocket_width / 2 + self.arm_length / 10 + self.link_thickness / 2
        inner, outer = arm - self.offset / 2, arm + self.offset / 2
        reach, end, crown = outer + pad / 2, inside + frame / 2, outer + pad
        spread = max(reach - frame / 2, frame / 4, self._bolt_beside(self._screw), self._bolt_room / 2)
        bolts = [(-end, side * spread) for side in (-1, 1)]
        base = max(reach, spread + frame / 2) if self._screw or self.bolt_holes else reach
        top = output = crown
        pieces: list[Piece] = []
        post = base
        if guide:
            low = crown + guide.coupler_length
            post, base, output = low + guide.stage / 2, low + frame / 2, low + guide.stage + pad / 2
            bolts += [(-end, post), (end, -base)]
            strut, aside = leaf(guide.thickness, low - reach, guide.fillet_radius), (frame - guide.root) / 2
            pieces += [
                *guide.pieces(0, crown, pad / 2, ways=[-1]),
                Link.box("base", (-inside - frame, low), (-guide.reach, low + guide.stage)),
                Link("base", (-inside - frame, -base), (inside + frame, -base), frame),
                Joint("inner input guide", strut, (end - aside, -(low + reach) / 2), 90),
                Joint("outer input guide", strut, (end + aside, -(low + reach) / 2), 90),
            ]
        elif self.output_holes:  # a payload clears the end blocks, and its screw ends above the hinges
            top = output = max(crown, base + pad / 2, inner + pad / 2 + self._blind_depth)
        for way, block, bottom, head, face in ((-1, "base", base, post, floor), (1, "input block", reach, reach, push)):
            pieces.append(Link(block, (way * end, -bottom), (way * end, head), frame))
            if face > -inside:
                pieces.append(Link(block, (way * end, 0), (face, 0), self.pocket_width))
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
            Link("output block", (0, inner - pad / 2), (0, top), 2 * pad),
            Link("lower block", (0, pad / 2 - inner), (0, -crown), 2 * pad),
            *(Hole(centre, self.hole_diameter) for centre in bolts),
            Port("fixed", bolts),
            Port("input", (push, 0), motion="x"),
            Port("output", (0, output), motion="y"),
        ]

    def dimensions(self) -> list[Dimension]:
        hinges, (floor, push) = self._joint_centres(), map(complex, self._pocket)
        inner, outer = hinges["lower right inner"], hinges["lower right outer"]
        return [
            *super().dimensions(),
            Dimension("arm_length", self.arm_length, inner, outer),
            *([] if self._seat_dimensions() else [Dimension("pocket_length", self.pocket_length, floor, push)]),
            Dimension("offset", self.offset, outer, outer + 1j * self.offset, critical=True),
        ]
