"""Finds the best design of a sizing problem, and rounds it to dimensions that a shop would accept."""

import itertools
import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
from scipy.optimize import minimize

from ..inputs.arrays import Array
from ..inputs.display import significant
from .problem import Problem, Trial, Variable

_STEP = 2e-3  # of a variable's range, for slopes: wide enough to ride over the steps in derived dimensions
_REACH, _MOVES = 0.2, 7  # the half-width of the box that one descent keeps to, and how often it may move
_INSIDE = 2e-4  # how far inside each limit the optimiser aims
_ROUNDING_COST = 0.005  # of the objective, that rounder numbers are worth


def best_of(trials: Any) -> Trial | None:
    return min((trial for trial in trials if trial), key=lambda trial: trial.rank, default=None)


def search(problem: Problem, progress: Callable[[str], None]) -> Trial | None:
    combinations = [dict(zip(problem.choices, values)) for values in itertools.product(*problem.choices.values())]
    found = []
    for number, choice in enumerate(combinations, 1):
        progress(f"searching, choice {number} of {len(combinations)}")
        found.append(_Search(problem, choice).run(starts=2 if len(combinations) < 3 else 1))
    return best_of(found)


def refine(problem: Problem, trial: Trial) -> Trial | None:
    """The optimum near a design, once the problem has changed a little."""
    local = _Search(problem, {key: trial.settings[key] for key in problem.choices})
    local.descend(np.array([variable.share(trial.settings[variable.key]) for variable in problem.variables]))
    return best_of(local.seen.values())


class _Search:
    """SLSQP from the best of a seeded Latin hypercube, for one combination of the choices."""

    def __init__(self, problem: Problem, choice: Mapping[str, Any]) -> None:
        self.problem, self.choice, self.count = problem, choice, len(problem.variables)
        self.seen: dict[tuple[float, ...], Trial | None] = {}

    def at(self, shares: Array) -> Trial | None:
        key = tuple(np.clip(shares, 0, 1).round(9))
        if key not in self.seen:
            self.seen[key] = self.problem.trial(self.problem.settings(self.choice, np.array(key)))
        return self.seen[key]

    def run(self, starts: int) -> Trial | None:
        random, size = np.random.default_rng(0), 6 * self.count + 1
        for _ in range(10):  # again only while no design at all exists
            strata = random.permuted(np.tile(np.arange(size), (self.count, 1)), axis=1).T
            ranked = sorted(
                (trial.rank, tuple(shares))
                for shares in (strata + random.random(strata.shape)) / size
                if (trial := self.at(shares))
            )
            if ranked:
                break
        for _, shares in ranked[:starts]:
            self.descend(np.array(shares))
        return best_of(self.seen.values())

    def descend(self, start: Array) -> None:
        first = self.at(start)
        if not first or not self.count:
            return
        width = len(first.margins)

        def values(shares: Array) -> Array:
            """The cost, then the margins."""
            trial = self.at(shares[: self.count])
            return np.array([trial.cost, *trial.margins.values()] if trial else [1e3, *[-20.0] * width])

        def slopes(shares: Array) -> Array:
            shares, columns = shares[: self.count], []
            for step in _STEP * np.eye(self.count):
                way = 1 if (shares + step).max() <= 1 and self.at(shares + step) else -1
                usable = self.at(shares) and self.at(shares + way * step)
                columns.append((values(shares + way * step) - values(shares)) * way / _STEP * bool(usable))
            return np.stack(columns, axis=1)  # contiguous rows: the SLSQP of SciPy 1.17 misreads a strided gradient

        options, bounds = {"maxiter": 12, "ftol": 1e-4}, [(0, 1)] * self.count
        if first.worst < 0:
            # First raise the worst margin, which is the last variable.
            last = np.eye(self.count + 1)[-1]
            lifted = {
                "type": "ineq",
                "fun": lambda x: values(x)[1:] - x[-1] * first.slack,
                "jac": lambda x: np.hstack([slopes(x)[1:], -first.slack[:, None]]),
            }
            limits = [*bounds, (None, 0.005)]
            start = minimize(
                lambda x: -x[-1],
                [*start, -first.rank[0]],
                jac=lambda _: -last,
                method="SLSQP",
                bounds=limits,
                constraints=lifted,
                options=options,
            ).x[:-1]
            if values(start)[1:].min() < -0.01:
                return
        inside = (
            [{"type": "ineq", "fun": lambda x: values(x)[1:] - _INSIDE, "jac": lambda x: slopes(x)[1:]}]
            if width
            else []
        )
        # Within a box that follows the design: one long step can land where the part jumps, or does not exist.
        reach = _REACH
        for _ in range(_MOVES):
            box = np.clip(start[:, None] + [-reach, reach], 0, 1)
            end = minimize(
                lambda x: values(x)[0],
                start,
                jac=lambda x: slopes(x)[0],
                method="SLSQP",
                bounds=box,
                constraints=inside,
                options=options,
            ).x
            before, after = values(start), values(end)
            if after[1:].min(initial=0) < -0.01 or (after[0] > before[0] + 1e-3 and before[1:].min(initial=0) >= 0):
                reach /= 2
            elif abs(end - start).max() < 0.99 * reach:
                break
            else:
                start = end


def rounded(problem: Problem, trial: Trial) -> Trial:
    """The best design on the coarsest grid of round numbers that costs little."""
    tolerance = trial.part.process.rules(trial.part.body.view.height).tolerance
    best = None
    for digits in (2, 3, 4):
        steps = {
            variable.key: _step(variable, trial.settings[variable.key], digits, tolerance)
            for variable in problem.variables
        }
        found = _on_grid(problem, trial, steps)
        if found and (not best or found.rank < (best.rank[0], best.cost - _ROUNDING_COST / 5)):
            best = found
        if (
            best
            and best.rank[0] <= trial.rank[0] * 1.05
            and (best.cost <= trial.cost + _ROUNDING_COST or trial.worst < 0)
        ):
            break
    return best or trial


def _step(variable: Variable, value: float, digits: int, tolerance: float) -> float:
    """No finer than the decade below the process's tolerance: a shop could not hold the difference."""
    finest = math.floor(math.log10(tolerance)) if variable.unit == "mm" and tolerance else -99
    return float(10.0 ** max(math.floor(math.log10(abs(value) or variable.high - variable.low)) + 1 - digits, finest))


def _on_grid(problem: Problem, trial: Trial, steps: dict[str, float]) -> Trial | None:
    seen: dict[tuple[int, ...], Trial | None] = {}

    def at(counts: tuple[int, ...]) -> tuple[float, float]:
        if counts not in seen:
            values = {
                v.key: min(max(significant(count * steps[v.key], 9), v.low), v.high)
                for v, count in zip(problem.variables, counts)
            }
            seen[counts] = problem.trial(trial.settings | values)
        return found.rank if (found := seen[counts]) else (math.inf, math.inf)

    exact = [trial.settings[key] / step for key, step in steps.items()]
    corners = itertools.product(*(sorted({math.floor(count + 1e-6), math.ceil(count - 1e-6)}) for count in exact))
    here = min([tuple(map(round, exact)), *itertools.islice(corners, 32)], key=at)
    for _ in range(8):
        step = min([here, *_neighbours(here)], key=at)
        if step == here and at(here)[0] > 0 <= trial.worst:
            # Between two limits the way in is a narrow wedge, which no one dimension follows alone.
            step = min([here, *_diagonals(here)], key=at)
        if step == here:
            break
        here = step
    return seen[here]


def _diagonals(counts: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
    for first, second in itertools.permutations(range(len(counts)), 2):
        for one, other in itertools.product((-1, 1), (-3, -2, -1, 1, 2, 3)):
            yield tuple(
                count + one * (index == first) + other * (index == second) for index, count in enumerate(counts)
            )


def _neighbours(counts: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
    for index, way in itertools.product(range(len(counts)), (-1, 1)):
        yield (*counts[:index], counts[index] + way, *counts[index + 1 :])
