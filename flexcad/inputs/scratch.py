"""A temporary file, for a library that takes only a path."""

import tempfile
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from pathlib import Path

from .errors import FlexcadError, temporary_fault


@contextmanager
def scratch_file(name: str) -> Iterator[Path]:
    """A path in ASCII, since gdstk opens no other on Windows."""
    try:
        with tempfile.TemporaryDirectory(prefix="flexcad-") as folder:
            if folder.isascii():
                yield Path(folder, name)
            else:
                with chdir(folder):  # the last resort, as it moves every thread
                    yield Path(name)
    except OSError as error:
        raise FlexcadError(temporary_fault(error)) from None
