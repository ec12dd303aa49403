"""The lever amplifier of Lu, Huang and Sun (2016), as a plate that can be cut and bolted down."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import ClassVar

from ..composer.notches import AnyNotch
from ..composer.pieces import Hole, Joint, Link, Piece, Port
from ..geometry.dimensions import Dimension
from ..inputs.display import significant
from ..inputs.errors import InputError
from ..inputs.fields import (
    DERIVED,
    Length,
    Lengths,
)
from ..inputs.findings import Finding, Value, Values
from ..inputs.parameters import Limit
from ..inputs.units import length_text
from ..published import lu2016
from .base.amplifier import Amplifier, seat
from .base.output_guide import COUPLER, OutputGuide
from .base.round_sizes import bolt_hole, tidy
from .base.seat import ROOM
from .base.traits import Published


class LeverAmplifier(Amplifier, Published):
    """`arms` are l1 to l4 for two stages, or l1 and l2 for one. `fulcrum_hinge` replaces H1 and H5.

    Lever 1 lies along x with its fulcrum H1 at the origin. It is pushed along y through H2 at l1. At l2 it pushes
    a link, H3 to H4, which meets lever 2 at l3 from its fulcrum H5. Lever 2 runs back and delivers at l4.
    With a `guide`, the last lever pushes a stage that moves straight, and that is the output.
    """

    part: str = "lever_amplifier"
    arms: Lengths
    fulcrum_hinge: AnyNotch = DERIVED
    clearance: Length = DERIVED  # beside what moves

    assumptions: ClassVar[tuple[str, ...]] = (
        *Amplifier.assumptions,
        "The published values take the levers and the frame as rigid, so they overstate the amplification.",
    )

    @property
    def ideal_ratio(self) -> float:
        l1, l2, l3, l4 = (*self.arms, 1, 1)[:4]
        return l2 * l4 / (l1 * l3)

    def _defaults(self) -> Iterator[tuple[str, object]]:
        if len(self.arms) not in (2, 4):
            raise InputError(
                f"arms: must be [l1, l2] for one stage or [l1, l2, l3, l4] for two, not {len(self.arms)} lengths"
            )
        yield "fulcrum_hinge", self.hinge
        yield "link_thickness", tidy(max(6 * self.hinge.thickness, max(self.arms) / 5))
        yield "frame_thickness", tidy(1.4 * max(self.link_thickness, seat(self.fulcrum_hinge), self._bolt_room))
        usual = 20 if 5 < self.frame_thickness < 60 else tidy(self.frame_thickness)
        yield "pocket_length", self._stack_length() or usual
        yield from self._bolt_defaults(bolt_hole(self.frame_thickness))
        yield "clearance", tidy(self.link_thickness / 6)
        yield "corner_radius", tidy(self.link_thickness / 12)

    def _check(self) -> None:
        stack = " and the stack" * (self._input_width > seat(self.hinge))
        pushers = (f"H1 and H2{stack}", self._input_width), ("H4 and H5", seat(self.hinge))
        for name, arm, (pair, pusher) in zip(("l1", "l3"), self.arms[::2], pushers):
            if arm < (least := (pusher + seat(self.fulcrum_hinge)) / 2 + self.clearance):
                raise InputError(
                    f"arms: {name} is too short for hinges {pair}; make it at least {least:.5g} mm, not {arm:g}"
                )
        for short, long, names in zip(self.arms[::2], self.arms[1::2], (("l1", "l2"), ("l3", "l4"))):
            if long < short:
                raise InputError(
                    f"arms: {names[1]} is shorter than {names[0]}, so that lever would not amplify; swap them"
                )
        super()._check()

    @property
    def _levels(self) -> tuple[float, float]:
        """The undersides of the two levers."""
        first = float(self.fulcrum_hinge.shape.length) / 2
        rise = 2 * float(self.hinge.shape.length) + max(seat(self.hinge), self.arms[-1] / 4)
        return first, first + self.link_thickness + max(rise, 2 * first)

    @property
    def _input_width(self) -> float:
        return max(seat(self.hinge), self._stack_width())

    @property
    def _output_width(self) -> float:
        """Of the last lever's end, that its pad or its coupler takes."""
        if self.guide:
            return max(seat(self.hinge), self.guide.root)
        return max(seat(self.hinge), 2 * self.output_thread.diameter if self.output_thread else 0)

    @property
    def _pocket(self) -> tuple[float, float]:
        """Its floor and its roof. The floor clears the first fulcrum's bolt, which may lengthen it."""
        roof = self._levels[0] - float(self.hinge.shape.length) - seat(self.hinge)
        floor = min(roof - self.pocket_length, -float(self.fulcrum_hinge.shape.length) / 2 - self.frame_thickness)
        return floor, floor + self.pocket_length if self._stack_length() else roof

    def compose(self) -> Sequence[Piece]:
        hinge, fulcrum, lever, frame = (self.hinge, self.fulcrum_hinge, self.link_thickness, self.frame_thickness)
        notch, pivot = float(hinge.shape.length), float(fulcrum.shape.length)
        pad, post, nose = seat(hinge) / 2, seat(fulcrum) / 2, self._output_width / 2
        (l1, l2, *second), (low, high), (floor, push) = self.arms, self._levels, self._pocket
        base, left, beside = floor - frame / 2, post - frame / 2, l1 + max(frame / 2, self._bolt_beside(self._screw))
        bolts = [(left, -pivot / 2 - frame / 2), (left, base), (beside, base)]
        pieces: list[Piece] = [
            Link("frame", (left, base), (left, -pivot / 2), frame),
            Joint("H1", fulcrum, (0, 0), 90),
            Link("input", (l1, push), (l1, low - notch), self._input_width),
            Joint("H2", hinge, (l1, low - notch / 2), 90),
            Link("lever 1", (-post, low + lever / 2), (l2 + (pad if second else nose), low + lever / 2), lever),
        ]
        last, tip, top, ends = "lever 1", l2, low + lever, [left - frame / 2, beside + frame / 2]
        moving = [-post, l2 + nose]
        if second:
            l3, l4 = second
            column = l2 + l3 - post + frame / 2
            pieces += [
                Joint("H3", hinge, (l2, top + notch / 2), 90),
                Link("link", (l2, top + notch), (l2, high - notch), 2 * pad),
                Joint("H4", hinge, (l2, high - notch / 2), 90),
                Link("lever 2", (l2 + l3 - l4 - nose, high + lever / 2), (l2 + l3 + post, high + lever / 2), lever),
                Joint("H5", fulcrum, (l2 + l3, high - pivot / 2), 90),
                Link("frame", (column, base), (column, high - pivot), frame),
            ]
            bolts += [(column, base), (column, high - pivot - frame / 2)]
            last, tip, top, ends[1] = "lever 2", l2 + l3 - l4, high + lever, column + frame / 2
            moving = [min(-post, tip - nose), l2 + l3 + post]
        if guide := self.guide:
            anchors, walls = self._guide_frame(guide, complex(tip, top), base, ends, moving)
            pieces += [*guide.pieces(tip, top, self.clearance, ways=(-1, 1)), *anchors, *walls]
            ends = [wall.start[0] + way * frame / 2 for wall, way in zip(walls, (-1, 1))]
            bolts += [(wall.start[0], top + guide.coupler_length + guide.stage / 2) for wall in walls]
            output, crown = top + guide.coupler_length + guide.stage + self.clearance, []
        else:
            output = top + max(lever / 3, self._blind_depth)
            crown = [Link(last, (tip, top - lever / 2), (tip, output), 2 * nose)]
        return [
            *pieces,
            Link("frame", (ends[0], base), (ends[1], base), frame),
            *crown,
            *(Hole(centre, self.hole_diameter) for centre in bolts),
            Port("fixed", bolts),
            Port("input", (l1, push), motion="y"),
            Port("output", (tip, output), motion="y"),
        ]

    def _guide_frame(
        self, guide: OutputGuide, foot: complex, base: float, ends: list[float], moving: list[float]
    ) -> tuple[list[Link], list[Link]]:
        """On each side, a block for the guide's leaves, and the wall that carries it past the levers from the base."""
        frame, low = self.frame_thickness, foot.imag + guide.coupler_length
        anchors, walls = [], []
        for way, end, edge in zip((-1, 1), ends, moving):
            root = foot.real + way * guide.reach
            inside = way * max(way * root, way * edge + self.clearance, way * end - frame)
            if 0 < way * (inside - end) < self.clearance:  # no slit between the wall and a fulcrum's post
                inside = end + way * self.clearance
            middle = inside + way * frame / 2
            anchors.append(Link.box("frame", (root, low), (inside + way * frame, low + guide.stage)))
            walls.append(Link("frame", (middle, base), (middle, low + guide.stage / 2), frame))
        return anchors, walls

    def _own_limit(self, limit: Limit) -> Limit:
        """The first fulcrum's post is what stands beside the stack."""
        if limit.key == ROOM:
            least = self.arms[0] + (limit.at_least - limit.value) / 2
            return replace(limit, key="arms[0]", value=self.arms[0], at_least=least)
        return super()._own_limit(limit)

    def dimensions(self) -> list[Dimension]:
        centres, (floor, push) = self._joint_centres(), (complex(self.arms[0], level) for level in self._pocket)
        tip = centres.get(COUPLER, self._piece("output").centre)
        spans = [(0j, centres["H2"]), (0j, centres.get("H3", tip))]
        if len(self.arms) > 2:
            spans += [(centres["H4"], centres["H5"]), (tip, centres["H5"])]
        arms = [Dimension(f"l{index}", arm, *span) for index, (arm, span) in enumerate(zip(self.arms, spans), 1)]
        pocket = [] if self._seat_dimensions() else [Dimension("pocket", abs(push - floor), floor, push)]
        return [*super().dimensions(), *arms, *pocket]

    def findings(self) -> Iterator[Finding]:
        yield from super().findings()
        if self.guide:
            closing = length_text(significant(2 * self.guide.buckling_shortening, 2))
            message = (
                "The guide's leaves are held on both sides, and buckle if the base draws the bolts beside them "
                f"{closing} together. No result counts that; use a flat base that expands as the part does."
            )
            yield Finding("note", "guide-strain", message)

    def published(self) -> dict[str, Values]:
        hinge, fulcrum = self.hinge.beam_theory(), self.fulcrum_hinge.beam_theory()
        values = {"compliance_ratio": Value(hinge.ratio, "mm^2", "equation 1")}
        if self.fulcrum_hinge != self.hinge:
            values["fulcrum_compliance_ratio"] = Value(fulcrum.ratio, "mm^2", "equation 1")
        if len(self.arms) == 4:
            by_hinge = lu2016.amplification_by_hinge(self.arms, [fulcrum, hinge, hinge, hinge, fulcrum])
            values["amplification"] = Value(by_hinge, "", "equations 2 to 19, each hinge with its own compliances")
            values["equation_21"] = Value(lu2016.amplification(self.arms, hinge.ratio), "", "five equal hinges")
        return {"lu2016": values}
