"""What only some families have. A family declares each by inheriting it, and other packages ask with `isinstance`."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

from ...geometry.dimensions import Dimension
from ...geometry.drilled import hollows, is_square_to
from ...geometry.drilling import Drilling, Hollow
from ...geometry.outline import Contour
from ...inputs.actuator import Actuator
from ...inputs.fields import Converted, Table, default
from ...inputs.findings import Finding, Values
from ...mechanics.anchors import anchored
from ...mechanics.beam import Moduli
from ...mechanics.bolted import on_bolts
from ...mechanics.engine import Engine
from ...mechanics.network import Network
from ...mechanics.perforation import hollowed, perforated
from ...mechanics.solver import Solver
from .part import Part

if TYPE_CHECKING:
    from ...readers.port_tables import PortTable
    from ...readers.source import Reading

Ranges = dict[str, tuple[float, float, float]]  # a ratio's name -> its value, and the range that was measured


class BeamModel(Part):
    """It has a beam network, and so an analytic column. Any other part is solved by finite elements alone."""

    # The engine's measured accuracy, for the results that finite elements check it on.
    accuracy: ClassVar[dict[str, float]] = {}

    @property
    @abstractmethod
    def network(self) -> Network: ...

    @cached_property
    def engine(self) -> Solver:
        return self._engine_for(self.network, self.release_holes)

    def _engine_for(self, network: Network, release_holes: Sequence[Contour]) -> Engine:
        return Engine(perforated(self._anchored(self._drilled(network)), release_holes), self.material.density)

    def _anchored(self, network: Network) -> Network:
        return anchored(network, self.anchorage, Moduli.of(self.material)) if self.anchorage else network

    def _drilled(self, network: Network) -> Network:
        """With its mounting holes, which its own network knows nothing of."""
        network = hollowed(network, self.spread_holes())
        for port, holes in self.roughly_bolted().items():
            network = on_bolts(network, port, holes, Moduli.of(self.material))
        return network

    def spread_holes(self) -> tuple[Hollow, ...]:
        """What the engine takes as lighter, softer material."""
        return hollows(self.body, self.drillings, beside_the_mesh=False)

    def roughly_bolted(self) -> dict[str, list[Drilling]]:
        """The holes of each port that its own network has on other faces."""
        holes = [hole for hole in self.drillings if hole.port and is_square_to(hole, self.body)]
        return {port: [each for each in holes if each.port == port] for hole in holes if (port := hole.port)}

    def ranges(self) -> Ranges:
        """The ratios over which `accuracy` was measured."""
        return {}


class Driven(Part):
    """It also takes one actuator as the table `[actuator]`."""

    actuator: Converted[Actuator | None, Actuator | Table | None] = default(None)

    def all_actuators(self) -> dict[str, Actuator]:
        return ({"actuator": self.actuator} if self.actuator else {}) | super().all_actuators()


class Filleted(Part):
    """Its stress peaks in inside corners, which a tool rounds."""

    fillet_key: ClassVar[str] = ""  # the key that gives their radius

    def rounded_to(self, radius: float) -> Part | None:
        """With those corners as a tool of this radius leaves them. None if that changes nothing."""
        return self.replace(**{self.fillet_key: radius}) if getattr(self, self.fillet_key) < radius else None


class Unported(NamedTuple):
    """What a source holds, and the ports that its spec asks for, which need not be on it, or be enough."""

    reading: "Reading"
    tables: Mapping[str, "PortTable"]


class Sourced(Part):
    """It is read from a file or from a shape, which its spec names as its `source`."""

    @abstractmethod
    def source_file(self) -> Path | bytes:
        """For a shape, the STEP that a build keeps of it."""

    @classmethod
    @abstractmethod
    def unported(cls, table: dict[str, Any]) -> Unported:
        """From a spec's keys."""


class Dimensioned(ABC):
    """Its drawings show more than its overall size."""

    depth_key: ClassVar[str] = "width"  # the key that the depth of an extruded part comes from

    @abstractmethod
    def dimensions(self) -> list[Dimension]: ...

    def toleranced(self) -> dict[str, list[str]]:
        """The dimensions that a process's tolerance moves, each as the keys that move together."""
        return {}


class Published(ABC):
    """A paper gives formulas for it."""

    @abstractmethod
    def published(self) -> dict[str, Values]:
        """By paper."""


class Caveats(ABC):
    """It has findings of its own."""

    @abstractmethod
    def findings(self) -> Iterator[Finding]: ...


class GeometricFigures(ABC):
    """Some results follow from its dimensions alone."""

    @abstractmethod
    def figures(self) -> dict[str, float]:
        """By the name of the result."""


class SingleNeck(ABC):
    """It is one neck between two blocks."""

    @property
    @abstractmethod
    def section_modulus(self) -> float:
        """Of the neck: its moment over its nominal stress."""

    @property
    @abstractmethod
    def closing_angle(self) -> float:
        """At which the blocks meet, if they turn about the neck."""


class Vectorised(ABC):
    """A copy from `with_arrays` gives its linear results for many designs at once."""

    @property
    @abstractmethod
    def takes_arrays(self) -> bool:
        """Whether that holds with its present process and actuators."""


class CutsIn:
    """It is flexures between two blocks along x, the first being its anchor. `cutFlexure` cuts those into a solid."""


class Framed:
    """Its outer contour is a plain frame, and all that moves is within it. `cutFlexure` cuts its openings."""
