"""What the part's `[load]` does to it."""

from ...geometry.axes import Axis
from ...geometry.ports import Freedom
from ...inputs.loads import FORCES, MOTIONS
from ..answer import SINGULAR, Answer
from ..definition import Result, define, result
from ..study import Study
from ..travel import load_unit, stiffness_unit

_NO_EQUILIBRIUM = Answer(None, "no equilibrium")


@result("MPa", needs_load=True)
def load_stress(study: Study) -> Answer | None:
    """The peak von Mises stress under the load."""
    if not (loaded := study.loaded):
        return None
    if not loaded.holds:
        return _NO_EQUILIBRIUM
    if loaded.linear.singular and loaded.stress:
        return SINGULAR
    return Answer(loaded.stress, "at large deflection" if loaded.path else "linear")


@result("", headline="load", needs_load=True)
def margin(study: Study) -> Answer | None:
    """The yield strength over the load's stress. There is none if the part buckles or snaps through under it."""
    if not (stress := load_stress(study) if study.load_holds else _NO_EQUILIBRIUM):
        return None
    strength = study.part.material.yield_strength
    ratio = strength / stress.value if strength and stress.value else None
    return Answer(ratio, f"yield over the load's stress; {stress.note}")


@result("", note="the share of the load that held")
def load_held(study: Study) -> float | None:
    """Where there is no equilibrium under the whole load, the share of it that held."""
    path = study.loaded.path if study.loaded else None
    return float(path.shares[-1]) if path and not path.complete else None


def _reaction(axis: Axis) -> Result:
    def compute(study: Study) -> float | None:
        loaded = study.loaded
        if loaded and loaded.holds and Freedom(loaded.port, axis) in loaded.case.motions:
            return float(loaded.applied[axis])
        return None

    meaning = f"The load that it takes to hold {MOTIONS[axis]} as prescribed."
    note = f"what it takes to hold {MOTIONS[axis]}"
    return Result(f"reaction_{FORCES[axis]}", load_unit(axis), meaning, compute, note, needs_load=True)


for _axis in Axis:
    define(_reaction(_axis))


@result(lambda motion: stiffness_unit(motion.drive.axis), note="the working stiffness under the load", needs_load=True)
def loaded_stiffness(study: Study) -> float | None:
    """The working stiffness under a load in the working plane, unless that motion is prescribed."""
    loaded = study.loaded
    if loaded and loaded.path and loaded.holds and loaded.motion.drive not in loaded.case.motions:
        return loaded.path.tangent_stiffness(loaded.motion.drive)
    return None
