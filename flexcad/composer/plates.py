"""Which of a mechanism's links are no beams but plates."""

import numpy as np

from ..geometry.curves import Line, cross
from .layout import Layout
from .pieces import Link

_LONGEST = 4  # times its shorter side: a longer link is a beam
_ROOMY = 0.6  # of that side: the highest root that a plate's cells have room for
_OFF_CENTRE = 0.2  # of a link's thickness: a load that is further from its centre line bends it across


def plates(layout: Layout) -> list[int]:
    """The stubby links that are bolted, or have a flexure off their centre line, and are wide beside their flexures.

    Any link that meets one must be a beam, and stand on it squarely.
    """
    links, found = layout.links, set()
    bolted = {index for faces in layout.faces for _, index, hole in faces if hole}
    for flexure, seats in zip(layout.flexures, layout.seats):
        for index, root in zip(seats, flexure.roots()):
            link = links[index]
            short, long = sorted((link.length, link.thickness))
            aside = root.is_endwise(link) and abs(link.local(root.middle).imag) > _OFF_CENTRE * link.thickness
            if (aside or index in bolted) and long < _LONGEST * short and root.height < _ROOMY * short:
                found.add(index)
    met = [pair for pair in layout.junctions for pair in (pair, pair[::-1]) if pair[0] in found]
    return sorted(found - {index for index, other in met if other in found or not footing(links[other], links[index])})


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
