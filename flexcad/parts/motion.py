"""How a part is meant to move."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Array, Numbers
from ..geometry.bodies import Point3D
from ..rigid import AXES


@dataclass(frozen=True)
class Motion:
    """Axes count x, y, z, rx, ry, rz through the moving ports, as the compliance does."""

    drive: int  # on the first port
    sense: int = 0  # 1 or -1 for a part that works one way
    output: int | None = None  # on another port; the first port is then guided along its drive
    plane: int | None = 2  # the normal of the plane of large deflection; None where there is only linear theory
    thrust: Point3D | None = None  # the direction along which a force may buckle the part
    centre: Point3D = (0.0, 0.0, 0.0)  # of the rotation, from the watched port's origin

    @property
    def turns(self) -> bool:
        return self.drive >= 3

    @property
    def held(self) -> list[int]:
        return [self.drive] if self.output is None else list(range(6))

    @property
    def watched(self) -> int:
        return self.drive if self.output is None else self.output

    def direction(self, sense: int) -> str:
        """Such as "along -y"."""
        return f"{'about' if self.turns else 'along'} {'+' if sense > 0 else '-'}{AXES[self.drive][-1]}"

    def loads(self, compliance: Array) -> Array:
        """The port loads that drive the part by one unit."""
        held = np.array(self.held)
        loads = np.zeros(compliance.shape[:-1])
        loads[..., held] = np.linalg.inv(compliance[..., held[:, None], held])[..., self.held.index(self.drive)]
        return loads

    def guided(self, compliance: Array) -> Array:
        """The compliance with the first port held in all but its drive."""
        guide = [axis for axis in self.held if axis != self.drive]
        return np.asarray(
            compliance - compliance[:, guide] @ np.linalg.solve(compliance[guide][:, guide], compliance[guide])
        )


@dataclass(frozen=True)
class Response:
    """What either solver finds, and all that a part's linear results follow from."""

    compliance: Array
    volume: Numbers
    stress: Numbers  # the peak, for each unit of drive; where it is `singular`, the peak away from the corners
    singular: bool = False


class Linear(NamedTuple):
    """The linear response to a load."""

    deflection: Array  # at the load's point
    applied: Array  # the forces there, with those that the prescribed motions take
    loads: Array  # the same at the ports' origins
