"""Stress and travel, by linear theory but for a fold; and the mass."""

import math

from ...geometry.motion import Motion
from ...inputs.arrays import Numbers
from ...inputs.materials import Material
from ..answer import NO_DENSITY, SINGULAR, Answer
from ..definition import result
from ..fatigue import RULE, cyclic_strength
from ..study import Study
from ..travel import motion_unit, within_reach

TRAVELS = ("travel", "travel_to_fatigue", "one_way_travel_to_fatigue")  # the results that an obstacle ends
_CUBIC_METRES = 1e-9  # in a cubic millimetre


def travel_unit(motion: Motion) -> str:
    return motion_unit(motion.watched.axis)


def _peak_stress(study: Study, travel: float) -> Answer | Numbers:
    drive = study.drive
    return SINGULAR if drive.worst.singular else drive.worst.stress / drive.gain * travel


@result("MPa", headline="stress", swept=True)
def peak_stress_per_degree(study: Study) -> Answer | Numbers | None:
    """The peak von Mises stress for one degree of travel."""
    return _peak_stress(study, math.radians(1)) if study.motion.watched.axis.turns else None


@result("MPa", label="peak stress per travel", per="mm", headline="stress", swept=True)
def peak_stress_per_mm(study: Study) -> Answer | Numbers | None:
    """The peak von Mises stress for one millimetre of travel."""
    return None if study.motion.watched.axis.turns else _peak_stress(study, 1)


@result(travel_unit, headline="travel", swept=True, toleranced=True)
def travel(study: Study) -> Answer:
    """Each way, to the yield strength over the safety factor; or to where the part collides, buckles or snaps."""
    return within_reach(study.travel(study.part.material.yield_strength), study.obstacle)


def _to_fatigue(study: Study, one_way: bool) -> Answer:
    preload = study.drive.preload_stress
    reach = study.travel(cyclic_strength(study.part, preload, one_way))
    if reach.value is not None and (study.motion.folds or not reach.note) and (one_way or preload):
        reach = reach._replace(note="; ".join(filter(None, [RULE + ", with the preload" * bool(preload), reach.note])))
    return within_reach(reach, study.obstacle)


@result(travel_unit, headline="travel", swept=True)
def travel_to_fatigue(study: Study) -> Answer:
    """The travel, fully reversed about any preload, to the fatigue strength times the process's surface factor."""
    return _to_fatigue(study, one_way=False)


@result(travel_unit, label="one-way travel to fatigue")
def one_way_travel_to_fatigue(study: Study) -> Answer:
    """The travel from rest and back, on top of any preload, with its mean stress counted by Soderberg's rule."""
    return _to_fatigue(study, one_way=True)


def mass_of(volume: Numbers, material: Material) -> Answer | Numbers:
    return material.density * _CUBIC_METRES * volume if material.density else NO_DENSITY


@result("kg", headline="mass", swept=True)
def mass(study: Study) -> Answer | Numbers:
    """The mass of the exported solid, without its payloads."""
    return mass_of(study.part.volume, study.part.material)


@result("kg", headline="mass")
def payload_mass(study: Study) -> float | None:
    """The mass of all the payloads."""
    return sum(body.kilograms for body in study.part.rigid_bodies) if study.part.payload else None
