"""Writes a sized design as a spec."""

from pathlib import Path

from ..errors import InputError
from ..spec import to_toml
from .sizing import Sizing

_MARK = "# Sized by flexcad."


def check_target(path: Path) -> None:
    """Only an earlier sized spec is written over, since any other has comments and choices that would be lost."""
    if path.exists() and (not path.is_file() or not path.read_bytes().startswith(_MARK.encode())):
        raise InputError(f"{path} exists, and flexcad did not write it; name another file with --out")


def write_sized(sizing: Sizing, path: Path) -> None:
    comments = "".join(f"# {line}\n" for line in sizing.summary.splitlines())
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f"{_MARK}\n{comments}\n{to_toml(sizing.part)}", encoding="utf-8")
    except OSError as error:
        raise InputError(f"can't write {path}: {error.strerror}; name another file with --out") from None
