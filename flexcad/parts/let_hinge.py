"""The outside lamina-emergent torsion joint (Jacobsen, Chen, Howell and Magleby, 2009): a sheet that folds about y."""

import math
from collections.abc import Iterator
from functools import cached_property, partial
from typing import ClassVar

from ..geometry.axes import ORIGIN, Axis
from ..geometry.bodies import Extrusion
from ..geometry.dimensions import Dimension
from ..geometry.motion import Motion
from ..geometry.outline import Outline, close, rectangle
from ..geometry.ports import MOVING, Freedom
from ..geometry.rounding import round_outline
from ..geometry.snapping import snap_tolerance
from ..inputs.fields import DERIVED, Length, LengthOrZero
from ..inputs.findings import Finding
from ..inputs.parameters import Limit
from ..mechanics.builder import Builder
from ..mechanics.network import Network
from ..mechanics.sheet_member import Junction, SheetMember
from .base.lamina_hinge import LaminaHinge
from .base.traits import BeamModel, Caveats, CutsIn, Dimensioned, Filleted, Ranges


class LETHinge(LaminaHinge, BeamModel, Filleted, Dimensioned, Caveats, CutsIn):
    """Four legs along y that twist. A bar joins their ends on each side, and a connector joins each pair to its pad."""

    part: str = "let_hinge"
    leg_width: Length = DERIVED
    slot_width: Length = DERIVED
    bar_width: Length = DERIVED
    connector_width: Length = DERIVED
    pad_length: Length = DERIVED
    corner_radius: LengthOrZero = DERIVED

    accuracy: ClassVar[dict[str, float]] = {
        "rotational_stiffness": 0.03,
        "first_frequency": 0.05,
        **dict.fromkeys(["stiffness_x", "stiffness_y", "stiffness_z", "stiffness_rx", "stiffness_rz"], 0.1),
    }
    assumptions: ClassVar[tuple[str, ...]] = (
        "The travel ends at 180° at most, or where the twisted legs close a slot. No other contact is checked.",
    )
    depth_key: ClassVar[str] = "thickness"
    fillet_key: ClassVar[str] = "corner_radius"

    def _defaults(self) -> Iterator[tuple[str, object]]:
        slender = max(1.5 * self.thickness, self.length / 20, self.width / 50)
        yield "leg_width", min(slender, self.length / 5, self.width / 20)
        yield "slot_width", (self.length - 2 * self.leg_width) / 3
        yield "bar_width", 2 * self.leg_width
        yield "connector_width", 2 * self.bar_width  # it carries the moment of both bars
        yield "pad_length", self.width / 10
        yield "corner_radius", min(0.75 * self.leg_width, 0.8 * self._room)

    def _derive(self) -> None:
        super()._derive()
        if self.corner_radius <= snap_tolerance(min(self.thickness, self.leg_width)):
            self.__dict__["corner_radius"] = 0.0

    def _limits(self) -> Iterator[Limit]:
        leg, across = self.leg_width, self.connector_width + 2 * self.bar_width
        yield Limit(
            "leg_width", leg, "the legs leave no room for the slots; or raise length", at_most=0.45 * self.length
        )
        widest = self.length / 2 - 1.025 * leg
        yield Limit(
            "slot_width", self.slot_width, "the window between the legs closes; or raise length", at_most=widest
        )
        reason = "the legs are shorter than they are wide; or lower bar_width or connector_width"
        yield Limit("width", self.width, reason, at_least=across + 2 * leg)
        yield Limit("corner_radius", self.corner_radius, "the fillets run into each other", at_most=self._room)

    @property
    def leg_length(self) -> float:
        """From the connector to a bar."""
        return (self.width - self.connector_width) / 2 - self.bar_width

    @property
    def window_width(self) -> float:
        """Between the legs."""
        return self.length - 2 * (self.slot_width + self.leg_width)

    @property
    def _room(self) -> float:
        """The largest corner radius."""
        return min(0.45 * self.slot_width, 0.45 * self.window_width, self.leg_length / 3)

    @cached_property
    def body(self) -> Extrusion:
        root, neck = complex(self.length, self.width) / 2, complex(self.length, self.connector_width) / 2
        right = [root + self.pad_length, root, neck, neck - self.slot_width, root - self.slot_width]
        top = [*right, *(-point.conjugate() for point in reversed(right))]
        corner = complex(self.window_width / 2, self.width / 2 - self.bar_width)
        sharp = Outline.of(close(*top, *(-point for point in top)), rectangle(-corner, corner))
        return Extrusion(round_outline(sharp, self.corner_radius), self.thickness)

    @property
    def motions(self) -> tuple[Motion, ...]:
        return (Motion(Freedom(MOVING, Axis.RY), folds=True, thrust=(1, 0, 0), stop=self._closing_angle),)

    @property
    def _closing_angle(self) -> float:
        """Each leg twists by φ, half the fold, and then spans w·cos φ + t·sin φ. It meets a pad, or the other leg."""
        room = self.leg_width + min(2 * self.slot_width, self.window_width)
        diagonal = math.hypot(self.leg_width, self.thickness)
        if diagonal <= room:
            return math.inf
        return 2 * (math.atan2(self.thickness, self.leg_width) - math.acos(room / diagonal))

    @cached_property
    def network(self) -> Network:
        builder = Builder({MOVING: ORIGIN})
        member = partial(SheetMember, thickness=self.thickness, radius=self.corner_radius, material=self.material)
        leg, bar = member(self.leg_length, self.leg_width, steps=2), member(self.window_width, self.bar_width)
        connector = member(self.slot_width, self.connector_width)
        of_a_bar = [Junction.corner(leg.width)] * 2
        of_a_leg = Junction.corner(connector.width, sharing=2), Junction.corner(bar.width)
        of_a_connector = Junction.tee(leg.width), Junction.pad(self.pad_length, self.width)

        bars = [bar.add_to(builder, "bar", side * (self.width - bar.width) / 2, 1, *of_a_bar) for side in (-1j, 1j)]
        for port, way, corners in zip(builder.ports.values(), (-1, 1), zip(*bars)):
            middle = way * (self.length - connector.length) / 2 + 0j
            tee, root = connector.add_to(builder, "connector", middle, way, *of_a_connector)
            builder.constrain(port, root, *self._add_pad(builder, way))
            for side, corner in zip((-1j, 1j), corners):
                middle = (way * (bar.length + leg.width) + side * (connector.width + leg.length)) / 2
                inner, outer = leg.add_to(builder, "leg", middle, side, *of_a_leg)
                builder.constrain(tee, inner)
                builder.constrain(corner, outer)
        return builder.network()

    def dimensions(self) -> list[Dimension]:
        root, radius = complex(self.length, -self.width) / 2, self.corner_radius
        corner, leg = root + self.pad_length, root - self.slot_width
        neck = complex(self.length - self.slot_width, self.connector_width) / 2
        side = complex(-leg.real, self.bar_width + radius - self.width / 2)  # of a leg, where it is plain
        bar = complex(0, self.width / 2 - self.bar_width)
        fillet = bar - self.window_width / 2 + radius * (1 - 0.5**0.5) * (1 - 1j)
        return [
            Dimension("leg_width", self.leg_width, side, side + self.leg_width, count=4),
            Dimension("slot_width", self.slot_width, leg, root, count=4),
            Dimension("bar_width", self.bar_width, bar, bar + 1j * self.bar_width, count=2),
            Dimension("connector_width", self.connector_width, neck.conjugate(), neck, count=2),
            *[Dimension("corner_radius", radius, fillet, prefix="R", count=12)] * bool(radius),
            Dimension("length", self.length, -root.conjugate(), root),
            Dimension("pad_length", self.pad_length, root, corner),
            Dimension("width", self.width, corner, corner.conjugate()),
        ]

    def toleranced(self) -> dict[str, list[str]]:
        return {key: [key] for key in ("thickness", "leg_width", "bar_width", "connector_width")}

    def ranges(self) -> Ranges:
        leg = self.leg_width
        sizes = {
            "leg length": (self.leg_length, 6, 25),
            "thickness": (self.thickness, 0.08, 1.6),
            "slot width": (self.slot_width, 0.6, 6),
            "window width": (self.window_width, 0.6, 10),
            "bar width": (self.bar_width, 1, 3),
            "connector width": (self.connector_width, 1.5, 6),
            "pad length": (self.pad_length, 1, 8),
            "corner radius": (self.corner_radius or leg / 2, 0.12, 1),
        }
        ratios = {f"{name} over leg width": (size / leg, low, high) for name, (size, low, high) in sizes.items()}
        return ratios | {"Poisson's ratio": (self.material.poisson_ratio, 0.2, 0.4)}

    def findings(self) -> Iterator[Finding]:
        if not self.corner_radius:
            message = (
                "The slots' ends are sharp, so the stress there is singular. "
                "Stress and travel are nominal, and a real corner allows far less travel; set corner_radius."
            )
            yield Finding("note", "singular-stress", message)
