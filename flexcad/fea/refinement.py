"""Spends unknowns where the error is: it solves, raises the polynomials that matter most, and solves again."""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from ..geometry.placement import Placement
from ..inputs.arrays import Array
from ..mechanics.vibration import ModalBasis
from .indicator import DEGREE, ORDER, Errors, unresolved_layer
from .linear import Subproblem, subproblems
from .mesh import CURVE, HIGHEST, Mesh
from .parity import Parity
from .problem import FINEST, Effort, Means, Problem
from .space import Space

_LOWEST = 2  # order and degree: the least that bend
_DEEPEST = 20
_PLATE = 3  # times the depth: a wider triangle of the lowest order locks in shear, and could hide a mode
_SPARED = 0.4  # of the accuracy: what the elements that don't step may leave, together
_MAY_PEAK = 0.15  # of the usual stress, from which a curved wall may hold the peak
_FOR_STRESS = {0.003: 6, 0.006: 5, 0.03: 4}  # its order, below each accuracy; past those the energy alone decides
_FLOOR = 0.2  # of the accuracy: the least estimate, which allows for the shape of the elements
_BY_PORES = 1.5  # an element's stiffness may be off by this power of the share that its pores leave
_BY_HOLLOWS = 1.25  # and its energy by this times the share that is drilled away; set against whole solids
_NOISE = 3  # random shapes that the first modes start from
_SCOUTED, _SETTLED = 1e-2, 1e-3  # the change in an eigenvalue, in one step, at which it is taken as found
_NEAR = 0.6  # of the last wanted mode's flexibility: one that has more may turn out to be wanted too
_VECTORS = 25  # for each load and each mode, that are alive at once
_SAMPLED = 5e3  # bytes of surface, for each element and each load
_WORTH_THREADS = 1e9  # operations: with fewer, threads only wait for each other
_HALVINGS = 4  # of a step that does not fit

Each = TypeVar("Each")


class Basis(NamedTuple):
    subproblem: Subproblem
    parity: Parity
    modal: ModalBasis
    terms: Array  # those that are drawn


class Refinement:
    """Starts at the lowest order. `stopped_by` says what kept it from the accuracy, if anything has."""

    def __init__(self, problem: Problem, mesh: Mesh, depth: float | None, placement: Placement, means: Means) -> None:
        self.problem, self.placement, self._means, self.stopped_by = problem, placement, means, ""
        self._caution = np.ones(1)
        cubic = mesh.curved | (mesh.heights > _PLATE * depth if depth else False)
        orders, degrees = np.where(cubic, CURVE, _LOWEST), np.full(len(mesh), _LOWEST if depth else 0)
        planned = subproblems(problem, Space(mesh, depth, orders, degrees), placement, means.cores)
        means.expect_room(self._memory(planned))
        self._solve(planned, Subproblem.factorise)
        self._errors = self._each(Errors, self.subproblems, self._lowest_modes(problem.modes))

    def _each(self, task: Callable[..., Each], *arguments: Sequence[object]) -> list[Each]:
        """`map`, on all its cores."""
        if min(self._means.cores, len(arguments[0])) < 2 or _work(self.subproblems) < _WORTH_THREADS:
            return list(map(task, *arguments))
        with ThreadPoolExecutor(self._means.cores) as threads:
            return list(threads.map(task, *arguments))

    def _memory(self, planned: list[Subproblem]) -> float:
        loads = len(planned[0].loads) + self.problem.modes / 2
        fields = sum(8 * _VECTORS * loads * len(each.unknowns) for each in planned)
        surface = _SAMPLED * len(mesh := planned[0].unknowns.space.mesh) * mesh.images * loads
        return sum(each.unknowns.fronts.memory for each in planned) + max(fields, surface)

    def _solve(self, planned: list[Subproblem], task: Callable[..., object], *others: Sequence[object]) -> None:
        self.subproblems, self.space, self.memory = planned, planned[0].unknowns.space, self._memory(planned)
        start = time.time()
        self._each(task, *others, planned)
        self._pace = (time.time() - start) / _work(planned)

    def _lowest_modes(self, count: int) -> list[dict[Parity, Array]]:
        """For each subproblem, each parity's share of them, and at least one."""
        self._wanted = dict.fromkeys(self._of_parity, 0)

        def scouted(parity: Parity) -> tuple[ModalBasis, Array]:
            own = self._of_parity[parity]
            noise = np.random.default_rng(0).standard_normal((len(own.unknowns), _NOISE))
            start = own.solve(own.unknowns.mass(noise), parity) if count else noise
            return own.modal_basis(parity, start, count, _SCOUTED)

        found = dict(zip(self._of_parity, self._each(scouted, list(self._of_parity))))
        if count:
            last = np.sort(np.concatenate([basis.flexibilities for basis, _ in found.values()]))[-count:][0]
            for parity, (basis, _) in found.items():
                self._wanted[parity] = int(np.clip(sum(basis.flexibilities > _NEAR * last), 1, count))
        return [
            {parity: found[parity][1][:, : self._wanted[parity]] for parity in each.parities}
            for each in self.subproblems
        ]

    @property
    def _of_parity(self) -> dict[Parity, Subproblem]:
        return {parity: each for each in self.subproblems for parity in each.parities}

    def modal_bases(self) -> list[Basis]:
        """Of each parity."""
        errors = dict(zip(self.subproblems, self._errors))

        def settled(parity: Parity, own: Subproblem) -> Basis:
            return Basis(
                own, parity, *own.modal_basis(parity, errors[own].swung(parity), self._wanted[parity], _SETTLED)
            )

        return self._each(settled, *zip(*self._of_parity.items()))

    @property
    def _left(self) -> Array:
        left = self._caution * np.concatenate([errors.left for errors in self._errors], axis=-1)
        if (space := self.space).depth:
            layer = unresolved_layer(space.mesh, space.depth, space.orders).sum(axis=1, keepdims=True)
            left[:, ORDER] += layer * self._energy
        return np.asarray(left)

    @property
    def _energy(self) -> Array:
        return np.hstack([errors.energy for errors in self._errors])

    @property
    def error_estimate(self) -> float:
        """Of the relative error in the energy, and so in the compliance, under each goal."""
        return float(np.clip(self._left.sum(axis=(0, 1)).max(), _FLOOR * min(self.problem.accuracy, 0.01), 1))

    @property
    def effort(self) -> Effort:
        unknowns = sum(self.space.mesh.images * int(each.unknowns.free.sum()) + each.rigid for each in self.subproblems)
        by_pores = float(((self.space.mesh.filled**-_BY_PORES - 1) @ self._energy).max())
        unloaded = np.broadcast_to(self.space.mesh.hollowed[0], len(self.space.mesh))
        by_hollows = _BY_HOLLOWS * max(float((unloaded @ errors.port_energy).max()) for errors in self._errors)
        estimate = min(self.error_estimate + by_pores + by_hollows, 1)
        return Effort(estimate, unknowns, self.memory, self.stopped_by, by_pores, by_hollows)

    @cached_property
    def stress(self) -> Array:
        """(element,): its stress at the first solve, over what is usual where the energy is. The most for any goal."""
        density = self._energy / self.space.mesh.volumes[:, None]
        return np.asarray(np.sqrt((density / (density * self._energy).sum(axis=0)).max(axis=1)))

    def refine(self, first_degrees: Array | int = 0, caution: Array | float = 1.0) -> None:
        """Until the estimate is within the accuracy. An element's degree steps first to its own of these.

        `caution` multiplies an element's share of the estimate, where its error falls more slowly.
        """
        self._caution = np.reshape(caution, (-1, 1, 1))
        mesh, accuracy = self.space.mesh, self.problem.accuracy
        for_stress = next((order for roughest, order in _FOR_STRESS.items() if accuracy < roughest), 0)
        peaks = (self.stress > _MAY_PEAK) & mesh.around(mesh.curved) & bool(for_stress)
        while True:
            space = self.space
            possible = np.stack([space.orders < HIGHEST, (space.degrees < _DEEPEST) & bool(space.depth)], axis=1)
            needed = peaks[:, None] & np.stack([space.orders < for_stress, space.degrees < first_degrees], axis=1)
            if self.error_estimate <= accuracy and not (needed & possible).any():
                return
            steps = _worth_stepping(self._left, _SPARED * accuracy) | needed
            if not self._step(steps & possible, first_degrees, self._left.max(axis=-1)):
                return
            if not self._left[~possible].sum(axis=0).max() < accuracy:
                self.stopped_by = FINEST
                return

    def _step(self, steps: Array, first_degrees: Array | int, gains: Array) -> bool:
        """Or as much of it as the means allow, with the greatest `gains`. False if that is nothing."""
        space, self.stopped_by = self.space, FINEST
        for halving in range(_HALVINGS if steps.any() else 0):
            degrees = np.where(steps[:, DEGREE], np.maximum(space.degrees + 2, first_degrees), space.degrees)
            finer = Space(space.mesh, space.depth, space.orders + steps[:, ORDER], degrees)
            planned = subproblems(self.problem, finer, self.placement, self._means.cores)
            if self._memory(planned) > self._means.memory:
                self.stopped_by = self._means.memory_limit
            elif 4 * self._pace * _work(planned) > self._means.deadline - time.time():
                self.stopped_by = "the time limit"
            else:
                for each in self.subproblems:
                    each.forget_factor()
                self._solve(planned, Errors.step_to, self._errors)
                if not halving:
                    self.stopped_by = ""
                return not halving
            steps = steps & (gains >= np.median(gains[steps]))
        return False


def _work(planned: list[Subproblem]) -> float:
    return float(sum(each.unknowns.fronts.work.sum() for each in planned))


def _worth_stepping(left: Array, spared: float) -> Array:
    """(element, way): all but those with the least error, which leave no goal more than `spared`."""
    errors = left.reshape(-1, left.shape[-1])
    # A goal that is already near its aim has less to say.
    order = np.argsort((errors * np.minimum(errors.sum(axis=0) / (2 * spared), 1)).max(axis=1), kind="stable")
    steps = np.zeros(len(errors), bool)
    steps[order] = errors[order].cumsum(axis=0).max(axis=1) > spared
    return steps.reshape(left.shape[:2])
