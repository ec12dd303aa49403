"""The questions that the engine and the finite elements both answer, and the form of their answers."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from ..geometry.axes import Axis
from ..geometry.ports import Freedom, PortVector, port_index
from ..geometry.rigid import transposed
from ..geometry.rotations import Turns
from ..inputs.arrays import Array, Numbers
from .attachments import RigidBody, Spring
from .compliance import Compliance, Equilibrium
from .load_case import LoadCase


@dataclass(frozen=True)
class Response(Equilibrium):
    """A linear solution, with its stress."""

    stress: Numbers  # the peak of von Mises'; where that is `singular`, the peak away from the corners
    singular: bool = False

    @classmethod
    def of(cls, found: Equilibrium, stress: Numbers, singular: bool = False) -> "Response":
        return cls(found.motion, found.applied, found.loads, stress, singular, weight=found.weight, pushes=found.pushes)


@dataclass(frozen=True)
class ModeShapes:
    """Enough to draw them."""

    points: Array  # (point, 3)
    triangles: Array  # (triangle, 3)
    displacement: Array  # (mode, point, 3)
    nodal: Array | None = None  # (mode, node, 6): of the network, if they are the engine's


class Poses(NamedTuple):
    """A whole network, in each of some equilibria."""

    nodes: Array  # (node, 3): the points, at rest, whose motion is given
    motion: Array  # (pose, node, 6): a shift and a rotation vector
    stress: Array  # (pose, element): the peak of von Mises'

    def at(self, indices: Sequence[int] | slice) -> "Poses":
        return Poses(self.nodes, self.motion[indices], self.stress[indices])


@dataclass(frozen=True)
class Modes:
    """Natural modes, the lowest first, each with a modal mass of one tonne."""

    frequencies: Array  # in Hz
    motion: PortVector  # whose leading axis runs over the modes
    shapes: Callable[[int], ModeShapes]  # of the first so many


@dataclass(frozen=True)
class Buckling:
    factor: float  # the multiple of the load at which it starts; infinite if that is more than was asked about
    shape: Callable[[], ModeShapes] | None = None  # of its mode, at any scale


class Tangent(NamedTuple):
    """A loaded part's answer to a little more: at the case's points, which move with it, and along the fixed axes."""

    ports: tuple[str, ...]
    matrix: Array  # (port · 6, port · 6): the stiffness. A part that is led may have a negative one.
    frequency: float | None  # the lowest natural one; None if it is not known

    @classmethod
    def of(cls, motion: PortVector, stiffness: Array, frequency: float | None = None) -> "Tangent":
        """From the stiffness against the ports' shifts and rotation vectors."""
        count = len(motion.ports)
        unspin = np.tile(np.eye(len(Axis)), (count, 1, 1))
        unspin[:, Axis.RX :, Axis.RX :] = np.linalg.inv(Turns.of(motion.values[:, Axis.RX :]).spin)
        blocks = stiffness.reshape(count, len(Axis), count, len(Axis)).swapaxes(1, 2)
        matrix = (transposed(unspin)[:, None] @ blocks @ unspin).swapaxes(1, 2).reshape(stiffness.shape)
        return cls(motion.ports, (matrix + matrix.T) / 2, frequency)

    def stiffness(self, freedom: Freedom, held: Iterable[Freedom] = ()) -> float:
        """Along one axis, with these others held and the rest free."""
        own, *locked = (port_index(self.ports, port) * len(Axis) + axis for port, axis in (freedom, *held))
        free = [row for row in range(len(self.matrix)) if row != own and row not in locked]
        coupling = self.matrix[free, own]
        return float(self.matrix[own, own] - coupling @ np.linalg.solve(self.matrix[free][:, free], coupling))


class Contact(NamedTuple):
    """Two members of a part that touch."""

    share: float  # the last of the load that is still clear
    first: str
    second: str
    place: complex  # at rest, seen along z


class HingeState(NamedTuple):
    """One hinge of a mechanism. Each is a magnitude, and so the same for the part's mirror image."""

    rotation: float
    stress: float
    centre_shift: float | None  # None where it is guided, and has no centre to turn about


class Path(Protocol):
    """Stable equilibria at large deflection, from rest. Each array's first axis runs along them."""

    @property
    def shares(self) -> Array:
        """Of the whole load."""

    @property
    def complete(self) -> bool:
        """If not, the last equilibrium is the last that held."""

    @property
    def stable_to(self) -> float:
        """The share at which it first buckles or snaps. Infinite if it does not, or if the path only fails to converge.

        A case that `is_led` goes on from there, along the next stable branch.
        """

    @property
    def motion(self) -> PortVector:
        """At the case's points. A turn is a rotation vector: its axis, times its angle."""

    @property
    def applied(self) -> PortVector:
        """The loads there, with those that the prescribed motions take."""

    @property
    def stress(self) -> Array:
        """The peak of von Mises'."""

    def poses(self) -> Poses | None:
        """None if it has no network."""

    def contact(self) -> Contact | None:
        """The first. The path runs on through it."""

    def hinges(self) -> dict[str, HingeState]:
        """At the end, by name."""

    def instability(self) -> Buckling | None:
        """At `stable_to`, with its mode."""

    def through(self, indices: Sequence[int]) -> "Path":
        """These of its equilibria alone, which come before any loss of stability."""

    def tangent(self, index: int, held: Iterable[Freedom] = ()) -> Tangent:
        """At one equilibrium. The frequency is with these held, beside what is prescribed."""


class Solver(Protocol):
    """A part, as one method models it. A question that the method can't answer gets None."""

    @property
    def costly(self) -> bool:
        """Whether each equilibrium or buckling mode takes it seconds, so that it is asked only for those that count."""

    def compliance(self) -> Compliance: ...

    def modes(self, count: int, payloads: Sequence[RigidBody] = (), springs: Sequence[Spring] = ()) -> Modes | None:
        """With the moving ports free but for these. It needs the material's density."""

    def respond(self, case: LoadCase) -> Response:
        """By linear theory. Gravity needs the material's density."""

    def follow(self, case: LoadCase, points: int, and_back: bool = False, every_step: bool = False) -> Path | None:
        """At large deflection, in `points` even steps. `and_back` returns to rest. `every_step` keeps any between."""

    def buckle(self, case: LoadCase, most: float) -> Buckling | None:
        """By linear theory, in any direction. Looks for it up to `most` times the load."""
