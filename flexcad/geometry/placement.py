"""Where a drawing's plane stands among a part's axes."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..inputs.arrays import Array
from .axes import Point3D


def to_point(values: ArrayLike) -> Point3D:
    x, y, z = (np.asarray(values, float) + 0.0).tolist()
    return x, y, z


@dataclass(frozen=True)
class Placement:
    """The drawing's axes run `right` and `up`, from the point of its plane that is nearest to the part's origin."""

    right: Point3D = (1.0, 0.0, 0.0)
    up: Point3D = (0.0, 1.0, 0.0)
    level: float = 0.0  # of the plane, along the normal

    @classmethod
    def across(cls, normal: Array, through: Array) -> "Placement":
        """Through a point. Across one of the part's axes, the drawing's are the other two in their order."""
        first, second = np.delete(np.eye(3), abs(normal).argmax(), axis=0)
        right = first - normal * (first @ normal)
        right /= np.linalg.norm(right)
        up = np.cross(normal, right)
        up *= np.sign(up @ second)
        return cls(to_point(right), to_point(up), float(np.cross(right, up) @ through))

    @property
    def normal(self) -> Array:
        return np.cross(self.right, self.up)

    @property
    def axes(self) -> Array:
        """As rows."""
        return np.array([self.right, self.up, self.normal])

    @property
    def labels(self) -> str:
        """Of right, up and the normal: such as "xzy", or "uvw" for a plane that is askew."""
        square = np.count_nonzero(self.axes) == 3
        return "".join("xyz"[axis] for axis in abs(self.axes).argmax(axis=1)) if square else "uvw"

    def to_local(self, points: ArrayLike) -> Array:
        return np.asarray(np.asarray(points) @ self.axes.T - [0, 0, self.level])

    def to_part(self, local: ArrayLike) -> Array:
        return np.asarray((np.asarray(local) + np.array([0, 0, self.level])) @ self.axes)

    def in_plane(self, point: ArrayLike) -> complex:
        return complex(*self.to_local(point)[:2])

    def point(self, place: complex) -> Point3D:
        return to_point(self.to_part([place.real, place.imag, 0]))

    def scaled(self, factor: float) -> "Placement":
        return Placement(self.right, self.up, self.level * factor)
