"""How a part passes motion from its input, which is guided, to its output."""

import numpy as np

from ...geometry.axes import Axis
from ...geometry.motion import Motion
from ...geometry.ports import Freedom
from ...inputs.arrays import Numbers
from ...parts.base.traits import GeometricFigures
from ..answer import Answer
from ..definition import result
from ..review import STRAY
from ..study import Study
from ..travel import motion_unit, stiffness_unit


def _ratio_unit(motion: Motion) -> str:
    output, drive = motion_unit(motion.watched.axis), motion_unit(motion.drive.axis)
    return "" if output == drive else f"{output}/{drive}"


@result(_ratio_unit, note="output unloaded, input guided", headline="stiffness", swept=True, toleranced=True)
def amplification(study: Study) -> Numbers | None:
    """The output's travel over the input's. It is negative only if they move against each other along one axis."""
    return study.drive.amplification if study.motion.output else None


@result("", note="rigid links, perfect pivots", headline="stiffness", swept=True)
def ideal_amplification(study: Study) -> float | None:
    """The amplification that the lengths of the links alone would give."""
    return study.part.figures().get("ideal_amplification") if isinstance(study.part, GeometricFigures) else None


@result(lambda motion: stiffness_unit(motion.drive.axis), headline="stiffness", swept=True, toleranced=True)
def input_stiffness(study: Study) -> Numbers | None:
    """The stiffness at the input, with the output free."""
    return study.drive.guided.stiffness(study.motion.drive) if study.motion.output else None


@result(lambda motion: stiffness_unit(motion.watched.axis), headline="stiffness", swept=True, toleranced=True)
def output_stiffness(study: Study) -> Numbers | None:
    """The stiffness at the output, with the input blocked."""
    output = study.motion.output
    return study.drive.guided.holding([study.motion.drive]).stiffness(output) if output else None


def _parasitic(study: Study, axis: Axis) -> Answer | Numbers | None:
    """The output's motion along this axis, for each millimetre that it travels."""
    if not (output := study.motion.output):
        return None
    if output.axis.turns:
        return Answer(None, "the output turns; see centre_shift")
    return np.abs(study.drive.follows(Freedom(output.port, axis)) / study.drive.follows(output))


@result("", note="sideways over forward, at the output", swept=True, floor=lambda part: STRAY)
def parasitic_ratio(study: Study) -> Answer | Numbers | None:
    """The output's sideways motion, for each millimetre that it travels."""
    return _parasitic(study, Axis.Y if study.motion.watched.axis == Axis.X else Axis.X)


@result("rad/mm", swept=True, floor=lambda part: STRAY / max(part.body.size))
def output_tilt(study: Study) -> Answer | Numbers | None:
    """The output's turn, for each millimetre that it travels."""
    tilt = _parasitic(study, Axis.RZ)
    if tilt is None or isinstance(tilt, Answer) or study.solver.costly:
        return tilt
    return Answer(tilt, "the analytic figure is rough where it is small")
