"""A straight member that is cut from a sheet, between two square junctions with fillets in their corners.

Its own y is the sheet's normal. Load spreads through the fillets and into each junction, which also holds back the
member's warping and its anticlastic curving. The constants were set against finite elements, on trial LET hinges.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..geometry.axes import Axis
from ..geometry.rigid import in_sheet
from ..inputs.arrays import Array
from ..inputs.materials import Material
from .beam import Beam, Moduli, Restraint, restraint, rigidity
from .builder import Builder
from .neck import restrained

_FLAT_CELLS, _FILLET_CELLS, _JUNCTION_CELLS = 4, 3, 5
_FILLET = 0.5  # the share of a fillet's rise that carries load
_SLOPE = 1.35  # at which load spreads from a corner into the sheet
_FLARE = 1.1  # a moment in the plane dies away faster, and spreads along a parabola
_HOLD = 0.2  # a junction is open at its sides, so it holds a section's shape with this share of a beam's rigidity
_REACH = 0.37  # of a crossing member's width: by there, it has taken the load over
_SHARED = 2 / 3  # two corners share the load, so each is as mild as a single one of a narrower member


class Junction(NamedTuple):
    """What a member runs into."""

    corners: int  # inside ones: 1 if one of the member's edges runs straight on, or else 2
    depth: float  # to where it counts as rigid
    breadth: float = math.inf  # that load can spread over
    filled: float = 0.0  # the depth to which its mass is the member's
    beside: float = math.inf  # the width that bends under the member's torque, next to its one corner

    @classmethod
    def corner(cls, width: float, sharing: int = 1) -> "Junction":
        """With a member of this width, which leaves to one side. Two that share it make the top of a tee."""
        return cls(1, _REACH * width, filled=width / 2, beside=width / sharing)

    @classmethod
    def tee(cls, width: float) -> "Junction":
        """For the stem, under a top of this width."""
        return cls(2, _REACH * width)

    @classmethod
    def pad(cls, length: float, width: float) -> "Junction":
        """A plate whose far edge is held."""
        return cls(2, length, breadth=width)


@dataclass(frozen=True)
class SheetMember:
    length: float  # clear, with its fillets
    width: float
    thickness: float
    radius: float
    material: Material
    steps: int = 1  # elements along the flat of each half: 1, 2 or 4

    def add_to(self, builder: Builder, name: str, middle: complex, way: complex, *ends: Junction) -> tuple[int, int]:
        """Returns its nodes in the two junctions, of which the second lies along `way`."""
        halves = []
        for sense, end in zip((-1, 1), ends, strict=True):
            axes = in_sheet(sense * way)
            beam = self._half(end, Moduli.of(self.material, axes))
            noded = [*range(0, _FLAT_CELLS + 1, _FLAT_CELLS // self.steps), len(beam.height)]
            halves.append(builder.add_beam(name, beam, middle, axes, noded))
        builder.constrain(halves[0][0], halves[1][0])
        return halves[0][-1], halves[1][-1]

    def _edges(self, depth: float) -> Array:
        """Cells shorten toward the fillet, and grow again in the junction."""
        root, along, scale = self.length / 2, np.linspace(0, 1, _FLAT_CELLS + 1), self.width / 2
        flat = (root - self.radius) * along * (1.4 - 0.4 * along**2)
        fillet = np.linspace(flat[-1], root, _FILLET_CELLS + 1 if self.radius else 0)[1:]
        inside = scale * np.expm1(np.linspace(0, np.log1p(depth / scale), _JUNCTION_CELLS + 1)[1:])
        return np.concatenate([flat, fillet, root + inside])

    def _half(self, end: Junction, moduli: Moduli) -> Beam:
        """From the middle outward. A cell's flexibility is that of the width that works there, as in `neck`."""
        edges, radius, thickness = self._edges(end.depth), self.radius, self.thickness
        lengths, beyond = np.diff(edges), (edges[1:] + edges[:-1] - self.length) / 2
        rise, depth = radius - np.sqrt(radius**2 - np.clip(beyond + radius, 0, radius) ** 2), np.maximum(beyond, 0)
        flexibility = np.empty((len(Axis), len(lengths)))
        for axis in Axis:
            spread = _FLARE * depth**2 / self.width if axis == Axis.RY else _SLOPE * depth
            working = np.minimum(self.width + end.corners * (_FILLET * rise + spread), end.breadth)
            stiff = rigidity(axis, thickness, working, moduli)
            flexibility[axis] = lengths / stiff
            if axis.turns and (held := restraint(axis, thickness, working, moduli)):
                partly = Restraint(held.coupling, held.shape_rigidity * np.where(depth > 0, _HOLD, 1))
                flexibility[axis] = lengths * restrained(lengths, stiff, partly)
        # The two members at a corner share its fillet's mass.
        filled = np.where(depth > 0, end.filled / end.depth, 1 + end.corners * rise / 2 / self.width)
        concentration = np.where(beyond > -radius, self._concentration(end)[:, None], 1.0) * (depth == 0)
        heights = np.full(len(lengths), thickness)
        return Beam(edges, heights, self.width, flexibility, concentration, filled, moduli=moduli)

    def _concentration(self, end: Junction) -> Array:
        """Kt in the fillet for each of the six loads, as powers of the width over the radius. Sharp corners have 1.

        A thin member's restrained warping adds to its stress in twist, and so does the bending of a narrow neighbour.
        """
        if not self.radius:
            return np.ones(len(Axis))
        sharpness = self.width / self.radius * (_SHARED if end.corners == 2 else 1)
        thinness = (self.width / (self.width + self.thickness)) ** 2
        twist = 0.65 * (sharpness + 3.4 * thinness**2) ** 0.45 * (1 + 0.27 * min(self.width / end.beside, 1) ** 2)
        pull, in_its_plane, out_of_it = np.cbrt(sharpness) * np.array([0.85, 1.08, 1.38 - 0.5 * thinness])
        # A generous fillet leaves the nominal stress, and the peak passes smoothly from the one to the other.
        return np.asarray((1 + np.array([pull, 0, 0, twist, in_its_plane, out_of_it]) ** 8) ** (1 / 8))
