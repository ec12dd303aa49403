"""The load at which a part buckles."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..findings import Value, Values
from ..mechanics.equilibrium import Loading
from ..mechanics.planar import Plane
from ..parts.motion import Motion
from ..parts.part import Part
from ..units import force_text

_MOST_STRAIN = 0.02  # no flexure's material is elastic beyond it; for one that gives no strength


class Thrust(NamedTuple):
    """The forces at which it ends, one way."""

    buckles: float
    yields: float


def buckling(part: Part) -> Values:
    """In the working plane. An amplifier is loaded at its input with the output blocked."""
    ways = [way for motion in part.motions for way in thrusts(part, motion)]
    if not ways:
        return {}
    (buckles, yields), motion = min(ways), part.motions[0]
    unit = "N*mm" if motion.thrust is None and motion.turns else "N"
    if buckles > yields:
        note = f"it yields first, at {force_text(float(f'{yields:.3g}'))}{'·mm' * (unit != 'N')}"
        return {"buckling_load": Value(None, unit, note, at_least=yields)}
    note = "on the input, with the output blocked" if motion.thrust is None else "on the moving face, which is free"
    return {"buckling_load": Value(buckles, unit, note)}


def thrusts(part: Part, motion: Motion) -> Iterator[Thrust]:
    """Pushing and pulling."""
    network, material = part.network, part.material
    if motion.plane is None or (motion.thrust is None and motion.output is None):
        return
    if motion.thrust is None:
        forces, face = {motion.drive: 1.0}, None
        held = dict.fromkeys({*motion.held, motion.watched} - {motion.drive}, 0.0)
    else:
        # Level with the face, on the line through the centre, so that the force does not turn the part.
        along, centre = np.array(motion.thrust), np.add(part.ports[1].origin, motion.centre)
        face = centre + along * (along @ (np.mean(part.ports[1].faces, axis=0) - centre))
        forces, held = dict(enumerate(along)), {}
    plane, strength = Plane(network, motion.plane, face), material.yield_strength
    for sense in (1, -1):
        loading = Loading(plane, {axis: sense * force for axis, force in forces.items()}, held)
        stress = network.stresses(loading.linear_forces()).max()
        yields = (strength or _MOST_STRAIN * material.youngs_modulus) / stress
        yield Thrust(loading.buckling_factor(material.youngs_modulus / stress) or math.inf, float(yields))
