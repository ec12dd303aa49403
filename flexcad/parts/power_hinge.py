"""A notch hinge whose contour is a power function."""

from typing import ClassVar

from ..composer.notches import PowerNotch
from .base.notch_hinge import NotchHinge


class PowerHinge(PowerNotch, NotchHinge):
    """A power-function notch hinge: `thickness`, `length` and `width`. A higher `exponent` travels further."""

    accuracy: ClassVar[dict[str, float]] = {
        **dict.fromkeys([*NotchHinge.accuracy, "first_frequency"], 0.1),
        "rotational_stiffness": 0.03,
    }
