"""The network of a proof mass on folded beams.

A beam is a leaf hinge that carries on into what it stands on. The mass bends as a grillage (Hambly, 1991).
"""

from dataclasses import dataclass, replace

import numpy as np

from ..geometry.axes import ORIGIN, Axis
from ..geometry.curves import dot
from ..geometry.folded_suspension import QUADRANTS, FoldedSuspension, mirrored
from ..geometry.hole_grid import HoleGrid
from ..geometry.ports import FIXED, MOVING
from ..geometry.rigid import in_plane
from ..inputs.materials import Material
from .beam import Beam, Moduli
from .builder import Builder
from .half_hinge import HalfHinge, NotchContour, network_beam
from .network import Network
from .perforation import SOFTENING, ladder

K = dict(truss=0.75, mass=0.1, spread=1.4, anchor=0.55, gtwist=0.7, shoulder=0.15, span=4.0, gshear=0.5, turn=1.0)
_CLEAR = 1e-3  # of the gap: an anchor stands back so far, so that to close the stop is no collision
_FLAT_NODES = 6
_STRIPS = np.array([-1, 0, 1]) / 3  # where the grillage's lie, across the mass


@dataclass(frozen=True)
class SuspensionModel:
    plan: FoldedSuspension
    leaf: NotchContour
    width: float
    material: Material
    rim: float  # of an anchor, outside the area that is held
    port: complex  # the corner of the area that the moving port holds
    mass_holes: HoleGrid
    truss_holes: HoleGrid

    def network(self) -> Network:
        plan, builder = self.plan, Builder({MOVING: ORIGIN})
        corners, trusses = self._mass(builder), self._truss(builder, 1) | self._truss(builder, -1)
        fixed, in_mass = builder.ports[FIXED], K["mass"] * abs(plan.corner) * 2 / 3
        for signs in QUADRANTS:
            seats = (corners[signs], in_mass), (fixed, K["anchor"] * self.rim)
            for name, root, (base, depth), top in zip(("inner beam", "outer beam"), plan.roots, seats, trusses[signs]):
                middle = mirrored(root + plan.beam_length / 2, signs)
                near = self._half_beam(builder, name, middle, -signs[0], depth)
                far = self._half_beam(builder, name, middle, signs[0], K["truss"] * plan.truss_thickness)
                for pair in ((base, near[-1]), (near[0], far[0]), (far[-1], top)):
                    builder.constrain(*pair)
            face = mirrored(plan.corner + complex(-plan.anchor_size / 2, (1 + _CLEAR) * plan.gap), signs)
            self._block(builder, "anchor", fixed, face, signs[1] * plan.anchor_size, plan.anchor_size)
        network = builder.network()
        return replace(
            network, solids=tuple(member for member in network.members if member.name not in ("comb", "port"))
        )

    def _moduli(self, direction: complex) -> Moduli:
        return Moduli.of(self.material, in_plane(direction))

    def _half_beam(self, builder: Builder, name: str, middle: complex, way: int, depth: float) -> range:
        """From its middle to `depth` within its seat."""
        half = HalfHinge(self.leaf, self.width, depth, self.plan.margin + K["spread"] * depth, self._moduli(1))
        beam, (*along, root, end) = network_beam(half)
        # Sixteen halves make a large network, and one that bends so little does with fewer nodes.
        return builder.add_beam(name, beam, middle, in_plane(way), [*along[:_FLAT_NODES:2], root, end])

    def _block(
        self, builder: Builder, name: str, node: int, start: complex, rise: float, breadth: float, filled: float = 1.0
    ) -> None:
        """Material that rides on one node."""
        beam = Beam.prism(np.array([0, abs(rise)]), breadth, self.width, self._moduli(1j))
        builder.constrain(node, *builder.add_beam(name, replace(beam, filled=filled), start, in_plane(1j * rise)))

    def _truss(self, builder: Builder, side: int) -> dict[tuple[int, int], tuple[int, int]]:
        """By quadrant, its nodes for the inner beam and for the outer."""
        plan, holes = self.plan, self.truss_holes
        roots = np.array([way * root.imag for root in plan.roots for way in (1, -1)])
        stations = np.sort([0, *roots, *roots[:2] / 2, plan.truss_end.imag, -plan.truss_end.imag])
        foot = min(plan.thickness + 2 * plan.fillet_radius, 1.9 * plan.margin)
        # A beam's foot makes the truss a little thicker.
        thicker = 1 + K["shoulder"] * min(foot / plan.truss_thickness, 0.55)
        sides = [
            np.add.outer(at, [-size / 2, size / 2]).ravel()
            for at, size in ((roots, foot), (holes.centres.imag, holes.side))
        ]
        edges = np.unique(np.concatenate([stations, *sides]))
        beam = Beam.prism(edges, plan.truss_thickness, self.width, self._moduli(1j), K["span"] * plan.pitch)
        beam.flexibility[Axis.RX :, abs((edges[1:] + edges[:-1])[:, None] / 2 - roots).min(axis=1) < foot / 2] /= (
            thicker**3
        )
        noded_edges = np.searchsorted(edges, stations).tolist()
        nodes = builder.add_beam("truss", ladder(beam, holes), side * plan.truss_end.real, in_plane(1j), noded_edges)
        return {(side, 1): (nodes[-3], nodes[-2]), (side, -1): (nodes[2], nodes[1])}

    def _mass(self, builder: Builder) -> dict[tuple[int, int], int]:
        """Its node in each quadrant."""
        size, comb = 2 * self.plan.corner, self.plan.comb
        rows, columns = self._strips(builder, 1, size.real, size.imag), self._strips(builder, 1j, size.imag, size.real)
        for row, column in np.ndindex(len(rows), len(columns)):
            builder.constrain(rows[row][column], columns[column][row])
        below, middle, above = columns[1]
        held, around = builder.add_beam("port", self._around_port(), 0j, in_plane(1))
        builder.constrain(builder.ports[MOVING], held)
        builder.constrain(around, middle)
        for way, node in ((1, above), (-1, below)) if comb.count else ():
            root, filled = 0.5j * way * size.imag, comb.thickness / comb.pitch
            self._block(builder, "comb", node, root, way * comb.length, comb.count * comb.pitch, filled)
        return {(x, y): rows[1 + y][1 + x] for x, y in QUADRANTS}

    def _around_port(self) -> Beam:
        """A moment turns a rigid patch of area A in a plate by 1/4GbA (Timoshenko and Goodier, 1970)."""
        shear = self._moduli(1).shear_xy * (1 - self.mass_holes.open_share) ** SOFTENING
        area = 4 * self.port.real * self.port.imag
        flexibility = K["turn"] / (4 * shear * self.width * area) * np.array([[*[1e-3 * area] * 3, 1e-3, 1e-3, 1]]).T
        return Beam(np.array([0, 1e-6 * self.width]), np.array([self.width]), self.width, flexibility, 0.0, 0.0)

    def _strips(self, builder: Builder, way: complex, length: float, breadth: float) -> list[range]:
        """The nodes of each, where the others cross it. Those along x carry all the mass."""
        solid, strips = 1 - self.mass_holes.open_share, []
        strip = Beam.prism(length * np.array([-0.5, *_STRIPS, 0.5]), breadth / 3, self.width, self._moduli(way))
        strip.flexibility[Axis.RX] *= 2 * K["gtwist"]  # the strips of each way take half of a plate's twisting moment
        strip.flexibility[Axis.Y] *= K["gshear"]
        held = dot(self.port, way) / (length / 3)
        for place in _STRIPS:
            free = np.where([False, not place, not place, False], max(1 - held, 0.1), 1)
            beam = replace(strip, flexibility=strip.flexibility * free / solid**SOFTENING, filled=solid * (way == 1))
            strips.append(builder.add_beam("mass", beam, 1j / way * breadth * place, in_plane(way))[1:-1])
        return strips
