"""A starting spec for a user's file, and a picture from which its ports can be read."""

import json
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from ..datasheet.port_picture import port_picture
from ..export.dxf import write_cut_file
from ..export.folder import path_from
from ..inputs.display import printable, significant
from ..inputs.scratch import scratch_file
from ..readers.landmarks import Landmarks
from ..readers.reading import read
from ..readers.source import Ambiguous, Options, Reading, Source
from ..readers.words import typed, where
from ..spec import load, templates

_HOLES = 24  # that are listed
_UNITS = {1.0: "mm", 25.4: "in", 1e-3: "um", 10.0: "cm", 1e3: "m"}


def starter(file: Path, spec: Path, options: Options) -> tuple[str, bytes, list[str]]:
    """The spec's text, the picture as PNG, and what the user should know."""
    source = Source.of(file)
    reading, options, guesses = _read(source, options)
    marks = Landmarks(reading)
    remarks = [*guesses, *(finding.message for finding in reading.findings)]
    text = "\n".join(_lines(source, spec, options, marks, remarks)) + "\n"
    return text, port_picture(marks), remarks


def sample_drawing() -> bytes:
    """The DXF that goes with the template of a drawn part."""
    with scratch_file("imported.dxf") as path:
        write_cut_file(load(templates()["circular_hinge"]).body.view, path, "R2000")
        return path.read_bytes()


def _read(source: Source, options: Options) -> tuple[Reading, Options, list[str]]:
    """Wherever the file leaves a choice, with the likeliest."""
    guesses, options = list[str](), replace(options, width=None if source.kind == "step" else 1.0)
    while True:
        try:
            return read(source, options), options, guesses
        except Ambiguous as error:
            options = error.settled(options)
            guesses.append(f"The {error.key} is a guess: {str(error).removeprefix('source: ')}.")


def _text(value: str) -> str:
    """As TOML."""
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def _comment(text: str) -> list[str]:
    return textwrap.wrap(printable(text), 118, initial_indent="# ", subsequent_indent="# ")


def _lines(source: Source, spec: Path, options: Options, marks: Landmarks, remarks: Sequence[str]) -> Iterator[str]:
    assert source.path
    etched, fineness = source.kind == "gds", marks.fineness
    yield from _comment(f"A start for {source.name}. Set each line that is marked as a guess.")
    yield from (line for remark in remarks for line in _comment(remark))
    yield 'part = "imported"'
    yield f"source = {_text(path_from(spec.parent, source.path))}"
    yield f'material = "{"silicon" if etched else "7075-T6"}"  # a guess'
    yield f'process = "{"silicon-on-glass" if etched else "wire-edm"}"  # a guess'
    if source.kind != "step":
        width = 0.075 if etched else significant((marks.high - marks.low).max() / 10, 1)
        yield f"width = {width:g}  # a guess: the depth of the part"
    if options.unit:
        yield f"units = {_text(_UNITS.get(options.unit, f'{options.unit:g} mm'))}"
    yield from [f"scale = {options.scale!r}"] * bool(options.scale)
    yield from [f"layer = [{', '.join(map(_text, options.layers))}]"] * bool(options.layers)
    yield from [f"cell = {_text(options.cell or '')}"] * bool(options.cell)
    yield from (f"pick = {where(pick, 1e-9)}" for pick in options.picks)
    yield from [f"tolerance = {options.tolerance!r}"] * bool(options.tolerance)
    yield ""
    yield from _comment(f"In mm, the part runs from {where(marks.low, fineness)} to {where(marks.high, fineness)}.")
    for number, (centre, diameter) in enumerate(marks.holes[:_HOLES], 1):
        yield f"# hole {number}: at = {where(centre, fineness)}, {typed([diameter], fineness)[0]:g} across"
    yield "# A port holds the holes and the faces `at` some points, or all that is in a `box` between two corners."
    yield "# One that moves may have an `origin`, and a `motion` of x, y, z, rx, ry or rz."
    yield "[ports]"
    for name, (low, high) in marks.ends.items():
        yield f"{name} = {{ box = [{where(low, fineness)}, {where(high, fineness)}] }}  # a guess"
