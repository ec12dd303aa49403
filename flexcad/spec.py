"""Specs: TOML, or a JSON datasheet, to a part and back."""

import json
import os
import re
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from .inputs.errors import InputError, quote
from .inputs.keypaths import as_table, derived_paths, lookup
from .inputs.names import fold_keys
from .inputs.parameters import NONE, to_plain
from .inputs.paths import beside
from .inputs.textfile import read_text
from .parts.base.catalogue import PARTS, part_class
from .parts.base.part import Part
from .parts.base.traits import Sourced, Unported

FORMAT = 1
DEEPEST = 12  # levels of nesting
# Strings and comments. An escape outside them is skipped too, or each \" of an open string would start another scan.
_TEXT = re.compile(r'"""[\s\S]*?"""|\'\'\'[\s\S]*?\'\'\'|"(?:[^"\\\n]|\\.)*+"|\'[^\'\n]*\'|#.*|\\.')
_TOO_DEEP = f"nests more than {DEEPEST} levels deep, the limit for a spec"


def load(source: str | os.PathLike[str] | Mapping[str, Any]) -> Part:
    """The part that a TOML spec, a JSON datasheet or a dictionary describes."""
    if isinstance(source, Mapping):
        return _part(source)
    path = Path(source)
    try:
        return load_text(read_text(path), path)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def load_text(text: str, path: Path) -> Part:
    """The part that `load` would give, if this were the file's text."""
    with beside(path):
        return _part(parse(text)).named(path.stem)


def load_unported(text: str, path: Path) -> Unported | None:
    """For choosing the ports of a part that is read from a file. None for any other."""
    table = fold_keys(parse(text))
    with beside(path):
        return kind.unported(table) if issubclass(kind := part_class(table.get("part")), Sourced) else None


def parse(text: str) -> dict[str, Any]:
    text = _unfenced(text)
    code, depth = _TEXT.sub("s", text), 0
    for bracket in re.findall(r"[\[\]{}]", code):
        depth += 1 if bracket in "[{" else -1
        if depth > DEEPEST:
            raise InputError(_TOO_DEEP)
    if re.search(rf"(?:\.[\w\t -]*+){{{DEEPEST}}}", code):
        raise InputError(_TOO_DEEP)
    try:
        table: dict[str, Any] = json.loads(text) if is_json(text) else tomllib.loads(_straighten(text))
    except ValueError as error:
        raise InputError(_syntax_fault(error, text)) from None
    return table


def is_json(text: str) -> bool:
    return _unfenced(text).lstrip().startswith("{")


def as_toml(text: str) -> str:
    """What `parse` reads as TOML, so that any reader of that can."""
    return _straighten(_unfenced(text))


def comments(text: str) -> list[str]:
    return [found for found in _TEXT.findall(text) if found.startswith("#")]


def _unfenced(text: str) -> str:
    """Pasted from a web page. The fence's lines stay, so that a fault's line number is right."""
    return re.sub(r"\A(\s*)```\w*(\n.*\n)```\s*\Z", r"\1\2", text, flags=re.DOTALL)


def _straighten(text: str) -> str:
    """Undoes what a word processor or an input method does to the marks outside strings and comments."""
    marks = str.maketrans(
        {"“": '"', "”": '"', "‘": "'", "’": "'", "\xa0": " ", "\u3000": " ", "−": "-", "＝": "=", "，": ","}
    )
    return re.sub(f"({_TEXT.pattern})|[^\\x00-\\x7f]", lambda match: match[1] or match[0].translate(marks), text)


def _syntax_fault(error: ValueError, text: str) -> str:
    where = re.search(r"line (\d+)", str(error))
    line = text.split("\n")[int(where[1]) - 1 if where else -1].strip()
    code, cure = line[:1000].partition("#")[0], ""
    if re.search(r"=\s*[-+]?\d+,\d", code):
        cure = "; a comma in a number is ambiguous, so write a decimal point and no separators"
    elif re.search(r"=\s*[-+]?(\.\d|\d+\.(?!\d))", code):
        cure = "; write a digit on each side of the decimal point, as in 0.5"
    elif re.search(r"=\s*([-+\d.]+\s*)?[^\W\d]|°", code):
        cure = '; put text, and a number with a unit, in quotes, as in "0.3 mm"'
    return f"{error}: {quote(line)}{cure}"


def _part(source: Mapping[str, Any]) -> Part:
    table = fold_keys(source)
    version = table.pop("format", FORMAT)
    if str(version) != str(FORMAT):
        raise InputError(f"format: this release reads format {FORMAT}, not {quote(version)}; upgrade flexcad")
    if "part" not in table and isinstance(table.get("spec"), Mapping):
        if "expressions" in table and "part" in fold_keys(table["spec"]):
            return _parametric(_part(table["spec"]), table)
        table = fold_keys(table["spec"])
    if "part" not in table:
        raise InputError(
            f'part: is missing; add a line such as part = "circular_hinge". The parts are: {", ".join(PARTS)}'
        )
    kind = part_class(table["part"])
    # In TOML, a key of the part that stands below [parameters] is in that table.
    shared = table.get("parameters")
    below = {str(name).lower(): name for name in shared} if isinstance(shared, Mapping) else {}
    below = {key: name for key, name in below.items() if key in kind.model_fields and key not in table}
    try:
        part = kind(**table)
    except InputError as error:
        for key, name in below.items():
            if str(error).startswith((f"{key}: is missing", f"parameters.{name}: ")):
                raise _misplaced(key, "parameters") from None
        stray = re.match(
            r"(material|process|load|size|actuators?|payload|cases|mounting|drawing)(?:\[\d+\])?: unknown key '(\w+)'",
            str(error),
        )
        if not stray or stray[2] not in kind.model_fields:
            raise
        raise _misplaced(stray[2], stray[1]) from None
    for key in (key for key, name in below.items() if name in part.unused_parameters()):
        raise _misplaced(key, "parameters")
    return part


def _misplaced(key: str, table: str) -> InputError:
    return InputError(f"{key}: belongs to the part, not to [{table}]; move it above the first table")


def parametric_record(part: Part) -> dict[str, Any]:
    """What a JSON datasheet needs beside its `spec`, which has plain numbers, to give a parametric part again."""
    scope = part.parameters
    if not (scope or scope.expressions):
        return {}
    return {
        "parameters": {
            name: {"value": scope[name], "unit": scope.unit(name), "written": scope.written[name]} for name in scope
        },
        "expressions": dict(scope.expressions),
        "derived": list(derived_paths(part)),
    }


def _parametric(plain: Part, datasheet: Mapping[str, Any]) -> Part:
    """The `spec` is the record of what was built, so nothing else in the datasheet may change the part."""
    cure = 'change the TOML spec instead, or remove the key "expressions"'
    try:
        written = {name: entry["written"] for name, entry in datasheet["parameters"].items()}
        expressions, derived = dict(datasheet["expressions"]), dict.fromkeys(datasheet["derived"])
        for path in (*expressions, *derived):
            lookup(plain, path)
    except (AttributeError, KeyError, TypeError, ValueError):
        raise InputError(f"expressions: are not as flexcad wrote them for this spec; {cure}") from None

    def rebuilt(changes: Mapping[str, Any]) -> Part:
        return type(plain)(**as_table(plain, {**changes, "parameters": written}))

    with suppress(InputError):  # unless one was edited, or a later release derives it otherwise
        if (part := rebuilt(derived | expressions)) == plain:
            return part
    if (part := rebuilt(expressions)) != plain:
        path = next((path for path in expressions if lookup(part, path) != lookup(plain, path)), "")
        raise InputError(f"spec.{path}: is not what its expression gives; {cure}")
    return part


def to_toml(part: Part) -> str:
    """The keys that were set, as a spec that builds the same part. Its parameters and expressions are kept."""
    import tomli_w

    table, written = {key: value for key, value in part.to_spec().items() if key in part.given()}, part.written()
    keys = {"parameters", *(path.partition(".")[0] for path in part.parameters.expressions)}
    table |= {key: _without_nulls(to_plain(value)) for key, value in written.items() if key in keys}
    return tomli_w.dumps({key: table.pop(key) for key in ("part", "parameters") if key in table} | table)


def _without_nulls(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_nulls(item) for key, item in value.items()}
    return [*map(_without_nulls, value)] if isinstance(value, list) else NONE if value is None else value


def templates() -> dict[str, Path]:
    """The commented specs that ship with flexcad, by name."""
    package = Path(__file__).parent
    folder = package / "templates" if (package / "templates").is_dir() else package.parent / "templates"
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}


def summary(template: Path) -> str:
    """The first sentence of its first comment."""
    return template.read_text(encoding="utf-8").splitlines()[0].lstrip("# ").split(". ")[0].rstrip(".")
