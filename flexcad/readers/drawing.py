"""The part in a DXF."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..geometry.arc_fits import simplified
from ..geometry.bodies import Extrusion
from ..geometry.edges import Edges
from ..geometry.outline import Outline
from ..inputs.errors import InputError, quote
from ..inputs.findings import Finding
from ..inputs.units import length_text
from .choice import SLIVER, check_joined, outline_of, picked, the_only_one
from .dxf import Drawing, read_dxf
from .mending import Gap, mend
from .paper import paper, scale_findings
from .regions import Regions
from .source import Ambiguous, Options, Reading
from .words import counted, listed, where

_TOLERANCE = 2e-4, 0.01  # of the part's size, and in mm at the most
WELD = 0.01  # of that: how closely ends must meet, and how closely a spline is followed
_OVERSHOOT = 0.02  # of the part's size: a longer line in its material may have been meant as a cut
_LARGE = 1e3  # mm


def usual_tolerance(size: float) -> float:
    return float(f"{min(_TOLERANCE[0] * size, _TOLERANCE[1]):.1g}")


def read_drawing(data: bytes, options: Options) -> Reading:
    drawing = read_dxf(data, options)
    points = drawing.points
    if not len(points) or (size := abs(complex(np.ptp(points.real), np.ptp(points.imag)))) < 1e-9 * (
        1 + abs(points[0])
    ):
        raise InputError("draws nothing in its xy plane; draw the outline there")
    found = _Found(drawing, options, usual_tolerance(size))
    # A small part on a large sheet needs its own, finer tolerance.
    if (finer := usual_tolerance(found.size)) < usual_tolerance(size) / 3:
        found = _Found(drawing, options, finer)
    assert options.width
    return Reading(Extrusion(found.outline, options.width), tuple(found.findings()), found.moved)


class _Found:
    def __init__(self, drawing: Drawing, options: Options, usual: float) -> None:
        self._drawing, self._options, self._tolerance = drawing, options, options.tolerance or usual
        self._weld = weld = min(WELD * usual, self._tolerance / 4)
        self._mended = mended = mend(drawing.edges(weld), weld, max(self._tolerance - 2 * weld, 0) or weld)
        if not len(mended.closed.ends):
            raise (
                self._open(mended.gaps[0])
                if mended.gaps
                else InputError(f"has no closed contour; draw one{self._layers}")
            )
        self._regions = regions = Regions(mended.closed, 5 * weld)
        self._blank, self._doubtful = paper(regions, drawing.texts, options.scale or 1)
        material = regions.material(self._blank, self._tolerance / 4).tolist()
        self._chosen = self._choose(material)
        self._others = [region for region in material if region not in self._chosen]
        contours = regions.contours(self._chosen)
        fitted = [simplified(contour, weld) for contour in contours]
        self._merged = sum(map(len, contours)), sum(map(len, fitted))
        self.outline: Outline = outline_of(fitted, weld)
        self._polygon = self.outline.polygon()
        self.size = abs(np.subtract(*self.outline.bounds))
        for gap in mended.gaps:
            surrounds = gap.encloses.covers(self._polygon) and (options.picks or self._blank)
            if not surrounds and gap.encloses.intersection(self._polygon).area > 0.01 * min(
                gap.encloses.area, self._polygon.area
            ):
                raise self._open(gap)
        large = [regions.polygon(each) for each in self._others if regions.area[each] > SLIVER * self.outline.area]
        self._abutted = check_joined(self._polygon, large, self._tolerance)
        self._inverted = not set(self._chosen) <= set(material)
        refitted = bool(drawing.smooth) + (self._merged[1] < self._merged[0])
        self.moved = mended.moved + weld * refitted

    def _choose(self, material: list[int]) -> list[int]:
        regions, gaps = self._regions, self._mended.gaps
        candidates = regions.bounded.tolist() if self._options.picks else material
        polygons = [regions.polygon(region) for region in candidates]
        try:
            if not polygons:
                raise InputError(f"has no closed contour with any width; draw one{self._layers}")
            if self._options.picks:
                return [candidates[index] for index in picked(polygons, self._options.picks)]
            return [candidates[the_only_one(polygons, self._tolerance)]]
        except InputError as error:
            if gaps and gaps[0].encloses.area > regions.area[material].max(initial=0):
                raise self._open(gaps[0]) from None
            if isinstance(error, Ambiguous) and self._layers:
                error.args = (f"{error}{self._layers}",)
            raise

    @property
    def _layers(self) -> str:
        layers = self._drawing.layers
        return f"; or set layer, to some of {listed(map(quote, layers))}" if len(layers) > 1 else ""

    def _open(self, gap: Gap) -> InputError:
        width = abs(gap.end - gap.start)
        raised = f", or set tolerance = {1.2 * width:.2g} to have it closed" * (width**2 < 1e-3 * gap.encloses.area)
        return InputError(
            f"has an open contour, with a gap of {length_text(width)} from {where(gap.start)} to {where(gap.end)}; "
            f"close it{raised}{self._layers}"
        )

    def findings(self) -> Iterator[Finding]:
        yield from self._drawing.findings
        yield from self._of_its_size()
        yield from self._of_the_mending()
        yield from self._of_the_rest()

    def _of_its_size(self) -> Iterator[Finding]:
        span = self.outline.bounds[1] - self.outline.bounds[0]
        size = f"{length_text(span.real)} by {length_text(span.imag)}"
        if not self._drawing.has_units:
            message = (
                f'The drawing states no units, so mm is assumed, and the part is {size}. Set units, as in units = "mm".'
            )
            yield Finding("warning", "units", message)
        elif self.size > _LARGE and not self._options.unit:
            yield Finding(
                "warning", "units", f"In the drawing's own units, the part is {size}. If those are wrong, set units."
            )
        if not self._options.scale:
            yield from scale_findings(self._drawing.texts, bool(self._blank))

    def _of_the_mending(self) -> Iterator[Finding]:
        mended, (drawn, merged) = self._mended, self._merged
        done = {
            f"joined {counted(mended.joined, 'loose end')}": mended.joined,
            f"dropped {counted(mended.doubled, 'doubled or empty segment')}": mended.doubled,
            "followed splines and ellipses with lines and arcs": self._drawing.smooth,
            f"merged {drawn:,} segments into {merged:,} lines and arcs": merged < drawn,
            "welded ends that all but met": mended.moved > self._weld / 100,
        }
        if any(done.values()):
            moved = f"No edge moved by more than {length_text(self.moved)}" if self.moved > 1e-9 else "No edge moved"
            steps = "; ".join(step for step, count in done.items() if count)
            yield Finding(
                "note", "mended", f"Mended: {steps}. {moved}; the tolerance is {length_text(self._tolerance)}."
            )

    def _of_the_rest(self) -> Iterator[Finding]:
        regions, slivers = self._regions, self._slivers()
        places = tuple(complex(*regions.filled(each).representative_point().coords[0]) for each in slivers)
        others = len(set(self._others) - set(slivers))
        left_out = [f"{count:,} {kind}" for kind, count in self._drawing.left_out.items() if count]
        left_out += ["a frame or a title block"] * bool(self._blank)
        left_out += [counted(len(self._mended.strays), "stray or overshooting line")] * bool(len(self._mended.strays))
        left_out += [f"{counted(len(slivers), 'sliver')}, as at {where(places[0], 1e-3)}"] if slivers else []
        left_out += [counted(others, "other region")] * bool(others)
        if left_out:
            yield Finding("note", "left-out", f"Left out: {'; '.join(left_out)}.", places)
        warnings = {
            "The part shares edges with other regions, which were left out. If they are of one piece with it, give a "
            "point in each in `pick`.": self._abutted,
            "The region that was picked lies inside another contour, which was taken as a frame. If it is an opening, "
            "move `pick` into the material.": self._inverted,
            "The outer rectangle was taken as material, with one opening. If it is a frame, set `pick` to a point in "
            "the part.": self._doubtful and not self._options.picks,
        }
        yield from (Finding("warning", "left-out", message) for message, due in warnings.items() if due)
        if cuts := _in_material(self._mended.strays, self._polygon, _OVERSHOOT * self.size, self._tolerance):
            message = (
                f"Lines that bound nothing lie in the material, as at {where(cuts[0], 1e-3)}, and were left out. If any "
                "is a cut, draw it as a slot, with the width that the tool leaves."
            )
            yield Finding("warning", "stray-lines", message, cuts)

    def _slivers(self) -> list[int]:
        """Small regions that are not a whole opening by themselves."""
        regions = self._regions
        shared = np.bincount(regions.figure[regions.bounded])[regions.figure[regions.bounded]] > 1
        small = regions.area[regions.bounded] <= SLIVER * self.outline.area
        beside = regions.beside[:, np.isin(regions.beside, self._chosen).any(axis=0)]
        near = np.isin(regions.bounded, beside) & shared | np.isin(regions.bounded, self._others)
        return [region for region in regions.bounded[small & near].tolist() if region not in self._chosen]


def _in_material(strays: Edges, part: Any, least: float, tolerance: float) -> tuple[complex, ...]:
    """The middles of those that run inside it, the longest first, if they add up to `least`."""
    import shapely

    shapely.prepare(inner := part.buffer(-tolerance))
    points = strays.at(np.linspace(0.05, 0.95, 10)[:, None])
    inside = shapely.contains_xy(inner, points.real, points.imag)
    lengths, marks = inside.mean(axis=0) * strays.length, points[inside.argmax(axis=0), np.arange(len(strays))]
    return tuple(marks[np.argsort(-lengths)[: np.count_nonzero(lengths)]].tolist()) if lengths.sum() > least else ()
