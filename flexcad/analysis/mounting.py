"""What the models leave out of a part's mounting holes, as findings."""

from collections.abc import Iterator

from ..fea.accuracy import ACCURACY
from ..fea.solver import FiniteElements
from ..geometry.axes import Axis
from ..geometry.bodies import Extrusion, Laminate
from ..geometry.drilled import bolts_of, placement_of
from ..inputs.findings import Finding
from ..mechanics.perforation import hollowed
from ..parts.base.part import Part
from ..parts.base.traits import BeamModel
from .study import Study

_CONCENTRATION = 3  # at a round hole (Kirsch, 1898)
_SHARING = 3
_NOTABLE = 0.04  # of a compliance


def of_the_engine(part: Part) -> Iterator[Finding]:
    if not isinstance(part, BeamModel) or not part.drillings:
        return
    if ports := list(part.roughly_bolted()):
        message = (
            f"The analytic engine takes the holes of {' and '.join(map(repr, ports))} as springs in a stiff block. Its "
            "stiffness across the working motion is then rough, as are its frequencies. Rely on the finite elements."
        )
        yield Finding("warning", "bolted-port", message)
    elif (added := _added_by_holes(part)) > _NOTABLE:
        message = (
            f"The analytic engine takes the mounting holes as softer material. They add {added:.0%} to the compliance "
            "along one axis, which may be off by as much again. Rely on the finite elements."
        )
        yield Finding("warning", "drilled-holes", message, measured=added, limit=_NOTABLE)


def _added_by_holes(part: BeamModel) -> float:
    plain, drilled = (each.compliance.matrix for each in (part.network, hollowed(part.network, part.spread_holes())))
    return float((drilled.diagonal() / plain.diagonal())[: len(Axis) * (len(part.ports) - 1)].max() - 1)


def of_the_mesh(exact: Study, solver: FiniteElements) -> Iterator[Finding]:
    """A plate's counterbores, blind holes and cross holes are not in it."""
    part, body, surface = exact.part, exact.part.meshed_body, solver.solution.surface
    if not isinstance(body, Extrusion | Laminate) or not body.hollows:
        return
    import shapely

    if (allowed := solver.solution.effort.by_hollows) > ACCURACY:
        message = (
            "The finite elements take counterbores, blind holes and cross holes as softer material. Their error "
            f"estimate allows {min(allowed, 1):.1%} for that, along the axis that strains those places most."
        )
        yield Finding("note", "drilled-holes", message, measured=allowed)
    for port in part.held_ports:
        bolts = bolts_of(port, part.drillings, body)
        if len(bolts) < _SHARING and not all(hole.is_plain for hole in bolts):
            message = (
                f"Port {port.name!r} has only {len(bolts)} of the {_SHARING} bolts that would keep each from tilting, "
                "and both solvers hold a counterbored or blind hole through the whole plate. Its stiffness across the "
                "working motion may be off by half. Add a bolt, or use plain holes."
            )
            yield Finding("warning", "bolted-port", message)
    plans = shapely.union_all([each.plan.buffer(each.plan.area**0.5 / 2) for each in body.hollows])
    places = placement_of(body).to_local(surface.points)
    beside = shapely.contains_xy(plans, places[:, 0], places[:, 1]) & ~surface.unreliable
    # A light load's peak does not matter, but that of the working motion sets the travel.
    enough = (part.material.yield_strength or 0) / part.safety_factor
    responses = [(each.drive.worst, 0.0) for each in exact.inputs]
    responses += [(each.linear, enough) for each in exact.solved_services]
    for response, least in responses:
        stress = _CONCENTRATION * surface.von_mises(response.all_loads) * beside
        if stress.max() > max(float(response.stress), least):
            ratio = stress.max() / response.stress
            message = (
                f"The stress in a counterbore, a blind hole or a cross hole may be {ratio:.1f} "
                "times the peak that is given, since neither solver has its shape. Move it to where less load passes."
            )
            yield Finding("warning", "hole-stress", message, (complex(*places[stress.argmax(), :2]),))
            return
