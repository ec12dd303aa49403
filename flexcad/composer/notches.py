"""The notch contours, without width or material: what a hinge and a mechanism's joint have in common."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Self

import numpy as np
from pydantic import BeforeValidator, SerializeAsAny

from ..geometry.dimensions import Dimension
from ..geometry.notch import EllipticShape, NotchShape, PowerShape
from ..geometry.snapping import snap_tolerance
from ..inputs.arrays import per_design
from ..inputs.errors import InputError, quote
from ..inputs.fields import DERIVED, Converted, Length, Quantity, Scalar, Table, default
from ..inputs.names import fold_keys, pick
from ..inputs.parameters import Kind, Limit
from ..published import lu2016


class Notch(Kind):
    thickness: Length

    @property
    def family(self) -> str:
        return self.part

    @property
    @abstractmethod
    def shape(self) -> NotchShape: ...

    @property
    def snap(self) -> float:
        return snap_tolerance(self.thickness)

    def replace(self, **changes: Any) -> Self:
        """A new `part` is that contour with the same neck and length."""
        kind = pick("hinge", changes.pop("part", self.part), NOTCHES)
        if isinstance(self, kind):
            return super().replace(**changes)
        length = float(self.shape.length)
        usual = {
            "thickness": self.thickness,
            "length": length,
            "radius": length / 2,
            "notch_depth": length / 4,
            "fillet_radius": length / 10,
        }
        recut: Self = self._recut(kind(**{key: value for key, value in usual.items() if key in kind.model_fields}))
        return recut.replace(**changes)

    def _recut(self, notch: "Notch") -> Any:
        return notch

    def proportion(self) -> float:
        """The one ratio that sets the contour apart from others of its kind with the same neck and length."""
        return 0.0

    @abstractmethod
    def beam_theory(self) -> lu2016.Hinge: ...

    def notes(self, point: complex) -> list[Dimension]:
        """The contour's own dimensions, pointing at `point` on it."""
        return []

    def sizes(self) -> list[str]:
        """The keys that are lengths."""
        return [key for key in NOTCHES[self.part].model_fields if key not in ("part", "half_angle", "exponent")]


class CircularNotch(Notch):
    """Two circular cuts. A `half_angle` of 90 degrees is right-circular."""

    part: str = "circular_hinge"
    radius: Length
    half_angle: Annotated[Scalar, Quantity("deg", 1, 90)] = default(90.0)

    @property
    def shape(self) -> EllipticShape:
        return EllipticShape(self.thickness, 0.0, self.radius, self.radius, np.radians(self.half_angle))

    def proportion(self) -> float:
        return self.radius / self.thickness

    def beam_theory(self) -> lu2016.Hinge:
        return lu2016.circular(self.thickness, self.radius, self.shape.sweep)

    def notes(self, point: complex) -> list[Dimension]:
        return [Dimension("radius", self.radius, point, prefix="R")]


class EllipticalNotch(Notch):
    """Two half-ellipses, `length` long and `notch_depth` deep."""

    part: str = "elliptical_hinge"
    length: Length
    notch_depth: Length

    @property
    def shape(self) -> EllipticShape:
        return EllipticShape(self.thickness, 0.0, self.length / 2, self.notch_depth)

    def proportion(self) -> float:
        return self.notch_depth / self.length

    def beam_theory(self) -> lu2016.Hinge:
        return lu2016.elliptical(self.thickness, self.length, self.notch_depth)

    def notes(self, point: complex) -> list[Dimension]:
        return [Dimension("notch_depth", self.notch_depth, point)]


class FilletedNotch(Notch):
    """A leaf with rounded roots. `length` includes the fillets."""

    part: str = "filleted_hinge"
    length: Length
    fillet_radius: Length

    def _limits(self) -> Iterator[Limit]:
        yield Limit("fillet_radius", self.fillet_radius, "the fillets overlap", at_most=self.length / 2, snap=self.snap)
        yield from super()._limits()

    @property
    def shape(self) -> EllipticShape:
        # Fillets that nearly meet do meet, with the length as it was given.
        meet = self.length / 2 - self.fillet_radius <= self.snap / 2
        radius = per_design(np.where(meet, self.length / 2, self.fillet_radius)[()])
        return EllipticShape(self.thickness, self.length / 2 - radius, radius, radius)

    def proportion(self) -> float:
        return self.fillet_radius / self.thickness

    def beam_theory(self) -> lu2016.Hinge:
        return lu2016.filleted(self.thickness, self.length, self.shape.run)

    def notes(self, point: complex) -> list[Dimension]:
        return [Dimension("fillet_radius", self.fillet_radius, point, prefix="R")]


class LeafNotch(Notch):
    """A plain leaf with sharp roots."""

    part: str = "leaf_hinge"
    length: Length

    @property
    def shape(self) -> EllipticShape:
        return EllipticShape(self.thickness, self.length / 2)

    def beam_theory(self) -> lu2016.Hinge:
        return lu2016.leaf(self.thickness, self.length)


class PowerNotch(Notch):
    """Its half-height is thickness/2 + notch_depth·|2x/length|^exponent: from a parabola to nearly a leaf."""

    part: str = "power_hinge"
    length: Length
    exponent: Annotated[Scalar, Quantity("", 2, 16)] = default(4.0)
    notch_depth: Length = DERIVED

    def _defaults(self) -> Iterator[tuple[str, object]]:
        yield "notch_depth", self.length / 4
        yield from super()._defaults()

    def _limits(self) -> Iterator[Limit]:
        yield Limit("notch_depth", self.notch_depth, "it is a leaf; use a leaf_hinge", at_least=self.length / 1000)
        yield from super()._limits()

    @property
    def shape(self) -> PowerShape:
        return PowerShape(self.thickness, 0.0, self.length / 2, self.notch_depth, self.exponent)

    @property
    def family(self) -> str:
        """It has no fit of its own, and borrows that of the filleted leaf whose neck widens as fast."""
        return "filleted_hinge"

    def proportion(self) -> float:
        return 1 / self.shape.bluntness

    def beam_theory(self) -> lu2016.Hinge:
        return lu2016.power(self.thickness, self.length, self.notch_depth, self.exponent)

    def notes(self, point: complex) -> list[Dimension]:
        return [Dimension(f"exponent {self.exponent:g}, notch_depth", self.notch_depth, point, critical=True)]


NOTCHES: dict[str, type[Notch]] = {
    kind.model_fields["part"].default: kind
    for kind in (CircularNotch, EllipticalNotch, FilletedNotch, LeafNotch, PowerNotch)
}


def measured_ranges(shape: NotchShape, width: float) -> dict[str, tuple[float, float, float]]:
    """Each ratio, and the range over which the engine's accuracy was measured."""
    ranges: dict[str, tuple[float, float, float]] = {
        "thickness over notch length": (shape.thickness / shape.length, 0.01, 0.5),
        "width over thickness": (width / shape.thickness, 2, 100),
    }
    if isinstance(shape, PowerShape):
        ranges["a power notch's length over its thickness"] = (shape.length / shape.thickness, 4, 100)
        ranges["a power notch's depth over its length"] = (shape.rise / shape.length, 0.05, 0.6)
        # A shallower one is stressed in the sharp corner where it meets a higher block.
        ranges["a power notch's depth over its thickness"] = (shape.rise / shape.thickness, 1, 60)
    return ranges


def leaf(thickness: float, length: float, fillet_radius: float) -> Notch:
    """A leaf, filleted unless the radius is next to nothing."""
    if fillet_radius > snap_tolerance(thickness):
        return FilletedNotch(thickness=thickness, length=length, fillet_radius=fillet_radius)
    return LeafNotch(thickness=thickness, length=length)


def to_notch(value: Any) -> Notch:
    if isinstance(value, Notch):
        kind = NOTCHES[value.part]
        # A whole hinge lends its contour; the width and the material are the mechanism's.
        return value if type(value) is kind else kind(**{key: getattr(value, key) for key in kind.model_fields})
    if not isinstance(value, Mapping):
        raise InputError(
            f'must be a table such as {{ part = "circular_hinge", thickness = 1, radius = 5 }}, not {quote(value)}'
        )
    table = fold_keys(value)
    if "part" not in table:
        raise InputError(f"part: is missing; use one of: {', '.join(NOTCHES)}")
    notch: Notch = pick("hinge", table["part"], NOTCHES)(**table)
    return notch


AnyNotch = Annotated[Converted[SerializeAsAny[Notch], Notch | Table], BeforeValidator(to_notch)]
