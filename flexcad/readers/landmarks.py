"""What helps a user to name ports: the part's edges, its holes, and a box at each of its ends."""

import numpy as np

from ..geometry.bodies import Extrusion
from ..geometry.edges import Edges
from ..geometry.outline import xy
from ..geometry.ports import FIXED, MOVING
from ..inputs.arrays import Array
from .source import Reading
from .walls import SideWalls
from .words import typed

_END = 0.08  # of the part's length, that a guessed port holds


class Landmarks:
    """Points have two coordinates in a drawing, and three in a solid. `lines` follow its edges."""

    def __init__(self, reading: Reading) -> None:
        body, holes = reading.body, []
        if isinstance(body, Extrusion):
            round_ones = (hole for hole in SideWalls(body.outline).holes if hole.is_round)
            holes = [(body.placement.point(hole.centre), hole.diameter) for hole in round_ones]
        if reading.solid:
            from ..cad import faces

            self.lines: list[Array] = faces.edge_lines(reading.solid)
            holes = holes or [(tuple(hole.centre), hole.diameter) for hole in faces.holes(reading.solid)]
        else:
            assert isinstance(body, Extrusion)
            rings = (Edges.of(contour).traced(turn=0.05) for contour in body.outline.contours)
            self.lines = [xy(np.append(ring, ring[0])) for ring in rings]
        points = np.vstack(self.lines)
        self.low, self.high = points.min(axis=0), points.max(axis=0)
        self.fineness = float((self.high - self.low).max()) / 2000
        self.holes = sorted((typed(centre[: len(self.low)], self.fineness), diameter) for centre, diameter in holes)

    @property
    def ends(self) -> dict[str, tuple[Array, Array]]:
        span = self.high - self.low
        rest, margin = (1 - _END) * span * (np.arange(len(span)) == span.argmax()), 0.01 * span.max()
        low, high = self.low - margin, self.high + margin
        return {FIXED: (low, high - rest - margin * (rest > 0)), MOVING: (low + rest + margin * (rest > 0), high)}
