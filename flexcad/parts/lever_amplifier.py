"""The lever amplifier of Lu, Huang and Sun (2016), as a plate that can be cut and bolted down."""

from collections.abc import Iterator, Sequence
from typing import ClassVar

from ..composer.notches import AnyNotch
from ..composer.pieces import Hole, Joint, Link, Piece, Port
from ..geometry.dimensions import Dimension
from ..inputs.errors import InputError
from ..inputs.fields import (
    DERIVED,
    Length,
    Lengths,
)
from ..inputs.findings import Value, Values
from ..published import lu2016
from .base.amplifier import Amplifier, seat
from .base.round_sizes import bolt_hole, tidy
from .base.traits import Published


class LeverAmplifier(Amplifier, Published):
    """`arms` are l1 to l4 for two stages, or l1 and l2 for one. `fulcrum_hinge` replaces H1 and H5.

    Lever 1 lies along x with its fulcrum H1 at the origin. It is pushed along y through H2 at l1. At l2 it pushes
    a link, H3 to H4, which meets lever 2 at l3 from its fulcrum H5. Lever 2 runs back and delivers at l4.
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
        yield "frame_thickness", tidy(1.4 * max(self.link_thickness, seat(self.fulcrum_hinge)))
        yield "pocket_length", 20 if 5 < self.frame_thickness < 60 else tidy(self.frame_thickness)
        yield "hole_diameter", bolt_hole(self.frame_thickness)
        yield "clearance", tidy(self.link_thickness / 6)
        yield "corner_radius", tidy(self.link_thickness / 12)

    def _check(self) -> None:
        least = (seat(self.hinge) + seat(self.fulcrum_hinge)) / 2 + self.clearance
        for name, arm, pair in zip(("l1", "l3"), self.arms[::2], ("H1 and H2", "H4 and H5")):
            if arm < least:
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

    def compose(self) -> Sequence[Piece]:
        hinge, fulcrum, lever, frame = (self.hinge, self.fulcrum_hinge, self.link_thickness, self.frame_thickness)
        notch, pivot = float(hinge.shape.length), float(fulcrum.shape.length)
        pad, post = seat(hinge) / 2, seat(fulcrum) / 2
        (l1, l2, *second), (low, high) = self.arms, self._levels
        push = low - notch - 2 * pad
        floor = min(push - self.pocket_length, -pivot / 2 - frame)
        base, left = floor - frame / 2, post - frame / 2
        bolts = [(left, -pivot / 2 - frame / 2), (left, base), (l1 + frame / 2, base)]
        pieces: list[Piece] = [
            Link("frame", (left, base), (left, -pivot / 2), frame),
            Joint("H1", fulcrum, (0, 0), 90),
            Link("input", (l1, push), (l1, low - notch), 2 * pad),
            Joint("H2", hinge, (l1, low - notch / 2), 90),
            Link("lever 1", (-post, low + lever / 2), (l2 + pad, low + lever / 2), lever),
        ]
        last, tip, top, right = "lever 1", l2, low + lever, l1 + frame
        if second:
            l3, l4 = second
            column = l2 + l3 - post + frame / 2
            pieces += [
                Joint("H3", hinge, (l2, top + notch / 2), 90),
                Link("link", (l2, top + notch), (l2, high - notch), 2 * pad),
                Joint("H4", hinge, (l2, high - notch / 2), 90),
                Link("lever 2", (l2 + l3 - l4 - pad, high + lever / 2), (l2 + l3 + post, high + lever / 2), lever),
                Joint("H5", fulcrum, (l2 + l3, high - pivot / 2), 90),
                Link("frame", (column, base), (column, high - pivot), frame),
            ]
            bolts += [(column, base), (column, high - pivot - frame / 2)]
            last, tip, top, right = "lever 2", l2 + l3 - l4, high + lever, column + frame / 2
        return [
            *pieces,
            Link("frame", (left - frame / 2, base), (right, base), frame),
            Link(last, (tip, top - lever / 2), (tip, top + lever / 3), 2 * pad),
            *(Hole(centre, self.hole_diameter) for centre in bolts),
            Port("fixed", bolts),
            Port("input", (l1, push), motion="y"),
            Port("output", (tip, top + lever / 3), motion="y"),
        ]

    def dimensions(self) -> list[Dimension]:
        centres = self._joint_centres()
        _, push, output = (port.centre for port in self.layout.ports)
        spans = [(0j, centres["H2"]), (0j, centres.get("H3", output))]
        if len(self.arms) > 2:
            spans += [(centres["H4"], centres["H5"]), (output, centres["H5"])]
        floor = complex(push.real, self.layout.links[-2].start[1] + self.frame_thickness / 2)
        arms = [Dimension(f"l{index}", arm, *span) for index, (arm, span) in enumerate(zip(self.arms, spans), 1)]
        return [*super().dimensions(), *arms, Dimension("pocket", abs(push - floor), floor, push)]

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
