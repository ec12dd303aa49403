"""Results of a flat spring whose hub moves along z. Its `radial_stiffness` is with the mounts'."""

import numpy as np

from ...geometry.axes import Axis
from ...geometry.ports import Freedom
from ..answer import Answer
from ..definition import RESULTS, result
from ..study import Study
from ..support import stiffness_name
from .pivots import is_diaphragm, softest_across


@result("", note="radial over axial, at rest", headline="stiffness", swept=True)
def stiffness_ratio(study: Study) -> float | None:
    """A diaphragm's radial stiffness, over that along its axis."""
    if not is_diaphragm(study):
        return None
    return softest_across(study) / float(study.compliance.stiffness(study.motion.drive))


@result("N/mm", headline="stiffness")
def least_radial_stiffness(study: Study) -> Answer | None:
    """The least that a diaphragm keeps of its radial stiffness, over the travel. Its hub is free to tilt."""
    if not is_diaphragm(study):
        return None
    along_x, along_y = (RESULTS[f"least_{stiffness_name(axis)}"].answer(study) for axis in Axis.Z.across)
    if not (along_x and along_x.value and along_y and along_y.value):
        return None
    return along_x._replace(value=min(float(along_x.value), float(along_y.value), softest_across(study)))


# A long spiral's turn may pass through zero. Hence the floor, of about 0.3°.
@result("rad", headline="parasitic", floor=lambda part: 0.005)
def hub_turn(study: Study) -> Answer | None:
    """The furthest that a diaphragm's hub turns about its axis, over the travel. It may turn back on the way."""
    if not is_diaphragm(study):
        return None
    turn = Freedom(study.motion.drive.port, Axis.RZ)
    ways = [(np.abs(way.path.motion[turn]).max(), way.name) for way in study.large_deflection.in_use if way.path]
    return next((Answer(most, f"the most over the {name}") for most, name in sorted(ways, reverse=True)), None)
