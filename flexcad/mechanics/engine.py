"""The analytic engine, as a `Solver`."""

import numpy as np

from .beam_path import BeamPath
from .compliance import Compliance
from .equilibrium import Loading
from .load_case import LoadCase
from .network import Network
from .solver import Buckling, Modes, Path, Response
from .vibration import modes_of


class Engine:
    """Answers from a beam network. Large deflection and buckling are in a load case's plane only."""

    def __init__(self, network: Network, density: float | None = None) -> None:
        self.network, self.density = network, density

    def compliance(self) -> Compliance:
        return self.network.compliance

    def modes(self, count: int) -> Modes:
        return modes_of(self.network.eigenvalues(count), self.density) if self.density else Modes(np.zeros(0))

    def respond(self, case: LoadCase) -> Response:
        network = self.network
        found = network.compliance.equilibrium(case)
        return Response(found.motion, found.applied, found.loads, network.peak_stress(found.loads))

    def follow(self, case: LoadCase, points: int) -> Path | None:
        return BeamPath(self.network, case, points) if _reaches_its_plane(case) else None

    def buckle(self, case: LoadCase, most: float) -> Buckling | None:
        return Buckling(Loading(self.network, case).buckling_factor(most)) if _reaches_its_plane(case) else None


def _reaches_its_plane(case: LoadCase) -> bool:
    """A load of nothing does too, so that a series of loads through zero has the same results throughout."""
    return case.plane is not None and (case.in_plane().acts or not case.acts)
