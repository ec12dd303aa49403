"""What a sweep fills in."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..inputs.arrays import Array
from ..inputs.errors import unknown
from ..parts.base.part import Part
from .designs import Designs
from .grid import Axis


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

    def __getattr__(self, name: str) -> Array:
        own = self.__dict__
        found: dict[str, Array] = {axis.key: axis.values for axis in own.get("axes", [])} | own.get("results", {})
        if name not in found:
            raise AttributeError(f"{unknown('result', name, found)} (a sweep's `results` argument adds others)")
        return found[name]

    def __repr__(self) -> str:
        return f"<Sweep over {', '.join(f'{axis.key} ({len(axis.values)})' for axis in self.axes)}>"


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
