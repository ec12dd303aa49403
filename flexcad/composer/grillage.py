"""A link that is a plate, as rigid cells with a spring across each face that two of them share (Kawai, 1978).

The cells carry a load from one to the next. What it costs to get into its cell is a further spring.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, product

import numpy as np

from ..geometry.axes import Axis
from ..geometry.curves import Line, dot
from ..geometry.outline import xy
from ..geometry.rigid import in_plane
from ..inputs.arrays import Array
from ..inputs.materials import Material
from ..mechanics.beam import Beam, Moduli
from ..mechanics.bolted import on_pin_axes
from ..mechanics.builder import Builder
from ..mechanics.perforation import SOFTENING, open_shares
from .pieces import Hole, Link, Root

HIDDEN = "hidden"  # the name of a member that is only a spring, and no material of its own
Cell = tuple[int, ...]  # how far along the link, and how far across it
_BORDER, _SLIVER = 0.01, 0.05  # of a cell: what counts as on its border, and what is too little for a stub
_KIRSCH = 3  # times the stress, at a hole
_CONE = 0.6  # the slope at which a load spreads
_CORNER = 1.5  # what a quarter plane's factor, 2.14, is more than a half plane's, 2/π; see `corner_compliance`
# In cells: the radius of the pin that would shift, tilt and turn as a bare cell does (after Peaceman, 1978).
# They were set against finite elements, on other designs than those that measure the accuracy.
_AS_A_CELL = np.array([0.35, 0.6, 0.4])
_NEAR = 0.4  # of a seat's depth: a corner that is further from it is the cells' to model
_TWIST = 1.2  # on the strips' rigidity, for the half cells along the edges, which have no springs


class Grillage:
    """All the `holes` take its mass. Those that no port holds are its `bores`, and take its stiffness too."""

    def __init__(
        self,
        builder: Builder,
        link: Link,
        width: float,
        material: Material,
        holes: Sequence[Hole],
        bores: Sequence[Hole],
    ) -> None:
        self._builder, self._link, self._width, self._material = builder, link, width, material
        self._holes, self._bores = holes, bores
        sides = np.array([link.length, link.thickness])
        # Two cells across will do, unless there is room for a load to pass on either side of a hole.
        across = 3 if any(hole.diameter < sides.min() / 4 for hole in holes) else 2
        self._counts = np.rint(across * sides / sides.min()).astype(int)
        self._sides = sides / self._counts  # of a cell
        self.pitch, self.strips = math.sqrt(self._sides.prod()), int(self._counts.sum())
        self._attached: list[tuple[Cell, int]] = []

    def _side(self, way: complex) -> float:
        """Of a cell, along this one of the plate's directions."""
        return float(self._sides[0 if abs(dot(way, self._link.direction)) > 0.7 else 1])

    def _point(self, along: float, across: float) -> complex:
        """From a place that is counted in cells."""
        return self._link.corners()[0] + complex(*self._sides * (along, across)) * self._link.direction

    def _moduli(self, way: complex) -> Moduli:
        return Moduli.of(self._material, in_plane(way))

    def seat_depth(self, way: complex) -> float:
        """A flexure's load runs on to the middle of its cell."""
        return self._side(way) / 2

    def corner_compliance(self, root: Root) -> float:
        """What a pull moves this root more, because the plate ends beside it.

        Between the radii r and R, a wedge gives by a factor times ln(R/r) / Eb (Timoshenko and Goodier, 1970).
        """
        aside = min(abs(root.middle - corner) for corner in self._link.corners())
        reach = _NEAR * self.seat_depth(root.outward)
        return _CORNER * math.log(max(reach / aside, 1)) / (self._moduli(root.outward).youngs * self._width)

    def _place(self, point: complex) -> Array:
        """In cells, and no further out than the middle of the last."""
        local = self._link.local(point) + 0.5j * self._link.thickness
        return np.asarray(np.clip([local.real, local.imag] / self._sides, 0.5, self._counts - 0.5))

    def attach(self, point: complex, node: int) -> None:
        """To the cell that the point is in. On a border it is in both, so that a symmetric part stays so."""
        sides = ({int(at - _BORDER), int(at + _BORDER)} for at in self._place(point))
        self._attached += [(cell, node) for cell in product(*sides)]

    def bolt(self, hole: Hole, port: int, wall: float) -> None:
        """A rigid pin gives as the fields that decay around it do, out to where the cells take over.

        It holds the share `wall` of the width. The cells around it share its load, each by how near it is.
        """
        centre, radius, width, way = complex(*hole.at), hole.diameter / 2, self._width, self._link.direction
        near = [
            np.maximum(1 - abs(np.arange(count) + 0.5 - at), 0) for count, at in zip(self._counts, self._place(centre))
        ]
        shares, moduli = np.outer(*near), self._moduli(way)
        shifts, tilts, turns = _AS_A_CELL * self.pitch / np.linalg.norm(shares) / radius
        decays = np.maximum([math.log(shifts), math.log(tilts), 1 - turns**-2], 0.02)
        rigidities = moduli.shear_xy / 2, moduli.youngs * width**2 / 12, moduli.shear_xy * radius**2
        for cell in map(tuple, np.argwhere(shares > _BORDER).tolist()):
            shift, tilt, turn = decays / rigidities / (4 * math.pi * wall * width * shares[cell])
            spring = Beam.spring(on_pin_axes(shift, tilt, turn), radius, width)
            pin, around = self._builder.add_beam(HIDDEN, spring, centre, in_plane(way))
            self._builder.constrain(port, pin)
            self._attached.append((cell, around))

    def face(self, edge: Line) -> int:
        """The node of a stretch of its edge that is held rigid. A stub joins it to each cell behind it."""
        inward, way, faces = -edge.outward, (edge.end - edge.start) / edge.length, []
        depth = self.seat_depth(inward)
        for low, high in pairwise(self._footprint(edge, _CONE * depth / 2)):
            middle, height = edge.start + way * (low + high) / 2, high - low
            stub = Beam.prism(np.array([0, depth]), height, self._width, self._moduli(inward), span=2 * depth)
            bored = _open_shares(self._bores, middle + inward * stub.edges, 0.5j * height * inward)
            stub = replace(
                stub,
                flexibility=stub.flexibility * (1 - bored) ** -SOFTENING,
                concentration=0.0,
                filled=0.0,
                moduli=None,
            )
            face, within = self._builder.add_beam(HIDDEN, stub, middle, in_plane(inward))
            self.attach(middle, within)
            faces.append(face)
        self._builder.constrain(*faces)
        return faces[0]

    def _footprint(self, edge: Line, spread: float) -> list[float]:
        """Distances along a face: where its load has spread to within the plate, and the cells' borders between."""
        way = (edge.end - edge.start) / edge.length
        corners, step = [dot(corner - edge.start, way) for corner in self._link.corners()], self._side(way)
        first, last = max(-spread, min(corners)), min(edge.length + spread, max(corners))
        borders = np.arange(min(corners), max(corners), step)
        return [first, *borders[(borders > first + _SLIVER * step) & (borders < last - _SLIVER * step)], last]

    def finish(self, name: str) -> None:
        """Adds its strips, once all is attached. Those along it have its mass."""
        (columns, rows), way = self._counts, self._link.direction
        along = [self._add_strip(name, self._point(0, row + 0.5), way, columns) for row in range(rows)]
        for column in range(columns):
            for strip, node in zip(along, self._add_strip(HIDDEN, self._point(column + 0.5, 0), 1j * way, rows)):
                self._builder.constrain(strip[column], node)
        for (column, row), node in self._attached:
            self._builder.constrain(along[row][column], node)

    def _add_strip(self, name: str, start: complex, way: complex, count: int) -> range:
        """Of half cells, with a node for each whole one. The first half and the last are beyond its springs."""
        half, height, moduli, width = self._side(way) / 2, self._side(1j * way), self._moduli(way), self._width
        edges = half * np.arange(2 * count + 1)
        beam = Beam.prism(edges, height, width, moduli)
        # The strips along and across share each shear. In the plane they are in series, so each has twice the
        # rigidity of a lone strip, its own bending included. In twist they are in parallel (Hambly, 1991).
        in_shear = half / (2 * moduli.shear_xy * height * width)
        beam.flexibility[Axis.Y] = np.maximum(in_shear - beam.flexibility[Axis.RZ] * half**2 / 3, in_shear / 10)
        beam.flexibility[Axis.RX] = half / (_TWIST * moduli.shear_xy * height * width**3 / 6)
        stations, side, springs = start + way * edges, 0.5j * height * way, np.pad(np.ones(2 * count - 2), 1)
        bored = _open_shares(self._bores, stations, side)
        beam = replace(
            beam,
            flexibility=beam.flexibility * springs * (1 - bored) ** -SOFTENING,
            concentration=springs * np.where(bored > 0, _KIRSCH / (1 - bored), 1),
            filled=0.0 if name == HIDDEN else 1 - _open_shares(self._holes, stations, side),
        )
        return self._builder.add_beam(name, beam, start, in_plane(way), [0, *range(3, 2 * count - 2, 2), 2 * count])


def _open_shares(holes: Sequence[Hole], stations: Array, side: complex) -> Array:
    """Of each half cell of a strip."""
    if not holes:
        return np.zeros(len(stations) - 1)
    import shapely

    corners = np.stack([stations[:-1] - side, stations[1:] - side, stations[1:] + side, stations[:-1] + side], axis=1)
    discs = shapely.buffer(shapely.points([hole.at for hole in holes]), [hole.diameter / 2 for hole in holes])
    return open_shares(shapely.polygons(xy(corners)), discs)
