"""The stiffness of a part with one moving port. Each is along one axis, with the other five free."""

from ...geometry.axes import TRANSLATIONS, Axis
from ...geometry.ports import Freedom, freedoms
from ...inputs.arrays import Numbers
from ..definition import Result, define, result
from ..study import Study
from ..travel import stiffness_unit


def _along(study: Study, axis: Axis) -> Numbers | None:
    return None if study.motion.output else study.compliance.stiffness(Freedom(study.motion.drive.port, axis))


@result("N*mm/rad", headline="stiffness", swept=True, toleranced=True)
def rotational_stiffness(study: Study) -> Numbers | None:
    """The moment for each radian about a pivot's working axis."""
    axis = study.motion.drive.axis
    return _along(study, axis) if axis.turns else None


@result("N/mm", headline="stiffness", swept=True, toleranced=True)
def stiffness(study: Study) -> Numbers | None:
    """The force for each millimetre along a guide's working axis."""
    axis = study.motion.drive.axis
    return None if axis.turns else _along(study, axis)


@result("N/mm", headline="stiffness", swept=True)
def axial_stiffness(study: Study) -> Numbers | None:
    """The force for each millimetre along the flexures, or along the line of a thrust where they are not parallel."""
    along = study.motion.thrust
    if along is None or study.motion.output:
        return None
    translation = study.compliance.among(freedoms(study.motion.drive.port, TRANSLATIONS))
    return 1 / (translation @ along @ along)


def _at_origin(axis: Axis) -> Result:
    meaning = f"The stiffness {'about' if axis.turns else 'along'} {axis.translation.label}, at the port's origin."
    return Result(
        f"stiffness_{axis.label}", stiffness_unit(axis), meaning, lambda study: _along(study, axis), swept=True
    )


for _axis in Axis:
    define(_at_origin(_axis))
