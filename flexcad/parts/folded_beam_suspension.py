"""A proof mass on folded beams (Tang, Nguyen and Howe, 1989), centred on the origin. It moves along y."""

import math
from collections.abc import Iterator
from functools import cached_property, partial
from typing import Annotated, ClassVar

import numpy as np

from ..composer.notches import Notch, leaf
from ..fabrication.pads import padded_anchor
from ..fabrication.processes import Mems
from ..fabrication.release import freed, hole_grid, sturdy_bar
from ..geometry.axes import Axis
from ..geometry.bodies import Body, Extrusion
from ..geometry.dimensions import Dimension
from ..geometry.folded_suspension import Comb, FoldedSuspension
from ..geometry.motion import Motion
from ..geometry.outline import Contour, Outline, rectangle
from ..geometry.ports import FIXED, MOVING, Box, Freedom, Port
from ..inputs.fields import DERIVED, Length, LengthOrZero, Quantity
from ..inputs.findings import Finding
from ..inputs.parameters import Limit
from ..mechanics.engine import Engine
from ..mechanics.folded_suspension import SuspensionModel
from ..mechanics.network import Network
from .base.traits import BeamModel, Caveats, Dimensioned, Filleted, GeometricFigures, Ranges


class FoldedBeamSuspension(BeamModel, Filleted, Dimensioned, GeometricFigures, Caveats):
    """Each corner of the mass hangs by two beams from an anchor, which is also its stop, `gap` away."""

    part: str = "folded_beam_suspension"
    beam_length: Length
    thickness: Length
    width: Length
    mass_length: Length
    mass_breadth: Length = DERIVED
    gap: Length = DERIVED
    fillet_radius: LengthOrZero = DERIVED
    beam_pitch: Length = DERIVED
    truss_thickness: Length = DERIVED
    anchor_size: Length = DERIVED
    fingers: Annotated[int, Quantity("", 0, 1000)] = 0
    finger_thickness: Length = DERIVED
    finger_length: Length = DERIVED
    finger_pitch: Length = DERIVED

    fillet_key: ClassVar[str] = "fillet_radius"
    accuracy: ClassVar[dict[str, float]] = {
        **dict.fromkeys(["stiffness", "first_frequency", "motion_per_g"], 0.03),
        **{f"stiffness_{axis.label}": 0.1 for axis in Axis if axis != Axis.Y},
    }
    assumptions: ClassVar[tuple[str, ...]] = ("There is no damping, electrostatic force or built-in stress.",)

    def _defaults(self) -> Iterator[tuple[str, object]]:
        rules = self.process.rules(self.width)
        yield "gap", max(self.beam_length / 20, 2 * self.thickness, rules.slot)
        yield "fillet_radius", max(self.thickness / 2, rules.inside_radius)
        yield "beam_pitch", self.gap + 3 * self.thickness + 2.5 * self.fillet_radius
        yield "truss_thickness", sturdy_bar(4 * self.thickness, self.width, self.process)
        bonded = 2 * (self._rim + self.process.min_anchor) if isinstance(self.process, Mems) else 0
        bonded = max(bonded, padded_anchor(self.process))
        yield "anchor_size", max(10 * self.thickness, 1.5 * (self.beam_pitch - self.gap), 3 * self._rim, bonded)
        yield "finger_thickness", self.thickness
        yield "finger_length", max(3 * self.gap, min(10 * self.finger_thickness, 0.3 * self.beam_length))
        yield "finger_pitch", 4 * self.finger_thickness
        yield "mass_breadth", max(self.mass_length, self._least_breadth)

    @property
    def _rim(self) -> float:
        """Of an anchor, that is not held: what the etch undercuts, and at least what a beam's root strains."""
        return max(self.process.undercut if isinstance(self.process, Mems) else 0, 2 * self.thickness)

    @property
    def _least_breadth(self) -> float:
        return 2 * self.anchor_size + max((self.fingers + 1) * self.finger_pitch * bool(self.fingers), self.gap)

    def _limits(self) -> Iterator[Limit]:
        thickness, radius, seat = self.thickness, self.fillet_radius, self.beam_pitch - self.gap
        yield Limit(
            "beam_length",
            self.beam_length,
            "its fillets leave no beam between them",
            at_least=2 * (thickness + 1.25 * radius),
        )
        least = self.gap + 1.5 * thickness + 2.25 * radius
        yield Limit("beam_pitch", self.beam_pitch, "the beams' roots overhang the gap", at_least=least)
        yield Limit("mass_length", self.mass_length, "its two beams have no room", at_least=2 * seat + self.gap)
        yield Limit("truss_thickness", self.truss_thickness, "the truss is a flexure too", at_least=1.5 * thickness)
        least = max(seat, 2.5 * self._rim)
        yield Limit("anchor_size", self.anchor_size, "it has no room for its beam and its bond", at_least=least)
        crowded = "the fingers have no room between the anchors" if self.fingers else "the anchors meet"
        yield Limit("mass_breadth", self.mass_breadth, crowded, at_least=self._least_breadth)
        if self.fingers:
            least = 2 * self.finger_thickness
            yield Limit("finger_pitch", self.finger_pitch, "no stator fits between the fingers", at_least=least)

    @cached_property
    def _leaf(self) -> Notch:
        return leaf(self.thickness, self.beam_length, self.fillet_radius)

    @cached_property
    def plan(self) -> FoldedSuspension:
        corner = complex(self.mass_breadth, self.mass_length) / 2
        beams = self.beam_length, self.thickness, self._leaf.shape.run, self.beam_pitch, self.gap
        comb = Comb(self.fingers, self.finger_length, self.finger_thickness, self.finger_pitch)
        perforate = partial(hole_grid, depth=self.width, process=self.process)
        return FoldedSuspension(corner, *beams, self.truss_thickness, self.anchor_size, self._rim, comb, perforate)

    @cached_property
    def body(self) -> Extrusion:
        return Extrusion(self.plan.outline(), self.width)

    @cached_property
    def exported_body(self) -> Body:
        """With a grid of holes in the mass and in each truss, and then wherever the beams need them."""
        if not (isinstance(self.process, Mems) and self.process.release_holes):
            return super().exported_body
        outline = Outline(self.body.outline.outer, self.body.outline.holes + self.plan.release_holes())
        return freed(Extrusion(outline, self.width), self.anchors(), self.process)

    def anchors(self) -> list[Contour]:
        return [rectangle(*corners) for corners in self.plan.anchors()]

    @cached_property
    def ports(self) -> tuple[Port, ...]:
        def box(low: complex, high: complex) -> Box:
            return Box((low.real, low.imag, -self.width / 2), (high.real, high.imag, self.width / 2))

        held = tuple(box(*corners) for corners in self.plan.anchors(self._rim))
        return Port(FIXED, (), boxes=held), Port(MOVING, (), boxes=(box(-self.plan.patch, self.plan.patch),))

    @property
    def motions(self) -> tuple[Motion, ...]:
        return (Motion(Freedom(MOVING, Axis.Y), thrust=(1, 0, 0), stop=self.gap, stop_key="gap"),)

    @cached_property
    def network(self) -> Network:
        return SuspensionModel(self.plan, self._leaf, self.width, self.material).network()

    @cached_property
    def engine(self) -> Engine:
        """Its network has the grids of holes already."""
        more = self.release_holes[len(self.plan.release_holes()) :] if self.release_holes else ()
        return self._engine_for(self.network, more)

    def figures(self) -> dict[str, float]:
        plate = self.mass_length * self.mass_breadth * (1 - self.plan.mass_holes.open_share)
        return {"proof_volume": (plate + 2 * self.fingers * self.finger_length * self.finger_thickness) * self.width}

    def dimensions(self) -> list[Dimension]:
        plan, length, radius = self.plan, self.beam_length, self.fillet_radius
        edge, root, corner = plan.roots[1] + 0.5j * self.thickness, plan.roots[1].conjugate(), plan.corner.conjugate()
        fillet = Dimension("fillet_radius", radius, edge + radius * (0.3 + 0.3j), prefix="R")
        return [
            Dimension("thickness", self.thickness, -edge.conjugate() - 0.8 * length, count=8),
            *[fillet] * bool(radius),
            Dimension("beam_length", length, root, root + length),
            Dimension("mass_breadth", self.mass_breadth, -plan.corner, corner),
            Dimension("mass_length", self.mass_length, corner, plan.corner),
            Dimension("gap", self.gap, -corner + complex(self.anchor_size, self.gap) / 2, count=4),
        ]

    def toleranced(self) -> dict[str, list[str]]:
        return {key: [key] for key in ("thickness", "gap", "width")}

    def ranges(self) -> Ranges:
        length, thickness = self.beam_length, self.thickness
        reach = self.finger_length / length * (thickness / self.finger_thickness) ** 0.5 * bool(self.fingers)
        return {
            "beam length over thickness": (length / thickness, 25, 150),
            "width over thickness": (self.width / thickness, 2, 20),
            "width over beam length": (self.width / length, 0, 0.4),
            "mass length over beam length": (self.mass_length / length, 0.3, 2),
            "mass breadth over beam length": (self.mass_breadth / length, 0, 2),
            "mass breadth over mass length": (self.mass_breadth / self.mass_length, 0.5, 2),
            "gap over beam length": (self.gap / length, 0.02, 0.1),
            "fillet radius over thickness": (self.fillet_radius / thickness, 0.25, 1.5),
            "beam pitch less gap, over thickness": ((self.beam_pitch - self.gap) / thickness, 2.6, 11),
            "truss thickness over thickness": (self.truss_thickness / thickness, 2.5, 8),
            "finger length over beam length, for a finger as thick": (reach, 0, 0.3),
            "angle of x from <100> or <110>": (abs(math.remainder(self.material.wafer_direction or 0, 45)), 0, 0),
            "thickness over the web beside a release hole": (thickness / self.plan.thinnest_web, 0, 1),
        }

    def findings(self) -> Iterator[Finding]:
        if modes := self.engine.modes(1, self.rigid_bodies):
            drive = self.motions[0].drive
            swing = np.asarray(modes.motion[drive])[0] / (math.tau * modes.frequencies[0])
            if self.network.compliance.stiffness(drive) * swing**2 < 0.5:  # its share of the mode's strain energy
                message = "The first frequency is not that of the mass along y. Make the beams thinner."
                yield Finding("warning", "first-mode", message)
        if self.fingers:
            message = (
                "The stator combs are not drawn, and nothing checks the fingers against them. Add them to the mask."
            )
            yield Finding("note", "no-stator", message)
        if not self.plan.fillet_radius:
            yield Finding("note", "singular-stress", "Stress is singular at the beams' sharp roots, and so is nominal.")
