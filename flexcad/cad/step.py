"""STEP through the kernel."""

from pathlib import Path
from typing import Any

from .kernel import cq


def write(shape: Any, path: Path) -> None:
    shape.exportStep(str(path), write_pcurves=False, precision_mode=0)


def read(path: Path) -> list[Any]:
    """The solids in a file."""
    return list(cq.importers.importStep(str(path)).solids().vals())
