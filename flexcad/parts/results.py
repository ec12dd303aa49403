"""The linear results that all parts share."""

import math

import numpy as np

from ..arrays import Array, Numbers
from ..findings import Value, Values
from ..rigid import AXES
from .motion import Motion, Response

SINGULAR = "singular at a sharp inside corner"
_FREQUENCIES = ("first_frequency", "second_frequency", "third_frequency")


def stiffness(compliance: Array, axis: int) -> Value:
    """Along one axis, with the other five free."""
    return Value(1 / compliance[..., axis, axis], "N/mm" if axis % 6 < 3 else "N*mm/rad")


def stiffnesses(motion: Motion, compliance: Array) -> Values:
    """Of a part with one moving port."""
    working = {"rotational_stiffness" if motion.turns else "stiffness": stiffness(compliance, motion.drive)}
    if motion.thrust is not None:
        working["axial_stiffness"] = stiffness(compliance, motion.thrust)
    return working | {f"stiffness_{name}": stiffness(compliance, axis) for axis, name in enumerate(AXES)}


def transmission(motion: Motion, compliance: Array) -> Values:
    """Of a part with an input and an output."""
    guided, drive, output = motion.guided(compliance), motion.drive, motion.watched
    follows = guided[:, drive] / guided[drive, drive]
    blocked = guided - np.outer(follows, guided[drive])
    across, turn = output - output % 6 + (output % 6 == 0), output - output % 6 + 5
    return {
        "amplification": Value(follows[output], "", "output unloaded, input guided"),
        "input_stiffness": stiffness(guided, drive),
        "output_stiffness": stiffness(blocked, output),
        "parasitic_ratio": Value(abs(follows[across] / follows[output]), "", "sideways over forward, at the output"),
        "output_tilt": Value(abs(follows[turn] / follows[output]), "rad/mm"),
    }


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


def frequencies(density: float | None, eigenvalues: Array) -> Values:
    """From the eigenvalues at unit density."""
    density = (density or 0) * 1e-12  # in tonnes per cubic millimetre, to go with N and mm
    return {
        name: Value(math.sqrt(value / density) / (2 * math.pi), "Hz")
        for name, value in zip(_FREQUENCIES, eigenvalues)
        if density
    }
