"""STEP, named for the part, the same bytes each time, and read back before it is trusted."""

import math
import re
from pathlib import Path
from typing import Any

from ..cad import step
from ..inputs.display import printable
from ..inputs.errors import FlexcadError
from ..parts.base.part import Part
from ..version import __version__


def write_step(part: Part, shape: Any, path: Path) -> None:
    name, material = _escaped(part.name), _escaped(f"material: {part.material.name}")
    path.write_bytes(step.to_bytes(shape, name, material, f"flexcad {__version__}"))
    solids = step.read(path)
    if len(solids) != 1 or not solids[0].isValid() or not math.isclose(solids[0].Volume(), part.volume, rel_tol=1e-3):
        raise FlexcadError(
            "the STEP file did not read back as one valid solid of the part's volume; change a dimension slightly"
        )


def _escaped(text: str) -> str:
    """All but plain letters are written in hexadecimal, so no text can end the string or start a statement."""

    def escape(match: re.Match[str]) -> str:
        directive, encoding = ("X4", "utf-32-be") if match[1] else ("X2", "utf-16-be")
        return f"\\{directive}\\{match[0].encode(encoding).hex().upper()}\\X0\\"

    runs = r"([\U00010000-\U0010ffff]+)|[^\w .:+\U00010000-\U0010ffff-]+"
    return re.sub(runs, escape, printable(text)[:120], flags=re.ASCII)
