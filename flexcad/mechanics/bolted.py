"""A network whose port is moved from its own faces onto bolts."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..geometry.axes import Axis
from ..geometry.drilling import Drilling
from ..geometry.ports import FIXED
from ..geometry.rigid import rigid_transfer, transposed
from ..inputs.arrays import Array
from .beam import Moduli
from .network import FIXED_NODE, Member, Network

# These two were set against finite elements.
_BOLT_TILT = 0.45  # on the estimate for a tilt out of the plane
_RIGID = 0.3  # of its diameter: a bolt stiffens a beam from this far before its axis
_IDLE = 1e-3  # of its flexibility, that an element keeps where it carries no load
_IN_THE_OPEN = 3  # diameters of material around a bolt that is in no beam


def pin_flexibility(diameter: float, across: float, width: float, moduli: Moduli) -> list[float]:
    """Of a plate around a rigid pin along z, from the fields that decay around one.

    With d the hole, h the material `across` it and b the plate's width, a force along the pin shifts it by
    ln(h/d) / 2πGb, and a moment in the plane turns it by 1 / πGbd² (Timoshenko and Goodier, 1970).
    """
    spread = math.log(max(across / diameter, 1.1)) / (2 * math.pi)
    shift, tilt = spread / (moduli.shear_xy * width), 12 * spread / (moduli.youngs * width**3)
    turn = 1 / (math.pi * moduli.shear_xy * width * diameter**2)
    return on_pin_axes(shift, _BOLT_TILT * (tilt + turn), turn)


def on_pin_axes(shift: float, tilt: float, turn: float) -> list[float]:
    """The flexibility on each axis of a pin along z, from its `shift` along itself. Sideways it is stiffer."""
    return [0.7 * shift, 0.7 * shift, shift, tilt, tilt, turn]


def on_bolts(network: Network, port: str, holes: Sequence[Drilling], moduli: Moduli) -> Network:
    """The bolts are springs side by side, and what lies between them and the port's old face carries nothing."""
    node = FIXED_NODE if port == FIXED else network.node_of(port)
    places = np.array([hole.at_depth(hole.drill.depth / 2) for hole in holes])
    flexibility, diameters = network.flexibility.copy(), np.array([hole.drill.diameter for hole in holes])
    across = _IN_THE_OPEN * diameters
    for member in (member for member in network.members if node in member.nodes[[0, -1]]):
        if (heights := _heights_at(network, member, places)).any():
            across = np.where(heights > 0, heights, across)
            loaded = _loaded_shares(member, node, places[heights > 0], _RIGID * diameters[heights > 0])
            flexibility[member.elements] *= np.maximum(loaded, _IDLE)[:, None, None]
    apart = np.linalg.norm(places[:, None] - places, axis=-1) + np.diag(np.full(len(places), np.inf))
    across = np.minimum(across, apart.min(axis=1))  # neighbours share the material between them
    own = [pin_flexibility(hole.drill.diameter, room, hole.drill.depth, moduli) for hole, room in zip(holes, across)]
    to_bolts = rigid_transfer(places - (centre := places.mean(axis=0)))
    stiffness = (transposed(to_bolts) @ (to_bolts / np.array(own)[..., None])).sum(axis=0)
    return _with_spring(replace(network, flexibility=flexibility), node, centre, np.linalg.inv(stiffness))


def _heights_at(network: Network, member: Member, places: Array) -> Array:
    """The member's breadth in the plane where each place is in it, and else zero."""
    cells = network.cells
    own = member.owns(cells)
    axes, size = cells.axes[own], cells.size[own]
    inside = (abs(np.einsum("cij,pcj->pci", axes, places[:, None] - cells.centre[own])) <= size / 2).all(axis=-1)
    breadths = np.where(abs(axes[:, Axis.Z, Axis.Z]) > 0.5, size[:, Axis.Y], size[:, Axis.Z])
    return np.asarray((inside * breadths).max(axis=1))


def _loaded_shares(member: Member, node: int, places: Array, reaches: Array) -> Array:
    """Of each of its elements, what is short of the first bolt's reach, on the way to `node`."""
    outward = (member.stations[-1] - member.stations[0]) * (1 if member.nodes[-1] == node else -1)
    outward /= np.linalg.norm(outward)
    stations = member.stations @ outward
    near, far = np.minimum(stations[:-1], stations[1:]), np.maximum(stations[:-1], stations[1:])
    return np.asarray(np.clip(((places @ outward - reaches).min() - near) / (far - near), 0, 1))


def _with_spring(network: Network, node: int, centre: Array, flexibility: Array) -> Network:
    """Between a port and a new node, which takes over all that was on the port."""
    body, tiny = len(network.nodes), 1e-6 * network.span

    def moved(members: Sequence[Member]) -> tuple[Member, ...]:
        return tuple(replace(each, nodes=np.where(each.nodes == node, body, each.nodes)) for each in members)

    cell = len(network.ends), centre, np.eye(3), (tiny, network.span, network.span), np.zeros(len(Axis)), 0.0
    return replace(
        network,
        nodes=np.vstack([network.nodes, network.nodes[node]]),
        ends=np.vstack([np.where(network.ends == node, body, network.ends), [node, body]]),
        centres=np.vstack([network.centres, centre]),
        chords=np.vstack([network.chords, [tiny, 0, 0]]),
        flexibility=np.concatenate([network.flexibility, flexibility[None]]),
        cells=network.cells.joined(*(np.array([each]) for each in cell)),
        members=moved(network.members),
        solids=moved(network.solids),
    )
