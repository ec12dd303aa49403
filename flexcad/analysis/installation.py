"""A part under one load, with its stacks fitted and preloaded, at any of their strokes."""

import itertools
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from ..geometry.axes import Axis
from ..geometry.ports import Freedom, PortVector
from ..inputs.arrays import Array
from ..mechanics.attachments import unit_loads
from ..mechanics.load_case import LoadCase
from ..mechanics.solver import Buckling, Response, Solver
from ..parts.base.part import Part
from ..parts.base.stack import Stack
from .drive import full_pushes, preloads
from .loaded import Loaded

Strokes = tuple[bool, ...]  # for each stack, whether it is at its full stroke or at rest
_SOLVED = 1e-6  # two solutions that are this near are the same


class Installation:
    """A `steady` load is there before the stacks are fitted, so they carry none of it.

    Any other comes after, and meets their stiffness. A stack can't pull, so one that it unloads lifts off.
    Stress is convex in the strokes, so it is worst with each stack at one end of its own.
    """

    def __init__(
        self, part: Part, solver: Solver, case: LoadCase, stacks: Sequence[Stack], steady: bool, powered: bool
    ) -> None:
        self._part, self._solver, self._case, self._steady = part, solver, case, steady
        self._preloads = preloads(stacks)
        # A motion that is prescribed along a stack takes the place of its stroke.
        self.stacks = [each for each in stacks if Freedom(each.spring.port, each.axis) not in case.motions]
        self.powered = powered and bool(self.stacks)
        self._rest = (False,) * len(self.stacks)
        self._extremes = list(itertools.product(sorted({False, self.powered}), repeat=len(self.stacks)))
        self._responses: dict[Strokes, tuple[Response, list[int]]] = {}
        self._states: dict[Strokes, Loaded] = {}

    @cached_property
    def _preloaded(self) -> Loaded:
        """By the preloads alone. Prescribed motions are counted from here."""
        return Loaded(self._part, self._solver, LoadCase(at=self._case.at, springs=self._preloads))

    def _on_preloads(self, linear: bool) -> LoadCase:
        if not (self._case.motions and self._preloads):
            return self._case
        start = _moved(self._preloaded, linear)
        return replace(self._case, motions={held: by + float(start[held]) for held, by in self._case.motions.items()})

    @cached_property
    def _unfitted(self) -> Loaded:
        """Under the steady load alone."""
        return Loaded(self._part, self._solver, self._case if self._steady else LoadCase(at=self._case.at))

    @cached_property
    def _fitted(self) -> Loaded:
        """With the preloads too, which are forces, whatever length the stacks then need."""
        if not self._preloads:
            return self._unfitted
        if not self._steady:
            return self._preloaded
        linear, large = (replace(self._on_preloads(each), springs=preloads(self.stacks)) for each in (True, False))
        return Loaded(self._part, self._solver, large, self._solver.respond(linear))

    @cached_property
    def _full_pushes(self) -> Array:
        return full_pushes(self.stacks, self._solver.compliance())

    def _commanded(self, strokes: Strokes, lifted: Sequence[int] = (), linear: bool = True) -> LoadCase:
        """To push with its preload P at the extension s where it was fitted, a spring has the force P + k·s."""
        springs = []
        for index, stack in enumerate(self.stacks):
            along = unit_loads([stack.spring], {**self._solver.compliance().origins, **self._case.at})[:, 0]
            fitted = _moved(self._fitted, linear).flat @ along if self._steady or self._preloads else 0.0
            force = (stack.actuator.preload or 0) + stack.spring.stiffness * fitted
            if index not in lifted:
                springs.append(replace(stack.spring, force=float(force + strokes[index] * self._full_pushes[index])))
        return replace(self._on_preloads(linear), springs=tuple(springs))

    def _respond(self, strokes: Strokes) -> tuple[Response, list[int]]:
        """By linear theory, and which stacks have lifted off. One that presses with nothing braces nothing either."""
        if self._steady and strokes == self._rest:
            return self._fitted.linear, []
        lifted: list[int] = []
        while strokes not in self._responses:
            response = self._solver.respond(self._commanded(strokes, lifted))
            seated = [index for index in range(len(self.stacks)) if index not in lifted]
            pressing = {i: push / self.stacks[i].actuator.blocking_force for i, push in zip(seated, response.pushes)}
            if self._steady or min(pressing.values(), default=1) > _SOLVED:
                self._responses[strokes] = response, lifted
            else:
                lifted.append(min(pressing, key=pressing.__getitem__))
        return self._responses[strokes]

    def _state(self, strokes: Strokes) -> Loaded:
        if self._steady and strokes == self._rest:
            return self._fitted
        if strokes not in self._states:
            response, lifted = self._respond(strokes)
            case = self._commanded(strokes, lifted, linear=False)
            self._states[strokes] = Loaded(self._part, self._solver, case, response)
        return self._states[strokes]

    @cached_property
    def _hardest(self) -> Strokes:
        return max(self._extremes, key=lambda strokes: float(self._respond(strokes)[0].stress))

    @property
    def linear(self) -> Response:
        """With the strokes that give the most stress."""
        return self._respond(self._hardest)[0]

    @property
    def responses(self) -> list[Response]:
        """By linear theory, with each combination of the strokes; the first is with none."""
        return [self._respond(strokes)[0] for strokes in self._extremes]

    @property
    def linear_buckling(self) -> Buckling | None:
        """With the hardest strokes. Unlike that of `states`, it follows no preload to large deflection."""
        response, lifted = self._respond(self._hardest)
        return Loaded(self._part, self._solver, self._commanded(self._hardest, lifted), response).linear_buckling

    @cached_property
    def pulls(self) -> Array:
        """With no stroke."""
        return self._pulls(self._rest)

    def _pulls(self, strokes: Strokes) -> Array:
        """What the load takes off each stack's preload, by linear theory and as if none could lift off."""
        pushes = self._solver.respond(self._commanded(strokes)).pushes
        return np.subtract([stack.actuator.preload or 0 for stack in self.stacks], pushes)

    @property
    def before_stroke(self) -> Loaded:
        """With the load and the preloads."""
        return self._state(self._rest)

    @cached_property
    def sprung(self) -> Loaded:
        """The same pose, with the stacks' stiffness on it: under a steady load they were only forces."""
        if not (self._steady and self.stacks):
            return self.before_stroke
        return Loaded(self._part, self._solver, self._commanded(self._rest, linear=False), self.before_stroke.linear)

    @property
    def at_rest(self) -> Loaded:
        """The same; or under a steady load, before the stacks are fitted."""
        return self._unfitted if self._steady else self.before_stroke

    @property
    def in_use(self) -> list[Loaded]:
        """With no stroke, with the hardest strokes, and with them all."""
        return [self._state(strokes) for strokes in (self._rest, self._hardest, (self.powered,) * len(self.stacks))]

    @property
    def states(self) -> list[Loaded]:
        """Those in use, and those on the way there."""
        # Prescribed motions are counted from the preloaded part, so with both there is no state before the preloads.
        unfitted = [] if self._preloads and self._case.motions else [self.at_rest]
        return list(dict.fromkeys([*unfitted, *([self._preloaded] if self._preloads else []), *self.in_use]))

    def deflection(self, linear: bool = False) -> PortVector | None:
        """What the load adds to that of the preloads, with no stroke. None where there is no equilibrium."""
        if self._steady or not self._preloads:
            return _moved(self.at_rest, linear) if linear or self.at_rest.holds else None
        if not (linear or (self.at_rest.holds and self._preloaded.holds)):
            return None
        end = self._respond(self._rest)[0].motion if linear else self.at_rest.deflection
        start = _moved(self._preloaded, linear).values
        return PortVector(end.ports, np.where(np.isclose(end.values, start, _SOLVED, 0), 0, end.values - start))

    def stroke(self, port: str, watched: Freedom, linear: bool = False) -> float | None:
        """How far the stacks on this port then move `watched`, from end to end."""
        own = [index for index, stack in enumerate(self.stacks) if stack.spring.port == port]
        alone = [strokes for strokes in self._extremes if all(index in own for index in np.flatnonzero(strokes))]
        alone.sort(key=lambda strokes: float(self._respond(strokes)[0].motion[watched]))
        start, end = self._state(alone[0]), self._state(alone[-1])
        if not (linear or (start.holds and end.holds)):
            return None
        return abs(float(_moved(end, linear)[watched] - _moved(start, linear)[watched]))

    def preloads_needed(self) -> list[tuple[Stack, float]]:
        """Each time that a stack lifts off, the preload that would keep it seated."""
        needed = []
        for strokes in (strokes for strokes in self._extremes if self._respond(strokes)[1]):
            pulls = self._pulls(strokes)
            needed += [(self.stacks[index], float(pulls[index])) for index in self._respond(strokes)[1]]
        return needed

    def cycle(self) -> tuple[float, float]:
        """The mean stress and the amplitude, by linear theory: of the strokes, or else of the load coming and going.

        Each is the peak in the part, so it errs on the safe side where they peak in different places.
        """
        if self.powered:
            ends = [self._respond(strokes)[0].loads.values for strokes in self._extremes]
            pairs, weight = zip(ends[: len(ends) // 2], ends[::-1]), (1.0, 0.0)  # opposite corners
        else:
            pairs, weight = zip([self.linear.loads.values], [self._preloaded.linear.loads.values]), (0.5, 0.5)
        found = [(self._stress((a + b) / 2, weight[0]), self._stress((a - b) / 2, weight[1])) for a, b in pairs]
        mean, amplitude = np.max(found, axis=0).tolist()
        return mean, amplitude

    def _stress(self, loads: Array, weight: float) -> float:
        """Under these (port, 6) at the ports' origins, and this share of the part's own weight."""
        ports = self._solver.compliance().ports
        forces = {Freedom(port, axis): own[axis] for port, own in zip(ports, loads.tolist()) for axis in Axis}
        x, y, z = (weight * each for each in self._case.gravity)
        return float(self._solver.respond(LoadCase(forces, gravity=(x, y, z))).stress)


def _moved(state: Loaded, linear: bool) -> PortVector:
    return state.linear.motion if linear else state.deflection
