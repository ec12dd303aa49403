"""Which of a mechanism's links are no beams but plates."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ..geometry.curves import Line, cross
from .layout import Layout
from .pieces import Link, Root

_LONGEST = 4  # times its shorter side: a longer link is a beam
_ROOMY = 0.6  # of that side: the highest root that a plate's cells have room for
_DEEP = 3  # times the width of the plate: a link that is thicker may flap about its side
_OFF_CENTRE = 0.2  # of a link's thickness: a load that is further from its centre line bends it across


def plates(layout: Layout, width: float) -> list[int]:
    """The stubby links that are wide beside their flexures, and that a beam would miss something of.

    That is a bolt beside a flexure, or a flexure off the centre line. A beam that is held along its side is rigid, so
    it is also a hole in such a link, or a long way to its other side. Any link that meets a plate must be a beam, and
    stand on it squarely.
    """
    links, roots = layout.links, defaultdict[int, list[Root]](list)
    for flexure, seats in zip(layout.flexures, layout.seats):
        for index, root in zip(seats, flexure.roots()):
            roots[index].append(root)
    bolted = {index for faces in layout.faces for _, index, hole in faces if hole}
    found = {index for index in roots if index in bolted or any(_is_aside(root, links[index]) for root in roots[index])}
    for index in layout.held_along_a_side:
        drilled = any(links[index].covers(complex(*hole.at)) for hole in layout.holes)
        found |= {index} if drilled or links[index].thickness > _DEEP * width else set()
    found = {index for index in found if _has_room(links[index], roots[index])}
    met = [pair for pair in layout.junctions for pair in (pair, pair[::-1]) if pair[0] in found]
    return sorted(found - {index for index, other in met if other in found or not footing(links[other], links[index])})


def _is_aside(root: Root, link: Link) -> bool:
    return root.is_endwise(link) and abs(link.local(root.middle).imag) > _OFF_CENTRE * link.thickness


def _has_room(link: Link, roots: Sequence[Root]) -> bool:
    short, long = sorted((link.length, link.thickness))
    return long < _LONGEST * short and all(root.height < _ROOMY * short for root in roots)


def footing(link: Link, plate: Link) -> Line | None:
    """The stretch of the plate's edge that the link stands squarely on, if one of its ends is there or within."""
    for edge in plate.edges:
        # Out from the edge, and along it.
        ends = [(complex(*end) - edge.start) / edge.outward for end in (link.start, link.end)]
        near, far = sorted(ends, key=lambda end: end.real)
        low, high = np.clip([near.imag - link.thickness / 2, near.imag + link.thickness / 2], 0, edge.length)
        within = -min(plate.length, plate.thickness) < near.real < 1e-3 * link.thickness < far.real
        if within and abs(cross(link.direction, edge.outward)) < 0.01 and high - low > link.thickness / 2:
            return edge.between(low / edge.length, high / edge.length)
    return None
