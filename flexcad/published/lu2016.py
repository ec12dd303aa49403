"""Lu, Huang and Sun (2016), Optics and Precision Engineering 24(1): a two-stage lever amplifier.

The levers are rigid, and each hinge only stretches and turns. Equation 6 is read as α4 = θ2 - θ3, which is what
gives equation 21. The signs of M3 and M4 in equations 9 and 16 contradict virtual work, and are kept.
"""

from collections.abc import Sequence
from math import pi
from typing import NamedTuple

import numpy as np

from . import wu2002


class Hinge(NamedTuple):
    """A notch's axial and rotational compliances, CF and CM, each times Young's modulus and the width."""

    axial: float
    rotational: float

    @property
    def ratio(self) -> float:
        """Equation 1: λ, a length squared."""
        return self.axial / self.rotational


def leaf(thickness: float, length: float) -> Hinge:
    """A plain leaf.

    >>> leaf(3, 10).ratio
    0.75
    """
    return Hinge(length / thickness, 12 * length / thickness**3)


def circular(thickness: float, radius: float, half_angle: float = pi / 2) -> Hinge:
    """A circular notch."""
    notch = wu2002.general(thickness, radius, 1, half_angle, 1, 1)
    return Hinge(notch.x_fx, notch.rz_mz)


def elliptical(thickness: float, length: float, notch_depth: float) -> Hinge:
    """A circular notch of that depth, stretched to the length."""
    return Hinge(*(length / (2 * notch_depth) * value for value in circular(thickness, notch_depth)))


def filleted(thickness: float, length: float, fillet_radius: float) -> Hinge:
    """A leaf in series with the two halves of a circular notch."""
    straight, curved = leaf(thickness, length - 2 * fillet_radius), circular(thickness, fillet_radius)
    return Hinge(straight.axial + curved.axial, straight.rotational + curved.rotational)


def power(thickness: float, length: float, notch_depth: float, exponent: float) -> Hinge:
    """∫dx/h and 12∫dx/h³ for h = thickness + 2·notch_depth·|2x/length|^exponent. The paper has no such contour."""
    heights = thickness + 2 * notch_depth * ((np.arange(2000) + 0.5) / 2000) ** exponent
    return Hinge(length * float(np.mean(1 / heights)), 12 * length * float(np.mean(heights**-3)))


def amplification(arms: Sequence[float], ratio: float) -> float:
    """Equation 21, for five equal hinges whose compliance ratio is `ratio`."""
    l1, l2, l3, l4 = arms
    over = 2 * l1 * l2 * l3 * l4 + ratio * (l1 * l2 + 4 * l1 * l4 + 3 * l3 * l4 - l1 * l3 - l2 * l4) + ratio**2
    mixed = 2 * l1 * l2 + 4 * l2 * l3 - 2 * l1 * l3 - 4 * l1**2 - 2 * l2**2 - 6 * l3**2
    return over / (2 * l1**2 * l3**2 - ratio * mixed + 7 * ratio**2)


def amplification_by_hinge(arms: Sequence[float], hinges: Sequence[Hinge]) -> float:
    """Equations 2 to 19, with a compliance pair for each of H1 to H5."""
    l1, l2, l3, l4 = arms
    theta1, theta2, theta3, f2, f3 = np.eye(5)  # each quantity below is a row of coefficients of these
    angles = [theta1, theta1, theta1 + theta3, theta2 - theta3, theta2]
    m1, m2, m3, m4, m5 = (angle / hinge.rotational for angle, hinge in zip(angles, hinges))
    d1, d2, d3, d4, d5 = (force * hinge.axial for force, hinge in zip([f2 - f3, f2, f3, f3, f3], hinges))
    equations = [
        theta1 * l1 + d1 + d2,  # 12: equals the input
        f3 * l2 + m1 + m2 - f2 * l1 - m3,  # 9
        m3 - m4,  # 14
        f3 * l3 + m4 - m5,  # 16
        theta1 * l2 + d1 - d3 - d4 - d5 - theta2 * l3,  # 19
    ]
    return float((theta2 * l4 + d5) @ np.linalg.solve(equations, [1, 0, 0, 0, 0]))
