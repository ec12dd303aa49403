"""What was assumed, mended and left out in reading a DXF."""

from collections.abc import Iterator

import numpy as np

from ..inputs.findings import Finding
from ..inputs.units import length_text
from .choice import SLIVER, neighbour_findings
from .drawing import DrawnPart
from .paper import scale_findings
from .words import counted, where

_OVERSHOOT = 0.02  # of the part's size: a longer line in its material may have been meant as a cut
_LARGE = 1e3  # mm


def findings(part: DrawnPart) -> Iterator[Finding]:
    yield from part.drawing.findings
    yield from _of_its_size(part)
    yield from _of_the_mending(part)
    yield from _left_out(part)
    yield from _doubts(part)
    yield from _split_openings(part)
    yield from neighbour_findings(part.polygon, [part.regions.polygon(each) for each in part.others])
    yield from _stray_lines(part)


def _of_its_size(part: DrawnPart) -> Iterator[Finding]:
    span = part.outline.bounds[1] - part.outline.bounds[0]
    size = f"the part is {length_text(span.real)} by {length_text(span.imag)}"
    if not part.drawing.has_units:
        message = f'The drawing states no units, so mm is assumed, and {size}. Set units, as in units = "mm".'
        yield Finding("warning", "units", message)
    elif part.size > _LARGE and not part.options.unit:
        yield Finding("warning", "units", f"In the drawing's own units, {size}. If those are wrong, set units.")
    if not part.options.scale:
        yield from scale_findings(part.drawing.texts, bool(part.paper.blank))


def _of_the_mending(part: DrawnPart) -> Iterator[Finding]:
    mended, merged = part.mended, len(part.outline.curves)
    done = {
        f"joined {counted(part.joined, 'loose end')}": part.joined,
        "welded ends that all but met": not part.joined and mended.welded > part.weld / 100,
        f"dropped {counted(mended.doubled, 'doubled or empty segment')}": mended.doubled,
        "followed splines and ellipses with lines and arcs": part.drawing.smooth,
        f"merged {part.segments:,} segments into {merged:,} lines and arcs": merged < part.segments,
    }
    if steps := "; ".join(step for step, count in done.items() if count):
        moved = f"No edge moved by more than {length_text(part.moved)}" if part.moved > 1e-9 else "No edge moved"
        yield Finding("note", "mended", f"Mended: {steps}. {moved}; the tolerance is {length_text(part.tolerance)}.")


def _left_out(part: DrawnPart) -> Iterator[Finding]:
    slivers, strays = _slivers(part), len(part.mended.strays)
    places = tuple(complex(*part.regions.filled(each).representative_point().coords[0]) for each in slivers)
    others = len(set(part.others) - set(slivers))
    things = [
        f"{count:,} {kind}" if kind.isupper() else counted(count, kind)
        for kind, count in part.drawing.left_out.items()
        if count
    ]
    things += ["a frame or a title block"] * bool(part.paper.blank)
    things += [counted(strays, "stray or overshooting line")] * bool(strays)
    things += [f"{counted(len(slivers), 'sliver')}, as at {where(places[0], 1e-3)}"] if slivers else []
    things += [counted(others, "other region")] * bool(others)
    if things:
        yield Finding("note", "left-out", f"Left out: {'; '.join(things)}.")


def _cut_off(part: DrawnPart) -> set[int]:
    """The regions beside the part that are not a whole opening, nor all of the outside."""
    regions = part.regions
    beside = set(np.unique(regions.beside[:, np.isin(regions.beside, part.chosen).any(axis=0)]).tolist())
    around = {
        regions.outside,
        *(regions.region[rim] for rim in regions.rims.tolist() if part.chosen[0] in regions.cells(rim)),
    }
    return {each for each in beside - around - set(part.chosen) if len(regions.cells(each)) > 1}


def _slivers(part: DrawnPart) -> list[int]:
    small = part.regions.area <= SLIVER * part.polygon.area
    return sorted(each for each in _cut_off(part) | set(part.others) if small[each])


def _split_openings(part: DrawnPart) -> Iterator[Finding]:
    """Wherever a second line runs beside an edge or across an opening, either may have been meant."""
    regions = part.regions
    wide = [each for each in _cut_off(part) if 2 * regions.area[each] > part.tolerance * regions.perimeter[each]]
    if wide and not part.is_abutted:
        wide.sort(key=regions.area.__getitem__)
        places = tuple(complex(*regions.polygon(each).representative_point().coords[0]) for each in wide)
        message = (
            f"A second line cuts off a region beside the part, as at {where(places[0], 1e-3)}, which was taken as air. "
            "If it is material, remove that line, or give `pick` a point in it too."
        )
        yield Finding("warning", "left-out", message, places)


def _doubts(part: DrawnPart) -> Iterator[Finding]:
    settled, doubts = bool(part.options.picks), []
    if part.is_abutted:
        doubts.append(
            "It shares edges with other regions. If they are of one piece with it, give `pick` a point in each"
        )
    if part.is_inside_out:
        doubts.append(
            "The contour around it was taken as a frame. If `pick` is in an opening, move it into the material"
        )
    if part.paper.may_be_a_frame and not settled:
        doubts.append("The outer rectangle was taken as a plate. If it is a frame, set `pick` to a point in the part")
    if part.paper.may_be_a_plate and not settled:
        doubts.append("The outer rectangle was taken as a frame. If it is a plate, set `pick` to a point in it")
    yield from (Finding("warning", "left-out", f"Check that this is the part. {doubt}.") for doubt in doubts)


def _stray_lines(part: DrawnPart) -> Iterator[Finding]:
    import shapely

    if not len(strays := part.mended.strays):
        return
    shapely.prepare(material := part.polygon.buffer(-part.tolerance))
    points = strays.at(np.linspace(0.005, 0.995, 100)[:, None])
    inside = shapely.contains_xy(material, points.real, points.imag)
    lengths, marks = inside.mean(axis=0) * strays.length, points[inside.argmax(axis=0), np.arange(len(strays))]
    if lengths.sum() > _OVERSHOOT * part.size:
        places = tuple(marks[np.argsort(-lengths)[: np.count_nonzero(lengths)]].tolist())
        message = (
            f"Lines that bound nothing lie in the material, as at {where(places[0], 1e-3)}, and were left out. If any "
            "is a cut, draw it as a slot, with the width that the tool leaves."
        )
        yield Finding("warning", "stray-lines", message, places)
