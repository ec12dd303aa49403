"""The analytic engine, as a `Solver`."""

from collections.abc import Sequence

from ..inputs.arrays import Array
from .attachments import RigidBody, Spring
from .beam_path import BeamPath
from .cell_shapes import cell_shapes
from .compliance import Compliance
from .equilibrium import Loading
from .load_case import LoadCase
from .network import Network
from .solver import Buckling, Modes, ModeShapes, Path, Response
from .vibration import ModalBasis


class Engine:
    """Answers from a beam network. Large deflection and buckling are in a load case's plane only."""

    _settled = 0  # modes of the bare part, in `_basis`
    _basis: tuple[ModalBasis, Array]

    def __init__(self, network: Network, density: float | None = None) -> None:
        self.network, self.density = network, density

    def compliance(self) -> Compliance:
        return self.network.compliance

    def modes(self, count: int, payloads: Sequence[RigidBody] = (), springs: Sequence[Spring] = ()) -> Modes | None:
        if not self.density:
            return None
        # A spring raises no mode past the next one of the bare part.
        if (needed := count + len(springs)) > self._settled:
            self._basis, self._settled = self.network.modal_basis(needed), needed
        network, (basis, terms) = self.network, self._basis

        def shapes(on_ports: Array, on_terms: Array) -> ModeShapes:
            return cell_shapes(network, (network.nodal_motion(on_ports) + terms @ on_terms).T)

        return basis.modes(network.compliance, self.density, count, payloads, springs, shapes)

    def respond(self, case: LoadCase) -> Response:
        found = self.network.equilibrium(case, self.density)
        return Response.of(found, self.network.peak_stress(found.loads, found.weight))

    def follow(self, case: LoadCase, points: int) -> Path | None:
        return BeamPath(self.network, case, points, self.density) if _reaches_its_plane(case) else None

    def buckle(self, case: LoadCase, most: float) -> Buckling | None:
        if not _reaches_its_plane(case):
            return None
        return Buckling(Loading(self.network, case, self.density).buckling_factor(most))


def _reaches_its_plane(case: LoadCase) -> bool:
    """A load of nothing does too, so that a series of loads through zero has the same results throughout."""
    return case.plane is not None and (case.in_plane().acts or not case.acts)
