"""The stress around a hole in a link, which the link's beam knows nothing of."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..geometry.rigid import in_plane
from ..mechanics.network import Network
from .layout import Layout
from .pieces import Hole


@dataclass(frozen=True)
class Bore:
    """A hole that is no port, in the link that leaves it the thickest wall."""

    hole: Hole
    link: int
    offset: float  # from the link's centre line
    wall: float  # the thinner of the two beside it

    @property
    def share(self) -> float:
        """Of the strip that has the hole in its middle and that wall on each side."""
        return self.hole.diameter / (self.hole.diameter + 2 * self.wall)


def bores(layout: Layout) -> list[Bore]:
    held = {hole for faces in layout.faces for _, _, hole in faces}
    found = []
    for hole in (hole for hole in layout.holes if hole not in held):
        centre = complex(*hole.at)
        offsets = {index: abs(layout.links[index].local(centre).imag) for index in layout.links_at(centre)}
        room, index = max((layout.links[index].thickness / 2 - offset, index) for index, offset in offsets.items())
        found.append(Bore(hole, index, offsets[index], max(room - hole.diameter / 2, layout.wall_around(hole))))
    return found


def with_holes(network: Network, layout: Layout, width: float) -> Network:
    """With cells for the stress at each hole. They have neither mass nor flexibility."""
    links = network.members[-len(layout.links) :]
    rows = []
    for bore in bores(layout):
        link, beam, centre = layout.links[bore.link], links[bore.link], complex(*bore.hole.at)
        along = link.local(centre).real
        stations = [link.local(complex(x, y)).real for x, y, _ in beam.stations]
        element = beam.elements.start + int(np.searchsorted(stations[1:-1], along))
        pull, bend, shear = _concentration(bore, link.thickness)
        middle = complex(*link.start) + along * link.direction
        # One cell for the rim. Another for where the walls bend most, and the link's moment has half the effect;
        # the shear force there counts as a moment, through the length of the cell.
        net = pull / 2
        for length, factors in (
            (0.0, (pull, 1, net, net, pull, bend)),
            (2 * shear / bend * link.thickness**2 / 3, (pull, 1, 1, 1, 0, bend / 2)),
        ):
            size = length, link.thickness, width
            rows.append((element, (middle.real, middle.imag, 0), in_plane(link.direction), size, factors, 0.0))
    if not rows:
        return network
    return replace(network, cells=network.cells.joined(*map(np.array, zip(*rows))))


def _concentration(bore: Bore, thickness: float) -> tuple[float, float, float]:
    """On the plain link's stress from a pull and from bending; and the stress from a unit of shear for each width.

    A pull: Heywood's formula for a hole in the middle of a strip, or, if it gives less, the limit for a hole near the
    edge of a wide plate. Bending: the rim has twice the net section's stress at its level, and an off-centre hole
    also feels the pull at its own. Shear: the two walls share it by their stiffness, and each bends like a notch,
    with its peak sqrt(d·wall/3) from its thinnest place.
    """
    diameter, wall, share = bore.hole.diameter, bore.wall, bore.share
    other_wall = max(thickness - diameter - wall, wall)
    taken = diameter / (diameter + wall + other_wall)
    pull = min((2 + (1 - share) ** 3) / (1 - share), max(2 * math.sqrt(diameter / wall), 3) / (1 - taken))
    bend = max(2 * taken, 1) / (1 - taken**3) + 2 * bore.offset / thickness * pull
    force = 1 / (1 + (other_wall / wall) ** 1.5)
    return pull, bend, max(6 * force * math.sqrt(diameter * wall / 3) / (4 * wall / 3) ** 2, 6 / thickness)
