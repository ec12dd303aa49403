"""What the lever and the bridge amplifier share: a hinge, and a pocket for the piezo stack."""

from abc import abstractmethod
from typing import ClassVar

from ...composer.notches import AnyNotch, Notch
from ...inputs.fields import DERIVED, Length, LengthOrZero
from .composition import Composition
from .traits import Driven, GeometricFigures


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
