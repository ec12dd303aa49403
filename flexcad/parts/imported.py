"""A part that the user has drawn."""

import os
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, PlainValidator

from ..fabrication.processes import Mems
from ..geometry.axes import Point3D
from ..geometry.bodies import Body, Extrusion, FreeForm
from ..geometry.dimensions import Dimension
from ..geometry.motion import Motion
from ..geometry.necks import thinnest
from ..geometry.outline import Contour, rectangle
from ..geometry.placement import to_point
from ..geometry.ports import Port
from ..inputs.display import significant
from ..inputs.errors import InputError
from ..inputs.fields import LENGTH, Converted, OptionalScalar, Quantity, Table, default
from ..inputs.findings import Finding
from ..inputs.names import ByName, simplify
from ..inputs.units import length_text
from ..readers.port_tables import Points, PortTable, in_order, nested
from ..readers.ports import Ports
from ..readers.reading import read
from ..readers.source import SHAPE_FILE, Options, Reading, Source, millimetres
from ..readers.walls import SideWalls
from .base.drilled import middle_of
from .base.found_motions import FoundMotions
from .base.traits import Caveats, Dimensioned, Sourced, Unported

_KEYS = {"dxf": ("width", "layer"), "gds": ("width", "layer", "cell"), "step": ()}  # that only some sources take
_NOTED = 2  # sizes of hole that a drawing has room for
_MOVED = 0.003  # of the thinnest neck: an edge that moves so far changes its stiffness by 1%


def _a_length(unit: str) -> str:
    millimetres(unit)
    return unit


def _name(layer: object) -> object:
    return str(layer) if isinstance(layer, int) and not isinstance(layer, bool) else layer


class Imported(Sourced, Dimensioned, Caveats):
    """Your own part, from a `source`: a DXF, GDS or STEP file, or a CadQuery Workplane or Shape.

    `ports` has a table for "fixed", and one for each port that moves. It is solved by finite elements alone.
    """

    part: str = "imported"
    source: Annotated[Converted[Source, object], PlainValidator(Source.of)]
    width: Annotated[OptionalScalar, LENGTH] = default(None)
    units: Annotated[str, AfterValidator(_a_length)] | None = None
    scale: Annotated[OptionalScalar, Quantity("", 1e-9, 1e9)] = default(None)
    layer: Annotated[
        Converted[tuple[Annotated[str, BeforeValidator(_name)], ...], str | int | Sequence[str | int]], nested(1)
    ] = default(())
    cell: str | None = None
    pick: Points = default(())
    tolerance: Annotated[OptionalScalar, Quantity("mm", 1e-7, 10)] = default(None)
    source_sha256: Annotated[str, Field(pattern="^[0-9a-fA-F]{64}$")] | None = None
    port_tables: Annotated[
        Converted[Mapping[str, PortTable], Mapping[str, PortTable | Table]], AfterValidator(in_order)
    ] = Field(alias="ports")

    def _derive(self) -> None:
        self.__dict__["source_sha256"] = self.source_sha256 or self.source.sha256

    def _check(self) -> None:
        self._check_reading()
        for name in (name for name, table in self.port_tables.items() if table.holds_nothing):
            if name not in self._on_holes_alone:
                raise InputError(
                    f'ports.{name}: holds nothing; give it at = [x, y], box = [[x, y], [x, y]] or faces = "<X", or '
                    "name it as the port of a [[mounting]]"
                )
        self._ports  # noqa: B018 - finding them is what refuses them
        super()._check()

    def _check_reading(self) -> None:
        for key in (key for key in _KEYS["gds"] if getattr(self, key) and key not in _KEYS[self.source.kind]):
            raise InputError(f"{key}: {self.source.name} {'has its own' if key == 'width' else 'has none'}; drop it")
        if self.width is None and "width" in _KEYS[self.source.kind]:
            raise InputError("width: is missing; add the depth of the drawn part, such as its plate's thickness")

    def _check_stacks(self) -> None:
        """Placing them may take a solve, which is left until the part is analysed."""

    @cached_property
    def _reading(self) -> Reading:
        unit = millimetres(self.units) if self.units else None
        return read(
            self.source, Options(self.width, unit, self.scale, self.layer, self.cell, self.pick, self.tolerance)
        )

    @cached_property
    def _ports(self) -> Ports:
        tables = {name: table for name, table in self.port_tables.items() if not table.holds_nothing}
        return Ports(self._reading, tables)

    @cached_property
    def _on_holes_alone(self) -> dict[str, Point3D]:
        """The ports that are nothing but mounting holes, each with the middle of those."""
        found = {}
        for name in (name for name, table in self.port_tables.items() if table.holds_nothing):
            if own := [table for table in self.mounting if simplify(table.port or "") == simplify(name)]:
                found[name] = middle_of(own, self.body)
        return found

    @cached_property
    def _motions(self) -> FoundMotions:
        stated = {name: table.motion for name, table in self.port_tables.items() if table.motion}
        return FoundMotions(self, stated, self._ports.centroids | self._on_holes_alone)

    @property
    def body(self) -> Body:
        return self._reading.body

    @cached_property
    def meshed_body(self) -> Body:
        return super().meshed_body if self._mounted or self._ports.meshed is self.body else self._ports.meshed

    @property
    def _is_meshed_whole(self) -> bool:
        return isinstance(self._ports.meshed, FreeForm) or super()._is_meshed_whole

    @property
    def ports(self) -> tuple[Port, ...]:
        found = {port.name: port for port in self._ports.found}
        for name, middle in self._on_holes_alone.items():
            origin = self.port_tables[name].origin
            found[name] = Port(name, (), to_point((*origin, 0.0)[:3]) if origin else middle)
        return tuple(found[name] for name in self.port_tables)

    @property
    def motions(self) -> tuple[Motion, ...]:
        return self._motions.motions

    def anchors(self) -> list[Contour]:
        if not isinstance(body := self.body, Extrusion):
            return []
        return [rectangle(*box.in_plane(body.placement)) for box in self.ports[0].boxes]

    def dimensions(self) -> list[Dimension]:
        """An extrusion's necks are dimensioned once it is solved, and it is known which of them bend."""
        if isinstance(body := self._mounted.as_cut if self._mounted else self.body, FreeForm):
            place = body.view.placement.in_plane(body.walls.neck)
            return [Dimension("thinnest wall", significant(body.walls.thinnest, 4), place)]
        assert isinstance(body, Extrusion)
        tops: dict[float, list[complex]] = {}
        for hole in (hole for hole in SideWalls(body.outline).holes if hole.is_circle):
            tops.setdefault(significant(hole.diameter, 4), []).append(hole.centre + 0.5j * hole.diameter)
        return [
            Dimension("", diameter, max(places, key=lambda top: round(top.imag, 6)), prefix="⌀", count=len(places))
            for diameter, places in sorted(tops.items(), key=lambda each: -len(each[1]))[:_NOTED]
        ]

    def findings(self) -> Iterator[Finding]:
        if (self.source_sha256 or "").lower() != self.source.sha256:
            message = (
                f"The source has changed since this part was recorded: the SHA-256 of {self.source.name} no longer "
                "matches source_sha256. These results are of the source as it is now."
            )
            yield Finding("warning", "source-changed", message)
        yield from self._reading.findings
        neck = thinnest(self.body.outline) if self._reading.moved and isinstance(self.body, Extrusion) else None
        if neck and self._reading.moved > _MOVED * neck:
            message = (
                f"Mending moved an edge by up to {length_text(self._reading.moved)}, and the thinnest neck is "
                f"{length_text(neck)}. Check the necks' dimensions against your drawing."
            )
            yield Finding("warning", "mended", message)
        if isinstance(self.process, Mems) and self.ports[0].faces:
            message = (
                "An etched part is held by its anchors' area, not by its side walls; give the fixed port a box on each."
            )
            yield Finding("warning", "anchor", message)
        yield from self._motions.findings()

    def source_file(self) -> Path | bytes:
        return self.source.path or self.source.data

    @classmethod
    def unported(cls, table: dict[str, Any]) -> Unported:
        part = _Unported(**{key: value for key, value in table.items() if key != "format"})
        return Unported(part._reading, part.port_tables)

    def to_spec(self, *, nulls: bool = False) -> dict[str, Any]:
        spec = {key: value for key, value in super().to_spec(nulls=nulls).items() if value != []}
        source = os.fspath(self.source.path or f"{self.name}_{SHAPE_FILE}")
        return spec | {"source": source, "source_sha256": self.source.sha256}


class _Unported(Imported):
    port_tables: Annotated[
        Converted[Mapping[str, PortTable], Mapping[str, PortTable | Table]], AfterValidator(ByName)
    ] = Field(default(ByName({})), alias="ports")

    def _check(self) -> None:
        self._check_reading()
