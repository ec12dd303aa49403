"""A notch hinge between two circular cuts."""

import math

from ..composer.notches import CircularNotch
from ..inputs.findings import Value, Values
from ..mechanics.beam import Moduli
from ..published import wu2002
from .base.notch_hinge import NotchHinge
from .base.traits import Ranges


class CircularHinge(CircularNotch, NotchHinge):
    """A circular notch hinge: `thickness`, `radius`, `width`, and a `half_angle` of 90 unless given."""

    def ranges(self) -> Ranges:
        return super().ranges() | {"half_angle": (self.half_angle, 15, 90)}

    def published(self) -> dict[str, Values]:
        moduli, sizes = Moduli.of(self.material), (self.thickness, self.radius, self.width)
        paper = wu2002.general(*sizes, math.radians(self.half_angle), moduli.youngs, moduli.shear_xy)
        values = {}
        for key, value in paper._asdict().items():
            motion, load = key.split("_")[:2]
            unit = ("rad" if motion[0] == "r" else "mm") + ("/(N*mm)" if load[0] == "m" else "/N")
            values[key] = Value(
                value, unit, f"{motion} over {load.capitalize()} at the notch's end" + " (shear)" * ("shear" in key)
            )
        values["rotational_stiffness"] = Value(1 / paper.rz_mz, "N*mm/rad", "from equation 1")
        if self.half_angle == 90:
            approximate = 1 / wu2002.paros_weisbord(*sizes, moduli.youngs)
            values["paros_weisbord_stiffness"] = Value(approximate, "N*mm/rad", "their thin-neck approximation")
        return {"wu2002": values} | super().published()
