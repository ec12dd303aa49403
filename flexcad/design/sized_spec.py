"""Writes a sized design as a spec."""

import os
import zlib
from contextlib import suppress
from pathlib import Path

from ..inputs.errors import InputError
from ..spec import to_toml
from .sizing import Sizing

_MARK = "# Sized by flexcad"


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


def write_sized(sizing: Sizing, path: Path) -> None:
    body = "".join(f"# {line}\n" for line in sizing.summary.splitlines()) + f"\n{to_toml(sizing.part)}"
    draft = path.with_name(f".{path.name}.{os.getpid()}")  # so that a full disk does not cost the earlier spec
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_text(f"{_heading(body)}\n{body}", encoding="utf-8")
        draft.replace(path.resolve())
    except OSError as error:
        with suppress(OSError):
            draft.unlink()
        raise InputError(f"can't write {path}: {error.strerror}; name another file with --out") from None
