"""A proof mass, and how far its weight moves it."""

from ...geometry.axes import Axis
from ...geometry.ports import Freedom
from ...inputs.arrays import Numbers
from ...inputs.gravity import STANDARD_GRAVITY
from ...mechanics.load_case import LoadCase
from ...parts.base.traits import GeometricFigures
from ..answer import NO_DENSITY, Answer
from ..definition import result
from ..study import Study
from .strength import mass_of


def _proof_volume(study: Study) -> float | None:
    """Only a part that gives this figure has these results."""
    return study.part.figures().get("proof_volume") if isinstance(study.part, GeometricFigures) else None


def _under_one_g(study: Study, axis: Axis) -> Answer | None:
    part = study.part
    if _proof_volume(study) is None:
        return None
    if not part.material.density:
        return NO_DENSITY
    x, y, z = (STANDARD_GRAVITY * (each == axis) for each in (Axis.X, Axis.Y, Axis.Z))
    response = study.solver.respond(LoadCase(gravity=(x, y, z), payloads=part.rigid_bodies))
    return Answer(response.motion[Freedom(study.motion.watched.port, axis)], "with the payload" * bool(part.payload))


@result("mm", headline="drive", swept=True, toleranced=True)
def motion_per_g(study: Study) -> Answer | None:
    """How far 1 g along the working axis moves the proof mass, by the weight of the part and of its payloads."""
    return _under_one_g(study, study.motion.watched.axis)


@result("mm")
def sag_per_g(study: Study) -> Answer | None:
    """How far 1 g along z moves the middle of the proof mass out of its plane, with its payloads."""
    return _under_one_g(study, Axis.Z)


@result("kg", swept=True)
def proof_mass(study: Study) -> Answer | Numbers | None:
    """The mass of the moving plate with its fingers, without its suspension or its payloads."""
    volume = _proof_volume(study)
    return None if volume is None else mass_of(volume, study.part.material)
