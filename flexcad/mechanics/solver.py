"""The questions that the engine and the finite elements both answer, and the form of their answers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from ..geometry.ports import Freedom, PortVector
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


@dataclass(frozen=True)
class Modes:
    """Natural modes, the lowest first, each with a modal mass of one tonne."""

    frequencies: Array  # in Hz
    motion: PortVector  # whose leading axis runs over the modes
    shapes: Callable[[int], ModeShapes]  # of the first so many


@dataclass(frozen=True)
class Buckling:
    factor: float  # the multiple of the load at which it starts; infinite if that is more than was asked about


class Contact(NamedTuple):
    """Two members of a part that touch."""

    share: float  # the last of the load that is still clear
    first: str
    second: str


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
    def partly_linear(self) -> bool:
        """Whether some of the load could only be added by linear theory."""

    @property
    def motion(self) -> PortVector:
        """At the case's points."""

    @property
    def applied(self) -> PortVector:
        """The loads there, with those that the prescribed motions take."""

    @property
    def stress(self) -> Array:
        """The peak of von Mises'."""

    def contact(self) -> Contact | None:
        """The first. The path runs on through it."""

    def hinges(self) -> dict[str, HingeState]:
        """At the end, by name."""

    def tangent_stiffness(self, freedom: Freedom) -> float:
        """At the end, along an axis that is not prescribed."""


class Solver(Protocol):
    """A part, as one method models it. A question that the method can't answer gets None."""

    def compliance(self) -> Compliance: ...

    def modes(self, count: int, payloads: Sequence[RigidBody] = (), springs: Sequence[Spring] = ()) -> Modes | None:
        """With the moving ports free but for these. It needs the material's density."""

    def respond(self, case: LoadCase) -> Response:
        """By linear theory. Gravity needs the material's density."""

    def follow(self, case: LoadCase, points: int) -> Path | None:
        """At large deflection, in `points` even steps."""

    def buckle(self, case: LoadCase, most: float) -> Buckling | None:
        """Looks for it up to `most` times the load."""
