"""How a part is meant to move."""

import math
from dataclasses import dataclass

from .axes import ORIGIN, Point3D
from .ports import Freedom, freedoms

FOLDED_FLAT = math.pi


@dataclass(frozen=True)
class Motion:
    """A working motion: what is driven, and what follows."""

    drive: Freedom
    sense: int = 0  # 1 or -1 for a part that works one way
    output: Freedom | None = None  # on another port; the first is then guided along its drive
    folds: bool = False  # it turns as far as half a turn, either way alike, so its travel is found at large deflection
    thrust: Point3D | None = None  # the direction along which a force may buckle the part
    centre: Point3D = ORIGIN  # of the rotation, from the watched port's origin
    stop: float = math.inf  # the travel at which a hard stop closes
    stop_key: str = "slot_width"  # the key that sets it
    snaps: float = 0.0  # for a part that is meant to snap through, the way of its `sense`: about how far it then goes

    def __post_init__(self) -> None:
        """Makes `thrust` a unit vector."""
        if self.thrust is not None and not math.isclose(size := math.hypot(*self.thrust), 1):
            object.__setattr__(self, "thrust", tuple(component / size for component in self.thrust))

    @property
    def watched(self) -> Freedom:
        """Where the travel is measured."""
        return self.output or self.drive

    @property
    def furthest(self) -> float:
        """The travel to its hard stop, or to where it is folded flat if that comes first."""
        return min(self.stop, FOLDED_FLAT) if self.folds else self.stop

    @property
    def guides(self) -> list[Freedom]:
        """What is held still while it is driven."""
        return [freedom for freedom in freedoms(self.drive.port) if freedom != self.drive] if self.output else []

    def direction(self, sense: int) -> str:
        """Such as "along -y"."""
        axis = self.drive.axis
        return f"{'about' if axis.turns else 'along'} {'+' if sense > 0 else '-'}{axis.translation.label}"
