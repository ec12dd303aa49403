"""The X-shaped lamina-emergent hinge: a sheet in xy that folds about y."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import ClassVar

import numpy as np

from ..geometry.axes import ORIGIN, Axis
from ..geometry.bodies import Extrusion
from ..geometry.dimensions import Dimension
from ..geometry.motion import Motion
from ..geometry.outline import Outline, close
from ..geometry.ports import MOVING, Freedom
from ..geometry.rigid import in_plane
from ..geometry.rounding import largest_radius, round_outline
from ..inputs.fields import DERIVED, Length, LengthOrZero, default
from ..inputs.findings import Finding, Value, Values
from ..inputs.parameters import Limit
from ..mechanics.beam import Beam, Moduli
from ..mechanics.builder import Builder
from ..mechanics.network import Network
from ..published import qiu2017
from .base.fitted import FittedPart
from .base.lamina_hinge import LaminaHinge
from .base.traits import Caveats, CutsIn, Dimensioned, GeometricFigures, Published, Ranges


class XHinge(LaminaHinge, FittedPart, Dimensioned, GeometricFigures, Published, Caveats, CutsIn):
    """Four legs between two pads, with a bar along x = 0 that joins their tips. `leg_width` is measured along y."""

    part: str = "x_hinge"
    leg_width: Length
    bar_length: Length
    pad_length: Length = DERIVED
    corner_radius: LengthOrZero = default(0.0)

    accuracy: ClassVar[dict[str, float]] = {
        "rotational_stiffness": 0.03,
        **dict.fromkeys(["stiffness_x", "stiffness_y", "stiffness_z", "stiffness_rx", "stiffness_rz"], 0.1),
    }
    assumptions: ClassVar[tuple[str, ...]] = (
        "The travel ends at 180° at most, and nothing checks for contact in the fold.",
    )
    depth_key: ClassVar[str] = "thickness"
    fillet_key: ClassVar[str] = "corner_radius"

    def _defaults(self) -> Iterator[tuple[str, object]]:
        yield "pad_length", self.width / 10

    def _limits(self) -> Iterator[Limit]:
        yield Limit(
            "bar_length", self.bar_length, "the bar is shorter than two leg widths", at_least=2 * self.leg_width
        )
        yield Limit("width", self.width, "it has no room for the legs and the bar", at_least=4 * self.leg_width)
        widest = self.width - 2 * self.leg_width
        yield Limit("bar_length", self.bar_length, "the legs overlap; or raise width", at_most=widest)
        if self.corner_radius:
            room = largest_radius(self._sharp_outline())
            yield Limit("corner_radius", self.corner_radius, "the fillets run into each other", at_most=room)

    @property
    def _paper(self) -> qiu2017.Hinge:
        sizes = self.length, self.width, self.thickness, self.leg_width, self.bar_length
        return qiu2017.Hinge(*sizes, self.material.youngs_modulus, self.material.poisson_ratio)

    @property
    def _across(self) -> float:
        """A leg's width, square to its own axis."""
        return self.leg_width * math.cos(self._paper.angle)

    def _sharp_outline(self) -> Outline:
        root = complex(self.length, self.width) / 2
        top = [
            root + self.pad_length,
            root,
            0.5j * self.bar_length,
            -root.conjugate(),
            -root.conjugate() - self.pad_length,
        ]
        side = [root - 1j * self.leg_width, complex(self._paper.bar_width, self.bar_length - self.leg_width) / 2]
        window = [*side, side[1].conjugate(), side[0].conjugate()]
        return Outline.of(close(*top, *(-p for p in top)), close(*window), close(*(-p for p in window)))

    @cached_property
    def body(self) -> Extrusion:
        return Extrusion(round_outline(self._sharp_outline(), self.corner_radius), self.thickness)

    @property
    def motions(self) -> tuple[Motion, ...]:
        return (Motion(Freedom(MOVING, Axis.RY), folds=True, thrust=(1, 0, 0)),)

    def ratios(self, network: Network) -> list[float]:
        paper, across = self._paper, self._across
        sizes = [paper.reach, self.thickness, self.bar_length - self.leg_width, self.pad_length]
        radius = math.log(self.corner_radius / across + 0.03)
        return [paper.angle, *(math.log(size / across) for size in sizes), radius, self.material.poisson_ratio]

    @property
    def least_fillet(self) -> float:
        return 0.08 * self._across

    @property
    def thinnest(self) -> float:
        return min(self.thickness, self.leg_width)

    def physical(self) -> Network:
        """Before the fitted remainder: legs that bend and twist, from the bar's ends a little way into the pads."""
        builder, across = Builder({MOVING: ORIGIN}), self._across

        def add_strip(name: str, start: complex, chord: complex, height: float, beyond: float, inside: float) -> range:
            """It runs `beyond` its chord, and at each end is so far `inside` others, whose mass that is."""
            edges = np.linspace(0, abs(chord), 9)
            edges[-1] += beyond
            own = np.diff(np.clip(edges, inside, abs(chord) - inside)) / np.diff(edges)
            axes = in_plane(chord)
            beam = Beam.prism(edges, height, self.thickness, Moduli.of(self.material, axes), abs(chord))
            return builder.add_beam(name, replace(beam, filled=own), start, axes)

        tip = 0.5j * (self.bar_length - self.leg_width)
        bar = add_strip("bar", -tip, 2 * tip, self._paper.bar_width, beyond=0, inside=self.leg_width / 4)
        for port, way in zip(builder.ports.values(), (-1, 1)):
            for side, node in ((-1, bar[0]), (1, bar[-1])):
                chord = complex(way * self.length / 2, side * self._paper.reach)
                leg = add_strip("leg", side * tip, chord, across, beyond=min(0.45 * across, self.pad_length), inside=0)
                builder.constrain(node, leg[0])
                builder.constrain(port, leg[-1])
            builder.constrain(port, *self._add_pad(builder, way))
        return builder.network()

    def figures(self) -> dict[str, float]:
        return {"leg_angle": self._paper.angle}

    def dimensions(self) -> list[Dimension]:
        root = complex(self.length, -self.width) / 2
        corner, tip = root + self.pad_length, 0.5j * self.bar_length
        fillet = [Dimension("corner_radius", self.corner_radius, tip, prefix="R")] if self.corner_radius else []
        return [
            Dimension("leg_width", self.leg_width, root.conjugate() - 1j * self.leg_width, root.conjugate()),
            *fillet,
            Dimension("length", self.length, -root.conjugate(), root),
            Dimension("pad_length", self.pad_length, root, corner),
            Dimension("bar_length", self.bar_length, -tip, tip),
            Dimension("width", self.width, corner, corner.conjugate()),
        ]

    def toleranced(self) -> dict[str, list[str]]:
        return {key: [key] for key in ("thickness", "leg_width", "length", "bar_length")}

    def ranges(self) -> Ranges:
        paper, across = self._paper, self._across
        return {
            "the leg angle": (math.degrees(paper.angle), 30, 70),
            "leg width over the leg's reach": (self.leg_width / paper.reach, 0.05, 0.35),
            "thickness over the leg's true width": (self.thickness / across, 0.08, 1.6),
            "bar length over leg width": (self.bar_length / self.leg_width, 2.2, 10),
            "pad length over the leg's reach": (self.pad_length / paper.reach, 0.06, 1),
            "corner radius over the leg's true width": ((self.corner_radius or self.least_fillet) / across, 0.08, 0.6),
            "Poisson's ratio": (self.material.poisson_ratio, 0.2, 0.4),
        }

    def published(self) -> dict[str, Values]:
        reading = "equations 27 to 31, with two misprints corrected"
        values = {
            "differential": Value(qiu2017.differential(self._paper), "N*mm/rad", "the differential method"),
            "mixed_tension": Value(qiu2017.mixed_tension(self._paper), "N*mm/rad", reading),
        }
        return {"qiu2017": values}

    def findings(self) -> Iterator[Finding]:
        angle = math.degrees(self._paper.angle)
        methods = {"differential": qiu2017.DIFFERENTIAL_RANGE, "Mixed Tension Resistant": qiu2017.MIXED_TENSION_RANGE}
        for method, (low, high) in methods.items():
            if not low < angle < high:
                message = (
                    f"Qiu's (2017) {method} method holds for leg angles of {low}° to {high}°; this one is {angle:.1f}°."
                )
                yield Finding("note", "published-range", message)
        low, high = qiu2017.STIFFEST_RANGE
        if low < angle < high:
            message = (
                f"At {angle:.1f}° the legs are in the range, {low}° to {high}°, where Qiu (2017) finds the hinge "
                "stiffest. A longer or a shorter hinge folds more easily."
            )
            yield Finding("note", "leg-angle", message)
        if not self.corner_radius:
            message = (
                "The corners are sharp, so the stress in them is singular. "
                "Stress and travel are nominal, and a real corner allows far less travel; set corner_radius."
            )
            yield Finding("note", "singular-stress", message)
