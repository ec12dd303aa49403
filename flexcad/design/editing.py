"""Changes some values in a spec's text, and leaves the rest as its author wrote it."""

from collections import Counter
from collections.abc import Mapping, MutableMapping
from contextlib import suppress
from typing import Any, TypeAlias

import tomlkit
from tomlkit.exceptions import TOMLKitError

from ..inputs.display import printable
from ..inputs.errors import InputError
from ..readers.words import listed
from ..spec import as_toml, comments, parse

Keys: TypeAlias = tuple[str | int, ...]  # the way to a value, spelt as in the spec
Edits: TypeAlias = Mapping[Keys, Any]  # in their order; None takes a key away


def merged(earlier: Edits, later: Edits) -> dict[Keys, Any]:
    """A new value for a table or a list takes the place of the earlier edits inside it."""
    edits = dict(earlier)
    for keys, value in later.items():
        edits = {other: new for other, new in edits.items() if other[: len(keys)] != keys} | {keys: value}
    return edits


def check_syntax(text: str) -> None:
    try:
        parse(text)
    except InputError as error:
        raise InputError(f"mend the spec in an editor first: {error}") from None


def edited(text: str, edits: Edits) -> str:
    if not edits:
        return text
    check_syntax(text)
    try:
        document = tomlkit.parse(as_toml(text).removesuffix("\n") + "\n")
        for keys, value in edits.items():
            _put(document, keys, value)
    except (TOMLKitError, LookupError, TypeError, AttributeError):
        raise InputError("that change no longer fits the spec; make it in an editor") from None
    changed = tomlkit.dumps(document).removesuffix("\n") + "\n"
    lost = Counter(comments(text)) - Counter(comments(changed))  # with a table or a key that has gone
    return changed + "".join(f"{comment}\n" for comment in lost.elements())


def entry_of(text: str, keys: Keys) -> object:
    """The first entry of a list on the way to a value. Only that tells whether its index still means the same."""
    with suppress(InputError, LookupError, TypeError):
        value: Any = parse(text)
        for key in keys:
            value = value[key]
            if isinstance(key, int):
                return value
    return None


def in_words(edits: Edits) -> str:
    """Entries of a list are counted from one, as in the form."""
    names = (" ".join(str(key + 1) if isinstance(key, int) else key for key in keys) for keys in edits)
    values = ("nothing" if value is None else _on_one_line(value).as_string() for value in edits.values())
    return printable(listed(f"{name} = {value}" for name, value in zip(names, values)))


def _put(table: Any, keys: Keys, value: Any) -> None:
    *steps, key = keys
    for step in steps:
        table = table[step]
    if isinstance(table, MutableMapping) and (value is None or _has_a_header(table.get(key))):
        table.pop(key, None)
    if value is not None:
        table[key] = _as_section(value) if _is_a_section(keys, value) else _on_one_line(value)


def _is_a_section(keys: Keys, value: Any) -> bool:
    """A table of tables, as of the ports, reads best with a line for each."""
    return len(keys) == 1 and isinstance(value, Mapping) and all(isinstance(each, Mapping) for each in value.values())


def _as_section(tables: Mapping[str, Any]) -> Any:
    section = tomlkit.table()
    section.update({key: _on_one_line(table) for key, table in tables.items()})
    return section


def _has_a_header(item: object) -> bool:
    """A plain value can't stand where such a table does, as it would belong to the table above."""
    return isinstance(item, Mapping | tomlkit.items.AoT) and not isinstance(item, tomlkit.items.InlineTable)


def _on_one_line(value: Any) -> Any:
    if isinstance(value, Mapping):
        pairs = ", ".join(f"{tomlkit.key(key).as_string()} = {_on_one_line(value[key]).as_string()}" for key in value)
        return tomlkit.value(f"{{ {pairs} }}" if pairs else "{}")
    if isinstance(value, list):
        return tomlkit.value(f"[{', '.join(_on_one_line(item).as_string() for item in value)}]")
    return tomlkit.item(value)
