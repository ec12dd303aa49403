"""A flat spring of spiral or arc arms: a sheet in xy, whose hub moves along z."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Annotated, ClassVar

from pydantic import Field

from ..geometry.axes import ORIGIN, Axis
from ..geometry.bodies import Extrusion
from ..geometry.curves import Arc
from ..geometry.dimensions import Dimension
from ..geometry.motion import Motion
from ..geometry.outline import Contour, Outline, backwards, circle, close
from ..geometry.ports import FIXED, MOVING, Freedom, Port
from ..geometry.spirals import beside, copies, longest_spiral, slot, spiral, step_angle, stepped, up_to
from ..inputs.errors import InputError
from ..inputs.fields import DERIVED, Length, Quantity, Scalar
from ..inputs.findings import Finding
from ..inputs.names import choice
from ..inputs.parameters import Limit
from ..mechanics.builder import Builder
from ..mechanics.network import Network
from ..mechanics.sheet_arms import Root, SheetArms
from .base.traits import BeamModel, Caveats, Dimensioned, Framed, Ranges

_HUB = 0.24  # of the diameter: about what spiral arms leave by default
_SWEEP = Quantity("deg", 5, 1080)


class DiaphragmSpring(BeamModel, Dimensioned, Caveats, Framed):
    """Each arm runs anticlockwise from the rim to the hub, and turns through `sweep` between its two slots."""

    part: str = "diaphragm_spring"
    diameter: Length
    thickness: Length
    arms: Annotated[int, Field(ge=2, le=12)] = 3
    pattern: Annotated[str, choice("pattern", "spiral", "arc")] = "spiral"
    arm_width: Length = DERIVED
    sweep: Annotated[Scalar, _SWEEP] = DERIVED
    slot_width: Length = DERIVED
    rim_width: Length = DERIVED
    bore: Length = DERIVED

    accuracy: ClassVar[dict[str, float]] = {
        "stiffness": 0.03,
        "first_frequency": 0.05,
        **dict.fromkeys(["stiffness_x", "stiffness_y", "stiffness_rx", "stiffness_ry", "stiffness_rz"], 0.1),
    }
    assumptions: ClassVar[tuple[str, ...]] = (
        "The rim is held by its outer edge, and the hub by its bore. The hub is free to tilt and to turn.",
        "The sheet is flat at rest. Nothing checks that a load in its plane leaves the slots open.",
    )
    depth_key: ClassVar[str] = "thickness"

    def _defaults(self) -> Iterator[tuple[str, object]]:
        slot, rules = (
            max(self.diameter / max(60, 12 * self.arms), 1.2 * self.thickness),
            self.process.rules(self.thickness),
        )
        yield "slot_width", max(slot, min(max(rules.slot, 1.05 * rules.start_hole), self.diameter / 20))
        yield "rim_width", self.diameter / max(16, 3 * self.arms)
        given, apart = self.model_fields_set, math.tau / self.arms
        hub = max(_HUB * self.diameter, self.bore + 2 * self.rim_width if "bore" in given else 0)
        span = self._reach - (hub + self.slot_width) / 2  # that a spiral winds in by
        if self.pattern == "arc":
            yield "arm_width", max(self.diameter / max(20, 6 * self.arms), 1.7 * self.slot_width)
        elif "sweep" in given:
            yield "arm_width", max(span / (1 + math.radians(self.sweep) / apart) - self.slot_width, self.thickness)
        else:
            yield "arm_width", self.diameter / max(14, 3.5 * self.arms)
        if self._reach < 3 * self._pitch:
            raise InputError("diameter: leaves the arms no room; raise it, or lower arm_width, slot_width or rim_width")
        if self.pattern == "arc":
            sweep = apart - step_angle(self._reach, self._pitch) - 1.5 * self.arm_width / self._reach
        else:
            sweep = apart * (span / self._pitch - 1)
        yield "sweep", min(max(math.degrees(sweep), _SWEEP.low), _SWEEP.high)
        yield "bore", max(self.hub_diameter - 2 * self.rim_width, self.hub_diameter / 2)

    def _limits(self) -> Iterator[Limit]:
        most = self.hub_diameter - self.arm_width / 10
        yield Limit("bore", self.bore, "it cuts into the slots; or lower arm_width or sweep", at_most=most)

    @property
    def _pitch(self) -> float:
        return self.arm_width + self.slot_width

    @property
    def _reach(self) -> float:
        return self.diameter / 2 - self.rim_width - self.slot_width / 2

    @cached_property
    def _slot_line(self) -> list[Arc]:
        """The middle of the slot that starts outside the first arm, and ends inside the next."""
        reach, pitch, apart = self._reach, self._pitch, math.tau / self.arms
        is_arc, sweep = self.pattern == "arc", math.radians(self.sweep)
        most = apart - step_angle(reach, pitch) if is_arc else longest_spiral(reach, pitch, self.arms) - apart
        if most < math.radians(_SWEEP.low):
            raise InputError(f"arms: {self.arms} have no room; use fewer, or lower arm_width or slot_width")
        if sweep > most:
            raise InputError(
                f"sweep: must be at most {math.floor(10 * math.degrees(most)) / 10:g}°, not {self.sweep:g}, or the "
                f"arms {'run into each other' if is_arc else 'leave no hub'}; or lower arm_width"
            )
        return stepped(reach, pitch, sweep + apart) if is_arc else spiral(reach, pitch, self.arms, sweep + apart)

    @cached_property
    def _arm_line(self) -> list[Arc]:
        return beside(up_to(self._slot_line, math.radians(self.sweep)), self._pitch / 2)

    @property
    def hub_diameter(self) -> float:
        return 2 * abs(self._slot_line[-1].end) - self.slot_width

    @cached_property
    def body(self) -> Extrusion:
        slots = [slot(line, self.slot_width) for line in copies(self._slot_line, self.arms)]
        return Extrusion(Outline.of(circle(0j, self.diameter / 2), circle(0j, self.bore / 2), *slots), self.thickness)

    @property
    def ports(self) -> tuple[Port, ...]:
        edge, bore = 0.5j * self.diameter, 0.5j * self.bore
        return Port.in_plane(FIXED, edge, -edge), Port.in_plane(MOVING, bore, -bore)

    @property
    def motions(self) -> tuple[Motion, ...]:
        return (Motion(Freedom(MOVING, Axis.Z)),)

    def anchors(self) -> list[Contour]:
        """The outer half of the rim. It reaches past the edge, so that its polygon leaves no slivers there."""
        outer, inner = circle(0j, 0.5005 * self.diameter), circle(0j, (self.diameter - self.rim_width) / 2)
        return [close(first, *backwards([second])) for first, second in zip(outer, inner)]

    @property
    def _crossing(self) -> float:
        """The angle in which a slot moves in by one pitch, past the end of an arm."""
        return math.radians(360 / self.arms - self.sweep * (self.pattern == "arc"))

    def _held_at(self, diameter: float, bore: float) -> Network:
        builder = Builder({MOVING: ORIGIN})
        sheet = SheetArms(builder, self.material, self.thickness, self.arm_width, self.slot_width)
        rim = Root(builder.ports[FIXED], diameter / 2, self._pitch / self._crossing / abs(self._arm_line[0].start))
        hub = Root(builder.ports[MOVING], bore / 2, self._pitch / self._crossing / abs(self._arm_line[-1].end))
        for line in copies(self._arm_line, self.arms):
            sheet.add_arm(line, rim, hub)
        lobes = self._pitch / 2 * self.arms * self._crossing / math.tau  # the mean height of the roots on the hub
        sheet.add_ring(self.bore / 2, self.hub_diameter / 2 + lobes, hub.node)
        return builder.network()

    @cached_property
    def network(self) -> Network:
        return self._held_at(self.diameter, self.bore)

    def dimensions(self) -> list[Dimension]:
        edge, walls = self.diameter / 2, beside(self._slot_line, self.slot_width / 2)
        return [
            Dimension("arm_width", self.arm_width, walls[0].end, count=self.arms),
            Dimension("sweep", round(self.sweep, 2), beside(self._arm_line, self.arm_width / 2)[-1].end, unit="deg"),
            Dimension("slot_width", self.slot_width, walls[0].start),
            Dimension("bore", self.bore, -self.bore / 2, self.bore / 2, prefix="⌀"),
            Dimension("rim_width", self.rim_width, edge - self.rim_width, edge),
            Dimension("diameter", self.diameter, -edge, edge, prefix="⌀"),
        ]

    def toleranced(self) -> dict[str, list[str]]:
        return {key: [key] for key in ("thickness", "arm_width")}

    def findings(self) -> Iterator[Finding]:
        clamped, axial = self._held_at(self.diameter - 2 * self.rim_width, self.hub_diameter), self.motions[0].drive
        gain = clamped.compliance.stiffness(axial) / self.network.compliance.stiffness(axial) - 1
        message = (
            "The rim and the hub are held by their edges, and bend a little. Clamped up to the slots, the spring "
            f"is stiffer by {gain:.0%} or somewhat more, and its stress at the same travel rises further still."
        )
        if gain > 0.005:
            yield Finding("note", "clamping", message, measured=float(gain))

    def ranges(self) -> Ranges:
        width, hub = self.arm_width, self.hub_diameter
        shared = {
            "the number of arms": (self.arms, 2, 8),
            "an arm's length over its width": (sum(arc.length for arc in self._arm_line) / width, 9, 120),
            "thickness over arm width": (self.thickness / width, 0.03, 0.4),
            "slot width over arm width": (self.slot_width / width, 0.1, 0.6),
            "rim width over arm width": (self.rim_width / width, 0.2, 2.5),
            "the hub's width over arm width": ((hub - self.bore) / 2 / width, 0.2, 2.5),
            "the hub's diameter over arm width": (hub / width, 2.5, 50),
            "bore over the hub's diameter": (self.bore / hub, 0.35, 1),
            "Poisson's ratio": (self.material.poisson_ratio, 0.2, 0.4),
        }
        if self.pattern == "arc":
            return shared | {
                "the gap between arms over their pitch": (self._crossing * self._reach / self._pitch, 2, 6)
            }
        lead = math.asin(self.arms * self._pitch / (math.pi * (hub + self.slot_width)))
        return shared | {
            "the sweep": (self.sweep, 90, 600),
            "the spiral's lead angle at the hub": (math.degrees(lead), 0, 30),
        }
