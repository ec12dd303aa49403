"""One cut file as a shop works from it: its datums, and the plan of its cuts and tabs."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..analysis.report import Report
from ..fabrication import cutting, datums
from ..fabrication.blank import Blank
from ..fabrication.processes import Mems, Printing, WireEdm
from ..fabrication.tabs import KeepOff
from ..fabrication.tool import Tool
from ..geometry.bodies import CutTube, Extrusion, FreeForm, Profile
from ..geometry.curves import Curve, dot
from ..geometry.dimensions import Dimension
from ..geometry.edges import Edges
from ..geometry.outline import circle, xy
from ..geometry.ports import Port
from ..inputs.display import Display
from ..inputs.title_block import Drawing
from ..parts.base.part import Part
from .dimensioning import Dimensioning
from .drilled_holes import Holes, View, in_profile, tagged


@dataclass(frozen=True)
class ShopJob:
    report: Report
    profile: Profile

    @property
    def part(self) -> Part:
        return self.report.part

    @property
    def given(self) -> Drawing:
        return self.part.drawing or Drawing()

    @cached_property
    def show(self) -> Display:
        return Display.of(self.part.body.size)

    @cached_property
    def dimensions(self) -> Dimensioning:
        return Dimensioning(self.report, self.profile)

    @cached_property
    def view(self) -> View:
        return View.of(self.profile)

    @cached_property
    def holes(self) -> Holes:
        return in_profile(tagged(self.part.drillings), self.part.body, self.profile)

    @cached_property
    def tool(self) -> Tool | None:
        """None if nothing goes right through the stock."""
        process, body = self.part.process, self.part.body
        wrong = isinstance(body, FreeForm) or (isinstance(body, CutTube) and not isinstance(process, WireEdm))
        return None if wrong or not self.profile.through else Tool.of(process, self.profile.height)

    @cached_property
    def margin(self) -> float:
        """Of stock around a plate."""
        return cutting.stock_margin(self.profile, self.tool) if self.tool and not self.profile.stock else 0

    @cached_property
    def blank(self) -> Blank:
        items, fixed = self.dimensions.items, [self.view.at(mark) for mark in self.part.ports[0].marks]
        critical = [item for item in items if _is_length(item) and self.dimensions.is_critical(item)]
        held_at = fixed[0] if fixed else self.profile.bounds[0]
        return Blank(self.profile, critical, held_at, _lines(self._faces(self.part.ports)))

    @cached_property
    def datums(self) -> datums.Datums | None:
        """A mask has only its origin."""
        if isinstance(self.part.process, Mems) or isinstance(self.part.body, FreeForm):
            return None
        if self.profile.stock:
            return datums.of_tube(self.blank, self.part.body.view.name)
        printed = isinstance(self.part.process, Printing)
        return datums.of_plate(self.blank, "the face on the bed" if printed else "the plate's far face")

    @cached_property
    def plan(self) -> cutting.Plan:
        if not self.tool:
            return cutting.Plan([], [], [], [])
        sideways = isinstance(self.part.body, Extrusion)  # a tube's sides are bare, and a laminate is stacked first
        holes = {tag: hole for tag, hole in self.holes.items() if sideways and not self.view.facing(hole)}
        places = {tag: self.view.at(hole.at_depth(hole.drill.depth / 2)) for tag, hole in holes.items()}
        return cutting.plan(self.blank, self.tool, self._keep_off(), places)

    @cached_property
    def _edges(self) -> Edges:
        return Edges.of(curve for contour in self.profile.contours for curve in contour)

    def _walls_at(self, point: complex) -> list[Curve]:
        slack = 1e-4 * abs(self.profile.bounds[1] - self.profile.bounds[0])
        return list(self._edges[np.flatnonzero(self._edges.distance(point) < slack)].curves())

    def _faces(self, ports: Iterable[Port]) -> list[Curve]:
        points = [point for port in ports for point in (*port.faces, *[port.origin] * bool(port.patch))]
        return [wall for point in points for wall in self._walls_at(self.view.at(point))]

    def _measured_by(self, item: Dimension) -> list[Curve]:
        """The walls that it lies between. A note on a gap stands for every gap of that size."""
        if item.end is None:
            walls = self.blank.walls
            alike = abs(walls.across(walls.middles, -1j * walls.ways, 1.02 * item.value)[0] / item.value - 1) < 1e-3
            facing = {int(self._edges.distance(point).argmin()) for point in walls.middles[alike]}
            return [*self._walls_at(item.start), *self._edges[np.array(sorted(facing), int)].curves()]
        way = 1 if abs((item.end - item.start).real) > 1e-9 else 1j
        ends = [*self._walls_at(item.start), *self._walls_at(item.end)]
        return [wall for wall in ends if abs(dot(wall.velocity(0.5), way)) < 0.5 * abs(wall.velocity(0.5))]

    def _keep_off(self) -> KeepOff:
        """Never on a stack's seat or a toleranced face; nor, if there is room elsewhere, on a port, datum or hole."""
        part = self.part
        seats = self._faces([*part.seats, *(part.moving_port(each.port) for each in part.all_actuators().values())])
        held = [
            item
            for item in self.dimensions.items
            # A neck's wall may run on along a block, where a tab does no harm.
            if _is_length(item) and (item.tolerance is not None or (item.critical and not self._is_on_neck(item)))
        ]
        faces = [wall for item in held for wall in self._measured_by(item)]
        flagged = [datum.wall for datum in self.datums.faces if datum.wall] if self.datums else []
        mouths = [circle(self.view.at(hole.mouth), hole.widest / 2) for hole in self.holes.values()]
        spared = [*self.blank.ports, *_lines([*flagged, *(half for mouth in mouths for half in mouth)])]
        return KeepOff(_lines([*seats, *faces]), spared, [item.value for item in held])

    def _is_on_neck(self, item: Dimension) -> bool:
        return item.end is None and bool(self.blank.to_necks(np.array([item.start]))[0] < 0.6 * item.value)

    def position(self, place: complex, decimals: int = 3) -> list[str]:
        """From the datums."""
        place -= self.datums.origin if self.datums else 0
        return [self.show.drawn(round(at, decimals + 3 * self.show.micro)) for at in (place.real, place.imag)]

    @property
    def position_heads(self) -> list[str]:
        froms = [f" from {letter}" for letter in self.datums.measured_from] if self.datums else ["", ""]
        return [axis + datum for axis, datum in zip(self.profile.axes, froms)]


def _is_length(item: Dimension) -> bool:
    """Between two walls: no angle, radius or diameter."""
    return item.unit == "mm" and not item.prefix


def _lines(walls: Iterable[Curve]) -> list[Any]:
    import shapely

    return [shapely.LineString(xy(wall.at(wall.steps(0.03)))) for wall in walls]
