"""Sets a shop drawing's tables and its title block as lines of text and rules, since a DXF has no tables."""

import math
import re
import unicodedata
from dataclasses import dataclass, field
from typing import NamedTuple

from ..datasheet.drawing import ShopDrawing
from ..datasheet.sheet import LETTER
from ..datasheet.table import Table
from ..datasheet.title_block import COLUMNS, Cell

_LETTERS = 108  # across the tables
_PITCH = 1.45  # from line to line, in text heights


class TextLine(NamedTuple):
    text: str
    at: complex  # the left end of its baseline
    size: float
    layer: str


@dataclass
class Paper:
    """Written downward from `at`."""

    size: float  # of its text
    at: complex = 0j
    lines: list[TextLine] = field(default_factory=list)
    rules: list[list[complex]] = field(default_factory=list)

    @property
    def letter(self) -> float:
        return LETTER * self.size

    def _write(self, text: str, first: float, room: int, layer: str = "notes") -> float:
        """From a letter's place, in as many lines as it takes. Gives their height."""
        lines = _wrapped(text, room)
        for row, line in enumerate(lines, 1):
            start = self.at + complex(first * self.letter, -row * _PITCH * self.size)
            self.lines.append(TextLine(line, start, self.size, layer))
        return len(lines) * _PITCH * self.size

    def table(self, table: Table) -> None:
        rows = [*([table.head] if table.head else []), *table.rows]
        widths = [max(map(_width, column)) + 2 for column in zip(*rows)]
        widths[-1] = max(_LETTERS - 3 - sum(widths[:-1]), 14)
        self.at -= 1j * (self._write(table.title, 1, _LETTERS - 2) + 0.2 * self.size)
        for row in rows:
            heights = [self._write(cell, 2 + sum(widths[:column]), widths[column]) for column, cell in enumerate(row)]
            self.at -= 1j * max(heights)
        self.at -= 1j * (self._write(table.note, 2, _LETTERS - 3) + self.size)

    def block(self, rows: list[list[Cell]]) -> None:
        step = _LETTERS // COLUMNS
        for row in rows:
            top, firsts = self.at, [step * sum(cell.columns for cell in row[:index]) for index in range(len(row))]
            self.at -= 1j * self.size
            for first, cell in zip(firsts, row):
                self.lines.append(
                    TextLine(cell.label.upper(), self.at + (first + 1) * self.letter, 0.7 * self.size, "title")
                )
            heights = [
                self._write(cell.text, first + 1, step * cell.columns - 3, "title") for first, cell in zip(firsts, row)
            ]
            self.at -= 1j * (max(heights) + 0.7 * self.size)
            self.rules.append([top, top + _LETTERS * self.letter])
            self.rules += [[end + first * self.letter for end in (top, self.at)] for first in firsts[1:]]

    def moved(self, by: complex) -> "Paper":
        lines = [line._replace(at=line.at + by) for line in self.lines]
        return Paper(self.size, self.at + by, lines, [[point + by for point in rule] for rule in self.rules])


def typeset(shop: ShopDrawing) -> Paper:
    """A frame round the drawing, with the tables to its right, and the title block in the corner under them."""
    low, high = shop.sheet.extent()
    tables, block = Paper(0.9 * shop.sheet.text), Paper(0.9 * shop.sheet.text)
    for table in shop.tables:
        tables.table(table)
    block.block(shop.in_model)
    half = max((high - low).imag / 2 + tables.size, -(tables.at + block.at).imag / 2)
    left, middle, right = low.real - tables.size, (low + high).imag / 2, high.real + tables.size
    top, bottom, far = 1j * (middle + half), 1j * (middle - half), right + _LETTERS * tables.letter
    tables, block = tables.moved(right + top), block.moved(right + bottom - block.at)
    frame = [[left + top, far + top, far + bottom, left + bottom, left + top], [right + top, right + bottom]]
    return Paper(tables.size, 0j, tables.lines + block.lines, [*frame, *block.rules])


def _width(text: str) -> int:
    """In mean letters. A Chinese one takes two."""
    widths = (2 if unicodedata.east_asian_width(each) in "WF" else 1.5 if each in "MWmw@%" else 1 for each in text)
    return math.ceil(sum(widths))


def _wrapped(text: str, room: int) -> list[str]:
    """Joined, the lines are the text again. One of letters that need escapes stays within a DXF's string."""
    lines = [""]
    for word in re.findall(r"\S+ *| +", text):
        for piece in [word] if _fits(word, room) else word:
            if not _fits(lines[-1] + piece, room):
                lines.append("")
            lines[-1] += piece
    return lines if text else []


def _fits(text: str, room: int) -> bool:
    escaped = sum(14 if ord(letter) > 0xFFFF else 7 if ord(letter) > 127 or letter in "\\%^" else 1 for letter in text)
    return _width(text.rstrip()) <= room and escaped <= 255
