"""What a solver is asked to apply."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from ..geometry.axes import ORIGIN, Axis, Point3D
from ..geometry.motion import Motion
from ..geometry.ports import Freedom
from ..inputs.arrays import Array
from ..inputs.loads import FORCES, MOTIONS, Load
from .attachments import TONNES_PER_CUBIC_MM, RigidBody, Spring


@dataclass(frozen=True)
class LoadCase:
    """Forces and prescribed motions on the moving ports, and gravity, in N, mm and rad. Forces keep their direction."""

    forces: Mapping[Freedom, float] = field(default_factory=dict)
    motions: Mapping[Freedom, float] = field(default_factory=dict)
    at: Mapping[str, Point3D] = field(default_factory=dict)  # for each port that is not loaded at its origin
    plane: Axis | None = None  # the normal of the plane in which the engine follows large deflection and buckling
    gravity: Point3D = ORIGIN  # in mm/s², on the part and on the payloads
    payloads: tuple[RigidBody, ...] = ()
    springs: tuple[Spring, ...] = ()

    @classmethod
    def driving(cls, motion: Motion, amount: float = 1.0) -> "LoadCase":
        """The drive moved by `amount`, in its guides."""
        return cls(motions=dict.fromkeys(motion.guides, 0.0) | {motion.drive: amount}, plane=motion.plane)

    @classmethod
    def of(cls, loads: Mapping[str, Load]) -> "LoadCase":
        """A spec's loads, by port."""
        given = [(Freedom(port, axis), load) for port, load in loads.items() for axis in Axis]
        forces = {freedom: getattr(load, FORCES[freedom.axis]) for freedom, load in given}
        motions = {freedom: getattr(load, MOTIONS[freedom.axis]) for freedom, load in given}
        return cls(
            {freedom: force for freedom, force in forces.items() if force},
            {
                freedom: math.radians(motion) if freedom.axis.turns else motion
                for freedom, motion in motions.items()
                if motion is not None
            },
            {port: load.at for port, load in loads.items() if load.at},
        )

    @property
    def acts(self) -> bool:
        pushes = (spring.force for spring in self.springs)
        return any([*self.forces.values(), *self.motions.values(), *self.gravity, *pushes])

    def weight(self, density: float | None) -> Array:
        """ρ·g, in N/mm³."""
        assert density or not any(self.gravity), "gravity needs a density"
        return np.multiply((density or 0.0) * TONNES_PER_CUBIC_MM, self.gravity)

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

        return replace(
            self,
            forces=kept(self.forces),
            motions=kept(self.motions),
            at={port: projected(point) for port, point in self.at.items()},
            gravity=projected(self.gravity),
            payloads=tuple(replace(body, centre=projected(body.centre)) for body in self.payloads),
            springs=tuple(
                replace(spring, point=projected(spring.point))
                for spring in self.springs
                if not spring.direction[normal]
            ),
        )
