"""Process presets. Each is a starting point of typical figures, for the user to override with the shop's own."""

import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any, Self

from pydantic import BeforeValidator

from ..inputs.errors import InputError, quote
from ..inputs.fields import Length, LengthOrZero, Lengths, Quantity, Scalar, default
from ..inputs.names import Presets, fold_keys, pick
from ..inputs.parameters import Parameters
from ..inputs.units import length_text, to_number

Ratio = Annotated[Scalar, Quantity("", 0, 1e3)]
_MOST_BIAS = 0.02  # mm
_MOST_LAYER = 65535
DRILL_REACH = 40  # diameters, that a start hole typically runs straight enough to thread


def layer_and_datatype(layer: object) -> tuple[int, int]:
    """From 12, "12/4" or [12, 4]."""
    parts = re.split("[/:]", unicodedata.normalize("NFKC", layer)) if isinstance(layer, str) else layer
    numbers = [to_number(part, "") for part in (parts if isinstance(parts, list | tuple) else [parts])]
    if len(numbers) not in (1, 2) or not all(number.is_integer() and 0 <= number <= _MOST_LAYER for number in numbers):
        raise InputError(
            f'{quote(layer)} is no GDS layer; give a whole number up to {_MOST_LAYER}, or with its datatype, "12/4"'
        )
    return int(numbers[0]), int(sum(numbers[1:]))


def _plain_layer(layer: object) -> int | str:
    number, datatype = layer_and_datatype(layer)
    return f"{number}/{datatype}" if datatype else number


Layer = Annotated[int | str, BeforeValidator(_plain_layer)]


@dataclass(frozen=True)
class Rules:
    """What a process allows at one depth, in mm."""

    web: float
    slot: float
    tolerance: float  # on a dimension in the plane
    depth_tolerance: float
    inside_radius: float = 0.0
    start_hole: float = 0.0  # zero where the process needs none
    height: float = float("inf")


class Process(Parameters):
    """A preset by `name`, with any of its figures overridden."""

    name: str
    surface_factor: Annotated[Scalar, Quantity("", 0.01, 1)] = default(1.0)  # multiplies the fatigue strength

    @classmethod
    def _complete(cls, table: dict[str, Any]) -> dict[str, Any]:
        own = {name: name for name, (kind, _) in _PRESETS.items() if issubclass(cls, kind)}
        name = pick("process", table.get("name", next(iter(own), None)), own)
        return _PRESETS[name][1] | table | {"name": name}

    def to_spec(self, *, nulls: bool = False) -> Any:
        return self.name if self == _preset(self.name) else super().to_spec(nulls=nulls)

    def rules(self, depth: float) -> Rules:
        raise NotImplementedError

    @property
    def families(self) -> tuple[str, ...]:
        """Of the materials that it can work."""
        raise NotImplementedError


class WireEdm(Process):
    wire_diameter: Length
    spark_gap: LengthOrZero
    min_web: LengthOrZero
    start_hole: Length
    max_height: Length
    tolerance: LengthOrZero
    depth_tolerance: LengthOrZero
    start_hole_ratio: Ratio = default(1 / DRILL_REACH)  # of the height; the larger hole holds

    @classmethod
    def _complete(cls, table: dict[str, Any]) -> dict[str, Any]:
        """A start hole that the user gives is kept at any height."""
        return super()._complete({"start_hole_ratio": 0 if "start_hole" in table else 1 / DRILL_REACH} | table)

    def replace(self, **changes: Any) -> Self:
        return super().replace(**({"start_hole_ratio": 0} if "start_hole" in changes else {}) | changes)

    def rules(self, depth: float) -> Rules:
        radius, least = self.wire_diameter / 2 + self.spark_gap, self.start_hole_ratio * depth
        hole = self.start_hole if self.start_hole >= least else math.ceil(2 * least - 1e-9) / 2  # electrodes go by 0.5
        return Rules(self.min_web, 2 * radius, self.tolerance, self.depth_tolerance, radius, hole, self.max_height)

    @property
    def families(self) -> tuple[str, ...]:
        return "metal", "silicon"


class SheetCutting(Process):
    """Laser, waterjet or photo-etching. A `_ratio` is a multiple of the sheet's thickness; the larger limit holds."""

    kerf: LengthOrZero
    min_web: LengthOrZero
    web_ratio: Ratio
    slot_ratio: Ratio
    max_height: Length
    tolerance: LengthOrZero
    tolerance_ratio: Ratio
    depth_tolerance_ratio: Ratio = default(0.03)

    def rules(self, depth: float) -> Rules:
        slot = max(self.kerf, self.slot_ratio * depth)
        web, tolerance = (max(self.min_web, self.web_ratio * depth), max(self.tolerance, self.tolerance_ratio * depth))
        return Rules(web, slot, tolerance, self.depth_tolerance_ratio * depth, slot / 2, height=self.max_height)

    @property
    def families(self) -> tuple[str, ...]:
        return ("metal",) if self.name == "photo-etch" else ("metal", "plastic", "silicon", "ceramic")


class Printing(Process):
    """Fused filament, in layers across the depth."""

    min_web: LengthOrZero
    min_gap: LengthOrZero
    max_height: Length
    tolerance: LengthOrZero
    depth_tolerance: LengthOrZero

    def rules(self, depth: float) -> Rules:
        return Rules(self.min_web, self.min_gap, self.tolerance, self.depth_tolerance, height=self.max_height)

    @property
    def families(self) -> tuple[str, ...]:
        return ("plastic",)


class Mems(Process):
    """One etched layer. What moves is freed by an `undercut`, by a backside `trench`, or stands clear of its base."""

    min_feature: LengthOrZero
    min_gap: LengthOrZero
    aspect_ratio: Annotated[Scalar, Quantity("", 0.1, 1e3)]
    layer_thicknesses: Lengths  # those on offer; empty for any
    die_size: Length
    min_anchor: LengthOrZero
    tolerance: LengthOrZero
    depth_tolerance: LengthOrZero
    undercut: LengthOrZero = default(0.0)
    min_trench: LengthOrZero = default(0.0)
    etch_bias: LengthOrZero = default(0.0)
    compensate_bias: bool = False
    release_holes: bool = False
    device_layer: Layer = 1
    anchor_layer: Layer | None = None
    trench_layer: Layer | None = None
    aligned_holes: bool = False  # with the nearest edge, even where rows along x would free the part
    pad_size: LengthOrZero = default(0.0)  # of a square contact pad on each anchor
    min_pad: LengthOrZero = default(0.075)
    pad_enclosure: LengthOrZero = default(0.005)  # of the metal, by silicon that is bonded
    metal_layer: Layer = 5
    die_outline: bool = False
    die_margin: LengthOrZero = default(0.1)  # that dicing may chip, inside the outline
    outline_layer: Layer = 99

    def _check(self) -> None:
        self.check_layers(self.die_outline)
        if self.aligned_holes and not self.release_holes:
            raise InputError("aligned_holes: there are none to align; set release_holes = true")
        if 0 < self.pad_size < self.min_pad:
            raise InputError(
                f"pad_size: {length_text(self.pad_size)} is too small to bond a wire to; make it at least "
                f"{length_text(self.min_pad)}, or give your own figure as min_pad"
            )
        if self.release_holes and not self.undercut:
            raise InputError(
                "release_holes: serve a release etch, and this process has none; set undercut or drop them"
            )
        if self.etch_bias > _MOST_BIAS:
            raise InputError(
                f'etch_bias: {self.etch_bias:g} mm is more than any etch takes; give its unit, as in "0.5 um"'
            )
        if self.compensate_bias and not self.etch_bias:
            raise InputError("compensate_bias: has nothing to compensate; set etch_bias")
        if self.min_trench and self.trench_layer is None:
            raise InputError("min_trench: needs a mask; set trench_layer")

    def check_layers(self, outlined: bool) -> None:
        """Only those that are drawn count."""
        keys = ["device_layer", "anchor_layer", "trench_layer"]
        keys += ["metal_layer"] * bool(self.pad_size) + ["outline_layer"] * outlined
        layers = [getattr(self, key) for key in keys]
        for index, (key, layer) in enumerate(zip(keys, layers)):
            if layer is not None and (first := layers.index(layer)) < index:
                raise InputError(f"{keys[first]}: shares the layer {layer} with {key}; give each mask its own")

    def least_web(self, depth: float) -> float:
        """That passes every rule."""
        eaten = 0 if self.compensate_bias else 2.01 * self.etch_bias
        return max(self.min_feature, depth / self.aspect_ratio, eaten)

    def least_opening(self, depth: float) -> float:
        return max(self.min_gap + 2 * self.etch_bias * self.compensate_bias, depth / self.aspect_ratio)

    def rules(self, depth: float) -> Rules:
        return Rules(self.min_feature, self.min_gap, self.tolerance, self.depth_tolerance)

    @property
    def families(self) -> tuple[str, ...]:
        return "silicon", "ceramic"


def _figures(kind: type[Process], *values: Any, **more: Any) -> tuple[type[Process], dict[str, Any]]:
    return kind, dict(zip(list(kind.model_fields)[len(Process.model_fields) :], values)) | more


# Figures stand in the order of each class's fields.
_PRESETS = {
    "wire-edm": _figures(WireEdm, 0.25, 0.015, 0.1, 0.8, 100, 0.005, 0.01),
    "wire-edm-fine": _figures(WireEdm, 0.075, 0.005, 0.05, 0.3, 6, 0.003, 0.01),
    "laser": _figures(SheetCutting, 0.15, 0.2, 0.5, 0.5, 6, 0.05, 0),
    "waterjet": _figures(SheetCutting, 0.76, 1.0, 0, 0, 100, 0.13, 0),
    "photo-etch": _figures(SheetCutting, 0, 0, 1, 1.1, 1.5, 0, 0.1),
    "fdm": _figures(Printing, 0.4, 0.3, 200, 0.1, 0.1),
    "soi": _figures(Mems, 0.002, 0.002, 20, (), 10, 0.002, 0.0005, 0.001, 0.005, etch_bias=0.0005),
    "soimumps": _figures(
        Mems, 0.002, 0.002, 20, (0.01, 0.025), 9, 0.01, 0.0005, 0.001, 0, 0.2, device_layer=10, trench_layer=20
    ),
    "silicon-on-glass": _figures(Mems, 0.004, 0.004, 20, (0.075,), 10, 0.02, 0.0005, 0.005, anchor_layer=2),
}


@cache
def _preset(name: str) -> Process:
    return _PRESETS[name][0](name=name)


PROCESSES = Presets(_PRESETS, _preset, {})


def to_process(value: object) -> Process:
    """From a preset's name, or from a table that overrides one: the one it names, or else wire EDM."""
    if isinstance(value, Process):
        return value
    if not isinstance(value, str | Mapping):
        raise InputError(f"must be a preset's name or a table, not {quote(value)}")
    table = {"name": value} if isinstance(value, str) else fold_keys(value)
    if "preset" in table and "name" not in table:
        table["name"] = table.pop("preset")
    name = pick("process", table.get("name", "wire-edm"), {name: name for name in _PRESETS})
    return _preset(name) if table.keys() <= {"name"} else _PRESETS[name][0](**table)
