"""The band that a process's tolerance puts on results, found by rebuilding the part at its limits."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from ..inputs.errors import InputError
from ..inputs.keypaths import changed, lookup


@dataclass(frozen=True)
class Band:
    low: float
    high: float
    driver: str  # the dimension that moves the result most


@dataclass(frozen=True)
class Tolerance:
    """Plus or minus `size` on the keys, which move together."""

    keys: list[str]
    size: float


def bands(
    part: Any, tolerances: Mapping[str, Tolerance], measure: Callable[[Any], dict[str, float]]
) -> dict[str, Band]:
    """Each result with every dimension at whichever limit lowers it, and at whichever raises it."""
    # Derived dimensions are drawn as they are, so they must not follow the one that is off.
    drawn, nominal = type(part)(**part.to_spec()), measure(part)
    known: dict[tuple[tuple[str, int], ...], dict[str, float] | None] = {}

    def rebuilt(signs: Mapping[str, int]) -> dict[str, float] | None:
        corner = tuple(signs.items())
        if corner not in known:
            moves = {key: sign * tolerances[name].size for name, sign in corner for key in tolerances[name].keys}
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
        return Band(low, high, driver)

    return {result: band(result) for result in nominal} if effects else {}
