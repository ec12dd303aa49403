"""What the models leave out of an etched part, as findings."""

from collections.abc import Iterator

import numpy as np

from ..fea.solver import FiniteElements
from ..geometry.anchorage import Anchorage
from ..geometry.axes import TRANSLATIONS, Axis
from ..geometry.ports import Freedom, PortVector, freedoms
from ..inputs.arrays import Array
from ..inputs.findings import Finding
from ..mechanics.anchors import post_flexibility
from ..mechanics.beam import Moduli
from ..mechanics.engine import Engine
from ..mechanics.load_case import LoadCase
from .study import Study

# Of a compliance. The engine counts what the anchors give as posts, and the finite elements their roots too.
_IN_POSTS, _IN_ANCHORS = 0.025, 0.05
_IN_HOLED_BEAMS = 0.1


def findings(study: Study) -> Iterator[Finding]:
    if anchorage := study.part.anchorage:
        yield from _of_anchors(study, anchorage)
        yield from _of_holes(study)


def _of_anchors(study: Study, anchorage: Anchorage) -> Iterator[Finding]:
    """Where an anchor gives way, so do the oxide and the wafer under it: by up to four times, in CalculiX."""
    shares = PortVector(study.compliance.ports, _in_anchors(study, anchorage).reshape(-1, len(Axis)))
    ports = [port.name for port in study.part.ports[1:]]
    in_use = [motion.drive for motion in study.part.motions]
    for service in study.solved_services:
        case = service.case
        weighed = [axis for axis in TRANSLATIONS if case.gravity[axis] or service.from_any_direction]
        in_use += [*case.forces, *case.motions, *(Freedom(port, axis) for port in ports for axis in weighed)]
    limit = _IN_POSTS if isinstance(study.solver, Engine) else _IN_ANCHORS
    for among in (in_use, [freedom for port in ports for freedom in freedoms(port)]):
        worst = max(among, key=lambda freedom: float(shares[freedom]))
        if (share := float(shares[worst])) > limit:
            way = f"about {worst.axis.translation.label}" if worst.axis.turns else f"along {worst.axis.label}"
            message = (
                f"The anchors give {share:.0%} of the compliance of port {worst.port!r} {way}. The oxide and the "
                "wafer under them are taken as rigid, and may give up to four times as much. Enlarge the anchors, or "
                "allow for it."
            )
            yield Finding("warning" if among is in_use else "note", "soft-anchor", message, measured=share, limit=limit)
            return


def _in_anchors(study: Study, anchorage: Anchorage) -> Array:
    """(port · 6,): their share of each direct compliance."""
    ports, solver = study.compliance.ports, study.solver
    if isinstance(solver, FiniteElements) and solver.solution.in_anchors is not None:
        return solver.solution.in_anchors
    if not isinstance(solver, Engine) or not anchorage.roots:
        return np.zeros(len(ports) * len(Axis))
    network = solver.network
    posts = post_flexibility(network, anchorage, Moduli.of(study.part.material))
    unit_loads = np.eye(len(ports) * len(Axis)).reshape(-1, len(ports), len(Axis))
    forces = np.array([network.element_forces(PortVector(ports, load)) for load in unit_loads])
    return np.asarray(np.einsum("lei,eij,lej->l", forces, posts, forces) / network.compliance.matrix.diagonal())


def _of_holes(study: Study) -> Iterator[Finding]:
    """The engine spreads release holes evenly. In a beam that bends they lie by its middle, and soften it far less."""
    if not study.part.release_holes or not isinstance(study.solver, Engine):
        return
    import shapely

    network = study.solver.network
    forces = network.element_forces(network.equilibrium(LoadCase.driving(study.motion)).loads)
    starts = np.array([hole[0].start for hole in study.part.release_holes])
    cells, places = network.cells, shapely.STRtree(shapely.points(starts.real, starts.imag))
    along = (cells.axes[:, Axis.X] * cells.size[:, :1] / 2)[:, :2]
    lines = shapely.linestrings(np.stack([cells.centre[:, :2] - along, cells.centre[:, :2] + along], axis=1))
    breadths = np.where(abs(cells.axes[:, Axis.Z, Axis.Z]) > 0.5, cells.size[:, Axis.Y], cells.size[:, Axis.Z])
    holed = places.query(lines, "dwithin", breadths / 2 * (cells.filled > 0))[0]
    energies = network.energies(forces)
    if (share := energies[np.unique(cells.element[holed])].sum() / energies.sum()) > _IN_HOLED_BEAMS:
        message = (
            f"Beams that have release holes give {share:.0%} of the compliance, and the analytic engine models "
            "their holes roughly. Rely on the finite elements, or make those beams thin enough to need none."
        )
        yield Finding("warning", "holed-beam", message, measured=share, limit=_IN_HOLED_BEAMS)
