"""A network at large deflection in one plane.

Each element keeps its linear stiffness, 3-D corrections included, in a frame that turns with the mean of its
two nodes. Motion out of the plane stays linear, so small loads give the linear network's results.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Numbers
from ..geometry.curves import dot
from ..rigid import IN_PLANE, OUT_OF_PLANE, carry, transposed
from .assembly import Assembly
from .network import Network

# From the motion (x, y, angle) of two nodes to their relative shift, mean angle and relative angle.
_RELATIVE = np.array([[-1, 0, 0, 1, 0, 0], [0, -1, 0, 0, 1, 0], [0, 0, 0.5, 0, 0, 0.5], [0, 0, -1, 0, 0, 1]])


@dataclass(frozen=True)
class Strain:
    """The elements' deformations in one pose, and their derivatives."""

    value: Array  # (element, unknown)
    slope: Array  # (element, unknown, 2 · unknown)
    curvature: Array  # (element, 4, 4): of the in-plane shift, as a complex number, by the relative motions


class Plane:
    """The plane normal to the axis `normal`. The first port's motion is measured at the point `at`.

    `motions` says which of x, y, z, rx, ry, rz each of a node's unknowns is; the in-plane three come first.
    """

    def __init__(self, network: Network, normal: int = 2, at: Numbers = None) -> None:
        self.network = network
        frame = (np.arange(3) + normal + 1) % 3
        self.nodes = network.nodes.copy()
        if at is not None:
            self.nodes[1] = at
        flat = not network.centres[:, normal].any() and not self.nodes[1:, normal].any()
        self.motions: list[int] = np.append(frame, frame + 3)[IN_PLANE + ([] if flat else OUT_OF_PLANE)].tolist()
        self.per_node = count = len(self.motions)
        self.stiffness = network.stiffness[:, self.motions][:, :, self.motions]

        arms = network.centres[:, None] - self.nodes[network.ends]
        self._arms = arms[..., frame[0]] + 1j * arms[..., frame[1]]
        self._bow = (network.chords[:, frame[0]] + 1j * network.chords[:, frame[1]]) / 12
        self._relative = np.zeros((4, 2 * count))
        self._relative[:, [0, 1, 2, count, count + 1, count + 2]] = _RELATIVE
        carried = carry(arms)[..., self.motions, :][..., self.motions]
        carried[..., :3, :3] = 0
        self._linear = np.concatenate([-carried[:, 0], carried[:, 1]], axis=-1)
        self._linear[:, 2] += self._relative[3]

    def assembly(self, held: Array) -> Assembly:
        """With the fixed node held, and these unknowns."""
        return Assembly(self.network.ends, len(self.nodes), self.per_node, np.append(np.arange(self.per_node), held))

    def strain(self, motion: Array) -> Strain:
        """`motion` is (element, 2 · unknown)."""
        x, y, mean, bend = self._relative @ motion.T
        first, second = self._arms.T
        # expm1 keeps small motions exact.
        back, half = np.expm1(-1j * mean), np.expm1(0.5j * bend)
        turn, chord = 1 + back, first - second + x + 1j * y
        ahead, behind = (1 + half) * second, (1 + half.conj()) * first
        # The bow is the arc that a bent element has beyond the two straight halves that stand for it.
        shift = x + 1j * y + back * chord + half * second - half.conj() * first - self._bow * bend**2
        slopes = np.array([turn, 1j * turn, -1j * turn * chord, 0.5j * (ahead + behind) - 2 * self._bow * bend])
        curvature = np.zeros((len(x), 4, 4), complex)
        curvature[:, 0, 2] = curvature[:, 2, 0] = -1j * turn
        curvature[:, 1, 2] = curvature[:, 2, 1] = turn
        curvature[:, 2, 2] = -turn * chord
        curvature[:, 3, 3] = (behind - ahead) / 4 - 2 * self._bow

        value, slope = (self._linear @ motion[..., None])[..., 0], self._linear.copy()
        by_node = slopes.T @ self._relative
        value[:, 0] += shift.real
        value[:, 1] += shift.imag
        slope[:, 0] += by_node.real
        slope[:, 1] += by_node.imag
        return Strain(value, slope, curvature)

    def elastic_stiffness(self, strain: Strain) -> Array:
        return np.asarray(transposed(strain.slope) @ self.stiffness @ strain.slope)

    def geometric_stiffness(self, strain: Strain, forces: Array) -> Array:
        weighted = dot((forces[:, 0] + 1j * forces[:, 1])[:, None, None], strain.curvature)
        return np.asarray(self._relative.T @ weighted @ self._relative)

    def spatial(self, rows: Array) -> Array:
        """Rows of unknowns, or of element forces, as x, y, z, rx, ry, rz."""
        full = np.zeros((len(rows), 6))
        full[:, self.motions] = rows
        return full
