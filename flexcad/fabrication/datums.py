"""The real faces that a shop measures from."""

from dataclasses import dataclass

import numpy as np

from ..geometry.curves import Arc, Curve, Line, dot
from ..geometry.outline import area, trace, xy
from .blank import Blank


@dataclass(frozen=True)
class Datum:
    letter: str
    feature: str  # in words
    wall: Curve | None = None  # None for one that the drawing's plane does not show


@dataclass(frozen=True)
class Datums:
    """A, B and C. Positions run along the drawing's axes from `origin`, each from the datum in `measured_from`."""

    faces: tuple[Datum, ...]
    origin: complex
    measured_from: str


def of_plate(blank: Blank, underside: str) -> Datums:
    """B and C are two square walls, of the fixed body if it has such."""
    import shapely

    first = Datum("A", underside)
    outside = [curve for contour in blank.profile.contours if area(contour) > 0 for curve in contour]
    lines = [curve for curve in outside if isinstance(curve, Line) and curve.length > blank.size / 20]
    middles = np.array([line.at(0.5) for line in lines], complex)
    fixed = shapely.distance(blank.bodies[0], shapely.points(xy(middles))) < 1e-6 * blank.size
    rigid = blank.to_necks(middles) > blank.flexure
    rim = trace(tuple(outside))

    def merit(line: Line) -> tuple[bool, float]:
        """Best is a long one that can lie against a square, at the bottom or the left: positions are then positive."""
        proud = dot(rim - line.start, line.outward).max() < 1e-6 * blank.size
        return bool(proud), round(line.length * (3 if dot(line.outward, 1 + 1j) < 0 else 1), 6)

    for usable in (fixed & rigid, rigid):
        level, upright = (
            [line for line, good in zip(lines, usable) if good and abs(dot(line.outward, way)) < 1e-9]
            for way in (1, 1j)
        )
        if level and upright:
            floor, side = max(level, key=merit), max(upright, key=merit)
            letters = "CB" if floor.length >= side.length else "BC"
            walls = sorted(zip(letters, (side, floor)), key=lambda pair: pair[0])
            faces = (first, *(Datum(letter, "the walls that are flagged", wall) for letter, wall in walls))
            return Datums(faces, complex(side.start.real, floor.start.imag), letters)
    if all(isinstance(curve, Arc) and curve.circular for curve in outside):
        centres = np.array([curve.centre for curve in outside if isinstance(curve, Arc)])
        if abs(centres - centres[0]).max() < 1e-9 * blank.size:
            return Datums((first, Datum("B", "the axis of the rim", outside[-1])), complex(centres[0]), "BB")
    # No two walls are square, so it lies against a square on its outermost points.
    low, sliver = complex(rim.real.min(), rim.imag.min()), 1e-3 * blank.size
    lowest, leftmost = complex(rim[rim.imag.argmin()]), complex(rim[rim.real.argmin()])
    faces = (
        first,
        Datum("B", "the outline's lowest point", Line(lowest - sliver, lowest + sliver)),
        Datum("C", "its leftmost point", Line(leftmost + 1j * sliver, leftmost - 1j * sliver)),
    )
    return Datums(faces, low, "CB")


def of_tube(blank: Blank, first_cut: str) -> Datums:
    """A plain tube has nothing to set its turn by, until its first window is cut."""
    arcs = [curve for contour in blank.profile.contours for curve in contour if isinstance(curve, Arc)]
    shown = arcs and blank.profile.name == first_cut
    # Reversed, since the window is too small for a flag.
    rim = max(arcs, key=lambda arc: round(arc.length, 6)).between(1, 0) if shown else None
    low, high = blank.profile.bounds
    right = complex(high.real, low.imag)
    faces = (
        Datum("A", "the end face at -z", Line(low, right)),
        Datum("B", "the axis of the outside diameter", Line(complex(low.real, high.imag), low)),
        Datum("C", f"the window of cut {first_cut}, which sets the turn about B", rim),
    )
    return Datums(faces, complex(0, low.imag), "BA")
