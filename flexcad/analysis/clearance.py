"""Collisions in an extruded part that has no beam network, from the finite elements' linear motion."""

from ..fea.contact import Touch, first_touch
from ..fea.solver import FiniteElements
from ..geometry.bodies import Extrusion
from ..inputs.arrays import Array
from ..inputs.findings import Finding
from ..inputs.units import length_text
from ..mechanics.solver import Solver
from ..parts.base.part import Part
from ..parts.base.traits import BeamModel
from .drive import Drive
from .travel import Obstacle, driven_text


def is_checked(part: Part) -> bool:
    return not isinstance(part, BeamModel) and isinstance(part.meshed_body, Extrusion)


def touch(part: Part, solver: Solver, loads: Array) -> Touch | None:
    """`loads` are a response's `all_loads`."""
    if is_checked(part) and isinstance(solver, FiniteElements) and isinstance(part.body, Extrusion) and loads.any():
        return first_touch(solver.solution.surface, part.body, loads)
    return None


def walls_near(part: Part, place: complex) -> str:
    right, up = (length_text(round(at, 6)) for at in (place.real, place.imag))
    return f"two walls near {part.body.view.axes[0]} = {right}, {part.body.view.axes[1]} = {up}"


def collision(drive: Drive, travel: float) -> Obstacle | None:
    """The nearer of the two ways, within this travel or the actuators' stroke."""
    stroke = max(travel / float(drive.gain), drive.input_stroke if drive.is_driven else 0)
    loads = stroke * drive.response.all_loads
    found = [(met, sense) for sense in (1, -1) if (met := touch(drive.part, drive.solver, sense * loads))]
    if not found:
        return None
    met, sense = min(found, key=lambda each: each[0].share)
    driven, motion = met.share * stroke, drive.motion
    message = (
        f"Driven {driven_text(driven, motion.drive.axis)} {motion.direction(sense)}, "
        f"{walls_near(drive.part, met.place)} collide, by linear theory."
    )
    if drive.is_driven and driven < drive.input_stroke:
        finding = Finding("error", "collision", f"{message} That is within the actuator's stroke.", (met.place,))
    else:
        message += " The travel ends there, before the stress would end it."
        finding = Finding("warning", "collision", message, (met.place,))
    return Obstacle(driven, driven * float(drive.gain), "two walls collide", finding)
