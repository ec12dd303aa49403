"""The band that a process's tolerance puts on results, found by rebuilding the part at its limits."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ..geometry.bodies import Body
from ..inputs.errors import InputError
from ..inputs.keypaths import changed, lookup
from ..inputs.title_block import Drawing
from .processes import Mems, Process

_GENERAL = (0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 1)
_FILLET = 0.025  # of its radius, that a fillet may be off
_HARMLESS = 0.01  # of a result, that one dimension may move it by at the general tolerance


@dataclass(frozen=True)
class Band:
    low: float
    high: float
    driver: str  # the dimension that moves the result most
    general: tuple[str, ...] = field(default=(), repr=False)  # the dimensions that need only the general tolerance


@dataclass(frozen=True)
class Tolerance:
    """Plus or minus `size` on the keys, which move together."""

    keys: list[str]
    size: float
    general: float = 0.0  # a wider one, which holds instead if no result depends much on these keys


def general_tolerance(body: Body, process: Process, drawing: Drawing | None) -> float:
    """Plus or minus, on all that has none of its own: what the process holds with no special care."""
    best = process.rules(body.view.height).tolerance
    if drawing and drawing.general_tolerance:
        return drawing.general_tolerance
    if isinstance(process, Mems):  # a mask is as good everywhere
        return best
    least = max(2 * best, min(max(body.size) / 1000, 0.05))
    return next((size for size in _GENERAL if size >= least * (1 - 1e-9)), least)


def fillet_tolerance(radius: float, best: float, general: float) -> float:
    """A fillet sets the peak stress, and a small one needs better than the general tolerance. Zero if it does not."""
    fitting = max([best, *(size for size in _GENERAL if size <= _FILLET * radius)])
    return fitting if fitting < general else 0.0


def check_general(process: Process, drawing: Drawing | None, height: float) -> None:
    best = process.rules(height).tolerance
    if drawing and drawing.general_tolerance and drawing.general_tolerance < best * (1 - 1e-9):
        raise InputError(
            f"drawing.general_tolerance: must be at least {best:g} mm, not {drawing.general_tolerance:g}, which "
            f"{process.name} can't hold; or give your shop's tolerance in [process]"
        )


def bands(
    part: Any, tolerances: Mapping[str, Tolerance], measure: Callable[[Any], dict[str, float]]
) -> dict[str, Band]:
    """Each result with every dimension at whichever limit lowers it, and at whichever raises it."""
    # Derived dimensions are drawn as they are, so they must not follow the one that is off.
    drawn, nominal = type(part)(**part.to_spec()), measure(part)
    known: dict[tuple[tuple[str, float], ...], dict[str, float] | None] = {}
    sizes = {name: tolerance.size for name, tolerance in tolerances.items()}

    def rebuilt(signs: Mapping[str, int]) -> dict[str, float] | None:
        corner = tuple((name, sign * sizes[name]) for name, sign in signs.items())
        if corner not in known:
            moves = {key: move for name, move in corner for key in tolerances[name].keys}
            known[corner] = None
            # Where a drawn size leaves no room, as for a hinge that is flush with its link, it follows after all.
            for start in (drawn, part):
                try:
                    known[corner] = measure(
                        changed(start, {key: lookup(part, key)[0] + move for key, move in moves.items()})
                    )
                    break
                except InputError:
                    continue
        return known[corner]

    # For each dimension, the factor on each result at its upper limit.
    effects: dict[str, dict[str, float]] = {}
    for name, tolerance in tolerances.items():
        for sign in (1, -1) if tolerance.size and tolerance.keys else ():
            if values := rebuilt({name: sign}):
                effects[name] = {key: abs(values[key] / nominal[key]) ** sign for key in nominal}
                break

    general = []
    for name, effect in effects.items():
        wider = tolerances[name].general / sizes[name]
        if wider > 1 and all(abs(math.log(factor)) * wider < _HARMLESS for factor in effect.values()):
            sizes[name], effects[name] = tolerances[name].general, {key: f**wider for key, f in effect.items()}
            general.append(name)

    def limit(result: str, way: int) -> float:
        signs = {name: way if effect[result] > 1 else -way for name, effect in effects.items()}
        if values := rebuilt(signs):
            return values[result]
        estimate = nominal[result]
        for name, sign in signs.items():
            estimate *= effects[name][result] ** sign
        return estimate

    def band(result: str) -> Band:
        driver = max(effects, key=lambda name: max(effects[name][result], 1 / effects[name][result]))
        low, high = sorted([limit(result, -1), limit(result, 1)])
        return Band(low, high, driver, tuple(general))

    return {result: band(result) for result in nominal} if effects else {}
