"""The elastic network of a cross-spring tube: its leaves, the posts that carry them, and the gimbal ring."""

import itertools
import math
from dataclasses import dataclass, replace

import numpy as np

from ..geometry.axes import ORIGIN, Axis
from ..geometry.cross_spring import Pivot
from ..geometry.ports import FIXED, MOVING, Freedom, PortVector
from ..inputs.arrays import Array, Numbers
from ..mechanics.beam import Beam, Moduli
from ..mechanics.builder import Builder
from ..mechanics.half_hinge import HalfHinge, network_beam
from ..mechanics.network import Network
from .notches import leaf

_RING_CELLS = 32
_SECTORS, _SHELLS = 3 * _RING_CELLS, 2  # of the wall, for its mass
# These were set against finite elements, on some of the designs that the remainder is fitted on.
_CONE = 0.8  # the slope at which load spreads from a narrow section into a deeper one
_ROOT, _HUB = 0.73, 0.27  # how far a leaf's bending runs into the wall and into the crossing, in its own heights
_WAIST = 0.75  # an X is stiffer the wider its waist: its spokes start further out, by this power of tan(angle)
_CROTCH = 0.4, 1.3  # fillets fill its sharper crotches: a quadratic in ln tan(angle) moves them out again, in radii
_POST_SINKS = 2.7  # two roots press on a post at its edges, so it is softer than under an even load
_COLUMN_TWISTS = 0.33  # the bridges hold a column's ends from warping
_POWERS_OF_WIDTH = np.array([[3 if axis == Axis.RY else 1] for axis in Axis])  # in each rigidity of a thin leaf
_X, _Y, _Z = np.eye(3)


@dataclass(frozen=True)
class Gimbal:
    pivot: Pivot
    outer: float
    inner: float
    length: float
    spacing: float
    axes: int
    joined: bool
    moduli: Moduli

    @property
    def _wall(self) -> float:
        return self.outer - self.inner

    @property
    def _middle(self) -> float:
        return (self.outer + self.inner) / 2

    @property
    def _spring(self) -> tuple[float, float]:
        """The middle and the length of what bends: a whole leaf, or one spoke of an X."""
        pivot = self.pivot
        reach, skew = pivot.root + pivot.fillet, math.log(math.tan(pivot.angle))
        if not self.joined:
            return 0.0, 2 * reach
        hub = pivot.thickness / 2 * math.exp(_WAIST * skew) + pivot.fillet * skew * (_CROTCH[0] + _CROTCH[1] * skew)
        span = max(reach - hub, pivot.thickness / 2)
        return hub + span / 2, span

    def ratios(self, network: Network) -> list[float]:
        """What the remainder is fitted in: proportions, and where the physical network stores its energy."""
        pivot, two = self.pivot, self.axes - 1
        bridge = self.spacing + pivot.step - pivot.radius if two else self.outer / 3
        sizes = [
            self._wall / self.outer,
            pivot.radius / self.inner,
            pivot.thickness / pivot.radius,
            pivot.thickness / self._wall,
            bridge / self.outer,
            pivot.shoulder / self._middle,
        ]
        span = self._spring[1]
        fillet = math.log(pivot.fillet / pivot.thickness + 0.1)
        loads = [PortVector.of([MOVING], {Freedom(MOVING, axis): 1}) for axis in (Axis.X, Axis.Z, Axis.RX, Axis.RZ)]
        energies = [network.energies(network.element_forces(load)) for load in loads]
        shares = [
            sum(energy[member.elements].sum() for member in network.members if member.name == name) / energy.sum()
            for name in ("leaf", "post", "column")
            for energy in energies
        ]
        layout = [self.joined, two, self.spacing / (self.spacing + pivot.step or 1)]
        leaves = [pivot.angle, fillet, pivot.thickness / span, pivot.fillet / span]
        return [*map(math.log, sizes), *leaves, self.moduli.poisson, *layout, *shares]

    def network(self) -> Network:
        builder = Builder({MOVING: ORIGIN})
        ring = self._ring(builder) if self.axes == 2 else []
        # The second pivot is the first upside down: its posts hang from the moving end.
        for port, axis, right, up in [(FIXED, _X, _Y, _Z), (MOVING, _Y, _X, -_Z)][: self.axes]:
            for side in (1, -1):
                centre = -up * self.spacing / 2
                post = self._post(builder, port, centre + side * self._middle * axis, right, -up, self.pivot.step)
                if not ring:
                    above = self._post(builder, MOVING, side * self._middle * axis, right, up, 0.0)
                for root, node in self._leaves(builder, centre, side * axis, right, up, side):
                    if (root - centre) @ up < 0:
                        builder.constrain(post, node)
                    else:
                        turn = round(math.atan2(root[1], root[0]) / (2 * math.pi) * _RING_CELLS)
                        builder.constrain(ring[turn] if ring else above, node)
        for port, node in builder.ports.items():  # an element for the mass of each end
            builder.constrain(node, *self._arc(builder, port, 0, 0, self._wall))
        return self._with_wall(builder.network())

    def _leaves(
        self, builder: Builder, centre: Array, outward: Array, right: Array, up: Array, side: int
    ) -> list[tuple[Array, int]]:
        """Adds the leaves of one window, and returns the place and the node of each root."""
        pivot, thickness = self.pivot, self.pivot.thickness
        reach, (middle, span) = pivot.root + pivot.fillet, self._spring
        spring = leaf(thickness, span, min(pivot.fillet, span / 2))
        high = thickness + 2 * pivot.fillet

        def wall(distance: Numbers) -> tuple[Numbers, Numbers]:
            """The width of a leaf this far from the pivot, and how far out along the axis the curved wall puts it."""
            offset = np.minimum(np.abs(distance), reach) * math.sin(pivot.angle)
            near, far = (np.sqrt(radius**2 - offset**2) for radius in (self.inner, self.outer))
            return far - near, (near + far) / 2

        width, out = wall(middle)

        def half(way: int, block_length: float, block_height: float) -> tuple[Beam, list[int]]:
            beam, noded = network_beam(HalfHinge(spring, float(width), block_length, block_height, self.moduli))
            widths, outs = wall(middle + way * (beam.edges[1:] + beam.edges[:-1]) / 2)
            tilt = np.arctan2(np.diff(wall(middle + way * beam.edges)[1]), np.diff(beam.edges))
            widths = widths * np.cos(tilt)
            flexibility = beam.flexibility / np.cos(tilt) * (width / widths) ** _POWERS_OF_WIDTH
            return replace(beam, flexibility=flexibility, width=widths, sway=outs - out, tilt=tilt), noded

        outer, outer_noded = half(1, _ROOT * high, 2.5 * high)
        roots: list[tuple[Array, int]] = []
        hubs = []
        for lean, end in itertools.product((1, -1) if self.joined else (side,), (1, -1)):
            way = end * (lean * math.sin(pivot.angle) * right + math.cos(pivot.angle) * up)
            origin = centre + way * middle + outward * out
            nodes = builder.add_beam("leaf", outer, origin, _axes(way, outward), outer_noded)
            roots.append((origin + way * span / 2, nodes[-1]))
            if self.joined:
                inner, inner_noded = half(-1, _HUB * high, 1.5 * high)
                inward = builder.add_beam("leaf", inner, origin, _axes(-way, outward), inner_noded)
                builder.constrain(nodes[0], inward[0])
                nodes = inward[::-1]
            hubs.append(nodes[0])
        builder.constrain(*hubs)
        return roots

    def _post(self, builder: Builder, port: str, centre: Array, right: Array, way: Array, step: float) -> int:
        """The wall between a pair of roots and the port behind them. Returns the node at the roots."""
        pivot = self.pivot
        edges = np.linspace(pivot.radius * math.cos(pivot.angle), self.length / 2 - self.spacing / 2, 5)
        depth = (edges[1:] + edges[:-1]) / 2
        breadth = np.minimum(
            2 * pivot.shoulder + 2 * _CONE * np.maximum(depth - (step or edges[0]), 0), math.pi * self._middle
        )
        beam = Beam.prism(edges, breadth, self._wall, self.moduli, 2 * np.ptp(edges))
        # A curved wall is deeper than it is thick.
        beam.flexibility[Axis.RY] /= 1 + (breadth**2 / (self._middle * self._wall)) ** 2 / 240
        beam.flexibility[Axis.X] *= _POST_SINKS
        nodes = builder.add_beam("post", replace(beam, filled=0.0), centre, _axes(way, np.cross(way, right)), [0, 4])
        builder.constrain(builder.ports[port], nodes[-1])
        return nodes[0]

    def _ring(self, builder: Builder) -> list[int]:
        """Returns its nodes, anticlockwise from x.

        It is a bridge over each window of the first axis, a bridge under each of the second, and a column on each
        diagonal that joins the two.
        """
        pivot, eighth = self.pivot, _RING_CELLS // 8
        turns = (np.arange(8 * eighth) + 0.5) * np.pi / (32 * eighth)
        real = pivot.edges(self._middle * np.sin(turns))[1] - self.spacing / 2
        top = self.spacing / 2 + pivot.step - pivot.slot / 2
        working = (real - _CONE * self._middle * abs(turns[:, None] - turns)).max(axis=1)
        bottom = working.reshape(-1, 8).mean(axis=1)
        arcs = []
        for cell in range(_RING_CELLS):
            # Counted from the nearest pivot.
            pivots, rest = divmod(cell + eighth, 2 * eighth)
            own = int(abs(rest - eighth + 0.5))
            level = (-1) ** pivots * (top + bottom[own]) / 2
            arcs.append(self._arc(builder, "ring", cell, level, top - bottom[own]))
        clear = min((pivot.shoulder + pivot.slot if pivot.step else 0.6 * pivot.radius) / self._middle, 0.6)
        breadth, rise = (self._middle * (math.pi / 2 - 2 * math.asin(clear)), max(top + bottom[-1], 1e-3 * top) / 2)
        column = Beam.prism(np.array([-rise, rise]), breadth, self._wall, self.moduli, 2 * rise)
        column.flexibility[Axis.RX] *= _COLUMN_TWISTS
        for cell, (before, after) in enumerate(zip(arcs[-1:] + arcs, arcs)):
            if cell % (2 * eighth) == eighth:
                outward = _radial(cell / _RING_CELLS)
                way = _Z if cell % (4 * eighth) > eighth else -_Z
                start, end = builder.add_beam(
                    "column", replace(column, filled=0.0), self._middle * outward, _axes(way, outward)
                )
                builder.constrain(before[-1], start)
                builder.constrain(end, after[0])
            else:
                builder.constrain(before[-1], after[0])
        return [arc[0] for arc in arcs]

    def _arc(self, builder: Builder, name: str, cell: int, level: float, height: float) -> range:
        outward, half = _radial((cell + 0.5) / _RING_CELLS), math.pi * self._middle / _RING_CELLS
        beam = Beam.prism(np.array([-half, half]), height, self._wall, self.moduli, math.pi * self._middle / 2)
        centre = self._middle * outward + level * _Z
        return builder.add_beam(name, replace(beam, filled=0.0), centre, _axes(np.cross(_Z, outward), outward))

    def _with_wall(self, network: Network) -> Network:
        """With the mass of the two ends and the ring, as upright boxes that reach from one cut's edge to the next."""
        sector, shell = (index.ravel() for index in np.indices((_SECTORS, _SHELLS)))
        radius = self.inner + self._wall * (shell + 0.5) / _SHELLS
        angle = math.tau * (sector + 0.5) / _SECTORS
        outward = np.stack([np.cos(angle), np.sin(angle), 0 * angle], axis=1)
        # Averaged across each box, since a slot may step within it.
        across = angle + math.tau / _SECTORS * np.linspace(-0.4, 0.4, 5)[:, None]
        first, second = (np.mean(self.pivot.edges(radius * way(across)), axis=1) for way in (np.sin, np.cos))
        cuts = [*(first - self.spacing / 2), *(self.spacing / 2 - second[::-1] if self.axes == 2 else ())]
        levels = np.array(np.broadcast_arrays(-self.length / 2, *cuts, self.length / 2))

        elements = [
            [each.elements.start for each in network.members if each.name == name] for name in (FIXED, "ring", MOVING)
        ]
        riders = [np.array(own)[sector * len(own) // _SECTORS] for own in elements if own]
        axes = np.stack([np.cross(_Z, outward), np.broadcast_to(_Z, outward.shape), outward], axis=1)
        cells = network.cells
        for element, bottom, top in zip(riders, levels[::2], levels[1::2]):
            centre = radius[:, None] * outward + (bottom + top)[:, None] / 2 * _Z
            size = np.broadcast_arrays(math.tau * radius / _SECTORS, top - bottom, self._wall / _SHELLS)
            unstressed, whole = np.zeros((len(centre), len(Axis))), np.ones(len(centre))
            cells = cells.joined(element, centre, axes, np.stack(size, axis=1), unstressed, whole)
        return replace(network, cells=cells)


def _axes(along: Array, wide: Array) -> Array:
    return np.array([along, np.cross(wide, along), wide])


def _radial(turns: float) -> Array:
    return np.array([math.cos(2 * math.pi * turns), math.sin(2 * math.pi * turns), 0])
