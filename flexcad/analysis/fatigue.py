"""Fatigue with a mean stress, by the rule of Soderberg (1930): σ_amplitude / S_fatigue + σ_mean / S_yield = 1 / n.

It is the safest of the usual straight lines, and the only one that needs no tensile strength.
"""

import math

from ..parts.base.part import Part
from .answer import NO_STRENGTH, Answer

RULE = "by Soderberg's rule"


def _strengths(part: Part) -> tuple[float | None, float | None]:
    """In fatigue, for the surface that the process leaves; and to yield."""
    material = part.material
    return (
        material.fatigue_strength and material.fatigue_strength * part.process.surface_factor,
        material.yield_strength,
    )


def soderberg_margin(part: Part, mean: float, amplitude: float) -> Answer:
    fatigue, strength = _strengths(part)
    if not (fatigue and strength):
        return NO_STRENGTH
    used = amplitude / fatigue + mean / strength
    return Answer(1 / used) if used else Answer(None, "there is no stress", at_least=math.inf)


def cyclic_strength(part: Part, preload: float, one_way: bool) -> float | None:
    """The stress that a travel may add to that of the `preload`, before the safety factor.

    Both ways from rest, that stress is all amplitude. One way, half of it is mean.
    """
    fatigue, strength = _strengths(part)
    if not fatigue or not (one_way or preload):
        return fatigue
    if not strength:
        return None
    left = max(1 - part.safety_factor * preload / strength, 0)
    return left * (2 / (1 / fatigue + 1 / strength) if one_way else fatigue)
