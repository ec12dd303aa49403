"""Binary STL, in mm."""

from pathlib import Path

import numpy as np

from ..geometry.bodies import Facets
from ..inputs.errors import FlexcadError


def write_stl(facets: Facets, path: Path) -> None:
    import trimesh

    # Points are merged at a fixed size, since trimesh's tolerance is absolute.
    scale = 1 / np.ptp(facets.points)
    mesh = trimesh.Trimesh(facets.points * scale, facets.triangles)
    # A sphere's pole gives triangles of no area.
    mesh.update_faces((mesh.faces != np.roll(mesh.faces, 1, axis=1)).all(axis=1))
    if not mesh.is_watertight:
        raise FlexcadError("the solid's triangles do not close; change a dimension slightly")
    mesh.apply_scale(1 / scale)
    path.write_bytes(b"flexcad, in mm".ljust(80) + trimesh.exchange.stl.export_stl(mesh)[80:])
