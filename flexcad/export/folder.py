"""Replaces an export whole or not at all, one build at a time, and leaves alone what flexcad did not write.

New files are written into a folder beside the old ones. Then all the old ones move aside, and only after that do the
new ones move in, so the two never mix. While that goes on, a journal lists the new ones. Whoever holds the lock and
finds a journal undoes the swap, whether it is the build that failed or the next one.
"""

import json
import os
import re
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..inputs.errors import InputError, quote

_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)
_LOCK, _NEW, _EARLIER, _JOURNAL = (f".flexcad-{what}" for what in ("lock", "new", "earlier", "journal"))


def check_name(name: str) -> None:
    """A name becomes a folder inside the output folder."""
    unfit = re.search(r"[/\\\x00-\x1f]|^[A-Za-z]:", name) or (
        os.name == "nt" and (re.search(r'[<>:"|?*]', name) or _RESERVED.fullmatch(name))
    )
    if unfit or not name.strip(". ") or len(os.fsencode(name)) > 200:
        raise InputError(f"the name {quote(name)} can't be a folder's; use a short one, without slashes")


@contextmanager
def replacing(
    folder: Path, is_ours: Callable[[Path], bool] | None = None, progress: Callable[[str], None] = lambda step: None
) -> Iterator[Path]:
    """Gives a folder to write into. Its files move to `folder` only if the block finishes.

    `is_ours` says which files may be written over. Without it, they are an export's, and its stale files go too.
    """
    created = [path for path in (folder, *folder.parents) if not os.path.exists(path)]
    try:
        with _locked(folder, progress):
            _restore(folder)
            try:
                (folder / _NEW).mkdir()  # not mkdtemp, whose files only their owner can read on Windows
                yield folder / _NEW
                _swap(folder, is_ours)
            finally:
                _restore(folder)
    except OSError as error:
        if isinstance(error.filename, str) and not _on_the_way(Path(error.filename), folder):
            raise InputError(f"can't use {error.filename}: {error.strerror}") from error
        raise InputError(f"can't write to {folder}: {error.strerror or error}; choose another folder") from error
    finally:
        for path in created:
            with suppress(OSError):
                path.rmdir()  # only if it is still empty


def _on_the_way(path: Path, folder: Path) -> bool:
    return path.absolute().is_relative_to(folder.absolute()) or folder.absolute().is_relative_to(path.absolute())


@contextmanager
def _locked(folder: Path, progress: Callable[[str], None]) -> Iterator[None]:
    """The system frees the lock if its holder is killed."""
    from filelock import FileLock, Timeout

    lock = FileLock(folder / _LOCK)
    while not lock.is_locked:
        folder.mkdir(parents=True, exist_ok=True)  # again, since a build that failed removes the folder that it made
        try:
            lock.acquire(timeout=1)
        except Timeout:
            progress(f"waiting for another build into {folder}")
        except FileNotFoundError:
            if folder.is_dir():
                raise
    try:
        yield
    finally:
        with suppress(OSError):  # while it is held, so that whoever waits for it takes a new one
            (folder / _LOCK).unlink()
        lock.release()


def _listed(folder: Path) -> set[str]:
    """The files that the earlier datasheet says were built with it."""
    try:
        listed = set(json.loads((folder / f"{folder.name}.json").read_text(encoding="utf-8"))["files"])
    except (OSError, ValueError, KeyError, TypeError):
        return set()
    return {name for name in listed if _is_exported(str(name), folder)}


def _is_exported(name: str, folder: Path) -> bool:
    """Whether an export into the folder may write or remove a file of this name."""
    pattern = re.escape(folder.name) + r"(_shop)?(\.[xy](-plus|-minus)?)?\.(step|stl|dxf|gds|json|pdf)"
    return bool(re.fullmatch(pattern, name))


def check_source(source: Path, folder: Path) -> None:
    """In any case of letters, which some disks do not tell apart."""
    for path in (source, source.resolve()):
        within = os.path.isdir(folder) and os.path.isdir(path.parent) and path.parent.samefile(folder)
        if within and _is_exported(path.name.casefold(), Path(folder.name.casefold())):
            raise InputError(f"the build would write over its own source, {source}; choose another folder or name")


def path_from(folder: Path, file: Path) -> str:
    """Relative, so that it holds when a project is moved; but for a file on another drive."""
    try:
        return Path(os.path.relpath(file.resolve(), folder.resolve())).as_posix()
    except ValueError:
        return file.as_posix()


def _signed(path: Path) -> bool:
    """Every file of an export has flexcad's name in it."""
    return path.is_file() and b"flexcad" in path.read_bytes().lower()


def _swap(folder: Path, is_ours: Callable[[Path], bool] | None) -> None:
    # The datasheet comes in last and goes out first, so that it stands only beside a whole export.
    new = sorted(os.listdir(folder / _NEW), key=lambda name: (name.endswith(".json"), name))
    listed = set() if is_ours else _listed(folder)
    old = [name for name in reversed(new) if os.path.lexists(folder / name)]
    for name in old:
        if (folder / name).is_dir() or not (name in listed or (is_ours or _signed)(folder / name)):
            raise in_the_way(folder / name)
    # A cut file left over from another design would be the most dangerous file in the folder.
    old += [name for name in sorted(listed) if name not in new and _signed(folder / name)]
    (folder / _EARLIER).mkdir()
    (folder / _NEW / _JOURNAL).write_text(json.dumps(new), encoding="ascii")
    (folder / _NEW / _JOURNAL).rename(folder / _JOURNAL)
    for name in old:
        os.replace(folder / name, folder / _EARLIER / name)
    for name in new:
        os.replace(folder / _NEW / name, folder / name)
    (folder / _JOURNAL).unlink()


def in_the_way(path: Path) -> InputError:
    return InputError(f"{path} is in the way, and flexcad did not write it; move it, or choose another folder")


def _restore(folder: Path) -> None:
    """Undoes a swap that did not finish, and clears up. It can be interrupted and run again itself."""
    if (folder / _JOURNAL).exists():
        for part in (_NEW, _EARLIER):
            (folder / part).mkdir(exist_ok=True)
        for name in (Path(name).name for name in json.loads((folder / _JOURNAL).read_text(encoding="ascii"))):
            if not (folder / _NEW / name).exists() and (folder / name).is_file():
                os.replace(folder / name, folder / _NEW / name)
        for name in os.listdir(folder / _EARLIER):
            if os.path.lexists(folder / name):
                raise in_the_way(folder / name)
            os.replace(folder / _EARLIER / name, folder / name)
        (folder / _JOURNAL).unlink()
    for part in (_NEW, _EARLIER):
        shutil.rmtree(folder / part, ignore_errors=True)
