"""A tetrahedral mesh of any solid, finest at its thin walls, its necks and its sharp inside edges."""

from typing import Any

import numpy as np
from netgen import occ
from netgen.meshing import MeshingParameters, NgException

from ..geometry.bodies import FreeForm
from ..geometry.ports import Port
from ..inputs.arrays import Array
from ..inputs.scratch import scratch_file
from .mesh import Mesh, label_port_faces, port_label
from .shapes import lattice

_FEW = 9_000  # tetrahedra, up to which it is meshed more finely than its walls call for
_MOST = 30_000  # past which it is meshed more coarsely than its walls call for, and the error estimate tells the cost
_FINEST = 0.6  # of the sizes that they call for, where that leaves few
_CREASE = 1.0  # thicknesses, along a sharp inside edge
_TRIES = 6


def free_form_mesh(body: FreeForm, ports: tuple[Port, ...]) -> Mesh:
    """Its elements follow the faces truly, since easing one that folds over would change a neck's stiffness by 5%.

    It is meshed again instead, more finely there.
    """
    with scratch_file("solid.brep") as path:
        path.write_bytes(body.brep)
        solid = occ.OCCGeometry(str(path)).shape.solids[0].Scale(occ.Pnt(0, 0, 0), body.scale)
    geometry, coarseness, folds = occ.OCCGeometry(_divided(solid, ports)), _FINEST, list[tuple[Array, float]]()
    meshes: list[tuple[bool, int, Mesh]] = []  # each with whether it is too large, and how many of its elements fold
    for _ in range(_TRIES):
        try:
            found = geometry.GenerateMesh(_sizing(body, coarseness, folds))
        except NgException:
            found = None
        if found is None or not found.ne:  # it often gets through with other sizes
            coarseness *= 0.85
            continue
        mesh, most = Mesh.from_netgen(found, len(ports)), _FEW if coarseness < 1 and not folds else _MOST
        if len(mesh) > most:
            meshes.append((True, len(mesh), mesh))
            wanted = 1.1 * coarseness * (len(mesh) / most) ** 0.5
            coarseness = min(wanted, 1) if most == _FEW else wanted
            continue
        folded = _folded(mesh)
        meshes.append((False, len(folded), mesh))
        if not folded:
            break
        folds += folded
    if not meshes:
        raise NgException("the solid could not be meshed; blunt any cone's tip, and remove its smallest features")
    return min(meshes, key=lambda each: each[:2])[2]


def _folded(mesh: Mesh) -> list[tuple[Array, float]]:
    """The middle of each element that turns inside out somewhere, with a smaller size for it."""
    inside = tuple(tuple(0.96 * weight + 0.01 for weight in point) for point in lattice(3, 4))
    places = mesh.lattice[mesh.swelling(inside).min(axis=1) <= 0]
    return [(each.mean(axis=0), 0.4 * float(np.ptp(each, axis=0).max())) for each in places]


def _divided(solid: Any, ports: tuple[Port, ...]) -> Any:
    label_port_faces(solid, ports)
    held = []
    for index, port in enumerate(ports):
        for box in (occ.Box(*box) for box in port.boxes):
            for piece in (solid * box).solids:
                piece.faces.name = port_label(index)
                held.append(piece.mat(port_label(index)))
            solid -= box
    return occ.Glue([*solid.solids, *held]) if held else solid


def _sizing(body: FreeForm, coarseness: float, folds: list[tuple[Array, float]]) -> Any:
    walls = body.walls
    sizing = MeshingParameters(
        minh=0.1 * walls.thinnest * coarseness**2,
        maxh=0.2 * max(body.size),
        grading=0.7,
        curvaturesafety=1.2 / coarseness,
        segmentsperedge=0.1,
        closeedgefac=None,
    )
    for point, spacing in [*zip(walls.points, coarseness * walls.spacing), *folds]:
        sizing.RestrictH(*point, spacing)
    for (start, end), size in zip(walls.creases, coarseness * _CREASE * walls.crease_thickness):
        for point in np.linspace(start, end, 2 + int(np.linalg.norm(end - start) / size)):
            sizing.RestrictH(*point, size)
    return sizing
