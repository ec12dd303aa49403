"""What a sweep fills in."""

import itertools
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ..inputs.arrays import Array
from ..inputs.errors import InputError, unknown
from ..parts.base.part import Part
from . import chip_files
from .chip import Chip, expect_room_for, lay_out
from .designs import Designs, Made
from .grid import Axis
from .sweep_table import SweepTable


@dataclass(repr=False)
class Sweep:
    """Each of `results` is an array over the grid, and also an attribute. Finite-element ones start with `fea_`.

    Where a point has no result, the arrays hold NaN and `reasons` says why; elsewhere the reason is empty.
    """

    axes: list[Axis]
    units: dict[str, str]
    results: dict[str, Array]
    reasons: Array
    files: list[Path] = field(default_factory=list)
    chip: Chip | None = None  # once one is laid out
    _designs: Designs | None = field(default=None, compare=False)

    def write_chip(self, out: str | os.PathLike[str] = "exports") -> Chip:
        """Lays the designs out on one die, and writes `out/NAME.chip.gds` with its table, `out/NAME.chip.csv`."""
        self.chip = self.chip or chip_of(self)
        self.chip.files = chip_files.write_chip(self.chip, table_of(self), Path(out))
        return self.chip

    def __getstate__(self) -> dict[str, Any]:
        """A function that made the designs might not pickle."""
        return self.__dict__ | ({"_designs": None} if isinstance(self._designs, Made) else {})

    def __getattr__(self, name: str) -> Array:
        own = self.__dict__
        found: dict[str, Array] = {axis.key: axis.values for axis in own.get("axes", [])} | own.get("results", {})
        if name not in found:
            raise AttributeError(f"{unknown('result', name, found)} (a sweep's `results` argument adds others)")
        return found[name]

    def __repr__(self) -> str:
        return f"<Sweep over {', '.join(f'{axis.key} ({len(axis.values)})' for axis in self.axes)}>"


def table_of(swept: Sweep) -> SweepTable:
    return SweepTable(swept.axes, swept.units, swept.results, swept.reasons)


def chip_of(swept: Sweep, progress: Callable[[str], None] = lambda step: None) -> Chip:
    """Its cells stand clear of each other's travel."""
    if (designs := swept._designs) is None:
        raise InputError("chip: this copy of a sweep has lost its designs; sweep again")
    example = designs.example(each_setting(swept.axes))
    expect_room_for(swept.reasons.size, example)
    found = list(map(designs.at, each_setting(swept.axes)))
    spans = np.array([0.0 if isinstance(part, str) else max(part.body.size) for part in found])
    travels = np.nan_to_num(swept.results.get("travel", np.zeros(spans.shape))).ravel()
    reaches = np.minimum(travels * (spans if swept.units.get("travel") == "rad" else 1), spans)
    per_row = len(swept.axes[-1].values) if len(swept.axes) > 1 else 0
    return lay_out(example.name, found, per_row, reaches.tolist(), progress)


def record(swept: Sweep, points: Any, values: Mapping[str, Any]) -> None:
    """`points` index the flattened grid."""
    for name, array in swept.results.items():
        if values.get(name) is not None:
            array.reshape(-1)[points] = values[name]


def each_setting(axes: Sequence[Axis]) -> Iterator[dict[str, Any]]:
    """In the order of the flattened grid."""
    keys = [axis.key for axis in axes]
    return (dict(zip(keys, values)) for values in itertools.product(*(axis.values for axis in axes)))


def points(designs: Designs, swept: Sweep) -> Iterator[tuple[int, Part]]:
    """Each point that exists, with its index. The others get their reason."""
    for index, point in enumerate(map(designs.at, each_setting(swept.axes))):
        if isinstance(point, str):
            swept.reasons.flat[index] = point
        else:
            yield index, point
