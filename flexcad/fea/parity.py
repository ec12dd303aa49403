"""A part that is its own mirror image splits into problems that share no energy: one for each parity of its field.

An extrusion is mirrored in its plane, and so has an in-plane and an out-of-plane problem. A tube may be mirrored in two
planes through its axis. Then only a quarter of it is meshed, and that has four. A laminate may be mirrored in its
middle plane, and then half of it is meshed.
"""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from ..geometry.axes import TRANSLATIONS, Axis
from ..geometry.bodies import CutTube, Laminate
from ..geometry.drilling import Drilling
from ..inputs.arrays import Array
from ..inputs.materials import turned
from .problem import Problem


class Parity(NamedTuple):
    """A mirror that reverses each axis leaves the field as it is (1), or negates it (-1). 0 stands for no mirror."""

    x: int = 0
    y: int = 0
    z: int = 0

    def split(self, mirrors: Sequence[Axis]) -> list["Parity"]:
        """Each way that a field of this parity may be mirrored in these too."""
        choices = [(1, -1) if axis in mirrors else (self[axis],) for axis in TRANSLATIONS]
        return [Parity(*signs) for signs in product(*choices)]

    def signs(self, mirror: Axis) -> Array:
        """Of each component at a point's image, over the same at the point."""
        return np.asarray(self[mirror] * reflection(mirror))

    @property
    def axes(self) -> list[Axis]:
        """The rigid motions that have it, about a point on every mirror."""
        mirrors = [mirror for mirror in TRANSLATIONS if self[mirror]]
        return [
            axis
            for axis in Axis
            if all(self.signs(mirror)[axis.translation] == (-1 if axis.turns else 1) for mirror in mirrors)
        ]

    def has(self, component: Array, degree: Array) -> Array:
        """Whether it has each of these polynomials through an extrusion's depth."""
        return np.asarray(self.signs(Axis.Z)[component] * (-1) ** degree >= 0)


def mirrors_of(problem: Problem) -> tuple[Axis, ...]:
    """The planes in which a tube or a laminate, its ports and its material are all their own images."""
    body, elasticity = problem.body, problem.elasticity

    def has_symmetric_body(mirror: Axis) -> bool:
        if mirror == Axis.Z:
            return isinstance(body, Laminate) and body.layers == body.layers[::-1] and not body.hollows
        if not isinstance(body, CutTube):
            return False
        return all(cut.is_symmetric(mirror) for cut in body.cuts) and _are_symmetric(body.drillings, mirror)

    def is_symmetric(mirror: Axis) -> bool:
        return (
            has_symmetric_body(mirror)
            and not any(port.origin[mirror] for port in problem.ports)
            and abs(turned(elasticity, np.diag(reflection(mirror))) - elasticity).max() < 1e-9 * elasticity.max()
        )

    return tuple(filter(is_symmetric, TRANSLATIONS))


def _are_symmetric(holes: Sequence[Drilling], mirror: Axis) -> bool:
    def marks(signs: Array | int) -> set[object]:
        return {(*np.multiply(hole.mouth, signs).round(7), hole.bores, hole.port) for hole in holes}

    return marks(reflection(mirror)) == marks(1)


def reflection(mirror: Axis) -> Array:
    """The diagonal of its matrix."""
    return np.where(np.arange(3) == mirror, -1, 1)
