"""Any source, read once for each way of reading it."""

import re
from functools import lru_cache

from ..geometry.bodies import Extrusion
from ..inputs.errors import InputError
from .drawing import find_part
from .drawing_findings import findings
from .dxf import read_dxf
from .gds import read_mask
from .solid import read_solid
from .source import Options, Reading, Source


def _read_drawing(data: bytes, options: Options) -> Reading:
    part = find_part(read_dxf(data, options), options)
    assert options.width
    return Reading(Extrusion(part.outline, options.width), tuple(findings(part)), part.moved)


_READERS = {"dxf": _read_drawing, "gds": read_mask, "step": read_solid}


@lru_cache(maxsize=4)
def _read(source: Source, options: Options) -> Reading:
    return _READERS[source.kind](source.data, options)


def read(source: Source, options: Options) -> Reading:
    """A refusal starts with the key that is at fault."""
    try:
        return _read(source, options)
    except InputError as error:
        if not re.match(r"\w+: ", str(error)):
            error.args = (f"source: {source.name} {error}",)
        raise
