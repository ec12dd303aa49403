"""The `[load]` or a named case, acting together with the actuators' preloads and strokes."""

import itertools
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..geometry.ports import Freedom, PortVector
from ..inputs.arrays import Array
from ..inputs.loads import STEADY, Case, Load
from ..mechanics.attachments import unit_loads
from ..mechanics.load_case import LoadCase
from ..mechanics.solver import Response, Solver
from ..parts.base.part import Part
from ..parts.base.stack import Stack
from .drive import full_pushes, preloads
from .loaded import Loaded

_SOLVED = 1e-6  # two solutions that are this near are the same


class Command(NamedTuple):
    """What one stack is doing."""

    sense: int  # -1 if it pushes against its spring's direction, as one that is not `one_way` may
    stroke: float  # the share of its whole


Commands = tuple[Command, ...]


def _moved(state: Loaded, linear: bool) -> PortVector:
    return state.linear.motion if linear else state.deflection


class Service:
    """The `[load]` is steady: it is there before the stacks are fitted, so they carry none of it.

    A case comes after, and meets their stiffness. A stack can't pull, so one that a case unloads lifts off.
    Stress is convex in the strokes, so it is worst with each stack at one end of its own.
    """

    def __init__(self, part: Part, solver: Solver, given: Load | Case) -> None:
        self.part, self._solver, self.case = part, solver, part.load_case(given)
        self.steady, self.name = (True, STEADY) if isinstance(given, Load) else (False, given.name)
        # A motion that is prescribed along a stack takes its place.
        self.stacks = [each for each in part.stacks if Freedom(each.spring.port, each.axis) not in self.case.motions]
        self.powered = bool(self.stacks) and (isinstance(given, Load) or given.powered)
        self._preloads = np.array([stack.actuator.preload or 0.0 for stack in self.stacks])
        self._stiffness = np.array([stack.spring.stiffness for stack in self.stacks])
        self._at_rest = (Command(1, 0.0),) * len(self.stacks)
        self._responses: dict[Commands, tuple[Response, list[int]]] = {}
        self._states: dict[Commands, Loaded] = {}

    @property
    def solvable(self) -> bool:
        """Nothing else may be asked if it is not."""
        return bool(self.part.material.density) or not any(self.case.gravity)

    def _with_springs(self, case: LoadCase, forces: Array, lifted: Sequence[int] = ()) -> LoadCase:
        springs = (replace(stack.spring, force=force) for stack, force in zip(self.stacks, forces.tolist()))
        return replace(case, springs=tuple(spring for index, spring in enumerate(springs) if index not in lifted))

    @cached_property
    def _preloaded(self) -> Loaded:
        """By the preloads alone. A case's motions, prescribed or not, are counted from here."""
        return Loaded(self.part, self._solver, LoadCase(at=self.case.at, springs=preloads(self.part.stacks)))

    def _on_preloads(self, linear: bool) -> LoadCase:
        if not (self.case.motions and preloads(self.part.stacks)):
            return self.case
        start = _moved(self._preloaded, linear)
        return replace(self.case, motions={held: by + float(start[held]) for held, by in self.case.motions.items()})

    @cached_property
    def _unfitted(self) -> Loaded:
        """Under the steady load alone."""
        return Loaded(self.part, self._solver, self.case if self.steady else LoadCase(at=self.case.at))

    @cached_property
    def _fitted(self) -> Loaded:
        """With the preloads too, which are forces, whatever length the stacks then need."""
        if not preloads(self.part.stacks):
            return self._unfitted
        if not self.steady:
            return self._preloaded
        linear, large = (replace(self._on_preloads(each), springs=preloads(self.stacks)) for each in (True, False))
        return Loaded(self.part, self._solver, large, self._solver.respond(linear))

    @cached_property
    def _strokes(self) -> Array:
        return full_pushes(self.stacks, self._solver.compliance())

    def _commanded(self, commands: Commands, lifted: Sequence[int] = (), linear: bool = True) -> LoadCase:
        """To push with its preload P at the extension s where it was fitted, a spring has the force P + k·s."""
        forces = np.zeros(0)
        if self.stacks:
            points = {**self._solver.compliance().origins, **self.case.at}
            along = unit_loads((stack.spring for stack in self.stacks), points) * self._stiffness
            shim, fitted = (_moved(state, linear).flat @ along for state in (self._unfitted, self._fitted))
            senses, strokes = np.transpose(commands)
            forces = shim + senses * (self._preloads + fitted - shim + strokes * self._strokes)
        return self._with_springs(self._on_preloads(linear), forces, lifted)

    def _respond(self, commands: Commands) -> tuple[Response, list[int]]:
        """By linear theory, and which stacks have lifted off."""
        if self.steady and commands == self._at_rest:
            return self._fitted.linear, []
        if commands not in self._responses:
            lifted: list[int] = []
            while True:
                response = self._solver.respond(self._commanded(commands, lifted))
                seated = [index for index in range(len(self.stacks)) if index not in lifted]
                pulls = {index: -push for index, push in zip(seated, response.pushes) if self._can_lift(index)}
                if max(pulls.values(), default=0) <= 0:
                    break
                lifted.append(max(pulls, key=pulls.__getitem__))
            self._responses[commands] = response, lifted
        return self._responses[commands]

    def _can_lift(self, index: int) -> bool:
        return self.stacks[index].one_way and not self.steady

    def state(self, commands: Commands) -> Loaded:
        if self.steady and commands == self._at_rest:
            return self._fitted
        if commands not in self._states:
            response, lifted = self._respond(commands)
            case = self._commanded(commands, lifted, linear=False)
            self._states[commands] = Loaded(self.part, self._solver, case, response)
        return self._states[commands]

    def _combinations(self, *strokes: float) -> list[Commands]:
        senses = [(1,) if stack.one_way else (1, -1) for stack in self.stacks]
        return list(itertools.product(*([Command(way, each) for way in own for each in strokes] for own in senses)))

    @cached_property
    def _extremes(self) -> list[Commands]:
        """Where a stack may push either way, its rest lies between its two full strokes."""
        if not self.powered:
            return self._combinations(0.0)
        ends = [(Command(1, 0.0) if stack.one_way else Command(-1, 1.0), Command(1, 1.0)) for stack in self.stacks]
        return list(itertools.product(*ends))

    @cached_property
    def _hardest(self) -> Commands:
        return max(self._extremes, key=lambda commands: float(self._respond(commands)[0].stress))

    @property
    def linear(self) -> Response:
        """With the strokes that give the most stress."""
        return self._respond(self._hardest)[0]

    @property
    def at_rest(self) -> Loaded:
        """With no stroke; and under a steady load, before the stacks are fitted."""
        return self._unfitted if self.steady else self.before_stroke

    @property
    def before_stroke(self) -> Loaded:
        """With the load and the preloads."""
        return self.state(self._at_rest)

    @cached_property
    def states(self) -> list[Loaded]:
        """Those that are followed to large deflection, and checked."""
        full = (Command(1, float(self.powered)),) * len(self.stacks)
        first = [self.at_rest, *([self._fitted] if preloads(self.part.stacks) else [])]
        return list(dict.fromkeys([*first, self.state(self._hardest), self.state(full)]))

    @property
    def holds(self) -> bool:
        return all(state.holds for state in self.states)

    @property
    def worst(self) -> Loaded:
        return max(self.states, key=lambda state: state.stress)

    @property
    def deflection(self) -> PortVector | None:
        """What the load adds to that of the preloads, with no stroke. None where there is no equilibrium."""
        if not self.solvable or not self.at_rest.holds:
            return None
        moved = self.at_rest.deflection
        if self.steady or not preloads(self.part.stacks):
            return moved
        if not self._fitted.holds:
            return None
        start = self._fitted.deflection.values
        return PortVector(moved.ports, np.where(np.isclose(moved.values, start, _SOLVED, 0), 0, moved.values - start))

    def stroke(self, port: str, watched: Freedom, linear: bool = False) -> float | None:
        """How far the stacks on this port then move `watched`."""
        driving = tuple(Command(1, float(stack.spring.port == port)) for stack in self.stacks)
        start, end = self.before_stroke, self.state(driving)
        if linear:
            return abs(float(end.linear.motion[watched] - start.linear.motion[watched]))
        return abs(float(end.deflection[watched] - start.deflection[watched])) if start.holds and end.holds else None

    def preloads_needed(self) -> dict[Stack, float]:
        """For each stack that lifts off, the preload that would keep it seated."""
        needed: dict[Stack, float] = {}
        for commands in (commands for commands in self._extremes if self._respond(commands)[1]):
            pushes = self._solver.respond(self._commanded(commands)).pushes
            for index in self._respond(commands)[1]:
                stack = self.stacks[index]
                needed[stack] = max(needed.get(stack, 0.0), float(self._preloads[index] - pushes[index]))
        return needed

    def cycle(self) -> tuple[float, float]:
        """The mean stress and the amplitude, by linear theory: of the strokes, or else of the load coming and going.

        Each is the peak in the part, so it errs on the safe side where they peak in different places.
        """
        if not self.powered:
            preloaded = 0.0 if self.steady else float(self._fitted.linear.stress)
            amplitude = float(self._solver.respond(self._changing()).stress) / 2
            return preloaded + amplitude, amplitude
        mean = max(float(self._respond(commands)[0].stress) for commands in self._combinations(0.5))
        held = LoadCase(motions=dict.fromkeys(self.case.motions, 0.0), at=self.case.at)
        signs = itertools.product((1,), *[(1, -1)] * (len(self.stacks) - 1))
        swings = (self._solver.respond(self._with_springs(held, self._strokes * each / 2)) for each in signs)
        return mean, max(float(swing.stress) for swing in swings)

    def _changing(self) -> LoadCase:
        """The case, less the preloads. A stack that it lifts off is left out."""
        lifted = self._respond(self._hardest)[1]
        return self._with_springs(self.case, np.zeros(len(self.stacks)), lifted)
