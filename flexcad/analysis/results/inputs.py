"""Where a part has several inputs: each one's own results, and how much it disturbs the others."""

from collections.abc import Iterator
from dataclasses import replace

from ...geometry.axes import Axis
from ...geometry.motion import Motion
from ...inputs.names import name_key
from ...mechanics.load_case import LoadCase
from ..answer import Answer
from ..definition import RESULTS, Result, repeated, result
from ..study import Study

# An input's own results, each with those of a part with one input that it may stand for.
_OF_AN_INPUT = {
    "stiffness": ("stiffness", "rotational_stiffness", "input_stiffness"),
    "amplification": ("amplification",),
    "stroke": ("output_stroke",),
    "force": ("output_force",),
    "preload_turn": ("preload_turn",),
    "preload_shift": ("preload_shift",),
    "travel": ("travel",),
    "parasitic_motion": ("parasitic_motion",),
    "centre_shift": ("centre_shift",),
    **{name: (name,) for name in [*(f"least_stiffness_{axis.label}" for axis in Axis), "least_parasitic_frequency"]},
}


def _coupling(study: Study) -> float | None:
    """Of the study's own input. Only motions of one kind are compared: shifts, or turns."""
    own, part = study.motion, study.part
    others = [motion.watched for motion in part.motions if motion.drive.port != own.drive.port]
    others = [other for other in others if other.axis.turns == own.watched.axis.turns and other != own.watched]
    if not others:
        return None
    springs = tuple(stack.spring for stack in part.stacks if stack.spring.port != own.drive.port)
    moved = study.compliance.equilibrium(replace(LoadCase.driving(own), springs=springs)).motion
    return max(abs(float(moved[other] / moved[own.watched])) for other in others)


@result("", note="the worst input's", headline="parasitic", swept=True, floor=lambda part: 0.01)
def cross_coupling(study: Study) -> float | None:
    """How far one input moves another's stage or axis, for each unit of its own travel, with the actuators in place."""
    return max((found for each in study.inputs if (found := _coupling(each)) is not None), default=None)


@repeated
def of_each_input(study: Study) -> Iterator[Result]:
    keys = [name_key(each.motion.drive.port) for each in study.inputs]
    for number, (each, key) in enumerate(zip(study.inputs, keys) if len(keys) > 1 else (), 1):
        # Its results may hide neither another port's nor the part's own.
        own = key + f"_{number}" * (keys.count(key) > 1)
        own = "port_" * any(f"{own}_{name}" in RESULTS for name in _OF_AN_INPUT) + own
        for name, choices in _OF_AN_INPUT.items():
            yield from (_of_input(each, f"{own}_{name}", RESULTS[choice]) for choice in choices)
        yield _of_input(each, f"{own}_cross_coupling", replace(RESULTS["cross_coupling"], compute=_coupling, note=""))


def _of_input(own: Study, name: str, general: Result) -> Result:
    def compute(study: Study) -> Answer | None:
        return general.answer(own)

    def unit(motion: Motion) -> str:
        return general.unit_of(own.motion)

    port = own.motion.drive.port
    meaning = f"For the input {port}. {general.meaning}"
    return Result(name, unit, meaning, compute, of_input=port, floor=general.floor)
