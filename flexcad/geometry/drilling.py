"""Holes that are drilled after the cut. They are in the solid and on the drawing, and never in the cut file."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from .axes import Point3D
from .placement import to_point


class Bore(NamedTuple):
    """A cylinder with a flat bottom, from the hole's mouth."""

    diameter: float
    depth: float


@dataclass(frozen=True)
class Drilling:
    """One hole. A thread is drawn at its tap drill's size, as CAM programs expect."""

    key: str  # its table's place in the spec; the holes of one table are alike
    kind: str  # through, counterbored, tapped or dowel
    callout: str  # such as "M3×0.5-6H, 6 deep; drill ⌀2.5, 8 deep", in mm
    mouth: Point3D
    direction: Point3D  # into the material
    bores: tuple[Bore, ...]  # the widest first, which is the shallowest
    through: bool
    widest: float  # with the crests of its thread
    port: str | None = None  # that it is a part of
    thread_depth: float = 0.0  # from the mouth, if it is tapped

    @property
    def drill(self) -> Bore:
        """The deepest bore."""
        return self.bores[-1]

    @property
    def wall_length(self) -> float:
        """Of the drill, below any counterbore."""
        return self.drill.depth - (self.bores[-2].depth if len(self.bores) > 1 else 0)

    @property
    def is_plain(self) -> bool:
        """Whether it is one bore, right through."""
        return self.through and len(self.bores) == 1

    def at_depth(self, depth: float) -> Point3D:
        """On its axis."""
        return to_point(np.add(self.mouth, np.multiply(depth, self.direction)))

    @property
    def volume(self) -> float:
        diameters, depths = np.array(self.bores).T
        return float(np.pi / 4 * diameters**2 @ np.diff(depths, prepend=0))

    def scaled(self, factor: float) -> "Drilling":
        bores = tuple(Bore(factor * diameter, factor * depth) for diameter, depth in self.bores)
        sizes = factor * self.widest, factor * self.thread_depth
        mouth = to_point(np.multiply(self.mouth, factor))
        return replace(self, mouth=mouth, bores=bores, widest=sizes[0], thread_depth=sizes[1])


@dataclass(frozen=True)
class Hollow:
    """A prism of air between two levels, along the body's own axes. A solver spreads it over what it lies in."""

    plan: Any  # in Shapely
    low: float
    high: float
    mass: float = 1.0  # that it takes away, for each unit of its volume

    def scaled(self, factor: float) -> "Hollow":
        import shapely

        plan = shapely.transform(self.plan, lambda points: factor * points)
        return Hollow(plan, factor * self.low, factor * self.high, self.mass)
