"""Binary STL, in mm. It is written here, since trimesh takes longer to import than a part's drawings take to make."""

from pathlib import Path

import numpy as np

from ..geometry.bodies import Facets
from ..geometry.surfaces import is_closed, normals, welded
from ..inputs.errors import FlexcadError

_RECORD = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])


def write_stl(facets: Facets, path: Path) -> None:
    surface, _ = welded(facets)
    if not is_closed(surface):
        raise FlexcadError("the solid's triangles do not close; change a dimension slightly")
    records = np.zeros(len(surface.triangles), _RECORD)
    records["corners"], records["normal"] = surface.points[surface.triangles], normals(surface)
    path.write_bytes(b"flexcad, in mm".ljust(80) + len(records).to_bytes(4, "little") + records.tobytes())
