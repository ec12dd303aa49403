"""A drawn part's ports: what each holds, and the edits that a click makes."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ..design.editing import Edits, Keys
from ..geometry.axes import Axis
from ..geometry.ports import FIXED, MOVING
from ..inputs.display import printable
from ..inputs.errors import InputError, quote
from ..inputs.names import simplify
from ..parts.base.traits import Unported
from ..readers.port_tables import PortTable, as_list
from ..readers.words import where
from .faces import faces_of
from .form import as_value, spelling
from .scene import Scene, at_rest

MOTIONS = [axis.label for axis in Axis]
_HOLDS = {"at": 2, "box": 3, "faces": 1}  # the keys of a port's table that hold something, and how deep each nests


class Picker:
    """`table` is the whole spec's. Each method that changes a port gives the edits for that."""

    def __init__(self, unported: Unported, table: Mapping[str, Any]) -> None:
        self._faces, self._key = faces_of(unported.reading), spelling(table, "ports")
        self._written: Mapping[str, Any] | None = table.get(self._key)
        tables = dict(unported.tables)
        # A part needs these two, so they are offered before the spec has them.
        fixed = next((name for name in tables if simplify(name) == FIXED), FIXED)
        self._tables = {fixed: PortTable()} | tables | ({} if tables.keys() - {fixed} else {MOVING: PortTable()})

    def scene(self) -> Scene:
        """With what each port holds."""
        faces, still = self._faces, at_rest(self._faces.reading.body, self._faces.facets)
        owners, ports = np.zeros(len(faces.facets.points), np.uint8), []
        for number, (name, table) in enumerate(self._tables.items(), 1):
            held = [face for *_, own in self._holds(table) for face in faces.held(own)]
            owners[faces.facets.triangles[np.isin(faces.numbers, held)]] = number
            ports.append(self._described(name, table))
        holes = [{"at": centre, "mouths": ends.tolist()} for centre, ends in faces.mouths]
        own = {"owners": owners.tobytes(), "ports": ports, "holes": holes, "motions": MOTIONS}
        return Scene(still.surface | own, {})

    def _described(self, name: str, table: PortTable) -> dict[str, Any]:
        found = [(key, label, self._faces.port(own)) for key, label, own in self._holds(table)]
        whole = self._faces.port(table)
        return {
            "name": name,
            "label": printable(name),
            "motion": table.motion,
            "origin": where(table.origin).strip("[]") if table.origin else "",
            "origin_at": whole and whole.origin,
            "holds": [{"key": key, "label": label, "is_found": bool(port)} for key, label, port in found],
            "boxes": [self._clipped(box) for *_, port in found if port for box in port.boxes],
        }

    def _holds(self, table: PortTable) -> Iterator[tuple[str, str, PortTable]]:
        """Each point, box and selector by itself: its key, its label, and a table of it alone."""
        for key in _HOLDS:
            for item in getattr(table, key):
                label = where(item) if key == "at" else " to ".join(map(where, item)) if key == "box" else item
                yield key, printable(f"{key} {label}"), PortTable().replace(**{key: [item]})

    def _clipped(self, box: Any) -> Any:
        points = self._faces.facets.points
        margin = 0.01 * np.ptp(points, axis=0).max()
        return np.clip(box, points.min(axis=0) - margin, points.max(axis=0) + margin).tolist()

    def click(self, port: str, start: Sequence[float], direction: Sequence[float]) -> Edits:
        return self.toggle(port, self._faces.point_for(np.array(start), np.array(direction)))

    def toggle(self, port: str, point: list[float]) -> Edits:
        """It takes what is at the point, from any other port; or lets go of that if it has it."""
        self._table(port)
        wanted, edits = self._faces.held(PortTable(at=point)), {}
        for name, table in self._tables.items():
            for key, label, own in self._holds(table):
                if key == "at" and wanted & self._faces.held(own):
                    if name == port:
                        return self.release(port, key, label)
                    edits = {**self.release(name, key, label)}
        return {**edits, **self._set(port, "at", [*self._listed(port, "at"), [*map(as_value, map(str, point))]])}

    def release(self, port: str, key: str, label: str) -> Edits:
        labels = [own for kind, own, _ in self._holds(self._table(port)) if kind == key]
        return self._set(
            port, key, [item for item, own in zip(self._listed(port, key), labels) if own != label] or None
        )

    def move(self, port: str, motion: str | None) -> Edits:
        return self._set(port, "motion", motion)

    def place(self, port: str, origin: str) -> Edits:
        """From its coordinates as they are typed, between commas."""
        typed = origin.strip(" []")
        return self._set(port, "origin", [as_value(each) for each in typed.split(",")] if typed else None)

    def add(self, port: str) -> Edits:
        if not simplify(port) or simplify(port) in map(simplify, [FIXED, *(self._written or {})]):
            raise InputError("A port needs a name of its own, with a letter or a digit.")
        return self._set(port.strip(), "at", None)

    def remove(self, port: str) -> Edits:
        return {(self._key, port): None} if port in (self._written or {}) else {}

    def _table(self, port: str) -> PortTable:
        if port not in self._tables:
            raise InputError(f"The spec no longer has the port {quote(port)}.")
        return self._tables[port]

    def _listed(self, port: str, key: str) -> list[Any]:
        """As the spec writes them, with their units and expressions."""
        table = (self._written or {}).get(port, {})
        return list(as_list(table.get(spelling(table, key), []), _HOLDS[key]))

    def _set(self, port: str, key: str, value: Any) -> Edits:
        """The whole port where it is new, and the whole table where that is."""
        keys: Keys = (self._key, port)
        if own := (self._written or {}).get(port):
            return {(*keys, spelling(own, key)): value}
        table = {} if value is None else {key: value}
        return {keys: table} if self._written is not None else {keys[:1]: {port: table}}
