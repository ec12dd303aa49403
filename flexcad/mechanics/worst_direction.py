"""The direction of a load in which some effect of it is greatest."""

from collections.abc import Callable

import numpy as np

from ..geometry.axes import Point3D
from ..geometry.placement import to_point

_AXES = [way * axis for axis in np.eye(3) for way in (1, -1)]
_NEGLIGIBLE = 1e-3  # of the greatest effect; less counts as this, so that the hull stays finite


def worst_direction(effect: Callable[[Point3D], float], tolerance: float) -> Point3D:
    """A unit vector whose effect is within `tolerance` of the greatest. The effect must be convex in the load.

    A peak stress is, and so are a distance and the inverse of a buckling factor. Each direction that is tried gives
    the load along it whose effect is 1. All the loads between those have less, so none has more than the nearest
    face of their convex hull allows. That face's normal is tried next, until it can't beat the worst so far.

    >>> x, y, z = worst_direction(lambda load: abs(3 * load[0] + 4 * load[2]), 0.01)
    >>> round(abs(x), 2), round(abs(y), 2), round(abs(z), 2)
    (0.6, 0.0, 0.8)
    """
    from scipy.spatial import ConvexHull

    tried = {direction: effect(direction) for direction in map(to_point, _AXES)}
    while (greatest := max(tried.values())) > 0:
        shares = np.maximum(np.array(list(tried.values())) / greatest, _NEGLIGIBLE)
        faces = ConvexHull(np.array(list(tried)) / shares[:, None]).equations  # each a normal, and minus its distance
        *normal, offset = faces[faces[:, -1].round(9).argmax()]
        if -offset * (1 + tolerance) >= 1 or (direction := to_point(np.round(normal, 9) + 0.0)) in tried:
            break
        tried[direction] = effect(direction)
    return next(direction for direction, found in tried.items() if found >= greatest * (1 - 1e-9))
