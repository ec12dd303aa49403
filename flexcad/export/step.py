"""STEP, named for the part, the same bytes each time, and read back before it is trusted."""

import math
import re
from pathlib import Path
from typing import Any

from ..cad import step
from ..datasheet.display import printable
from ..errors import FlexcadError
from ..parts.part import Part
from ..version import __version__


def write_step(part: Part, shape: Any, path: Path) -> None:
    step.write(shape, path)
    name, material = _string(part.name), _string(f"material: {part.material.name}")
    statements = {
        "FILE_DESCRIPTION": f"(({material}),'2;1');",
        "FILE_NAME": f"({name},'2000-01-01T00:00:00',(''),(''),'Open CASCADE','flexcad {__version__}','');",
        "PRODUCT": f"({name},{name},{material},",
    }
    pattern = r"\b(FILE_DESCRIPTION|FILE_NAME)\([^;]*;|\b(PRODUCT)\((?:\s*'[^']*',){3}"
    text = re.sub(
        pattern, lambda match: (key := match[1] or match[2]) + statements[key], path.read_text(encoding="ascii")
    )
    path.write_text(text, encoding="ascii", newline="\n")
    solids = step.read(path)
    if len(solids) != 1 or not solids[0].isValid() or not math.isclose(solids[0].Volume(), part.volume, rel_tol=1e-3):
        raise FlexcadError(
            "the STEP file did not read back as one valid solid of the part's volume; change a dimension slightly"
        )


def _string(text: str) -> str:
    """All but plain letters are written in hexadecimal, so no text can end the string or start a statement."""

    def escape(match: re.Match[str]) -> str:
        return f"\\X2\\{match[0].encode('utf-16-be').hex().upper()}\\X0\\"

    return "'" + re.sub(r"[^\w .:+-]+", escape, printable(text)[:120], flags=re.ASCII) + "'"
