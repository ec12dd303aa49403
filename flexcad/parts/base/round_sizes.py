"""Defaults as a designer would choose them."""

from ...inputs.display import rounded

_CLEARANCE_HOLES = (1.8, 2.4, 2.9, 3.4, 4.5, 5.5, 6.6, 9.0, 11.0, 13.5)  # for M1.6 to M12


def bolt_hole(frame: float) -> float:
    """The largest standard clearance hole that leaves a sound wall in a bar this thick."""
    return max((hole for hole in _CLEARANCE_HOLES if hole <= frame / 3), default=frame / 3)


def tidy(size: float) -> float:
    """Rounded up to two digits, as a designer would choose it."""
    return rounded(size, 2, up=True)
