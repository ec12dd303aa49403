"""Qiu, Wang, Yin and Yang (2017), Journal of Hunan University 44(8): the X-shaped lamina-emergent hinge."""

from math import atan2, cos, pi, sin, tan
from typing import NamedTuple

# Ranges of the leg angle α, in degrees.
DIFFERENTIAL_RANGE, MIXED_TENSION_RANGE, STIFFEST_RANGE = (30, 71), (61, 71), (42, 50)


class Hinge(NamedTuple):
    length: float  # l0
    width: float  # w0
    thickness: float  # t
    leg_width: float  # w1, measured across the sheet
    bar_length: float  # l2
    youngs_modulus: float
    poisson_ratio: float

    @property
    def reach(self) -> float:
        """L: how far a leg runs along the fold."""
        return (self.width - self.bar_length) / 2

    @property
    def angle(self) -> float:
        """α, in radians."""
        return atan2(2 * self.reach, self.length)

    @property
    def bar_width(self) -> float:
        """w2: the bar's width."""
        return self.leg_width / tan(self.angle)

    @property
    def shear_modulus(self) -> float:
        return self.youngs_modulus / (2 + 2 * self.poisson_ratio)

    @property
    def bar_stiffness(self) -> float:
        """Equation 26."""
        return self.youngs_modulus * (self.bar_length - 2 * self.leg_width) * self.thickness**3 / (12 * self.bar_width)


def differential(hinge: Hinge) -> float:
    """The fold stiffness by equations 3, 8, 22 and 26. Equation 22 has the factor G·t³ that some scans lose.

    >>> round(differential(Hinge(40, 50, 1, 3, 10, 128e3, 0.29)), 1)
    829.5
    """
    t = hinge.thickness
    bending = hinge.youngs_modulus * hinge.leg_width * t**3 * tan(hinge.angle) / (12 * hinge.reach)
    twisting = hinge.shear_modulus * t**3 * (hinge.bar_width - 0.63 * t) / (3 * hinge.reach)
    legs = bending * twisting / (bending + twisting)
    return legs * hinge.bar_stiffness / (legs + hinge.bar_stiffness)


def mixed_tension(hinge: Hinge) -> float:
    """The fold stiffness by equations 27 to 31, with l1 = L / sin α and G last in equation 30. It gives Table 4.

    Two misprints are corrected. The constant C is 1.5164, not 1.15164. And equation 30's ratio is t/(w1·cos α),
    not t/(w1·cot α), as the paper's own condition w1·cos α > t says.
    """
    t, angle, leg = hinge.thickness, hinge.angle, hinge.reach / sin(hinge.angle)
    across = hinge.leg_width * cos(angle)
    section, ratio = across * t**3, t / across
    bending = 2 * 1.5164 * hinge.youngs_modulus * section / (12 * leg)
    twisting = 2 * section * (1 / 3 - 0.21 * ratio * (1 - ratio**4 / 12)) * hinge.shear_modulus / leg
    mixed: float = abs(1 - 2 * angle / pi) ** 0.1096 * bending * cos(angle) ** 2 + twisting * sin(angle) ** 2
    return mixed * hinge.bar_stiffness / (mixed + 2 * hinge.bar_stiffness)
