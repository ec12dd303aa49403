"""What an element of a network is beyond linear theory: a straight strip of rectangular section.

In its own axes x runs along it and z across its wider side, so it bends most easily about z. Its ends have moved
apart by the gap g and have turned by φ, as `corotational` measures them. Its strains ε follow from those.
"""

import numpy as np

from ..geometry.axes import Axis
from ..geometry.rigid import to_local, transposed
from ..inputs.arrays import Array, Numbers
from .network import FIXED_NODE, Network

X, Y, Z, RX, RY, RZ = Axis
ELASTIC = slice(len(Axis))  # the first six strains are those of linear theory, to first order
STRETCH = len(Axis)  # of the strip's middle surface, where that takes on a Gaussian curvature
WARPS = slice(STRETCH + 1, STRETCH + 3)  # the warping at each end, measured as the torque that would give it
STRAINS = WARPS.stop
_EDGES = 1.4  # on c: a bent strip flattens all but its edges. It gives Ashwell's (1950) solution, for b²κ/t up to 30.


def flattening(thin: Numbers, wide: Numbers, poisson: Numbers) -> Numbers:
    """c: a strip with the curvature κ curls across its width by 1/√(1 + c·κ²) of what a straight one would."""
    return _EDGES * (1 - poisson**2) * wide**4 / (60 * thin**2)


class Strips:
    """One for each element. Its energy is εᵀ·k·ε/2, where k is `stiffness`."""

    def __init__(self, network: Network) -> None:
        cells, count = network.cells, len(network.ends)
        # Each takes its section from its most flexible cell.
        softness = np.where(cells.size[:, X] > 0, cells.bending / np.maximum(cells.size[:, X], 1e-300), 0)
        order = np.lexsort((softness, cells.element))
        cell = order[np.searchsorted(cells.element[order], np.arange(count), side="right") - 1]
        (_, height, width), youngs, poisson = cells.size[cell].T, cells.youngs[cell], cells.poisson[cell]
        thin, wide = np.minimum(height, width), np.maximum(height, width)

        length = np.linalg.norm(network.chords, axis=1)
        self.length, self.thin, self.wide, self.youngs, self.poisson = length, thin, wide, youngs, poisson
        along = network.chords / length[:, None]
        across = np.cross(cells.axes[cell, np.where(height > width, Y, Z)], along)
        across /= np.linalg.norm(across, axis=1, keepdims=True)
        self.to_local = to_local(np.stack([along, across, np.cross(along, across)], axis=1))
        flexibility = np.einsum("eii->ei", self.to_local @ network.flexibility @ transposed(self.to_local))
        polar = np.where(youngs > 0, (wide**2 + thin**2) / 12, 0)
        self.second_order = _second_order(length, flexibility, polar)

        # How freely it curves sideways as it bends: near a thick neighbour, linear theory already has it held flat.
        held = (1 - softness[cell] * youngs * width * height**3 / 12) / np.maximum(poisson**2, 1e-12)
        free = np.where(height > width, 1, np.clip(1 - held, 0, 1))
        self._curving = poisson * free
        self._flattening = free * flattening(thin, wide, poisson) / length**2
        self._edge_stress = youngs * wide**2 / (12 * length**2)

        self.stiffness = np.zeros((count, STRAINS, STRAINS))
        self.stiffness[:, ELASTIC, ELASTIC] = self.to_local @ network.stiffness @ transposed(self.to_local)
        self.stiffness[:, STRETCH, STRETCH] = youngs * thin * wide**5 / (720 * length**3)
        plate = youngs / (1 - poisson**2)  # as it warps, a strip stays straight across its width
        warping = plate * (wide * thin) ** 3 / 144 * ((wide**2 - thin**2) / (wide**2 + thin**2)) ** 2
        self.links, sides = _links(network, along, warping > 0)  # each is two elements
        self.warps = np.isin(np.arange(len(network.nodes)), network.ends[self.links, sides])  # for each node
        self._link_warping(sides, flexibility[:, RX] / length, warping / length)

    def _link_warping(self, sides: Array, twist: Array, rigidity: Array) -> None:
        """Where one strip runs on into the next, their node has an unknown for the warping.

        An element's flexibility in torsion, f for each unit of length, is that under an even torque, with warping held
        at a leaf's ends. A torque T that changes from one element to the next stores f₁·f₂·(T₂ - T₁)²·D/2Δx more, by
        Vlasov's (1961) theory. That is two springs in series, from each element's torque to the node's unknown.
        """
        elements, springs = self.links, np.zeros((len(twist), 2, 1))
        springs[elements, sides, 0] = 2 * rigidity[elements] * twist[elements].prod(axis=1, keepdims=True)
        mismatch = np.repeat(self.stiffness[:, None, RX], 2, axis=1)
        mismatch[..., WARPS] = -np.eye(2)
        self.stiffness += transposed(mismatch) @ (springs * mismatch)

    def stretch(self, twist: Array, bend: Array) -> tuple[Array, Array, Array]:
        """That strain, with its first and second derivatives by those two angles.

        A thin strip that twists by τ and bends by κ takes on a Gaussian curvature, and so it must stretch. It avoids
        some of that by flattening across its width, which leaves the strain (τ² + ν·κ²)/√(1 + c·κ²). That is the ribbon
        of Audoly and Neukirch (2021), with a simpler function for its flattening.
        """
        poisson, flat = self._curving, self._flattening
        gauss, square = twist * twist + poisson * bend * bend, 1 / (1 + flat * bend * bend)
        left, rate = np.sqrt(square), -flat * square
        by_bend, mixed = 2 * poisson + gauss * rate, 2 * twist * bend * rate
        twice = by_bend + bend * bend * rate * (4 * poisson + 3 * gauss * rate)
        slope, curvature = np.array([2 * twist, bend * by_bend]), np.array([[2 + 0 * twist, mixed], [mixed, twice]])
        return gauss * left, (slope * left).T, (curvature * left).T

    def edge_stress(self, twist: Array, bend: Array) -> Array:
        """The pull along the strip's edges that its `stretch` gives."""
        gauss = twist * twist + self._curving * bend * bend
        return np.asarray(self._edge_stress * gauss / (1 + self._flattening * bend * bend))


def _links(network: Network, along: Array, able: Array) -> tuple[Array, Array]:
    """Each is (link, 2): two `able` elements that meet in line, where nothing else does; and by which ends."""
    ends = network.ends.ravel()
    meeting = np.bincount(ends, minlength=len(network.nodes))
    meeting[FIXED_NODE] = meeting[network.port_nodes] = 0
    by_node = np.argsort(ends, kind="stable")
    elements, sides = np.divmod(by_node[meeting[ends[by_node]] == 2].reshape(-1, 2), 2)
    outward = along[elements] * (1 - 2 * sides[..., None])
    linked = (outward.prod(axis=1).sum(axis=1) < 1e-9 - 1) & able[elements].all(axis=1)
    return elements[linked], sides[linked]


def _second_order(length: Array, flexibility: Array, polar: Array) -> Array:
    """(element, 6, 6, 6): G in ε = z + zᵀ·G·z/2, where z is g and then φ. After Meijaard (1996).

    Along an element c the curvature varies linearly. Its mean gives φ. Its slope bends the element into an S, whose
    mean turn is -η, with η = -β·c × g/|c|², where β is the share of the gap that is bending's and not shear's. Then

        ε_shift = g + φ × (φ × c)/12 + 0.4·η × (η × c) + η × g,    ε_turn = φ - φ × η.

    A twist also shortens the fibres off the axis (Wagner, 1929), by the polar radius squared times φ_x²/2|c|.
    """
    bending = flexibility[:, [RZ, RY]] * length[:, None] ** 2 / 12 / flexibility[:, [Y, Z]]
    shift, turn = np.eye(6)[:3], np.eye(6)[3:]  # each is a vector, as a linear function of z
    s_turn = np.zeros((len(length), 3, 6))
    s_turn[:, [Z, Y], [Y, Z]] = np.minimum(bending, 1) * [-1, 1] / length[:, None]

    def cross(first: Array, second: Array) -> Array:
        return np.cross(first[..., None], second[..., None, :], axis=-3)

    def bowed(vector: Array) -> Array:
        return cross(vector, np.cross(vector, shift[:, :1], axis=-2)) * length[:, None, None, None]

    on_shift = bowed(turn) / 12 + 0.4 * bowed(s_turn) + cross(s_turn, shift)
    on_shift[:, X, RX, RX] += polar / (2 * length)
    terms = np.concatenate([on_shift, -cross(turn, s_turn)], axis=1)
    return np.asarray(terms + transposed(terms))
