"""The part in a STEP file: an extrusion if it is one, along any axis, and else a free form."""

import re
from typing import Any

from ..geometry.arc_fits import Smooth
from ..geometry.bodies import Extrusion
from ..geometry.edges import Edges
from ..geometry.graph import Graph
from ..inputs.errors import InputError
from ..inputs.findings import Finding
from ..inputs.units import length_text
from .choice import NEAR, outline_of, too_near
from .source import WELD, Ambiguous, Options, Reading, check_size, usual_tolerance
from .words import LISTED, counted, listed, typed, where

MOST_FACES = 5_000
_COMPARED = 50  # solids, that the part's clearance is measured to
_SAME_VOLUME = 2e-3  # which allows for the kernel's quadrature over splines
_FACETED = 50  # faces, above which a solid that is nearly all triangles is a mesh


def read_solid(data: bytes, options: Options) -> Reading:
    _check_text(data)
    from ..cad import step
    from ..cad.extrusions import as_extrusion
    from ..cad.free_form import free_form

    shape, stated = step.from_bytes(data)
    if (factor := (options.unit or stated) / stated * (options.scale or 1)) != 1:
        shape = shape.scale(factor)
    solid, findings = _the_solid(shape, options.picks), []
    if others := len(shape.Solids()) - 1:
        findings.append(Finding("note", "left-out", f"Left out: {counted(others, 'other solid')}."))
        gap = min(solid.distance(other) for other in shape.Solids()[:_COMPARED] if not other.isSame(solid))
        findings += [too_near(gap)] * (gap < NEAR * solid.BoundingBox().DiagonalLength)
    if not (found := as_extrusion(solid)):
        return Reading(free_form(solid), tuple(findings), solid=solid)
    fit = min(WELD * usual_tolerance(solid.BoundingBox().DiagonalLength), options.tolerance or 1)
    smooth = [piece.fitted(fit) for piece in found.section if isinstance(piece, Smooth)]
    rows = Edges.listed([piece for piece in found.section if not isinstance(piece, Smooth)])
    graph = Graph.of(Edges.joined([rows, *smooth]), weld := max(fit / 10, found.slack))
    loops = sorted((graph.sides[loop] for loop in graph.loops), key=lambda loop: -loop.swept_area.sum())
    # Each contour is found both ways round. The largest is the outside, and all the other clockwise ones are openings.
    contours = [loops[0], *(loop for loop in loops[:-1] if loop.swept_area.sum() < 0)]
    body = Extrusion(outline_of(contours, weld), found.depth, found.placement)
    if abs(body.volume / solid.Volume() - 1) > _SAME_VOLUME:
        return Reading(free_form(solid), tuple(findings), solid=solid)
    if smooth:
        message = (
            f"Mended: followed splines and ellipses with lines and arcs. No edge moved by more than {length_text(fit)}."
        )
        findings.append(Finding("note", "mended", message))
    return Reading(body, tuple(findings), fit * bool(smooth), solid)


def _check_text(data: bytes) -> None:
    if b"ISO-10303-21" not in data[:10_000]:
        raise InputError("is no STEP file, whatever its name; export it as STEP")
    if b"END-ISO-10303-21" not in data[-10_000:]:
        raise InputError("is cut short, as it has no END-ISO-10303-21 at its end; export or copy it again")
    if len(re.findall(rb"=\s*(?:ADVANCED_FACE|FACE_SURFACE|FACE)\s*\(", data)) > MOST_FACES:
        raise InputError(f"has more than {MOST_FACES:,} faces, the limit; export the part by itself, and not as a mesh")
    if len(re.findall(rb"NEXT_ASSEMBLY_USAGE_OCCURRENCE", data)) > MOST_FACES:
        raise InputError(f"places more than {MOST_FACES:,} components, the limit; export the part by itself")


def _the_solid(shape: Any, picks: tuple[tuple[float, ...], ...]) -> Any:
    from ..cad.faces import inner_point

    solids = sorted(shape.Solids(), key=lambda solid: -solid.Volume())
    if not solids:
        raise InputError("holds surfaces or a mesh, and no solid; knit or thicken them into one, and export that")
    if len(picks) > 1 or any(len(pick) != 3 for pick in picks):
        raise InputError("pick: give one point in the solid, as [x, y, z]")
    if len(solids) > 1 or picks:
        holding = [solid for solid in solids if picks and solid.isInside(picks[0])]
        if not holding:
            points = [typed(*inner_point(solid)) for solid in solids[:LISTED]]
            choices = listed(f"{where(point)} ({solid.Volume():.4g} mm³)" for point, solid in zip(points, solids))
            if picks:
                raise InputError(f"pick: {where(picks[0])} is in no solid; give a point in mm, such as {choices}")
            cure = f"unite them, or set pick to a point in one: {choices}"
            raise Ambiguous(f"holds {len(solids)} separate solids; {cure}", "pick", points[0])
        solids = holding
    faces = solids[0].Faces()
    triangles = (face.geomType() == "PLANE" and len(face.Edges()) == 3 for face in faces)
    if len(faces) > _FACETED and sum(triangles) > 0.9 * len(faces):
        raise InputError("holds a mesh of triangles in place of exact faces; export the solid that it was made from")
    if not solids[0].isValid() or solids[0].Volume() <= 0:
        raise InputError("holds a solid that is not valid; repair it where it was drawn, and export it again")
    check_size(solids[0].BoundingBox().DiagonalLength)
    return solids[0]
