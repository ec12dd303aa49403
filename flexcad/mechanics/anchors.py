"""A network whose anchors are bonded to a wafer by their undersides.

A load that enters an anchor passes down to the wafer within about the layer's depth. So the anchor's own beams fade
out over that length, and the block beneath each root shears and rocks as a short post.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from ..geometry.anchorage import Anchorage
from ..geometry.axes import Axis
from ..geometry.overlay import polygons
from ..geometry.rigid import rigid_transfer, to_local, transposed
from ..inputs.arrays import Array
from .beam import Moduli, rigidity
from .network import FIXED_NODE, Member, Network

# These were set against finite elements. The first three are in depths.
_FADE = 0.4  # over which a beam in an anchor loses all but 1/e of its flexibility
_POST = 1.2  # from a root, within which the anchor carries its load
_FLARE, _FLARED = 0.1, 0.55  # a post widens over so much of its undercut rim, and counts this share of that
_STILL = 4  # fades from every root, where a node is held
_LEAST = 1e-3  # of its flexibility, that a cell keeps
_SAMPLES = (np.arange(12) + 0.5) / 12 - 0.5  # along a cell


def anchored(network: Network, anchorage: Anchorage, moduli: Moduli) -> Network:
    if not anchorage.roots:
        return network
    network = _faded(network, anchorage, moduli)
    network = replace(network, flexibility=network.flexibility + post_flexibility(network, anchorage, moduli))
    return _held(network, anchorage)


def post_flexibility(network: Network, anchorage: Anchorage, moduli: Moduli) -> Array:
    """(element, 6, 6): what the anchor adds to each element that enters it."""
    import shapely

    places = shapely.points(_stations(network)[..., :2])
    roots = shapely.distance(places[..., None], anchorage.roots)
    within = _is_held(anchorage, places) & (roots.min(axis=-1) > 10 * anchorage.sliver)
    flexibility, posts = np.zeros_like(network.flexibility), dict[int, tuple[Array, Array]]()
    for element in np.flatnonzero(within[:, 0] != within[:, 1]):
        chord = shapely.LineString(shapely.get_coordinates(places[element]))
        if (root := int(shapely.distance(chord, anchorage.roots).argmin())) not in posts:
            posts[root] = _post(anchorage, anchorage.roots[root], moduli)
        centre, own = posts[root]
        moved = rigid_transfer(network.centres[element] - centre)
        flexibility[element] = moved @ own @ moved.T
    return flexibility


def _post(anchorage: Anchorage, root: Any, moduli: Moduli) -> tuple[Array, Array]:
    """Its centre, and its flexibility there: of a cantilever h high, under loads that are spread up its height.

    A force along it, a shear or a moment then moves it a third as far, on average, as one on its tip would, and a
    force across it bends it by h³/20EI. That a force across it also tilts it is left out.
    """
    depth = anchorage.body.depth
    reach = anchorage.bonded.distance(root) + _POST * depth
    post = anchorage.bonded.buffer(_FLARED * min(anchorage.undercut, _FLARE * depth), join_style="mitre")
    patches = polygons(post.intersection(root.buffer(reach)))
    area, centre, second = _moments(min(patches, key=root.distance))
    bending = np.linalg.inv(second) / moduli.youngs
    flexibility = np.zeros((len(Axis), len(Axis)))
    flexibility[:2, :2] = depth / (3 * moduli.shear_xz * area) * np.eye(2) + depth**3 / 20 * bending
    flexibility[Axis.Z, Axis.Z] = depth / (3 * moduli.youngs * area)
    flexibility[Axis.RX : Axis.RZ, Axis.RX : Axis.RZ] = depth / 3 * bending[::-1, ::-1] * [[1, -1], [-1, 1]]
    flexibility[Axis.RZ, Axis.RZ] = depth / (3 * moduli.shear_xz * second.trace())
    return np.append(centre, 0), flexibility


def _moments(patch: Any) -> tuple[float, Array, Array]:
    """Its area, its centroid, and ∫ r·rᵀ about that."""
    import shapely

    centre, second = np.array(patch.centroid.coords[0]), np.zeros((2, 2))
    for ring in shapely.get_rings(shapely.orient_polygons(patch)):
        points = shapely.get_coordinates(ring) - centre
        start, end = points[:-1], points[1:]
        doubled = start[:, 0] * end[:, 1] - start[:, 1] * end[:, 0]
        second += sum(np.einsum("e,ei,ej->ij", doubled, each, each) for each in (start, end, start + end)) / 24
    return patch.area, centre, second


def _faded(network: Network, anchorage: Anchorage, moduli: Moduli) -> Network:
    """An element's flexibility F becomes S·F·Sᵀ, where S does to it what fading does to a plain beam of its cells."""
    cells = network.cells
    steps = (cells.size[:, :1] * cells.axes[:, Axis.X])[:, None] * _SAMPLES[:, None]
    points = cells.centre[:, None] + steps
    left = np.maximum(np.exp(-_fades(anchorage, points)), _LEAST)
    own = np.flatnonzero(np.isin(cells.element, cells.element[left.min(axis=1) < 1]))
    elements, owner = np.unique(cells.element[own], return_inverse=True)

    # Where load spreads into a seat, only as much of it works as would bend so.
    length, height, width = cells.size[own].T
    with np.errstate(all="ignore"):
        working = np.cbrt(12 * length / (cells.youngs[own] * width * cells.bending[own]))
    height = np.where(np.isfinite(working) & (working > 0), np.minimum(working, height), height)
    plain = np.stack([length / np.maximum(rigidity(axis, height, width, moduli), 1e-300) for axis in Axis], axis=-1)
    jacobian = rigid_transfer(network.centres[cells.element[own], None] - points[own])
    jacobian = jacobian @ transposed(to_local(cells.axes[own]))[:, None]
    each = jacobian * plain[:, None, None] @ transposed(jacobian)
    before, after = np.zeros((2, len(elements), len(Axis), len(Axis)))
    np.add.at(before, owner, each.sum(axis=1))
    np.add.at(after, owner, (each * left[own, :, None, None]).sum(axis=1))
    scaling = np.linalg.cholesky(after) @ np.linalg.inv(np.linalg.cholesky(before))

    flexibility, kept = network.flexibility.copy(), left.mean(axis=1)
    flexibility[elements] = scaling @ flexibility[elements] @ transposed(scaling)
    cells = replace(cells, concentration=cells.concentration * np.sqrt(kept)[:, None])
    return replace(network, flexibility=flexibility, cells=cells)


def _fades(anchorage: Anchorage, points: Array) -> Array:
    """How many of them each point is into a bonded anchor, from the nearest root. Zero outside."""
    import shapely

    places, fades = shapely.points(points[..., :2]), np.zeros(points.shape[:-1])
    inside = _is_held(anchorage, places)
    undercut = shapely.distance(anchorage.bonded, anchorage.roots)
    beyond = (shapely.distance(places[inside][:, None], anchorage.roots) - undercut).min(axis=1)
    fades[inside] = np.maximum(beyond, 0) / (_FADE * anchorage.body.depth)
    return fades


def _is_held(anchorage: Anchorage, places: Array) -> Array:
    import shapely

    shapely.prepare(anchorage.held)
    return np.asarray(shapely.dwithin(anchorage.held, places, 10 * anchorage.sliver))


def _stations(network: Network) -> Array:
    """(element, end, 3)."""
    return np.asarray(network.centres[:, None] + network.chords[:, None] * [[-0.5], [0.5]])


def _held(network: Network, anchorage: Anchorage) -> Network:
    """With the nodes that lie deep in an anchor made one with the fixed port; in a small anchor, its deepest."""
    import shapely

    stations = _stations(network)
    fades, places = _fades(anchorage, stations), shapely.points(stations[..., :2])
    still = np.zeros(len(network.nodes), bool)
    still[network.ends[fades > _STILL]] = True
    for pad in polygons(anchorage.held):
        own = shapely.dwithin(pad, places, 10 * anchorage.sliver)
        if own.any() and FIXED_NODE not in network.ends[own]:
            still[network.ends[own][fades[own].argmax()]] = True
    still[FIXED_NODE] = still[network.port_nodes] = False
    number = np.where(still, FIXED_NODE, np.cumsum(~still) - 1)

    def moved(members: Iterable[Member]) -> Any:
        return tuple(replace(member, nodes=number[member.nodes]) for member in members)

    return replace(
        network,
        nodes=network.nodes[~still],
        ends=number[network.ends],
        members=moved(network.members),
        solids=moved(network.solids),
        hinges={name: replace(hinge, halves=moved(hinge.halves)) for name, hinge in network.hinges.items()},
    )
