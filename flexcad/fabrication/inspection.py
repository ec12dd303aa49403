"""The rules that every process puts on a profile."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..geometry.bodies import Profile
from ..geometry.curves import Arc
from ..geometry.outline import Outline, inside_corners
from ..geometry.spacing import narrows
from ..inputs.findings import Finding, Level
from ..inputs.units import length_text
from .cutting import cramped_openings
from .processes import DRILL_REACH, Mems, Process, Rules, WireEdm


class Inspection:
    def __init__(self, profile: Profile, process: Process, headroom: float) -> None:
        self.profile, self.process, self.headroom = profile, process, headroom
        self.rules: Rules = process.rules(profile.height)

    def fault(
        self, level: Level, rule: str, what: str, found: Sequence[tuple[float, complex]], limit: float, cure: str
    ) -> Iterator[Finding]:
        """`found` holds each measured value with its place, the worst first."""
        if found:
            (measured, place), profile = found[0], self.profile
            more = f", and at {len(found) - 1} more place{'s' * (len(found) > 2)}" if len(found) > 1 else ""
            message = (
                f"{what} is {length_text(measured)} at "
                f"{self.where(place)}{f' in cut {profile.name}' if profile.name else ''}{more}; "
                f"the limit for {self.process.name} is {length_text(limit)}. {cure}"
            )
            yield Finding(level, rule, message, tuple(place for _, place in found), profile.name, measured, limit)

    def where(self, place: complex) -> str:
        axes = zip(self.profile.axes, (place.real, place.imag))
        return ", ".join(f"{axis} = {length_text(round(at, 7))}" for axis, at in axes)

    def narrow(self, below: float, material: bool) -> list[tuple[float, complex]]:
        return (
            [(found.width, found.place) for found in narrows(self.profile.contours, below * self.headroom, material)]
            if below
            else []
        )

    @property
    def middle(self) -> complex:
        return sum(Outline(self.profile.stock or self.profile.contours[0]).bounds) / 2

    def findings(self) -> Iterator[Finding]:
        rules, profile, etched = self.rules, self.profile, isinstance(self.process, Mems)
        web, slot = ("feature", "gap") if etched else ("web", "slot")
        cure = "it, or give your shop's figure in [process]."
        yield from self.fault(
            "error", f"thin-{web}", f"A {web}", self.narrow(rules.web, True), rules.web, f"Thicken {cure}"
        )
        yield from self.fault(
            "error", f"narrow-{slot}", f"A {slot}", self.narrow(rules.slot, False), rules.slot, f"Widen {cure}"
        )
        if rules.inside_radius:
            cure = (
                "The cut will leave that radius, which these results do not include; draw a fillet at least as large."
            )
            yield from self.fault(
                "warning", "inside-radius", "An inside radius", self.tight_radii(), rules.inside_radius, cure
            )
        if profile.height * self.headroom > rules.height:
            cure = "Make the part thinner, or choose a process that cuts deeper."
            yield from self.fault(
                "error", "cut-height", "The cut's height", [(profile.height, self.middle)], rules.height, cure
            )
        if rules.start_hole:
            cramped = cramped_openings(profile, rules.start_hole * self.headroom)
            cure = "Enlarge that opening, or set a smaller start_hole."
            yield from self.fault("error", "start-hole", "The room for a start hole", cramped, rules.start_hole, cure)
        if isinstance(self.process, WireEdm) and profile.through:
            yield from self.start_hole_size(self.process)
        if not profile.through and isinstance(self.process, WireEdm):
            message = (
                f"Cut {profile.name} goes through one wall only, "
                "and a straight wire would cut the other wall's leaf too. "
                'Mill or sinker-erode it from each side, or set crossing = "joined".'
            )
            yield Finding("error", "straight-wire", message, (self.middle,), profile.name)

    def start_hole_size(self, process: WireEdm) -> Iterator[Finding]:
        """Only one that the user has fixed can be too small. A ratio of theirs is their shop's own figure."""
        hole, height = self.rules.start_hole, self.profile.height
        if hole <= process.wire_diameter:
            message = (
                f"A wire of {length_text(process.wire_diameter)} can't be threaded through a start hole of "
                f"{length_text(hole)}. Set a start_hole that is wider than the wire."
            )
            yield Finding("error", "start-hole-size", message, (), self.profile.name, hole, process.wire_diameter)
        elif not process.start_hole_ratio and hole < (least := height / DRILL_REACH) * self.headroom:
            message = (
                f"A start hole of {length_text(hole)} through {length_text(height)} is {height / hole:.0f} diameters "
                f"deep; past {DRILL_REACH} it typically wanders and is hard to thread. Set start_hole to at least "
                f"{length_text(least)}, or leave it out."
            )
            yield Finding("warning", "start-hole-size", message, (), self.profile.name, hole, least)

    def tight_radii(self) -> list[tuple[float, complex]]:
        contours, shares = self.profile.contours, np.linspace(0, 1, 33)
        found = [(0.0, corner) for corner in inside_corners(contours) if self.profile.touches(corner)]
        for arc in (curve for contour in contours for curve in contour if isinstance(curve, Arc)):
            bends = -arc.curvature(shares)
            if bends.max() * self.rules.inside_radius * self.headroom > 1:
                found.append((1 / float(bends.max()), complex(arc.at(0.5 if arc.circular else shares[bends.argmax()]))))
        return sorted(found, key=lambda radius: radius[0])
