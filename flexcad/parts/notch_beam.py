"""Half of a notch hinge as a beam: from the middle of the neck to a rigid wall behind its block.

Every dimension may be an array, with one entry for each design.
"""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from ..arrays import Array, Numbers
from ..geometry.notch import NotchShape
from ..mechanics.beam import Beam, Moduli, rigidities
from ..mechanics.builder import Builder
from ..mechanics.neck import neck_flexibility
from .notches import Notch
from .part import Ranges, remainder

_FLAT_CELLS, _ARC_CELLS, _BLOCK_CELLS = 6, 10, 6
_SLENDEREST = 0.008  # thickness over length, at the edge of the fit
STRESSED = [0, 3, 4, 5]  # the loads whose stress concentration is fitted


@dataclass(frozen=True)
class HalfHinge:
    notch: Notch
    width: Numbers
    block_length: Numbers
    block_height: Numbers
    moduli: Moduli

    @cached_property
    def _shape(self) -> NotchShape:
        return self.notch.shape.within(self.block_height)

    @cached_property
    def _block(self) -> Numbers:
        """A low block cuts the notch short, and is that much longer."""
        return self.block_length + (self.notch.shape.length - self._shape.length) / 2

    def ratios(self, beam: Beam) -> list[Numbers]:
        """What the remainder is fitted in: proportions, and where the physical `beam` puts its flexibility."""
        shape = self._shape
        sizes = [shape.length, self.width, self.block_height, shape.end_height, self._block]
        step = np.maximum(self.block_height - shape.end_height, 0) / self.block_height
        logs = [np.log(size / shape.thickness) for size in sizes]
        total, poisson = beam.flexibility.sum(axis=1), self.moduli.poisson
        in_block = beam.flexibility[:, -_BLOCK_CELLS:].sum(axis=1) / total
        # How far each restraint has set in, from the neck's own rigidities.
        free = rigidities(shape.thickness, self.width, self.moduli)
        reach = np.log(total[5] * free[5] / self.width), np.log(total[3] * free[3] / (total[5] * free[5]))
        return [
            *logs,
            np.log(self.notch.proportion() + 1e-9),
            np.sqrt(step),
            poisson,
            *np.sqrt(in_block[[0, 3, 5]]),
            *reach,
        ]

    def physical(self) -> Beam:
        """Before the fitted remainder."""
        shape = self._shape
        thickness, flat, run, rise, sweep, block, high, _, _ = np.broadcast_arrays(
            *(shape.thickness, shape.flat, shape.run, shape.rise, shape.sweep),
            *(self._block, self.block_height, self.width, self.moduli.youngs),
        )

        def shares(cells: int) -> Array:
            """Of the cells' edges and middles, in turn."""
            return np.linspace(0, 1, 2 * cells + 1).reshape(-1, *[1] * thickness.ndim)

        edges, heights = [np.zeros((1, *thickness.shape))], []
        if flat.any():
            along = shares(_FLAT_CELLS)[2::2]
            edges.append(flat * along * (1.4 - 0.4 * along**2))
            heights.append(thickness + 0 * along)
        if run.any():
            # Cells follow the bending, which is concentrated within sqrt(thickness / rise) radians of the neck.
            neck = 0.7 * np.sqrt(thickness / rise)
            growth = np.exp(shares(_ARC_CELLS) * np.arcsinh(sweep / neck))
            angles = neck / 2 * (growth - 1 / growth)  # a sinh, in a third of the time
            edges.append(flat + run * np.sin(angles[2::2]))
            heights.append(thickness + 2 * rise * (1 - np.cos(angles[1::2])))
        # A cell of no length marks the root, where the cone into the block starts.
        root, root_height = edges[-1][-1], shape.end_height + 0 * thickness
        edges.append(root + root_height / 2 * np.expm1(shares(_BLOCK_CELLS)[::2] * np.log1p(2 * block / root_height)))
        heights += [root_height[None], high + np.zeros((_BLOCK_CELLS, *high.shape))]
        stations, height = np.concatenate(edges), np.concatenate(heights)
        flexibility = neck_flexibility(stations, height, self.width, self.moduli)
        height[0] = thickness  # the stress peaks at the very middle
        return Beam(stations, height, self.width, flexibility)

    def physical_concentration(self) -> Array:
        """For each of the six loads: Smith's power law in the neck's curvature."""
        shape = self._shape
        bluntness = shape.thickness * shape.rise / np.maximum(shape.run, 1e-30) ** 2
        bend, pull = (1 + bluntness / 2) ** 0.45, (1 + bluntness) ** 0.45
        return np.array([pull, *[1 + 0 * bend] * 3, pull, bend])

    def beam(self) -> Beam:
        """Its `concentration` is one for each load, not yet for each cell."""
        beam = self.physical()
        factors = remainder(self.notch.part).factors(self.ratios(beam))
        # Beam theory becomes exact for a slender neck, so beyond the fit its bending corrections fade.
        fade = np.minimum(self._shape.thickness / self._shape.length / _SLENDEREST, 1)
        factors[[1, 5]] **= fade
        concentration = (self.physical_concentration().T + np.zeros((*beam.edges.shape[1:], 6))).T
        if len(factors) > 6:
            concentration[STRESSED] = (concentration[STRESSED].T * factors[6:].T).T
        return replace(beam, correction=(factors[:6].T + 0 * concentration.T).T, concentration=concentration)

    def lay(self, builder: Builder, name: str, centre: Numbers, axes: Array, own_block: bool = False) -> range:
        """Adds it to a network. Unless the block is its own, the block's mass is some other beam's."""
        beam, cuts = network_beam(self, own_block)
        return builder.lay(name, beam, centre, axes, cuts)


def measured_ranges(shape: NotchShape, width: float) -> Ranges:
    return {
        "thickness over notch length": (shape.thickness / shape.length, 0.01, 0.5),
        "width over thickness": (width / shape.thickness, 2, 100),
    }


@lru_cache(maxsize=256)
def network_beam(half: HalfHinge, own_block: bool = False) -> tuple[Beam, list[int]]:
    """The beam, and the edges that get a node."""
    beam, shape = half.beam(), half.notch.shape
    cells = len(beam.height)
    root = cells - _BLOCK_CELLS
    in_notch = np.arange(cells) < root
    # A node at each cell that bends much, and at the root.
    cuts = [*range(_FLAT_CELLS + 1), *([_FLAT_CELLS + 3] if shape.run else [])] if shape.flat else [0, 1, 2, 3, 5]
    cuts += [root, *([root + 3, root + 5] if own_block else []), cells]
    if not shape.run:
        cuts.remove(_FLAT_CELLS)
    concentration = np.where(in_notch, beam.concentration[:, None], 1.0)
    return replace(beam, concentration=concentration, filled=1.0 if own_block else in_notch), cuts
