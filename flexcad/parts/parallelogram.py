"""A leaf parallelogram: two leaves along x, centred on the origin, guide a block along y."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import ClassVar

from ..composer.channels import Channel
from ..composer.notches import leaf
from ..composer.pieces import Joint, Link, Piece, Port
from ..geometry.dimensions import Dimension
from ..geometry.motion import Motion
from ..geometry.snapping import snap_tolerance
from ..inputs.display import rounded
from ..inputs.fields import (
    DERIVED,
    Length,
    LengthOrZero,
    default,
)
from ..inputs.parameters import Limit
from ..mechanics.network import Network
from .base.composition import Composition
from .base.round_sizes import tidy
from .base.stops import Stopped, StopSize
from .base.traits import CutsIn, Filleted


class Parallelogram(Composition, Stopped, Filleted, CutsIn):
    """`spacing` is between the leaves' centre lines, and `leaf_length` includes any fillets.

    Its stops are an arm from the base, between the leaves, whose end lies between two prongs on the stage.
    """

    part: str = "parallelogram"
    leaf_length: Length
    thickness: Length
    spacing: Length
    fillet_radius: LengthOrZero = default(0.0)
    block_length: Length = DERIVED
    stop_gap: StopSize = default(None)

    fillet_key: ClassVar[str] = "fillet_radius"

    def _defaults(self) -> Iterator[tuple[str, object]]:
        yield "block_length", max(self.spacing / 4, 5 * self.thickness)
        if self.stops:
            yield "corner_radius", tidy(max(self.fillet_radius, 0.55 * self.least_gap))
        yield from self._stop_defaults()

    def _limits(self) -> Iterator[Limit]:
        yield Limit(
            "spacing", self.spacing, "the leaves fuse", at_least=1.1 * (self.thickness + 2 * self.fillet_radius)
        )
        yield Limit(
            "fillet_radius",
            self.fillet_radius,
            "the fillets overlap",
            at_most=self.leaf_length / 2,
            snap=snap_tolerance(self.thickness),
        )
        yield from self._stop_limits()
        if self.stops:
            reason = "the stops have no room between the leaves; or set stops to less"
            least = 2 * self._beside_the_arm + 1.5 * self._prong.imag
            yield Limit("spacing", self.spacing, reason, at_least=least, snap=least / 100)
            reason = "the stops' prongs reach the base; or set stops to less"
            yield Limit("leaf_length", self.leaf_length, reason, at_least=1.5 * self._prong.real)

    @property
    def _end_clearance(self) -> float:
        """Beyond the arm. The stage draws in by 0.6·u²/L."""
        return tidy(self.closing_gap**2 / self.leaf_length + self.corner_radius + 2 * self.least_gap)

    @property
    def _prong(self) -> complex:
        """Its length and its thickness. It overlaps the arm by as much as it is thick."""
        thickness = tidy(max(4 * self.thickness, self.leaf_length / 16))
        return complex(self._end_clearance + thickness, thickness)

    @property
    def _beside_the_arm(self) -> float:
        """To a leaf's centre line. At s from its root, a leaf bends toward a prong by less than 3·u·(s/L)²."""
        bent = 3 * self.closing_gap * (self._prong.real / self.leaf_length) ** 2
        root = self.thickness / 2 + self.fillet_radius + self.corner_radius
        return self.closing_gap + self._prong.imag + bent + root + self.least_gap

    @property
    def _arm(self) -> float:
        """Half its thickness."""
        room = self.spacing / 2 - self._beside_the_arm
        return rounded(min(room, max(self.leaf_length / 6, self._prong.imag)), 2)

    def _stop_links(self) -> Iterator[Link]:
        root, prong = self.leaf_length / 2, self._prong
        yield Link("base", (-root, 0), (root - self._end_clearance, 0), 2 * self._arm)
        for side in (1, -1):
            level = side * (self._arm + self.closing_gap + prong.imag / 2)
            yield Link("stage", (root, level), (root - prong.real, level), prong.imag)

    def _motion(self, channel: Channel) -> Motion:
        return self._with_stop(super()._motion(channel))

    @property
    def _corner(self) -> complex:
        margin = self.fillet_radius + max(3 * self.thickness, self.spacing / 10)
        return complex(self.leaf_length / 2 + self.block_length, self.spacing / 2 + margin)

    def compose(self) -> Sequence[Piece]:
        spring = leaf(self.thickness, self.leaf_length, self.fillet_radius)
        root, end, reach = self.leaf_length / 2, self._corner.real, self._corner.imag
        return [
            Link.box("base", (-end, -reach), (-root, reach)),
            Link.box("stage", (root, -reach), (end, reach)),
            *(self._stop_links() if self.stops else ()),
            Joint("upper leaf", spring, (0, self.spacing / 2)),
            Joint("lower leaf", spring, (0, -self.spacing / 2)),
            Port("fixed", (-end, 0)),
            Port("moving", (end, 0), origin=(0, 0), motion="y"),
        ]

    @cached_property
    def network(self) -> Network:
        return replace(super().network, hinges={})  # a guided leaf has no centre to turn about

    def dimensions(self) -> list[Dimension]:
        root, corner = complex(self.leaf_length, -self.spacing) / 2, self._corner.conjugate()
        fillet = root.conjugate() + 0.5j * self.thickness + self.fillet_radius * (-0.3 + 0.3j)
        return [
            Dimension("thickness", self.thickness, 0.5j * (self.spacing + self.thickness)),
            *([Dimension("fillet_radius", self.fillet_radius, fillet, prefix="R")] if self.fillet_radius else []),
            Dimension("leaf_length", self.leaf_length, -root.conjugate(), root),
            Dimension("block_length", self.block_length, corner - self.block_length, corner),
            Dimension("spacing", self.spacing, root, root.conjugate()),
            *([self._gap_dimension(self._in_the_gap, count=2)] if self.stops else []),
        ]

    @property
    def _in_the_gap(self) -> complex:
        return complex(
            self.leaf_length / 2 - self._end_clearance - self._prong.imag / 2, self._arm + self.closing_gap / 2
        )

    def toleranced(self) -> dict[str, list[str]]:
        return {key: [key] for key in ("thickness", "leaf_length", "width")}
