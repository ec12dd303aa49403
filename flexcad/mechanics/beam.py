"""Beams of rectangular section: x runs along them, `height` along y and `width` along z."""

from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from ..arrays import Array, Numbers
from ..materials import Material, to_voigt, turned

SHEAR_FACTOR = 5 / 6


@dataclass(frozen=True)
class Moduli:
    """What a beam feels of its material."""

    youngs: Numbers
    shear_xy: Numbers
    shear_xz: Numbers
    poisson: Numbers  # a beam that can't contract along z is stiffer by 1 / (1 - poisson²)

    @classmethod
    def of(cls, material: Material, axes: Array | None = None) -> "Moduli":
        """For a beam whose own axes are the rows of `axes`."""
        if material.shear_modulus is None:
            shear = material.youngs_modulus / (2 + 2 * material.poisson_ratio)
            return cls(material.youngs_modulus, shear, shear, material.poisson_ratio)
        return _crystal_moduli(material, tuple((np.eye(3) if axes is None else axes).flat))


@lru_cache(maxsize=64)
def _crystal_moduli(material: Material, axes: tuple[float, ...]) -> Moduli:
    soft = np.linalg.inv(to_voigt(turned(material.elasticity(), np.reshape(axes, (3, 3)))))
    return Moduli(1 / soft[0, 0], 1 / soft[5, 5], 1 / soft[4, 4], abs(soft[0, 2]) / np.sqrt(soft[0, 0] * soft[2, 2]))


def torsional_rigidity(height: Numbers, width: Numbers, moduli: Moduli) -> Numbers:
    """Saint-Venant's GJ. Stretching the section makes an orthotropic one isotropic."""
    stretch = np.sqrt(moduli.shear_xz / moduli.shear_xy)
    thin, thick = np.minimum(height * stretch, width), np.maximum(height * stretch, width)
    ratio = thin / thick
    square = ratio * ratio
    return moduli.shear_xy / stretch * thick * thin * thin * thin * (1 / 3 - 0.21 * ratio * (1 - square * square / 12))


def rigidities(height: Numbers, width: Numbers, moduli: Moduli, torsion: bool = True) -> list[Numbers]:
    """Timoshenko's section rigidities, for x, y, z, rx, ry and rz. Torsion's costs as much as the rest."""
    area = height * width
    return [
        moduli.youngs * area,
        SHEAR_FACTOR * moduli.shear_xy * area,
        SHEAR_FACTOR * moduli.shear_xz * area,
        torsional_rigidity(height, width, moduli) if torsion else None,
        moduli.youngs / 12 * width * width * area,
        moduli.youngs / 12 * height * height * area,
    ]


def restraints(height: Numbers, width: Numbers, moduli: Moduli) -> dict[int, tuple[Numbers, Numbers]]:
    """The loads under which a section changes shape, so that a stiffer neighbour holds it back.

    Each has a coupling s and a rigidity A. The change of shape ψ obeys K·ψ - (A·ψ')' = s under a unit load,
    and the flexibility is (1 - s²)/K + s·ψ, with K from `rigidities`. A free section gives 1/K again.
    """
    wide, high = width * width, height * height
    area = height * width
    return {
        0: (moduli.poisson, moduli.shear_xz / 12 * wide * area),  # Poisson contraction
        3: ((wide - high) / (wide + high), moduli.youngs / 144 * wide * high * area),  # warping
        5: (moduli.poisson, moduli.shear_xz / 36 * wide * wide / (wide + high) * high * area),  # anticlastic curve
    }


@dataclass(frozen=True)
class Beam:
    """A straight beam as a row of short cells. Arrays run over the cells first, then over any designs."""

    edges: Array  # one more than there are cells
    height: Array
    width: Numbers
    flexibility: Array  # (6, cell): each cell's own, lumped at its centre
    concentration: Numbers = 1.0  # (6, cell): of the stress, for each load
    filled: Numbers = 1.0  # the share of each cell that counts as mass
    # For a beam that curves in xz: each cell's centre along z, and its angle from x toward z.
    sway: Numbers = 0.0
    tilt: Numbers = 0.0
    correction: Array = field(default_factory=lambda: np.ones(6))  # on each compliance about x = 0

    @classmethod
    def prism(
        cls,
        edges: Array,
        height: Numbers,
        width: Numbers,
        moduli: Moduli,
        span: Numbers = np.inf,
        warping_span: Numbers = None,
    ) -> "Beam":
        """Uniform within each cell. Sections are held from changing shape at places `span` apart.

        `warping_span` is the same for warping alone, where that differs.
        """
        height = height + np.zeros(len(edges) - 1)
        stiff = rigidities(height, width, moduli)
        flexibility = np.diff(edges) / np.array(stiff)
        for load, (coupling, rigidity) in restraints(height, width, moduli).items():
            decays = (warping_span if warping_span and load == 3 else span) / 2 * np.sqrt(stiff[load] / rigidity)
            flexibility[load] *= 1 - coupling**2 * np.tanh(decays) / decays
        return cls(edges, height, width, flexibility)

    def diagonal(self) -> Array:
        """The diagonal of the compliance about x = 0."""
        start, end = self.edges[:-1], self.edges[1:]
        lever = (start * start + start * end + end * end) / 3
        total = self.flexibility.sum(axis=1)
        total[1] += (self.flexibility[5] * lever).sum(axis=0)
        total[2] += (self.flexibility[4] * lever).sum(axis=0)
        return np.asarray((total.T * self.correction.T).T)


def nominal_stress(height: Numbers, width: Numbers) -> Array:
    """The largest stress in a section under a unit of each of the six loads."""
    area, thin, thick = height * width, np.minimum(height, width), np.maximum(height, width)
    twist = (3 + 1.8 * thin / thick) / (area * thin)
    return np.array([1 / area, 1.5 / area, 1.5 / area, twist, 6 / (area * width), 6 / (area * height)])


def combined_stress(stresses: Array) -> Array:
    """Von Mises stress from the six (last axis). Transverse shear peaks where bending is zero."""
    pull, shear_y, shear_z, twist, bend_y, bend_z = np.moveaxis(abs(stresses), -1, 0)
    at_edge = (pull + bend_y + bend_z) ** 2 + 3 * twist**2
    inside = pull**2 + 3 * (np.hypot(shear_y, shear_z) + twist) ** 2
    return np.asarray(np.sqrt(np.maximum(at_edge, inside)))
