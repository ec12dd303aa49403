"""What goes to the worker, and what comes back."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..geometry.anchorage import Anchorage
from ..geometry.bodies import Body
from ..geometry.outline import Outline
from ..geometry.placement import Placement
from ..geometry.ports import FIXED, Port
from ..inputs.arrays import Array
from ..inputs.errors import FlexcadError
from ..mechanics.load_case import LoadCase
from ..mechanics.vibration import ModalBasis
from .accuracy import ACCURACY

MEMORY = "memory"  # a word in each account of a solve that had too little
FINEST = "the most that this part's mesh can give"


@dataclass(frozen=True)
class Problem:
    """Geometry and ports alone. The first port is held still, and any patches come last."""

    body: Body
    ports: tuple[Port, ...]
    elasticity: Array  # C[i, j, k, l]
    modes: int = 0  # of the bare part, that are to settle
    accuracy: float = ACCURACY  # the error estimate to reach
    loaded: bool = False  # whether it will be asked about buckling, for which its factored stiffness is kept
    bond: tuple[Outline, ...] = ()  # where an extrusion's underside is held still too

    def held_by(self, anchorage: Anchorage | None) -> "Problem":
        """In place of the first port, if there is one."""
        return replace(self, ports=(Port(FIXED, ()), *self.ports[1:]), bond=anchorage.outlines()) if anchorage else self


class Means(NamedTuple):
    """What a solve may use."""

    cores: int = 1
    memory: float = math.inf  # bytes
    deadline: float = math.inf  # by `time.time`

    @property
    def memory_limit(self) -> str:
        return f"the {self.memory / 1e9:.2g} GB of {MEMORY} that they could have"

    def expect_room(self, needed: float) -> None:
        """For the coarsest solve that there is."""
        if needed > self.memory:
            raise FlexcadError(
                f"its coarsest solve needs {needed / 1e9:.2g} GB of {MEMORY}, and has {self.memory / 1e9:.2g} GB; "
                "close other programs, or raise any ulimit or container's limit"
            )


def von_mises(stress: Array) -> Array:
    xx, yy, zz, yz, xz, xy = stress.T
    return np.asarray(np.sqrt(((xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2) / 2 + 3 * (yz**2 + xz**2 + xy**2)))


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
    walls: Array | None = None  # (face, stretch, end): an extrusion's points along the edges of its two faces

    def placed(self, placement: Placement) -> "Surface":
        """From an extrusion's own axes to the part's. The stress stays along those, as only its invariant is used."""
        if placement == Placement():
            return self
        turn = placement.axes.T.astype(np.float32)
        return replace(
            self, points=placement.to_part(self.points), displacement=turn @ self.displacement, terms=turn @ self.terms
        )

    def von_mises(self, loads: Array) -> Array:
        return von_mises((self.stress.reshape(-1, len(loads)) @ loads.astype(np.float32)).reshape(-1, 6))

    def peak(self, loads: Array) -> tuple[float, bool]:
        return self.peak_of(self.von_mises(loads))

    def peak_of(self, stress: Array) -> tuple[float, bool]:
        """The peak away from singular edges, and whether a sharp inside corner has more."""
        away = stress[~self.near_corner & ~self.unreliable].max(initial=0) or stress.max()
        return float(away), bool(stress[self.near_corner & ~self.unreliable].max(initial=0) >= away)


class Effort(NamedTuple):
    """How far a solve was refined."""

    error_estimate: float  # of the relative error of each direct compliance and each direct stiffness
    unknowns: int
    memory: float  # in bytes, by estimate
    stopped_by: str  # what kept it from the accuracy, if anything did
    by_pores: float = 0.0  # the part of the estimate that is for holes which are not meshed
    by_hollows: float = 0.0  # and for counterbores, blind holes and cross holes

    @property
    def cut_short(self) -> bool:
        """Whether more time or memory would have made it finer."""
        return self.stopped_by not in ("", FINEST)


@dataclass(frozen=True)
class Solution:
    compliance: Array
    sag: Array  # (port · 6, 3): the ports' motion under a weight of 1 N/mm³ along each axis
    basis: ModalBasis
    surface: Surface
    effort: Effort
    in_anchors: Array | None = None  # (port · 6,): the share of each unit load's strain energy that is over the bond

    @property
    def error_estimate(self) -> float:
        return self.effort.error_estimate


class Buckle(NamedTuple):
    """A question about the solved part. Its answer is `Buckled`."""

    case: LoadCase
    density: float | None
    most: float


class Buckled(NamedTuple):
    factor: float
    displacement: Array  # (point, 3): the mode, on the surface


class Follow(NamedTuple):
    """A question about an extruded part. Its answer is `Followed`."""

    case: LoadCase
    density: float | None
    goals: list[float]  # shares of the load


class Followed(NamedTuple):
    """Each array's first axis runs over rest and the goals that were reached."""

    stable_to: float
    motion: Array  # (goal, port, 6)
    applied: Array
    stiffness: Array  # (goal, port · 6, port · 6): the tangent
    stress: Array
    stopped_by: str  # what kept it from the linear solution's order, if anything did
