"""The part in a DXF."""

import numpy as np

from ..geometry.arc_fits import simplified
from ..geometry.edges import Edges
from ..geometry.outline import Outline, xy
from ..inputs.arrays import Array
from ..inputs.errors import InputError, quote
from ..inputs.units import length_text
from .choice import SLIVER, outline_of, picked, shares_an_edge, the_only_one
from .dxf import Drawing
from .mending import Gap, mend
from .paper import Paper
from .regions import Regions
from .source import WELD, Ambiguous, Options, usual_tolerance
from .words import listed, where

_MOSTLY, _PARTLY = 0.9, 0.05


def find_part(drawing: Drawing, options: Options) -> "DrawnPart":
    points = drawing.points
    size = abs(complex(np.ptp(points.real), np.ptp(points.imag))) if len(points) else 0.0
    if size < 1e-9 * (1 + abs(points).max(initial=0)):
        raise InputError("draws nothing in its xy plane; draw the outline there")
    found = DrawnPart(drawing, options, usual_tolerance(size))
    # A small part on a large sheet needs its own, finer tolerance.
    finer = usual_tolerance(found.size)
    return DrawnPart(drawing, options, finer) if finer < usual_tolerance(size) / 3 else found


class DrawnPart:
    """Its `outline` is that of the `chosen` regions. `others` are the rest of the material."""

    def __init__(self, drawing: Drawing, options: Options, usual: float) -> None:
        self.drawing, self.options, self.tolerance = drawing, options, options.tolerance or usual
        self.weld = weld = min(WELD * usual, self.tolerance / 4)
        # Following a spline and merging segments may each move an edge by a weld too.
        self.mended = mended = mend(drawing.edges(weld), weld, self.tolerance - 2 * weld)
        if not len(mended.closed.ends):
            raise self._open(mended.gaps[0]) if mended.gaps else self._nothing_closed
        self.regions = regions = Regions(mended.closed, 5 * weld)
        self.paper = Paper(regions, drawing.texts, options.scale or 1)
        material = regions.material(self.paper.blank, self.tolerance / 4).tolist()
        self.chosen = self._choose(material)
        self.others = [region for region in material if region not in self.chosen]
        self.is_inside_out = not set(self.chosen) <= set(material)

        contours = regions.contours(self.chosen)
        self.outline: Outline = outline_of([simplified(contour, weld) for contour in contours], weld)
        self.segments, self.polygon = sum(map(len, contours)), self.outline.region
        self.size = abs(np.subtract(*self.outline.bounds))
        moves = self._moves_of_its_own_ends(contours)
        refitted = bool(drawing.smooth) + (len(self.outline.curves) < self.segments)
        self.joined, self.moved = len(moves), moves.max(initial=mended.welded) + weld * refitted
        for gap in filter(self._matters, mended.gaps):
            raise self._open(gap)
        self.neighbours = [
            regions.polygon(each) for each in self.others if regions.area[each] > SLIVER * self.polygon.area
        ]
        self.is_abutted = bool(self.neighbours) and (
            mended.overlap is not None or shares_an_edge(self.polygon, self.neighbours, self.tolerance)
        )

    def _moves_of_its_own_ends(self, contours: list[Edges]) -> Array:
        """Not those of a frame, or of another part."""
        from scipy.spatial import KDTree

        was, went = self.mended.joined.T
        off = KDTree(xy(Edges.joined(contours).start)).query(xy(went))[0]
        return np.asarray(abs(went - was)[off < 2 * self.tolerance])

    def _choose(self, material: list[int]) -> list[int]:
        regions, gaps, picks = self.regions, self.mended.gaps, self.options.picks
        candidates = regions.bounded.tolist() if picks else material
        polygons = [regions.polygon(region) for region in candidates]
        try:
            if not polygons:
                raise self._nothing_closed
            chosen = picked(polygons, picks) if picks else [the_only_one(polygons, self.tolerance)]
        except InputError as error:
            # With its outside open, a part's holes look like several parts.
            around = gaps[0].encloses.buffer(-self.tolerance) if gaps else None
            if around is not None and all(around.covers(regions.filled(each)) for each in material):
                raise self._open(gaps[0]) from None
            if not picks and (place := self.mended.overlap) is not None:
                raise InputError(
                    f"has closed contours that overlap, as at {where(place)}, so it is not clear what is material; "
                    f"trim or unite them, or give pick a point in each region of the part{self._other_layers}"
                ) from None
            if isinstance(error, Ambiguous):
                error.args = (f"{error}{self._other_layers}",)
            raise
        return [candidates[index] for index in chosen]

    def _matters(self, gap: Gap) -> bool:
        """Whether it would be a hole in the part, or its outside. A frame or an exploded dimension would not."""
        surrounds = gap.encloses.covers(self.polygon)
        if surrounds and (self.options.picks or self.paper.blank):
            return False
        if gap.like_a_dimension and self.drawing.texts and (self.outline.holes or not surrounds):
            return False  # and any that lies in the material is still a finding
        along = gap.encloses.boundary.intersection(self.polygon.boundary.buffer(self.tolerance))
        if along.length > _PARTLY * gap.encloses.length:
            return False  # the part's own edge closes it
        shared = gap.encloses.intersection(self.polygon).area
        return bool(shared > _MOSTLY * min(gap.encloses.area, self.polygon.area))

    @property
    def _other_layers(self) -> str:
        layers = self.drawing.layers
        return f"; or set layer, to some of {listed(map(quote, layers))}" if len(layers) > 1 else ""

    @property
    def _nothing_closed(self) -> InputError:
        return InputError(f"has no closed contour; draw the part's outline as one{self._other_layers}")

    def _open(self, gap: Gap) -> InputError:
        width = abs(gap.end - gap.start)
        raised = f", or set tolerance = {1.2 * width:.2g} to have it closed" * (width**2 < 1e-3 * gap.encloses.area)
        return InputError(
            f"has an open contour, with a gap of {length_text(width)} from {where(gap.start)} to {where(gap.end)}; "
            f"close it{raised}{self._other_layers}"
        )
