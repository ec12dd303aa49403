"""A tetrahedral mesh of any solid, finest at its thin walls, its necks and its sharp inside edges."""

from typing import Any

import ngsolve
import numpy as np
from netgen import occ
from netgen.meshing import MeshingParameters, NgException

from ..geometry.bodies import FreeForm
from ..geometry.ports import Port
from ..inputs.scratch import scratch_file

FEW = 9_000  # tetrahedra, up to which the highest order is affordable
_MOST = 30_000  # past which it is meshed more coarsely than its walls call for, and the error estimate tells the cost
_FINEST = 0.6  # of the sizes that they call for, where that leaves few
_CREASE = 1.0  # thicknesses, along a sharp inside edge
_TRIES = 6


def free_form_mesh(body: FreeForm, ports: tuple[Port, ...]) -> Any:
    """A port's faces are named for it, and so is the material in its boxes.

    Its elements follow the faces truly. Easing one that is all but folded would change a neck's stiffness by 5%.
    """
    with scratch_file("solid.brep") as path:
        path.write_bytes(body.brep)
        solid = occ.OCCGeometry(str(path)).shape.solids[0].Scale(occ.Pnt(0, 0, 0), body.scale)
    geometry, coarseness, last = occ.OCCGeometry(_divided(solid, ports)), _FINEST, None
    for _ in range(_TRIES):
        try:
            found = geometry.GenerateMesh(_sizing(body, coarseness))
        except NgException:
            found = None
        if found is None or not found.ne:  # it often gets through with other sizes
            coarseness *= 0.85
            continue
        last, most = found, FEW if coarseness < 1 else _MOST
        if found.ne <= most:
            break
        wanted = 1.1 * coarseness * (found.ne / most) ** 0.5
        coarseness = min(wanted, 1) if coarseness < 1 else wanted
    if last is None:
        raise NgException("the solid could not be meshed; remove its smallest features, or repair it")
    mesh = ngsolve.Mesh(last)
    mesh.Curve(4)
    return mesh


def _divided(solid: Any, ports: tuple[Port, ...]) -> Any:
    for index, port in enumerate(ports):
        for point in port.faces:
            solid.faces.Nearest(point).name = f"port{index}"
    held = []
    for index, port in enumerate(ports):
        for box in (occ.Box(*box) for box in port.boxes):
            for piece in (solid * box).solids:
                piece.faces.name = f"port{index}"
                held.append(piece.mat(f"port{index}"))
            solid -= box
    return occ.Glue([*solid.solids, *held]) if held else solid


def _sizing(body: FreeForm, coarseness: float) -> Any:
    walls = body.walls
    sizing = MeshingParameters(
        minh=0.1 * walls.thinnest * coarseness**2,
        maxh=0.2 * max(body.size),
        grading=0.7,
        curvaturesafety=1.2 / coarseness,
        segmentsperedge=0.1,
        closeedgefac=None,
    )
    for point, spacing in zip(walls.points, coarseness * walls.spacing):
        sizing.RestrictH(*point, spacing)
    for (start, end), size in zip(walls.creases, coarseness * _CREASE * walls.crease_thickness):
        for point in np.linspace(start, end, 2 + int(np.linalg.norm(end - start) / size)):
            sizing.RestrictH(*point, size)
    return sizing
