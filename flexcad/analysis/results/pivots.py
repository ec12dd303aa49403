"""Results that only some pivots have: a single neck, a mount on an axis along z, and the X hinge."""

import numpy as np

from ...geometry.axes import Axis
from ...geometry.ports import Freedom, freedoms
from ...inputs.arrays import Numbers
from ...parts.base.traits import Framed, GeometricFigures, SingleNeck
from ..answer import SINGULAR, Answer
from ..definition import result
from ..study import Study


@result("mm^2", note="axial over rotational", swept=True)
def compliance_ratio(study: Study) -> Numbers | None:
    """A hinge's compliance along its length, over that about its working axis."""
    if not isinstance(study.part, SingleNeck):
        return None
    turn, pull = study.motion.drive, Freedom(study.motion.drive.port, Axis.X)
    return study.compliance[pull, pull] / study.compliance[turn, turn]


@result("", note="von Mises over 6M/(b t²)", swept=True)
def stress_concentration(study: Study) -> Answer | Numbers | None:
    """A hinge's peak stress in bending, over the nominal stress in its neck."""
    if not isinstance(study.part, SingleNeck):
        return None
    response = study.drive.response
    nominal = response.applied[study.motion.drive] / study.part.section_modulus
    return SINGULAR if response.singular else response.stress / nominal


def is_diaphragm(study: Study) -> bool:
    """Whether it moves out of the plane of its frame."""
    return isinstance(study.part, Framed) and study.motion.drive.axis == Axis.Z


def softest_across(study: Study) -> float:
    """The driven port's least stiffness along any line in xy."""
    in_plane = study.compliance.among(freedoms(study.motion.drive.port, Axis.Z.across))
    return float(1 / np.linalg.eigvalsh(in_plane).max())


@result("N/mm", note="the softer of x and y, each through its pivot", headline="stiffness", swept=True)
def radial_stiffness(study: Study) -> Answer | float | None:
    """The stiffness across the axis of a diaphragm, or of a mount that tilts about x, or about x and y."""
    if is_diaphragm(study):
        return Answer(softest_across(study), "at rest; it falls as the hub moves")
    if study.motion.drive.axis != Axis.RX or study.motion.thrust != (0, 0, 1):
        return None
    port, about_x, about_y = study.motion.drive.port, study.part.motions[0], study.part.motions[-1]
    stiffnesses = []
    # A force that misses the axis it could turn would measure the rotation instead.
    for axis, pivot in ((Axis.X, about_y), (Axis.Y, about_x)):
        x, y, z = np.add(study.compliance.origins[port], pivot.centre)
        stiffnesses.append(float(study.compliance.at({port: (x, y, z)}).stiffness(Freedom(port, axis))))
    return min(stiffnesses)


@result("rad", note="from x", swept=True)
def leg_angle(study: Study) -> float | None:
    """The angle of an X hinge's legs."""
    return study.part.figures().get("leg_angle") if isinstance(study.part, GeometricFigures) else None
