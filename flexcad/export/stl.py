"""Binary STL, in mm. It is written here, since trimesh takes longer to import than a part's drawings take to make."""

from pathlib import Path

import numpy as np

from ..geometry.bodies import Facets
from ..inputs.errors import FlexcadError

_RECORD = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
_WELD = 1e-8  # of the part's size


def write_stl(facets: Facets, path: Path) -> None:
    cells = np.rint(facets.points / (_WELD * np.ptp(facets.points))).astype(int)
    _, first, welded = np.unique(cells, axis=0, return_index=True, return_inverse=True)
    triangles = first[welded.ravel()][facets.triangles]
    # A sphere's pole gives triangles of no area.
    triangles = triangles[(triangles != np.roll(triangles, 1, axis=1)).all(axis=1)]
    ends = np.sort([triangles, np.roll(triangles, 1, axis=1)], axis=0)
    if (np.unique(ends[0] * len(cells) + ends[1], return_counts=True)[1] != 2).any():
        raise FlexcadError("the solid's triangles do not close; change a dimension slightly")
    records, corners = np.zeros(len(triangles), _RECORD), facets.points[triangles]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    records["corners"] = corners
    records["normal"] = normals / np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), np.finfo(float).tiny)
    path.write_bytes(b"flexcad, in mm".ljust(80) + len(records).to_bytes(4, "little") + records.tobytes())
