"""Buckling and large deflection. A result at the end of the travel is a magnitude, and the worse of the two ways."""

import math
from collections.abc import Callable, Iterable, Iterator

from ...geometry.ports import Freedom
from ...inputs.arrays import Array
from ...inputs.display import significant
from ...inputs.names import hinge_key
from ...inputs.units import force_text, length_text
from ...parts.base.part import Part
from ...parts.base.traits import BeamModel
from ..answer import Answer
from ..buckling import thrust_unit
from ..definition import Result, repeated, result
from ..study import Study
from ..travel import Travel, load_unit
from .strength import travel_unit

_SCREWS = 1e-3  # of the part's size, for each radian: a lesser lead may be the mesh's noise
_OF_A_HINGE = {
    "rotation": ("rad", "How far hinge {} turns."),
    "stress": ("MPa", "The peak von Mises stress in hinge {}."),
    "centre_shift": ("mm", "How far the centre of hinge {} moves, between the links that it joins."),
}


@result(thrust_unit)
def buckling_load(study: Study) -> Answer | None:
    """The axial force that buckles the part, in any direction. There is none if it yields first."""
    if not (weakest := study.weakest_thrust):
        return None
    if weakest.buckles > weakest.yields:
        load = force_text(significant(weakest.yields, 3)) + "·mm" * (thrust_unit(study.motion) != "N")
        return Answer(None, f"it yields first, at {load}", at_least=weakest.yields)
    where = "on the moving face, which is free" if study.motion.thrust else "on the input, with the output blocked"
    return Answer(weakest.buckles, where)


@result(travel_unit)
def nonlinear_travel(study: Study) -> Answer | None:
    """The travel at large deflection, driven no further than linear theory's."""
    return study.large_deflection.travel


@result(travel_unit, note="at large deflection")
def nonlinear_output_stroke(study: Study) -> float | None:
    """How far the output has moved where the actuator's force meets the part's."""
    return study.large_deflection.output_stroke


def _worse(ways: Iterable[Answer]) -> Answer | None:
    """A result that has no meaning one way has none."""
    return max(ways, key=lambda way: math.inf if way.value is None else float(way.value), default=None)


def _at_the_end(study: Study, curve: Callable[[Travel], Array]) -> Answer | None:
    ways = [way for way in study.large_deflection.in_use if way.path and len(way.driven) > 1]
    return _worse(Answer(abs(curve(way)[-1]), way.end) for way in ways)


@result(lambda motion: load_unit(motion.drive.axis))
def travel_load(study: Study) -> Answer | None:
    """The force or the moment that holds the part at the end of its travel, or of its actuator's stroke."""
    return _at_the_end(study, lambda way: way.effort)


def _mesh_noise(part: Part) -> float:
    """Many times what a mesh that is not symmetric gives a part that is."""
    return 1e-5 * max(part.body.size)


def _parasitic(study: Study) -> Answer | None:
    return _at_the_end(study, lambda way: way.parasitic)


@result("mm", headline="parasitic", floor=_mesh_noise)
def centre_shift(study: Study) -> Answer | None:
    """How far a pivot's centre of rotation moves, at the end of the travel."""
    (port, axis), (right, up, _) = study.motion.watched, study.motion.centre
    shift = _parasitic(study) if axis.turns else None
    if shift is None or not (right or up):
        return shift
    x, y = (
        length_text(round(origin + offset, 6)) for origin, offset in zip(study.compliance.origins[port], (right, up))
    )
    return Answer(shift.value, f"{shift.note}; it turns about x = {x}, y = {y}")


@result("mm", note="it screws along its axis", headline="parasitic")
def axial_shift_per_degree(study: Study) -> float | None:
    """How far a pivot that screws slides along its own axis, for one degree of travel."""
    port, axis = study.motion.watched
    if not axis.turns:
        return None
    lead = abs(float(study.drive.follows(Freedom(port, axis.translation)) / study.drive.gain))
    return lead * math.radians(1) if lead > _SCREWS * max(study.part.body.size) else None


@result("mm", headline="parasitic", floor=_mesh_noise)
def parasitic_motion(study: Study) -> Answer | None:
    """How far a port that slides moves sideways, at the end of the travel."""
    return None if study.motion.watched.axis.turns else _parasitic(study)


@repeated
def of_each_hinge(study: Study) -> Iterator[Result]:
    for hinge in study.part.network.hinges if isinstance(study.part, BeamModel) else ():
        yield from (_of_hinge(hinge, figure) for figure in _OF_A_HINGE)


def _ways_of(hinge: str, study: Study) -> list[Travel]:
    """The travel, each way, of the input that stresses this hinge most."""
    each_input = [[way for way in each.large_deflection.in_use if way.hinges] for each in study.inputs]
    return max(each_input, key=lambda ways: max((way.hinges[hinge].stress for way in ways), default=0))


def _of_hinge(hinge: str, figure: str) -> Result:
    def compute(study: Study) -> Answer | None:
        ways = [(getattr(way.hinges[hinge], figure), way.end) for way in _ways_of(hinge, study)]
        guided = Answer(None, "it is guided, and has no centre to turn about")
        return _worse(guided if value is None else Answer(value, end) for value, end in ways)

    unit, meaning = _OF_A_HINGE[figure]
    return Result(f"{hinge_key(hinge)}_{figure}", unit, meaning.format(hinge), compute)
