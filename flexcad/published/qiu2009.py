"""Qiu, Dai, Yu and Weng (2009), "Analysis and design of the compliant slider mechanisms": a pseudo-rigid body.

Link 2 is the crank, 3 the coupler and 4 the slider. Angles are in radians, from the slider's direction.
"""

from math import asin, cos, sin
from typing import NamedTuple

from ..inputs.errors import InputError


class LinkLoad(NamedTuple):
    """A force (x, y) at `along` the link from its start and `across` it, and a moment."""

    x: float = 0.0
    y: float = 0.0
    moment: float = 0.0
    along: float = 0.0
    across: float = 0.0

    def torque(self, angle: float) -> float:
        """About the link's start, with the link at `angle`."""
        arm_x = self.along * cos(angle) - self.across * sin(angle)
        arm_y = self.along * sin(angle) + self.across * cos(angle)
        return self.moment + arm_x * self.y - arm_y * self.x


class Slider(NamedTuple):
    """The linkage at rest, with the stiffnesses of its three hinges and its spring."""

    crank: float
    coupler: float
    crank_angle: float
    coupler_angle: float
    hinges: tuple[float, float, float]  # K1 to K3
    spring: float


class Pose(NamedTuple):
    """Changes from rest."""

    travel: float
    crank_turn: float
    coupler_turn: float


UNLOADED = LinkLoad()


def hinge_stiffness(length: float, thickness: float, width: float, youngs_modulus: float) -> float:
    """K = EI / l.

    >>> hinge_stiffness(2, 1, 12, 100)
    50.0
    """
    return youngs_modulus * width * thickness**3 / (12 * length)


def pose(slider: Slider, crank_turn: float) -> Pose:
    """The pose for this turn of the crank from rest."""
    crank_angle = slider.crank_angle + crank_turn
    sine = sin(slider.coupler_angle) + slider.crank * (sin(slider.crank_angle) - sin(crank_angle)) / slider.coupler
    if abs(sine) >= 1:
        raise InputError("the load drives the slider's linkage to its toggle position; reduce it")
    angle = asin(sine)
    travel = slider.crank * (cos(crank_angle) - cos(slider.crank_angle))
    travel += slider.coupler * (cos(angle) - cos(slider.coupler_angle))
    return Pose(travel, crank_turn, angle - slider.coupler_angle)


def imbalance(slider: Slider, at: Pose, force: float, crank: LinkLoad, coupler: LinkLoad) -> float:
    """The left side of equation 2, A' + g32·B'."""
    theta2, theta3 = slider.crank_angle + at.crank_turn, slider.coupler_angle + at.coupler_turn
    turns = at.crank_turn, at.crank_turn - at.coupler_turn, at.coupler_turn
    t1, t2, t3 = (-stiffness * turn for stiffness, turn in zip(slider.hinges, turns))
    push = force - slider.spring * at.travel
    a = crank.torque(theta2) + slider.crank * (coupler.y * cos(theta2) - (coupler.x + push) * sin(theta2)) + t1 + t2
    b = coupler.torque(theta3) - slider.coupler * push * sin(theta3) - t2 + t3
    return a - slider.crank * cos(theta2) / (slider.coupler * cos(theta3)) * b


def solve(slider: Slider, force: float, crank: LinkLoad = UNLOADED, coupler: LinkLoad = UNLOADED) -> Pose:
    """The first equilibrium met from rest, with `force` on the slider along +x."""

    def residual(turn: float) -> float:
        return imbalance(slider, pose(slider, turn), force, crank, coupler)

    turn, step = 0.0, 0.01 if residual(0.0) > 0 else -0.01
    while abs(step) > 1e-15:
        if residual(turn + step) * step > 0:
            turn += step
        else:
            step /= 2
        if abs(turn) > 3.1:
            raise InputError("the load turns the crank over; reduce it")
    return pose(slider, turn)
