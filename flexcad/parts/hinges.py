"""The four notch hinges: along x, extruded along z, with the origin at the middle of the neck."""

import math
from collections.abc import Iterator
from typing import Any, ClassVar

import numpy as np

from ..arrays import Numbers
from ..findings import Finding, Value, Values
from ..geometry.bodies import Extrusion, Port
from ..geometry.dimensions import Dimension
from ..geometry.outline import Contour, rectangle
from ..mechanics.beam import Moduli
from ..mechanics.builder import Builder, in_plane
from ..mechanics.network import Network, Placed
from ..parameters import DERIVED, Length, Limit
from ..published import wu2002
from .motion import Motion, Response
from .notch_beam import HalfHinge, measured_ranges
from .notches import NOTCHES, CircularNotch, EllipticalNotch, FilletedNotch, LeafNotch, Notch
from .part import Part, Ranges, in_plane_port
from .results import SINGULAR, TRAVELS


class NotchHinge(Notch, Part):
    """A notch between two plain blocks, whose end faces are the ports. A low block cuts the notch short."""

    width: Length
    block_height: Length = DERIVED
    block_length: Length = DERIVED

    cuts_in: ClassVar[bool] = True

    accuracy: ClassVar[dict[str, float]] = {
        "rotational_stiffness": 0.02,
        **dict.fromkeys(["stiffness_x", "stiffness_y", "stiffness_z", "stiffness_rx", "stiffness_ry"], 0.05),
        "peak_stress_per_degree": 0.05,
    }

    def _defaults(self) -> Iterator[tuple[str, Numbers]]:
        yield "block_height", self._usual_height()
        yield "block_length", self.block_height

    def _usual_height(self) -> Numbers:
        return self.shape.end_height

    def _limits(self) -> Iterator[Limit]:
        yield Limit("block_height", self.block_height, "there is no notch", at_least=self.thickness * 1.0001)
        yield from super()._limits()

    @property
    def height(self) -> Numbers:
        """Of the blocks as they are made: flush with the notch's ends where `block_height` nearly is."""
        flush = self.shape.end_height
        return np.where(
            (abs(self.block_height - flush) <= 2 * self.snap) & (flush > self.thickness), flush, self.block_height
        )[()]

    @property
    def half_length(self) -> float:
        return float(self.shape.length / 2 + self.block_length)

    def _body(self) -> Extrusion:
        return Extrusion(self.shape.outline(self.block_length, self.height), self.width)

    @property
    def takes_arrays(self) -> bool:
        return not getattr(self.process, "release_holes", False)

    def _recut(self, notch: Notch) -> Any:
        kind = next(kind for kind in NotchHinge.__subclasses__() if issubclass(kind, type(notch)))
        return kind(
            **{key: value for key, value in self.given().items() if key in NotchHinge.model_fields} | notch.given()
        )

    @property
    def volume(self) -> Numbers:
        if not self.takes_arrays:
            return super().volume
        shape = self.shape.within(self.height)
        return (shape.area + (self.shape.length + 2 * self.block_length - shape.length) * self.height) * self.width

    @property
    def ports(self) -> tuple[Port, ...]:
        return in_plane_port("fixed", -self.half_length + 0j), in_plane_port("moving", self.half_length + 0j)

    @property
    def motions(self) -> tuple[Motion, ...]:
        return (Motion(drive=5, thrust=(1, 0, 0)),)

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

    def _network(self) -> Network:
        builder, half = Builder([(0, 0, 0)]), self.half()
        left, right = (
            half.lay(builder, name, 0j, in_plane(way), True) for name, way in (("fixed block", -1), ("moving block", 1))
        )
        builder.tie(0, left[-1])
        builder.tie(left[0], right[0])
        builder.tie(1, right[-1])
        return builder.network()

    def response(self) -> Response:
        beam = self.half().beam()
        diagonal = 2 * beam.diagonal().T
        stress = beam.concentration[5] * self._nominal_stress(diagonal[..., 5])
        return Response(diagonal[..., None] * np.eye(6), self.volume, stress)

    def _nominal_stress(self, compliance: Numbers) -> Numbers:
        return 6 / (self.width * self.thickness**2 * compliance)

    def results(self, response: Response) -> Values:
        axial, rotational = response.compliance[..., 0, 0], response.compliance[..., 5, 5]
        concentration = Value(response.stress / self._nominal_stress(rotational), "", "von Mises over 6M/(b t²)")
        values, closing = super().results(response), self._closing_angle
        for name in TRAVELS:
            if values[name].value is not None and np.any(values[name].value > closing):
                values[name] = Value(np.minimum(values[name].value, closing), "rad", "where the blocks collide")
        return values | {
            "compliance_ratio": Value(axial / rotational, "mm^2", "axial over rotational"),
            "stress_concentration": Value(None, "", SINGULAR) if response.singular else concentration,
        }

    @property
    def _closing_angle(self) -> Numbers:
        """At which tall blocks meet, if they turn about the neck. In closed form, for a sweep's arrays."""
        gap = self.shape.within(self.height).length
        return np.where(gap < self.height, 2 * np.arctan(gap / self.height), np.inf)[()]

    def solid_beams(self) -> list[Placed]:
        """Each block moves with its far end: only the middle of its near face gives way with the neck."""
        return [
            Placed(
                beam.name, slice(beam.elements.stop - 3, beam.elements.stop), beam.nodes[[-1] * 4], beam.stations[-4:]
            )
            for beam in self.network.beams
        ]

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


class CircularHinge(CircularNotch, NotchHinge):
    """A circular notch hinge: `thickness`, `radius`, `width`, and a `half_angle` of 90 unless given."""

    def ranges(self) -> Ranges:
        return super().ranges() | {"half_angle": (self.half_angle, 15, 90)}

    def published(self) -> dict[str, Values]:
        moduli, sizes = Moduli.of(self.material), (self.thickness, self.radius, self.width)
        paper = wu2002.general(*sizes, math.radians(self.half_angle), moduli.youngs, moduli.shear_xy)
        values = {}
        for key, value in paper._asdict().items():
            motion, load = key.split("_")[:2]
            unit = ("rad" if motion[0] == "r" else "mm") + ("/(N*mm)" if load[0] == "m" else "/N")
            values[key] = Value(
                value, unit, f"{motion} over {load.capitalize()} at the notch's end" + " (shear)" * ("shear" in key)
            )
        values["rotational_stiffness"] = Value(1 / paper.rz_mz, "N*mm/rad", "from equation 1")
        if self.half_angle == 90:
            approximate = 1 / wu2002.paros_weisbord(*sizes, moduli.youngs)
            values["paros_weisbord_stiffness"] = Value(approximate, "N*mm/rad", "their thin-neck approximation")
        return {"wu2002": values} | super().published()


class EllipticalHinge(EllipticalNotch, NotchHinge):
    """An elliptical notch hinge: `thickness`, `length`, `notch_depth` and `width`."""

    def ranges(self) -> Ranges:
        return super().ranges() | {"notch depth over length": (self.notch_depth / self.length, 0.05, 1.5)}


class FilletedHinge(FilletedNotch, NotchHinge):
    """A corner-filleted hinge: `thickness`, `length` with its fillets, `fillet_radius` and `width`."""

    fillet_key: ClassVar[str] = "fillet_radius"

    def _usual_height(self) -> Numbers:
        return np.maximum(self.shape.end_height + 3 * self.thickness, self.length / 2)

    def ranges(self) -> Ranges:
        return super().ranges() | {"fillet radius over thickness": (self.fillet_radius / self.thickness, 0.1, 50)}


class LeafHinge(LeafNotch, NotchHinge):
    """A leaf hinge with sharp roots: `thickness`, `length` and `width`."""

    def _usual_height(self) -> Numbers:
        return np.maximum(4 * self.thickness, self.length / 2)

    def rounded_to(self, radius: float) -> Part | None:
        spec = {key: value for key, value in self.to_spec().items() if key != "part"}
        return FilletedHinge(fillet_radius=radius, **spec) if radius else None

    def findings(self) -> Iterator[Finding]:
        message = (
            "The leaf's roots are sharp, so the stress there is singular. Stress and travel are nominal; "
            "for fatigue, use a filleted_hinge."
        )
        yield Finding("note", "singular-stress", message)
