"""Wu, Li and others (2022), "Design of cross-spring flexure hinge", China Mechanical Engineering 33(10).

L is the leaf's length, h its thickness and b the tube's wall. No solid tried reproduces these formulas.
"""

from math import sqrt
from typing import NamedTuple


def axial_stiffness(length: float, thickness: float, wall: float, youngs_modulus: float) -> float:
    """Equation 9."""
    return 4 * youngs_modulus * wall * thickness**3 / (length * thickness**2 + (4 + 6 * sqrt(2)) * length**3)


def rotational_stiffness(length: float, thickness: float, wall: float, youngs_modulus: float) -> float:
    """Equation 11.

    >>> round(rotational_stiffness(16e-3, 5e-3, 16e-3, 106820e6), 1)
    1483.6
    """
    return youngs_modulus * wall * thickness**3 / (9 * length)


def largest_angle(length: float, thickness: float, youngs_modulus: float, stress: float) -> float:
    """Equation 16, in radians."""
    return 2 * length * stress / (youngs_modulus * thickness) - thickness / (24 * length)


class Sizes(NamedTuple):
    ratio: float  # η = h / L
    wall: float
    thickness: float
    length: float


def size(
    angle: float, axial: float, rotational: float, youngs_modulus: float, stress: float, digits: int | None = None
) -> Sizes:
    """The paper's procedure: η from equation 16, b from 9, then h from 11. `digits` rounds η; the paper keeps 2."""
    ratio = sqrt(144 * angle**2 + 48 * stress / youngs_modulus) - 12 * angle
    ratio = ratio if digits is None else round(ratio, digits)
    wall = axial / axial_stiffness(1, ratio, 1, youngs_modulus)
    length = sqrt(rotational / rotational_stiffness(1, ratio, wall, youngs_modulus))
    return Sizes(ratio, wall, ratio * length, length)
