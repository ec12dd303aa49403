"""The linear results that all parts share."""

import math
from collections.abc import Iterator

import numpy as np

from ..arrays import Array, Numbers
from ..findings import Finding, Level, Value, Values
from ..rigid import AXES
from .motion import Motion, Response

SINGULAR = "singular at a sharp inside corner"
# The unit of an amplification, by whether the output turns and whether the input does.
_RATIOS = {(False, False): "", (True, True): "", (True, False): "rad/mm", (False, True): "mm/rad"}
TRAVELS = ("travel", "travel_to_fatigue")
_FREQUENCIES = ("first_frequency", "second_frequency", "third_frequency")


def stiffness(compliance: Array, axis: int) -> Value:
    """Along one axis, with the other five free."""
    return Value(1 / compliance[..., axis, axis], "N/mm" if axis % 6 < 3 else "N*mm/rad")


def stiffnesses(motion: Motion, compliance: Array) -> Values:
    """Of a part with one moving port."""
    working = {"rotational_stiffness" if motion.turns else "stiffness": stiffness(compliance, motion.drive)}
    if motion.thrust is not None:
        working["axial_stiffness"] = Value(1 / (compliance[..., :3, :3] @ motion.thrust @ motion.thrust), "N/mm")
    return working | {f"stiffness_{name}": stiffness(compliance, axis) for axis, name in enumerate(AXES)}


def transmission(motion: Motion, compliance: Array) -> Values:
    """Of a part with an input and an output."""
    guided, drive, output = motion.guided(compliance), motion.drive, motion.watched
    follows = guided[:, drive] / guided[drive, drive]
    blocked = guided - np.outer(follows, guided[drive])
    values = {
        "amplification": Value(
            amplification(motion, follows[output]),
            _RATIOS[output % 6 > 2, motion.turns],
            "output unloaded, input guided",
        ),
        "input_stiffness": stiffness(guided, drive),
        "output_stiffness": stiffness(blocked, output),
    }
    if output % 6 > 2:
        note = "the output turns; see centre_shift"
        return values | {"parasitic_ratio": Value(None, "", note), "output_tilt": Value(None, "rad/mm", note)}
    across, turn = output - output % 6 + (output % 6 == 0), output - output % 6 + 5
    return values | {
        "parasitic_ratio": Value(abs(follows[across] / follows[output]), "", "sideways over forward, at the output"),
        "output_tilt": Value(abs(follows[turn] / follows[output]), "rad/mm"),
    }


def amplification(motion: Motion, ratio: float) -> float:
    """Negative where the output moves against the input. Between different axes, a sign would depend on the drawing."""
    return ratio if motion.watched % 6 == motion.drive else abs(ratio)


def gain(motion: Motion, compliance: Array) -> Numbers:
    """How far the watched axis moves for each unit of drive."""
    return 1.0 if motion.output is None else abs(compliance[motion.output] @ motion.loads(compliance))


def strength(motion: Motion, response: Response, allowed: dict[str, float | None], stop: float) -> Values:
    """The stress, and the travel to each allowed stress. A hard stop ends the travel at `stop`."""
    turns, ratio = motion.watched % 6 >= 3, gain(motion, response.compliance)
    per_step = response.stress / ratio * (math.radians(1) if turns else 1)
    name = "peak_stress_per_degree" if turns else "peak_stress_per_mm"
    results = {name: Value(None, "MPa", SINGULAR) if response.singular else Value(per_step, "MPa")}
    for key, limit in allowed.items():
        unit, note = ("rad" if turns else "mm", "from the stress away from sharp corners" if response.singular else "")
        travel = None if limit is None else np.minimum(limit / response.stress * ratio, stop)
        results[key] = Value(travel, unit, "the material gives no such strength" if limit is None else note)
    return results


def stroke_findings(values: Values, safety_factor: float) -> Iterator[Finding]:
    """Of a part with an actuator."""
    if "output_stroke" not in values:
        return
    if (travel := values["travel"].value) and (stroke := abs(values["output_stroke"].value)) > travel:
        message = (
            f"The actuator drives the output {stroke:.3g} mm, past its travel of {travel:.3g} mm; "
            "use thinner or longer hinges, or less stroke."
        )
        level: Level = "error" if stroke > travel * safety_factor else "warning"
        yield Finding(level, "stroke", message, measured=stroke, limit=travel)


def frequencies(density: float | None, eigenvalues: Array) -> Values:
    """From the eigenvalues at unit density."""
    density = (density or 0) * 1e-12  # in tonnes per cubic millimetre, to go with N and mm
    return {
        name: Value(math.sqrt(value / density) / (2 * math.pi), "Hz")
        for name, value in zip(_FREQUENCIES, eigenvalues)
        if density
    }
