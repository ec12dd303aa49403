"""Natural frequencies. A material without a density gives none."""

from ..definition import result
from ..study import Study


def _frequency(study: Study, number: int) -> float | None:
    frequencies = study.modes.frequencies
    return float(frequencies[number - 1]) if number <= len(frequencies) else None


@result("Hz", headline="frequency")
def first_frequency(study: Study) -> float | None:
    """The lowest natural frequency, with the moving ports free and nothing on them."""
    return _frequency(study, 1)


@result("Hz")
def second_frequency(study: Study) -> float | None:
    """The second natural frequency, with the moving ports free and nothing on them."""
    return _frequency(study, 2)


@result("Hz")
def third_frequency(study: Study) -> float | None:
    """The third natural frequency, with the moving ports free and nothing on them."""
    return _frequency(study, 3)
