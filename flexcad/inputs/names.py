"""Names and keys in any spelling."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import lru_cache
from typing import Any, TypeVar

from pydantic import BeforeValidator

from .errors import InputError, quote, unknown

Entry = TypeVar("Entry")
_WAYS = [sign + axis for sign in "+-" for axis in "xyz"]


def simplify(name: str) -> str:
    """A name without its case and punctuation, so that spellings of it compare equal."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", name)).casefold()


def hinge_key(name: str) -> str:
    """What the names of a hinge's own results start with."""
    return "_".join(map(simplify, name.split()))


def name_key(name: str) -> str:
    """A port's or a case's name, as it stands in the name of a result.

    >>> name_key("Lift-off"), name_key("shock -x"), name_key(fold_key("shock -x")), name_key("+x")
    ('lift_off', 'shock_minus_x', 'shock_minus_x', 'plus_x')
    """
    signed = re.sub(r"(?:^|(?<=[\s_]))[-−_](?=[^\W_])", "minus ", name).replace("+", " plus ")
    return "_".join(filter(None, map(simplify, re.split(r"[\s_.-]", signed))))


def case_key(name: str) -> str:
    """The same for all spellings of a case's name."""
    return simplify(name_key(name))


def case_and_result(name: str, cases: Iterable[str]) -> tuple[str | None, str]:
    """What a name such as "cases.launch.margin" or "launch.margin" stands for. The case is None if it names none."""
    path, _, result = name.rpartition(".")
    paths = path.removeprefix("cases."), re.sub(r"^cases\.|\.results$", "", path)
    return next((case for each in paths for case in cases if case_key(case) == case_key(each)), None), result


def choice(what: str, *names: str) -> BeforeValidator:
    """Marks a field as one of `names`, in any spelling."""
    return BeforeValidator(lambda value: pick(what, value, {name: name for name in names}))


def to_way(value: object) -> str:
    """A direction along an axis, such as "-y"."""
    text = str(value).replace(" ", "").replace("−", "-").lower()
    if (way := f"+{text}"[-2:] if len(text) < 3 else text) not in _WAYS:
        raise unknown("direction", value, _WAYS)
    return way


def pick(what: str, name: object, table: Mapping[str, Any]) -> Any:
    """The entry of `table` that `name` spells."""
    for key, entry in table.items():
        if isinstance(name, str) and simplify(key) == simplify(name):
            return entry
    raise unknown(what, name, table)


@lru_cache(maxsize=1024)
def fold_key(key: str) -> str:
    """In plain lower case, with underscores."""
    return re.sub(r"[- ]", "_", unicodedata.normalize("NFKC", key).strip().lower())


def fold_keys(table: Mapping[Any, Any]) -> dict[str, Any]:
    folded: dict[str, Any] = {}
    for key, value in table.items():
        plain = fold_key(str(key))
        if plain in folded:
            raise InputError(f"the key {quote(plain)} is given twice; keep one")
        folded[plain] = value
    return folded


class ByName(Mapping[str, Entry]):
    """A table that can't change, and so can be hashed, as a parameter object's fields must."""

    def __init__(self, entries: Mapping[str, Entry]) -> None:
        self._entries = dict(entries)

    def __getitem__(self, name: str) -> Entry:
        return self._entries[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)

    def __hash__(self) -> int:
        return hash(frozenset(self._entries.items()))

    def __repr__(self) -> str:
        return repr(self._entries)


class Presets(Mapping[str, Entry]):
    """Presets by any spelling of their names or aliases. Each is made when it is asked for."""

    def __init__(self, names: Iterable[str], make: Callable[[str], Entry], aliases: Mapping[str, list[str]]) -> None:
        self._names, self._make = list(names), make
        self._spellings = {simplify(alias): name for name in self._names for alias in [name, *aliases.get(name, [])]}

    def spelt(self, name: object) -> str | None:
        return self._spellings.get(simplify(str(name)))

    def __getitem__(self, name: str) -> Entry:
        if not (listed := self.spelt(name)):
            raise KeyError(name)
        return self._make(listed)

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __repr__(self) -> str:
        return f"<{', '.join(self)}>"
