"""Where a part is held, driven and watched."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..inputs.arrays import Array, Numbers
from ..inputs.errors import InputError, unknown
from .axes import ORIGIN, Axis, Point3D
from .placement import Placement, to_point

FIXED = "fixed"  # the name of the port that is held still
MOVING = "moving"  # and of the other, in a part that has two


class Box(NamedTuple):
    """With its sides along the part's axes. In an extrusion it goes through the whole depth."""

    low: Point3D
    high: Point3D

    @property
    def centre(self) -> Point3D:
        return to_point(np.mean(self, axis=0))

    def in_plane(self, placement: Placement) -> tuple[complex, complex]:
        """Its corners, in a plane that is square to it."""
        return placement.in_plane(self.low), placement.in_plane(self.high)


@dataclass(frozen=True)
class Port:
    """Whole faces, and all the material in `boxes`, that move as one rigid body.

    `faces` holds a point inside each. Motion is measured at `origin`.
    """

    name: str
    faces: tuple[Point3D, ...]
    origin: Point3D = ORIGIN
    patch: complex = 0j  # if given, nothing is rigid: the load is spread along this chord of a wall, round the origin
    boxes: tuple[Box, ...] = ()

    @property
    def marks(self) -> tuple[Point3D, ...]:
        """A point for each face and each box."""
        return *self.faces, *(box.centre for box in self.boxes)

    @classmethod
    def in_plane(cls, name: str, *faces: complex, origin: complex = 0j) -> "Port":
        """On the side walls of an extrusion."""
        return cls(name, tuple((face.real, face.imag, 0.0) for face in faces), (origin.real, origin.imag, 0.0))

    def scaled(self, factor: float) -> "Port":
        origin, *faces = ((x * factor, y * factor, z * factor) for x, y, z in (self.origin, *self.faces))
        boxes = tuple(Box(*map(to_point, np.multiply(box, factor))) for box in self.boxes)
        return Port(self.name, tuple(faces), origin, self.patch * factor, boxes)


def moving_origins(ports: Sequence[Port]) -> dict[str, Point3D]:
    """Of all a part's ports, in their order."""
    names = [port.name for port in ports]
    if len(set(names)) < max(len(names), 2) or names[0] != FIXED:
        raise InputError(f"a part needs the port {FIXED!r} and then at least one more, each named once; not {names}")
    return {port.name: port.origin for port in ports[1:]}


def port_index(moving: Sequence[str], name: str) -> int:
    if name not in moving:
        raise unknown("moving port", name, moving)
    return moving.index(name)


class Freedom(NamedTuple):
    """A degree of freedom: one axis of one moving port."""

    port: str
    axis: Axis


def freedoms(port: str, axes: Iterable[Axis] = Axis) -> list[Freedom]:
    return [Freedom(port, axis) for axis in axes]


@dataclass(frozen=True)
class PortVector:
    """A motion or a load of every moving port. Leading axes, if any, run over designs or along a path."""

    ports: tuple[str, ...]
    values: Array  # (..., port, 6)

    @classmethod
    def of(cls, ports: Sequence[str], components: Mapping[Freedom, float]) -> "PortVector":
        """Zero but for these components."""
        values = np.zeros((len(ports), len(Axis)))
        for (port, axis), value in components.items():
            values[port_index(ports, port), axis] = value
        return cls(tuple(ports), values)

    def on(self, port: str) -> Array:
        """One port's six components, which an `Axis` indexes."""
        return self.values[..., port_index(self.ports, port), :]

    def __getitem__(self, freedom: Freedom) -> Numbers:
        return self.on(freedom.port)[..., freedom.axis][()]

    @property
    def flat(self) -> Array:
        """Port after port, as the rows of a compliance matrix are."""
        return self.values.reshape(*self.values.shape[:-2], -1)
