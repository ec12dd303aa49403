"""The holes that bolt a piezo-driven part down, and that its payload is bolted to."""

from abc import abstractmethod
from collections.abc import Iterator
from typing import Annotated

from pydantic import BeforeValidator

from ...inputs.actuator import ThreadName
from ...inputs.errors import InputError
from ...inputs.fields import DERIVED, Converted, Length, Table, default
from ...inputs.mounting import Mounting
from ...inputs.names import choice, simplify
from ...inputs.parameters import Parameters
from ...inputs.threads import Thread, to_thread
from .composition import Composition


class BoltHoles(Parameters):
    """For screws of this `size`, such as "M4". Their `kind` is "through" or "counterbored"."""

    size: ThreadName
    kind: Annotated[str, choice("kind of hole", "through", "counterbored")] = "through"

    @property
    def thread(self) -> Thread:
        return to_thread(self.size)

    @property
    def widest(self) -> float:
        return self.thread.counterbore if self.kind == "counterbored" else self.thread.clearance


def _sized(value: object) -> object:
    """Lets a size stand for the table."""
    return {"size": value} if isinstance(value, str) else value


class Fastened(Composition):
    """With `bolt_holes`, the holes of its fixed port are drilled after the cut. `output_holes` names a thread."""

    hole_diameter: Length = DERIVED
    bolt_holes: Annotated[Converted[BoltHoles | None, BoltHoles | Table | str | None], BeforeValidator(_sized)] = (
        default(None)
    )
    output_holes: ThreadName | None = None

    def _bolt_defaults(self, usual: float) -> Iterator[tuple[str, object]]:
        yield "hole_diameter", self.bolt_holes.thread.clearance if self.bolt_holes else usual

    def _check(self) -> None:
        if self.bolt_holes and self.hole_diameter != self.bolt_holes.thread.clearance:
            raise InputError(
                f"hole_diameter: {self.bolt_holes.size} bolt_holes are {self.bolt_holes.thread.clearance:g} mm across, "
                f"not {self.hole_diameter:g}; drop one of the two keys"
            )
        super()._check()

    @property
    def output_thread(self) -> Thread | None:
        return to_thread(self.output_holes) if self.output_holes else None

    def _bolt_beside(self, screw: Thread | None) -> float:
        """The least distance from a preload screw's axis to a bolt's."""
        return screw.diameter + (self.bolt_holes.widest if self.bolt_holes else self.hole_diameter) / 2 if screw else 0

    @property
    def _bolt_room(self) -> float:
        """The thinnest bar that takes its drilled bolt holes, with a quarter of the screw's size on each side."""
        return self.bolt_holes.widest + self.bolt_holes.thread.diameter / 2 if self.bolt_holes else 0.0

    @abstractmethod
    def _output_mounting(self, thread: Thread) -> Mounting: ...

    def all_mounting(self) -> dict[str, Mounting]:
        own = {}
        if self.bolt_holes:
            own["bolt_holes"] = Mounting(**self.bolt_holes.to_spec(), at=self.layout.ports[0].at)
        if self.output_thread:
            own["output_holes"] = self._output_mounting(self.output_thread)
        return {key: self._kept_in_its_port(table) for key, table in own.items()} | super().all_mounting()

    def _kept_in_its_port(self, table: Mounting) -> Mounting:
        """A port's own bolts go on holding it, beside any that a `mounting` table adds to it."""
        named = {simplify(each.port) for each in self.mounting if each.port}
        for port in self.layout.ports:
            if simplify(port.name) in named and list(port.at) == [point[:2] for point in table.at or ()]:
                return table.replace(port=port.name)
        return table
