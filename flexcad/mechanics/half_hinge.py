"""Half of a notch hinge as a beam: from the middle of the neck to a rigid wall behind its block.

Every dimension may be an array, with one entry for each design.
"""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, singledispatch
from typing import Protocol

import numpy as np

from ..geometry.axes import Axis
from ..geometry.notch import EllipticShape, NotchShape, PowerShape
from ..inputs.arrays import Array, Numbers
from .beam import Beam, Moduli, rigidity
from .builder import Builder
from .neck import neck_flexibility
from .remainder import COMPLIANCES, STRESSES, remainder

_FLAT_CELLS, _ARC_CELLS, _BLOCK_CELLS = 6, 10, 6
_MIDDLES, _FAR_EDGES = np.s_[1::2], np.s_[2::2]
_SLENDEREST = 0.008  # thickness over length, at the edge of the fit
STRESSED = [Axis.X, Axis.RX, Axis.RY, Axis.RZ]  # the loads whose stress concentration is fitted


class NotchContour(Protocol):
    @property
    def family(self) -> str:
        """The name of its fit."""

    @property
    def shape(self) -> NotchShape: ...

    def proportion(self) -> float:
        """The one ratio that sets it apart from others of its family with the same neck and length."""


def _shares(cells: int, designs: Array) -> Array:
    """From 0 to 1: the cells' edges and middles, in turn."""
    return np.linspace(0, 1, 2 * cells + 1).reshape(-1, *[1] * designs.ndim)


def _along_flat(designs: Array) -> Array:
    """A grading, not physics: cells shorten from 1.4 times the mean, in the middle, to 0.2 at the root."""
    along = _shares(_FLAT_CELLS, designs)
    return np.asarray(along * (1.4 - 0.4 * along**2))


def _sinh(values: Array) -> Array:
    """In a third of NumPy's time."""
    growth = np.exp(values)
    return np.asarray((growth - 1 / growth) / 2)


@singledispatch
def _notch_cells(shape: NotchShape, thickness: Array) -> tuple[list[Array], list[Array]]:
    """The far edges and the heights of each row of cells. `thickness` has an entry for each design."""
    raise NotImplementedError


@_notch_cells.register
def _(shape: EllipticShape, thickness: Array) -> tuple[list[Array], list[Array]]:
    edges, heights = [], []
    if np.any(shape.flat):
        along = _along_flat(thickness)[_FAR_EDGES]
        edges.append((shape.flat + 0 * thickness) * along)
        heights.append(thickness + np.zeros_like(along))
    if np.any(shape.run):
        # The height doubles about sqrt(thickness / rise) radians from the neck, and the bending is all within
        # that. So cells are even over most of it, and beyond it grow geometrically.
        neck = 0.7 * np.sqrt(thickness / shape.rise)
        angles = neck * _sinh(_shares(_ARC_CELLS, thickness) * np.arcsinh(shape.sweep / neck))
        edges.append(shape.flat + shape.run * np.sin(angles[_FAR_EDGES]))
        heights.append(thickness + 2 * shape.rise * (1 - np.cos(angles[_MIDDLES])))
    return edges, heights


@_notch_cells.register
def _(shape: PowerShape, thickness: Array) -> tuple[list[Array], list[Array]]:
    """As along a flat while it is nearly one. Beyond, √(h/t - 1) takes the place of an arc's angle."""
    end = np.sqrt(2 * shape.rise / thickness)
    knee = np.minimum(0.2, end / 3)
    first, last = np.arcsinh(knee / 0.7), np.arcsinh(end / 0.7)
    curved = (0.7 * _sinh(first + (last - first) * _shares(_ARC_CELLS, thickness)) / end) ** (2 / shape.exponent)
    rows = [curved[0] * _along_flat(thickness), curved]
    heights = [thickness + 2 * shape.rise * row[_MIDDLES] ** shape.exponent for row in rows]
    return [shape.run * row[_FAR_EDGES] for row in rows], heights


@dataclass(frozen=True)
class HalfHinge:
    notch: NotchContour
    width: float
    block_length: float
    block_height: float
    moduli: Moduli

    @cached_property
    def _shape(self) -> NotchShape:
        return self.notch.shape.within(self.block_height)

    @cached_property
    def _block(self) -> float:
        """A low block cuts the notch short, and is that much longer."""
        return self.block_length + (self.notch.shape.length - self._shape.length) / 2

    def ratios(self, beam: Beam) -> list[Numbers]:
        """What the remainder is fitted in: proportions, and where the physical `beam` puts its flexibility."""
        shape = self._shape
        sizes = [shape.length, self.width, self.block_height, shape.end_height, self._block]
        step = np.maximum(self.block_height - shape.end_height, 0) / self.block_height
        total = beam.flexibility.sum(axis=1)
        in_block = beam.flexibility[:, -_BLOCK_CELLS:].sum(axis=1) / total
        # The lengths of a plain neck that would bend and twist as much. They tell how far each restraint has set in.
        bending_length, twisting_length = (
            total[axis] * rigidity(axis, shape.thickness, self.width, self.moduli) for axis in (Axis.RZ, Axis.RX)
        )
        return [
            *(np.log(size / shape.thickness) for size in sizes),
            np.log(self.notch.proportion() + 1e-9),
            np.sqrt(step),
            self.moduli.poisson,
            *(np.sqrt(in_block[axis]) for axis in (Axis.X, Axis.RX, Axis.RZ)),
            np.log(bending_length / self.width),
            np.log(twisting_length / bending_length),
        ]

    def physical(self) -> Beam:
        """Before the fitted remainder: cells along the notch and the block, for `neck_flexibility`."""
        shape = self._shape
        thickness, block, block_height, *_ = np.broadcast_arrays(
            shape.thickness, self._block, self.block_height, self.width, *vars(shape).values()
        )
        far_edges, heights = _notch_cells(shape, thickness)
        edges = [np.zeros((1, *thickness.shape)), *far_edges]
        # A cell of no length marks the root, where the cone into the block starts. From there they grow with the cone.
        root, root_height = edges[-1][-1], shape.end_height + np.zeros_like(thickness)
        along = _shares(_BLOCK_CELLS, thickness)[::2]
        edges.append(root + root_height / 2 * np.expm1(along * np.log1p(2 * block / root_height)))
        heights += [root_height[None], block_height + np.zeros((_BLOCK_CELLS, *thickness.shape))]
        stations, height = np.concatenate(edges), np.concatenate(heights)
        flexibility = neck_flexibility(stations, height, self.width, self.moduli)
        height[0] = thickness  # the stress peaks at the very middle
        return Beam(stations, height, self.width, flexibility, moduli=self.moduli)

    def physical_concentration(self) -> Array:
        """For each of the six loads. In bending, Kt = (1 + t/2R)^0.45 (Smith, 2000), with R the radius by the neck.

        A pull, and bending across the width, take the same law with t/R.
        """
        bluntness = self._shape.bluntness
        bend, pull, plain = (1 + bluntness / 2) ** 0.45, (1 + bluntness) ** 0.45, np.ones_like(bluntness)
        return np.array([pull, plain, plain, plain, pull, bend])

    def beam(self) -> Beam:
        """With the fitted remainder. Its `concentration` is one for each load, not yet for each cell."""
        beam = self.physical()
        factors = remainder(self.notch.family).factors(self.ratios(beam))
        correction, stress_factors = factors[COMPLIANCES], factors[STRESSES]
        # Beam theory becomes exact for a slender neck, so beyond the fit its bending corrections fade.
        correction[[Axis.Y, Axis.RZ]] **= np.minimum(self._shape.thickness / self._shape.length / _SLENDEREST, 1)
        concentration = np.empty_like(correction)
        for axis, physical in zip(Axis, self.physical_concentration()):
            concentration[axis] = physical
        if len(stress_factors):  # a sharp root has none
            concentration[STRESSED] *= stress_factors
        return replace(beam, correction=correction, concentration=concentration)

    def add_to(self, builder: Builder, name: str, centre: complex, axes: Array) -> range:
        """With its block. Returns its nodes, from the neck outward."""
        beam, noded_edges = network_beam(self, own_block=True)
        return builder.add_beam(name, beam, centre, axes, noded_edges)


@lru_cache(maxsize=256)
def network_beam(half: HalfHinge, own_block: bool = False) -> tuple[Beam, list[int]]:
    """The beam, and the edges that get a node: those of each cell that bends much, and the root.

    Fewer nodes make a smaller network with the same linear stiffness. They matter only to large deflection and mass.
    Unless the block is its own, its mass is some other beam's.
    """
    beam, shape = half.beam(), half.notch.shape
    cells = len(beam.height)
    root = cells - _BLOCK_CELLS
    if isinstance(shape, PowerShape):
        in_notch = [0, 1, 2, 3, 4, 6, 7, 8, 10]  # the first row of cells bends most if it is flat, and else the second
    elif not shape.flat:
        in_notch = [0, 1, 2, 3, 5]  # close together by the neck, since the far half of an arc hardly bends
    else:
        in_notch = [*range(_FLAT_CELLS), *([_FLAT_CELLS, _FLAT_CELLS + 3] if shape.run else [])]
    in_block = [root + 3, root + 5] if own_block else []  # so that its mass is not all at one node
    is_notch = np.arange(cells) < root
    concentration = np.where(is_notch, np.reshape(beam.concentration, (-1, 1)), 1.0)
    beam = replace(beam, concentration=concentration, filled=1.0 if own_block else is_notch)
    return beam, [*in_notch, root, *in_block, cells]


def fewer_nodes(noded_edges: list[int]) -> list[int]:
    """Of those that `network_beam` gives a leaf: every other one along its flat, its root and its end."""
    return [*noded_edges[:_FLAT_CELLS:2], *noded_edges[-2:]]
