"""Half of a beam that curves in its plane, as short straight beams: from its middle to a wall behind its seat."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import pairwise

import numpy as np

from ..geometry.axes import Axis
from ..geometry.curves import Arc, Curve
from ..geometry.rigid import in_plane
from ..inputs.arrays import Array
from ..inputs.materials import Material
from .beam import Beam, Moduli, rigidity
from .builder import Builder
from .neck import neck_flexibility
from .strips import flattening

_ELEMENTS = 6  # at least
_TURN = math.radians(7)  # at most, along one element: its chord is then short by 0.06%
_CELLS, _FILLET_CELLS, _SEAT_CELLS = 2, 8, 6


@dataclass(frozen=True)
class CurvedHalf:
    """The second half of `centre_line`, which is straight within its fillets and in its seat.

    Its cells are those of a straight neck, laid along the curve. That holds while its radius is several thicknesses.
    """

    centre_line: Sequence[Curve]
    thickness: float
    fillet_radius: float
    width: float
    seat_depth: float
    seat_height: float
    material: Material

    def add_to(self, builder: Builder, name: str) -> tuple[int, int]:
        """Returns its nodes in the middle and at the wall."""
        places, points, curvatures = self._stations()
        edges, heights = self._cells(places)
        firsts = [*range(0, _CELLS * len(curvatures), _CELLS), len(heights)]
        in_beam, ends = np.arange(len(heights)) < len(heights) - _SEAT_CELLS, list[int]()
        # A fillet's stress is as for a notch. That along a curve is higher on its inside, by t/3R (Winkler, 1858).
        fillet = (1 + self.thickness / (2 * self.fillet_radius)) ** 0.45 if self.fillet_radius else 1.0
        as_straight = cache(partial(neck_flexibility, edges, heights, self.width))  # only a crystal's moduli change
        for start, chord, curvature, (first, last) in zip(points, np.diff(points), curvatures, pairwise(firsts)):
            moduli, own = Moduli.of(self.material, in_plane(chord)), np.s_[first:last]
            flexibility = as_straight(moduli)[:, own].copy()
            if curvature:
                as_plate = (
                    (1 - moduli.poisson**2) * np.diff(edges)[own] / rigidity(Axis.RZ, heights[own], self.width, moduli)
                )
                flexibility[Axis.RZ] = as_plate + (flexibility[Axis.RZ] - as_plate) * self._free(curvature, moduli)
            concentration = (fillet if last >= firsts[-2] else 1) * (1 + self.thickness * curvature / 3)
            along = (edges[first : last + 1] - edges[first]) / (edges[last] - edges[first]) * abs(chord)
            beam = Beam(
                along, heights[own], self.width, flexibility, concentration ** in_beam[own], in_beam[own], moduli=moduli
            )
            ends += builder.add_beam(name, beam, start, in_plane(chord), [0, last - first])
        for before, after in zip(ends[1::2], ends[2::2]):
            builder.constrain(before, after)
        return ends[0], ends[-1]

    def _free(self, curvature: float, moduli: Moduli) -> float:
        """How freely a section curls as it bends. In a wide, curved strip that would stretch its edges."""
        return float((1 + flattening(self.thickness, self.width, moduli.poisson) * curvature**2) ** -0.5)

    def _stations(self) -> tuple[Array, Array, Array]:
        """Its elements' ends, as distances from the middle and as points, and their curvatures.

        The last element has the fillet and the seat.
        """
        line = self.centre_line
        reached = np.cumsum([0, *(curve.length for curve in line)])
        turned = np.cumsum([0, *(abs(curve.sweep) if isinstance(curve, Arc) else 0 for curve in line)])
        middle, last = reached[-1] / 2, reached[-1] - self.fillet_radius
        # Even in a measure that counts both length and turn.
        measure = np.cumsum([0, *np.maximum(np.diff(reached) * _ELEMENTS / (last - middle), np.diff(turned) / _TURN)])
        low, high = np.interp([middle, last], reached, measure)
        along = np.interp(np.linspace(low, high, math.ceil(high - low - 1e-6) + 1), measure, reached)
        which = np.minimum(np.searchsorted(reached, along, side="right") - 1, len(line) - 1)
        points = [line[index].at((place - reached[index]) / line[index].length) for index, place in zip(which, along)]
        outward = line[-1].velocity(1.0) / abs(line[-1].velocity(1.0))
        wall = line[-1].end + self.seat_depth * outward
        along = np.append(along, reached[-1] + self.seat_depth)
        return along - middle, np.array([*points, wall]), np.diff(np.interp(along, reached, turned)) / np.diff(along)

    def _cells(self, places: Array) -> tuple[Array, Array]:
        """Their edges and their heights."""
        radius, root_height = self.fillet_radius, self.thickness + 2 * self.fillet_radius
        edges = [np.interp(np.arange((len(places) - 2) * _CELLS + 1) / _CELLS, range(len(places)), places)]
        heights = [np.full(len(edges[0]) - 1, self.thickness)]
        if radius:
            angles = np.linspace(0, 1, 2 * _FILLET_CELLS + 1) ** 1.5 * math.pi / 2
            edges.append(places[-2] + radius * np.sin(angles[2::2]))
            heights.append(self.thickness + 2 * radius * (1 - np.cos(angles[1::2])))
        # A cell of no length marks the root, where the cone into the seat starts.
        growth = np.expm1(np.linspace(0, 1, _SEAT_CELLS + 1) * np.log1p(2 * self.seat_depth / root_height))
        edges.append(places[-2] + radius + root_height / 2 * growth)
        heights += [np.array([root_height]), np.full(_SEAT_CELLS, self.seat_height)]
        return np.concatenate(edges), np.concatenate(heights)
