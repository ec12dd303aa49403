"""What the lever and the bridge amplifier share: a hinge, a pocket for the piezo stack, and an output's guide."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from typing import ClassVar

from ...composer.notches import AnyNotch, Notch
from ...inputs.fields import DERIVED, Converted, Length, LengthOrZero, Table, default
from ...inputs.findings import Finding
from ...inputs.mounting import Mounting
from ...inputs.parameters import Limit
from ...inputs.threads import Thread
from ...inputs.units import force_text
from ...mechanics.load_case import LoadCase
from .composition import Composition
from .fastened import Fastened
from .output_guide import COUPLER, OutputGuide
from .pocketed import Pocketed
from .seat import LENGTH
from .traits import Driven, GeometricFigures, Ranges

_COSTLY = 0.2  # of the amplification: what a guide may take before that is a finding
_ENGAGED, _DRILLED = 1.5, 3  # diameters: a blind hole's full thread, and its drill's point with a floor under it


class Amplifier(Driven, Fastened, Pocketed, GeometricFigures):
    hinge: AnyNotch
    link_thickness: Length = DERIVED
    frame_thickness: Length = DERIVED
    pocket_length: Length = DERIVED
    corner_radius: LengthOrZero = DERIVED
    guide: Converted[OutputGuide | None, OutputGuide | Table | None] = default(None)

    assumptions: ClassVar[tuple[str, ...]] = (
        *Composition.assumptions,
        "Input stiffness is with the output free, and output stiffness with the input blocked.",
    )

    @property
    @abstractmethod
    def ideal_ratio(self) -> float: ...

    def _limits(self) -> Iterator[Limit]:
        yield Limit("frame_thickness", self.frame_thickness, "the bolt_holes break out", at_least=self._bolt_room)
        if self.guide:
            reason = "it has no room for two output_holes, or the block beside it for its bolt"
            yield Limit("guide.stage", self.guide.stage, reason, at_least=max(self._blind_depth, self._bolt_room))

    def _own_limit(self, limit: Limit) -> Limit:
        return replace(limit, key="pocket_length") if limit.key == LENGTH else limit

    def figures(self) -> dict[str, float]:
        return {"ideal_amplification": self.ideal_ratio}

    def toleranced(self) -> dict[str, list[str]]:
        hinges = [key for key, value in self if isinstance(value, Notch)]
        keys = {
            size: [f"{key}.{size}" for key in hinges if size in getattr(self, key).sizes()]
            for size in self.hinge.sizes()
        }
        guide = {"guide thickness": ["guide.thickness"]} if self.guide else {}
        return {f"hinge {size}": paths for size, paths in keys.items()} | guide | {"width": ["width"]}

    def ranges(self) -> Ranges:
        return super().ranges() | (self.guide.ranges(self.width) if self.guide else {})

    def _output_mounting(self, thread: Thread) -> Mounting:
        """Blind, in the output's face. A stage has room for two, which keep a payload from turning."""
        (x, y), aside = self._piece("output").at[0], self.guide.stage / 4 if self.guide else 0
        at = [(place, y) for place in sorted({x - aside, x + aside})]
        return Mounting(kind="tapped", size=thread.name, at=at, face="+y", depth=_ENGAGED * thread.diameter)

    @property
    def _blind_depth(self) -> float:
        """Of the material that an output hole needs."""
        return _DRILLED * self.output_thread.diameter if self.output_thread else 0.0

    def findings(self) -> Iterator[Finding]:
        yield from super().findings()
        if not self.guide:
            return
        push = sum(each.blocking_force + (each.preload or 0) for each in self.all_actuators().values())
        push, buckles = push / self.ideal_ratio, self.guide.coupler_load(self.material.youngs_modulus, self.width)
        if buckles < self.safety_factor * push:
            message = (
                f"With the output blocked, the stack may push the coupler with up to {force_text(round(push, 1))}, and "
                f"that buckles at about {force_text(round(buckles, 1))}. Shorten guide.coupler_length."
            )
            yield Finding("warning", "coupler", message, measured=push, limit=buckles / self.safety_factor)
        if (share := self._guide_share()) > _COSTLY:
            message = (
                f"The guide is stiff for this amplifier, and takes about {share:.0%} of its amplification, as the "
                "results have it. Make its leaves and its coupler thinner or longer, or the hinges thicker."
            )
            yield Finding("warning", "stiff-guide", message, measured=share, limit=_COSTLY)

    def _guide_share(self) -> float:
        """Of the output's stiffness with the input blocked, which is also what the guide takes of the free stroke."""
        network, motion = self.network, self.motions[0]
        case = LoadCase({motion.watched: 1.0}, dict.fromkeys([motion.drive, *motion.guides], 0.0))
        energies = network.energies(network.element_forces(network.equilibrium(case).loads))
        own = [hinge for name, hinge in network.hinges.items() if name == COUPLER or name.endswith("guide")]
        return float(sum(energies[half.elements].sum() for hinge in own for half in hinge.halves) / energies.sum())


def seat(notch: Notch) -> float:
    """The thickness of a bar that suits the end of this hinge."""
    shape = notch.shape
    return float(max(shape.end_height + (2 * notch.thickness if shape.flat else 0), 4 * notch.thickness))
