"""Screw threads of standard sizes, with the holes that they take."""

import re
import unicodedata
from typing import NamedTuple

from .errors import unknown


class Thread(NamedTuple):
    """In mm. Clearance is ISO 273's medium fit or ASME's free one, and the counterbore takes a socket cap screw."""

    name: str
    diameter: float
    pitch: float
    tap_drill: float
    clearance: float
    counterbore: float

    @property
    def metric(self) -> bool:
        return self.name.startswith("M")

    @property
    def head_depth(self) -> float:
        """Of a counterbore that sinks the head, which is as high as the screw is thick."""
        return round(self.diameter + (0.4 if self.diameter < 7 else 0.6), 1)

    @property
    def designation(self) -> str:
        """Of a tapped hole, with its class of fit."""
        if self.metric:
            return f"M{self.diameter:g}×{self.pitch:g}-6H"
        return f"{self.name} {'UNF' if self.name == '#10-32' else 'UNC'}-2B"


THREADS = {
    thread.name: thread
    for thread in (
        Thread("M1.6", 1.6, 0.35, 1.25, 1.8, 3.5),
        Thread("M2", 2, 0.4, 1.6, 2.4, 4.4),
        Thread("M2.5", 2.5, 0.45, 2.05, 2.9, 5.5),
        Thread("M3", 3, 0.5, 2.5, 3.4, 6.5),
        Thread("M4", 4, 0.7, 3.3, 4.5, 8),
        Thread("M5", 5, 0.8, 4.2, 5.5, 10),
        Thread("M6", 6, 1, 5, 6.6, 11),
        Thread("M8", 8, 1.25, 6.8, 9, 15),
        Thread("M10", 10, 1.5, 8.5, 11, 18),
        Thread("M12", 12, 1.75, 10.2, 13.5, 20),
        Thread("M3x0.35", 3, 0.35, 2.65, 3.4, 6.5),
        Thread("M4x0.5", 4, 0.5, 3.5, 4.5, 8),
        Thread("M5x0.5", 5, 0.5, 4.5, 5.5, 10),
        Thread("M6x0.5", 6, 0.5, 5.5, 6.6, 11),
        Thread("M6x0.75", 6, 0.75, 5.2, 6.6, 11),
        Thread("M8x1", 8, 1, 7, 9, 15),
        Thread("#4-40", 2.845, 0.635, 2.26, 3.26, 5.56),
        Thread("#6-32", 3.505, 0.794, 2.71, 3.8, 7.14),
        Thread("#8-32", 4.166, 0.794, 3.45, 4.5, 7.94),
        Thread("#10-32", 4.826, 0.794, 4.04, 5.11, 9.53),
        Thread("1/4-20", 6.35, 1.27, 5.11, 6.76, 11.11),
    )
}


def _spelling(name: str) -> str:
    """Its point stays, or M16 would be M1.6."""
    plain = unicodedata.normalize("NFKC", name).lower().translate(str.maketrans("×*⁄,–−", "xx/.--"))
    return re.sub(r'[\s#"]|-?(6h|2b)$|un[cf]', "", plain)


_SPELLINGS = {_spelling(name): thread for thread in THREADS.values() for name in (thread.name, thread.designation)}


def to_thread(name: object) -> Thread:
    """
    >>> to_thread("m3 × 0.5").name, to_thread("8-32 UNC").name
    ('M3', '#8-32')
    """
    if not (thread := _SPELLINGS.get(_spelling(str(name)))):
        raise unknown("thread", name, THREADS)
    return thread
