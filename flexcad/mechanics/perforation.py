"""A network whose beams are full of small holes, as an etched part's are for its release."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from ..geometry.axes import Axis
from ..geometry.drilling import Hollow
from ..geometry.hole_grid import HoleGrid
from ..geometry.outline import Contour, Outline
from ..inputs.arrays import Array
from .beam import Beam
from .network import Network

# A plate with round holes in the share φ of its area keeps about (1 - φ)³ of its Young's modulus, by the differential
# scheme (Zimmerman, 1991). Square ones in line with the load take a little less, and in shear a little more.
SOFTENING = 3
# A counterbore's floor stretches as its thickness and bends as the cube of that, and a cross hole lies between the two.
HOLLOW_SOFTENING = 2
_MOST_OPEN, _MOST_GONE = 0.75, 0.99  # of a cell that is shorter than one hole: of its stiffness, and of its mass
_CHORD_ROOTS = 0.75  # of its thickness, that its roots add to a chord's span; set against finite elements


def open_shares(cells: Array, openings: Array) -> Array:
    """Of each cell's area. Both are Shapely's polygons."""
    import shapely

    cell, hole = shapely.STRtree(openings).query(cells)
    lost = np.bincount(cell, shapely.area(shapely.intersection(cells[cell], openings[hole])), len(cells))
    return np.asarray(np.minimum(lost / np.maximum(shapely.area(cells), np.finfo(float).tiny), _MOST_OPEN))


def perforated(network: Network, holes: Sequence[Contour]) -> Network:
    """Each cell loses the mass of the holes in it, and is softened and stressed as if they were spread evenly."""
    if not holes:
        return network
    import shapely

    cells, openings = network.cells, np.array([Outline(hole).polygon() for hole in holes])

    def open_share(least_length: float) -> Array:
        halves = (cells.axes * np.maximum(cells.size, [least_length, 0, 0])[..., None] / 2)[..., :2]
        along, across = halves[:, Axis.X], halves[:, Axis.Y] + halves[:, Axis.Z]  # one of those two is the depth
        corners = [
            cells.centre[:, :2] + one * along + other * across for one, other in ((1, 1), (-1, 1), (-1, -1), (1, -1))
        ]
        return open_shares(shapely.polygons(np.stack(corners, axis=1)), openings)

    # The law of softening is a plate's, so a short cell takes its share over a hole and a web.
    own, pitch = open_share(0), 2 * float(np.sqrt(np.median(shapely.area(openings))))
    return _opened(network, own, own, (1 - open_share(pitch)) ** -SOFTENING)


def hollowed_shares(plans: Array, levels: Array, hollows: Sequence[Hollow]) -> tuple[Array, Array]:
    """Of each prism: the share that bears no load, and the share of its mass that is gone. `levels` is (prism, 2)."""
    import shapely

    openings = np.array([each.plan for each in hollows], object)
    low, high, mass = np.array([(each.low, each.high, each.mass) for each in hollows]).T
    prism, hollow = shapely.STRtree(openings).query(plans)
    heights = np.minimum(levels[prism, 1], high[hollow]) - np.maximum(levels[prism, 0], low[hollow])
    lost = shapely.area(shapely.intersection(plans[prism], openings[hollow])) * np.maximum(heights, 0)
    volumes = np.maximum(shapely.area(plans) * np.ptp(levels, axis=1), np.finfo(float).tiny)
    unloaded, gone = (np.bincount(prism, each, len(plans)) / volumes for each in (lost, lost * mass[hollow]))
    return np.minimum(unloaded, _MOST_OPEN), np.minimum(gone, _MOST_GONE)


def prisms_around(corners: Array) -> tuple[Array, Array]:
    """For `hollowed_shares`, from (solid, corner, axis)."""
    import shapely

    heights = corners[..., Axis.Z]
    return shapely.convex_hull(shapely.multipoints(corners[..., :2])), np.c_[heights.min(axis=1), heights.max(axis=1)]


def hollowed(network: Network, hollows: Sequence[Hollow]) -> Network:
    """As `perforated`, for drilled holes, which may stop short or lie in the plane."""
    if not hollows:
        return network
    cells, signs = network.cells, np.array(list(product((-0.5, 0.5), repeat=3)))
    corners = cells.centre[:, None] + signs @ (cells.axes * cells.size[..., None])
    open_share, gone = hollowed_shares(*prisms_around(corners), hollows)
    return _opened(network, open_share, gone, (1 - open_share) ** -HOLLOW_SOFTENING)


def _opened(network: Network, open_share: Array, gone: Array, softening: Array) -> Network:
    cells = network.cells
    bending = cells.bending * softening
    before, after = (np.bincount(cells.element, each, len(network.ends)) for each in (cells.bending, bending))
    softer = np.divide(after, before, out=np.ones_like(after), where=before > 0)
    stress = cells.concentration / (1 - np.sqrt(open_share))[:, None]  # in the webs between them
    cells = replace(cells, filled=cells.filled * (1 - gone), bending=bending, concentration=stress)
    return replace(network, cells=cells, flexibility=network.flexibility * softer[:, None, None])


def ladder(beam: Beam, holes: HoleGrid) -> Beam:
    """A bar along y, that has edges at the sides of these holes. Beside a hole it has only its net section.

    Shear there also sways each of its n chords, c thick, by s³/nEbc³, as in a Vierendeel girder.
    """
    if not holes.open_share or not beam.moduli:
        return beam
    side, height, chords = holes.side, holes.size.real, holes.columns + 1
    is_open = abs((beam.edges[1:] + beam.edges[:-1])[:, None] / 2 - holes.centres.imag).min(axis=1) < side / 2
    area = 1 - holes.columns * side / height
    inertia = 1 - (1 - area) * (12 * np.mean(holes.centres.real**2) + side**2) / height**2
    flexibility = beam.flexibility / np.where(is_open, np.c_[[area, area, area, area**2, area, inertia]], 1)
    sway = (side / (area * height / chords) + _CHORD_ROOTS) ** 3 / (chords * beam.moduli.youngs * beam.width)
    flexibility[Axis.Y] += is_open * np.diff(beam.edges) / side * sway
    filled = np.where(is_open, area, 1)
    return replace(beam, flexibility=flexibility, filled=filled, concentration=1 / filled)
