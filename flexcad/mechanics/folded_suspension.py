"""The network of a proof mass on folded beams.

A beam is a leaf hinge that carries on into what it stands on. The mass bends as a grillage (Hambly, 1991).
"""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ..geometry.axes import ORIGIN, Axis
from ..geometry.folded_suspension import QUADRANTS, FoldedSuspension, mirrored
from ..geometry.hole_grid import HoleGrid
from ..geometry.ports import FIXED, MOVING
from ..geometry.rigid import in_plane
from ..inputs.materials import Material
from .beam import Beam, Moduli
from .builder import Builder
from .half_hinge import HalfHinge, NotchContour, network_beam
from .network import Network
from .perforation import with_grid

K = dict(truss=0.42, plate=0.25, spread=1.0, anchor=1.0, twist=1.0, shoulder=0.19, span=2.0, port=1.0, shear=1.0)
PORT_SHARE = 0.25  # of the mass's length and breadth, that its port holds rigid
_STRIPS = 3  # of the grillage, each way
_CLEAR = 1e-3  # of the gap: an anchor stands back so far, so that closing the stop is no collision


@dataclass(frozen=True)
class SuspensionModel:
    plan: FoldedSuspension
    leaf: NotchContour
    width: float
    material: Material
    rim: float  # of an anchor, outside the area that is held
    mass_holes: HoleGrid
    truss_holes: HoleGrid

    def network(self) -> Network:
        plan, builder = self.plan, Builder({MOVING: ORIGIN})
        corners = self._mass(builder)
        trusses = {side: self._truss(builder, side) for side in (1, -1)}
        on_mass, on_truss = K["plate"] * abs(plan.corner) * 2 / _STRIPS, K["truss"] * plan.truss_thickness
        for signs in QUADRANTS:
            seats = (corners[signs], on_mass), (builder.ports[FIXED], K["anchor"] * self.rim)
            for name, root, (base, depth), top in zip(("inner", "outer"), plan.roots, seats, trusses[signs[1]][signs[0]]):
                middle, up = mirrored(root + 0.5j * plan.beam_length, signs), 1j * signs[1]
                lower = self._half_beam(builder, name, middle, -up, depth, plan.margin + K["spread"] * depth)
                upper = self._half_beam(builder, name, middle, up, on_truss, plan.margin + on_truss)
                for pair in ((base, lower[-1]), (lower[0], upper[0]), (upper[-1], top)):
                    builder.constrain(*pair)
            start = mirrored(sum(plan.anchors()[0]) / 2 - plan.anchor_size / 2 + _CLEAR * plan.gap, signs)
            self._block(builder, "anchor", builder.ports[FIXED], start, signs[0] * plan.anchor_size, plan.anchor_size)
        network = builder.network()
        return replace(network, solids=tuple(each for each in network.members if each.name != "comb"))

    def _moduli(self, direction: complex) -> Moduli:
        return Moduli.of(self.material, in_plane(direction))

    def _half_beam(self, builder: Builder, name: str, middle: complex, way: complex, depth: float, spread: float) -> range:
        beam, noded_edges = network_beam(HalfHinge(self.leaf, self.width, depth, spread, self._moduli(1j)))
        return builder.add_beam(f"{name} beam", beam, middle, in_plane(way), noded_edges)

    def _block(self, builder: Builder, name: str, node: int, start: complex, run: float, height: float, filled: float = 1.0) -> None:
        """Material that rides on one node."""
        beam = Beam.prism(np.array([0, abs(run)]), height, self.width, self._moduli(1))
        builder.constrain(node, *builder.add_beam(name, replace(beam, filled=filled), start, in_plane(run)))

    def _truss(self, builder: Builder, side: int) -> dict[int, tuple[int, int]]:
        """For each end, the nodes of the inner beam and of the outer."""
        plan = self.plan
        inner, outer = (root.real for root in plan.roots)
        half = np.array([inner / 2, inner, outer, plan.truss_end.real])
        edges = np.concatenate([-half[::-1], [0], half])
        beam = Beam.prism(edges, plan.truss_thickness, self.width, self._moduli(1), span=K["span"] * plan.pitch)
        foot = plan.thickness + 2 * plan.fillet_radius
        gain = 1 - (1 + K["shoulder"] * min(foot / plan.truss_thickness, 0.55)) ** -3
        beam.flexibility[Axis.RX :] *= 1 - gain * foot / 2 * np.array([0, 2, 1, 0, 0, 1, 2, 0]) / np.diff(edges)
        nodes = builder.add_beam("truss", with_grid(beam, self.truss_holes), 1j * side * plan.truss_end.imag, in_plane(1))
        return {1: (nodes[-3], nodes[-2]), -1: (nodes[2], nodes[1])}

    def _mass(self, builder: Builder) -> dict[tuple[int, int], int]:
        """The node in each quadrant. The strips along x have all the mass."""
        size, comb, crossings = 2 * self.plan.corner, self.plan.comb, []
        lines = (np.arange(_STRIPS) + 0.5) / _STRIPS - 0.5
        for way, length, breadth in ((1, size.real, size.imag), (1j, size.imag, size.real)):
            moduli, edges = self._moduli(way), length * np.array([-0.5, *lines, 0.5])
            strip = Beam.prism(edges, breadth / _STRIPS, self.width, moduli)
            # A plate's twisting moment is carried half by the strips of each way.
            strip.flexibility[Axis.RX] *= 2 * K["twist"]
            strip.flexibility[Axis.Y] *= K["shear"]
            strip = with_grid(replace(strip, filled=float(way == 1)), self.mass_holes, plate=True)
            held = replace(strip, flexibility=strip.flexibility * np.where([0, 1, 1, 0], 1 - K["port"] * PORT_SHARE * _STRIPS / 2, 1))
            crossings.append([builder.add_beam("mass", strip if line else held, 1j / way * breadth * line, in_plane(way))[1:-1] for line in lines])
        rows, columns = crossings
        for row, column in np.ndindex(_STRIPS, _STRIPS):
            builder.constrain(rows[row][column], columns[column][row])
        middle = rows[_STRIPS // 2]
        builder.constrain(builder.ports[MOVING], middle[_STRIPS // 2])
        for way, node in ((1, middle[-1]), (-1, middle[0])) if comb.count else ():
            start, share = way * size.real / 2, comb.thickness / comb.pitch
            self._block(builder, "comb", node, start, way * comb.length, comb.count * comb.pitch, share)
        return {(x, y): rows[-(y > 0)][-(x > 0)] for x, y in QUADRANTS}
