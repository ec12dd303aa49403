"""A mechanism that seats its stacks: their fit, their preload screws, and their dimensions on the drawing."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from ...composer.pockets import behind, room_around, width_of_face
from ...geometry.axes import Axis
from ...geometry.dimensions import Dimension
from ...geometry.ports import Port
from ...inputs.actuator import Actuator
from ...inputs.errors import InputError
from ...inputs.findings import Finding
from ...inputs.mounting import Mounting
from ...inputs.parameters import Limit
from ...inputs.threads import THREADS, Thread
from .composition import Composition
from .seat import FACE, LENGTH, ROOM, Seat, pocket_lengths, thread_strength
from .stack import Stack, stated_way

_WAYS = {Axis.X: 1, Axis.Y: 1j}


class Pocketed(Composition):
    """A stack that has a size must fit the pocket that it lies along. Its screw is tapped through the wall behind."""

    def _stack_length(self) -> float | None:
        """For a default: the pocket that suits the longest of its stacks, if any has a length."""
        return max((pocket_lengths(each)[1] for each in self._inside_actuators if each.length), default=None)

    def _stack_width(self) -> float:
        """For a default: of the widest stack with a margin, or 0 if none has a section."""
        return max((each.sides[0] + 1 for each in self._inside_actuators if each.section), default=0)

    @property
    def _inside_actuators(self) -> list[Actuator]:
        return [actuator for actuator in self.all_actuators().values() if not actuator.grounded]

    @property
    def _screw(self) -> Thread | None:
        """The thickest preload screw."""
        screws = [each.screw for each in self._inside_actuators if each.screw]
        return max(screws, key=lambda screw: screw.diameter, default=None)

    @cached_property
    def _seated(self) -> dict[str, Seat]:
        """By the key of each actuator that has a size, and that lies along a pocket."""
        found = {}
        for key, actuator in self.all_actuators().items():
            if actuator.is_sized and not actuator.grounded and (pocket := self._pockets.get(key)):
                motion, way = self._piece(actuator.port).motion, stated_way(actuator)
                axes = [Axis[motion.upper()]] if motion else list(_WAYS)
                ways = [way] if way else [(axis, sense) for axis in axes for sense in (1, -1)]
                if any(abs(sense * _WAYS.get(axis, 0) - pocket.push) < 0.01 for axis, sense in ways):
                    found[key] = Seat(key, actuator, pocket)
        return found

    def _check_stacks(self) -> None:
        for seat in self._seated.values():
            sizes = width_of_face(self.layout, seat.pocket), room_around(self.layout, seat.pocket), self.width
            for limit in (self._own_limit(each) for each in seat.limits(*sizes) if not each.holds):
                if key := {LENGTH: "length", FACE: "section", ROOM: "section"}.get(limit.key):
                    raise InputError(f"{seat.key}.{key}: {str(limit).replace(':', '', 1)}")
                raise InputError(str(limit))
            if seat.actuator.screw:
                self._check_thread(seat, seat.actuator.screw)
        super()._check_stacks()

    def _own_limit(self, limit: Limit) -> Limit:
        """The same limit on a pocket, put on the key that sets it, if the family has one."""
        return limit

    def _check_thread(self, seat: Seat, screw: Thread) -> None:
        """A blocked stack adds its blocking force to its preload."""
        key, actuator, strength = f"{seat.key}.preload_screw", seat.actuator, self.material.yield_strength
        if seat.pocket.port or (outside := behind(self.layout, seat.pocket)) is None:
            raise InputError(
                f"{key}: no key could reach it, since a port or more of the part is behind the wall that the stack "
                "stands on; clear the stack's axis behind that wall, or drop the screw and shim the stack"
            )
        wall, force = abs(outside - seat.pocket.seat), (actuator.preload or 0) + actuator.blocking_force

        def bears(thread: Thread) -> float:
            return thread_strength(thread, wall, strength or float("inf")) / self.safety_factor

        if force > bears(screw):
            enough = [each for each in THREADS.values() if each.metric == screw.metric and bears(each) >= force]
            cure = f"use {min(enough, key=bears).name} or larger" if enough else "use a thicker wall or a weaker stack"
            raise InputError(
                f"{key}: in a wall of {wall:.4g} mm, {screw.name} bears at most {bears(screw):.0f} N with the safety "
                f"factor, but the preload and the blocking force make {force:.0f} N; {cure}"
            )

    def all_mounting(self) -> dict[str, Mounting]:
        screwed = ((seat, behind(self.layout, seat.pocket)) for seat in self._seated.values() if seat.actuator.screw)
        own = {f"{seat.key}.preload_screw": seat.tapped_hole(at) for seat, at in screwed if at is not None}
        return own | super().all_mounting()

    @cached_property
    def seats(self) -> tuple[Port, ...]:
        """A screw or a stack of a known size bears on no more of its wall than it covers."""
        covered = {
            f"seat of {key}": each.screw.diameter if each.screw else each.sides[0]
            for key, each in ((key, seat.actuator) for key, seat in self._seated.items())
            if each.section
        }
        return tuple(
            replace(port, patch=port.patch * min(covered[port.name] / abs(port.patch), 1))
            if port.name in covered
            else port
            for port in super().seats
        )

    def _stack(self, key: str, actuator: Actuator) -> Stack:
        stack = super()._stack(key, actuator)
        if seat := self._seated.get(key):
            return replace(stack.in_series(seat.screw_compliance(self.material)), fits=True)
        return stack

    def _seat_dimensions(self) -> list[Dimension]:
        return [seat.dimension() for seat in self._seated.values() if seat.actuator.length]

    def dimensions(self) -> list[Dimension]:
        return [*super().dimensions(), *self._seat_dimensions()]

    def findings(self) -> Iterator[Finding]:
        yield from super().findings()
        if self._screw and not self.material.yield_strength:
            message = "The material gives no yield strength, so a preload screw's tapped hole is not checked; give one."
            yield Finding("warning", "preload-screw", message)
