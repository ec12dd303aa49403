"""What goes to the worker, and what comes back."""

from dataclasses import dataclass

import numpy as np

from ..geometry.bodies import Body
from ..geometry.ports import Port
from ..inputs.arrays import Array
from ..mechanics.vibration import ModalBasis

NOISE = 3  # random shapes that a modal basis starts from
SETTLED = 1e-3  # the change in an eigenvalue, from one step to the next, at which it is taken as found
NO_ROOM = 28  # the worker's exit status when it can't write its solution, and so perhaps not its log either


@dataclass(frozen=True)
class Problem:
    """Geometry and ports alone. The first port is held still, and any patches come last."""

    body: Body
    ports: tuple[Port, ...]
    elasticity: Array  # C[i, j, k, l]
    modes: int = 0  # of the bare part, that are to settle
    refinement: int = 0  # raises the order of both solves


@dataclass(frozen=True)
class Surface:
    """The fields on the part's surface.

    The last axis of each runs over the unit loads on the ports, and then a weight of 1 N/mm³ along x, y and z.
    """

    points: Array  # (point, 3)
    triangles: Array  # (triangle, 3)
    displacement: Array  # (point, 3, load)
    stress: Array  # (point, 6, load), as xx, yy, zz, yz, xz, xy
    near_corner: Array  # (point,): so near a sharp inside corner that the stress depends on the mesh
    unreliable: Array  # (point,): at the rim of a rigid port, or on a sliver of the mesh
    terms: Array  # (point, 3, term): the displacement in the modal basis's `DRAWN_TERMS`

    def von_mises(self, loads: Array) -> Array:
        xx, yy, zz, yz, xz, xy = (self.stress.reshape(-1, len(loads)) @ loads.astype(np.float32)).reshape(-1, 6).T
        return np.asarray(np.sqrt(((xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2) / 2 + 3 * (yz**2 + xz**2 + xy**2)))

    def peak(self, loads: Array) -> tuple[float, bool]:
        """The peak stress away from singular edges, and whether a sharp inside corner has more."""
        stress = self.von_mises(loads)
        away = stress[~self.near_corner & ~self.unreliable].max(initial=0) or stress.max()
        return float(away), bool(stress[self.near_corner & ~self.unreliable].max(initial=0) >= away)


@dataclass(frozen=True)
class Solution:
    compliance: Array
    coarse_compliance: Array  # of the rigid ports, from the same mesh at a lower order
    sag: Array  # (port · 6, 3): the ports' motion under a weight of 1 N/mm³ along each axis
    basis: ModalBasis
    unknowns: int
    surface: Surface

    @property
    def error_estimate(self) -> float:
        """A bound on the relative error of each direct compliance.

        The error falls at least by half from one order to the next, so the step between them covers what is left.
        """
        coarse = self.coarse_compliance.diagonal()
        return float(max(abs(coarse / self.compliance.diagonal()[: len(coarse)] - 1).max(), 0.002))
