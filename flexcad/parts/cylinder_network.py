"""The elastic network of a cross-spring tube: its leaves, the posts that carry them, and the gimbal ring."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array, Numbers
from ..geometry.cross_spring import Pivot
from ..mechanics.beam import Beam, Moduli
from ..mechanics.builder import Builder
from ..mechanics.network import Network
from .notch_beam import HalfHinge
from .notches import leaf

_RING_CELLS = 32
_CONE = 0.7  # the slope at which load spreads from a narrow section into a deeper one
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

    def ratios(self) -> list[float]:
        """What the remainder is fitted in."""
        pivot, two = self.pivot, self.axes - 1
        bridge = self.spacing + pivot.step - pivot.radius if two else self.outer / 3
        sizes = [
            self._wall / self.outer,
            pivot.radius / self.inner,
            pivot.thickness / pivot.radius,
            bridge / self.outer,
        ]
        fillet = math.log(pivot.fillet / pivot.thickness + 0.1)
        layout = [self.joined, two, self.spacing / (self.spacing + pivot.step or 1)]
        return [*map(math.log, sizes), pivot.angle, fillet, self.moduli.poisson, *layout]

    def network(self) -> Network:
        builder = Builder([(0, 0, 0)])
        ring = self._ring(builder) if self.axes == 2 else []
        # The second pivot is the first upside down: its posts hang from the moving end.
        for port, (axis, right, up) in enumerate([(_X, _Y, _Z), (_Y, _X, -_Z)][: self.axes]):
            for side in (1, -1):
                centre = -up * self.spacing / 2
                post = self._post(
                    builder, port, centre + side * self._middle * axis, right, -up, self.pivot.step
                )
                if not ring:
                    above = self._post(builder, 1, side * self._middle * axis, right, up, 0.0)
                for root, node in self._leaves(builder, centre, side * axis, right, up, side):
                    if (root - centre) @ up < 0:
                        builder.tie(post, node)
                    else:
                        turn = round(math.atan2(root[1], root[0]) / (2 * math.pi) * _RING_CELLS)
                        builder.tie(ring[turn] if ring else above, node)
        self._moving_end(builder)
        return builder.network()

    def _leaves(
        self, builder: Builder, centre: Array, outward: Array, right: Array, up: Array, side: int
    ) -> list[tuple[Array, int]]:
        """Lays the leaves of one window, and returns the place and the node of each root."""
        pivot, thickness = self.pivot, self.pivot.thickness
        reach = math.sqrt(pivot.radius**2 - (thickness / 2 + pivot.fillet) ** 2 / 2)
        hub = thickness / 2 / math.sin(2 * pivot.angle) if self.joined else 0.0
        span = reach - hub if self.joined else 2 * reach
        spring = leaf(thickness, span, min(pivot.fillet, span / 2))
        offset = (
            pivot.radius * math.sin(pivot.angle) * 0.58
        )  # the leaf's root-mean-square distance from the axis
        near, far = (math.sqrt(radius**2 - offset**2) for radius in (self.inner, self.outer))
        high = thickness + 2 * pivot.fillet
        outer_half = HalfHinge(spring, far - near, high, 2.5 * high, self.moduli)
        inner_half = HalfHinge(spring, far - near, hub, 1.5 * high, self.moduli)

        roots, hubs = [], []
        for lean in (1, -1) if self.joined else (side,):
            for end in (1, -1):
                way = end * (lean * math.sin(pivot.angle) * right + math.cos(pivot.angle) * up)
                middle = centre + outward * (near + far) / 2 + way * (hub + span / 2 if self.joined else 0)
                nodes = outer_half.lay(builder, "leaf", middle, _axes(way, outward))
                roots.append((middle + way * span / 2, nodes[-1]))
                if self.joined:
                    inward = inner_half.lay(builder, "leaf", middle, _axes(-way, outward))
                    builder.tie(nodes[0], inward[0])
                    nodes = inward[::-1]
                hubs.append(nodes[0])
        builder.tie(*hubs)
        return roots

    def _post(self, builder: Builder, port: int, centre: Array, right: Array, way: Array, step: float) -> int:
        """The wall between a pair of roots and the port behind them. Returns the node at the roots."""
        pivot = self.pivot
        edges = np.linspace(pivot.radius * math.cos(pivot.angle), self.length / 2 - self.spacing / 2, 5)
        depth = (edges[1:] + edges[:-1]) / 2
        breadth = 2 * pivot.shoulder + 2 * _CONE * np.maximum(depth - (step or edges[0]), 0)
        beam = Beam.prism(
            edges, np.minimum(breadth, math.pi * self._middle), self._wall, self.moduli, 2 * np.ptp(edges)
        )
        nodes = builder.lay(
            "post", replace(beam, filled=depth < step), centre, _axes(way, np.cross(way, right)), [0, 4]
        )
        builder.tie(port, nodes[-1])
        return nodes[0]

    def _underside(self, offset: Array) -> Array:
        """The height of the first cut's upper edge, this far from its axis."""
        pivot = self.pivot
        slot = pivot.slot / 2 - pivot.step * (abs(offset) > pivot.shoulder + pivot.slot)
        window = np.sqrt(np.maximum(pivot.radius**2 - offset**2, 0))
        return np.asarray(
            np.where(abs(offset) < pivot.radius, np.maximum(window, slot), slot) - self.spacing / 2
        )

    def _ring(self, builder: Builder) -> list[int]:
        """Returns its nodes, anticlockwise from x."""
        turns = (np.arange(8 * _RING_CELLS) + 0.5) * 2 * np.pi / (8 * _RING_CELLS)
        apart = self._middle * abs(np.angle(np.exp(1j * (turns[:, None] - turns))))
        real = np.array(
            [self._underside(self._middle * np.sin(turns)), self._underside(self._middle * np.cos(turns))]
        )
        working = (real[:, None] - _CONE * apart).max(axis=-1)
        (bottom, top), full = (
            working.reshape(2, -1, 8).mean(axis=-1),
            -real.sum(axis=0).reshape(-1, 8).mean(axis=1),
        )
        height = np.maximum(-top - bottom, 0.2 * full)
        arcs = [
            self._arc(
                builder,
                cell,
                _RING_CELLS,
                (bottom[cell] - top[cell]) / 2,
                height[cell],
                full[cell] / height[cell],
            )
            for cell in range(_RING_CELLS)
        ]
        for before, after in zip(arcs[-1:] + arcs, arcs):
            builder.tie(before[-1], after[0])
        return [arc[0] for arc in arcs]

    def _moving_end(self, builder: Builder) -> None:
        """The ring under the moving port, for its mass."""
        start = self.spacing / 2 + self.pivot.step + self.pivot.slot / 2
        height = self.length / 2 - start
        windows = 0 if self.pivot.step else self.pivot.radius**2 / (2 * self._middle * height)
        for cell in range(12):
            builder.tie(1, *self._arc(builder, cell, 12, start + height / 2, height, 1 - windows))

    def _arc(
        self, builder: Builder, cell: int, count: int, level: float, height: float, filled: Numbers
    ) -> range:
        turn, half = (cell + 0.5) * 2 * math.pi / count, math.pi * self._middle / count
        outward = np.array([math.cos(turn), math.sin(turn), 0])
        beam = Beam.prism(
            np.array([-half, half]), height, self._wall, self.moduli, math.pi * self._middle / 2
        )
        centre = self._middle * outward + level * _Z
        return builder.lay(
            "ring", replace(beam, filled=filled), centre, _axes(np.cross(_Z, outward), outward)
        )


def _axes(along: Array, wide: Array) -> Array:
    return np.array([along, np.cross(wide, along), wide])
