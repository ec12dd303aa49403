"""A stack of a known size in its pocket: whether it fits, and the screw that preloads it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from ...composer.pockets import Pocket
from ...geometry.dimensions import Dimension
from ...inputs.actuator import Actuator
from ...inputs.materials import Material
from ...inputs.mounting import Mounting
from ...inputs.parameters import Limit
from ...inputs.threads import Thread

# What a limit is on, where the key to change is the family's to name.
LENGTH, FACE, ROOM = "the length of its pocket", "the width of the face that it pushes", "the width of its pocket"

_SIDE_GAP = 0.25  # mm beside a stack, for its coating
_SCREWED, _SHIMMED = 0.05, 0.02  # mm: the tolerance of a pocket with a screw, and of one without
_SCREW_GAP, _SHIM_GAP = 0.5, 0.05  # mm that a default pocket leaves beyond the longest stack
_MOST_SHIMS = 1.0  # mm: more is a spacer, whose compliance counts
_PARALLEL = 0.002  # of the stack's side, so that the ceramic is not loaded on one edge
_SQUARE = 0.2  # degrees, of a screw to its seat
# Typical figures, in MPa: of the steel of the screw and the caps, and the yield strength of a class 8.8 screw.
_STEEL, _SCREW_STRENGTH = 205e3, 640.0
_ENGAGED = 1.5  # diameters: the most of a thread that bears
_SHEARED = 0.75  # of the cylinder on which a thread strips: what the tooth fills, with some play


def pocket_lengths(actuator: Actuator) -> tuple[float, float, float]:
    """The least, the usual and the most that suit a stack with a length."""
    assert actuator.length
    column, play = actuator.length + 2 * actuator.cap, actuator.tolerance + _pocket_tolerance(actuator)
    most = column - play + _take_up(actuator)
    usual = column + actuator.tolerance + (_SCREW_GAP if actuator.screw else _SHIM_GAP)
    return column + play, min(usual, most), most


def _pocket_tolerance(actuator: Actuator) -> float:
    return _SCREWED if actuator.screw else _SHIMMED


def _take_up(actuator: Actuator) -> float:
    """The widest gap that can be closed. A screw that stood out by more than its diameter would rock."""
    return actuator.screw.diameter if actuator.screw else _MOST_SHIMS


def end_compliance(actuator: Actuator) -> float:
    """Of a stack's caps and its joints."""
    caps = 2 * actuator.cap / (_STEEL * math.prod(actuator.sides)) if actuator.cap else 0.0
    return caps + (1 / actuator.joint_stiffness if actuator.joint_stiffness else 0.0)


def thread_strength(screw: Thread, wall: float, yield_strength: float) -> float:
    """The force at which the screw's core yields, or either thread shears by von Mises' rule."""
    sheared = _SHEARED * math.pi * min(wall, _ENGAGED * screw.diameter) / math.sqrt(3)
    return min(
        _core(screw) * _SCREW_STRENGTH,
        sheared * screw.diameter * yield_strength,
        sheared * screw.tap_drill * _SCREW_STRENGTH,
    )


def _core(screw: Thread) -> float:
    """Its section at the thread's root, by ISO 898-1's minor diameter."""
    return math.pi / 4 * (screw.diameter - 1.2269 * screw.pitch) ** 2


@dataclass(frozen=True)
class Seat:
    key: str  # the actuator's place in the spec
    actuator: Actuator
    pocket: Pocket

    def limits(self, face: float, room: float, depth: float) -> Iterator[Limit]:
        """Its pocket's pushed `face` is so wide, with so much `room` around the axis, in a plate so deep."""
        actuator = self.actuator
        if actuator.length:
            cure = f"nothing can take it up; use a {'larger ' * bool(actuator.screw)}preload_screw"
            widest = _take_up(actuator) / 2 - _pocket_tolerance(actuator)
            yield Limit(f"{self.key}.length_tolerance", actuator.tolerance, cure, at_most=widest)
            least, _, most = pocket_lengths(actuator)
            stack = f"the {actuator.length:g} ±{actuator.tolerance:g} mm stack{' with its caps' * bool(actuator.cap)}"
            yield Limit(LENGTH, self.pocket.length, f"{stack} may not go in", at_least=least)
            loose = f"shims can't fill the gap behind {stack}; give it a cap_length or a preload_screw"
            reason = f"the {actuator.preload_screw} screw may not reach {stack}" if actuator.screw else loose
            yield Limit(LENGTH, self.pocket.length, reason, at_most=most)
        if actuator.section:
            across, through = actuator.sides
            yield Limit(ROOM, room, f"the {across:g} mm wide stack rubs on its side", at_least=across + 2 * _SIDE_GAP)
            yield Limit(FACE, face, f"the {across:g} mm wide stack overhangs its seat", across)
            yield Limit("width", depth, f"the {through:g} mm deep stack overhangs the plate", at_least=through)

    def screw_compliance(self, frame: Material) -> float:
        """Of what stands out of the frame, and of the thread.

        By the usual estimate for a bolted joint, the engaged thread adds half a diameter to the screw's core, and the
        tapped hole gives like a third of a diameter of the frame's material over the screw's whole section.
        """
        actuator = self.actuator
        if not ((screw := actuator.screw) and actuator.length):
            return 0.0
        free, size = self.pocket.length - actuator.length - 2 * actuator.cap, screw.diameter
        return (free + 0.5 * size) / (_STEEL * _core(screw)) + 0.33 * size / (
            frame.youngs_modulus * math.pi * size**2 / 4
        )

    def tapped_hole(self, outside: complex) -> Mounting:
        """For its screw, from this point of the frame's outer face."""
        assert self.actuator.preload_screw
        push, z = self.pocket.push, self.actuator.at[2] if self.actuator.at else 0.0
        face = f"{'+-'[push.real + push.imag > 0]}{'xy'[abs(push.imag) > 0.5]}"
        return Mounting(kind="tapped", size=self.actuator.preload_screw, at=(outside.real, outside.imag, z), face=face)

    def dimension(self) -> Dimension:
        actuator, pocket = self.actuator, self.pocket
        assert actuator.length
        caps = f" and two steel caps of {actuator.cap:g}" * bool(actuator.cap)
        within = f"{_PARALLEL * min(actuator.sides) if actuator.section else _SHIMMED / 2:.2g}"
        note = f"Seat for a stack of {actuator.length:g} ±{actuator.tolerance:g}{caps}. "
        note += f"Its faces are parallel within {within}. "
        screwed = f"The hole for its flat-point {actuator.preload_screw} set screw is square to them within {_SQUARE}°."
        note += screwed if actuator.screw else "The stack is shimmed to fit."
        tolerance = _pocket_tolerance(actuator)
        return Dimension("seat", round(pocket.length, 9), pocket.seat, pocket.face, tolerance=tolerance, note=note)
