"""Replaces an export whole or not at all, and leaves alone what flexcad did not write."""

import json
import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..errors import InputError, quote

_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def check_name(name: str) -> None:
    """A name becomes a folder inside the output folder."""
    unfit = re.search(r"[/\\\x00-\x1f]|^[A-Za-z]:", name) or (
        os.name == "nt" and (re.search(r'[<>:"|?*]', name) or _RESERVED.fullmatch(name))
    )
    if unfit or not name.strip(". ") or len(os.fsencode(name)) > 200:
        raise InputError(f"the name {quote(name)} can't be a folder's; use a short one, without slashes")


@contextmanager
def replacing(folder: Path) -> Iterator[Path]:
    """Gives a folder to write into. Its files move to `folder` only if the block finishes."""
    created = [path for path in (folder, *folder.parents) if not path.exists()]
    staging = None
    try:
        folder.mkdir(parents=True, exist_ok=True)
        staging = Path(tempfile.mkdtemp(prefix=".flexcad-", dir=folder))
        yield staging
        _swap(staging, folder)
    except OSError as error:
        raise InputError(f"can't write to {folder}: {error.strerror or error}; choose another folder") from error
    finally:
        if staging:
            shutil.rmtree(staging, ignore_errors=True)
        for path in created:
            with suppress(OSError):
                path.rmdir()  # only if it is still empty


def _listed(folder: Path) -> set[str]:
    """The files that the earlier datasheet says were built with it."""
    try:
        listed = set(json.loads((folder / f"{folder.name}.json").read_text(encoding="utf-8"))["files"])
    except (OSError, ValueError, KeyError, TypeError):
        return set()
    pattern = re.escape(folder.name) + r"(_shop)?(\.[xy](-plus|-minus)?)?\.(step|stl|dxf|gds|json|pdf)"
    return {name for name in listed if re.fullmatch(pattern, str(name))}


def _signed(path: Path) -> bool:
    """Every file that flexcad writes has its name in it."""
    return path.is_file() and b"flexcad" in path.read_bytes().lower()


def _swap(staging: Path, folder: Path) -> None:
    new, listed = sorted(path.name for path in staging.iterdir()), _listed(folder)
    for name in new:
        target = folder / name
        if target.is_dir() or (os.path.lexists(target) and name not in listed and not _signed(target)):
            raise InputError(f"{target} is in the way, and flexcad did not write it; move it, or choose another folder")
    # A cut file left over from another design would be the most dangerous file in the folder.
    stale = [name for name in sorted(listed) if name not in new and _signed(folder / name)]
    earlier = Path(tempfile.mkdtemp(prefix=".flexcad-earlier-", dir=folder))
    try:
        for name in [*stale, *new]:
            if os.path.lexists(folder / name):
                os.replace(folder / name, earlier / name)
            if name in new:
                os.replace(staging / name, folder / name)
    except BaseException:
        for name in new:
            if not (staging / name).exists():
                (folder / name).unlink()
        for path in earlier.iterdir():
            shutil.move(path, folder / path.name)
        earlier.rmdir()
        raise
    shutil.rmtree(earlier)
