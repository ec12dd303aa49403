"""Measures a body against its process's rules."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..findings import Finding, Level
from ..geometry.bodies import Body, Extrusion, Profile
from ..geometry.curves import Arc
from ..geometry.outline import Contour, Outline, inside_corners
from ..geometry.spacing import narrows
from ..units import length_text
from .cutting import start_holes
from .processes import Mems, Process, Rules, WireEdm
from .release import region, trench, unreleased

_MAXIMA = ("cut-height", "die-size", "release")


def check(body: Body, process: Process, anchors: Sequence[Contour] = (), headroom: float = 1 - 1e-9) -> list[Finding]:
    """One finding for each rule that is broken, with every place that breaks it.

    A size exactly at its limit passes. A larger `headroom` also reports what is within that factor of a limit.
    """
    if not isinstance(body, Extrusion) and not isinstance(process, WireEdm):
        message = f'{process.name} makes flat parts, and this one is a tube; set process = "wire-edm".'
        return [Finding("error", "flat-part", message)]
    findings = _merged([found for cut in body.profiles for found in _Inspection(cut, process, headroom).findings()])
    if isinstance(process, Mems) and isinstance(body, Extrusion):
        findings += _Inspection(body.profiles[0], process, headroom).wafer(body, process, anchors)
    return findings


def _merged(findings: list[Finding]) -> list[Finding]:
    """A tube's cuts are alike, and one finding stands for the same fault in all of them."""
    alike: dict[tuple[str, float], list[Finding]] = {}
    for finding in findings:
        alike.setdefault((finding.rule, round(finding.measured or 0, 6)), []).append(finding)
    return [
        replace(first, message=f"{first.message} The same goes for cut {', '.join(other.cut for other in rest)}.")
        if rest
        else first
        for first, *rest in alike.values()
    ]


def margins(body: Body, process: Process, anchors: Sequence[Contour]) -> dict[str, float]:
    """For each rule that is broken or nearly so, the logarithm of how far the body is inside it."""
    found: dict[str, float] = {}
    for finding in check(body, process, anchors, headroom=1.5):
        margin = -1.0
        if finding.measured is not None and finding.limit:
            excess = math.log(finding.measured / finding.limit + 1e-12)
            margin = 1e-9 + (
                -abs(excess) if finding.rule == "layer-thickness" else -excess if finding.rule in _MAXIMA else excess
            )
        # A corner that is drawn sharp stays so at any size.
        if finding.level == "error" or finding.measured:
            found[finding.rule] = min(margin, found.get(finding.rule, margin))
    return found


class _Inspection:
    def __init__(self, profile: Profile, process: Process, headroom: float) -> None:
        self.profile, self.process, self.headroom = profile, process, headroom
        self.rules: Rules = process.rules(profile.height)

    def fault(
        self, level: Level, rule: str, what: str, found: Sequence[tuple[float, complex]], limit: float, cure: str
    ) -> Iterator[Finding]:
        """`found` holds each measured value with its place, the worst first."""
        if found:
            (measured, place), profile = found[0], self.profile
            where = ", ".join(
                f"{axis} = {length_text(round(at, 7))}" for axis, at in zip(profile.axes, (place.real, place.imag))
            )
            more = f", and at {len(found) - 1} more place{'s' * (len(found) > 2)}" if len(found) > 1 else ""
            message = (
                f"{what} is {length_text(measured)} at "
                f"{where}{f' in cut {profile.name}' if profile.name else ''}{more}; "
                f"the limit for {self.process.name} is {length_text(limit)}. {cure}"
            )
            yield Finding(level, rule, message, tuple(place for _, place in found), profile.name, measured, limit)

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
            cramped = sorted(
                ((room, centre) for centre, room in start_holes(profile) if room < rules.start_hole * self.headroom),
                key=lambda hole: hole[0],
            )
            cure = "Enlarge that opening, or set a smaller start_hole."
            yield from self.fault("error", "start-hole", "The room for a start hole", cramped, rules.start_hole, cure)
        if not profile.through:
            message = (
                f"Cut {profile.name} goes through one wall only, "
                "and a straight wire would cut the other wall's leaf too. "
                'Mill or sinker-erode it from each side, or set crossing = "joined".'
            )
            yield Finding("error", "straight-wire", message, (self.middle,), profile.name)

    def tight_radii(self) -> list[tuple[float, complex]]:
        contours, shares = self.profile.contours, np.linspace(0, 1, 33)
        found = [(0.0, corner) for corner in inside_corners(contours) if self.profile.touches(corner)]
        for arc in (curve for contour in contours for curve in contour if isinstance(curve, Arc)):
            bends = -arc.curvature(shares)
            if bends.max() * self.rules.inside_radius * self.headroom > 1:
                found.append((1 / float(bends.max()), complex(arc.at(0.5 if arc.circular else shares[bends.argmax()]))))
        return sorted(found, key=lambda radius: radius[0])

    def wafer(self, body: Extrusion, process: Mems, anchors: Sequence[Contour]) -> Iterator[Finding]:
        least = body.depth / process.aspect_ratio
        slim = sorted(self.narrow(least, True) + self.narrow(least, False), key=lambda found: found[0])
        cure = f"That is an aspect ratio above {process.aspect_ratio:g}; widen it, or use a thinner layer."
        yield from self.fault("error", "aspect-ratio", "A feature or gap", slim, least, cure)
        if process.layer_thicknesses:
            nearest = min(process.layer_thicknesses, key=lambda layer: abs(layer - body.depth))
            if abs(nearest - body.depth) > 1e-6 * nearest:
                cure = (
                    "Make the part as deep as a layer on offer: "
                    f"{', '.join(map(length_text, process.layer_thicknesses))}."
                )
                yield from self.fault(
                    "error", "layer-thickness", "The layer", [(body.depth, self.middle)], nearest, cure
                )
        if (span := max(body.size[:2])) * self.headroom > process.die_size:
            yield from self.fault(
                "error", "die-size", "The part's span", [(span, self.middle)], process.die_size, "Make it smaller."
            )
        yield from self.bias(process)
        yield from self.release(body.outline, process, anchors)

    def bias(self, process: Mems) -> Iterator[Finding]:
        """The etch takes its bias from every feature, or else the mask takes it from every gap."""
        both = 2 * process.etch_bias
        if process.compensate_bias:
            least = both + max(process.min_gap, 1e-6)
            cure = f"Growing the mask takes {length_text(both)} from it; widen it."
            yield from self.fault("error", "mask-gap", "A gap", self.narrow(least, False), least, cure)
        elif both:
            cure = "The etch bias would leave nothing of it; thicken it, or set compensate_bias = true."
            yield from self.fault("error", "etched-away", "A feature", self.narrow(1.001 * both, True), both, cure)

    def release(self, outline: Outline, process: Mems, anchors: Sequence[Contour]) -> Iterator[Finding]:
        import shapely

        if process.undercut:
            stuck = [_widest(patch, process.undercut) for patch in unreleased(outline, anchors, process.undercut)]
            cure = "The undercut will not free it" + (
                ", and it has no room for a release hole; narrow it, widen it, or raise undercut."
                if process.release_holes
                else "; narrow it, or set release_holes = true in [process]."
            )
            stuck.sort(key=lambda found: -found[0])
            yield from self.fault(
                "error", "release", "The width of a part that should move", stuck, 2 * process.undercut, cure
            )
        held = region(anchors).intersection(outline.polygon())
        if process.min_trench:
            opening = trench(outline, anchors, process)
            held = held.difference(opening)
            if (slim := _widest(opening, 0.0))[0] < process.min_trench * 0.999:
                yield from self.fault(
                    "error",
                    "trench",
                    "The backside trench's width",
                    [slim],
                    process.min_trench,
                    "Move the anchors apart.",
                )
        needed = process.min_anchor + 2 * process.undercut
        pads = [_widest(pad, 0.0) for pad in shapely.get_parts(held) if not pad.is_empty] or [(0.0, self.middle)]
        weak = sorted((pad for pad in pads if pad[0] < needed * 0.9999 * self.headroom), key=lambda pad: pad[0])
        yield from self.fault("error", "anchor", "An anchor's width", weak, needed, "It would not hold; enlarge it.")


def _widest(patch: object, margin: float) -> tuple[float, complex]:
    """The diameter and the centre of the largest circle in a patch that is grown by `margin`."""
    import shapely

    radius = shapely.maximum_inscribed_circle(patch, 1e-4 * shapely.area(patch) ** 0.5 + 1e-3 * margin)
    return 2 * (radius.length + margin), complex(*radius.coords[0])
