"""What a part's ports carry in service: rigid bodies, and springs. Masses are in tonnes, which go with N and mm."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from ..geometry.axes import Axis, Point3D
from ..geometry.ports import PortVector, port_index
from ..geometry.rigid import rigid_transfer
from ..inputs.arrays import Array

TONNES = 1e-3  # in a kilogram
TONNES_PER_CUBIC_MM = 1e-12  # in 1 kg/m³


@dataclass(frozen=True)
class RigidBody:
    port: str
    mass: float
    centre: Point3D
    inertia: tuple[Point3D, Point3D, Point3D]  # the tensor, about its centre

    @property
    def kilograms(self) -> float:
        return self.mass / TONNES

    def mass_matrix(self, about: Point3D | Array) -> Array:
        """Tᵀ·diag(m, m, m, J)·T, where T takes the motion of the point `about` to the centre."""
        own = self.mass * np.eye(len(Axis))
        own[Axis.RX :, Axis.RX :] = self.inertia
        transfer = rigid_transfer(np.subtract(self.centre, about))
        return np.asarray(transfer.T @ own @ transfer)


@dataclass(frozen=True)
class Spring:
    """It pushes a point of a port along a fixed direction, with `force` less `stiffness` times its extension.

    Its far end is on the port `seat`, or else on the ground.
    """

    port: str
    point: Point3D
    direction: Point3D
    stiffness: float
    seat: str | None = None
    force: float = 0.0

    def unit_load(self, origins: Mapping[str, Point3D]) -> PortVector:
        """d: the loads at these points of the ports when it pushes with 1 N. By virtual work its extension is d·u."""
        loads = PortVector.of(tuple(origins), {})
        for port, sign in ((self.port, 1), (self.seat, -1)):
            if port is not None:
                moment = np.cross(np.subtract(self.point, origins[port]), self.direction)
                loads.on(port)[:] = sign * np.concatenate([self.direction, moment])
        return loads


def port_masses(bodies: Iterable[RigidBody], origins: Mapping[str, Point3D]) -> Array:
    """(port, 6, 6): the mass matrix that the bodies add to each port, about its origin."""
    masses = np.zeros((len(origins), len(Axis), len(Axis)))
    for body in bodies:
        masses[port_index(tuple(origins), body.port)] += body.mass_matrix(origins[body.port])
    return masses


def unit_loads(springs: Iterable[Spring], origins: Mapping[str, Point3D]) -> Array:
    """(port · 6, spring): each spring's `unit_load`."""
    columns = [spring.unit_load(origins).flat for spring in springs]
    return np.reshape(columns, (len(columns), len(origins) * len(Axis))).T
