"""Writes a sized design as a spec."""

import os
import re
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..inputs.errors import InputError
from ..inputs.keypaths import full_path, lookup
from ..inputs.parameters import to_plain
from ..inputs.textfile import read_text
from ..inputs.units import is_expression, number_and_unit, to_number
from ..parts.base.part import Part
from ..spec import load_text, parse, to_toml
from .editing import Keys, edited
from .sizing import Sizing

_MARK = "# Sized by flexcad"
_SUMMARY = re.compile(rf"\A{_MARK}.*\n(?:#.*\n)*\n?")  # of an earlier sizing


def _heading(body: str) -> str:
    return f"{_MARK}, checksum {zlib.crc32(body.encode()):08x}."


def check_target(path: Path, source: Path) -> None:
    """Only an earlier sized spec is written over, and an edited one only if it is the `source` of this sizing."""
    if not path.exists():
        return
    heading, _, body = (path.read_text("utf-8", "replace") if path.is_file() else "").partition("\n")
    if not heading.startswith(_MARK):
        raise InputError(f"{path} exists, and flexcad did not write it; name another file with --out")
    if heading != _heading(body) and not path.samefile(source):
        raise InputError(f"{path} has been edited since flexcad wrote it; remove it, or name another file with --out")


def _as_its_author_wrote_it(sizing: Sizing, source: Path, path: Path) -> str | None:
    """The source's text with the new values. None unless that gives the very part, as where a default was varied."""
    with suppress(InputError, LookupError, ValueError):
        text = _SUMMARY.sub("", read_text(source))
        table, paths = parse(text), (full_path(sizing.part, name) for name in sizing.parameters)
        changed = edited(text, dict(_edit(table, sizing.part, each) for each in paths))
        return changed if load_text(changed, path) == sizing.part else None
    return None


def _edit(written: Any, part: Part, path: str) -> tuple[Keys, Any]:
    """In the unit that the spec has there."""
    keys: list[str | int] = []
    for step in path.split("."):
        keys.append(int(step) if isinstance(written, list) else step)
        written = written[int(step)] if isinstance(written, list) else written.get(step, {})
    value, quantity = lookup(part, path)
    if quantity and isinstance(written, str) and not is_expression(written):
        unit = number_and_unit(written, "a number")[1]
        value = f"{value / to_number(f'1 {unit}', quantity.unit):.10g} {unit}".strip()
    return tuple(keys), to_plain(value)


def write_sized(sizing: Sizing, path: Path, source: Path | None = None) -> None:
    spec = (source and _as_its_author_wrote_it(sizing, source, path)) or to_toml(sizing.part)
    body = "".join(f"# {line}\n" for line in sizing.summary.splitlines()) + f"\n{spec}"
    draft = path.with_name(f".{path.name}.{os.getpid()}")  # so that a full disk does not cost the earlier spec
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_text(f"{_heading(body)}\n{body}", encoding="utf-8")
        draft.replace(path.resolve())
    except OSError as error:
        with suppress(OSError):
            draft.unlink()
        raise InputError(f"can't write {path}: {error.strerror}; name another file with --out") from None
