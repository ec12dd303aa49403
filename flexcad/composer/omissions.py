"""What the beams of a mechanism leave out, as findings wherever that could change the answer."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from ..inputs.arrays import Array
from ..inputs.findings import Finding
from ..inputs.units import length_text
from ..mechanics.network import Network
from .holes import Bore, bores
from .layout import Layout
from .pieces import crossing
from .plates import plates

_CURE = "Rely on the finite elements."


def omissions(
    layout: Layout, width: float, network: Network, carried: Sequence[Array], bonded: Sequence[int]
) -> Iterator[Finding]:
    """`carried` has the elements' forces under each load that matters. The `bonded` links lie on a wafer."""
    links = [member.elements for member in network.members[-len(layout.links) :]]
    stress, energy = np.zeros((2, len(links)))  # each link's, as a share of the part's peak and of its total
    for forces in filter(np.any, carried):
        stresses, energies = network.stresses(forces), network.energies(forces)
        stress = np.maximum(stress, [stresses[link].max() / stresses.max() for link in links])
        energy = np.maximum(energy, [energies[link].sum() / energies.sum() for link in links])
    beams = set(range(len(links))) - set(plates(layout, width))
    yield from _holes(layout, beams)
    yield from _stubby_links(layout, beams - set(bonded), energy)
    if (share := energy[list(bonded)].sum()) > 0.5:
        message = (
            f"The anchor {layout.links[bonded[0]].name!r} would give {min(share, 1):.0%} of the compliance if it were "
            "free, but on the wafer it is bonded. Draw what should bend as a flexure."
        )
        yield Finding("warning", "bonded-link", message)
    stress[list(bonded)] = 0
    if stress.max() > 0.5:
        message = (
            f"Link {layout.links[stress.argmax()].name!r} has {stress.max():.0%} of the peak stress. The analytic "
            f"engine leaves out links' corners and is rough at holes, so the real stress may be twice that. {_CURE}"
        )
        yield Finding("warning", "link-stress", message)


def _holes(layout: Layout, beams: set[int]) -> Iterator[Finding]:
    """Those that take nearly all of their link's section, a quarter of its area, or part of a flexure's seat.

    A plate's cells miss a row of holes, and a beam that is held along its side feels none.
    """
    plain, taken = bores(layout), defaultdict[int, float](float)
    for bore in plain:
        link = layout.links[bore.link]
        taken[bore.link] += math.pi * bore.hole.diameter**2 / 4 / (link.length * link.thickness)
    seats = np.array([(middle, height) for flexure in layout.flexures for middle, _, height in flexure.roots()])
    middles, heights = seats.reshape(-1, 2).T

    def is_large(bore: Bore) -> bool:
        if bore.share > 0.85 or taken[bore.link] > 0.25:
            return True
        if (abs(middles - complex(*bore.hole.at)) < bore.hole.diameter + heights.real / 2).any():
            return True
        if bore.link in beams:
            return bore.link in layout.held_along_a_side and bore.share > 0.3
        return _row(bore, plain, layout) > 0.6

    large = sorted(filter(is_large, plain), key=lambda bore: -bore.share)
    if large:
        (x, y), more = large[0].hole.at, f", and {len(large) - 1} more" * (len(large) > 1)
        message = (
            f"The analytic engine is rough at the hole at x = {length_text(x)}, y = {length_text(y)} "
            f"in link {layout.links[large[0].link].name!r}{more}. {_CURE}"
        )
        yield Finding("warning", "hole", message, tuple(complex(*bore.hole.at) for bore in large))


def _row(bore: Bore, plain: Sequence[Bore], layout: Layout) -> float:
    """The share of its link's section, along or across, that it takes with the holes in line with it."""
    link, others = layout.links[bore.link], [other.hole for other in plain if other.link == bore.link]
    places = np.array([link.local(complex(*hole.at)) for hole in others]) - link.local(complex(*bore.hole.at))
    sizes = np.array([hole.diameter for hole in others])
    return float(
        max(sizes @ (abs(places.imag) < sizes) / link.length, sizes @ (abs(places.real) < sizes) / link.thickness)
    )


def _stubby_links(layout: Layout, beams: set[int], energy: Array) -> Iterator[Finding]:
    """Links that are neither beams nor plates: short ones, and those that lie along each other and so bend as one."""
    links = layout.links
    rough = {index for index, link in enumerate(links) if link.length < 1.5 * link.thickness}
    for pair in layout.junctions:
        one, other = (links[index] for index in pair)
        low, high = one.alongside(other)
        if crossing(one, other) is None and high - low > min(one.thickness, other.thickness):
            rough |= set(pair)
    rough &= beams
    if (share := min(energy[sorted(rough)].sum(), 1)) > 0.1:
        message = (
            f"Links that are stubby or lie side by side, such as {links[max(rough, key=energy.item)].name!r}, give "
            f"{share:.0%} of the compliance, and the analytic engine models them roughly. {_CURE}"
        )
        yield Finding("warning", "stubby-link", message)
