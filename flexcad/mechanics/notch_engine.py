"""The engine for a lone notch hinge, whose linear answers need no network."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from ..geometry.axes import ORIGIN, Axis
from ..geometry.ears import Ear
from ..geometry.ports import FIXED, MOVING, Freedom, PortVector
from ..geometry.rigid import in_plane
from ..inputs.arrays import Array
from .builder import Builder
from .compliance import Compliance
from .ears import EAR, add_ears
from .engine import Engine
from .half_hinge import HalfHinge
from .load_case import LoadCase
from .network import Member, Network
from .solver import Response

_TURN = Freedom(MOVING, Axis.RZ)
_BLOCK_ELEMENTS = 3


class NotchEngine(Engine):
    """Two like halves along x. Its compliance, and its response to a turn, hold for arrays of designs too."""

    def __init__(self, half: HalfHinge, density: float | None, ears: Sequence[Ear] = ()) -> None:
        self._half, self.density, self._ears = half, density, ears
        self._solved: tuple[Compliance, Array] | None = None

    def _solve(self) -> tuple[Compliance, Array]:
        """The compliance, which by symmetry is diagonal and twice each half's, and the stress concentrations."""
        # Not a cached_property, which in Python 3.11 would make the threads of a sweep take turns.
        if self._solved is None:
            beam = self._half.beam()
            matrix = 2 * beam.diagonal().T[..., None] * np.eye(len(Axis))
            self._solved = Compliance({MOVING: ORIGIN}, matrix), np.asarray(beam.concentration)
        return self._solved

    def compliance(self) -> Compliance:
        return self._solve()[0]

    def respond(self, case: LoadCase) -> Response:
        """A turn θ alone takes the moment M = θ/C, and gives the stress Kt·6M/(b·t²) in the neck."""
        if list(case.motions) != [_TURN] or case != LoadCase(motions=case.motions):
            return super().respond(case)
        compliance, concentration = self._solve()
        moment = case.motions[_TURN] * compliance.stiffness(_TURN)
        loads = PortVector((MOVING,), np.zeros((*np.shape(moment), 1, len(Axis))))
        loads.on(MOVING)[..., Axis.RZ] = moment
        nominal = 6 * np.abs(moment) / (self._half.width * self._half.notch.shape.thickness**2)
        return Response(PortVector.of((MOVING,), case.motions), loads, loads, concentration[Axis.RZ] * nominal)

    @cached_property
    def network(self) -> Network:  # type: ignore[override]
        builder = Builder({MOVING: ORIGIN})
        left = self._half.add_to(builder, "fixed block", 0j, in_plane(-1))
        right = self._half.add_to(builder, "moving block", 0j, in_plane(1))
        builder.constrain(builder.ports[FIXED], left[-1])
        builder.constrain(left[0], right[0])
        builder.constrain(builder.ports[MOVING], right[-1])
        add_ears(builder, self._ears, self._half.width, self._half.moduli)
        network = builder.network()
        return replace(network, solids=tuple(_block(each) for each in network.members if each.name != EAR))


def _block(half: Member) -> Member:
    """It moves with its far end: only the middle of its near face deforms with the neck."""
    elements = slice(half.elements.stop - _BLOCK_ELEMENTS, half.elements.stop)
    stations = half.stations[-_BLOCK_ELEMENTS - 1 :]
    return Member(half.name, elements, np.full(len(stations), half.nodes[-1]), stations)
