"""The network of a proof mass on folded beams.

A beam is a leaf hinge that carries on into its seats. The mass bends as a grillage of three strips each way.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..geometry.axes import ORIGIN, Axis
from ..geometry.curves import dot
from ..geometry.folded_suspension import QUADRANTS, FoldedSuspension, mirrored
from ..geometry.ports import FIXED, MOVING
from ..geometry.rigid import in_plane
from ..inputs.materials import Material, to_voigt
from .beam import Beam, Moduli
from .builder import Builder
from .half_hinge import HalfHinge, NotchContour, fewer_nodes, network_beam
from .network import Network
from .perforation import SOFTENING, ladder

# These were set against finite elements, on other designs than those that measure the accuracy.
# How deep a beam's seat is: in a truss's thickness, in an anchor's rim, and in the mass's diagonal.
_IN_TRUSS, _IN_ANCHOR, _IN_MASS = 0.8, 0.55, 0.02
_SPREAD = 1.4  # depths, that the load spreads along its seat
_SHOULDER = 0.17  # of its own thickness, that a beam's foot adds to the truss's
_HELD_SPAN = 4  # pitches: the beams hold the truss from warping only loosely
_TWIST = 1.3  # on a strip's flexibility in torsion, since the strips across it take some of a plate's twisting moment

_STRIPS = np.array([-1, 0, 1]) / 3  # where they lie, across the mass
_CLEAR = 1e-3  # of the gap: an anchor stands back so far, so that to close the stop is no collision


@dataclass(frozen=True)
class SuspensionModel:
    plan: FoldedSuspension
    leaf: NotchContour
    width: float
    material: Material

    def network(self) -> Network:
        plan, builder = self.plan, Builder({MOVING: ORIGIN})
        corners, trusses = self._mass(builder), self._truss(builder, 1) | self._truss(builder, -1)
        fixed = builder.ports[FIXED]
        for signs in QUADRANTS:
            seats = (corners[signs], _IN_MASS * 2 * abs(plan.corner)), (fixed, _IN_ANCHOR * plan.rim)
            for name, root, (base, depth), top in zip(("inner beam", "outer beam"), plan.roots, seats, trusses[signs]):
                middle = mirrored(root + plan.beam_length / 2, signs)
                near = self._half_beam(builder, name, middle, -signs[0], depth)
                far = self._half_beam(builder, name, middle, signs[0], _IN_TRUSS * plan.truss_thickness)
                for pair in ((base, near[-1]), (near[0], far[0]), (far[-1], top)):
                    builder.constrain(*pair)
            face = mirrored(plan.corner + complex(-plan.anchor_size / 2, (1 + _CLEAR) * plan.gap), signs)
            self._block(builder, "anchor", fixed, face, signs[1] * plan.anchor_size, plan.anchor_size)
        network = builder.network()
        return replace(network, solids=tuple(member for member in network.members if member.name != "comb"))

    def _moduli(self, direction: complex) -> Moduli:
        return Moduli.of(self.material, in_plane(direction))

    @cached_property
    def _seat_softness(self) -> float:
        """Of a crystal's half-plane, over an isotropic one's: √((2·S₁₁ + 2·S₁₂ + S₆₆) / 4·S₁₁) (Lekhnitskii, 1963)."""
        soft = np.linalg.inv(to_voigt(self.material.elasticity()))
        return float(np.sqrt((2 * soft[0, :2].sum() + soft[-1, -1]) / (4 * soft[0, 0])))

    def _half_beam(self, builder: Builder, name: str, middle: complex, way: int, depth: float) -> range:
        """From its middle to `depth` within its seat."""
        half = HalfHinge(self.leaf, self.width, depth, self.plan.margin + _SPREAD * depth, self._moduli(1))
        beam, noded_edges = network_beam(half)
        flexibility, root = beam.flexibility.copy(), noded_edges[-2]
        flexibility[Axis.RZ, root:] *= self._seat_softness
        # Sixteen halves make a large network, and beams that bend so little do with half the nodes.
        noded_edges = fewer_nodes(noded_edges)
        return builder.add_beam(name, replace(beam, flexibility=flexibility), middle, in_plane(way), noded_edges)

    def _block(
        self, builder: Builder, name: str, node: int, start: complex, rise: float, breadth: float, filled: float = 1.0
    ) -> None:
        """Material that rides on one node."""
        beam = Beam.prism(np.array([0, abs(rise)]), breadth, self.width, self._moduli(1j))
        builder.constrain(node, *builder.add_beam(name, replace(beam, filled=filled), start, in_plane(1j * rise)))

    def _truss(self, builder: Builder, side: int) -> dict[tuple[int, int], tuple[int, int]]:
        """By quadrant, its nodes for the inner beam and for the outer."""
        plan, holes, end = self.plan, self.plan.truss_holes, self.plan.truss_end
        roots = np.array([way * root.imag for root in plan.roots for way in (1, -1)])
        stations = np.sort([-end.imag, 0, *roots, *roots[:2] / 2, end.imag])
        foot = plan.thickness + 2 * plan.fillet_radius
        sides = [
            np.append(at - size / 2, at + size / 2) for at, size in ((roots, foot), (holes.centres.imag, holes.side))
        ]
        edges = np.unique(np.concatenate([stations, *sides]))
        beam = Beam.prism(edges, plan.truss_thickness, self.width, self._moduli(1j), _HELD_SPAN * plan.pitch)
        under_foot = abs((edges[1:] + edges[:-1])[:, None] / 2 - roots).min(axis=1) < foot / 2
        beam.flexibility[Axis.RX :, under_foot] /= (1 + _SHOULDER * min(foot / plan.truss_thickness, 0.55)) ** 3
        noded_edges = np.searchsorted(edges, stations).tolist()
        nodes = builder.add_beam("truss", ladder(beam, holes), side * end.real, in_plane(1j), noded_edges)
        return {(side, 1): (nodes[-3], nodes[-2]), (side, -1): (nodes[2], nodes[1])}

    def _mass(self, builder: Builder) -> dict[tuple[int, int], int]:
        """Its node in each quadrant."""
        size, comb = 2 * self.plan.corner, self.plan.comb
        rows, columns = self._strips(builder, 1, size.real, size.imag), self._strips(builder, 1j, size.imag, size.real)
        for row, column in np.ndindex(len(rows), len(columns)):
            builder.constrain(rows[row][column], columns[column][row])
        below, middle, above = columns[1]
        builder.constrain(builder.ports[MOVING], middle)
        for way, node in ((1, above), (-1, below)) if comb.count else ():
            root, filled = 0.5j * way * size.imag, comb.thickness / comb.pitch
            self._block(builder, "comb", node, root, way * comb.length, comb.count * comb.pitch, filled)
        return {(x, y): rows[1 + y][1 + x] for x, y in QUADRANTS}

    def _strips(self, builder: Builder, way: complex, length: float, breadth: float) -> list[range]:
        """The nodes of each, where the others cross it. Those along x carry all the mass."""
        solid, strips = 1 - self.plan.mass_holes.open_share, []
        strip = Beam.prism(length * np.array([-0.5, *_STRIPS, 0.5]), breadth / 3, self.width, self._moduli(way))
        strip.flexibility[Axis.RX] *= _TWIST
        beside_port = max(1 - dot(self.plan.patch, way) / (length / 3), 0.1)
        for place in _STRIPS:
            elastic = 1 if place else np.array([1, beside_port, beside_port, 1])
            beam = replace(strip, flexibility=strip.flexibility * elastic / solid**SOFTENING, filled=solid * (way == 1))
            strips.append(builder.add_beam("mass", beam, 1j / way * breadth * place, in_plane(way))[1:-1])
        return strips
