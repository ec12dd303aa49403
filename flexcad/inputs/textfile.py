"""Reads text as editors really save it."""

import codecs
import itertools
from pathlib import Path

from .errors import InputError

LARGEST = 2_000_000  # bytes
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: Path) -> str:
    return as_text(read_bytes(path))


def read_bytes(path: Path) -> bytes:
    try:
        if path.exists() and not path.is_file():
            raise InputError("is not a file; name a spec, such as hinge.toml")
        data = read_within(path, LARGEST)
    except OSError as error:
        raise InputError(f"can't be read: {error.strerror}") from None
    if data is None:
        raise InputError(f"is larger than {LARGEST // 1_000_000} MB, the limit for a spec")
    return data


def read_within(path: Path, largest: int) -> bytes | None:
    """None for a file of more bytes than that, which is not read to its end."""
    with path.open("rb") as file:
        data = file.read(largest + 1)
    return data if len(data) <= largest else None


def as_text(data: bytes) -> str:
    """With any byte-order mark and any line ends, in Unicode, Windows-1252 or GBK."""
    return _decode(data).replace("\r\n", "\n").replace("\r", "\n").strip("\ufeff\x1a\0")


def _decode(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        if not encoding.startswith("utf-8"):
            raise InputError(f"is not valid {encoding.upper()} text; save it as UTF-8") from None
    return "\n".join(map(_decode_line, data.removeprefix(codecs.BOM_UTF8).splitlines()))


def _decode_line(line: bytes) -> str:
    """Chinese text has both bytes of every character above ASCII, which "µm" or "45°" in Windows-1252 never has."""
    for encoding in ("utf-8", "gb2312", "gbk"):
        try:
            text = line.decode(encoding)
        except UnicodeDecodeError:
            continue
        if encoding != "gbk" or any(first > 127 < second for first, second in itertools.pairwise(line)):
            return text
    return line.decode("cp1252", errors="replace")
