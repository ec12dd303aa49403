"""Files that a spec names are relative to that spec."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

_FOLDER: ContextVar[Path] = ContextVar("folder")


@contextmanager
def beside(spec: Path) -> Iterator[None]:
    token = _FOLDER.set(spec.parent)
    try:
        yield
    finally:
        _FOLDER.reset(token)


def named_file(name: str | os.PathLike[str]) -> Path:
    """Absolute. Outside a spec, a name is relative to the working folder."""
    return Path(os.path.abspath(os.path.realpath(_FOLDER.get(Path())) / Path(name)))
