"""The `[parameters]` table: the names that a part's expressions may use."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from graphlib import CycleError, TopologicalSorter
from numbers import Integral
from typing import Any

from .arithmetic import PLAIN, Powers, Term, unit_text, usual_unit
from .display import significant
from .errors import InputError, quote, unknown
from .expressions import RESERVED, WORD, Evaluation, fold_name, tokens
from .units import EVALUATOR, is_expression, number_and_unit, readings, to_number

MOST_PARAMETERS = 500


class Scope(Mapping[str, float]):
    """Each parameter's value, in the spec's usual unit. A name may be in any letter case.

    Each part has its own, which learns how the parameters are used while that part is read.
    """

    def __init__(self, table: object = None) -> None:
        self.written: dict[str, float | str] = {}  # as the spec has them
        self.expressions: dict[str, Any] = {}  # of the part's keys, by their paths
        self.evaluated: set[str] = set()  # the texts that were read as numbers
        self._names: frozenset[str] = frozenset()
        self._spellings: dict[str, str] = {}  # by folded name, as are the rest
        self._needs: dict[str, set[str]] = {}  # itself, and all that it follows from; those come first
        self._terms: dict[str, Term] = {}
        self._kinds: dict[str, set[Powers]] = {}  # that a bare one has been taken to be
        self._weighed: dict[str, Term] = {}  # those whose unit has had its second meaning
        if table is not None:
            self._read(table.written if isinstance(table, Scope) else table)

    def _read(self, table: object) -> None:
        if not isinstance(table, Mapping):
            raise InputError(f'parameters: must be a table, such as {{ t = 0.4, span = "30 mm" }}; got {quote(table)}')
        if len(table) > MOST_PARAMETERS:
            raise InputError(f"parameters: there are {len(table)}, and the limit is {MOST_PARAMETERS}")
        for name, value in table.items():
            self._add(str(name).strip(), value)
        self._names, direct = frozenset(self.written), {}
        for key, name in self._spellings.items():
            with _naming(name), _quoting(value := self.written[name]):
                direct[key] = sorted(self._named_in(str(value))) if is_expression(value) else []
        try:
            for key in TopologicalSorter(direct).static_order():
                self._needs[key] = {key}.union(*(self._needs[other] for other in direct[key]))
        except CycleError as error:
            cycle = [self._spellings[key] for key in reversed(error.args[1])]
            raise InputError(
                f"parameters.{cycle[0]}: follows from itself, in the cycle {' -> '.join(cycle)}; give one a number"
            ) from None
        self._terms = self._values(self._needs)

    def _add(self, name: str, value: object) -> None:
        key = fold_name(name)
        if not re.fullmatch(WORD, key) or len(name) > 60:
            raise InputError(f"parameters: {quote(name)} is no name; use letters, digits and _, with a letter first")
        with _naming(name):
            if key in RESERVED:
                raise InputError("is the name of a function or a constant; choose another")
            if key in self._spellings:
                raise InputError(f"is {self._spellings[key]!r} again, as letter case does not count; rename one")
            if not isinstance(value, str):
                number = to_number(value, "")
                value = int(number) if isinstance(value, Integral) else number
            assert isinstance(value, str | int | float)
            self._spellings[key], self.written[name] = name, value

    def _named_in(self, text: str) -> set[str]:
        return {token.name for token in tokens(text, self._names)} & self._spellings.keys()

    def _values(self, keys: Iterable[str], weights: bool = False, given: Mapping[str, Term] = {}) -> dict[str, Term]:
        """Of these parameters, which must include all that they need."""
        wanted, terms = set(keys), dict.fromkeys(self._spellings, Term(0.0))  # any name can be suggested
        for key in (key for key in self._needs if key in wanted):
            value = self.written[name := self._spellings[key]]
            with _naming(name), _quoting(value):
                if key in given:
                    term = given[key]
                elif is_expression(value):
                    term = self._evaluate(str(value), terms, weights)
                else:
                    term = Term.of(*_literal(value), weights)
            if term.is_bare:
                spare = term.spare if term.spare != (0, 0) else (0, 1)
                term = term._replace(spare=spare, shares=term.shares | {key})
            elif term.spare == (0, 0):
                term = term._replace(loose=False)  # half a span is as much a length as the span
            terms[key] = term
        return terms

    def _evaluate(self, text: str, values: Mapping[str, Term], weights: bool) -> Term:
        evaluation = Evaluation(tokens(text, self._names), values, weights)
        for key, powers in evaluation.kinds:
            self._kinds.setdefault(key, set()).add(powers)
        return evaluation.term

    def number(self, text: str, unit: str) -> float:
        """An expression's value."""
        with _quoting(text):
            try:
                number = (term := self._evaluate(text, self._terms, False)).to(unit)
            except InputError as error:
                try:
                    needed = self._needed_by(text)
                    values = self._values(needed, weights=True)
                    number = (term := self._evaluate(text, values, True)).to(unit)
                except InputError:
                    raise error from None
                self._weighed |= {key: values[key] for key in needed if values[key] != self._terms[key]}
        for key in term.shares:
            self._kinds.setdefault(key, set()).add(readings(unit)[0].powers)
        self.evaluated.add(text)
        return _tidy(number)

    def check(self, text: str) -> None:
        """Refuses a faulty expression whose unit is not yet known."""
        with _quoting(text):
            self._evaluate(text, self._terms, False)
        self.evaluated.add(text)

    def arrays(self, text: str, unit: str, given: Mapping[str, Any]) -> Any:
        """An expression's values over many designs, for arrays of some parameters. It is NaN where there is none."""
        terms = {
            fold_name(name): Term.of(values, "" if self._terms[fold_name(name)].is_bare else self.unit(name))
            for name, values in given.items()
        }
        return self._evaluate(text, self._values(self._needs, given=terms), False).to(unit)

    @contextmanager
    def in_force(self) -> Iterator[None]:
        """While it is, any number may be an expression."""
        token = EVALUATOR.set(self.number)
        try:
            yield
        finally:
            EVALUATOR.reset(token)

    def _needed_by(self, text: str) -> set[str]:
        return set().union(*(self._needs[key] for key in self._named_in(text)))

    def needed_by(self, texts: Iterable[str]) -> set[str]:
        """The parameters that these expressions follow from. Other text has none."""
        keys: set[str] = set()
        for text in texts:
            with suppress(InputError):
                keys |= self._needed_by(text)
        return {self._spellings[key] for key in keys}

    def shares_unit(self, name: str, text: str) -> bool:
        """Whether a bare parameter is a term of an expression, and not only a factor or an argument."""
        with suppress(InputError):
            return fold_name(name) in self._evaluate(text, self._terms, False).shares
        return False

    def spelt(self, name: str) -> str:
        if name not in self:
            raise unknown("parameter", name, self) if self else InputError("there is no [parameters] table; add it")
        return self._spellings[fold_name(name)]

    def unit(self, name: str) -> str:
        """A bare one has that of the keys that it stands for, if they agree."""
        key = fold_name(name)
        term = self._weighed.get(key) or self._terms[key]
        if term.is_bare:
            kinds = self._kinds.get(key, set())
            return unit_text(next(iter(kinds)) if len(kinds) == 1 else PLAIN)
        value = self.written[self._spellings[key]]
        own = usual_unit(term.powers) is None and not is_expression(value)  # as an acceleration has no usual unit
        return _literal(value)[1] if own else unit_text(term.powers)

    def merged(self, changes: object) -> dict[str, Any]:
        """The table with new values. A bare number for a parameter that has a unit is in the usual unit."""
        table: dict[str, Any] = dict(self.written)
        if not isinstance(changes, Mapping):
            raise InputError(f"parameters: must be a table of the values to change; got {quote(changes)}")
        for name, value in (changes.written if isinstance(changes, Scope) else changes).items():
            if (name := str(name)) in self:
                name = self.spelt(name)
                if value is not None and not isinstance(value, str) and not self._terms[fold_name(name)].is_bare:
                    with _naming(name):
                        value = f"{to_number(value, ''):.12g} {self.unit(name)}".strip()
            table[name] = value
        return {name: value for name, value in table.items() if value is not None}

    def __getitem__(self, name: str) -> float:
        if name not in self:
            raise KeyError(name)
        key, unit, value = fold_name(name), self.unit(name), self.written[self.spelt(name)]
        term = self._weighed.get(key) or self._terms[key]
        if term.is_bare or any(power % 1 or abs(power) > 9 for power in term.powers):  # which no unit spells
            return _tidy(term.number)
        if not is_expression(value) and (literal := _literal(value))[1] == unit:
            return literal[0]
        return _tidy(term._replace(loose=False).to(unit))

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and fold_name(name) in self._spellings

    def __iter__(self) -> Iterator[str]:
        return iter(self.written)

    def __len__(self) -> int:
        return len(self.written)

    def __hash__(self) -> int:
        return hash(tuple(self.written))

    def __repr__(self) -> str:
        return repr(self.written)


def expressions_in(value: object) -> Iterator[str]:
    """The texts that start with "=", in lists and tables of any depth."""
    if isinstance(value, Mapping | list | tuple):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from expressions_in(item)
    elif is_expression(value):
        yield str(value)


def _literal(value: float | str) -> tuple[float, str]:
    if not isinstance(value, str):
        return float(value), ""
    number, unit = number_and_unit(value, 'a number, a quantity such as "30 mm", or an expression such as "= span / 2"')
    if unit.startswith(("*", "+", "-", "^", "(")) or re.match(r"/\s", unit):
        raise InputError(f'{quote(value)} is no quantity; start an expression with "="')
    return to_number(number, ""), unit


def _tidy(number: Any) -> float:
    return significant(number, 12) + 0.0


@contextmanager
def _naming(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"parameters.{name}: {error}") from None


@contextmanager
def _quoting(value: object) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise (InputError(f"in {quote(value)}, {error}") if is_expression(value) else error) from None
