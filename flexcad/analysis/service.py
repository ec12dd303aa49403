"""The `[load]` or a named case, acting together with the actuators' preloads and strokes."""

import itertools
import math
from collections.abc import Callable
from functools import cached_property, partial

import numpy as np

from ..geometry.axes import Axis, Point3D
from ..geometry.ports import PortVector
from ..geometry.rigid import lever_arms
from ..geometry.rotations import Turns
from ..inputs.errors import InputError
from ..inputs.loads import STEADY, Case, Load
from ..mechanics.load_case import LoadCase
from ..mechanics.solver import Response, Solver
from ..mechanics.worst_direction import worst_direction
from ..parts.base.part import Part
from ..parts.base.stack import Stack
from .installation import Installation
from .loaded import Loaded, Stability

_MOST_UNDECIDED = 4  # stacks that may push either way, since each doubles the work
_ROUND_OFF = 1e-9  # of the largest shift: what a load turns a symmetric part by, across its size
_ALIKE = 1.001  # two ways that are this near count as one, so that both solvers take the same
_WITHIN, _BUCKLING_WITHIN = 0.005, 0.02  # of its true worst, that the search finds an effect of a shock
_SAME_DIRECTION = 0.9995  # the cosine between two that are solved as one


class Service:
    """Where the spec leaves open which way a stack pushes, it is installed both ways, and the worse counts.

    A shock from any direction is likewise solved in each direction that is the worst for something. The finite
    elements take the one that buckles the part from the `engine`'s service, since their own search takes minutes.
    """

    def __init__(self, part: Part, solver: Solver, given: Load | Case, engine: "Service | None" = None) -> None:
        self.part, self.solver, self.given, self.case = part, solver, given, part.load_case(given)
        self.steady, self.name = (True, STEADY) if isinstance(given, Load) else (False, given.name)
        self.from_any_direction, self._engine = isinstance(given, Case) and given.from_any_direction, engine
        if len(undecided := [stack for stack in part.stacks if not stack.one_way]) > _MOST_UNDECIDED:
            raise InputError(f'{undecided[0].key}.along: is missing; say which way each stack pushes, as in "+x"')
        self._as_given = self._installed(self.case)
        self._along: dict[Point3D, list[Installation]] = {}
        self.powered = self._as_given[0].powered

    def _installed(self, case: LoadCase) -> list[Installation]:
        ways = itertools.product(*([each] if each.one_way else [each, each.reversed()] for each in self.part.stacks))
        powered = isinstance(self.given, Load) or self.given.powered
        return [Installation(self.part, self.solver, case, stacks, self.steady, powered) for stacks in ways]

    def _installed_along(self, direction: Point3D) -> list[Installation]:
        if direction not in self._along:
            self._along[direction] = self._installed(self.case.with_gravity_along(direction))
        return self._along[direction]

    def _worst_for(self, effect: Callable[[Installation], float], within: float = _WITHIN) -> Point3D:
        return worst_direction(lambda direction: max(map(effect, self._installed_along(direction))), within)

    @cached_property
    def _buckling_direction(self) -> Point3D:
        if self._engine:
            return self._engine._buckling_direction
        return self._worst_for(lambda way: 1 / found.factor if (found := way.linear_buckling) else 0, _BUCKLING_WITHIN)

    @cached_property
    def _shocked(self) -> list[Installation]:
        """From the directions that are the worst for stress, sag, tilt, the stops and buckling, by linear theory."""
        if not self.from_any_direction:
            return []

        def to_stops(way: Installation) -> float:
            motions = self.part.motions
            return max(abs(float(each.motion[own.watched])) / own.furthest for each in way.responses for own in motions)

        effects: list[Callable[[Installation], float]] = [
            lambda way: float(way.linear.stress),
            lambda way: self.sag(_linear_deflection(way)),
            lambda way: self.tilt(_linear_deflection(way)),
            *[to_stops] * any(math.isfinite(motion.furthest) for motion in self.part.motions),
        ]
        directions: list[Point3D] = []
        for found in [*map(self._worst_for, effects), self._buckling_direction]:
            directions += [found] * all(np.dot(found, known) < _SAME_DIRECTION for known in directions)
        return [way for direction in directions for way in self._installed_along(direction)]

    @property
    def _ways(self) -> list[Installation]:
        return self._shocked or self._as_given

    @property
    def solvable(self) -> bool:
        """Nothing else may be asked if it is not."""
        return bool(self.part.material.density) or not any(self.case.gravity)

    def _most(self, sizes: list[float]) -> Installation:
        return next(way for way, size in zip(self._ways, sizes) if size * _ALIKE >= max(sizes))

    @cached_property
    def hardest(self) -> Installation:
        return self._most([float(way.linear.stress) for way in self._ways])

    @cached_property
    def loosest(self) -> Installation:
        """In which the load moves the part furthest."""
        arms = lever_arms(max(self.part.body.size))
        return self._most([float(np.abs(_linear_deflection(way).values * arms).max()) for way in self._ways])

    @property
    def linear(self) -> Response:
        """With the strokes that give the most stress."""
        return self.hardest.linear

    @cached_property
    def states(self) -> list[Loaded]:
        """Those that are followed to large deflection, and checked."""
        return [state for way in dict.fromkeys([self.hardest, self.loosest, *self._shocked]) for state in way.states]

    @property
    def holds(self) -> bool:
        return all(state.holds for state in self.states)

    @property
    def worst(self) -> Loaded:
        return max(self.states, key=lambda state: state.stress)

    @property
    def stability(self) -> Stability | None:
        """In the state that buckles soonest. None if the solver can't tell."""
        found = [state.stability for state in self.states]
        known = [each for each in found if each]
        return min(known, key=lambda each: (each.buckling.factor, each.up_to)) if len(known) == len(found) else None

    @property
    def linear_buckling(self) -> float | None:
        """The least factor."""
        found = [state.linear_buckling for state in self.states]
        return min(each.factor for each in found if each) if all(found) else None

    @property
    def deflection(self) -> PortVector | None:
        return self.loosest.deflection() if self.solvable else None

    def furthest(self, measure: Callable[[PortVector], float], linear: bool = False) -> float | None:
        """`sag` or `tilt`, at its worst. None where there is no equilibrium."""
        moved = [way.deflection(linear) for way in self._shocked or [self.loosest]]
        return max(measure(each) for each in moved if each) if all(moved) else None

    def sag(self, deflection: PortVector) -> float:
        """The furthest that it moves a payload's centre of mass, or the middle of a port's face."""
        shifts = []
        for port in self.part.held_ports[1:]:
            points = [*port.marks, *(body.centre for body in self.part.rigid_bodies if body.port == port.name)]
            arms = np.subtract(points, self.case.at.get(port.name, port.origin))
            shift, turn = np.split(deflection.on(port.name), 2)
            shifts += list(shift + arms @ Turns.of(turn).swing.T)
        return float(np.linalg.norm(shifts, axis=1).max())

    def tilt(self, deflection: PortVector) -> float:
        """The furthest that it turns a port."""
        turn = max(float(np.linalg.norm(deflection.on(port.name)[Axis.RX :])) for port in self.part.ports[1:])
        shift = abs(deflection.values[..., : Axis.RX]).max()
        return turn if turn * max(self.part.body.size) > _ROUND_OFF * shift else 0.0

    def preloads_needed(self) -> list[tuple[Stack, float]]:
        """For each stack that lifts off, the preload that would keep it seated."""
        ways = [*self._ways]
        for index in range(len(self._as_given[0].stacks) if self.from_any_direction else 0):
            ways += self._installed_along(self._worst_for(partial(_pull, index)))
        found = sorted((each for way in ways for each in way.preloads_needed()), key=lambda each: each[1])
        return list({stack.key: (stack, needed) for stack, needed in found}.values())  # the most, of each

    @cached_property
    def cycle(self) -> tuple[float, float]:
        """The mean stress and the amplitude."""
        mean, amplitude = np.max([way.cycle() for way in self._ways], axis=0).tolist()
        return mean, amplitude


def _linear_deflection(way: Installation) -> PortVector:
    moved = way.deflection(linear=True)
    assert moved
    return moved


def _pull(index: int, way: Installation) -> float:
    return max(float(way.pulls[index]), 0.0)
