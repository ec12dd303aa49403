"""The spec that is open: its text on disk, and the changes that are not saved yet."""

import os
import shutil
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from itertools import chain, count
from pathlib import Path
from typing import NamedTuple

from ..design.editing import Edits, Keys, check_syntax, edited, entry_of, in_words, merged
from ..inputs.errors import InputError
from ..inputs.textfile import as_text, read_bytes
from ..spec import is_json, load, to_toml


class Draft(NamedTuple):
    """What a worker is given. It reads the very text that would be saved, so what is seen is what is saved."""

    text: str
    path: Path


class Document:
    def __init__(self, path: Path, text: str, on_disk: bytes | None) -> None:
        self.path, self.text = path, text
        self.edits: Edits = {}
        self._set_aside: Edits = {}  # when the file changed under them
        self._entries: dict[Keys, object] = {}  # that each of those was made in
        self._base, self._on_disk, self._glimpsed = text, on_disk, on_disk
        self._stamps: dict[Path, tuple[int, int] | None] = {}

    @classmethod
    def open(cls, path: Path) -> "Document":
        """A datasheet is the record of a build, so it opens as a new spec."""
        try:
            text = as_text(data := read_bytes(path))
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        return cls.new(path.stem, to_toml(load(path))) if is_json(text) else cls(path, text, data)

    @classmethod
    def new(cls, name: str, text: str) -> "Document":
        """In the working folder, under a name that is free. Nothing is written until it is saved."""
        paths = (Path(f"{name}{suffix}.toml") for suffix in chain([""], (f"-{number}" for number in count(2))))
        return cls(next(path for path in paths if not os.path.lexists(path)), text, None)

    @property
    def draft(self) -> Draft:
        return Draft(self.text, self.path)

    @property
    def is_changed(self) -> bool:
        return self.text != self._base

    @property
    def is_saved(self) -> bool:
        return self._on_disk is not None and not self.is_changed

    def edit(self, edits: Edits) -> None:
        self.keep_only(merged(self.edits, edits))

    def keep_only(self, edits: Edits) -> None:
        self.text, self.edits = edited(self._base, edits), edits

    @property
    def set_aside(self) -> str:
        return in_words(self._set_aside)

    def apply_set_aside(self) -> str:
        """Those that still mean what they did. Gives the others, in words."""
        check_syntax(self._base)
        edits = self._set_aside
        moved = {keys: value for keys, value in edits.items() if entry_of(self._base, keys) != self._entries[keys]}
        self.edit({keys: value for keys, value in edits.items() if keys not in moved})
        self.drop_set_aside()
        return in_words(moved)

    def drop_set_aside(self) -> None:
        self._set_aside = {}

    def watch(self, files: Iterable[Path]) -> None:
        """Those that the spec names."""
        self._stamps = {path: self._stamps[path] if path in self._stamps else _stamp(path) for path in files}

    def follow_files(self) -> bool:
        """Whether any that it names has changed since this was last asked."""
        earlier, self._stamps = self._stamps, {path: _stamp(path) for path in self._stamps}
        return earlier != self._stamps

    def follow_disk(self) -> bool:
        """Takes up the file's new text, if it has any. That must be seen twice, as an editor saves in several steps."""
        earlier, self._glimpsed = self._glimpsed, self._read()
        if self._glimpsed != earlier or self._glimpsed == self._on_disk:
            return False
        if self._glimpsed is None:
            self._on_disk = None
            return True
        if self.is_changed:
            self._set_aside = merged(self._set_aside, self.edits)
            self._entries |= {keys: entry_of(self._base, keys) for keys in self.edits}
        self._base = self.text = as_text(self._glimpsed)
        self._on_disk, self.edits = self._glimpsed, {}
        return True

    def save(self) -> None:
        if self.is_saved:
            return
        data = self.text.replace("\n", "\r\n" if b"\r" in (self._on_disk or b"") else "\n").encode()
        try:
            self._create(data) if self._on_disk is None else self._replace(data)
        except FileExistsError:
            raise InputError(f"{self.path} has changed on disk, so it was not written over") from None
        except OSError as error:
            raise InputError(f"can't write {self.path}: {error.strerror}") from None
        self._on_disk, self._glimpsed, self._base, self.edits = data, data, self.text, {}

    def _read(self) -> bytes | None:
        """None if there is no text to be had."""
        with suppress(InputError):
            as_text(data := read_bytes(self.path))
            return data
        return None

    def _create(self, data: bytes) -> None:
        file = self.path.open("xb")
        try:
            with file:
                file.write(data)
        except OSError:
            self.path.unlink()  # the half that a full disk had room for
            raise

    def _replace(self, data: bytes) -> None:
        """Whole or not at all, and through a link."""
        target = self.path.resolve()
        target.open("r+b").close()  # which refuses a file that is read-only
        with tempfile.TemporaryDirectory(prefix=".flexcad-", dir=target.parent) as folder:
            (new := Path(folder) / target.name).write_bytes(data)
            shutil.copymode(target, new)
            if self._read() != self._on_disk:
                raise FileExistsError
            new.replace(target)


def _stamp(path: Path) -> tuple[int, int] | None:
    with suppress(OSError, ValueError):
        return (status := path.stat()).st_mtime_ns, status.st_size
    return None
