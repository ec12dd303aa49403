"""Natural frequencies, with the payloads."""

from ...mechanics.solver import Modes
from ..answer import NO_DENSITY, Answer
from ..definition import result
from ..study import Study


def _frequency(study: Study, modes: Modes | None, number: int, note: str = "") -> Answer | None:
    if not study.part.material.density:
        return NO_DENSITY
    if modes is None or len(modes.frequencies) < number:
        return None
    return Answer(modes.frequencies[number - 1], note or "with the payload" * bool(study.part.payload))


@result("Hz", headline="frequency")
def first_frequency(study: Study) -> Answer | None:
    """The lowest natural frequency, with the payloads on the moving ports, and those otherwise free."""
    return _frequency(study, study.modes, 1)


@result("Hz", headline="frequency")
def installed_frequency(study: Study) -> Answer | None:
    """The lowest natural frequency with the payloads, and the actuators' stiffness on their ports."""
    return _frequency(study, study.installed_modes, 1, "with the actuators") if study.part.stacks else None


@result("Hz")
def second_frequency(study: Study) -> Answer | None:
    """The second natural frequency, with the payloads on the moving ports, and those otherwise free."""
    return _frequency(study, study.modes, 2)


@result("Hz")
def third_frequency(study: Study) -> Answer | None:
    """The third natural frequency, with the payloads on the moving ports, and those otherwise free."""
    return _frequency(study, study.modes, 3)
