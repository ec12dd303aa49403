"""Ports by clicking. The spec's own reader decides what a point holds, so what is coloured is what is solved."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from ..geometry.axes import Axis
from ..geometry.bodies import Extrusion
from ..geometry.ports import FIXED, MOVING, Port
from ..geometry.surfaces import crossings, face_numbers, triangle_at
from ..inputs.arrays import Array
from ..inputs.display import printable
from ..inputs.errors import InputError, quote
from ..inputs.names import simplify
from ..parts.base.traits import Unported
from ..readers.landmarks import Landmarks
from ..readers.port_tables import PortTable
from ..readers.ports import Ports
from ..readers.source import Reading
from ..readers.walls import SideWalls
from ..readers.words import typed, where
from .editing import Edits, Keys
from .form import nesting, spelling
from .scene import Scene, at_rest

MOTIONS = [axis.label for axis in Axis]
_HOLDS = ("at", "box", "faces")  # the keys of a port's table that hold something
_HOLES = 200  # at most, that get a button
_NEAR = 0.02  # of the part's size: a click on a drawing's top that is so near to a side wall means that


class _Faces:
    """Of one reading, by their numbers."""

    def __init__(self, reading: Reading) -> None:
        from ..cad.solids import body_solid, facets

        self.reading, self.marks = reading, Landmarks(reading)
        self.facets = facets(reading.solid or body_solid(reading.body))
        self.numbers = face_numbers(self.facets)

    def port(self, table: PortTable) -> Port | None:
        with suppress(InputError):
            return None if table.holds_nothing else Ports(self.reading, {"": table}).found[0]
        return None

    def held(self, table: PortTable) -> set[int]:
        points = port.faces if (port := self.port(table)) else ()
        return {int(self.numbers[triangle_at(self.facets, np.array(point))]) for point in points}

    def point_for(self, start: Array, direction: Array) -> list[float]:
        """One that holds the face that this line meets first: its hole's centre, or else a point on it."""
        distances = crossings(self.facets, start, direction)
        if np.isnan(distances).all():
            raise InputError("That is beside the part. Click a face, or a hole's ring.")
        triangle = int(np.nanargmin(distances))
        hit, face = start + distances[triangle] * direction, self.numbers[triangle]
        corners = self.facets.points[self.facets.triangles]
        on_it = corners[self.numbers == face].reshape(-1, 3)
        middle, count = (on_it.min(axis=0) + on_it.max(axis=0)) / 2, len(self.marks.low)
        centres = sorted((centre for centre, _ in self.marks.holes), key=lambda at: np.linalg.norm(at - middle[:count]))
        for point in [*centres[:3], *map(self._as_typed, [middle, corners[triangle].mean(axis=0)])]:
            if face in self.held(PortTable(at=point)):
                return point
        return self._wall_beside(hit)

    def _as_typed(self, point: Array) -> list[float]:
        return typed(point[: len(self.marks.low)], self.marks.fineness / 10)

    def _wall_beside(self, hit: Array) -> list[float]:
        if isinstance(body := self.reading.body, Extrusion) and not self.reading.solid:
            walls = SideWalls(body.outline)
            if (distances := walls.edges.distance(complex(*hit[:2]))).min() < _NEAR * walls.size:
                return self._as_typed(np.array(body.placement.point(walls.edges[[int(distances.argmin())]].at(0.5)[0])))
            raise InputError("A drawing's ports hold side walls and holes, not its top. Click one of those.")
        raise InputError("No point names that face by itself. Give the port a box round it, in the spec.")


_last: list[_Faces] = []


def _faces_of(reading: Reading) -> _Faces:
    """The reader gives the same object until the source, or the way to read it, changes."""
    if not (_last and _last[0].reading is reading):
        _last[:] = [_Faces(reading)]
    return _last[0]


class Picker:
    """`table` is the whole spec's. Each method that changes a port gives the edits for that."""

    def __init__(self, unported: Unported, table: Mapping[str, Any]) -> None:
        self._faces, self._key = _faces_of(unported.reading), spelling(table, "ports")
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
            parts = list(self._holds(table))
            for face in set().union(*(faces.held(own) for *_, own in parts)):
                owners[faces.facets.triangles[faces.numbers == face]] = number
            found = [faces.port(own) for *_, own in parts]
            ports.append(
                {
                    "name": name,
                    "label": printable(name),
                    "motion": table.motion,
                    "holds": [
                        {"key": key, "label": label, "is_found": bool(port)}
                        for (key, label, _), port in zip(parts, found)
                    ],
                    "boxes": [self._clipped(box) for port in found if port for box in port.boxes],
                }
            )
        holes = [{"at": centre, "place": self._over(centre)} for centre, _ in faces.marks.holes[:_HOLES]]
        return Scene(
            still.surface | {"owners": owners.tobytes(), "ports": ports, "holes": holes, "motions": MOTIONS}, {}
        )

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

    def _over(self, centre: list[float]) -> list[float]:
        return centre if len(centre) == 3 else [*centre, float(self._faces.facets.points[:, 2].max())]

    def click(self, port: str, start: Sequence[float], direction: Sequence[float]) -> Edits:
        return self.toggle(port, self._faces.point_for(np.array(start), np.array(direction)))

    def toggle(self, port: str, point: list[float]) -> Edits:
        """It takes what is at the point, or lets go of that if it has it."""
        wanted = self._faces.held(PortTable(at=point))
        for key, label, own in self._holds(self._table(port)):
            if key == "at" and wanted & self._faces.held(own):
                return self.release(port, key, label)
        return self._set(port, "at", [*self._listed(port, "at"), [int(at) if at % 1 == 0 else at for at in point]])

    def release(self, port: str, key: str, label: str) -> Edits:
        labels = [own for kind, own, _ in self._holds(self._table(port)) if kind == key]
        return self._set(
            port, key, [item for item, own in zip(self._listed(port, key), labels) if own != label] or None
        )

    def move(self, port: str, motion: str | None) -> Edits:
        return self._set(port, "motion", motion)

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
        """As the spec writes them, with their units and expressions. One may stand there for a list of one."""
        table = (self._written or {}).get(port, {})
        written = table.get(spelling(table, key), [])
        depth = {"at": 2, "box": 3, "faces": 1}[key]
        return [written] if written != [] and nesting(written) < depth else list(written)

    def _set(self, port: str, key: str, value: Any) -> Edits:
        """The whole port where it is new, and the whole table where that is."""
        keys: Keys = (self._key, port)
        if own := (self._written or {}).get(port):
            return {(*keys, spelling(own, key)): value}
        table = {} if value is None else {key: value}
        return {keys: table} if self._written is not None else {keys[:1]: {port: table}}
