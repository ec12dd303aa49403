"""A tube that is cut into a one-axis or two-axis cross-spring pivot."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Annotated, ClassVar

import numpy as np

from ..composer.gimbal import Gimbal
from ..geometry.axes import Axis
from ..geometry.bodies import Cut, CutTube
from ..geometry.cross_spring import Pivot
from ..geometry.dimensions import Dimension
from ..geometry.motion import Motion
from ..geometry.outline import Contour, mapped
from ..geometry.ports import FIXED, MOVING, Freedom, Port
from ..geometry.snapping import snap_tolerance
from ..inputs.display import significant
from ..inputs.fields import (
    DERIVED,
    Length,
    LengthOrZero,
    Quantity,
    Scalar,
    default,
)
from ..inputs.findings import Finding, Value, Values
from ..inputs.names import choice
from ..inputs.parameters import Limit
from ..mechanics.beam import Moduli
from ..mechanics.correction import Couplings
from ..mechanics.network import Network
from ..published import wu2022
from .base.fitted import FittedPart
from .base.stops import PivotStops, Stopped
from .base.traits import Caveats, Dimensioned, Published, Ranges


class CrossSpringCylinder(FittedPart, Stopped, Dimensioned, Published, Caveats):
    """The tube runs along z, fixed at -z. The first axis is x, `axis_spacing` below the second, which is y.

    Each pivot is a round window, `leaf_length` across, in two opposite walls. "joined" leaves an X in both
    windows; "separate" leaves one leaf in each. Slots from the windows free the rings and act as hard stops.
    """

    part: str = "cross_spring_cylinder"
    outer_diameter: Length
    wall: Length
    leaf_length: Length
    leaf_thickness: Length
    leaf_angle: Annotated[Scalar, Quantity("deg", 10, 75)] = default(45.0)  # from z
    crossing: Annotated[str, choice("crossing", "joined", "separate")] = "joined"
    axes: Annotated[int, Quantity("", 1, 2)] = 2
    corner_radius: LengthOrZero = default(0.0)
    slot_width: Length = DERIVED
    ring_height: Length = DERIVED  # of the gimbal ring, where it bridges a window
    end_length: Length = DERIVED  # of plain tube beyond the cuts
    axis_spacing: LengthOrZero = DERIVED
    stops: PivotStops = default(None)  # sets `slot_width`

    accuracy: ClassVar[dict[str, float]] = {
        "rotational_stiffness": 0.05,
        "peak_stress_per_degree": 0.1,  # of most designs; a larger difference is worth a finding
        **dict.fromkeys(["stiffness_x", "stiffness_y", "stiffness_z", "stiffness_ry", "stiffness_rz"], 0.1),
    }
    couplings: ClassVar[Couplings] = (
        *((Axis.X, Axis.RY), (Axis.Y, Axis.RX)),  # the heights of its pivots
        *((Axis.Z, Axis.RZ), (Axis.X, Axis.RX), (Axis.Y, Axis.RY), (Axis.Y, Axis.X)),  # separate leaves screw
    )
    fillet_key: ClassVar[str] = "corner_radius"
    stop_key: ClassVar[str] = "slot_width"
    neck_key: ClassVar[str] = "leaf_thickness"
    stress_error: ClassVar[float] = 0.25
    assumptions: ClassVar[tuple[str, ...]] = (
        "The formulas of Wu (2022) do not describe this solid. They are shown as published, and every other number "
        "comes from the solid.",
        "Travel is about one axis at a time, and ends where the slots close if that comes first. "
        "The analytic stress of this part is rough; take the travel from the finite elements.",
    )

    @property
    def _bore(self) -> float:
        """The inner radius."""
        return self.outer_diameter / 2 - self.wall

    @property
    def _square(self) -> float:
        """Cuts along x and y miss each other this near their axes: within the square that fits in the bore."""
        return 0.98 * self._bore / math.sqrt(2)

    @property
    def _shoulder(self) -> float:
        """Where a slot steps. The post beside the window gives up some width if that lets two axes meet."""
        radius, post = self.leaf_length / 2, max(self.leaf_thickness, self.leaf_length / 8)
        room = self._square - self.slot_width - radius
        return radius + (room if self.axes == 2 and 0.7 * post <= room < post else post)

    @property
    def _clear_spacing(self) -> float:
        """The spacing at which straight slots leave the ring its height."""
        return (self.leaf_length + self.slot_width) / 2 + self.ring_height

    @property
    def _least_spacing(self) -> float:
        if self.axes == 1 or self._shoulder + self.slot_width <= self._square * (1 + 1e-9):
            return 0.0
        return self._clear_spacing if self.leaf_length / 2 <= self._square else self.leaf_length + self.ring_height

    def _defaults(self) -> Iterator[tuple[str, object]]:
        yield from self._stop_defaults()
        if not self.stops:
            yield "slot_width", min(self.outer_diameter / 40, self.leaf_length / 8)
        yield "ring_height", significant(self.outer_diameter / 6, 3)
        yield "end_length", self.outer_diameter / 10
        yield "axis_spacing", self._least_spacing

    def _limits(self) -> Iterator[Limit]:
        radius, fillet = self.leaf_length / 2, self.corner_radius
        yield Limit("wall", self.wall, "the tube has no bore", at_most=0.45 * self.outer_diameter)
        yield Limit("leaf_length", self.leaf_length, "the leaves don't fit the tube's bore", at_most=1.7 * self._bore)
        angle = math.radians(self.leaf_angle)
        yield Limit(
            "slot_width", self.slot_width, "the slots sever the leaves' roots", at_most=radius * math.cos(angle)
        )
        beside = math.pi / 2 - angle - math.asin(self.slot_width / self.leaf_length)
        room = math.sin(0.93 * (min(angle, beside) if self.crossing == "joined" else beside))
        yield Limit(
            "leaf_thickness", self.leaf_thickness, "the leaves fill their window", at_most=self.leaf_length * room
        )
        largest = (radius * room - self.leaf_thickness / 2) / (1 + room)
        yield Limit("corner_radius", fillet, "the fillets run into each other", at_most=largest)
        if self.axes == 1:
            yield Limit("axis_spacing", self.axis_spacing, "it needs axes = 2", at_most=0)
        reason = "the two cuts run into each other; or shorten the leaves, or thin the wall"
        yield Limit(
            "axis_spacing", self.axis_spacing, reason, at_least=self._least_spacing, snap=snap_tolerance(self.thinnest)
        )
        yield from self._stop_limits()

    @property
    def pivot(self) -> Pivot:
        short = self._clear_spacing - self.axis_spacing if self.axes == 2 and not self._least_spacing else 0
        step = max(short, 2 * self.slot_width) if short > 1e-9 * self.leaf_length else 0.0
        leaves = self.leaf_length / 2, self.leaf_thickness, math.radians(self.leaf_angle), self.corner_radius
        return Pivot(*leaves, self.slot_width, self._shoulder, step, 0.52 * self.outer_diameter)

    @property
    def length(self) -> float:
        return self.axis_spacing + max(self.leaf_length, 2 * self.pivot.step + self.slot_width) + 2 * self.end_length

    @cached_property
    def body(self) -> CutTube:
        pivot, drop = self.pivot, 0.5j * self.axis_spacing
        sides = {"": 0} if self.crossing == "joined" else {"plus": 1, "minus": -1}

        def place(axis: str, region: Contour) -> Contour:
            """The second cut is the first upside down."""
            return mapped(region, lambda point: point - drop if axis == "x" else (point - drop).conjugate())

        cuts = tuple(
            Cut(
                f"{axis}-{name}".strip("-"),
                axis,
                tuple(place(axis, r) for r in (pivot.single(side) if side else pivot.crossed())),
                side,
            )
            for axis in "xy"[: self.axes]
            for name, side in sides.items()
        )
        return CutTube(self.outer_diameter / 2, self._bore, self.length, cuts)

    @property
    def ports(self) -> tuple[Port, ...]:
        middle, end = self._bore + self.wall / 2, self.length / 2
        return Port(FIXED, ((middle, 0.0, -end),)), Port(MOVING, ((middle, 0.0, end),))

    @cached_property
    def motions(self) -> tuple[Motion, ...]:
        pivots = [(Axis.RX, -self.axis_spacing / 2), (Axis.RY, self.axis_spacing / 2)][: self.axes]
        return tuple(
            Motion(Freedom(MOVING, axis), thrust=(0, 0, 1), centre=(0, 0, z), stop=self._closing) for axis, z in pivots
        )

    @property
    def _closing(self) -> float:
        """The upper face of a slot comes down at the tube's edge, or its step swings sideways."""
        pivot = self.pivot
        edge = complex(self.outer_diameter / 2, pivot.slot / 2 - pivot.step)
        closing = math.asin(edge.imag / abs(edge)) - math.asin(max(-1, (edge.imag - pivot.slot) / abs(edge)))
        return min(closing, pivot.slot / pivot.step) if pivot.step else closing

    def _gap_for(self, travel: float) -> float:
        slot = travel * self.outer_diameter / 2
        for _ in range(4):  # the slots' step depends a little on their width
            slot *= travel / self.with_arrays({"slot_width": slot})._closing
        return slot

    @property
    def _cut_height(self) -> float:
        return self.outer_diameter

    def gimbal(self) -> Gimbal:
        sizes = self.outer_diameter / 2, self._bore, self.length, self.axis_spacing
        sine, cosine = math.sin(self.pivot.angle), math.cos(self.pivot.angle)
        leaf = np.array([[0, sine, cosine], [0, -cosine, sine], [1, 0, 0]])  # a crystal counts most along its leaves
        return Gimbal(self.pivot, *sizes, self.axes, self.crossing == "joined", Moduli.of(self.material, leaf))

    def ratios(self, network: Network) -> list[float]:
        return self.gimbal().ratios(network)

    @property
    def fit_weight(self) -> float:
        """The slenderest leaves of the fit are 50 times as long as they are thick."""
        return min(50 * self.leaf_thickness / self.leaf_length, 1) ** 2

    @property
    def least_fillet(self) -> float:
        return 0.2 * self.leaf_thickness

    @property
    def thinnest(self) -> float:
        return self.leaf_thickness

    def physical(self) -> Network:
        return self.gimbal().network()

    def dimensions(self) -> list[Dimension]:
        return [replace(item, cut=cut.name) for cut in self.body.profiles for item in self._dimensions_of(cut.name)]

    def _dimensions_of(self, cut: str) -> list[Dimension]:
        pivot, up = self.pivot, 1 if cut.startswith("x") else -1
        centre, lean = -0.5j * up * self.axis_spacing, -up if cut.endswith("minus") else up
        leaf = pivot.radius * complex(lean * math.sin(pivot.angle), math.cos(pivot.angle))
        # The centre of the fillet at the top of that leaf, on its right.
        fillet = leaf / pivot.radius * complex(pivot.root, -pivot.thickness / 2 - pivot.fillet)
        slot = centre - 1j * up * pivot.step - 0.46 * self.outer_diameter
        end = complex(self.outer_diameter, -up * self.length) / 2
        return [
            self._gap_dimension(slot, count=2),
            Dimension("leaf_thickness", self.leaf_thickness, centre + 0.35 * leaf),
            Dimension("leaf_angle", self.leaf_angle, centre + 0.7 * leaf, unit="deg"),
            *(
                [
                    Dimension(
                        "corner_radius", pivot.fillet, centre + fillet * (1 + pivot.fillet / abs(fillet)), prefix="R"
                    )
                ]
                if pivot.fillet
                else []
            ),
            Dimension("leaf_length", self.leaf_length, centre - pivot.radius, centre + pivot.radius, "⌀"),
            Dimension("to the axis", self.length / 2 - abs(centre), end, end.real + centre),
            *([Dimension("axis_spacing", self.axis_spacing, centre, -centre)] if self.axis_spacing else []),
        ]

    def toleranced(self) -> dict[str, list[str]]:
        return {key: [key] for key in ("leaf_thickness", "leaf_length", "wall")}

    def ranges(self) -> Ranges:
        fillet = self.corner_radius or self.least_fillet
        return {
            "wall over outer diameter": (self.wall / self.outer_diameter, 0.07, 0.23),
            "leaf length over bore": (self.leaf_length / (2 * self._bore), 0.25, 0.85),
            "leaf thickness over leaf length": (self.leaf_thickness / self.leaf_length, 0.025, 0.32),
            "leaf thickness over wall": (self.leaf_thickness / self.wall, 0, 0.6),
            "leaf_angle": (self.leaf_angle, 35, 55),
            "ring height over outer diameter": (self.ring_height / self.outer_diameter, 0.1, 0.25),
            "corner radius over leaf thickness": (fillet / self.leaf_thickness, 0.2, 1),
        }

    def published(self) -> dict[str, Values]:
        material, leaf = self.material, (self.leaf_length, self.leaf_thickness)
        sizes = *leaf, self.wall, material.youngs_modulus
        values = {
            "axial_stiffness": Value(wu2022.axial_stiffness(*sizes), "N/mm", "equation 9"),
            "rotational_stiffness": Value(wu2022.rotational_stiffness(*sizes), "N*mm/rad", "equation 11"),
        }
        if material.yield_strength:
            angle = wu2022.largest_angle(*leaf, material.youngs_modulus, material.yield_strength)
            values["largest_angle"] = Value(angle, "rad", "equation 16, with no safety factor")
        return {"wu2022": values}

    def findings(self) -> Iterator[Finding]:
        yield Finding(
            "note",
            "published-model",
            "The formulas of Wu (2022) do not describe this solid; design with flexcad's values.",
        )
        if self.material.shear_modulus is not None:
            message = (
                "The analytic engine's accuracy was not measured for a tube of crystal, which it takes to be as stiff "
                "everywhere as it is along the leaves. Rely on the finite elements."
            )
            yield Finding("warning", "accuracy-range", message)
        if not self.corner_radius:
            message = (
                "The leaves' roots are sharp, so the stress there is singular. "
                "Stress and travel are nominal, and a real corner allows far less travel; set corner_radius."
            )
            yield Finding("note", "singular-stress", message)
