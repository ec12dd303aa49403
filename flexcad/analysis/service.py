"""The `[load]` or a named case, acting together with the actuators' preloads and strokes."""

import itertools
from functools import cached_property

import numpy as np

from ..geometry.axes import Axis
from ..geometry.ports import PortVector
from ..geometry.rigid import lever_arms
from ..geometry.rotations import Turns
from ..inputs.errors import InputError
from ..inputs.loads import STEADY, Case, Load
from ..mechanics.solver import Response, Solver
from ..parts.base.part import Part
from ..parts.base.stack import Stack
from .installation import Installation
from .loaded import Loaded, Stability

_MOST_UNDECIDED = 4  # stacks that may push either way, since each doubles the work
_ROUND_OFF = 1e-9  # of the largest shift: what a load turns a symmetric part by, across its size
_ALIKE = 1.001  # two ways that are this near count as one, so that both solvers take the same


class Service:
    """Where the spec leaves open which way a stack pushes, it is installed both ways, and the worse counts."""

    def __init__(self, part: Part, solver: Solver, given: Load | Case) -> None:
        self.part, self.solver, self.given, self.case = part, solver, given, part.load_case(given)
        self.steady, self.name = (True, STEADY) if isinstance(given, Load) else (False, given.name)
        if len(undecided := [stack for stack in part.stacks if not stack.one_way]) > _MOST_UNDECIDED:
            raise InputError(f'{undecided[0].key}.along: is missing; say which way each stack pushes, as in "+x"')
        ways = itertools.product(*([stack] if stack.one_way else [stack, stack.reversed()] for stack in part.stacks))
        powered = isinstance(given, Load) or given.powered
        self._ways = [Installation(part, solver, self.case, stacks, self.steady, powered) for stacks in ways]
        self.powered = self._ways[0].powered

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
        moved = [way.deflection(linear=True) for way in self._ways]
        return self._most([float(np.abs(each.values * arms).max()) for each in moved if each])

    @property
    def linear(self) -> Response:
        """With the strokes that give the most stress."""
        return self.hardest.linear

    @cached_property
    def states(self) -> list[Loaded]:
        """Those that are followed to large deflection, and checked."""
        return [state for way in dict.fromkeys([self.hardest, self.loosest]) for state in way.states]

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
        found = sorted((each for way in self._ways for each in way.preloads_needed()), key=lambda each: each[1])
        return list({stack.key: (stack, needed) for stack, needed in found}.values())  # the most, of each

    @cached_property
    def cycle(self) -> tuple[float, float]:
        """The mean stress and the amplitude."""
        mean, amplitude = np.max([way.cycle() for way in self._ways], axis=0).tolist()
        return mean, amplitude
