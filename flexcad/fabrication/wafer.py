"""The further rules of an etched part: its layer, its release and its masks."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ..geometry.bodies import Extrusion
from ..geometry.outline import Contour, Outline, line_strings, points_of
from ..geometry.overlay import common, without
from ..inputs.findings import Finding
from ..inputs.units import IN_MILLIMETRES, length_text
from .inspection import Inspection
from .masks import DEVICE, Mask, extent, masks, moving_part
from .pads import largest_pad, pad_on, pad_sites
from .processes import Mems
from .release import region, unreleased
from .trench import patches, wide_parts


class WaferInspection(Inspection):
    def wafer(self, body: Extrusion, process: Mems, anchors: Sequence[Contour]) -> Iterator[Finding]:
        least = body.depth / process.aspect_ratio
        slim = sorted(self.narrow(least, True) + self.narrow(least, False), key=lambda found: found[0])
        cure = f"That is an aspect ratio above {process.aspect_ratio:g}; widen it, or use a thinner layer."
        if body.depth > 1:
            cure = f"The layer is {length_text(body.depth)} thick, which is more than a wafer. {IN_MILLIMETRES}."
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
        if (span := max(body.span)) * self.headroom > process.die_size:
            cure = "Make it smaller."
            if span > 3 * process.die_size:
                cure = f"That is far larger than a die. {IN_MILLIMETRES}."
            yield from self.fault("error", "die-size", "The part's span", [(span, self.middle)], process.die_size, cure)
        yield from self.bias(process)
        yield from self.release(body.outline, process, anchors)
        if span < 3 * process.die_size:
            yield from self.masks(body.outline, process, anchors)
            yield from self.pads(body.outline, process, anchors)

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
        if process.undercut:
            stuck = [_widest(patch, process.undercut) for patch in unreleased(outline, anchors, process.undercut)]
            stuck.sort(key=lambda found: -found[0])
            cure = "The undercut will not free it; narrow it, or set release_holes = true in [process]."
            if stuck and process.release_holes:
                cure = _without_room(stuck[0][0], self.profile.height, process)
            yield from self.fault(
                "error", "release", "The width of a part that should move", stuck, 2 * process.undercut, cure
            )
        held = common(region(anchors), outline.polygon())
        needed = process.min_anchor + 2 * process.undercut
        pads = [_widest(pad, 0.0) for pad in patches(held)] or [(0.0, self.middle)]
        weak = sorted((pad for pad in pads if pad[0] < needed * 0.9999 * self.headroom), key=lambda pad: pad[0])
        cure = "It would not hold; enlarge it." if anchors else "Give the fixed port a box on each anchor."
        yield from self.fault("error", "anchor", "An anchor's width", weak, needed, cure)

    def masks(self, outline: Outline, process: Mems, anchors: Sequence[Contour]) -> Iterator[Finding]:
        """Measures the regions that go into the GDS file, and not what they were meant to be."""
        layers = masks(outline, anchors, process)
        drawn = {mask.name: mask.region for mask in layers}
        if process.die_outline and max(Extrusion(outline, 0.0).span) * self.headroom <= process.die_size:
            yield from self.die(layers, process)
        growth = 2 * process.etch_bias * process.compensate_bias
        for what, least, drawn_least in (
            ("gap", process.min_gap, process.min_gap + growth),
            ("feature", process.min_feature, process.min_feature),
        ):
            if not self.narrow(drawn_least, what == "feature"):  # parallel edges have a rule of their own
                found = _pinches(drawn[DEVICE], least, what == "feature")
                if what == "gap" and len(drawn[DEVICE].interiors) > len(outline.holes):  # growing has closed one
                    found = [(0.0, self.middle)]
                cure = "Widen it."
                if what == "feature" and process.release_holes and not process.aligned_holes:
                    cure = "Widen it; if it is at a release hole's corner, set aligned_holes = true in [process]."
                yield from self.fault("error", f"mask-{what}", f"A {what} in the mask", found, least, cure)
        if "trench" in drawn:
            yield from self.trench(drawn["trench"], outline, process.min_trench, anchors)

    def die(self, layers: Sequence[Mask], process: Mems) -> Iterator[Finding]:
        low, high = extent(layers)
        span = max((high - low).real, (high - low).imag) + 2 * process.die_margin
        if span * self.headroom > process.die_size:
            what = "The masks' span, with die_margin on each side,"
            cure = f"Raise die_size to {length_text(math.ceil(span * 100) / 100)}, or make the part smaller."
            yield from self.fault("error", "die-size", what, [(span, self.middle)], process.die_size, cure)

    def pads(self, outline: Outline, process: Mems, anchors: Sequence[Contour]) -> Iterator[Finding]:
        sites = [site for site in pad_sites(outline, anchors, process) if not pad_on(site, process, self.headroom)]
        cramped = [(largest_pad(site, process), _widest(site, 0.0)[1]) for site in sites]
        if cramped := sorted(cramped, key=lambda found: found[0]):
            room = cramped[0][0]
            smaller = f", or lower pad_size to {length_text(room)}" * (room >= max(process.min_pad, 1e-4))
            cure = f"It has no pad; widen the anchor by {length_text(process.pad_size - room)}{smaller}."
            yield from self.fault("error", "pad", "An anchor's room for a pad", cramped, process.pad_size, cure)

    def trench(self, opening: Any, outline: Outline, least: float, anchors: Sequence[Contour]) -> Iterator[Finding]:
        import shapely

        held = region(anchors)
        moving = moving_part(outline.polygon(), held)
        narrow = patches(without(opening, wide_parts(opening, least)))
        slim = [_widest(part, 0.0) for part in narrow if patches(common(part, moving))]
        slim.sort(key=lambda found: found[0])
        yield from self.fault("error", "trench", "The backside trench's width", slim, least, "Move the anchors apart.")
        islands = [shapely.Polygon(ring) for part in patches(opening) for ring in part.interiors]
        faults = {
            "The trench does not reach under {}, which would stay bonded. Move the anchors clear of it.": patches(
                without(moving, opening)
            ),
            "What moves blocks each straight way from the anchor at {} to the die, so the trench leaves it on an "
            "island that would fall out. Open a way from one of its sides, or choose a process with a release etch.": [
                pad for pad in patches(held) if any(island.contains(pad.representative_point()) for island in islands)
            ],
        }
        for message, found in faults.items():
            if places := tuple(_widest(part, 0.0)[1] for part in found):
                yield Finding("error", "trench", message.format(self.where(places[0])), places)


def _without_room(width: float, depth: float, process: Mems) -> str:
    """The cure for what is still stuck with release holes."""
    hole, web = process.least_opening(depth), process.least_web(depth)
    enough = min(width / 2, web + hole / 2**0.5)  # with the second, a hole fits wherever oxide is left
    widen = f"widen it to {length_text(_up(hole + 2 * web + 0.05e-3))}, " * (width < hole + 2 * web + 0.05e-3)
    return (
        f"The undercut will not free it, and it has no room for a release hole, which takes {length_text(hole)} "
        f"with {length_text(web)} on each side. Narrow it to the limit, {widen}or raise undercut to "
        f"{length_text(_up(1.02 * enough))}."
    )


def _up(length: float) -> float:
    """To a tenth of a micrometre."""
    return math.ceil(length * 1e4) / 1e4


def _pinches(mask: Any, least: float, material: bool) -> list[tuple[float, complex]]:
    """Where two stretches of a mask's edge, parallel or not, are closest if that is within `least`."""
    import shapely

    rings = [points_of(ring) for ring in shapely.get_rings(mask)]
    starts, ends = (np.concatenate([ring[side] for ring in rings]) for side in (np.s_[:-1], np.s_[1:]))
    ring_of = np.repeat(np.arange(len(rings)), [len(ring) - 1 for ring in rings])
    shapely.prepare(mask)
    edges, lengths = line_strings(starts, ends), abs(ends - starts)
    first, second = shapely.STRtree(edges).query(edges, "dwithin", distance=0.999 * least)
    first, second = first[first < second], second[first < second]
    near, far = points_of(shapely.shortest_line(edges[first], edges[second])).reshape(-1, 2).T
    # The two sides of a corner are close too, but then so is the way from one to the other along the edge.
    along = np.cumsum(lengths) - lengths
    between = along[second] + abs(far - starts[second]) - along[first] - abs(near - starts[first])
    between = np.minimum(between, np.bincount(ring_of, lengths)[ring_of[first]] - between)
    gaps, places = abs(far - near), (near + far) / 2
    apart = (ring_of[first] != ring_of[second]) | (between > 10 * least)
    found = np.flatnonzero(apart & (shapely.contains_xy(mask, places.real, places.imag) == material))
    return [(float(gaps[index]), complex(places[index])) for index in found[np.argsort(gaps[found])][:1]]


def _widest(patch: object, margin: float) -> tuple[float, complex]:
    """The diameter and the centre of the largest circle in a patch that is grown by `margin`."""
    import shapely

    radius = shapely.maximum_inscribed_circle(patch, 1e-4 * shapely.area(patch) ** 0.5 + 1e-3 * margin)
    return 2 * (radius.length + margin), complex(*radius.coords[0])
