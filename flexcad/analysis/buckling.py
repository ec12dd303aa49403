"""The thrust at which a part buckles, and its mode in words."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..geometry.axes import TRANSLATIONS, Axis
from ..geometry.motion import Motion
from ..geometry.ports import freedoms
from ..inputs.materials import Material
from ..mechanics.load_case import LoadCase
from ..mechanics.solver import Buckling, Solver
from ..parts.base.part import Part
from .travel import load_unit

MOST_STRAIN = 0.02  # no flexure's material is elastic beyond it; for one that gives no strength


def elastic_limit(material: Material) -> float:
    return material.yield_strength or MOST_STRAIN * material.youngs_modulus


def mode_in_words(buckling: Buckling) -> str:
    """Such as ", mainly along y"; or nothing, if the mode is not known."""
    if buckling.shape is None:
        return ""
    moved = abs(buckling.shape().displacement[0]).max(axis=0)
    return f", mainly along {Axis(int((moved > 0.999 * moved.max()).argmax())).label}"


class Thrust(NamedTuple):
    """The forces at which it ends, one way."""

    buckling: Buckling
    yields: float

    @property
    def buckles(self) -> float:
        return self.buckling.factor


def thrust_unit(motion: Motion) -> str:
    return "N" if motion.thrust else load_unit(motion.drive.axis)


def thrusts(part: Part, solver: Solver, port: str) -> Iterator[Thrust]:
    """Pushing and pulling, for each working motion of this port. A costly solver is not asked."""
    if solver.costly:
        return
    modulus, strength = part.material.youngs_modulus, elastic_limit(part.material)
    for push in filter(None, (_unit_thrust(part, motion) for motion in part.motions if motion.drive.port == port)):
        stress = float(solver.respond(push).stress)
        pull = replace(push, forces={freedom: -force for freedom, force in push.forces.items()})
        for case in (push, pull):
            if buckling := solver.buckle(case, most=modulus / stress):
                yield Thrust(buckling, strength / stress)


def _unit_thrust(part: Part, motion: Motion) -> LoadCase | None:
    """On the moving face, which is free; or on an amplifier's input, with its output blocked."""
    if motion.thrust is None:
        if motion.output is None:
            return None
        return LoadCase({motion.drive: 1.0}, dict.fromkeys([*motion.guides, motion.output], 0.0))
    # Level with the face, on the line through the centre, so that the force does not turn the part.
    port = part.port(motion.drive.port)
    along, centre = np.array(motion.thrust), np.add(port.origin, motion.centre)
    x, y, z = centre + along * (along @ (np.mean(port.marks, axis=0) - centre))
    forces = dict(zip(freedoms(port.name, TRANSLATIONS), motion.thrust))
    return LoadCase(forces, at={port.name: (x, y, z)})
