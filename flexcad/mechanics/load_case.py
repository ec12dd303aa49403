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
    gravity: Point3D = ORIGIN  # in mm/s², on the part and on the payloads
    payloads: tuple[RigidBody, ...] = ()
    springs: tuple[Spring, ...] = ()

    @classmethod
    def driving(cls, motion: Motion, amount: float = 1.0) -> "LoadCase":
        """The drive moved by `amount`, in its guides."""
        return cls(motions=dict.fromkeys(motion.guides, 0.0) | {motion.drive: amount})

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

    @property
    def is_led(self) -> bool:
        """Whether prescribed motions are all that acts, so that the part can't run away when it buckles or snaps."""
        return not replace(self, motions={}).acts

    def weight(self, density: float | None) -> Array:
        """ρ·g, in N/mm³."""
        assert density or not any(self.gravity), "gravity needs a density"
        return np.multiply((density or 0.0) * TONNES_PER_CUBIC_MM, self.gravity)

    def with_gravity_along(self, direction: Point3D) -> "LoadCase":
        x, y, z = (math.hypot(*self.gravity) * each for each in direction)
        return replace(self, gravity=(x, y, z))

    def times(self, factor: float) -> "LoadCase":
        x, y, z = (factor * each for each in self.gravity)
        return replace(
            self,
            forces={freedom: factor * force for freedom, force in self.forces.items()},
            motions={freedom: factor * motion for freedom, motion in self.motions.items()},
            gravity=(x, y, z),
            springs=tuple(replace(spring, force=factor * spring.force) for spring in self.springs),
        )

    def scaled(self, factor: float) -> "LoadCase":
        """What gives the same stress in a part that is so many times as large, and as dense."""

        def grown(point: Point3D, power: int = 1) -> Point3D:
            x, y, z = (each * factor**power for each in point)
            return x, y, z

        def body(own: RigidBody) -> RigidBody:
            x, y, z = (grown(row, 5) for row in own.inertia)
            return RigidBody(own.port, own.mass * factor**3, grown(own.centre), (x, y, z))

        def spring(own: Spring) -> Spring:
            return replace(own, point=grown(own.point), stiffness=own.stiffness * factor, force=own.force * factor**2)

        return LoadCase(
            {freedom: force * factor ** (2 + freedom.axis.turns) for freedom, force in self.forces.items()},
            {freedom: motion * factor ** (not freedom.axis.turns) for freedom, motion in self.motions.items()},
            {port: grown(point) for port, point in self.at.items()},
            grown(self.gravity, -1),
            tuple(map(body, self.payloads)),
            tuple(map(spring, self.springs)),
        )
