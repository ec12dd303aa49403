"""The shop drawing's title block, and the scale that it states."""

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from ..fabrication.processes import Mems, Printing
from ..geometry.bodies import Laminate
from ..inputs.display import printable
from ..version import __version__
from .shop_job import ShopJob

PAPER = "A3"
ROOM = complex(256, 269)  # mm of that page, that the drawing may fill; datasheet.typ leaves as much
TEXT = 2.9  # mm on paper
COLUMNS = 6
_LONGEST = 300  # letters in a cell
# The states that the material table's strengths are typical of.
_STATES = {
    "Ti-6Al-4V": "annealed",
    "7075-T6": "T6, stress-relieved",
    "6061-T6": "T6, stress-relieved",
    "17-4PH H900": "aged to H900",
    "301 full hard": "cold-rolled, full hard",
    "65Mn": "hardened and tempered",
    "C17200 TH04": "age-hardened",
    "Invar 36": "annealed",
    "maraging 300": "aged",
    "silicon": "single crystal",
    "polysilicon": "annealed",
}


class Cell(NamedTuple):
    label: str
    text: str
    columns: int  # that it spans


def scales(most: float) -> Iterator[float]:
    """The usual ones, from the largest that is at most this."""
    for decade in count(6, -1):
        steps = (5, 4, 2.5, 2, 1.5, 1) if decade >= 0 else (1 / 0.15, 1 / 0.2, 1 / 0.25, 1 / 0.4, 1 / 0.5, 1)
        yield from (scale for step in steps if (scale := step * 10.0**decade) <= most)


def scale_text(scale: float) -> str:
    """
    >>> [scale_text(scale) for scale, _ in zip(scales(2.2), range(9))]
    ['2:1', '1.5:1', '1:1', '1:1.5', '1:2', '1:2.5', '1:4', '1:5', '1:10']
    """
    return f"{scale:g}:1" if scale >= 1 else f"1:{1 / scale:g}"


def title_block(job: ShopJob, scale: str, sheet: str) -> list[list[Cell]]:
    part, given, show = job.part, job.given, job.show
    etched = isinstance(part.process, Mems)
    rows: list[list[tuple[str, str | None, int]]] = [
        [("name", part.name, 3), ("drawing number", given.number, 2), ("revision", given.revision, 1)],
        [("material", part.material.name, 3), ("state", _state(job), 3)],
        [
            ("process", part.process.name, 2),
            ("dies" if etched else "quantity", _quantity(job), 2),
            (
                "tolerance on all features" if etched else "general tolerance",
                f"±{show.drawn(job.dimensions.general)}",
                2,
            ),
        ],
        [("units", show.length_unit, 1), ("scale", scale, 2), ("sheet", sheet, 1)],
    ]
    rows[-1].append(("drawn by", given.author or f"flexcad {__version__}", 2))
    return [[Cell(label, _shortened(printable(text or "–")), columns) for label, text, columns in row] for row in rows]


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST else f"{text[:_LONGEST]}…"


def _state(job: ShopJob) -> str:
    """With the strength that the datasheet counts on."""
    material, process = job.part.material, job.part.process
    usual = "as printed" if isinstance(process, Printing) else _STATES.get(material.name, "as supplied")
    certified = material.yield_strength and not isinstance(process, Printing | Mems) and material.family != "silicon"
    return (job.given.material_state or usual) + (f"; yield {material.yield_strength:g} MPa min." if certified else "")


def _quantity(job: ShopJob) -> str:
    body, parts = job.part.body, job.given.copies
    if not isinstance(body, Laminate):
        return str(parts)
    each = sum(layer.name == job.profile.name for layer in body.layers)
    return f"{each * parts}, for {parts} stack{'s' * (parts > 1)}"
