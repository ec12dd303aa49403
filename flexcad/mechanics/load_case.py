"""What a solver is asked to apply."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from ..geometry.axes import Axis, Point3D
from ..geometry.motion import Motion
from ..geometry.ports import Freedom
from ..inputs.loads import FORCES, MOTIONS, Load


@dataclass(frozen=True)
class LoadCase:
    """Forces and prescribed motions on the moving ports, in N, mm and rad. Forces keep their direction."""

    forces: Mapping[Freedom, float] = field(default_factory=dict)
    motions: Mapping[Freedom, float] = field(default_factory=dict)
    at: Mapping[str, Point3D] = field(default_factory=dict)  # for each port that is not loaded at its origin
    plane: Axis | None = None  # the normal of the plane in which the engine follows large deflection and buckling

    @classmethod
    def driving(cls, motion: Motion, amount: float = 1.0) -> "LoadCase":
        """The drive moved by `amount`, in its guides."""
        return cls(motions=dict.fromkeys(motion.guides, 0.0) | {motion.drive: amount}, plane=motion.plane)

    @classmethod
    def of(cls, load: Load, port: str) -> "LoadCase":
        """A spec's `[load]` table on this port."""
        forces = {axis: getattr(load, FORCES[axis]) for axis in Axis}
        motions = {axis: getattr(load, MOTIONS[axis]) for axis in Axis}
        return cls(
            {Freedom(port, axis): force for axis, force in forces.items() if force},
            {
                Freedom(port, axis): math.radians(motion) if axis.turns else motion
                for axis, motion in motions.items()
                if motion is not None
            },
            {port: load.at} if load.at else {},
        )

    @property
    def acts(self) -> bool:
        return any(self.forces.values()) or any(self.motions.values())

    def in_plane(self) -> "LoadCase":
        """The share of it that lies in its plane, which passes through the origin."""
        normal = self.plane
        if normal is None:
            return LoadCase()

        def kept(components: Mapping[Freedom, float]) -> dict[Freedom, float]:
            return {freedom: value for freedom, value in components.items() if freedom.axis in normal.in_plane}

        def projected(point: Point3D) -> Point3D:
            x, y, z = (0.0 if axis == normal else place for axis, place in enumerate(point))
            return x, y, z

        at = {port: projected(point) for port, point in self.at.items()}
        return replace(self, forces=kept(self.forces), motions=kept(self.motions), at=at)
