"""What the lever and the bridge amplifier share: a hinge, and a pocket for the piezo stack."""

from abc import abstractmethod
from typing import ClassVar

import numpy as np

from ...composer.notches import AnyNotch, Notch
from ...inputs.fields import DERIVED, Length, LengthOrZero
from .composition import Composition
from .traits import Driven, GeometricFigures

_CLEARANCE_HOLES = (1.8, 2.4, 2.9, 3.4, 4.5, 5.5, 6.6, 9.0, 11.0, 13.5)  # for M1.6 to M12


class Amplifier(Driven, Composition, GeometricFigures):
    hinge: AnyNotch
    link_thickness: Length = DERIVED
    frame_thickness: Length = DERIVED
    pocket_length: Length = DERIVED
    hole_diameter: Length = DERIVED
    corner_radius: LengthOrZero = DERIVED

    assumptions: ClassVar[tuple[str, ...]] = (
        *Composition.assumptions,
        "Input stiffness is with the output free, and output stiffness with the input blocked.",
    )

    @property
    @abstractmethod
    def ideal_ratio(self) -> float: ...

    def figures(self) -> dict[str, float]:
        return {"ideal_amplification": self.ideal_ratio}

    def toleranced(self) -> dict[str, list[str]]:
        hinges = [key for key, value in self if isinstance(value, Notch)]
        keys = {
            size: [f"{key}.{size}" for key in hinges if size in getattr(self, key).sizes()]
            for size in self.hinge.sizes()
        }
        return {f"hinge {size}": paths for size, paths in keys.items()} | {"width": ["width"]}


def seat(notch: Notch) -> float:
    """The thickness of a bar that suits the end of this hinge."""
    shape = notch.shape
    return float(max(shape.end_height + (2 * notch.thickness if shape.flat else 0), 4 * notch.thickness))


def bolt_hole(frame: float) -> float:
    """The largest standard clearance hole that leaves a sound wall in a bar this thick."""
    return max((hole for hole in _CLEARANCE_HOLES if hole <= frame / 3), default=frame / 3)


def tidy(size: float) -> float:
    """Rounded up to two digits, as a designer would choose it."""
    step = 10.0 ** (np.floor(np.log10(size)) - 1)
    return float(f"{np.ceil(size / step - 1e-9) * step:.3g}")
