"""Beams of rectangular section: x runs along them, the height h along y and the width b along z."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..geometry.axes import Axis
from ..inputs.arrays import Array, Numbers
from ..inputs.materials import Material, to_voigt, turned

SHEAR_FACTOR = 5 / 6  # κ of a rectangle (Cowper, 1966, for no Poisson contraction)
_XX, _YY, _ZZ, _YZ, _XZ, _XY = range(6)  # Voigt's order


@dataclass(frozen=True)
class Moduli:
    """What a beam feels of its material."""

    youngs: float
    shear_xy: float
    shear_xz: float
    poisson: float  # a beam that can't contract along z is stiffer by 1 / (1 - poisson²)

    @classmethod
    def of(cls, material: Material, axes: Array | None = None) -> "Moduli":
        """For a beam whose own axes are the rows of `axes`. An isotropic one has G = E / 2(1 + ν)."""
        if material.shear_modulus is None:
            shear = material.youngs_modulus / (2 + 2 * material.poisson_ratio)
            return cls(material.youngs_modulus, shear, shear, material.poisson_ratio)
        return _crystal_moduli(material, tuple((np.eye(3) if axes is None else axes).flat))


@lru_cache(maxsize=64)
def _crystal_moduli(material: Material, axes: tuple[float, ...]) -> Moduli:
    """From the compliance S in the beam's axes: E = 1/S₁₁, G = 1/S₆₆ and 1/S₅₅, ν² = S₁₃² / S₁₁S₃₃ (Nye, 1957)."""
    soft = np.linalg.inv(to_voigt(turned(material.elasticity(), np.reshape(axes, (3, 3)))))
    poisson = abs(soft[_XX, _ZZ]) / np.sqrt(soft[_XX, _XX] * soft[_ZZ, _ZZ])
    return Moduli(1 / soft[_XX, _XX], 1 / soft[_XY, _XY], 1 / soft[_XZ, _XZ], poisson)


def torsional_rigidity(height: Numbers, width: Numbers, moduli: Moduli) -> Numbers:
    """Saint-Venant's GJ = G·a·t³·(1/3 - 0.21·(t/a)·(1 - t⁴/12a⁴)), for sides a ≥ t (Young and Budynas, 2002).

    Stretching the height by √(G_xz/G_xy) makes an orthotropic section isotropic (Lekhnitskii, 1963).
    """
    stretch: float = np.sqrt(moduli.shear_xz / moduli.shear_xy)
    thin: Array = np.minimum(height * stretch, width)
    thick: Array = np.maximum(height * stretch, width)
    ratio = thin / thick
    square = ratio * ratio  # products, since NumPy's powers are several times slower
    return moduli.shear_xy / stretch * thick * thin * thin * thin * (1 / 3 - 0.21 * ratio * (1 - square * square / 12))


def rigidity(axis: Axis, height: Numbers, width: Numbers, moduli: Moduli) -> Numbers:
    """The section's load for a unit of strain or curvature (Timoshenko, 1921): EA, κGA, κGA, GJ, EI_y or EI_z."""
    area = height * width
    match axis:
        case Axis.X:
            return moduli.youngs * area
        case Axis.Y:
            return SHEAR_FACTOR * moduli.shear_xy * area
        case Axis.Z:
            return SHEAR_FACTOR * moduli.shear_xz * area
        case Axis.RX:
            return torsional_rigidity(height, width, moduli)
        case Axis.RY:
            return moduli.youngs / 12 * width * width * area
        case Axis.RZ:
            return moduli.youngs / 12 * height * height * area


class Restraint(NamedTuple):
    """How a section that changes shape under a load is held back by its neighbours.

    Under a unit load the change of shape ψ obeys K·ψ - (D·ψ')' = s, and the flexibility for each unit of length is
    (1 - s²)/K + s·ψ, where K is the section's own rigidity. A free one has ψ = s/K, and so the flexibility 1/K again.
    """

    coupling: Numbers  # s
    shape_rigidity: Numbers  # D: against a change of shape that varies along the beam


def restraint(axis: Axis, height: Numbers, width: Numbers, moduli: Moduli) -> Restraint | None:
    """For the three loads under which a section changes shape. Each takes one assumed shape, by Ritz's method.

    A pull contracts it:   s = ν,                   D = G·b³·h/12             (Mindlin and Herrmann, 1951).
    A torque warps it:     s = (b² - h²)/(b² + h²), D = E·b³·h³/144           (Vlasov, 1961; Benscoter, 1954).
    Bending curves it:     s = ν,                   D = G·b⁵·h³/36(b² + h²)   (flexcad's own, for anticlastic bending).
    """
    if axis not in (Axis.X, Axis.RX, Axis.RZ):
        return None
    wide, high, area = width * width, height * height, height * width
    if axis == Axis.X:
        return Restraint(moduli.poisson, moduli.shear_xz / 12 * wide * area)
    if axis == Axis.RX:
        return Restraint((wide - high) / (wide + high), moduli.youngs / 144 * wide * high * area)
    return Restraint(moduli.poisson, moduli.shear_xz / 36 * wide * wide / (wide + high) * high * area)


@dataclass(frozen=True)
class Beam:
    """A straight beam as a row of short cells. Arrays run over the cells first, then over any designs."""

    edges: Array  # along x; one more than there are cells
    height: Array
    width: Numbers
    flexibility: Array  # (6, cell): each cell's own, lumped at its centre
    concentration: Numbers = 1.0  # (6, cell): of the stress, for each load
    filled: Numbers = 1.0  # the share of each cell that counts as mass
    # For a beam that curves in xz: each cell's centre along z, and its angle from x toward z.
    sway: Numbers = 0.0
    tilt: Numbers = 0.0
    correction: Array = field(default_factory=lambda: np.ones(6))  # on each compliance about x = 0
    moduli: Moduli | None = None  # None for a mere spring, whose cells are no true lengths of a beam

    @classmethod
    def prism(
        cls,
        edges: Array,
        height: Numbers,
        width: Numbers,
        moduli: Moduli,
        span: float = np.inf,
        warping_span: float | None = None,
    ) -> "Beam":
        """Uniform within each cell, whose flexibility is its length over its `rigidity`.

        Sections are held from changing shape at places `span` = L apart; `warping_span` is the same for warping
        alone, where that differs. A `Restraint` then leaves 1 - s²·tanh(μ)/μ of the flexibility, with μ = L/2·√(K/D).
        """
        heights = height + np.zeros(len(edges) - 1)
        rigidities = np.array([rigidity(axis, heights, width, moduli) for axis in Axis])
        flexibility = np.diff(edges) / rigidities
        for axis in Axis:
            if held := restraint(axis, heights, width, moduli):
                length = warping_span if warping_span and axis == Axis.RX else span
                decay = length / 2 * np.sqrt(rigidities[axis] / held.shape_rigidity)
                flexibility[axis] *= 1 - held.coupling**2 * np.tanh(decay) / decay
        return cls(edges, heights, width, flexibility, moduli=moduli)

    @classmethod
    def spring(cls, flexibility: Sequence[float], height: float, width: float) -> "Beam":
        """With no length, mass or stress."""
        return cls(np.array([0, 1e-6 * height]), np.array([height]), width, np.reshape(flexibility, (-1, 1)), 0.0, 0.0)

    def diagonal(self) -> Array:
        """(6, ...): the direct compliances about x = 0, by Castigliano's theorem.

        Each is Σ c over the cells. A force across the beam also bends it, which adds Σ c_bending·mean(x²).
        """
        start, end = self.edges[:-1], self.edges[1:]
        mean_square = (start * start + start * end + end * end) / 3
        total = self.flexibility.sum(axis=1)
        total[Axis.Y] += (self.flexibility[Axis.RZ] * mean_square).sum(axis=0)
        total[Axis.Z] += (self.flexibility[Axis.RY] * mean_square).sum(axis=0)
        return np.asarray((total.T * self.correction.T).T)


def nominal_stress(height: Numbers, width: Numbers) -> Array:
    """The largest stress in a section under a unit of each of the six loads (Young and Budynas, 2002).

    1/A for a pull; 3/2A for shear; (3 + 1.8·t/a)/(a·t²) for a torque, with sides a ≥ t; and 6/Ab and 6/Ah for bending.
    """
    area, thin, thick = height * width, np.minimum(height, width), np.maximum(height, width)
    twist = (3 + 1.8 * thin / thick) / (area * thin)
    return np.array([1 / area, 1.5 / area, 1.5 / area, twist, 6 / (area * width), 6 / (area * height)])


def combined_stress(stresses: Array) -> Array:
    """Von Mises' √(σ² + 3τ²), from the six of `nominal_stress` along the last axis.

    It is the larger of two places, since transverse shear peaks inside the section, where bending is zero.
    """
    pull, shear_y, shear_z, twist, bend_y, bend_z = np.moveaxis(abs(stresses), -1, 0)
    at_edge = (pull + bend_y + bend_z) ** 2 + 3 * twist**2
    inside = pull**2 + 3 * (np.hypot(shear_y, shear_z) + twist) ** 2
    return np.asarray(np.sqrt(np.maximum(at_edge, inside)))
