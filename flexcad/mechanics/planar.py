"""A network at large deflection in one plane, by corotational elements, after Crisfield (1991).

Each element keeps its linear stiffness, 3-D corrections included, in a frame that turns with the mean of its
two nodes. Motion out of the plane stays linear, so small loads give the linear network's results. A vector in the
plane is a complex number, and exp(iθ) turns it.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from ..geometry.axes import Axis, Point3D
from ..geometry.curves import dot
from ..geometry.ports import Freedom
from ..geometry.rigid import rigid_transfer, transposed
from ..inputs.arrays import Array
from .assembly import Assembly
from .network import FIXED_NODE, Network

# A node's unknowns, and an element's deformations, start with these three.
_X, _Y, _ANGLE = _PLANAR = range(3)
# An element's relative motions: its second node's shift from its first, their mean angle, and the angle between them.
_SHIFT_X, _SHIFT_Y, _MEAN, _BEND = range(4)
# Those four, from the x, y and angle of the first node and of the second.
_RELATIVE = np.array([[-1, 0, 0, 1, 0, 0], [0, -1, 0, 0, 1, 0], [0, 0, 0.5, 0, 0, 0.5], [0, 0, -1, 0, 0, 1]])


def in_xy(vectors: Array) -> Array:
    """x + iy, of points or motions along the last axis."""
    return np.asarray(vectors[..., Axis.X] + 1j * vectors[..., Axis.Y])


def moved_point(motion: Array, arm: Array) -> Array:
    """How far a point at `arm` = r from a node moves in xy, at any angle: u + r·(exp(iθ) - 1)."""
    return np.asarray(in_xy(motion) + arm * np.expm1(1j * motion[..., Axis.RZ]))


@dataclass(frozen=True)
class Deformation:
    """The elements' deformations e in one pose, and their derivatives."""

    value: Array  # (element, unknown)
    slope: Array  # (element, unknown, 2 · unknown): B = ∂e/∂u
    curvature: Array  # (element, 4, 4): the second derivatives of e_x + i·e_y by the relative motions


class Plane:
    """The plane normal to the axis `normal`. A port's motion is measured at its point in `at`, or else its origin.

    `axes` says what each of a node's unknowns is. A network that lies in the plane needs only the first three.
    """

    def __init__(self, network: Network, normal: Axis, at: Mapping[str, Point3D]) -> None:
        self.network = network
        self.nodes = network.nodes.copy()
        for port, point in at.items():
            self.nodes[network.node_of(port)] = point
        flat = not network.centres[:, normal].any() and not self.nodes[FIXED_NODE + 1 :, normal].any()
        self.axes = [*normal.in_plane, *(() if flat else normal.out_of_plane)]
        self._columns = columns = np.array(self.axes)
        self.stiffness = network.stiffness[:, columns[:, None], columns]

        right, up = normal.across
        arms = network.centres[:, None] - self.nodes[network.ends]
        self._arms = arms[..., right] + 1j * arms[..., up]
        self._bow = (network.chords[:, right] + 1j * network.chords[:, up]) / 12
        self._relative = np.zeros((4, 2 * len(self.axes)))
        self._relative[:, [*_PLANAR, *(len(self.axes) + unknown for unknown in _PLANAR)]] = _RELATIVE

        # The deformations that stay linear: all that leave the plane, and the angle between the nodes.
        to_centre = rigid_transfer(arms)[..., columns[:, None], columns]
        to_centre[..., : len(_PLANAR), : len(_PLANAR)] = 0
        self._linear = np.concatenate([-to_centre[:, 0], to_centre[:, 1]], axis=-1)
        self._linear[:, _ANGLE] += self._relative[_BEND]

    def unknown(self, freedom: Freedom) -> tuple[int, int]:
        """Its node, and which of that node's unknowns it is."""
        return self.network.node_of(freedom.port), self.axes.index(freedom.axis)

    def assembly(self, held: Iterable[Freedom], more: Array) -> Assembly:
        """Of the network's elements, and then of those with the ends `more`."""
        ends = np.concatenate([self.network.ends, more])
        return Assembly(ends, len(self.nodes), len(self.axes), [self.unknown(each) for each in held])

    def deformation(self, motion: Array) -> Deformation:
        """From `motion`, which is (element, 2 · unknown).

        Rigid arms a₁ and a₂ reach from the nodes to the element's centre. With the nodes' relative shift d, mean
        angle θ and relative angle φ, the gap between the arms' tips, in the frame that has turned by θ, is

            e = exp(-iθ)·(a₁ - a₂ + d) + exp(iφ/2)·a₂ - exp(-iφ/2)·a₁ - c·φ²/12.

        The last term is the bow. Bent into an arc, an element c spans that much more than its two straight arms do.
        """
        x, y, mean, bend = self._relative @ motion.T
        first, second = self._arms.T
        # Each exponential is kept less one, so that small motions stay exact.
        unturn, half = np.expm1(-1j * mean), np.expm1(0.5j * bend)
        chord = first - second + x + 1j * y
        gap = x + 1j * y + unturn * chord + half * second - half.conj() * first - self._bow * bend**2

        frame, first_arm, second_arm = 1 + unturn, (1 + half.conj()) * first, (1 + half) * second
        by_bend = 0.5j * (second_arm + first_arm) - 2 * self._bow * bend
        by_node = np.array([frame, 1j * frame, -1j * frame * chord, by_bend]).T @ self._relative
        curvature = np.zeros((len(x), 4, 4), complex)
        curvature[:, _SHIFT_X, _MEAN] = curvature[:, _MEAN, _SHIFT_X] = -1j * frame
        curvature[:, _SHIFT_Y, _MEAN] = curvature[:, _MEAN, _SHIFT_Y] = frame
        curvature[:, _MEAN, _MEAN] = -frame * chord
        curvature[:, _BEND, _BEND] = (first_arm - second_arm) / 4 - 2 * self._bow

        value, slope = (self._linear @ motion[..., None])[..., 0], self._linear.copy()
        value[:, _X] += gap.real
        value[:, _Y] += gap.imag
        slope[:, _X] += by_node.real
        slope[:, _Y] += by_node.imag
        return Deformation(value, slope, curvature)

    def elastic_stiffness(self, deformation: Deformation) -> Array:
        """k_E = Bᵀ·k·B, for each element."""
        return np.asarray(transposed(deformation.slope) @ self.stiffness @ deformation.slope)

    def geometric_stiffness(self, deformation: Deformation, forces: Array) -> Array:
        """k_G = q·∂²e/∂u², for each element that carries the forces q."""
        weighted = dot((forces[:, _X] + 1j * forces[:, _Y])[:, None, None], deformation.curvature)
        return np.asarray(self._relative.T @ weighted @ self._relative)

    def spatial(self, rows: Array) -> Array:
        """Rows of unknowns, or of element forces, as x, y, z, rx, ry, rz."""
        full = np.zeros((len(rows), len(Axis)))
        full[:, self._columns] = rows
        return full
