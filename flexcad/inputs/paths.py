"""Files that a spec names are relative to that spec."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

_FOLDER: ContextVar[Path] = ContextVar("folder")
_NAMED: ContextVar[set[Path]] = ContextVar("named")


@contextmanager
def beside(spec: Path) -> Iterator[None]:
    token = _FOLDER.set(spec.parent)
    try:
        yield
    finally:
        _FOLDER.reset(token)


@contextmanager
def noting_files() -> Iterator[set[Path]]:
    """Gathers those that are named meanwhile, whether or not they exist."""
    token = _NAMED.set(named := set[Path]())
    try:
        yield named
    finally:
        _NAMED.reset(token)


def named_file(name: str | os.PathLike[str]) -> Path:
    """Absolute. Outside a spec, a name is relative to the working folder."""
    path = Path(os.path.abspath(os.path.realpath(_FOLDER.get(Path())) / Path(name)))
    _NAMED.get(set()).add(path)
    return path
