"""Results of a flat spring whose hub moves along z. Its `radial_stiffness` is with the mounts'."""

from ...geometry.axes import Axis
from ...inputs.arrays import Array
from ..answer import Answer
from ..definition import result
from ..study import Study
from ..travel import Travel
from .nonlinear import _at_the_end
from .pivots import is_diaphragm, radial_stiffness


@result("", note="radial over axial, at rest", headline="stiffness", swept=True)
def stiffness_ratio(study: Study) -> float | None:
    """A diaphragm's radial stiffness, over that along its axis."""
    radial = radial_stiffness(study) if is_diaphragm(study) else None
    if not isinstance(radial, Answer) or radial.value is None:
        return None
    return float(radial.value / study.compliance.stiffness(study.motion.drive))


@result("rad", headline="parasitic")
def hub_turn(study: Study) -> Answer | None:
    """How far a diaphragm's hub turns about its axis, at the end of the travel."""

    def turn(way: Travel) -> Array:
        assert way.path
        return way.path.motion.on(study.motion.drive.port)[:, Axis.RZ]

    return _at_the_end(study, turn) if is_diaphragm(study) else None
