"""Curved arms that are slotted out of a sheet in xy, and their roots in rings about the origin."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..geometry.axes import Axis
from ..geometry.curves import Arc
from ..geometry.rigid import in_sheet
from ..inputs.arrays import Array, Numbers
from ..inputs.materials import Material
from .beam import Beam, Moduli
from .builder import Builder

_TURN, _ELEMENTS, _CELLS = math.radians(30), 8, 5  # an element's most; an arm's least; and in each element
# These are set against finite elements, on the trial designs. Lengths are in arm widths, but for the first.
_RUN_ON = 0.6  # of the slot's width: an arm bends for so far past the centre of the slot's round end
_AHEAD, _LEAN = 0.27, 0.28  # the load then turns into the ring so much further on, and leans back at this slope
_NECK, _SPREAD = 0.57, 1.34  # from this width it spreads at this slope on each side
_TWIST = 1.17  # on the flexibility of that wedge in torsion, since it is no slender beam
_NOTCH, _BLUNT, _CROWDING = 0.91, 0.4, 0.3  # in Kt at a slot's end; see `_concentration`


class Root(NamedTuple):
    """The ring that an arm ends in. One slot ends there, and the other runs on and closes in on the ring."""

    node: int
    radius: float  # at which the ring is held
    closing: float  # that slot's mean slope


@dataclass(frozen=True)
class SheetArms:
    builder: Builder
    material: Material
    thickness: float
    width: float
    slot_width: float

    def add_arm(self, line: Sequence[Arc], first: Root, last: Root) -> None:
        longest = sum(arc.length for arc in line) / _ELEMENTS
        pieces = [
            arc.between(*span)
            for arc in line
            for count in [math.ceil(max(abs(arc.sweep) / _TURN, arc.length / longest) - 1e-6)]
            for span in pairwise(np.linspace(0, 1, count + 1))
        ]
        node = self._add_root(line[0].start, -line[0].velocity(0.0), first)
        for index, piece in enumerate(pieces):
            points = piece.at(np.linspace(0, 1, _CELLS + 1))
            # Its roots keep it from warping and curling, and the whole of that is put in its end elements.
            beam = self._strip(points, self.width, is_held=index in (0, len(pieces) - 1))
            inside = 1 + self.width / (2 * abs(piece.u))  # the inner edge is shorter, and strained more
            node = self._add("arm", replace(beam, concentration=inside), points, node)
        self.builder.constrain(node, self._add_root(line[-1].end, line[-1].velocity(1.0), last))

    def add_ring(self, inner: float, outer: float, node: int) -> None:
        """Only for its mass."""
        for first in (0, 1, 2):
            points = (inner + outer) / 2 * np.exp(1j * math.tau / 3 * np.linspace(first, first + 1, 13))
            self.builder.constrain(node, self._add("hub", self._strip(points, outer - inner), points, node))

    def _add_root(self, end: complex, outward: complex, root: Root) -> int:
        """The arm runs on a little, and then a wedge of the ring takes its load to where that is held."""
        outward /= abs(outward)
        run_on = _RUN_ON * self.slot_width + root.closing**3 * self.width  # a steep slot cuts the root short
        start = end + outward * (run_on + _AHEAD * self.width)
        depth = root.radius - abs(start)
        into = abs(depth) * np.linspace(1, 0, 7) ** 1.5
        points = start + into * (math.copysign(1, depth) * start / abs(start) - _LEAN * outward)
        wedge = self._strip(points, _NECK * self.width + _SPREAD * (into[1:] + into[:-1]))
        wedge.flexibility[Axis.RX] *= _TWIST
        node = self._add("root", replace(wedge, concentration=0.0, filled=0.0, moduli=None), points, root.node)
        points = np.array([end + outward * run_on, end])
        beam = replace(self._strip(points, self.width), concentration=self._concentration(root), filled=0.0)
        return self._add("root", beam, points, node)

    def _concentration(self, root: Root) -> Array:
        """At the slot's round end. As at the tip of any deep notch, it grows with √(width / slot_width).

        In torsion it is least in a sheet that is about as thick as the tip's radius.
        """
        notch = _NOTCH * (_BLUNT + math.sqrt(self.width / self.slot_width)) * (1 + _CROWDING * root.closing)
        twist = 0.87 + 0.05 * min(math.log(self.thickness / (0.6 * self.slot_width)) ** 2, 7)
        return np.array([[notch, 1, 1, notch * twist, notch, notch]]).T

    def _strip(self, points: Array, width: Numbers, is_held: bool = False) -> Beam:
        """With a cell between each two of these points, in the axes of their chord."""
        chord = points[-1] - points[0]
        local = (points - points[0]) * abs(chord) / chord
        along = np.append(0, np.cumsum(abs(np.diff(local))))
        moduli = Moduli.of(self.material, in_sheet(chord))
        beam = Beam.prism(along, self.thickness, width, moduli, 2 * along[-1] if is_held else math.inf)
        return replace(beam, edges=local.real, sway=-(local[1:] + local[:-1]).imag / 2, tilt=-np.angle(np.diff(local)))

    def _add(self, name: str, strip: Beam, points: Array, node: int) -> int:
        """As one element that starts at this node. Returns the node at its end."""
        axes = in_sheet(points[-1] - points[0])
        start, end = self.builder.add_beam(name, strip, complex(points[0]), axes, [0, len(points) - 1])
        self.builder.constrain(node, start)
        return end
