"""The six ways in which a rigid body moves, by name."""

from enum import IntEnum
from typing import TypeAlias

Point3D: TypeAlias = tuple[float, float, float]
ORIGIN: Point3D = (0.0, 0.0, 0.0)


class Axis(IntEnum):
    """Three translations and three rotations. Each is also its place in a motion or a load of six components."""

    X = 0
    Y = 1
    Z = 2
    RX = 3
    RY = 4
    RZ = 5

    @property
    def label(self) -> str:
        return self.name.lower()

    @property
    def turns(self) -> bool:
        return self in ROTATIONS

    @property
    def translation(self) -> "Axis":
        """Along the same line: X for both X and RX."""
        return TRANSLATIONS[ROTATIONS.index(self)] if self.turns else self

    @property
    def rotation(self) -> "Axis":
        """About the same line."""
        return ROTATIONS[self.translation]

    @property
    def across(self) -> tuple["Axis", "Axis"]:
        """The translations in the plane normal to it, in right-handed order."""
        return _ACROSS[self.translation]

    @property
    def in_plane(self) -> tuple["Axis", "Axis", "Axis"]:
        """The motions that stay in the plane normal to it."""
        return *self.across, self.rotation

    @property
    def out_of_plane(self) -> tuple["Axis", "Axis", "Axis"]:
        """The motions that leave that plane."""
        first, second = self.across
        return self.translation, first.rotation, second.rotation


TRANSLATIONS, ROTATIONS = (Axis.X, Axis.Y, Axis.Z), (Axis.RX, Axis.RY, Axis.RZ)
_ACROSS = {Axis.X: (Axis.Y, Axis.Z), Axis.Y: (Axis.Z, Axis.X), Axis.Z: (Axis.X, Axis.Y)}
