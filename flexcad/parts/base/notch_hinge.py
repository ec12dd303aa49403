"""What the notch hinges share: each runs along x and is extruded along z, with the origin in the middle of its neck."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from ...composer.notches import NOTCHES, Notch, measured_ranges
from ...fabrication.processes import Mems
from ...geometry.axes import Axis
from ...geometry.bodies import Extrusion
from ...geometry.dimensions import Dimension
from ...geometry.ears import Edge, with_ears
from ...geometry.motion import Motion
from ...geometry.outline import Contour, rectangle
from ...geometry.ports import FIXED, MOVING, Freedom, Port
from ...inputs.arrays import per_design
from ...inputs.fields import DERIVED, Length
from ...inputs.findings import Value, Values
from ...inputs.keypaths import carried_over
from ...inputs.parameters import Limit
from ...mechanics.beam import Moduli
from ...mechanics.engine import Engine
from ...mechanics.half_hinge import HalfHinge
from ...mechanics.network import Network
from ...mechanics.notch_engine import NotchEngine
from .catalogue import part_class
from .eared_pivot import EaredPivot
from .traits import CutsIn, Dimensioned, Published, Ranges, SingleNeck, Vectorised


class NotchHinge(Notch, EaredPivot, SingleNeck, Vectorised, Dimensioned, Published, CutsIn):
    """A notch between two plain blocks, whose end faces are the ports. A low block cuts the notch short."""

    width: Length
    block_height: Length = DERIVED
    block_length: Length = DERIVED

    accuracy: ClassVar[dict[str, float]] = {
        "rotational_stiffness": 0.02,
        **dict.fromkeys(["stiffness_x", "stiffness_y", "stiffness_z", "stiffness_rx", "stiffness_ry"], 0.05),
        "peak_stress_per_degree": 0.05,
    }

    def _defaults(self) -> Iterator[tuple[str, object]]:
        yield "block_height", self._usual_height()
        yield "block_length", self._block_length(self.block_height)
        yield from self._stop_defaults()

    def _usual_height(self) -> float:
        return self.shape.end_height

    def _limits(self) -> Iterator[Limit]:
        yield Limit("block_height", self.block_height, "there is no notch", at_least=self.thickness * 1.0001)
        yield from super()._limits()
        yield from self._stop_limits()

    @property
    def height(self) -> float:
        """Of the blocks as they are made: flush with the notch's ends where `block_height` nearly is."""
        flush = self.shape.end_height
        nearly = (abs(self.block_height - flush) <= 2 * self.snap) & (flush > self.thickness)
        return per_design(np.where(nearly, flush, self.block_height)[()])

    @property
    def half_length(self) -> float:
        return float(self.shape.length / 2 + self.block_length)

    @property
    def _edges(self) -> tuple[Edge, Edge]:
        edge = Edge(float(self.shape.within(self.height).length) / 2, self.half_length, self.height / 2)
        return edge, edge

    @cached_property
    def body(self) -> Extrusion:
        return Extrusion(with_ears(self.shape.outline(self.block_length, self.height), self.ears), self.width)

    @property
    def takes_arrays(self) -> bool:
        return not (isinstance(self.process, Mems) or self.actuators or self.mounting or self.stops)

    def _recut(self, notch: Notch) -> Any:
        kind = part_class(notch.part)
        recut = kind(
            **{key: value for key, value in self.given().items() if key in NotchHinge.model_fields} | notch.given()
        )
        return carried_over(self, recut)

    @property
    def volume(self) -> float:
        if self._perforated or self.mounting or self.stops:
            return super().volume
        shape = self.shape.within(self.height)
        return (shape.area + (self.shape.length + 2 * self.block_length - shape.length) * self.height) * self.width

    @property
    def ports(self) -> tuple[Port, ...]:
        return Port.in_plane(FIXED, -self.half_length + 0j), Port.in_plane(MOVING, self.half_length + 0j)

    @property
    def motions(self) -> tuple[Motion, ...]:
        return (self._with_stop(Motion(Freedom(MOVING, Axis.RZ), thrust=(1, 0, 0))),)

    def anchors(self) -> list[Contour]:
        low = complex(-self.half_length, -self.height / 2)
        return [rectangle(low, low + complex(self.block_length, self.height))]

    def half(self) -> HalfHinge:
        notch = self.contour()
        return HalfHinge(notch, self.width, self.block_length, self.height, Moduli.of(self.material))

    def contour(self) -> Notch:
        """The notch alone."""
        kind = NOTCHES[self.part]
        return kind.model_construct(**{key: getattr(self, key) for key in kind.model_fields})

    @cached_property
    def engine(self) -> Engine:
        engine = NotchEngine(self.half(), self.material.density, self.ears)
        return self._engine_for(engine.network, self.release_holes) if self.anchorage or self.mounting else engine

    @property
    def network(self) -> Network:
        return self.engine.network

    @property
    def section_modulus(self) -> float:
        return self.width * self.thickness**2 / 6

    @property
    def closing_angle(self) -> float:
        gap = self.shape.within(self.height).length
        return per_design(np.where(gap < self.height, 2 * np.arctan(gap / self.height), np.inf)[()])

    def dimensions(self) -> list[Dimension]:
        shape, corner = self.shape, complex(self.half_length, -self.height / 2)
        root = corner - self.block_length
        flank = shape.within(self.height).upper_edge()[0].at(0.35 if shape.flat else 0.2)
        return [
            Dimension("thickness", self.thickness, 0.5j * self.thickness),
            *self.notes(complex(flank)),
            Dimension("length", float(shape.length), -root.conjugate(), root),
            Dimension("block_length", self.block_length, root, corner),
            Dimension("block_height", self.height, corner, corner.conjugate()),
            *self._ear_dimensions(),
        ]

    def toleranced(self) -> dict[str, list[str]]:
        return {key: [key] for key in [*self.sizes(), "width"]}

    def ranges(self) -> Ranges:
        return measured_ranges(self.shape, self.width) | {
            "Poisson's ratio": (self.material.poisson_ratio, 0.2, 0.4),
            "block length over block height": (self.block_length / self.block_height, 0.04, 5),
        }

    def published(self) -> dict[str, Values]:
        return {"lu2016": {"compliance_ratio": Value(self.beam_theory().ratio, "mm^2", "equation 1, the notch alone")}}
