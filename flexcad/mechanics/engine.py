"""The analytic engine, as a `Solver`."""

from collections.abc import Sequence
from functools import cached_property

from ..inputs.arrays import Array
from .attachments import RigidBody, Spring
from .beam_buckling import buckle
from .beam_path import BeamPath
from .cell_shapes import cell_shapes
from .compliance import Compliance
from .continuation import Continuation, even_steps
from .equilibrium import Loading
from .load_case import LoadCase
from .network import Network
from .solver import Buckling, Modes, ModeShapes, Path, Response
from .strips import Strips
from .vibration import ModalBasis


class Engine:
    """Answers from a beam network."""

    costly = False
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

    @cached_property
    def _strips(self) -> Strips:
        strips = Strips(self.network)
        Loading(self.network, strips, LoadCase(), None).check_round_off()  # with no port held, which is the worst
        return strips

    def _loading(self, case: LoadCase) -> Loading:
        return Loading(self.network, self._strips, case, self.density)

    def follow(self, case: LoadCase, points: int, and_back: bool = False, every_step: bool = False) -> Path | None:
        loading = self._loading(case)
        trace = Continuation(loading, settles=case.is_led).follow(even_steps(points, and_back))
        return BeamPath(loading, trace, trace.points if every_step else trace.asked_for)

    def buckle(self, case: LoadCase, most: float) -> Buckling | None:
        return buckle(self._loading(case), most)
