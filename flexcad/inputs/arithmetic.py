"""Arithmetic that checks its units.

A bare number takes the spec's usual unit for whatever it is added to, or given to. As a factor it is a plain number;
but a bare parameter is a length in mm where only that fits, as in `atan(rise / span)`.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from .errors import InputError
from .gravity import STANDARD_GRAVITY, in_g
from .unit_symbols import Unit
from .units import KINDS, convert, readings

Powers = tuple[float, ...]  # of mm, kg, s and deg, which are the units of every `Term`
PLAIN: Powers = (0, 0, 0, 0)
ANGLE: Powers = (0, 0, 0, 1)
_BASE = {"mm": 1e-3, "kg": 1.0, "s": 1.0, "deg": math.pi / 180}
_LENGTHS = ["", *(f"*mm^{power}" for power in (1, 2, 3, 4, -1, -2, -3, -4))]
_USUAL = [unit for unit in KINDS if unit != "mm/s^2"]  # which could as well be g
_USUAL += [(unit + length).lstrip("*") for unit in ("", "N", "kg", "deg") for length in _LENGTHS]
_STEEPEST, _LARGEST = 100, 1e100


def _size(unit: Unit) -> float:
    return float(unit.size / math.prod(base**power for base, power in zip(_BASE.values(), unit.powers)))


@cache
def usual_unit(powers: Powers) -> str | None:
    """That of a bare number in a spec."""
    return next((unit for unit in _USUAL if readings(unit)[0].powers == powers), None)


def unit_text(powers: Powers) -> str:
    factors = (f"{base}^{power:g}".removesuffix("^1") for base, power in zip(_BASE, powers) if power)
    return usual_unit(powers) or ("mm/s^2" if powers == (1, 0, -2, 0) else "*".join(factors))


def kind_text(powers: Powers) -> str:
    unit = unit_text(powers)
    return (KINDS | {"mm^2": "an area", "mm^3": "a volume"}).get(unit, f"a quantity in {unit}")


class Term(NamedTuple):
    """The value of an expression, or of a piece of one. In a sweep its number is an array, with NaN for a fault."""

    number: Any
    powers: Powers = PLAIN
    loose: bool = True  # it has a bare factor, so without powers it is bare too, and no mere ratio
    spare: tuple[float, float] = (0, 0)  # the least and most powers of length that its bare parameters could add
    shares: frozenset[str] = frozenset()  # the bare parameters that have whatever unit it takes

    @classmethod
    def of(cls, number: Any, unit: str, weights: bool = False) -> "Term":
        """With `weights`, a unit has its second meaning: "g" is gravity and "lb" a force."""
        if not unit:
            return cls(number)
        if weights and (multiple := in_g(f"1 {unit}")):
            return cls(number * multiple * STANDARD_GRAVITY, (1, 0, -2, 0), False)
        powers = readings(unit)[-1 if weights else 0].powers
        if np.ndim(number):
            return cls(number * cls.of(1.0, unit, weights).number, powers, False)
        usual = unit_text(powers)
        return cls(convert(number, unit, usual) * _size(readings(usual)[0]), powers, False)

    @property
    def is_bare(self) -> bool:
        return self.loose and self.powers == PLAIN

    def fits(self, powers: Powers) -> bool:
        """Whether it is of that kind, or can be."""
        if self.is_bare:
            return usual_unit(powers) is not None or powers[1:] == PLAIN[1:] or not np.any(self.number)
        return powers[1:] == self.powers[1:] and self.spare[0] <= powers[0] - self.powers[0] <= self.spare[1]

    def to(self, unit: str) -> Any:
        wanted = readings(unit)[0]
        if not self.fits(wanted.powers):
            found = "a bare number" if self.is_bare else kind_text(self.powers)
            cure = "; if a parameter is bare, give it its unit" * (self.is_bare or self.spare != (0, 0))
            raise InputError(f"the units give {found}, not {kind_text(wanted.powers)}{cure}")
        return self.number if self.is_bare else self.number / _size(wanted)

    def like(self, other: "Term") -> Any:
        """Its number, if it is of the other's kind."""
        unit = usual_unit(other.powers) if self.is_bare else None
        return self.number * _size(readings(unit)[0]) if unit else self.number


def checked(number: Any, fault: str = "a number is too large") -> Any:
    sound = abs(number) <= _LARGEST
    if isinstance(number, np.ndarray):
        return np.where(sound, number, np.nan)
    if not sound:
        raise InputError(fault)
    return float(number)


def combined(operation: Callable[[Any, Any], Any], first: Term, second: Term) -> Term:
    """A sum, a difference, or the least or greatest, for which both must be of one kind."""
    lows, highs = zip(first.spare, second.spare)
    if first.is_bare and second.is_bare:
        kind = first._replace(spare=(min(lows), max(highs)), shares=first.shares | second.shares)
    elif first.powers == second.powers:
        kind = Term(0, first.powers, first.loose or second.loose, (max(lows), min(highs)))
    elif not first.is_bare and second.fits(first.powers):
        kind = first
    elif not second.is_bare and first.fits(second.powers):
        kind = second
    else:
        kinds = ("a bare number" if term.is_bare else kind_text(term.powers) for term in (first, second))
        raise InputError(f"the units don't match: {' and '.join(kinds)} can't be added or compared")
    return kind._replace(number=checked(operation(first.like(kind), second.like(kind))))


def product(first: Term, second: Term) -> Term:
    powers = tuple(round(own + other, 9) for own, other in zip(first.powers, second.powers))
    spare = first.spare[0] + second.spare[0], first.spare[1] + second.spare[1]
    pairs = (first, second), (second, first)
    shares = next((one.shares for one, other in pairs if other.powers == PLAIN and other.spare == (0, 0)), frozenset())
    return Term(checked(first.number * second.number), powers, first.loose or second.loose, spare, shares)


def power(base: Term, exponent: Term) -> Term:
    by = exponent.to("")
    if np.ndim(by):
        if base.powers != PLAIN:
            raise InputError("the units change with the power")
        return Term(checked(np.power(base.number, np.where(abs(by) <= _STEEPEST, by, np.nan))))
    if abs(by) > _STEEPEST:
        raise InputError(f"the power {by:g} is too large; the limit is {_STEEPEST}")
    if not np.ndim(base.number):
        if by < 0 and not base.number:
            raise InputError("there is a division by zero")
        if base.number < 0 and by % 1:
            raise InputError("the root of a negative number is not real")
    low, high = sorted(end * by for end in base.spare)
    powers = tuple(round(own * by, 9) for own in base.powers)
    return Term(checked(np.power(base.number, float(by)), "a power is too large"), powers, base.loose, (low, high))
