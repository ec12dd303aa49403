"""Finds the fonts that a user's text needs, so that no letter prints as a box."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

from ..inputs.findings import Finding

FAMILY = "DejaVu Sans"  # Matplotlib ships it, so the page is the same on every machine


class Fonts(NamedTuple):
    files: list[Path]  # of the system, for the letters that FAMILY lacks
    missing: list[str]  # the letters that no font has

    def legible(self, text: str) -> str:
        """With each missing letter as its number in Unicode."""
        return text.translate({ord(letter): f"[U+{ord(letter):04X}]" for letter in self.missing})

    def findings(self) -> list[Finding]:
        if not self.missing:
            return []
        message = (
            f"No font on this machine has {len(self.missing)} of the letters in the names, so the PDF gives each as "
            f"its number, such as {self.legible(self.missing[0])}. Install a font for that script, such as Noto."
        )
        return [Finding("warning", "missing-font", message)]


def own_files() -> list[Path]:
    import matplotlib

    return [Path(matplotlib.get_data_path(), "fonts", "ttf", f"DejaVuSans{face}.ttf") for face in ("", "-Bold")]


def fonts_for(text: str) -> Fonts:
    letters = {ord(letter) for letter in text if not letter.isascii() and letter.isprintable()}
    regular, bold = map(_letters_of, own_files()) if letters else (letters, letters)
    files, missing = [], letters - (regular & bold)
    for path in _system_files() if missing else ():
        if missing & _letters_of(path):
            files.append(path)
            missing -= _letters_of(path)
        if not missing:
            break
    return Fonts(files, [chr(letter) for letter in sorted(missing - regular)])


def _system_files() -> list[Path]:
    """Upright sans-serif faces first. A last-resort font has a box for every letter."""
    from matplotlib.font_manager import findSystemFonts

    paths = [Path(path) for path in findSystemFonts() if "lastresort" not in path.lower()]
    return sorted(paths, key=lambda path: ("Sans" not in path.name, "Regular" not in path.name, len(path.name), path))


@cache
def _letters_of(path: Path) -> frozenset[int]:
    from matplotlib.ft2font import FT2Font

    try:
        return frozenset(FT2Font(str(path)).get_charmap())
    except (OSError, RuntimeError):  # a broken file, or a bitmap font
        return frozenset()
