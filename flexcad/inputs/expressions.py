"""Expressions such as "= span / 2 + 3 mm". They are parsed here, and never run."""

import math
import re
from collections.abc import Callable, Mapping
from functools import lru_cache, partial, reduce
from typing import Any, NamedTuple

import numpy as np

from .arithmetic import ANGLE, Powers, Term, checked, combined, power, product
from .errors import InputError, quote, unknown
from .unit_symbols import COMMON_UNITS
from .units import plain_text

LONGEST, DEEPEST = 1000, 30
WORD = r"[^\W\d]\w*"
_TOKEN = re.compile(rf"\s*(?:((?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)|({WORD})|([-+*/^(),]))")
_SYMBOL = re.compile(rf"(\s*|[*/])({WORD})(?:\^-?[0-9](?![0-9.]))?")
_CONSTANTS = {"pi": math.pi, "π": math.pi}


@lru_cache(maxsize=4096)
def fold_name(name: str) -> str:
    """The same for all spellings of a parameter's name."""
    return plain_text(name).lower()


def _trigonometric(function: Callable[[Any], Any], angle: Term) -> Term:
    # Rounded, so that a quarter turn gives a true zero and has no tangent.
    number = np.round(function(np.radians(angle.to("deg") % 360)), 15)
    return Term(checked(np.where(abs(number) < 1e14, number, np.nan)[()], "a right angle has no tangent"))


def _inverse(function: Callable[[Any], Any], ratio: Term) -> Term:
    angle = np.degrees(function(np.round(ratio.to(""), 15)))
    return Term(checked(angle, "no real angle has a sine or a cosine beyond 1"), ANGLE, False)


def _whole(function: Callable[[Any], Any], ratio: Term) -> Term:
    return Term(function(np.round(ratio.to(""), 9)))


_OF_AN_ANGLE = {"sin": np.sin, "cos": np.cos, "tan": np.tan}
_OF_ONE: dict[str, Callable[[Term], Term]] = {
    "sqrt": lambda term: power(term, Term(0.5)),
    "abs": lambda term: term._replace(number=abs(term.number)),
    **{name: partial(_trigonometric, function) for name, function in _OF_AN_ANGLE.items()},
    **{f"a{name}": partial(_inverse, getattr(np, f"arc{name}")) for name in _OF_AN_ANGLE},
    **{name: partial(_whole, getattr(np, name)) for name in ("floor", "ceil")},
}
_OF_SEVERAL = {"min": np.minimum, "max": np.maximum, "atan2": np.arctan2}
FUNCTIONS = [*_OF_ONE, *_OF_SEVERAL]
RESERVED = {*FUNCTIONS, *_CONSTANTS}


class Token(NamedTuple):
    """A number with its unit, a name or a mark."""

    text: str
    number: float | None = None
    unit: str = ""

    @property
    def name(self) -> str:
        return self.text.lower() if re.fullmatch(WORD, self.text) else ""


@lru_cache(maxsize=4096)
def tokens(expression: str, parameters: frozenset[str]) -> tuple[Token, ...]:
    """`parameters` are their names as they are spelt, which tell where a unit ends."""
    if len(expression) > LONGEST:
        raise InputError(f"there are more than {LONGEST} characters; make parameters of its pieces")
    text, found, place = plain_text(expression).removeprefix("=").replace("÷", "/"), [], 0
    while place < len(text):
        if not (match := _TOKEN.match(text, place)):
            raise InputError(f"{quote(text[place:].lstrip()[0])} has no meaning; use + - * / ^ and round brackets")
        place = _end_of_unit(text, match.end(), parameters) if match[1] else match.end()
        found.append(Token(match[0].strip(), float(match[1]) if match[1] else None, text[match.end() : place].strip()))
    return tuple(found)


def _end_of_unit(text: str, start: int, parameters: frozenset[str]) -> int:
    """A unit follows its number, and runs on over * and / without spaces, as in "2 N*m/rad"."""
    end = start
    while (symbol := _SYMBOL.match(text, end)) and bool(symbol[1].strip()) == (end > start):
        word = symbol[2]
        is_unit = word in COMMON_UNITS and word != "t"  # which is a thickness far more often than a tonne
        if is_unit and word in parameters:
            raise InputError(f"{word!r} may be the unit or the parameter; for the parameter, put * or / between spaces")
        if not is_unit and word.lower() in RESERVED.union(map(fold_name, parameters)):
            break
        end = symbol.end()
    return end


class Evaluation:
    """By recursive descent. `values` are the parameters', by their folded names."""

    def __init__(self, found: tuple[Token, ...], values: Mapping[str, Term], weights: bool) -> None:
        self._ahead, self._values, self._weights, self._depth = [Token(""), *reversed(found)], values, weights, 0
        self.kinds: list[tuple[str, Powers]] = []  # that bare parameters were taken to be
        with np.errstate(all="ignore"):
            self.term = self._sum()
        self._expect("")

    def _take(self, *marks: str) -> str | None:
        return self._ahead.pop().text if self._ahead[-1].text in marks else None

    def _expect(self, mark: str) -> None:
        if (found := self._ahead[-1].text) == mark:
            self._ahead.pop()
        elif found in ("", ")"):
            raise InputError("the brackets don't pair")
        elif found == ",":
            raise InputError("a comma is out of place; write a decimal point and no separators")
        else:
            raise InputError(f"an operator is missing before {quote(found)}; write a product with *")

    def _combine(self, operation: Callable[[Any, Any], Any], first: Term, second: Term) -> Term:
        term = combined(operation, first, second)
        if not term.is_bare:
            self.kinds += [(name, term.powers) for name in first.shares | second.shares]
        return term

    def _sum(self) -> Term:
        term = self._product()
        while mark := self._take("+", "-"):
            term = self._combine(np.add if mark == "+" else np.subtract, term, self._product())
        return term

    def _product(self) -> Term:
        term = self._signed()
        while mark := self._take("*", "/"):
            term = product(term, self._signed() if mark == "*" else power(self._signed(), Term(-1.0)))
        return term

    def _signed(self) -> Term:
        self._depth += 1
        if self._depth > DEEPEST:
            raise InputError(f"the nesting is more than {DEEPEST} deep; make parameters of its pieces")
        if mark := self._take("+", "-"):
            term = product(self._signed(), Term(1.0 if mark == "+" else -1.0, loose=False))
        else:
            term = self._operand()
            term = power(term, self._signed()) if self._take("^") else term
        self._depth -= 1
        return term

    def _operand(self) -> Term:
        token = self._ahead.pop()
        if token.number is not None:
            return Term.of(checked(token.number), token.unit, self._weights)
        if token.text == "(":
            term = self._sum()
            self._expect(")")
            return term
        if not token.name:
            raise InputError(f"a number is missing {f'before {token.text!r}' if token.text else 'at the end'}")
        if token.name in _CONSTANTS:
            return Term(_CONSTANTS[token.name])
        if token.name in self._values:
            return self._values[token.name]
        if self._take("("):
            return self._call(token.name)
        if token.name in FUNCTIONS:
            raise InputError(f"{token.name} is a function; write {token.name}(...)")
        if not self._values:
            raise InputError(f"unknown name {quote(token.text)}; give it a value in [parameters]")
        raise unknown("name", token.text, [*self._values, "pi"])

    def _call(self, name: str) -> Term:
        if name not in FUNCTIONS:
            raise unknown("function", name, FUNCTIONS)
        terms = [self._sum()]
        while self._take(","):
            terms.append(self._sum())
        self._expect(")")
        if (name in _OF_ONE) != (len(terms) == 1) or (name == "atan2" and len(terms) > 2):
            count = "one value" if name in _OF_ONE else "y and x" if name == "atan2" else "two values or more"
            raise InputError(f"{name} takes {count}")
        if name in _OF_AN_ANGLE:
            self.kinds += [(parameter, ANGLE) for parameter in terms[0].shares]
        if name in _OF_ONE:
            return _OF_ONE[name](terms[0])
        term = reduce(partial(self._combine, _OF_SEVERAL[name]), terms)
        return Term(np.degrees(term.number), ANGLE, False) if name == "atan2" else term
