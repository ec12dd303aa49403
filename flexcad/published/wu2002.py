"""Wu and Zhou (2002), "Design of flexure hinges", Engineering Mechanics 19(6): circular notches.

Beam theory over the notch alone, loaded at its free end. Shear terms carry no shear factor. Angles are in
radians. Some scans lose exponents: the arctangent's factor is over (4s+1)^(5/2) in equations 2, 16, 17, 23
and 24, and over (4s+1)^(3/2) in equation 13.
"""

from math import atan, pi, sin, sqrt, tan
from typing import NamedTuple


class Compliances(NamedTuple):
    """Each is a motion over a load: `rz_mz` is αz/Mz, and `y_fy` is Δy/Fy from bending alone."""

    rz_mz: float
    rz_fy: float
    z_my: float
    z_fz: float
    z_fz_shear: float
    ry_my: float
    ry_fz: float
    y_mz: float
    y_fy: float
    y_fy_shear: float
    x_fx: float


def general(
    thickness: float, radius: float, width: float, half_angle: float, youngs_modulus: float, shear_modulus: float
) -> Compliances:
    """Equations 1 to 15, for half-angles up to π/2."""
    s, half = radius / thickness, tan(half_angle / 2)
    q = 4 * s + 1
    arc, under, secant = atan(sqrt(q) * half), 1 + q * half**2, 1 + half**2
    f1 = 2 * (2 * s + 1) / sqrt(q) * arc - half_angle
    f2 = (
        8 * s**4 * (2 * s + 1) / q**2 * half / under**2
        + 4 * s**3 * (6 * s**2 + 3 * s + 1) / q**2 * half / under
        + 12 * s**4 * (2 * s + 1) / q**2.5 * arc
    )
    f3 = (
        2 * half / secant**2
        + (s + 1) / s * half / secant
        - (2 * s + 1) * sqrt(q) / (2 * s**2) * arc
        + (2 * s**2 + 4 * s + 1) / (4 * s**2) * half_angle
    )
    f4 = (
        -2 * s**2 * (2 * s + 1) / q * half / under**2
        + s * (2 * s**2 + 5 * s + 1) / q * half / under
        + (2 * s + 1) * (2 * s**2 - 4 * s - 1) / (2 * q**1.5) * arc
        + half_angle / 4
    )
    sine = sin(half_angle)
    return _assemble(radius, width, sine, youngs_modulus, shear_modulus, (f1, f2, sine**2 * f1 + f3, sine**2 * f2 + f4))


def right_circular(
    thickness: float, radius: float, width: float, youngs_modulus: float, shear_modulus: float
) -> Compliances:
    """Equations 16 to 26.

    >>> round(right_circular(0.3e-3, 0.4e-3, 6e-3, 2e11, 8e10).rz_mz, 4)
    0.1369
    """
    s = radius / thickness
    q, p = 4 * s + 1, 2 * s + 1
    arc = atan(sqrt(q))
    stretch = 2 * p / sqrt(q) * arc - pi / 2
    turn = 2 * s**3 * (6 * s**2 + 4 * s + 1) / (p * q**2) + 12 * s**4 * p / q**2.5 * arc
    along_z = (
        p / (2 * s) + p * (4 * s**2 - 4 * s - 1) / (2 * s**2 * sqrt(q)) * arc - (2 * s**2 - 4 * s - 1) / (8 * s**2) * pi
    )
    along_y = (
        s * (24 * s**4 + 24 * s**3 + 22 * s**2 + 8 * s + 1) / (2 * p * q**2)
        + p * (24 * s**4 + 8 * s**3 - 14 * s**2 - 8 * s - 1) / (2 * q**2.5) * arc
        + pi / 8
    )
    return _assemble(radius, width, 1.0, youngs_modulus, shear_modulus, (stretch, turn, along_z, along_y))


def _assemble(
    radius: float, width: float, sine: float, youngs: float, shear: float, integrals: tuple[float, ...]
) -> Compliances:
    stretch, turn, along_z, along_y = integrals
    rz, ry = 12 * turn / (youngs * width * radius**2), 12 * stretch / (youngs * width**3)
    arm, sliding = radius * sine, stretch / (shear * width)
    z, y = 12 * radius**2 * along_z / (youngs * width**3), 12 * along_y / (youngs * width)
    return Compliances(
        rz, -rz * arm, ry * arm, z, sliding, ry, ry * arm, -rz * arm, y, sliding, stretch / (youngs * width)
    )


def paros_weisbord(thickness: float, radius: float, width: float, youngs_modulus: float) -> float:
    """αz/Mz of a right-circular notch much thinner than its radius: Paros and Weisbord's (1965) approximation."""
    return 9 * pi * sqrt(radius / thickness**5) / (2 * youngs_modulus * width)
