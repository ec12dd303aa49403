"""What a hole does to a link that is a beam: to its stiffness, its mass and its stress."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from ..geometry.axes import Axis
from ..geometry.curves import dot
from ..geometry.outline import xy
from ..geometry.rigid import in_plane, rigid_transfer, to_local, transposed
from ..inputs.arrays import Array
from ..mechanics.beam import Moduli, rigidity
from ..mechanics.network import Cells, Member, Network
from .layout import Layout
from .pieces import Hole, Link

_SLICES = 24
# Set against finite elements, on other designs than those that measure the accuracy.
_RELIEF = 0.4  # the power of the share that the walls have, in how far the relief reaches
# Of the loss of area, what twist feels; and what bending across feels, at least and for each (d/h)².
_IN_TWIST, _ACROSS = 0.6, (0.35, 0.7)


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


def with_holes(network: Network, layout: Layout, width: float, plates: Collection[int] = ()) -> Network:
    """Softer and lighter for the holes in its beams, and with cells for the stress at each. `plates` have their own."""
    links, plain = network.members[-len(layout.links) :], bores(layout)
    flexibility, filled, rows = network.flexibility.copy(), network.cells.filled.copy(), []
    for hole in layout.holes:
        for index in (index for index in layout.links_at(complex(*hole.at))[:1] if index not in plates):
            _lighten(filled, network.cells, links[index], layout.links[index], hole)
    for bore in (bore for bore in plain if bore.link not in plates):
        _soften(flexibility, network, links[bore.link], layout.links[bore.link], bore, width)
        link, beam, centre = layout.links[bore.link], links[bore.link], complex(*bore.hole.at)
        along = link.local(centre).real
        element = int(_elements_at(np.array(along), beam, link))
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
    cells = replace(network.cells, filled=filled)
    return replace(network, flexibility=flexibility, cells=cells.joined(*map(np.array, zip(*rows))) if rows else cells)


def _lighten(filled: Array, cells: Cells, beam: Member, link: Link, hole: Hole) -> None:
    """Each cell loses the share of the hole that is level with it, but stays solid enough to collide."""
    own = np.flatnonzero(beam.owns(cells))
    middles, lengths = dot(cells.centre[own, :2] @ [1, 1j] - complex(*hole.at), link.direction), cells.size[own, 0]
    sines = np.clip((middles + np.outer([-0.5, 0.5], lengths)) / (hole.diameter / 2), -1, 1)
    areas = np.diff(np.arcsin(sines) + sines * np.sqrt(1 - sines**2), axis=0)[0] * hole.diameter**2 / 4
    filled[own] = np.maximum(filled[own] - areas / (lengths * link.thickness), np.minimum(filled[own], 0.51))


def _soften(flexibility: Array, network: Network, beam: Member, link: Link, bore: Bore, width: float) -> None:
    """Adds what the two walls give more than the whole link would, slice by slice, to the elements that they are in.

    A small hole relieves the material before and behind it, and costs as much as a gap of three times its area
    (Kirsch, 1898). So it is taken as an ellipse, which is less long where its walls are thin.
    """
    height, centre = link.thickness, link.local(complex(*bore.hole.at))
    # Another link may give it a wall where this one has none.
    room = height / 2 - min(bore.wall, height / 4)
    radius = min(bore.hole.diameter / 2, room)
    offset, longer = (
        float(np.clip(centre.imag, radius - room, room - radius)),
        1 + 2 * (1 - 2 * radius / height) ** _RELIEF,
    )
    angles = (np.arange(_SLICES) + 0.5) * math.pi / _SLICES
    x, gap = -radius * np.cos(angles), 2 * radius * np.sin(angles)
    cell = np.searchsorted(network.cells.element, beam.elements.start)
    youngs, poisson = network.cells.youngs[cell], network.cells.poisson[cell]
    moduli = Moduli(youngs, youngs / (2 + 2 * poisson), youngs / (2 + 2 * poisson), poisson)

    # For each unit of length. The net section stretches and bends about its own centroid, and each wall bends in shear.
    whole = np.array([1 / rigidity(axis, height, width, moduli) for axis in Axis]) + np.zeros((_SLICES, 1))
    felt = [1, 1, 1, _IN_TWIST, _ACROSS[0] + _ACROSS[1] * (2 * radius / height) ** 2, 0]
    net, centroid = whole * (1 + np.outer(gap / (height - gap), felt)), -offset * gap / (height - gap)
    net[:, Axis.RZ] *= height**3 / (height**3 - gap**3 - 12 * gap * offset**2 - 12 * (height - gap) * centroid**2)
    walls = sum(((height - gap) / 2 + side * offset) ** 3 for side in (-1, 1))
    net[:, Axis.Y] += 6 * x**2 * np.maximum(1 / walls - 4 / height**3, 0) / (youngs * width)

    along, steps = centre.real + longer * x, longer * gap * math.pi / (2 * _SLICES)
    elements = _elements_at(along, beam, link)
    in_its_plane = np.isin(list(Axis), [Axis.X, Axis.Y, Axis.RZ])
    for own, level in ((net * in_its_plane, centroid), (net * ~in_its_plane - whole, 0)):
        places = complex(*link.start) + (along + 1j * level) * link.direction
        arms = network.centres[elements] - np.column_stack([xy(places), 0 * x])
        to_centre = rigid_transfer(arms) @ to_local(in_plane(link.direction)).T
        np.add.at(flexibility, elements, to_centre * (own * steps[:, None])[:, None] @ transposed(to_centre))


def _elements_at(along: Array, beam: Member, link: Link) -> Array:
    stations = [link.local(complex(x, y)).real for x, y, _ in beam.stations]
    return np.asarray(beam.elements.start + np.searchsorted(stations[1:-1], along))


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
